#include "descriptors.hpp"

namespace mbrx::sim::usb {
namespace {

using Bytes = std::vector<std::uint8_t>;

enum StringIndex : std::uint8_t { no_string, manufacturer, product, serial };

/// libusb's structures begin with the descriptor's bytes, in their order, and this host is
/// little-endian like USB.
template <class Descriptor>
void append(Bytes& bytes, const Descriptor& descriptor) {
  const auto* first = reinterpret_cast<const std::uint8_t*>(&descriptor);
  bytes.insert(bytes.end(), first, first + descriptor.bLength);
}

std::optional<Bytes> descriptor_bytes(const Chip& chip, unsigned type, unsigned index) {
  Bytes bytes;
  if (type == LIBUSB_DT_DEVICE) {
    append(bytes, device_descriptor(chip));
  } else if (type == LIBUSB_DT_CONFIG && index == 0) {
    const Configuration all(chip);
    append(bytes, all.descriptor);
    append(bytes, all.setting);
    for (const auto& endpoint : all.endpoints) append(bytes, endpoint);
  } else if (type == LIBUSB_DT_STRING && index == no_string) {
    bytes = {4, LIBUSB_DT_STRING, 0x09, 0x04};  // the one language: American English
  } else if (const auto text = string_descriptor(chip, index); type == LIBUSB_DT_STRING && text) {
    bytes = {0, LIBUSB_DT_STRING};
    for (const std::uint8_t letter : text->substr(0, 126)) bytes.insert(bytes.end(), {letter, 0});
    bytes[0] = static_cast<std::uint8_t>(bytes.size());
  } else {
    return std::nullopt;
  }
  return bytes;
}

std::optional<Bytes> standard_answer(const Chip& chip, const Chip::Request& request) {
  switch (request.code) {
    case LIBUSB_REQUEST_GET_DESCRIPTOR:
      return descriptor_bytes(chip, request.value / 256U, request.value % 256U);
    case LIBUSB_REQUEST_GET_STATUS:
      return Bytes{0, 0};
    case LIBUSB_REQUEST_GET_CONFIGURATION:
      return Bytes{1};
    case LIBUSB_REQUEST_GET_INTERFACE:
      return Bytes{0};
    case LIBUSB_REQUEST_CLEAR_FEATURE:
    case LIBUSB_REQUEST_SET_CONFIGURATION:
    case LIBUSB_REQUEST_SET_INTERFACE:
      return Bytes{};
    default:
      return std::nullopt;
  }
}

}  // namespace

libusb_device_descriptor device_descriptor(const Chip& chip) {
  const Options& options = chip.options();
  return {.bLength = LIBUSB_DT_DEVICE_SIZE,
          .bDescriptorType = LIBUSB_DT_DEVICE,
          .bcdUSB = 0x0200,
          .bMaxPacketSize0 = 64,
          .idVendor = 0x0403,
          .idProduct = 0x6014,
          .bcdDevice = 0x0900,
          .iManufacturer = manufacturer,
          .iProduct = product,
          .iSerialNumber = options.serial.empty() || options.eeprom == "blank" ? no_string : serial,
          .bNumConfigurations = 1};
}

Configuration::Configuration(const Chip& chip) {
  const auto endpoint = [&chip](std::uint8_t address) {
    return libusb_endpoint_descriptor{
        .bLength = LIBUSB_DT_ENDPOINT_SIZE,
        .bDescriptorType = LIBUSB_DT_ENDPOINT,
        .bEndpointAddress = address,
        .bmAttributes = LIBUSB_TRANSFER_TYPE_BULK,
        .wMaxPacketSize = static_cast<std::uint16_t>(chip.packet_bytes())};
  };
  endpoints = {endpoint(endpoint_in), endpoint(endpoint_out)};
  setting = {.bLength = LIBUSB_DT_INTERFACE_SIZE,
             .bDescriptorType = LIBUSB_DT_INTERFACE,
             .bNumEndpoints = 2,
             .bInterfaceClass = LIBUSB_CLASS_VENDOR_SPEC,
             .bInterfaceSubClass = 0xFF,
             .bInterfaceProtocol = 0xFF,
             .iInterface = product,
             .endpoint = endpoints.data()};
  interface = {&setting, 1};
  descriptor = {.bLength = LIBUSB_DT_CONFIG_SIZE,
                .bDescriptorType = LIBUSB_DT_CONFIG,
                .wTotalLength =
                    LIBUSB_DT_CONFIG_SIZE + LIBUSB_DT_INTERFACE_SIZE + 2 * LIBUSB_DT_ENDPOINT_SIZE,
                .bNumInterfaces = 1,
                .bConfigurationValue = 1,
                .bmAttributes = 0x80,
                .MaxPower = 50,  // in steps of 2 mA
                .interface = &interface};
}

std::optional<std::string> string_descriptor(const Chip& chip, unsigned index) {
  if (index == manufacturer) return "mbrx";
  if (index == product) return "mbrx (simulated)";  // which is how results get labelled so
  if (index == serial) return chip.options().serial;
  return std::nullopt;
}

int standard_request(const Chip& chip, const Chip::Request& request,
                     std::span<std::uint8_t> reply) {
  if (chip.unplugged()) return LIBUSB_ERROR_NO_DEVICE;
  const std::optional<Bytes> bytes = standard_answer(chip, request);
  if (!bytes) return LIBUSB_ERROR_PIPE;
  const std::size_t count = std::min(reply.size(), bytes->size());
  std::copy_n(bytes->begin(), count, reply.begin());
  return static_cast<int>(count);
}

}  // namespace mbrx::sim::usb
