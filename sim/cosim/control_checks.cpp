// The blocks between the host and the signal path on their own, over the whole range of their
// inputs.
#include <Vcontrol.h>

#include "mbrx/cmodel/registers.hpp"
#include "mbrx/cmodel/sequencer.hpp"
#include "mbrx/driver/codec.hpp"
#include "packets.hpp"
#include "testbench.hpp"

namespace mbrx::sim {
namespace {

namespace reg = spec::reg;

struct ControlBench : Testbench<Vcontrol> {
  ControlBench(Scoreboard& board, const RunOptions& options) : Testbench(board, options) {
    rtl->valid_i = rtl->request_i = rtl->rx_valid_i = rtl->command_done_i = 0;
    rtl->access_i = rtl->write_i = rtl->event_i = 0;
  }
};

void check_framer(Scoreboard& scoreboard, const RunOptions& options) {
  ControlBench testbench(scoreboard, options);
  auto& [board, rtl, dice] = testbench;
  for (std::uint64_t sample = 0; sample < 1000; ++sample) {
    const cmodel::FrameHeader header{
        .sequence = rtl->sequence_i = dice.bits<std::uint32_t>(32),
        .epoch = rtl->epoch_i = dice.bits<std::uint8_t>(8),
        .flags = rtl->flags_i = dice.bits<std::uint8_t>(8),
        .clipped = rtl->clipped_i = dice.bits<std::uint8_t>(testbench_channels),
        .marker_offset = rtl->marker_offset_i = dice.bits<std::uint16_t>(13),
    };
    rtl->room_i = dice.one_in(2) ? 1023 : 96 + dice.bits<std::uint16_t>(4);

    std::vector<cmodel::Envelope> envelopes;
    for (std::uint8_t channel = 0; channel < testbench_channels; ++channel) {
      envelopes.push_back({dice.often_extreme(24), dice.often_extreme(24), dice.one_in(4)});
      rtl->valid_i = 1;
      rtl->channel_i = channel;
      rtl->i_i = envelopes.back().i & 0xFFFFFF;
      rtl->q_i = envelopes.back().q & 0xFFFFFF;
      rtl->saturated_i = envelopes.back().saturated ? 1 : 0;
      testbench.clock();
    }
    rtl->valid_i = 0;

    std::vector<std::uint8_t> sent;
    int dropped = 0;
    for (int clock = 0; clock < 50; ++clock) {
      testbench.clock();
      if (rtl->byte_valid_o != 0) sent.push_back(rtl->byte_o);
      dropped += rtl->dropped_o;
    }
    const auto expected = cmodel::Framer::frame(header, envelopes);
    const bool fits = cmodel::Framer::frame_fits(expected, rtl->room_i);
    scoreboard.compare(Block::framer, 0, sample, "dropped", dropped, fits ? 0 : 1);
    if (fits) {
      compare_packet(scoreboard, sample, sent, expected);
    } else {
      scoreboard.compare(Block::framer, 0, sample, "bytes of a dropped frame", std::ssize(sent), 0);
    }
  }
}

/// A start cuts a frame short, so a run of them ages the watchdog in a fiftieth of the clocks.
class SequencerBench : ControlBench {
 public:
  using ControlBench::ControlBench;

  void run() {
    host_alive();
    while (frames_ < spec::watchdog_frames - 2) apply(start);
    for (int n = 0; n < 4; ++n) next_frame();
    host_alive();  // does not bring the generators back; only new settings do
    next_frame();
    apply(commit);
    next_frame();
  }

 private:
  enum Request : std::uint8_t { start = 1, commit = 2, alive = 4 };

  void pulse(Request request) {
    rtl->request_i = request;
    clock();
    rtl->request_i = 0;
  }

  void host_alive() {
    model_.host_alive();
    pulse(alive);
  }

  void apply(Request request) {
    cmodel::Settings settings;
    settings.tuning.fill(rtl->tuning_i = dice.bits(spec::phase_bits));
    settings.amplitude.fill(rtl->amplitude_i = dice.bits<std::uint32_t>(17));
    rtl->first_sample_i = dice.bits(spec::phase_bits);
    rtl->sequence_i = dice.bits<std::uint32_t>(32);
    if (request == start) model_.start(rtl->first_sample_i, rtl->sequence_i);
    model_.commit(settings, 0);
    pulse(request);
    next_frame();
  }

