mbrx_library(analog
  SOURCES flicker.cpp front_end.cpp kernels.cpp load.cpp network.cpp read_load.cpp recording.cpp
          scenario.cpp
  PUBLIC mbrx::cmodel mbrx::driver
  PRIVATE PkgConfig::highway tomlplusplus::tomlplusplus)
set_source_files_properties(kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
