mbrx_library(recording
  SOURCES bdf_annotations.cpp bdf_sink.cpp bdf_source.cpp csv_format.cpp csv_writer.cpp edf_file.cpp
          edf_header.cpp events.cpp growing_file.cpp output_file.cpp reader.cpp recording.cpp
          sigmf_file.cpp sigmf_metadata.cpp sigmf_sink.cpp sigmf_source.cpp tape.cpp warnings.cpp
          writer.cpp
  PUBLIC mbrx::bench mbrx::signal)
