// Records a tenth of a second, and prints channel 1. With the argument "ftdi", from a real board.
#include <iostream>

#include "mbrx/driver/ftdi.hpp"
#include "mbrx/driver/read_ahead.hpp"
#include "mbrx/recording/writer.hpp"
#include "mbrx/sim/device.hpp"

std::unique_ptr<mbrx::Transport> open_board(bool real) {
  if (real) return mbrx::read_ahead(mbrx::open_ftdi());
  mbrx::sim::BoardOptions options;
  options.scenario.channels[1].load.fixed_ohm = {100, -10};
  return mbrx::sim::open_board("model", options);
}

int main(int argc, char** argv) try {
  mbrx::Receiver receiver(open_board(argc > 1 && argv[1] == std::string_view("ftdi")));
  mbrx::Settings wanted;
  wanted.generators[0] = {.frequency_hz = 100e3, .current_ma = 0.5};
  const mbrx::Settings achieved = receiver.configure(wanted);

  mbrx::refuse_to_overwrite("example.sigmf-meta");
  mbrx::RecordingWriter recording("example.sigmf-meta", describe_run(receiver, achieved, 500));
  mbrx::RowMaker rows(receiver.identity().channels, 500);
  receiver.start();
  while (recording.rows() < 50) {
    const mbrx::Row* row = rows.push(receiver.read());
    if (row == nullptr) continue;
    recording.write(*row);
    std::cout << row->time_s() << " s: " << impedance_ohm(receiver.identity(), *row, 0) << " ohm\n";
  }
  recording.finish();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
