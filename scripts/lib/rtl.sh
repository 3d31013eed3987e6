# shellcheck shell=bash
# Shared by the scripts that read the Verilog. MBRX_RTL_DIR points them at a copy of rtl/.
# shellcheck disable=SC2034 # the callers use these

rtl=${MBRX_RTL_DIR:-rtl}
rtl_includes=("-I$rtl" "-I$rtl/dsp")
portable_rtl=("$rtl"/mbrx_top.v "$rtl"/{common,control,dsp,link}/*.v)
board_rtl=("$rtl"/*.v "$rtl"/*/*.v)
