mbrx_library(driver
  SOURCES codec.cpp doctor.cpp ftdi.cpp link.cpp read_ahead.cpp receiver.cpp settings.cpp
  PUBLIC mbrx::base mbrx::spec
  PRIVATE PkgConfig::ftdi Threads::Threads ZLIB::ZLIB)
