#include <mutex>

#include "bindings.hpp"
#include "mbrx/base/stamp.hpp"
#include "mbrx/options/options.hpp"
#include "mbrx/recording/writer.hpp"

namespace mbrx::python {
namespace {

class Device {
 public:
  explicit Device(const options::DeviceOptions& options) {
    options::Device device = options::open_named_device(options);
    receiver_.emplace(std::move(device.transport));
    board_ = options::identify(*receiver_, device.scenario);
  }

  py::dict facts() {
    const auto lock = use();
    using namespace py::literals;
    return py::dict("name"_a = receiver_->label().name, "simulated"_a = board_.simulated,
                    "channels"_a = board_.channels);
  }

  py::dict configure(const options::GeneratorOptions& options,
                     const std::string& calibration_file) {
    const auto lock = use();
    if (writer_) throw InputError("stop() the recording before changing the settings");
    Settings wanted = options.settings(board_.channels);
    std::optional<bench::Calibration> calibration;
    if (!calibration_file.empty()) calibration = bench::read_calibration(calibration_file);
    if (calibration && calibration->plain_dac()) wanted.plain_dac = true;
    Description description = describe_run(*receiver_, achievable(wanted, receiver_->identity()),
                                           maker_ ? description_.rate_hz : 500);
    if (calibration) description.calibration = calibration->only_for(board_, *description.settings);
    receiver_->configure(wanted);
    description_ = description;
    return settings_dict(*description.settings);
  }

  void start(int rate_hz, const std::string& record, bool force) {
    const auto lock = use();
    RowMaker maker(board_.channels, rate_hz);
    if (!record.empty() && !force) refuse_to_overwrite(record);
    end_recording();
    description_.rate_hz = rate_hz;
    description_.start_utc = utc_now();
    description_.warnings = foreseen_warnings(description_);
    if (!record.empty())
      writer_ =
          std::make_unique<RecordingWriter>(record, description_, CsvOptions{.markers = true});
    receiver_->start();
    maker_ = std::move(maker);
  }

  /// Of the run under way, if any.
  std::vector<std::string> warnings() {
    const auto lock = use();
    return maker_ ? foreseen_warnings(description_) : std::vector<std::string>();
  }

  py::dict read(std::size_t count) {
    const auto lock = use();
    if (!maker_) throw InputError("call start() before read()");
    Rows rows(description_);
    while (rows.count() < count) {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      const py::gil_scoped_release others_may_run;
      for (int frames = 0; frames < 50 && rows.count() < count; ++frames) take_frame(rows);
    }
    return rows.take();
  }

  py::array snapshot(std::size_t channel) {
    const auto lock = use();
    receiver_->take_snapshot(channel);
    return to_array(receiver_->read_snapshot().codes);
  }

  void stop() {
    const auto lock = use();
    maker_.reset();
    receiver_->stop();
    end_recording();
  }

  void close() {
    if (!receiver_) return;
    const auto lock = use();
    receiver_.reset();
    end_recording();
  }

 private:
  [[nodiscard]] std::unique_lock<std::mutex> use() {
    std::unique_lock lock(mutex_, std::try_to_lock);
    if (!lock) throw InputError("another thread is using this device");
    if (!receiver_) throw InputError("this device is closed");
    return lock;
  }

  void take_frame(Rows& rows) {
    const Frame frame = receiver_->read();
    frame.check_watchdog();
    const Row* row = maker_->push(frame);
    // After configure(), rows of the settings before would get the wrong scale.
    if (row == nullptr || *row->settings != *description_.settings) return;
    if (writer_) writer_->write(*row);
    rows.add(*row);
  }

  void end_recording() {
    const std::unique_ptr<RecordingWriter> writer = std::move(writer_);
    if (writer) writer->finish();
  }

  std::mutex mutex_;
  std::optional<Receiver> receiver_;
  bench::BoardId board_;
  Description description_;
  std::optional<RowMaker> maker_;
  std::unique_ptr<RecordingWriter> writer_;
};

}  // namespace

void bind_device(py::module_& module) {
  py::class_<Device>(module, "Device")
      .def(py::init([](const std::string& name, const std::string& scenario,
                       std::optional<std::size_t> channels) {
        if (channels && (*channels < 1 || *channels > spec::max_channels))
          throw InputError("a board has 1 to 24 channels, not {}", *channels);
        return std::make_unique<Device>(options::DeviceOptions{name, scenario, channels});
      }))
      .def("facts", &Device::facts)
      .def("configure",
           [](Device& device, const std::vector<std::string>& frequencies,
              const std::vector<int>& map, const std::vector<double>& currents_ma, int word_bits,
              bool not_a_person, bool plain_dac, const std::string& calibration) {
             return device.configure(
                 {frequencies, map, currents_ma, word_bits, not_a_person, plain_dac}, calibration);
           })
      .def("start", &Device::start)
      .def("warnings", &Device::warnings)
      .def("read", &Device::read)
      .def("snapshot", &Device::snapshot)
      .def("stop", &Device::stop)
      .def("close", &Device::close);
}

}  // namespace mbrx::python
