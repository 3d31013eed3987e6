mbrx_library(base SOURCES table.cpp text.cpp units.cpp PUBLIC fmt::fmt)
