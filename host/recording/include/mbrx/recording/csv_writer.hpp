#pragma once

#include "mbrx/recording/output_file.hpp"
#include "mbrx/signal/rows.hpp"

namespace mbrx {

/// Writes rows as docs/formats.md describes. Numbers read back exactly.
class CsvWriter {
 public:
  enum class Unit { ohms, codes, words };

  struct Columns {
    std::size_t channels;
    Unit unit;
    bool quality = false;  ///< `overload` and `lost_frames`
    bool markers = false;  ///< `marker_s`
  };

  /// Writes the header.
  CsvWriter(OutputFile& file, const Identity& board, const Columns& columns);

  void write(const Row& row);

 private:
  OutputFile& file_;
  Identity board_;
  Columns columns_;
};

}  // namespace mbrx
