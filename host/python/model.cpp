#include "bindings.hpp"
#include "mbrx/cmodel/vector_receiver.hpp"
#include "mbrx/options/options.hpp"
#include "mbrx/spec/filters.hpp"

namespace mbrx::python {
namespace {

class Model {
 public:
  Model(std::size_t channels, std::uint64_t first_sample)
      : channels_(channels), receiver_(channels, first_sample) {}

  /// Returns the tuning words.
  cmodel::PerGenerator<std::uint64_t> tune(const std::vector<std::string>& frequencies,
                                           const std::vector<int>& map) {
    const Settings wanted = options::GeneratorOptions{frequencies, map}.settings(channels_);
    cmodel::Settings settings;
    for (std::size_t g = 0; g < spec::generators; ++g)
      settings.tuning[g] = spec::tuning_word(wanted.generators[g].frequency_hz);
    for (std::size_t c = 0; c < channels_; ++c)
      settings.source[c] = static_cast<std::uint8_t>(wanted.map[c] - 1);
    receiver_.tune(settings);
    return settings.tuning;
  }

  /// For each frame and channel: I, Q and whether either saturated. The codes are in range.
  py::array process(const py::array_t<std::int16_t, py::array::c_style>& codes) {
    std::vector<cmodel::Envelope> envelopes;
    receiver_.process({codes.data(), static_cast<std::size_t>(codes.size())}, envelopes);
    std::vector<std::int32_t> words;
    for (const auto& [i, q, saturated] : envelopes)
      words.insert(words.end(), {i, q, saturated ? 1 : 0});
    return to_array(std::move(words), {static_cast<py::ssize_t>(channels_), 3});
  }

 private:
  std::size_t channels_;
  cmodel::VectorReceiver receiver_;
};

}  // namespace

void bind_model(py::module_& module) {
  module.attr("sample_rate_hz") = spec::clock_hz;
  module.attr("frame_samples") = spec::frame_samples;
  module.attr("delay_samples") = spec::delay_samples;
  module.attr("settling_frames") = spec::settling_frames;
  module.attr("words_per_code") = spec::words_per_code;
  py::class_<Model>(module, "Model")
      .def(py::init<std::size_t, std::uint64_t>())
      .def("tune", &Model::tune)
      .def("process", &Model::process);
}

}  // namespace mbrx::python
