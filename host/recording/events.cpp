// Lists of events.
#include <algorithm>
#include <tuple>

#include "formats.hpp"

namespace mbrx {
namespace {

double rounded_time(double seconds) { return std::round(seconds * 1e7) / 1e7; }

/// Adds `next` to `last` if both are pieces of one overload, and returns whether they are.
bool join_pieces(Event& last, const Event& next) {
  const bool goes_on = last.kind == Event::Kind::overload && next.kind == last.kind &&
                       last.channels == next.channels &&
                       std::abs(last.time_s + last.duration_s - next.time_s) < 1e-6;
  if (goes_on) last.duration_s = rounded_time(last.duration_s + next.duration_s);
  return goes_on;
}

}  // namespace

void sort_by_time(std::vector<Event>& events) {
  const auto rank = [](const Event& event) {
    return std::tuple(event.kind != Event::Kind::gap, event.kind == Event::Kind::overload,
                      !event.label.empty());
  };
  std::stable_sort(events.begin(), events.end(), [&](const Event& a, const Event& b) {
    return a.time_s != b.time_s ? a.time_s < b.time_s : rank(a) < rank(b);
  });
}

void add_event(std::vector<Event>& events, const Event& event) {
  if (event.kind == Event::Kind::overload) {
    const auto last = std::find_if(events.rbegin(), events.rend(), [](const Event& each) {
      return each.kind != Event::Kind::marker;
    });
    if (last != events.rend() && join_pieces(*last, event)) {
      // To the end, so that no marker is passed over twice.
      std::rotate(last.base() - 1, last.base(), events.end());
      return;
    }
  }
  events.push_back(event);
}

void add_overload(std::vector<Event>& events, const Row& row, int rate_hz) {
  if (row.overloaded != 0)
    add_event(events, {Event::Kind::overload, row.time_s(), 1.0 / rate_hz, row.overloaded});
}

void check_event_count(std::size_t count) {
  constexpr std::size_t max_events = 1 << 24;
  if (count > max_events)
    throw InputError("a recording may have {} events, and this has more", max_events);
}

void tidy_events(Source& source) {
  std::vector<Event>& events = source.events;
  sort_by_time(events);
  const double end_s =
      source.first_time_s + static_cast<double>(source.rows) / source.description.rate_hz;
  std::size_t kept = 0;
  Event* last_span = nullptr;
  for (Event& event : events) {
    if (event.kind != Event::Kind::marker) {
      if (event.time_s > end_s - 1e-6) continue;
      if (event.time_s + event.duration_s > end_s + 1e-6)
        event.duration_s = rounded_time(end_s - event.time_s);
      if (last_span != nullptr && join_pieces(*last_span, event)) continue;
      last_span = &events[kept];
    }
    std::swap(events[kept++], event);
  }
  events.resize(kept);
}

}  // namespace mbrx
