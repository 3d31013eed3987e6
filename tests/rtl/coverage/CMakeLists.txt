# One small receiver is enough here, and has the core in it. Registers start at 0, or their random
# values at power-up would count as toggles and reach lines that no test does.
mbrx_instrumented_tests(coverage ${PROJECT_SOURCE_DIR}/rtl "" 1:1:9
  ALL --x-initial 0 --coverage-line --coverage-toggle ${CMAKE_CURRENT_SOURCE_DIR}/harnesses.vlt
  FAST -include${CMAKE_CURRENT_SOURCE_DIR}/hit_once.hpp
  PINS ${CMAKE_CURRENT_SOURCE_DIR}/board_top.vlt)
target_sources(mbrx_coverage_verilated PRIVATE ${VERILATOR_ROOT}/include/verilated_cov.cpp)
target_compile_definitions(mbrx_coverage_verilated PRIVATE VM_COVERAGE=1)
target_compile_definitions(test-coverage PRIVATE
  MBRX_COVERAGE_DIR="${PROJECT_BINARY_DIR}/coverage/counts")
