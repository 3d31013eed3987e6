add_executable(mbrx
  arguments.cpp capture.cpp code_file.cpp console.cpp ddc.cpp demo.cpp doctor.cpp main.cpp
  options.cpp registers.cpp scope.cpp verify.cpp)
target_link_libraries(mbrx PRIVATE
  mbrx::cosim mbrx::device mbrx::recording CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(mbrx PRIVATE MBRX_VERSION="${PROJECT_VERSION}")
mbrx_warnings(mbrx)
# Not worth the minute that it takes to optimise.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
