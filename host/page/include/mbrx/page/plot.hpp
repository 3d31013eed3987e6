// Plots as SVG, to stand inside a page.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace mbrx::page {

struct Axis {
  std::string label;
  bool logarithmic = false;
  bool reversed = false;
};

/// A NaN leaves a gap.
struct Line {
  std::string name;
  std::vector<double> xs, ys;
};

/// Several lines get a colour each, and a key.
[[nodiscard]] std::string line_plot(const Axis& x, const Axis& y, const std::vector<Line>& lines);

struct Tile {
  std::optional<double> value;  ///< gives the colour; without one it is grey
  std::string text;
  std::string tip;
};

struct HeatMap {
  std::string rows_label, columns_label, unit;
  double lowest, highest;
  std::vector<std::vector<Tile>> tiles;  ///< a square, numbered from 1
};

[[nodiscard]] std::string heat_map(const HeatMap& map);

}  // namespace mbrx::page
