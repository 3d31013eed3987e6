#include "mbrx/base/stamp.hpp"

#include <fmt/chrono.h>

#include <ctime>

namespace mbrx {

std::string_view version() { return MBRX_VERSION; }

std::string utc_now() { return fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr))); }

std::optional<std::time_t> parse_utc(const std::string& text) {
  std::tm parts{};
  if (strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S", &parts) == nullptr) return std::nullopt;
  return timegm(&parts);
}

}  // namespace mbrx
