# Our warnings go on our targets alone, so generated code is not held to them.
function(mbrx_warnings target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
    -Wno-missing-field-initializers $<$<BOOL:${MBRX_WERROR}>:-Werror>)
endfunction()

# mbrx_library(NAME SOURCES ... [PUBLIC libraries] [PRIVATE libraries])
# Makes mbrx::NAME, whose public headers are in the folder's include/.
function(mbrx_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(mbrx_${name} STATIC ${arg_SOURCES})
  add_library(mbrx::${name} ALIAS mbrx_${name})
  target_include_directories(mbrx_${name} PUBLIC include PRIVATE .)
  target_link_libraries(mbrx_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  mbrx_warnings(mbrx_${name})
endfunction()
