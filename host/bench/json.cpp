#include "mbrx/bench/json.hpp"

#include "mbrx/base/text.hpp"

namespace mbrx::bench {
namespace {

/// Appends each of `source`'s values to the list of that name in `lists`.
void append_each(Json& lists, const Json& source) {
  for (const auto& item : source.items()) lists[item.key()].push_back(item.value());
}

template <class Figures>
Json lists_of(std::string_view key, const Figures& figures) {
  Json lists = Json::object();
  for (const auto& figure : figures) {
    Json one;
    put(one, key, figure);
    append_each(lists, one);
  }
  return lists;
}

Json channel_json(const Result& result, std::size_t channel) {
  Json json{{"number", channel + 1}};
  for (const auto& [quantity, figures] : result.columns) put(json, quantity.key, figures[channel]);
  for (const Curve& curve : result.curves) {
    if (curve.channels[channel].empty()) continue;
    Json& lists = json[std::string(curve.key)];
    lists[std::string(curve.x.key)] = curve.xs;
    lists.update(lists_of(curve.y.key, curve.channels[channel]));
  }
  return json;
}

}  // namespace

void put(Json& object, std::string_view key, const std::optional<Figure>& figure) {
  const bool spoilt = figure && figure->spoilt != Spoilt::no;
  const bool valid = figure && !spoilt;
  const std::string name(key);
  object[name] = valid ? Json(figure->value) : Json();
  object[name + "_uncertainty"] =
      valid && !figure->below_floor ? Json(figure->uncertainty) : Json();
  object[name + "_floor"] = valid && figure->floor ? Json(*figure->floor) : Json();
  object[name + "_below_floor"] = valid && figure->below_floor;
  object[name + "_spoilt"] = spoilt ? Json(name_of(figure->spoilt)) : Json();
}

Json to_json(const Result& result) {
  Json json{{"measurement", result.name}, {"spoilt", result.complaints()}};
  for (const auto& [quantity, value] : result.conditions) json[std::string(quantity.key)] = value;
  for (const Column& column : result.columns) {
    if (column.quantity.better == Quantity::Better::neither) continue;
    put(json, column.quantity.key, column.figures[column.worst()]);
  }
  for (std::size_t c = 0; c < result.columns[0].figures.size(); ++c) {
    json["channels"].push_back(channel_json(result, c));
  }
  for (const Matrix& matrix : result.matrices) {
    for (const auto& row : matrix.cells) append_each(json, lists_of(matrix.quantity.key, row));
  }
  return json;
}

Json to_json(const BoardId& board) {
  return {{"name", board.name},
          {"simulated", board.simulated},
          {"channels", board.channels},
          {"filter_id", board.filter_id},
          {"loop_delay", board.loop_delay},
          {"drive_full_scale_ma", board.drive_full_scale_ma},
          {"sense_full_scale_mv", board.sense_full_scale_mv}};
}

std::int64_t whole_number(const Json& json, std::int64_t low, std::int64_t high) {
  const double value = json.is_number() ? json.get<double>() : NAN;
  constexpr double exact = 0x1p53;
  if (!(value == std::floor(value) && value >= static_cast<double>(low) &&
        value <= std::min(exact, static_cast<double>(high)))) {
    throw InputError("{:.40} is not a whole number from {} to {}", dump(json), low, high);
  }
  return static_cast<std::int64_t>(value);
}

void explain_failures(const std::filesystem::path& path, std::string_view what,
                      const std::function<void()>& action) try {
  action();
} catch (const InputError& error) {
  throw InputError("cannot use {} {}: {}", what, path.string(), error.what());
} catch (const Json::exception& error) {
  const std::string_view cause = error.what();  // after its number in brackets
  throw InputError("cannot use {} {}:{}", what, path.string(), cause.substr(cause.find(']') + 1));
}

void read_json(const std::filesystem::path& path, std::string_view what,
               const std::function<void(Json)>& use) {
  constexpr std::uintmax_t max_bytes = 128 << 20;
  const std::string text = read_text(path, max_bytes);
  explain_failures(path, what, [&] { use(parse_json(text)); });
}

BoardId board_from_json(const Json& json) {
  BoardId board;
  json.at("name").get_to(board.name);
  json.at("simulated").get_to(board.simulated);
  board.channels = whole_number(json.at("channels"), 1, spec::max_channels);
  board.filter_id = static_cast<std::uint32_t>(whole_number(json.at("filter_id"), 0, UINT32_MAX));
  board.loop_delay = static_cast<std::uint32_t>(whole_number(json.at("loop_delay"), 0, UINT32_MAX));
  json.at("drive_full_scale_ma").get_to(board.drive_full_scale_ma);
  json.at("sense_full_scale_mv").get_to(board.sense_full_scale_mv);
  return board;
}

Json to_json(const Settings& settings) {
  Json generators = Json::array();
  for (const auto& [hz, ma] : settings.generators) {
    generators.push_back({{"frequency_hz", hz}, {"current_ma", ma}});
  }
  Json json{{"generators", generators}, {"map", settings.map}, {"word_bits", settings.word_bits}};
  if (settings.plain_dac) json["plain_dac"] = true;  // only then, so older journals still match
  return json;
}

Settings settings_from_json(const Json& json) {
  Settings settings;
  for (std::size_t g = 0; g < spec::generators; ++g) {
    const Json& generator = json.at("generators").at(g);
    generator.at("frequency_hz").get_to(settings.generators[g].frequency_hz);
    generator.at("current_ma").get_to(settings.generators[g].current_ma);
  }
  for (const Json& generator : json.at("map"))
    settings.map.push_back(static_cast<int>(whole_number(generator, 0, 255)));
  settings.word_bits = static_cast<int>(whole_number(json.at("word_bits"), 16, 24));
  settings.plain_dac = json.value("plain_dac", false);
  return settings;
}

std::string dump(const Json& json, int indent) {
  std::string text = json.dump(indent, ' ', false, Json::error_handler_t::replace);
  // The library escapes only the controls below a space, and a terminal obeys these too.
  if (text.find('\x7F') != std::string::npos) text = replaced(text, "\x7F", "\\u007f");
  if (text.find('\xC2') == std::string::npos) return text;
  for (int code = 0x80; code < 0xA0; ++code) {
    const std::string control{'\xC2', static_cast<char>(code)};
    if (text.find(control) != std::string::npos)
      text = replaced(text, control, fmt::format("\\u{:04x}", code));
  }
  return text;
}

}  // namespace mbrx::bench
