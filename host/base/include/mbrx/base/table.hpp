#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace mbrx {

/// The numbers under one heading of a text table, as spreadsheets and instruments save them:
/// commas, semicolons or tabs; decimal points or commas; quotes; title lines; blank rows; any
/// letter case. Throws InputError, naming the line, for anything missing or ambiguous.
[[nodiscard]] std::vector<double> read_column(const std::filesystem::path& path,
                                              std::string_view heading);

}  // namespace mbrx
