# shellcheck shell=bash
# Shared by the scripts that read the Verilog. MBRX_RTL_DIR points them at a copy of rtl/.
# shellcheck disable=SC2034 # the callers use these

rtl=${MBRX_RTL_DIR:-rtl}
rtl_includes=("-I$rtl" "-I$rtl/dsp")
portable_rtl=("$rtl"/mbrx_top.v "$rtl"/{common,control,dsp,link}/*.v)
board_rtl=("$rtl"/*.v "$rtl"/*/*.v)

# listed MODULE: its file list, with paths that hold in the current folder. Icarus and Yosys have no -F.
listed() { sed -E "s|^(\+incdir\+)?|&$rtl/|" "$rtl/$1.f"; }

# build_instrumented NAME: makes build/bin/test-NAME; see tests/rtl/instrumented.
build_instrumented() {
  configure
  cmake build --log-level=WARNING -DMBRX_INSTRUMENT="$1" >&2
  local status=0
  cmake --build build --parallel "$(nproc)" --target "test-$1" >&2 || status=$?
  cmake build --log-level=WARNING -DMBRX_INSTRUMENT= >&2
  return $status
}

# export_vectors CHECK: writes this check's files for the testbench, and sets `vectors` to their folder.
export_vectors() {
  vectors=$PWD/build/vectors/${1// /-}
  # A copy of the RTL is judged by the vectors that the original passed.
  [[ $rtl == rtl || ! -f $vectors/vectors.vh ]] || return 0
  build mbrx
  rm -f "$vectors/vectors.vh"
  build/bin/mbrx verify --only "$1" --export build/vectors >&2
  [[ -f $vectors/vectors.vh ]] && return
  echo "'$1' is not the full name of a check, such as '1-channel brief'." >&2
  exit 2
}

# Shows the output of a Verilog testbench, and fails unless that says PASS and never FAIL.
expect_pass() {
  awk '/\$finish/ { next } { print } /^PASS/ { passed = 1 } /^FAIL/ { failed = 1 }
       END { exit failed || !passed }'
}

# replay RTL_FOLDER PROGRAM: builds the PROGRAM with Icarus, and runs the exported vectors on it.
replay() {
  iverilog -g2005 -I"$1" -I"$1/dsp" -I"$vectors" -s mbrx_bench -o "$2" \
    tests/rtl/vectors/mbrx_testbench.v "$1"/mbrx_top.v "$1"/{common,control,dsp,link}/*.v
  (cd "$vectors" && vvp -n "$2")
}
