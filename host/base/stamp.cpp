#include "mbrx/base/stamp.hpp"

#include <fmt/chrono.h>

#include <ctime>

namespace mbrx {

std::string_view version() { return MBRX_VERSION; }

std::string utc_now() { return fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr))); }

}  // namespace mbrx
