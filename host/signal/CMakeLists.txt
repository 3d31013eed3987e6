mbrx_library(signal SOURCES low_pass.cpp rows.cpp PUBLIC mbrx::driver)
