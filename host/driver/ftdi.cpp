#include "mbrx/driver/ftdi.hpp"

#include <ftdi.h>

#include <array>
#include <filesystem>
#include <thread>

#include "mbrx/driver/codec.hpp"
#include "usb_stream.hpp"

namespace mbrx {
namespace {

using namespace std::chrono_literals;
using Step = FtdiError::Step;

constexpr int vendor_id = 0x0403;
constexpr int product_id = 0x6014;
constexpr int usb_timeout_ms = 1000;
constexpr int error_cannot_open = -4;  // from libftdi's open calls
constexpr int error_cannot_claim = -5;

/// Freeing alone would not release the interface, and so not give it back to ftdi_sio.
void close_context(ftdi_context* context) {
  ftdi_usb_close(context);
  ftdi_free(context);
}

using Context = std::unique_ptr<ftdi_context, decltype(&close_context)>;

/// A file of setup/, where this program was built or installed, or else where the .deb puts it.
std::string setup_file(const char* name) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  const fs::path own = prefix / "share/mbrx" / name;
  return fs::exists(own, ignored) ? own : fs::path("/usr/share/mbrx") / name;
}

Context new_context() {
  Context context(ftdi_new(), close_context);
  if (!context) {
    throw FtdiError(Step::find,
                    "no FT232H found, because USB is not available here; "
                    "to run without hardware, use --device model");
  }
  return context;
}

/// The FT232H chips on the bus, each with libusb's handle on it.
class Bus {
 public:
  struct Entry {
    FtdiDevice device;
    libusb_device* handle;
  };

  explicit Bus(ftdi_context* context) {
    if (ftdi_usb_find_all(context, &list_, vendor_id, product_id) < 0) {
      throw FtdiError(Step::find,
                      fmt::format("cannot list USB devices: {}", ftdi_get_error_string(context)));
    }
    for (const ftdi_device_list* node = list_; node != nullptr; node = node->next) {
      // Asked for one at a time, since libftdi fails the whole call if a chip lacks either.
      std::array<char, 128> product{};
      std::array<char, 128> serial{};
      const int status = ftdi_usb_get_strings(context, node->dev, nullptr, 0, product.data(),
                                              product.size(), nullptr, 0);
      ftdi_usb_get_strings(context, node->dev, nullptr, 0, nullptr, 0, serial.data(),
                           serial.size());
      entries_.push_back({{serial.data(), product.data(), status != error_cannot_open}, node->dev});
    }
  }
  Bus(const Bus&) = delete;
  Bus& operator=(const Bus&) = delete;
  ~Bus() { ftdi_list_free(&list_); }

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  [[nodiscard]] const Entry& choose(const std::string& serial) const {
    if (entries_.empty()) {
      throw FtdiError(Step::find,
                      "no FT232H found: check the USB cable; "
                      "to run without hardware, use --device model");
    }
    if (serial.empty()) {
      if (entries_.size() == 1) return entries_.front();
      throw FtdiError(Step::find,
                      "there are several FT232H: choose one of those that 'mbrx list' shows, "
                      "with --device ftdi:SERIAL");
    }
    const Entry* hidden = nullptr;  // may be the one meant; opening it tells the user why not
    for (const Entry& entry : entries_) {
      if (entry.device.serial == serial) return entry;
      if (!entry.device.accessible) hidden = &entry;
    }
    if (hidden != nullptr) return *hidden;
    throw FtdiError(Step::find, fmt::format("no FT232H has the serial number '{}': "
                                            "'mbrx list' shows those present",
                                            serial));
  }

 private:
  ftdi_device_list* list_ = nullptr;
  std::vector<Entry> entries_;
};

class FtdiTransport final : public Transport {
 public:
  explicit FtdiTransport(const std::string& serial) {
    claim(serial);
    check_chip();
    try {
      enter_fifo_mode();
      stream_.emplace(*ftdi());
    } catch (...) {
      leave_fifo_mode();
      throw;
    }
  }

  ~FtdiTransport() override {
    stream_->write(encode({spec::Opcode::stop}), 250ms);
    stream_.reset();
    leave_fifo_mode();
  }

  void write(std::span<const std::uint8_t> bytes) override {
    const int error = stream_->write(bytes, UsbStream::patience);
    if (error == 0) return;
    throw DeviceError(
        "cannot write to the FT232H (libusb error {}): it was unplugged, its cable is bad, or the "
        "FPGA is not reading from it",
        error);
  }

