#include "journal.hpp"

#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/bench/json.hpp"

namespace mbrx::bench {
namespace {

constexpr std::string_view journal_format = "mbrx journal 1";

Json request_json(const Request& request) {
  Json hookup = Json::array();
  for (const auto& resistors : request.hookup) {
    Json& channel = hookup.emplace_back(Json::array());
    for (const auto& [ohm, generators] : resistors) channel.push_back({ohm, generators});
  }
  return {hookup, to_json(request.settings), request.seconds, request.kind};
}

}  // namespace

Journal::Journal(std::filesystem::path path, const BoardId& board) : path_(std::move(path)) {
  const std::string board_line = dump(to_json(board));
  std::uintmax_t whole_bytes = 0;
  std::error_code ignored;
  if (std::filesystem::exists(path_, ignored) && std::filesystem::file_size(path_, ignored) != 0) {
    std::ifstream file = open_input(path_);
    std::string first(journal_format.size() + 1, '\0');
    file.read(first.data(), std::ssize(first));
    if (first != fmt::format("{}\n", journal_format)) refuse("it is no journal of this mbrx");
    // A last line without its end was cut off, and is measured again.
    for (std::string line; std::getline(file, line) && !file.eof();) {
      whole_bytes = static_cast<std::uintmax_t>(file.tellg());
      lines_.push_back(std::move(line));
    }
    if (lines_.size() > 1 && lines_.front() != board_line) refuse("it was begun on another board");
    if (lines_.size() <= 1) whole_bytes = 0;
    if (!lines_.empty()) lines_.pop_front();
    takes_ = lines_.size();
    std::filesystem::resize_file(path_, whole_bytes, ignored);
  }
  file_.open(path_, std::ios::binary | std::ios::app);
  if (!file_) throw InputError("cannot write {}: {}", path_.string(), last_system_error());
  if (whole_bytes == 0) write_line(fmt::format("{}\n{}", journal_format, board_line));
}

Take Journal::recall(const Request& request) try {
  const Json json = parse_json(lines_.front());
  lines_.pop_front();
  if (json.at("request") != request_json(request)) refuse("it was begun with other options");

  Take take{settings_from_json(json.at("settings"))};
  json.at("clipped").get_to(take.clipped);
  json.at("silent").get_to(take.silent);
  json.at("gap").get_to(take.gap);
  for (const Json& channel : json.at("codes")) {
    auto& codes = take.codes.emplace_back();
    for (const Json& code : channel)
      codes.emplace_back(code.at(0).get<double>(), code.at(1).get<double>());
    if (codes.size() < 2 || codes.size() != take.codes[0].size()) refuse("it is damaged");
  }
  if (take.codes.size() != request.settings.map.size()) refuse("it is damaged");
  take.settings.map = request.settings.map;
  return take;
} catch (const Json::exception&) {
  refuse("it is damaged");
}

void Journal::append(const Request& request, const Take& take) {
  // Written directly, since a tree of a million numbers would need ten times the memory.
  std::string line = dump({{"request", request_json(request)},
                           {"settings", to_json(take.settings)},
                           {"clipped", take.clipped},
                           {"silent", take.silent},
                           {"gap", take.gap}});
  line.back() = ',';
  line += R"("codes":[)";
  for (const auto& channel : take.codes) {
    line += '[';
    for (const auto& code : channel) line += fmt::format("[{},{}],", code.real(), code.imag());
    line.back() = ']';
    line += ',';
  }
  line.back() = ']';
  write_line(line + '}');
  ++takes_;
}

void Journal::write_line(const std::string& line) {
  if (!(file_ << line << '\n' << std::flush)) {
    throw Error("cannot write {}: {}", path_.string(), last_system_error());
  }
}

void Journal::remove() {
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path_, ignored)) std::filesystem::remove(path_, ignored);
}

void Journal::refuse(std::string_view problem) const {
  throw InputError("cannot resume from {}: {}. To start afresh, delete it or name another journal",
                   path_.string(), problem);
}

}  // namespace mbrx::bench
