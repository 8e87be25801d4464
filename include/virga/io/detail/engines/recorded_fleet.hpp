// The machines that launches ran on, from their hosts and the peaks of their requests.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/logged_tasks.hpp>

namespace virga::detail::formats {

/// A launch's hosts in the order of their names, each with its position.
inline std::map<std::string, std::size_t> hosts_of(const EngineLog& log) {
  std::map<std::string, std::size_t> hosts;
  for (const LoggedAttempt& attempt : log.attempts) {
    if (!attempt.host.empty() && !attempt.in_engine && attempt.status != LoggedStatus::cached)
      hosts.try_emplace(attempt.host);
  }
  std::size_t position = 0;
  for (auto& [name, place] : hosts) place = position++;
  return hosts;
}

inline int requested_cores(const LoggedAttempt& attempt) {
  return static_cast<int>(std::clamp<std::uint32_t>(attempt.cores.value_or(1), 1, 1'000'000));
}

struct Request {
  double cores = 1;
  double memory = 0;

  void raise_to(const Request& other) {
    cores = std::max(cores, other.cores);
    memory = std::max(memory, other.memory);
  }
};

/// The most that was requested at once on any one host, or in all if the log names none.
inline Request peak_request(const EngineLog& log, bool by_host) {
  std::map<std::string_view, std::vector<std::tuple<Seconds, double, double>>> steps;
  Request peak;
  for (const LoggedAttempt& attempt : log.attempts) {
    const Request request{static_cast<double>(requested_cores(attempt)),
                          attempt.memory.value_or(Bytes()).count()};
    if (is_done(attempt)) peak.raise_to(request);
    const auto held = held_time(attempt, log);
    if (!held || !attempt.end || attempt.in_engine || (by_host && attempt.host.empty())) continue;
    // Times that are worked out from rounded durations must not make two tasks seem to overlap.
    const Seconds margin = attempt.start ? Seconds() : log.resolution;
    const Seconds start =
        attempt.start.value_or(std::max(*attempt.end - *held, attempt.submit.value_or(-forever))) + margin;
    if (start >= *attempt.end - margin) continue;
    steps[attempt.host].emplace_back(start, request.cores, request.memory);
    steps[attempt.host].emplace_back(*attempt.end - margin, -request.cores, -request.memory);
  }
  for (auto& [host, of_host] : steps) {
    std::ranges::sort(of_host);
    Request sum{0, 0};
    for (const auto& [time, cores, memory] : of_host)
      peak.raise_to(sum = {sum.cores + cores, sum.memory + memory});
  }
  return peak;
}

class RecordedFleets {
 public:
  explicit RecordedFleets(std::span<const LoggedTasks* const> launches) {
    for (const LoggedTasks* launch : launches) fleets_.push_back(fleet_of(launch->log));
    // A peak is the least that a machine can be, so launches on like machines take the highest of theirs.
    std::vector<Fleet*> by_size;
    by_size.reserve(fleets_.size());
    for (Fleet& fleet : fleets_) by_size.push_back(&fleet);
    std::ranges::stable_sort(by_size, std::greater(),
                             [](const Fleet* fleet) { return std::pair(fleet->source, fleet->size.cores); });
    for (auto first = by_size.begin(); first != by_size.end();) {
      const auto last = std::find_if_not(first + 1, by_size.end(),
                                         [&](const Fleet* fleet) { return are_alike(**first, *fleet); });
      Request size;
      for (auto fleet = first; fleet != last; ++fleet) size.raise_to((*fleet)->size);
      for (; first != last; ++first) (*first)->size = size;
    }
  }

  [[nodiscard]] Cloud<> cloud(std::size_t launch) const {
    const auto& [source, count, size] = fleets_[launch];
    return {count, Vm{.name = io::recorded_type,
                      .cores = static_cast<int>(std::min(size.cores, 1e9)),
                      .memory = size.memory > 0 ? Bytes(size.memory) : Bytes::unlimited(),
                      .price_per_hour = 1}};
  }

  [[nodiscard]] bool is_guessed(std::size_t launch) const { return fleets_[launch].source == Basis::pool; }

  [[nodiscard]] std::string source(std::size_t launch, WorkflowEngine engine) const {
    const Basis source = fleets_[launch].source;
    if (source == Basis::provided) return "the log says how many cores it was given";
    if (source == Basis::hosts) return "its size is the most that tasks requested at once on any host";
    return cat("the ", engine == WorkflowEngine::nextflow ? "trace" : "log",
               " names no hosts, so the whole fleet is taken as one machine, as large as the most that tasks "
               "requested at once; give the real one with --cloud",
               engine == WorkflowEngine::nextflow
                   ? ", or on Kubernetes add hostname to trace.fields and set k8s.fetchNodeName"
                   : "");
  }

 private:
  enum class Basis : std::uint8_t { provided, hosts, pool };

  struct Fleet {
    Basis source;
    std::size_t count;
    Request size;
  };

  static Fleet fleet_of(const EngineLog& log) {
    const std::size_t hosts = hosts_of(log).size();
    Request size = peak_request(log, hosts > 0);
    if (log.provided_cores && !log.on_cluster) {
      Request provided{static_cast<double>(*log.provided_cores),
                       log.provided_memory.value_or(Bytes()).count()};
      for (const LoggedAttempt& attempt : log.attempts)
        provided.raise_to({static_cast<double>(requested_cores(attempt)),
                           log.provided_memory ? attempt.memory.value_or(Bytes()).count() : 0});
      return {Basis::provided, 1, provided};
    }
    return {hosts > 0 ? Basis::hosts : Basis::pool, std::max<std::size_t>(1, hosts), size};
  }

  /// The peaks of a whole fleet differ by chance, but only so far.
  static bool are_alike(const Fleet& larger, const Fleet& smaller) {
    if (larger.source != smaller.source || larger.source == Basis::provided) return false;
    return larger.source == Basis::hosts || larger.size.cores <= 1.4 * smaller.size.cores + 1;
  }

  std::vector<Fleet> fleets_;
};

}  // namespace virga::detail::formats
