# How our own targets are compiled. docs/architecture.md says what keeps the build short.
find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  # It needs this setting to work with a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

# Our warnings go on our targets alone, so generated code is not held to them.
function(mbrx_warnings target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
    -Wno-missing-field-initializers $<$<BOOL:${MBRX_WERROR}>:-Werror>)
endfunction()

# Makes the target `name`, which precompiles these headers with the further options.
function(mbrx_precompile_headers name headers)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  mbrx_warnings(${name})
  target_compile_options(${name} PRIVATE ${ARGN})
  target_link_libraries(${name} PRIVATE fmt::fmt)
  target_precompile_headers(${name} PRIVATE ${headers})
endfunction()
set(mbrx_common_headers ${CMAKE_CURRENT_LIST_DIR}/common_headers.hpp)
mbrx_precompile_headers(mbrx_headers ${mbrx_common_headers})

# GCC alone shares a precompiled header between levels of optimisation, other than none.
function(mbrx_reuse_headers target headers)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_BUILD_TYPE STREQUAL Release)
    target_precompile_headers(${target} REUSE_FROM ${headers})
    target_compile_options(${target} PRIVATE -fPIC -Wpedantic)  # it must be read as it was written
    target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:fmt::fmt>)
  endif()
endfunction()

# mbrx_compile_together(TARGET GROUP OPTIONS SOURCES...): as CMake's unity build, which cannot give
# a part of a target options of its own. The target gains the file GROUP.together.cpp.
function(mbrx_compile_together target group options)
  set(includes "")
  foreach(source IN LISTS ARGN)
    get_filename_component(source ${source} ABSOLUTE)
    string(APPEND includes "#include \"${source}\"\n")
  endforeach()
  set(file ${CMAKE_CURRENT_BINARY_DIR}/${target}.dir/${group}.together.cpp)
  file(CONFIGURE OUTPUT ${file} CONTENT "${includes}")
  target_sources(${target} PRIVATE ${file})
  set_source_files_properties(${ARGN} PROPERTIES HEADER_FILE_ONLY ON)
  set_source_files_properties(${file} PROPERTIES COMPILE_OPTIONS "${options}")
endfunction()

# mbrx_own_code(TARGET [COLD SOURCES...]): warnings and the precompiled header. Cold sources are those
# where a run spends little time, and are optimised less.
function(mbrx_own_code target)
  cmake_parse_arguments(arg "" "" COLD ${ARGN})
  mbrx_warnings(${target})
  mbrx_reuse_headers(${target} mbrx_headers)
  target_sources(${target} PRIVATE ${arg_COLD})
  if(arg_COLD AND CMAKE_UNITY_BUILD)
    mbrx_compile_together(${target} cold $<$<CONFIG:Release>:-Og> ${arg_COLD})
  endif()
endfunction()

# The whole paths of a target's own sources, for compiling them another way.
function(mbrx_sources_of target result)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "\\.together\\.cpp$")
  list(TRANSFORM sources PREPEND ${folder}/ REGEX "^[^/]")
  set(${result} ${sources} PARENT_SCOPE)
endfunction()

# For a source that Highway compiles once for each SIMD target. Instrumenting it takes too long, and
# the precompiled header would bring back the optimisation that it was made with.
function(mbrx_kernels optimisation source)
  if(MBRX_FUZZ)
    set(optimisation -O1 -fno-sanitize=all)
  endif()
  set_source_files_properties(${source} PROPERTIES
    COMPILE_OPTIONS "${optimisation}" SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# mbrx_library(NAME [SOURCES ...] [COLD ...] [PUBLIC libraries] [PRIVATE libraries])
# Makes mbrx::NAME, whose public headers are in the folder's include/.
function(mbrx_library name)
  cmake_parse_arguments(arg "" "" "SOURCES;COLD;PUBLIC;PRIVATE" ${ARGN})
  add_library(mbrx_${name} STATIC ${arg_SOURCES})
  add_library(mbrx::${name} ALIAS mbrx_${name})
  set_target_properties(mbrx_${name} PROPERTIES EXPORT_NAME ${name})
  target_include_directories(mbrx_${name}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE .)
  target_link_libraries(mbrx_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  mbrx_own_code(mbrx_${name} COLD ${arg_COLD})
endfunction()
