mbrx_library(recording SOURCES csv_writer.cpp output_file.cpp PUBLIC mbrx::signal)