  void next_frame() {
    const cmodel::Sequencer::Frame frame = model_.step();
    const auto compare = [&](std::size_t generator, std::string_view word, std::int64_t got,
                             std::int64_t model) {
      scoreboard.compare(Block::sequencer, generator, frames_, word, got, model);
    };
    clock();
    for (std::size_t n = 1; n < spec::frame_samples && rtl->frame_start_o == 0; ++n) clock();
    compare(0, "frame begun", rtl->frame_start_o, 1);
    compare(0, "sequence", rtl->sequence_o, frame.sequence);
    compare(0, "watchdog", rtl->watchdog_o, frame.watchdog ? 1 : 0);
    if (frame.changed) compare(1, "phase", rtl->start_phase_o, frame.drive.phase[0]);
    for (std::size_t g = 0; g < spec::generators; ++g) {
      compare(g + 1, "amplitude", rtl->amplitudes_o >> (17 * g) & 0x1FFFF,
              frame.drive.settings.amplitude[g]);
    }
    ++frames_;
  }

  cmodel::Sequencer model_;
  std::uint64_t frames_ = 0;
};

/// Commands that are whole, damaged, cut at either end or inside one another, and resets among
/// them.
class ParserBench : ControlBench {
 public:
  using ControlBench::ControlBench;

  void run() {
    restart();
    for (int count = 0; count < 3000; ++count) {
      CommandBytes command = encode({dice.bits<spec::Opcode>(8), word<std::uint16_t>(),
                                     word<std::uint32_t>(), dice.bits<std::uint8_t>(8)});
      const std::size_t bit = dice.below(8 * command.size());
      if (dice.one_in(5)) command[bit / 8] ^= 1U << bit % 8;
      const std::size_t first = dice.one_in(8) ? dice.below(3) : 0;
      const std::size_t end = dice.one_in(8) ? dice.below(command.size()) : command.size();
      for (std::size_t n = first; n < end; ++n) send(command[n]);
    }
  }

 private:
  /// Often with the sync word in it.
  template <class Value>
  Value word() {
    const std::uint64_t sync = spec::command_sync << 8 * dice.below(sizeof(Value));
    return static_cast<Value>(dice.one_in(4) ? sync : dice.bits(32));
  }

  void compare(std::string_view what, std::int64_t got, std::int64_t model) {
    scoreboard.compare(Block::parser, 0, commands_, what, got, model);
  }

  void send(std::uint8_t byte) {
    while (dice.one_in(3)) noisy_clock(false);
    if (dice.one_in(200)) restart();
    compare("ready", rtl->rx_ready_o, 1);
    compare("valid", rtl->command_valid_o, 0);
    rtl->rx_valid_i = 1;
    rtl->rx_data_i = byte;
    clock();
    if (const auto command = model_.step(byte)) take(*command);
  }

  void take(const cmodel::Command& command) {
    constexpr std::size_t checking_clocks = spec::command::header_bytes + 1;
    const std::size_t clocks = checking_clocks + 1 + dice.below(3);
    for (std::size_t n = 0; n < clocks; ++n) {
      compare("ready", rtl->rx_ready_o, 0);
      compare("valid", rtl->command_valid_o, n >= checking_clocks ? 1 : 0);
      if (n >= checking_clocks) {
        compare("intact", rtl->intact_o, command.intact ? 1 : 0);
        compare("opcode", rtl->opcode_o, static_cast<int>(command.opcode));
        compare("tag", rtl->tag_o, command.tag);
        compare("address", rtl->address_o, command.address);
        compare("value", rtl->value_o, command.value);
      }
      if (dice.one_in(200)) return restart();
      rtl->command_done_i = n + 1 == clocks ? 1 : 0;
      noisy_clock(dice.one_in(2));
      rtl->command_done_i = 0;
    }
    ++commands_;
  }

  void noisy_clock(bool valid) {
    rtl->rx_valid_i = valid ? 1 : 0;
    rtl->rx_data_i = dice.bits<std::uint8_t>(8);
    clock();
  }

  void restart() {
    model_ = {};
    rtl->rst_i = 1;
    noisy_clock(dice.one_in(2));
    compare("ready in reset", rtl->rx_ready_o, 0);
    rtl->rst_i = 0;
    noisy_clock(false);
  }

