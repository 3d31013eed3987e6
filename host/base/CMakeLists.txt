mbrx_library(base
  SOURCES last_line.cpp mapped_text.cpp parallel.cpp printable.cpp stamp.cpp table.cpp text.cpp
          toml_text.cpp units.cpp
  PUBLIC fmt::fmt
  PRIVATE Threads::Threads)
target_compile_features(mbrx_base PUBLIC cxx_std_20)
target_compile_definitions(mbrx_base PRIVATE MBRX_VERSION="${PROJECT_VERSION}")
