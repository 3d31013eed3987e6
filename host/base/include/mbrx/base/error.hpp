#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace mbrx {

/// The base of all our errors. Their text names the cause and, where there is one, the remedy.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// A setting, argument or file that cannot be used. The program exits with status 2.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The board or its link failed. The program exits with status 1.
class DeviceError : public Error {
 public:
  using Error::Error;
};

}  // namespace mbrx
