#include "mbrx/sim/tap_reach.hpp"

#include <numeric>

namespace mbrx::sim {
namespace {

constexpr std::size_t remembered_inputs =
    (spec::settling_frames + 1) * cmodel::Format::fir_decimation;

}  // namespace

TapReach::TapReach(std::size_t channels, const cmodel::Format& format)
    : last_round_(cmodel::last_fir(format).round()),
      taps_(spec::fir1_coefficients.begin(), spec::fir1_coefficients.end()),
      lanes_(2 * channels) {
  std::ranges::copy(cmodel::last_fir(format).coefficients(), std::back_inserter(taps_));
  left_.resize(taps_.size());
  std::iota(left_.begin(), left_.end(), 0);
}

void TapReach::restart() {
  for (Inputs& inputs : lanes_) inputs.clear();
}

void TapReach::add_cic_results(std::span<const cmodel::Decimator::Outputs> decimated) {
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
    const cmodel::Decimator::Outputs& outputs = decimated[lane / 2];
    const cmodel::Iq input = outputs.cic.value_or(cmodel::Iq{});
    Inputs& inputs = lanes_[lane];
    inputs.push_back(lane % 2 == 0 ? input.i : input.q);
    if (inputs.size() > remembered_inputs) inputs.pop_front();
    if (!counting_ || !outputs.fir2 || inputs.size() < remembered_inputs) continue;

    const std::int32_t word = lane % 2 == 0 ? outputs.fir2->i : outputs.fir2->q;
    std::erase_if(left_, [&](std::size_t tap) { return envelope(inputs, tap) != word; });
  }
}

std::int32_t TapReach::envelope(const Inputs& inputs, std::size_t without_tap) const {
  std::vector<std::int32_t> taps = taps_;
  taps[without_tap] = 0;
  const std::size_t first_taps = spec::fir1_coefficients.size();
  cmodel::Fir first({std::span(taps).first(first_taps), spec::fir1_decimation, cmodel::fir1.round});
  cmodel::Fir second({std::span(taps).subspan(first_taps), spec::fir2_decimation, last_round_});

  std::int32_t word = 0;
  for (const std::int32_t input : inputs) {
    const auto between = first.step(input);
    const auto result = between ? second.step(between->value) : std::nullopt;
    if (result) word = result->value;
  }
  return word;
}

}  // namespace mbrx::sim
