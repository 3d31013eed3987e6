# mbrx_verilate_receivers(TARGET RTL_FOLDER BUILDS [VERILATOR_ARGS...]): the blocks alone, each
# build of the whole receiver, and the header that lists those. The caller sets
# receiver_optimisation.
function(mbrx_verilate_receivers target rtl builds)
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  set(options INCLUDE_DIRS ${rtl} ${rtl}/common ${rtl}/control ${rtl}/dsp ${rtl}/link TRACE_FST
    OPT_FAST ${receiver_optimisation} OPT_GLOBAL -O1
    VERILATOR_ARGS -Wall -O3 --x-assign unique --x-initial unique --unroll-count 32 ${ARGN})
  verilate(${target} SOURCES ${here}/mbrx_blocks.v PREFIX Vblocks ${options})

  list(SORT builds COMPARE NATURAL)
  foreach(build ${builds})
    if(NOT build MATCHES "^([1-9][0-9]*):([0-9]+):([0-9]+)$")
      message(FATAL_ERROR "The RTL build '${build}' is not CHANNELS:LOOP_DELAY:FIFO_ADDRESS_BITS")
    endif()
    set(channels ${CMAKE_MATCH_1})
    set(delay ${CMAKE_MATCH_2})
    set(fifo_bits ${CMAKE_MATCH_3})
    verilate(${target} SOURCES ${here}/mbrx_probe.v PREFIX Vprobe${channels} ${options}
      -GCHANNELS=${channels} -GLOOP_DELAY=${delay} -GFIFO_ADDRESS_BITS=${fifo_bits})
    string(APPEND includes "#include <Vprobe${channels}.h>\n")
    string(APPEND list " BUILD(Vprobe${channels}, ${channels}, ${delay}, ${fifo_bits})")
  endforeach()
  file(CONFIGURE OUTPUT generated/rtl_builds.hpp
       CONTENT "#pragma once\n${includes}#define MBRX_RTL_BUILDS(BUILD)${list}\n")
  target_include_directories(${target} INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/generated)
endfunction()

# For a library once all its models have been added.
function(mbrx_finish_verilated target)
  mbrx_compile_cold_code_quickly(${target})
  target_link_libraries(${target} PRIVATE ZLIB::ZLIB)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_SYSTEM_INCLUDE_DIRECTORIES
    $<TARGET_PROPERTY:${target},INTERFACE_INCLUDE_DIRECTORIES>)
endfunction()

# The builds of the whole receiver, as CHANNELS:LOOP_DELAY:FIFO_ADDRESS_BITS. The odd ones have
# small FIFOs so that co-simulation can fill them.
set(MBRX_RTL_BUILDS "1:1:9;18:0:17;24:25:11" CACHE STRING "Builds of the RTL to simulate")
set(receiver_optimisation -O2)

# One library for all the Verilated models, so that they share Verilator's run-time.
add_library(mbrx_verilated STATIC)
mbrx_verilate_receivers(mbrx_verilated ${PROJECT_SOURCE_DIR}/rtl "${MBRX_RTL_BUILDS}")
mbrx_finish_verilated(mbrx_verilated)

mbrx_library(rtl SOURCES harness.cpp rtl_board.cpp PUBLIC mbrx::board mbrx_verilated)
