mbrx_library(device SOURCES device.cpp PUBLIC mbrx::analog mbrx::board PRIVATE mbrx::rtl mbrx::systemc)
