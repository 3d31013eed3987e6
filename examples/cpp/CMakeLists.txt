# A project of its own, which needs mbrx installed.
cmake_minimum_required(VERSION 3.22)
project(mbrx_example CXX)

find_package(mbrx REQUIRED)
add_executable(stream stream.cpp)
target_link_libraries(stream PRIVATE mbrx::device mbrx::recording)
