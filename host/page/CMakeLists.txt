mbrx_library(page SOURCES html.cpp plot.cpp PUBLIC mbrx::base)
