#include "mbrx/cmodel/sequencer.hpp"

namespace mbrx::cmodel {

void Sequencer::start(std::uint64_t first_sample, std::uint32_t first_sequence) {
  running_ = true;
  time_ = first_sample;
  next_.sequence = first_sequence;
  next_.drive.frame = 0;
}

void Sequencer::commit(const Settings& staged, std::uint8_t epoch) {
  next_.drive.settings = staged;
  next_.epoch = epoch;
  next_.changed = true;
  next_.watchdog = false;
}

Sequencer::Frame Sequencer::step() {
  if (silent_frames_ == spec::watchdog_frames) {
    next_.watchdog = true;
    next_.drive.settings.amplitude = {};
  } else {
    ++silent_frames_;
  }
  next_.sync = next_.drive.frame % spec::sync_period_frames < spec::sync_high_frames;
  for (std::size_t g = 0; g < spec::generators; ++g) {
    next_.drive.phase[g] = (next_.drive.settings.tuning[g] * time_) & spec::phase_mask;
  }

  const Frame frame = next_;
  time_ += spec::frame_samples;
  ++next_.sequence;
  ++next_.drive.frame;
  next_.changed = false;
  return frame;
}

}  // namespace mbrx::cmodel
