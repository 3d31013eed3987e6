mbrx_library(board SOURCES model_board.cpp PUBLIC mbrx::cmodel mbrx::driver)
