pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)

set(rtl ${PROJECT_SOURCE_DIR}/rtl)
set(folders ${rtl} ${rtl}/common ${rtl}/control ${rtl}/converters ${rtl}/dsp ${rtl}/ecp5 ${rtl}/link
  primitives)
set(waivers primitives/waivers.vlt)
set(options INCLUDE_DIRS ${folders} TRACE_FST OPT_FAST -O3 OPT_GLOBAL -O2
  VERILATOR_ARGS -Wall -O3 --x-assign unique --x-initial unique --unroll-count 32
                 --timescale 1ps/1ps --trace-depth 4)

add_library(mbrx_pins_verilated STATIC)
verilate(mbrx_pins_verilated SOURCES ${waivers} mbrx_pin_harness.v PREFIX Vpins ${options})
verilate(mbrx_pins_verilated SOURCES ${waivers} mbrx_link_harness.sv PREFIX Vlink ${options})
mbrx_compile_cold_code_quickly(mbrx_pins_verilated)
target_link_libraries(mbrx_pins_verilated PRIVATE ZLIB::ZLIB)
set_property(TARGET mbrx_pins_verilated APPEND PROPERTY INTERFACE_SYSTEM_INCLUDE_DIRECTORIES
  $<TARGET_PROPERTY:mbrx_pins_verilated,INTERFACE_INCLUDE_DIRECTORIES>)

# What the private headers need; the tests use them too.
add_library(mbrx_systemc_parts INTERFACE)
target_include_directories(mbrx_systemc_parts INTERFACE .)
target_link_libraries(mbrx_systemc_parts INTERFACE mbrx_pins_verilated PkgConfig::systemc)
# Debian builds SystemC as C++17, and the library refuses callers that claim another standard.
target_compile_definitions(mbrx_systemc_parts INTERFACE
  SC_CPLUSPLUS=201703L SC_INCLUDE_DYNAMIC_PROCESSES)

mbrx_library(systemc
  SOURCES ad9222.cpp ad9222_spi.cpp circuit.cpp fpga.cpp ft232h.cpp kernel.cpp loads.cpp
          lvds_pads.cpp systemc_board.cpp
  PUBLIC mbrx::analog mbrx::board
  PRIVATE mbrx_systemc_parts)
