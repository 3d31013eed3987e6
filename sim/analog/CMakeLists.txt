mbrx_library(analog
  SOURCES front_end.cpp kernels.cpp recording.cpp scenario.cpp
  PUBLIC mbrx::cmodel mbrx::base
  PRIVATE PkgConfig::highway tomlplusplus::tomlplusplus)
set_source_files_properties(kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
