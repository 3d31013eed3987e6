mbrx_library(recording
  SOURCES bdf_format.cpp csv_format.cpp csv_writer.cpp edf_file.cpp output_file.cpp reader.cpp
          recording.cpp sigmf_file.cpp sigmf_format.cpp tape.cpp warnings.cpp writer.cpp
  PUBLIC mbrx::bench mbrx::signal
  PRIVATE EDFlib::EDFlib)
