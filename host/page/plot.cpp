#include "mbrx/page/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "mbrx/page/html.hpp"

namespace mbrx::page {
namespace {

constexpr double width = 600;

/// From pale yellow through green to deep blue; it darkens steadily, so it survives grey print.
std::string ramp(double part) {
  constexpr std::array<std::array<double, 3>, 4> stops{
      {{250, 238, 170}, {96, 190, 130}, {30, 120, 160}, {44, 26, 104}}};
  const double position = std::clamp(part, 0.0, 0.999) * (stops.size() - 1);
  const auto stop = static_cast<std::size_t>(position);
  const auto mixed = [&](std::size_t k) {
    return std::lround(
        std::lerp(stops[stop][k], stops[stop + 1][k], position - std::floor(position)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", mixed(0), mixed(1), mixed(2));
}

std::string label(double x, double y, std::string_view text, std::string_view anchor = "middle",
                  std::string_view more = "") {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' dy='.35em' text-anchor='{}' {}>{}</text>\n", x, y,
                     anchor, more, escaped(text));
}

std::string upright_label(double x, double y, std::string_view text) {
  return label(-y, x, text, "middle", "transform='rotate(-90)'");
}

std::string box(double x, double y, double across, double down, std::string_view fill,
                std::string_view tip = "") {
  return fmt::format(
      "<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' "
      "fill='{}'><title>{}</title></rect>\n",
      x, y, across, down, fill, escaped(tip));
}

std::string svg(double height, const std::string& content) {
  return fmt::format("<svg viewBox='0 0 {} {}' role='img'>\n{}</svg>\n", width, height, content);
}

/// Places values between two pixel positions.
class Scale {
 public:
  Scale(const Axis& axis, const std::vector<Line>& lines, std::vector<double> Line::*values,
        double margin, double from, double to)
      : logarithmic_(axis.logarithmic),
        from_(axis.reversed ? to : from),
        to_(axis.reversed ? from : to) {
    for (const Line& line : lines) {
      for (const double value : line.*values) {
        if (!std::isfinite(warped(value))) continue;
        low_ = std::min(low_, warped(value));
        high_ = std::max(high_, warped(value));
      }
    }
    if (low_ > high_) low_ = high_ = 0;
    const double extra = high_ - low_ > 1e-9 * std::abs(high_) ? margin * (high_ - low_) : 0.5;
    low_ -= extra;
    high_ += extra;
  }

  /// Not finite for a value that has no place.
  double operator()(double value) const {
    return from_ + (to_ - from_) * (warped(value) - low_) / (high_ - low_);
  }

  /// Round values, about six of them.
  [[nodiscard]] std::vector<double> ticks() const {
    std::vector<double> values;
    if (logarithmic_ && high_ - low_ > 0.7) {
      for (auto decade = static_cast<int>(std::floor(low_)); decade <= high_; ++decade) {
        for (const double digit : {1, 2, 5}) {
          const double value = digit * std::pow(10, decade);
          const bool inside = warped(value) >= low_ - 1e-9 && warped(value) <= high_ + 1e-9;
          if (inside && (digit == 1 || high_ - low_ < 3.5)) values.push_back(value);
        }
      }
      return values;
    }
    const double low = logarithmic_ ? std::pow(10, low_) : low_;
    const double high = logarithmic_ ? std::pow(10, high_) : high_;
    double step = std::pow(10, std::floor(std::log10((high - low) / 8)));
    for (const double factor : {2.0, 2.5, 2.0}) {
      if ((high - low) / step > 8) step *= factor;
    }
    for (auto n = std::llround(std::ceil(low / step)); static_cast<double>(n) * step <= high; ++n) {
      values.push_back(static_cast<double>(n) * step);
    }
    return values;
  }

 private:
  [[nodiscard]] double warped(double value) const {
    return logarithmic_ ? std::log10(value) : value;
  }

  bool logarithmic_;
  double from_, to_;
  double low_ = HUGE_VAL;
  double high_ = -HUGE_VAL;
};

std::string tick_text(double value) {
  if (value != 0 && std::abs(value) < 1e-4 && std::abs(value) > 1e-8) {  // not as 5e-05
    const std::string digits = fmt::format("{:.9f}", value);
    return digits.substr(0, digits.find_last_not_of('0') + 1);
  }
  return std::abs(value) >= 1000 ? fmt::format("{:g}k", value / 1000) : fmt::format("{:g}", value);
}

std::string path_of(const Line& line, const Scale& x, const Scale& y) {
  std::string steps;
  bool drawing = false;
  for (std::size_t i = 0; i < line.xs.size(); ++i) {
    const bool placed = std::isfinite(x(line.xs[i])) && std::isfinite(y(line.ys[i]));
    // "h0" shows a point that has no neighbour.
    if (placed)
      steps += fmt::format("{}{:.1f} {:.1f}{}", drawing ? 'L' : 'M', x(line.xs[i]), y(line.ys[i]),
                           drawing ? "" : "h0");
    drawing = placed;
  }
  return steps;
}

}  // namespace

std::string line_plot(const Axis& x, const Axis& y, const std::vector<Line>& lines) {
  constexpr double left = 80, right = width - 18, top = 26, bottom = 226;
  const Scale across(x, lines, &Line::xs, 0, left, right);
  const Scale up(y, lines, &Line::ys, 0.08, bottom, top);

  std::string content = box(left, top, right - left, bottom - top, "#f6f8fa");
  const auto rule = [](const std::string& steps) {
    return fmt::format("<path d='{}' stroke='#d9dfe7'/>", steps);
  };
  for (const double tick : across.ticks()) {
    content += rule(fmt::format("M{:.1f} {}V{}", across(tick), top, bottom)) +
               label(across(tick), bottom + 12, tick_text(tick));
  }
  for (const double tick : up.ticks()) {
    content += rule(fmt::format("M{} {:.1f}H{}", left, up(tick), right)) +
               label(left - 6, up(tick), tick_text(tick), "end");
  }
  content += label((left + right) / 2, bottom + 31, x.label) +
             upright_label(9, (top + bottom) / 2, y.label);

  const auto count = static_cast<double>(lines.size());
  double index = 0;
  for (const Line& line : lines) {
    const std::string colour = ramp(count == 1 ? 0.7 : 0.2 + 0.8 * index / (count - 1));
    content += fmt::format(
        "<path d='{}' fill='none' stroke='{}' stroke-width='1.3' stroke-linecap='round' "
        "stroke-linejoin='round'><title>{}</title></path>\n",
        path_of(line, across, up), colour, escaped(line.name));
    const double key_width = (right - left) / count;
    const double key_left = left + key_width * index++;
    if (count == 1) continue;
    content += box(key_left + 2, top - 9, key_width - 4, 4, colour, line.name) +
               label(key_left + key_width / 2, top - 18, line.name, "middle", "font-size='10'");
  }
  return svg(bottom + 42, content);
}

std::string heat_map(const HeatMap& map) {
  constexpr double left = 42, top = 38, side = 520;
  const auto count = static_cast<double>(map.tiles.size());
  const double step = side / count;
  const double letters = std::min(14.0, step * 0.31);
  std::string content = label(left + side / 2, 9, map.columns_label) +
                        upright_label(9, top + side / 2, map.rows_label);
  double y = top;
  int number = 0;
  for (const auto& row : map.tiles) {
    const std::string name = std::to_string(++number);
    content += label(left - 6, y + step / 2, name, "end") +
               label(left + y - top + step / 2, top - 10, name);
    double x = left;
    for (const auto& [value, text, tip] : row) {
      const double part = (value.value_or(map.lowest) - map.lowest) / (map.highest - map.lowest);
      const char* ink = !value ? "#6b7686" : part > 0.5 ? "#fff" : "#1c2430";
      content += box(x, y, step - 1, step - 1,
                     value          ? ramp(part)
                     : text.empty() ? "#fff"
                                    : "#eef1f5",
                     tip) +
                 label(x + step / 2 - 0.5, y + step / 2, text, "middle",
                       fmt::format("font-size='{:.1f}' fill='{}' pointer-events='none'",
                                   value ? letters * 1.15 : letters * 0.9, ink));
      x += step;
    }
    y += step;
  }

  constexpr int shades = 40;
  constexpr double key_left = left + 90, shade_width = (side - 180) / shades,
                   key_top = top + side + 10;
  for (int shade = 0; shade < shades; ++shade) {
    content += box(key_left + shade * shade_width, key_top, shade_width + 0.5, 10,
                   ramp((shade + 0.5) / shades));
  }
  content += label(key_left - 6, key_top + 5, fmt::format("{:g} {}", map.lowest, map.unit), "end") +
             label(key_left + shades * shade_width + 6, key_top + 5,
                   fmt::format("{:g} {}", map.highest, map.unit), "start");
  return svg(key_top + 16, content);
}

}  // namespace mbrx::page
