// The functions of libusb that libftdi and ftdi_eeprom use, answered by emulated chips.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <list>
#include <mutex>
#include <utility>

#include "chip.hpp"
#include "libusb_api.hpp"

using mbrx::sim::usb::Chip;
using mbrx::sim::usb::Options;

struct libusb_context {};

struct libusb_device {
  Chip chip;
  std::uint8_t address;
  libusb_device_handle* claimed_by = nullptr;
  bool used = false;
};

struct libusb_device_handle {
  libusb_device* device;
};

namespace {

constexpr std::uint8_t endpoint_in = 0x81;
constexpr std::uint8_t endpoint_out = 0x02;
enum StringIndex : std::uint8_t { no_string, manufacturer, product, serial };

struct Bus {
  std::recursive_mutex mutex;  // a transfer's callback may submit another
  std::optional<std::list<libusb_device>> devices;
  std::deque<libusb_transfer*> submitted;
};

/// Never destroyed: a program may use USB while it exits.
Bus& bus() {
  static Bus* const instance = new Bus;
  return *instance;
}

void plug_in() {
  const Options options = mbrx::sim::usb::options_from_environment();
  std::list<libusb_device> devices;
  for (std::uint8_t index = 0; index < options.chips; ++index) {
    Options own = options;
    if (index != 0) own.serial = "SIM" + std::to_string(index + 1);
    devices.push_back({Chip(own), static_cast<std::uint8_t>(index + 2)});
  }
  bus().devices = std::move(devices);
}

/// No exception may pass into C, so a failure of the simulation is printed and becomes an error.
template <class Function>
int guarded(Function function) {
  const std::scoped_lock lock(bus().mutex);
  try {
    return function();
  } catch (const std::exception& error) {
    std::cerr << "mbrx USB emulator: " << error.what() << '\n';
    return LIBUSB_ERROR_OTHER;
  }
}

void complete(libusb_transfer* transfer) {
  if (transfer->status != LIBUSB_TRANSFER_CANCELLED) {
    const int status =
        libusb_bulk_transfer(transfer->dev_handle, transfer->endpoint, transfer->buffer,
                             transfer->length, &transfer->actual_length, transfer->timeout);
    const std::map<int, libusb_transfer_status> outcomes{
        {LIBUSB_SUCCESS, LIBUSB_TRANSFER_COMPLETED},
        {LIBUSB_ERROR_TIMEOUT, LIBUSB_TRANSFER_TIMED_OUT},
        {LIBUSB_ERROR_NO_DEVICE, LIBUSB_TRANSFER_NO_DEVICE},
        {LIBUSB_ERROR_OVERFLOW, LIBUSB_TRANSFER_OVERFLOW}};
    transfer->status = outcomes.contains(status) ? outcomes.at(status) : LIBUSB_TRANSFER_ERROR;
  }
  if (transfer->callback != nullptr) transfer->callback(transfer);
}

/// A configuration and all that it points to, in one allocation.
struct Configuration {
  libusb_config_descriptor descriptor;
  libusb_interface interface;
  libusb_interface_descriptor setting;
  std::array<libusb_endpoint_descriptor, 2> endpoints;
};

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-*,readability-non-const-*): libusb's signatures
void mbrx_usb_replug() {
  const std::scoped_lock lock(bus().mutex);
  bus().submitted.clear();
  bus().devices.reset();
}

int libusb_init(libusb_context** context) {
  return guarded([&] {
    if (!bus().devices) plug_in();
    if (context != nullptr) *context = new libusb_context;
    return 0;
  });
}

void libusb_exit(libusb_context* context) {
  delete context;
  guarded([] {
    if (!bus().devices) return 0;
    for (libusb_device& device : *bus().devices) {
      if (device.claimed_by == nullptr && std::exchange(device.used, false))
        device.chip.log_state();
    }
    return 0;
  });
}

ssize_t libusb_get_device_list(libusb_context* /*context*/, libusb_device*** list) {
  return guarded([&] {
    if (!bus().devices) plug_in();
    *list = new libusb_device*[bus().devices->size() + 1]();
    int count = 0;
    for (libusb_device& device : *bus().devices) {
      if (!device.chip.unplugged()) (*list)[count++] = &device;
    }
    return count;
  });
}

