mbrx_library(recording SOURCES csv_writer.cpp output_file.cpp tape.cpp PUBLIC mbrx::signal)
