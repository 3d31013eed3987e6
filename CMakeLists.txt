cmake_minimum_required(VERSION 3.22)
project(mbrx VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "An 18-channel bioimpedance receiver for an FPGA and its host")

option(MBRX_WERROR "Treat compiler warnings as errors" OFF)
# Most of the time of the compiler and of clang-tidy goes to library headers; this reads them once.
option(CMAKE_UNITY_BUILD "Compile each target as one file" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
option(MBRX_BUILD_TESTS "Build the tests and benchmarks" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(cmodel)
add_subdirectory(host)
add_subdirectory(sim)
if(MBRX_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
