# The tests of the RTL once more, on instrumented Verilog. Verilating it takes time, so only the
# script that needs it switches it on. All else comes from the ordinary build.
set(MBRX_INSTRUMENT "" CACHE STRING "Set by scripts/coverage and scripts/mutate while they build")
set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)

# mbrx_instrumented_tests(NAME RTL_FOLDER CORES BUILDS [ALL ARGS...] [PINS ARGS...] [FAST FLAGS])
# Makes test-NAME. ARGS go to Verilator, for all models or for the board top alone, and FLAGS to the
# compiler of the code that runs on every clock.
function(mbrx_instrumented_tests name rtl cores builds)
  cmake_parse_arguments(arg "" "" "ALL;PINS;FAST" ${ARGN})
  list(APPEND arg_ALL --output-split 1000000 --output-split-cfuncs 2000) # few files, small functions
  set(models mbrx_${name}_verilated)
  add_library(${models} STATIC)
  mbrx_verilate_receivers(${models} ${rtl} "${cores}" "${builds}" ${arg_ALL})
  mbrx_verilate_board(${models} ${rtl} ${arg_ALL} ${arg_PINS})
  mbrx_verilate_parts(${models} ${rtl} ${arg_ALL})
  mbrx_finish_verilated(${models} FAST -O1 ${arg_FAST})

  # These targets see the models' headers. Compiled again here, they replace their own libraries.
  set(program test-${name})
  add_executable(${program})
  set_target_properties(${program} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(target mbrx_rtl mbrx_cosim mbrx_systemc test-cosim test-pins)
    mbrx_sources_of(${target} sources)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${target})
    target_sources(${program} PRIVATE ${sources})
  endforeach()
  mbrx_reuse_headers(${program} mbrx_headers)
  target_compile_options(${program} PRIVATE -O1)
  target_link_libraries(${program} PRIVATE ${models} mbrx_test_support mbrx::systemc mbrx_systemc_parts)
endfunction()

if(MBRX_INSTRUMENT)
  add_subdirectory(../${MBRX_INSTRUMENT} ${MBRX_INSTRUMENT})
endif()