  std::size_t read(std::span<std::uint8_t> bytes, Duration timeout) override {
    return bytes.empty() ? 0 : stream_->read(bytes, timeout);
  }

  [[nodiscard]] std::size_t backlog() const override { return stream_->backlog(); }
  [[nodiscard]] bool duplex() const override { return true; }
  /// The queued reads take the replies as they come.
  [[nodiscard]] std::size_t commands_at_once() const override { return 1024; }

  [[nodiscard]] DeviceLabel label() const override {
    return {device_.serial.empty() ? "ftdi" : "ftdi:" + device_.serial,
            device_.product.find("simulated") != std::string::npos};
  }

 private:
  [[nodiscard]] ftdi_context* ftdi() const { return context_.get(); }

  void claim(const std::string& serial) {
    const Bus bus(ftdi());
    const Bus::Entry& entry = bus.choose(serial);
    device_ = entry.device;
    ftdi()->module_detach_mode = AUTO_DETACH_REATACH_SIO_MODULE;
    ftdi()->usb_read_timeout = usb_timeout_ms;
    ftdi()->usb_write_timeout = usb_timeout_ms;

    const int status = ftdi_usb_open_dev(ftdi(), entry.handle);
    if (status == 0) return;
    std::string remedy = "plug it in again";
    if (status == error_cannot_claim) remedy = "close the other program that is using it";
    if (status == error_cannot_open) {
      remedy = fmt::format("to get permission, copy {} to /etc/udev/rules.d and plug it in again",
                           setup_file("60-mbrx.rules"));
    }
    throw FtdiError(Step::access, fmt::format("cannot open the FT232H ({}): {}",
                                              ftdi_get_error_string(ftdi()), remedy));
  }

  void check_chip() const {
    if (ftdi()->type != TYPE_232H) {
      throw FtdiError(Step::speed,
                      "the chip has an FT232H's identity but is another type: "
                      "use a genuine FT232H");
    }
    if (ftdi()->max_packet_size != UsbStream::packet_bytes) {
      throw FtdiError(Step::speed,
                      "the FT232H runs at full speed (12 Mb/s), which is too slow: "
                      "use a high-speed port, hub and cable");
    }
    unsigned short word = 0;
    require(ftdi_read_eeprom_location(ftdi(), 0, &word), Step::eeprom);
    if ((word & 0x0F) != CHANNEL_IS_FIFO) {
      throw FtdiError(
          Step::eeprom,
          fmt::format("the FT232H's EEPROM is {}: run 'ftdi_eeprom --flash-eeprom "
                      "{}' and plug it in again",
                      word == 0xFFFF ? "blank" : "not set to 245 FIFO", setup_file("ft232h.conf")));
    }
  }

  void enter_fifo_mode() const {
    require(ftdi_set_bitmode(ftdi(), 0xFF, BITMODE_RESET), Step::mode);
    std::this_thread::sleep_for(10ms);
    require(ftdi_set_bitmode(ftdi(), 0xFF, BITMODE_SYNCFF), Step::mode);
    require(ftdi_set_latency_timer(ftdi(), UsbStream::latency.count()), Step::mode);
    require(ftdi_setflowctrl(ftdi(), SIO_RTS_CTS_HS), Step::mode);
    require(ftdi_tcioflush(ftdi()), Step::mode);
  }

  // Closing alone would leave the mode on. If this fails the chip is gone, and its mode with it.
  void leave_fifo_mode() const { ftdi_set_bitmode(ftdi(), 0xFF, BITMODE_RESET); }

  void require(int status, Step step) const {
    if (status < 0) {
      throw FtdiError(step, fmt::format("cannot set up the FT232H ({}): plug it in again",
                                        ftdi_get_error_string(ftdi())));
    }
  }

  Context context_ = new_context();
  FtdiDevice device_;
  std::optional<UsbStream> stream_;
};

}  // namespace

std::vector<FtdiDevice> list_ftdi() {
  std::vector<FtdiDevice> devices;
  const Context context(ftdi_new(), close_context);
  if (!context) return devices;  // a machine without USB
  const Bus bus(context.get());
  for (const Bus::Entry& entry : bus.entries()) devices.push_back(entry.device);
  return devices;
}

std::unique_ptr<Transport> open_ftdi(const std::string& serial) {
  return std::make_unique<FtdiTransport>(serial);
}

}  // namespace mbrx