void libusb_free_device_list(libusb_device** list, int /*unref*/) { delete[] list; }
libusb_device* libusb_ref_device(libusb_device* device) { return device; }
void libusb_unref_device(libusb_device* /*device*/) {}
uint8_t libusb_get_bus_number(libusb_device* /*device*/) { return 1; }
uint8_t libusb_get_device_address(libusb_device* device) { return device->address; }

int libusb_get_device_descriptor(libusb_device* device, libusb_device_descriptor* descriptor) {
  const Options& options = device->chip.options();
  *descriptor = {
      .bLength = LIBUSB_DT_DEVICE_SIZE,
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
  return 0;
}

int libusb_get_config_descriptor(libusb_device* device, uint8_t index,
                                 libusb_config_descriptor** descriptor) {
  if (index != 0) return LIBUSB_ERROR_NOT_FOUND;
  const auto endpoint = [device](std::uint8_t address) {
    return libusb_endpoint_descriptor{
        .bEndpointAddress = address,
        .bmAttributes = LIBUSB_TRANSFER_TYPE_BULK,
        .wMaxPacketSize = static_cast<std::uint16_t>(device->chip.packet_bytes())};
  };
  auto* all = new Configuration{.endpoints = {endpoint(endpoint_in), endpoint(endpoint_out)}};
  all->setting = {.bNumEndpoints = 2, .endpoint = all->endpoints.data()};
  all->interface = {&all->setting, 1};
  all->descriptor = {.bNumInterfaces = 1, .bConfigurationValue = 1, .interface = &all->interface};
  *descriptor = &all->descriptor;
  return 0;
}

void libusb_free_config_descriptor(libusb_config_descriptor* descriptor) {
  delete reinterpret_cast<Configuration*>(descriptor);
}

int libusb_get_string_descriptor_ascii(libusb_device_handle* handle, uint8_t index,
                                       unsigned char* text, int size) {
  if (index == no_string || index > serial || size < 1) return LIBUSB_ERROR_INVALID_PARAM;
  // The product's name is how results get labelled as simulated.
  const std::array<std::string, 4> strings{"", "mbrx", "mbrx (simulated)",
                                           handle->device->chip.options().serial};
  const std::string cut = strings[index].substr(0, size - 1);
  std::memcpy(text, cut.c_str(), cut.size() + 1);
  return static_cast<int>(cut.size());
}

int libusb_open(libusb_device* device, libusb_device_handle** handle) {
  return guarded([&] {
    if (device->chip.unplugged()) return LIBUSB_ERROR_NO_DEVICE;
    if (device->chip.options().access == "denied") return LIBUSB_ERROR_ACCESS;
    *handle = new libusb_device_handle{device};
    return LIBUSB_SUCCESS;
  });
}

void libusb_close(libusb_device_handle* handle) {
  if (handle == nullptr) return;
  const std::scoped_lock lock(bus().mutex);
  std::erase_if(bus().submitted, [handle](const auto* each) { return each->dev_handle == handle; });
  libusb_release_interface(handle, 0);
  delete handle;
}

int libusb_reset_device(libusb_device_handle* /*handle*/) { return 0; }
int libusb_detach_kernel_driver(libusb_device_handle* /*handle*/, int /*interface*/) { return 0; }
int libusb_set_auto_detach_kernel_driver(libusb_device_handle* /*handle*/, int /*on*/) { return 0; }

int libusb_get_configuration(libusb_device_handle* /*handle*/, int* configuration) {
  *configuration = 1;
  return 0;
}

int libusb_set_configuration(libusb_device_handle* /*handle*/, int configuration) {
  return configuration == 1 ? LIBUSB_SUCCESS : LIBUSB_ERROR_NOT_FOUND;
}

int libusb_claim_interface(libusb_device_handle* handle, int interface) {
  return guarded([&] {
    libusb_device& device = *handle->device;
    if (interface != 0) return LIBUSB_ERROR_NOT_FOUND;
    const bool taken = device.claimed_by != nullptr && device.claimed_by != handle;
    if (taken || device.chip.options().access == "busy") return LIBUSB_ERROR_BUSY;
    device.claimed_by = handle;
    device.used = true;
    return LIBUSB_SUCCESS;
  });
}

int libusb_release_interface(libusb_device_handle* handle, int /*interface*/) {
  return guarded([&] {
    if (handle->device->claimed_by != handle) return LIBUSB_ERROR_NOT_FOUND;
    handle->device->claimed_by = nullptr;
    return LIBUSB_SUCCESS;
  });
}

int libusb_control_transfer(libusb_device_handle* handle, uint8_t type, uint8_t request,
                            uint16_t value, uint16_t index, unsigned char* data, uint16_t size,
                            unsigned /*timeout_ms*/) {
  if ((type & 0x60) != LIBUSB_REQUEST_TYPE_VENDOR) return LIBUSB_ERROR_PIPE;
  return guarded([&] {
    return handle->device->chip.control({request, value, index}, {data, size});
  });
}

int libusb_bulk_transfer(libusb_device_handle* handle, unsigned char endpoint, unsigned char* data,
                         int size, int* transferred, unsigned /*timeout_ms*/) {
  if (size < 0) return LIBUSB_ERROR_INVALID_PARAM;
  if (endpoint != endpoint_in && endpoint != endpoint_out) return LIBUSB_ERROR_NOT_FOUND;
  return guarded([&] {
    Chip& chip = handle->device->chip;
    const std::span buffer(data, static_cast<std::size_t>(size));
    const auto [status, bytes] =
        endpoint == endpoint_in ? chip.bulk_in(buffer) : chip.bulk_out(buffer);
    if (transferred != nullptr) *transferred = static_cast<int>(bytes);
    return status;
  });
}

libusb_transfer* libusb_alloc_transfer(int isochronous_packets) {
  const std::size_t size =
      sizeof(libusb_transfer) + isochronous_packets * sizeof(libusb_iso_packet_descriptor);
  return static_cast<libusb_transfer*>(std::calloc(1, size));
}

void libusb_free_transfer(libusb_transfer* transfer) {
  if (transfer == nullptr) return;
  const std::scoped_lock lock(bus().mutex);
  std::erase(bus().submitted, transfer);
  if ((transfer->flags & LIBUSB_TRANSFER_FREE_BUFFER) != 0) std::free(transfer->buffer);
  std::free(transfer);
}

int libusb_submit_transfer(libusb_transfer* transfer) {
  return guarded([&] {
    auto& submitted = bus().submitted;
    if (transfer->type != LIBUSB_TRANSFER_TYPE_BULK) return LIBUSB_ERROR_NOT_SUPPORTED;
    if (std::count(submitted.begin(), submitted.end(), transfer) != 0) return LIBUSB_ERROR_BUSY;
    transfer->status = LIBUSB_TRANSFER_COMPLETED;
    transfer->actual_length = 0;
    submitted.push_back(transfer);
    return LIBUSB_SUCCESS;
  });
}

int libusb_cancel_transfer(libusb_transfer* transfer) {
  return guarded([&] {
    const auto& submitted = bus().submitted;
    if (std::count(submitted.begin(), submitted.end(), transfer) == 0)
      return LIBUSB_ERROR_NOT_FOUND;
    transfer->status = LIBUSB_TRANSFER_CANCELLED;
    return LIBUSB_SUCCESS;
  });
}

int libusb_handle_events_timeout_completed(libusb_context* /*context*/, timeval* timeout,
                                           int* done) {
  if (timeout->tv_sec < 0 || timeout->tv_usec < 0 || timeout->tv_usec >= 1'000'000) {
    return LIBUSB_ERROR_INVALID_PARAM;
  }
  return guarded([&] {
    if (bus().submitted.empty() || (done != nullptr && *done != 0)) return 0;
    libusb_transfer* transfer = bus().submitted.front();
    bus().submitted.pop_front();
    complete(transfer);
    return 0;
  });
}

int libusb_handle_events_timeout(libusb_context* context, timeval* timeout) {
  return libusb_handle_events_timeout_completed(context, timeout, nullptr);
}
// NOLINTEND(readability-inconsistent-declaration-*,readability-non-const-*)
