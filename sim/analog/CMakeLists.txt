mbrx_library(analog
  SOURCES flicker.cpp front_end.cpp kernels.cpp load.cpp network.cpp read_load.cpp recording.cpp
          scenario.cpp
  PUBLIC mbrx::cmodel mbrx::driver
  PRIVATE PkgConfig::highway tomlplusplus::tomlplusplus)
# No value here is infinite, so complex products need no second try.
target_compile_options(mbrx_analog PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
mbrx_kernels(-O2 kernels.cpp)