  cmodel::Parser model_;
  std::uint64_t commands_ = 0;
};

/// Every address with every kind of value, while all that the registers report changes at random.
class RegisterBench : ControlBench {
 public:
  using ControlBench::ControlBench;

  void run() {
    for (int restart = 0; restart < 8; ++restart) {
      for (std::uint16_t address = 0; address < 0x80; ++address) access(address);
      for (int count = 0; count < 2000; ++count)
        access(dice.bits<std::uint16_t>(dice.one_in(20) ? 16 : 7));

      // A reset outweighs a write.
      rtl->address_i = (restart % 2 == 0 ? reg::adc_retrain : reg::snapshot_channel).address;
      rtl->value_i = rtl->write_i = 1;
      reset();
      rtl->write_i = 0;
      compare_pulses(false, false);
      model_ = cmodel::Registers({testbench_channels});
    }
  }

 private:
  void compare(std::string_view what, std::int64_t got, std::int64_t model) {
    scoreboard.compare(Block::registers, 0, accesses_, what, got, model);
  }

  void compare_pulses(bool arm, bool retrain) {
    compare("snapshot armed", rtl->snapshot_arm_o, arm ? 1 : 0);
    compare("ADCs retrained", rtl->adc_retrain_o, retrain ? 1 : 0);
  }

  void change_the_state() {
    namespace state = spec::state;
    const unsigned bits = rtl->state_i = dice.bits<std::uint8_t>(4);
    model_[reg::state] = state::running.with(bits & 1) | state::watchdog.with(bits >> 1 & 1) |
                         state::snapshot_ready.with(bits >> 2 & 1) |
                         state::adc_locked.with(bits >> 3) |
                         state::epoch.with(rtl->epoch_i = dice.bits<std::uint8_t>(8));
    model_[reg::snapshot_sequence] = rtl->sequence_i = dice.bits<std::uint32_t>(32);
    model_[reg::adc_status] = rtl->adc_status_i = dice.bits<std::uint32_t>(32);
    model_[reg::adc_lane] = rtl->adc_lane_i = dice.bits<std::uint32_t>(32);
    rtl->snapshot_data_i = dice.bits<std::uint32_t>(32);

    const unsigned events = rtl->event_i = dice.bits<std::uint8_t>(3) & (dice.one_in(50) ? 7 : 6);
    model_[reg::bad_commands] += events >> 2;
    model_[reg::dropped_frames] += events >> 1 & 1;
    if ((events & 1) != 0) model_[reg::dropped_frames] = 0;
    clock();
    rtl->event_i = 0;
    compare_pulses(false, false);
  }

  void access(std::uint16_t address) {
    change_the_state();
    const auto value = dice.bits<std::uint32_t>(1 + dice.below<int>(dice.one_in(2) ? 4 : 32));
    rtl->address_i = address;
    rtl->value_i = value;
    rtl->access_i = 1;
    clock();
    rtl->access_i = 0;

    cmodel::Outcome read = model_.read(address);
    if (reg::snapshot_data.contains(address)) read.value = rtl->snapshot_data_i;
    const bool arms = reg::snapshot_channel.contains(address);
    const spec::Status written = arms && !spec::state::running.is_set(model_[reg::state])
                                     ? spec::Status::not_running
                                     : model_.write(address, value);
    compare("value read", rtl->read_value_o, read.value);
    compare("status of reading", rtl->read_status_o, static_cast<int>(read.status));
    compare("status of writing", rtl->write_status_o, static_cast<int>(written));

    const bool writes = written == spec::Status::ok;
    rtl->write_i = writes ? 1 : 0;
    clock();
    rtl->write_i = 0;
    compare_pulses(writes && arms, writes && reg::adc_retrain.contains(address) && value == 1);
    ++accesses_;
  }

  cmodel::Registers model_{{testbench_channels}};
  std::uint64_t accesses_ = 0;
};

template <class Bench>
void run_bench(Scoreboard& scoreboard, const RunOptions& options) {
  Bench(scoreboard, options).run();
}

}  // namespace

std::vector<Check> control_checks() {
  return {{"framer alone", check_framer},
          {"parser alone", run_bench<ParserBench>},
          {"registers alone", run_bench<RegisterBench>},
          {"sequencer alone", run_bench<SequencerBench>}};
}

}  // namespace mbrx::sim
