#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "mbrx/cmodel/vector_mixer.hpp"
#include "mbrx/sim/front_end.hpp"

namespace mbrx::sim {

/// Makes and mixes frames on several threads, on the guess that the generators will carry on as
/// they are. A frame depends on its drive, its run and its DAC words alone, so a wrong guess costs
/// only time. The DAC words follow from the frame before, and are made as frames are claimed.
class Lookahead {
 public:
  Lookahead(FrontEnd front_end, std::size_t threads);
  Lookahead(const Lookahead&) = delete;
  Lookahead& operator=(const Lookahead&) = delete;
  ~Lookahead();

  /// As FrontEnd's. Unless `with_codes`, the answer may come mixed and without them.
  cmodel::FrameInput operator()(const cmodel::FrameDrive& drive, bool with_codes);

 private:
  /// What one thread works with.
  struct Tools {
    FrontEnd front_end;
    cmodel::VectorMixer mixer;
  };

  struct Slot {
    Dacs dacs;
    cmodel::MixedFrame mixed;
    std::vector<std::uint8_t> marker;
    bool ready = false;
  };

  using Lock = std::unique_lock<std::mutex>;

  void start_workers();
  void forget_guesses(Lock& lock);
  [[nodiscard]] bool may_claim() const { return claimed_ < wanted_.frame + reach_; }
  void make_next(Lock& lock, Tools& tools);

  Tools own_;
  Dacs own_dacs_;
  const Dacs* answered_ = &own_dacs_;  // of the last frame that the caller was given
  std::size_t threads_;
  std::optional<cmodel::FrameDrive> expected_;
  std::size_t right_guesses_ = 0;

  std::mutex mutex_;  // guards all below, but a slot's contents are its claimer's until `ready`
  std::condition_variable changed_;
  std::vector<Slot> slots_;  // a ring, by frame number
  FrontEnd::Run run_;
  cmodel::FrameDrive wanted_;  // the frame that the caller has asked for last
  std::uint64_t reach_ = 0;    // how many frames from that one on may be made
  std::uint64_t claimed_ = 0;  // the first frame that nobody has begun
  const Dacs* last_claimed_ = nullptr;
  std::size_t busy_ = 0;
  bool closing_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace mbrx::sim
