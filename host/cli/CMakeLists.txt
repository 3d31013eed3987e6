set(cli_libraries mbrx::cosim mbrx::options mbrx::physiology mbrx::web)

# CLI11 is used here alone, and is not worth the minute that it takes to optimise.
add_library(mbrx_arguments STATIC
  arguments/bench.cpp arguments/parse.cpp arguments/physiology.cpp arguments/verify.cpp)
target_link_libraries(mbrx_arguments PRIVATE ${cli_libraries} CLI11::CLI11)
target_compile_options(mbrx_arguments PRIVATE -O0)
mbrx_warnings(mbrx_arguments)

add_executable(mbrx
  capture.cpp code_file.cpp code_source.cpp console.cpp convert.cpp ddc.cpp demo.cpp doctor.cpp
  fit.cpp info.cpp interrupts.cpp main.cpp measure.cpp options.cpp registers.cpp scope.cpp serve.cpp
  session.cpp sweep.cpp verify.cpp
  physiology/analyze.cpp physiology/aorta.cpp physiology/artery.cpp physiology/compare.cpp
  physiology/outputs.cpp physiology/phantom.cpp physiology/truth.cpp)
# The linker keeps its first copy of each template, so the unoptimised code comes last.
target_link_libraries(mbrx PRIVATE
  ${cli_libraries} mbrx::recording mbrx::bench mbrx::driver mbrx::base mbrx_arguments)
mbrx_warnings(mbrx)
