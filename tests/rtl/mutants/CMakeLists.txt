# scripts/mutate writes this copy of the RTL, which holds every mutant behind a switch.
mbrx_instrumented_tests(mutants ${PROJECT_BINARY_DIR}/mutants/rtl
  "${MBRX_CORE_BUILDS}" "${MBRX_RTL_BUILDS}" ALL -Wno-fatal -Wno-lint -Wno-style)
target_sources(test-mutants PRIVATE ../../host/receiver_test.cpp) # for the watchdog
