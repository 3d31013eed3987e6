#pragma once

#include <memory>
#include <vector>

#include "mbrx/cmodel/vector_mixer.hpp"

namespace mbrx::cmodel {

/// The same words as Receiver, a frame at a time and on the best SIMD unit of this processor.
/// Codes must lie in the ADC's range.
class VectorReceiver {
 public:
  /// `first_sample` is the time, in samples, of the first input.
  explicit VectorReceiver(std::size_t channels, std::uint64_t first_sample = 0);
  VectorReceiver(VectorReceiver&& other) noexcept;
  VectorReceiver& operator=(VectorReceiver&& other) noexcept;
  ~VectorReceiver();

  /// Takes effect with the next frame that has not begun, as in the RTL.
  void tune(const Settings& settings);

  /// Takes interleaved codes, cut anywhere, and appends each finished frame's envelopes.
  void process(std::span<const std::int16_t> codes, std::vector<Envelope>& envelopes);

  /// Takes exactly one frame. The envelopes are valid until the next call.
  std::span<const Envelope> process(const AdcFrame& frame);

  /// The same, for a frame that has been mixed with this receiver's settings and time.
  std::span<const Envelope> process(const MixedFrame& frame);

 private:
  class Pipeline;
  std::unique_ptr<Pipeline> pipeline_;
  Settings next_settings_;
  Settings partial_settings_;
  std::vector<std::int16_t> partial_frame_;
};

struct CodeRange {
  int lowest;
  int highest;
};

/// The extremes of some codes and 0.
[[nodiscard]] CodeRange code_range(std::span<const std::int16_t> codes);

}  // namespace mbrx::cmodel
