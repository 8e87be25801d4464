// Spans of time laid on parallel tracks, so that none overlap. Traces and Gantt charts share this.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include <virga/engine/schedule.hpp>

namespace virga::detail {

struct VmSpan {
  std::size_t vm;
  Seconds start;
  Seconds end;
};

struct Tracks {
  std::vector<std::size_t> of_span;  ///< Counted from 0 on each VM.
  std::vector<std::size_t> on_vm;    ///< How many each VM needs.
};

/// In order of their starts, spans take the lowest free track of their VM, which needs the fewest tracks.
inline Tracks lay_on_tracks(const std::vector<VmSpan>& spans, std::size_t vms) {
  std::vector<std::size_t> order(spans.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(
      order, {}, [&](std::size_t i) { return std::tie(spans[i].vm, spans[i].start, spans[i].end); });
  Tracks tracks{std::vector<std::size_t>(spans.size()), std::vector<std::size_t>(vms)};
  std::set<std::pair<Seconds, std::size_t>> busy_until;
  std::set<std::size_t> vacant;
  for (const std::size_t index : order) {
    const VmSpan& span = spans[index];
    std::size_t& count = tracks.on_vm[span.vm];
    if (count == 0) {
      busy_until.clear();
      vacant.clear();
    }
    for (; !busy_until.empty() && busy_until.begin()->first <= span.start;
         busy_until.erase(busy_until.begin()))
      vacant.insert(busy_until.begin()->second);
    if (vacant.empty()) vacant.insert(count++);
    tracks.of_span[index] = *vacant.begin();
    vacant.erase(vacant.begin());
    busy_until.emplace(span.end, tracks.of_span[index]);
  }
  return tracks;
}

inline Tracks attempt_tracks(const Schedule& schedule) {
  std::vector<VmSpan> spans;
  spans.reserve(schedule.attempts.size());
  for (const AttemptRecord& attempt : schedule.attempts)
    spans.push_back({attempt.vm, attempt.start, attempt.end});
  return lay_on_tracks(spans, schedule.scene.vms().size());
}

/// Whether a transfer is none of an attempt's phases or a boot's: it goes on beside the VM's tasks.
inline bool is_in_background(const TransferRecord& transfer) {
  return (transfer.kind == TransferKind::prefetch && transfer.to) ||
         (transfer.kind == TransferKind::drain && transfer.from);
}

inline VmSpan background_span(const TransferRecord& transfer) {
  return {transfer.kind == TransferKind::drain ? *transfer.from : *transfer.to, transfer.start, transfer.end};
}

inline const char* status_name(AttemptStatus status) {
  return status == AttemptStatus::finished ? "finished"
         : status == AttemptStatus::failed ? "failed"
                                           : "cancelled";
}

}  // namespace virga::detail
