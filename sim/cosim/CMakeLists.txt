mbrx_library(cosim
  SOURCES block_checks.cpp cosim.cpp receiver_checks.cpp stimulus.cpp verify.cpp
  PUBLIC mbrx::rtl
  PRIVATE mbrx::analog)
