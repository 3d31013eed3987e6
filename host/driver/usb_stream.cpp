#include "usb_stream.hpp"

#include <libusb.h>

#include <algorithm>
#include <array>
#include <thread>

#include "mbrx/base/error.hpp"

namespace mbrx {
namespace {

using namespace std::chrono_literals;

// A streaming chip sends whole packets only, so a reply waits until its read is full: for 3 ms with
// 18 channels and 14 ms with one. All the reads together hold a second of 18 channels.
constexpr std::size_t read_bytes = 8 * UsbStream::packet_bytes;
constexpr std::size_t queued_reads = 336;
constexpr std::size_t status_bytes = 2;  // begin each packet

constexpr auto retry_pause = 8ms;
constexpr auto event_wait = 10ms;

int error_of(libusb_transfer_status status) {
  switch (status) {
    case LIBUSB_TRANSFER_COMPLETED:
      return LIBUSB_SUCCESS;
    case LIBUSB_TRANSFER_NO_DEVICE:
      return LIBUSB_ERROR_NO_DEVICE;
    case LIBUSB_TRANSFER_TIMED_OUT:
      return LIBUSB_ERROR_TIMEOUT;
    default:
      return LIBUSB_ERROR_IO;
  }
}

}  // namespace

struct UsbStream::Read {
  explicit Read(UsbStream& owner) : stream(owner) {
    if (!transfer) throw std::bad_alloc();
    // libftdi names its endpoints from the chip's side.
    libusb_fill_bulk_transfer(transfer.get(), stream.chip_.usb_dev,
                              static_cast<unsigned char>(stream.chip_.out_ep), buffer.data(),
                              read_bytes, finish, this, 0);
  }

  /// libusb calls this on whichever thread is waiting for it, a writer's too.
  static void finish(libusb_transfer* finished) {
    Read& read = *static_cast<Read*>(finished->user_data);
    read.for_each_payload([&](auto payload) { read.stream.backlog_ += payload.size(); });
    read.done = true;
  }

  template <class Action>
  void for_each_payload(Action action) const {
    const auto length = static_cast<std::size_t>(transfer->actual_length);
    for (std::size_t at = status_bytes; at < length; at += packet_bytes) {
      action(std::span(buffer).subspan(at, std::min(length - at, packet_bytes - status_bytes)));
    }
  }

  UsbStream& stream;
  std::unique_ptr<libusb_transfer, decltype(&libusb_free_transfer)> transfer{
      libusb_alloc_transfer(0), libusb_free_transfer};
  std::array<std::uint8_t, read_bytes> buffer{};
  std::atomic<bool> done = false;
};

UsbStream::UsbStream(const ftdi_context& chip) : chip_(chip) {
  while (spare_.size() < queued_reads) spare_.push_back(std::make_unique<Read>(*this));
  submit_spare_reads();
}

UsbStream::~UsbStream() {
  for (const auto& read : queued_) libusb_cancel_transfer(read->transfer.get());
  const Clock::time_point deadline = Clock::now() + patience;
  for (auto& read : queued_) {
    while (!read->done && Clock::now() < deadline) await_completion();
    if (read->done) continue;
    // The kernel may yet write into it.
    read->transfer->callback = [](libusb_transfer*) {};
    std::ignore = read.release();
  }
}

int UsbStream::write(std::span<const std::uint8_t> bytes, std::chrono::milliseconds retry_for) {
  const std::scoped_lock lock(writing_);
  const Clock::time_point deadline = Clock::now() + retry_for;
  while (true) {
    int sent = 0;
    const int error = libusb_bulk_transfer(chip_.usb_dev, static_cast<unsigned char>(chip_.in_ep),
                                           const_cast<std::uint8_t*>(bytes.data()),
                                           static_cast<int>(bytes.size()), &sent,
                                           static_cast<unsigned>(retry_for.count()));
    if (error == 0 || error == LIBUSB_ERROR_NO_DEVICE || Clock::now() >= deadline) return error;
    bytes = bytes.subspan(static_cast<std::size_t>(sent));
    if (bytes.empty()) return 0;
    std::this_thread::sleep_for(retry_pause);
  }
}

std::size_t UsbStream::read(std::span<std::uint8_t> bytes, Duration timeout) {
  const Clock::time_point began = Clock::now();
  Duration silence{};
  Duration unanswered{};  // counted, since a clock would also run while this process does not
  while (payload_.empty()) {
    check_failure();
    if (error_ != 0) std::this_thread::sleep_for(retry_pause);
    submit_spare_reads();
    if (!queued_.empty() && !queued_.front()->done) await_completion();
    const std::size_t finished = collect_finished_reads();
    if (error_ == 0) submit_spare_reads();
    if (!payload_.empty() || error_ != 0) continue;

    unanswered = finished == 0 ? unanswered + event_wait : Duration{};
    if (unanswered >= 3 * patience)
      throw DeviceError("the FT232H has stopped answering: plug it in again");
    // An idle chip answers with no data once in each latency period, which so measures silence. The
    // clock keeps answers that were already waiting from counting for more than the time gone by.
    silence += finished * latency;
    if (finished != 0 && std::min<Clock::duration>(silence, Clock::now() - began) >= timeout)
      return 0;
  }
  const std::size_t count = std::min(bytes.size(), payload_.size());
  const auto end = payload_.begin() + static_cast<std::ptrdiff_t>(count);
  std::copy(payload_.begin(), end, bytes.begin());
  payload_.erase(payload_.begin(), end);
  backlog_ -= count;
  return count;
}

void UsbStream::submit_spare_reads() {
  for (; !spare_.empty(); spare_.pop_back()) {
    spare_.back()->done = false;
    const int error = libusb_submit_transfer(spare_.back()->transfer.get());
    if (error != 0) {
      if (queued_.empty()) note_error(error);  // a system that takes fewer is no failure
      return;
    }
    queued_.push_back(std::move(spare_.back()));
  }
}

/// A read that failed still holds the packets that came before its failure.
std::size_t UsbStream::collect_finished_reads() {
  std::size_t count = 0;
  for (; !queued_.empty() && queued_.front()->done; queued_.pop_front(), ++count) {
    const Read& read = *spare_.emplace_back(std::move(queued_.front()));
    read.for_each_payload(
        [&](auto payload) { payload_.insert(payload_.end(), payload.begin(), payload.end()); });
    note_error(error_of(read.transfer->status));
  }
  return count;
}

void UsbStream::note_error(int error) {
  if (error_ == 0) failing_since_ = Clock::now();
  error_ = error;
}

void UsbStream::check_failure() const {
  if (error_ == LIBUSB_ERROR_NO_DEVICE) throw DeviceError("the FT232H was unplugged");
  if (error_ != 0 && Clock::now() - failing_since_ >= patience) {
    throw DeviceError("reading the FT232H keeps failing (libusb error {}): check the USB cable",
                      error_);
  }
}

void UsbStream::await_completion() const {
  timeval wait{0, std::chrono::microseconds(event_wait).count()};
  libusb_handle_events_timeout(chip_.usb_ctx, &wait);
}

}  // namespace mbrx
