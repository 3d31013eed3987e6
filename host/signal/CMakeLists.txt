mbrx_library(signal SOURCES low_pass.cpp rows.cpp warnings.cpp PUBLIC mbrx::driver)
