// The functions of libusb that libftdi, ftdi_eeprom and the Python clients use, answered by
// emulated chips. The linker makes each of the others one of the two at the end.
#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "bus.hpp"
#include "descriptors.hpp"

using mbrx::sim::usb::Bus;
using mbrx::sim::usb::Chip;
using mbrx::sim::usb::Configuration;

struct libusb_context {};

namespace {

Bus& bus() { return Bus::instance(); }

int error_for(libusb_transfer_status status) {
  constexpr std::array errors{LIBUSB_SUCCESS,           LIBUSB_ERROR_IO,   LIBUSB_ERROR_TIMEOUT,
                              LIBUSB_ERROR_INTERRUPTED, LIBUSB_ERROR_PIPE, LIBUSB_ERROR_NO_DEVICE,
                              LIBUSB_ERROR_OVERFLOW};
  return errors.at(status);
}

int set_serial_driver(libusb_device& device, bool attached) {
  if (std::exchange(device.serial_driver_attached, attached) != attached)
    device.chip.log(attached ? "ftdi_sio attached" : "ftdi_sio detached");
  return LIBUSB_SUCCESS;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-*,readability-non-const-*): libusb's signatures
void mbrx_usb_replug() {
  bus().guarded([] {
    bus().unplug_all();
    return 0;
  });
}

int libusb_init(libusb_context** context) {
  return bus().guarded([&] {
    bus().devices();
    if (context != nullptr) *context = new libusb_context;
    return 0;
  });
}

void libusb_exit(libusb_context* context) {
  delete context;
  bus().guarded([] {
    if (!bus().plugged_in()) return 0;
    for (libusb_device& device : bus().devices()) {
      if (device.claimed_by == nullptr && std::exchange(device.used, false))
        device.chip.log_state();
    }
    return 0;
  });
}

const libusb_version* libusb_get_version() {
  static constexpr libusb_version version{1, 0, 26, 0, "", "mbrx USB emulator"};
  return &version;
}

const char* libusb_error_name(int error) {
  constexpr std::array names{"LIBUSB_SUCCESS",
                             "LIBUSB_ERROR_IO",
                             "LIBUSB_ERROR_INVALID_PARAM",
                             "LIBUSB_ERROR_ACCESS",
                             "LIBUSB_ERROR_NO_DEVICE",
                             "LIBUSB_ERROR_NOT_FOUND",
                             "LIBUSB_ERROR_BUSY",
                             "LIBUSB_ERROR_TIMEOUT",
                             "LIBUSB_ERROR_OVERFLOW",
                             "LIBUSB_ERROR_PIPE",
                             "LIBUSB_ERROR_INTERRUPTED",
                             "LIBUSB_ERROR_NO_MEM",
                             "LIBUSB_ERROR_NOT_SUPPORTED"};
  return error <= 0 && error > -std::ssize(names) ? names.at(-error) : "LIBUSB_ERROR_OTHER";
}

const char* libusb_strerror(int error) { return libusb_error_name(error); }
int libusb_has_capability(uint32_t /*capability*/) { return 0; }
int libusb_set_option(libusb_context* /*context*/, libusb_option /*option*/, ...) { return 0; }

ssize_t libusb_get_device_list(libusb_context* /*context*/, libusb_device*** list) {
  return bus().guarded([&] {
    *list = new libusb_device*[bus().devices().size() + 1]();
    int count = 0;
    for (libusb_device& device : bus().devices()) {
      if (!device.chip.unplugged()) (*list)[count++] = &device;
    }
    return count;
  });
}

void libusb_free_device_list(libusb_device** list, int /*unref*/) { delete[] list; }
libusb_device* libusb_ref_device(libusb_device* device) { return device; }
void libusb_unref_device(libusb_device* /*device*/) {}
libusb_device* libusb_get_device(libusb_device_handle* handle) { return handle->device; }
uint8_t libusb_get_bus_number(libusb_device* /*device*/) { return 1; }
uint8_t libusb_get_device_address(libusb_device* device) { return device->address; }
uint8_t libusb_get_port_number(libusb_device* device) { return device->address - 1; }

int libusb_get_port_numbers(libusb_device* device, uint8_t* ports, int size) {
  if (size < 1) return LIBUSB_ERROR_OVERFLOW;
  *ports = libusb_get_port_number(device);
  return 1;
}

int libusb_get_device_speed(libusb_device* device) {
  return device->chip.options().speed == "high" ? LIBUSB_SPEED_HIGH : LIBUSB_SPEED_FULL;
}

int libusb_get_max_packet_size(libusb_device* device, unsigned char /*endpoint*/) {
  return static_cast<int>(device->chip.packet_bytes());
}

int libusb_get_device_descriptor(libusb_device* device, libusb_device_descriptor* descriptor) {
  *descriptor = device_descriptor(device->chip);
  return 0;
}

int libusb_get_config_descriptor(libusb_device* device, uint8_t index,
                                 libusb_config_descriptor** descriptor) {
  if (index != 0) return LIBUSB_ERROR_NOT_FOUND;
  *descriptor = &(new Configuration(device->chip))->descriptor;
  return 0;
}

int libusb_get_active_config_descriptor(libusb_device* device,
                                        libusb_config_descriptor** descriptor) {
  return libusb_get_config_descriptor(device, 0, descriptor);
}

void libusb_free_config_descriptor(libusb_config_descriptor* descriptor) {
  delete reinterpret_cast<Configuration*>(descriptor);
}

int libusb_get_string_descriptor_ascii(libusb_device_handle* handle, uint8_t index,
                                       unsigned char* text, int size) {
  const std::optional<std::string> whole = string_descriptor(handle->device->chip, index);
  if (!whole || size < 1) return LIBUSB_ERROR_INVALID_PARAM;
  const std::string cut = whole->substr(0, size - 1);
  std::memcpy(text, cut.c_str(), cut.size() + 1);
  return static_cast<int>(cut.size());
}

int libusb_open(libusb_device* device, libusb_device_handle** handle) {
  return bus().guarded([&] {
    if (device->chip.unplugged()) return LIBUSB_ERROR_NO_DEVICE;
    if (device->chip.options().access == "denied") return LIBUSB_ERROR_ACCESS;
    *handle = new libusb_device_handle{device};
    return LIBUSB_SUCCESS;
  });
}

libusb_device_handle* libusb_open_device_with_vid_pid(libusb_context* /*context*/, uint16_t vendor,
                                                      uint16_t product) {
  libusb_device_handle* handle = nullptr;
  bus().guarded([&] {
    for (libusb_device& device : bus().devices()) {
      const libusb_device_descriptor own = device_descriptor(device.chip);
      if (own.idVendor == vendor && own.idProduct == product) return libusb_open(&device, &handle);
    }
    return 0;
  });
  return handle;
}

// As in libusb, closing frees the interface, but only releasing gives it back to the serial driver.
void libusb_close(libusb_device_handle* handle) {
  if (handle == nullptr) return;
  bus().guarded([&] {
    bus().forget([handle](const libusb_transfer* each) { return each->dev_handle == handle; });
    handle->detaches_serial_driver = false;
    return libusb_release_interface(handle, 0);
  });
  delete handle;
}

int libusb_reset_device(libusb_device_handle* /*handle*/) { return 0; }
int libusb_clear_halt(libusb_device_handle* /*handle*/, unsigned char /*endpoint*/) { return 0; }

int libusb_kernel_driver_active(libusb_device_handle* handle, int /*interface*/) {
  return bus().guarded([&] { return handle->device->serial_driver_attached ? 1 : 0; });
}

int libusb_detach_kernel_driver(libusb_device_handle* handle, int /*interface*/) {
  return bus().guarded([&] { return set_serial_driver(*handle->device, false); });
}

int libusb_attach_kernel_driver(libusb_device_handle* handle, int /*interface*/) {
  return bus().guarded([&] { return set_serial_driver(*handle->device, true); });
}

int libusb_set_auto_detach_kernel_driver(libusb_device_handle* handle, int on) {
  handle->detaches_serial_driver = on != 0;
  return 0;
}

int libusb_get_configuration(libusb_device_handle* /*handle*/, int* configuration) {
  *configuration = 1;
  return 0;
}

int libusb_set_configuration(libusb_device_handle* /*handle*/, int configuration) {
  return configuration == 1 ? LIBUSB_SUCCESS : LIBUSB_ERROR_NOT_FOUND;
}

int libusb_set_interface_alt_setting(libusb_device_handle* /*handle*/, int interface, int setting) {
  return interface == 0 && setting == 0 ? LIBUSB_SUCCESS : LIBUSB_ERROR_NOT_FOUND;
}

int libusb_claim_interface(libusb_device_handle* handle, int interface) {
  return bus().guarded([&]() -> int {
    libusb_device& device = *handle->device;
    if (interface != 0) return LIBUSB_ERROR_NOT_FOUND;
    const bool taken = device.claimed_by != nullptr && device.claimed_by != handle;
    if (taken || device.chip.options().access == "busy") return LIBUSB_ERROR_BUSY;
    device.claimed_by = handle;
    device.used = true;
    return set_serial_driver(device, false);
  });
}

int libusb_release_interface(libusb_device_handle* handle, int /*interface*/) {
  return bus().guarded([&]() -> int {
    if (handle->device->claimed_by != handle) return LIBUSB_ERROR_NOT_FOUND;
    handle->device->claimed_by = nullptr;
    return set_serial_driver(*handle->device, handle->detaches_serial_driver);
  });
}

int libusb_control_transfer(libusb_device_handle* handle, uint8_t type, uint8_t request,
                            uint16_t value, uint16_t index, unsigned char* data, uint16_t size,
                            unsigned /*timeout_ms*/) {
  return bus().guarded([&]() -> int {
    Chip& chip = handle->device->chip;
    const Chip::Request fields{request, value, index};
    const int kind = type & 0x60;
    if (kind == LIBUSB_REQUEST_TYPE_STANDARD) return standard_request(chip, fields, {data, size});
    if (kind == LIBUSB_REQUEST_TYPE_VENDOR) return chip.control(fields, {data, size});
    return LIBUSB_ERROR_PIPE;
  });
}

// As in libusb, this is a transfer like any other, and the callbacks of others run meanwhile.
int libusb_bulk_transfer(libusb_device_handle* handle, unsigned char endpoint, unsigned char* data,
                         int size, int* transferred, unsigned timeout_ms) {
  const std::unique_ptr<libusb_transfer, decltype(&libusb_free_transfer)> transfer(
      libusb_alloc_transfer(0), libusb_free_transfer);
  int done = 0;
  const auto finish = [](libusb_transfer* finished) {
    *static_cast<int*>(finished->user_data) = 1;
  };
  libusb_fill_bulk_transfer(transfer.get(), handle, endpoint, data, size, finish, &done,
                            timeout_ms);
  int error = libusb_submit_transfer(transfer.get());
  while (error == 0 && bus().guarded([&] { return done; }) == 0)
    error = libusb_handle_events_completed(nullptr, &done);
  if (transferred != nullptr) *transferred = transfer->actual_length;
  return error != 0 ? error : error_for(transfer->status);
}

libusb_transfer* libusb_alloc_transfer(int isochronous_packets) {
  const std::size_t size =
      sizeof(libusb_transfer) + isochronous_packets * sizeof(libusb_iso_packet_descriptor);
  return static_cast<libusb_transfer*>(std::calloc(1, size));
}

void libusb_free_transfer(libusb_transfer* transfer) {
  if (transfer == nullptr) return;
  bus().guarded([&] {
    bus().forget([transfer](const libusb_transfer* each) { return each == transfer; });
    return 0;
  });
  if ((transfer->flags & LIBUSB_TRANSFER_FREE_BUFFER) != 0) std::free(transfer->buffer);
  std::free(transfer);
}

int libusb_submit_transfer(libusb_transfer* transfer) {
  return bus().guarded([&] { return bus().submit(transfer); });
}

int libusb_cancel_transfer(libusb_transfer* transfer) {
  return bus().guarded([&] { return bus().cancel(transfer); });
}

int libusb_handle_events_timeout_completed(libusb_context* /*context*/, timeval* timeout,
                                           int* done) {
  if (timeout->tv_sec < 0 || timeout->tv_usec < 0 || timeout->tv_usec >= 1'000'000) {
    return LIBUSB_ERROR_INVALID_PARAM;
  }
  return bus().handle_events(
      std::chrono::seconds(timeout->tv_sec) + std::chrono::microseconds(timeout->tv_usec), done);
}

int libusb_handle_events_timeout(libusb_context* context, timeval* timeout) {
  return libusb_handle_events_timeout_completed(context, timeout, nullptr);
}

int libusb_handle_events_completed(libusb_context* context, int* done) {
  timeval timeout{60, 0};
  return libusb_handle_events_timeout_completed(context, &timeout, done);
}

int libusb_handle_events(libusb_context* context) {
  return libusb_handle_events_completed(context, nullptr);
}
// NOLINTEND(readability-inconsistent-declaration-*,readability-non-const-*)

int mbrx_usb_not_supported() { return LIBUSB_ERROR_NOT_SUPPORTED; }
void* mbrx_usb_nothing() { return nullptr; }
