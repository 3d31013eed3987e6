set(rtl ${PROJECT_SOURCE_DIR}/rtl)
set(rtl_folders ${rtl} ${rtl}/common ${rtl}/control ${rtl}/dsp ${rtl}/link)

# One library for all the Verilated models, so that they share Verilator's run-time.
add_library(mbrx_verilated STATIC)
function(mbrx_verilate prefix source)
  verilate(mbrx_verilated SOURCES ${source} PREFIX ${prefix} INCLUDE_DIRS ${rtl_folders} TRACE_FST
    VERILATOR_ARGS -Wall -O3 --x-assign unique --x-initial unique --unroll-count 32 ${ARGN}
    OPT_FAST -O2 OPT_GLOBAL -O1)
endfunction()

mbrx_verilate(Vblocks mbrx_blocks.v)

# The builds of the whole receiver, as CHANNELS:LOOP_DELAY:FIFO_ADDRESS_BITS. The odd ones have
# small FIFOs so that co-simulation can fill them.
set(MBRX_RTL_BUILDS "1:1:9;18:0:17;24:25:11" CACHE STRING "Builds of the RTL to simulate")
list(SORT MBRX_RTL_BUILDS COMPARE NATURAL)
foreach(build ${MBRX_RTL_BUILDS})
  string(REPLACE ":" ";" build ${build})
  list(POP_FRONT build channels delay fifo_bits)
  mbrx_verilate(Vprobe${channels} mbrx_probe.v
    -GCHANNELS=${channels} -GLOOP_DELAY=${delay} -GFIFO_ADDRESS_BITS=${fifo_bits})
  string(APPEND includes "#include <Vprobe${channels}.h>\n")
  string(APPEND builds " BUILD(Vprobe${channels}, ${channels}, ${delay}, ${fifo_bits})")
endforeach()
mbrx_compile_cold_code_quickly(mbrx_verilated)
file(CONFIGURE OUTPUT generated/rtl_builds.hpp
     CONTENT "#pragma once\n${includes}#define MBRX_RTL_BUILDS(BUILD)${builds}\n")
target_include_directories(mbrx_verilated INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(mbrx_verilated PRIVATE ZLIB::ZLIB)
set_property(TARGET mbrx_verilated APPEND PROPERTY INTERFACE_SYSTEM_INCLUDE_DIRECTORIES
  $<TARGET_PROPERTY:mbrx_verilated,INTERFACE_INCLUDE_DIRECTORIES>)

mbrx_library(rtl SOURCES harness.cpp rtl_board.cpp PUBLIC mbrx::board mbrx_verilated)
