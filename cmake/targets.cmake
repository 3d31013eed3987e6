# Our warnings go on our targets alone, so generated code is not held to them.
function(mbrx_warnings target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
    -Wno-missing-field-initializers $<$<BOOL:${MBRX_WERROR}>:-Werror>)
endfunction()

# For a target of verilate() calls with OPT_FAST: all that does not run on every clock is compiled
# together and without optimising.
function(mbrx_compile_cold_code_quickly target)
  target_compile_options(${target} PRIVATE -O0)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "__(Trace|Syms)")
  set_property(SOURCE ${sources} PROPERTY COMPILE_FLAGS)
endfunction()

# For sources that Highway compiles once for each SIMD target. Instrumenting them takes too long.
function(mbrx_kernels optimisation)
  if(MBRX_FUZZ)
    set(optimisation -O1 -fno-sanitize=all)
  endif()
  set_source_files_properties(${ARGN} PROPERTIES
    COMPILE_OPTIONS "${optimisation}" SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# mbrx_library(NAME SOURCES ... [PUBLIC libraries] [PRIVATE libraries])
# Makes mbrx::NAME, whose public headers are in the folder's include/.
function(mbrx_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(mbrx_${name} STATIC ${arg_SOURCES})
  add_library(mbrx::${name} ALIAS mbrx_${name})
  set_target_properties(mbrx_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(mbrx_${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE .)
  target_link_libraries(mbrx_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  mbrx_warnings(mbrx_${name})
endfunction()
