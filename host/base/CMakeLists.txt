mbrx_library(base SOURCES stamp.cpp table.cpp text.cpp units.cpp PUBLIC fmt::fmt)
target_compile_features(mbrx_base PUBLIC cxx_std_20)
target_compile_definitions(mbrx_base PRIVATE MBRX_VERSION="${PROJECT_VERSION}")
