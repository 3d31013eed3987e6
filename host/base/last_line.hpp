// Whether a table's last line, which has no line end, is a whole row.
#pragma once

#include <string_view>

namespace mbrx::cells {

enum class LastLine {
  whole,     ///< it ends as the row above does
  ordinary,  ///< nothing speaks against it, but a cut within its last cell would not show
  doubtful,  ///< it is shorter than the rows above would have it
  cut,       ///< so many rows agree that it cannot be one of them
};

/// `rows` are all the lines under the headings, of which there are `columns`.
[[nodiscard]] LastLine judge_last_line(std::string_view rows, char separator, std::size_t columns);

}  // namespace mbrx::cells
