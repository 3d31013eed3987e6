// What an FT232H says of itself, as libusb's structures and as the answers to standard requests.
#pragma once

#include "chip.hpp"
#include "libusb_api.hpp"

namespace mbrx::sim::usb {

[[nodiscard]] libusb_device_descriptor device_descriptor(const Chip& chip);

/// A configuration and all that it points to.
struct Configuration {
  explicit Configuration(const Chip& chip);
  Configuration(const Configuration&) = delete;
  Configuration& operator=(const Configuration&) = delete;

  libusb_config_descriptor descriptor{};  // first, so that its address is the whole's
  libusb_interface interface {};
  libusb_interface_descriptor setting{};
  std::array<libusb_endpoint_descriptor, 2> endpoints{};
};

/// Nothing for an index that has no string.
[[nodiscard]] std::optional<std::string> string_descriptor(const Chip& chip, unsigned index);

/// As Chip::control(), for a request of chapter 9 of the USB specification.
int standard_request(const Chip& chip, const Chip::Request& request, std::span<std::uint8_t> reply);

}  // namespace mbrx::sim::usb
