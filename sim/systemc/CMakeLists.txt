pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)

# mbrx_verilate_pins(TARGET RTL_FOLDER [VERILATOR_ARGS...]): the board top, and its link and its
# ADC logic alone. The caller sets pins_optimisation, and may set board_top_arguments.
function(mbrx_verilate_pins target rtl)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  set(folders ${rtl} ${rtl}/common ${rtl}/control ${rtl}/converters ${rtl}/dsp ${rtl}/ecp5
    ${rtl}/link ${here}/primitives)
  set(waivers ${here}/primitives/waivers.vlt)
  set(options INCLUDE_DIRS ${folders} TRACE_FST OPT_FAST ${pins_optimisation} OPT_GLOBAL -O2
    VERILATOR_ARGS -Wall -O3 --x-assign unique --x-initial unique --unroll-count 32
                   --timescale 1ps/1ps --trace-depth 4 ${ARGN})
  verilate(${target} SOURCES ${waivers} ${here}/mbrx_pin_harness.v PREFIX Vpins ${options}
    ${board_top_arguments})
  verilate(${target} SOURCES ${waivers} ${here}/mbrx_link_harness.sv PREFIX Vlink ${options})
  verilate(${target} SOURCES ${rtl}/converters/mbrx_serial_adc.v PREFIX Vadc ${options})
endfunction()

set(pins_optimisation -O3)
add_library(mbrx_pins_verilated STATIC)
mbrx_verilate_pins(mbrx_pins_verilated ${PROJECT_SOURCE_DIR}/rtl)
mbrx_finish_verilated(mbrx_pins_verilated)

# What the private headers need; the tests use them too.
add_library(mbrx_systemc_parts INTERFACE)
target_include_directories(mbrx_systemc_parts INTERFACE . ../rtl/include)
target_link_libraries(mbrx_systemc_parts INTERFACE mbrx_pins_verilated PkgConfig::systemc)
# Debian builds SystemC as C++17, and the library refuses callers that claim another standard.
target_compile_definitions(mbrx_systemc_parts INTERFACE
  SC_CPLUSPLUS=201703L SC_INCLUDE_DYNAMIC_PROCESSES)

mbrx_library(systemc
  SOURCES ad9222.cpp ad9222_spi.cpp circuit.cpp fpga.cpp ft232h.cpp kernel.cpp loads.cpp
          lvds_pads.cpp systemc_board.cpp
  PUBLIC mbrx::analog mbrx::board
  PRIVATE mbrx_systemc_parts)
