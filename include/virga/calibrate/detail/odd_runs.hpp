// Runs that should not steer a fit: those that stand apart, disturbed each other, or had another set-up.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/replay.hpp>
#include <virga/calibrate/drift.hpp>
#include <virga/core/detail/sample.hpp>

namespace virga::detail {

/// Holds the runs that are left to fit on. An experiment always keeps at least one.
class RunScreening {
 public:
  explicit RunScreening(std::span<const TrainingSet> sets) : sets_(sets) {
    for (std::size_t set = 0; set < sets.size(); ++set) {
      for (const RecordedRun& run : sets[set].runs) entries_.push_back({set, &run});
    }
    find_outliers();
    find_overlaps();
    find_other_engines();
  }

  /// Without the runs that stand apart.
  [[nodiscard]] std::vector<TrainingSet> for_task_times() const { return kept(false); }
  /// The same, and those whose waits cannot be trusted have only their tasks' times.
  [[nodiscard]] std::vector<TrainingSet> for_overheads() const { return kept(true); }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// Looks for runs that these overheads miss far more than the rest, and says whether it found any.
  bool find_misfits(const Overheads& overheads) {
    std::vector<Entry*> timed = timed_entries();
    if (timed.size() < 5 || timed.size() > 200) return false;
    std::vector<double> errors;
    for (const Entry* entry : timed) {
      const Seconds replayed = Replay(sets_[entry->set].stage, *entry->run).with(overheads).run().makespan;
      errors.push_back(std::log(entry->run->length().value_or(replayed) / replayed));
    }
    std::vector<Entry*> odd;
    for (const std::size_t index : far_out(errors)) odd.push_back(timed[index]);
    if (odd.empty() || 3 * odd.size() > timed.size()) return false;
    for (Entry* entry : odd) entry->is_untimed = true;
    notes_.push_back(
        cat("The engine waited far more, or far less, in ", labels(odd),
            " than in the other runs, as under another set-up. The overheads are fitted without that."));
    return true;
  }

 private:
  struct Entry {
    std::size_t set;
    const RecordedRun* run;
    bool is_left_out = false;
    bool is_untimed = false;
  };

  /// The positions of the logarithms that are 30 % from the median, and far outside the others' spread.
  static std::vector<std::size_t> far_out(const std::vector<double>& logs) {
    const double median = Sample(logs).quantile(0.5);
    std::vector<double> distances(logs.size());
    std::ranges::transform(logs, distances.begin(), [&](double value) { return std::abs(value - median); });
    const double limit = std::max(std::log(1.3), 5 * Sample(distances).quantile(0.5));
    std::vector<std::size_t> positions;
    for (std::size_t i = 0; i < logs.size(); ++i) {
      if (distances[i] > limit) positions.push_back(i);
    }
    return positions;
  }

  [[nodiscard]] std::string labels(const std::vector<Entry*>& entries) const {
    constexpr std::size_t most = 4;
    std::string list;
    for (std::size_t i = 0; i < std::min(most, entries.size()); ++i) {
      const std::string& label = entries[i]->run->label;
      const std::string& name = sets_[entries[i]->set].experiment->name;
      const bool is_plain = label.find('.') == std::string::npos;
      list += cat(i > 0 ? ", " : "", is_plain ? "run " : "", label,
                  is_plain && !name.empty() ? " of " + name : "");
    }
    return entries.size() > most ? cat(list, " and ", entries.size() - most, " more") : list;
  }

  std::vector<Entry*> timed_entries() {
    std::vector<Entry*> timed;
    for (Entry& entry : entries_) {
      if (!entry.is_left_out && !entry.is_untimed && entry.run->length()) timed.push_back(&entry);
    }
    return timed;
  }

  /// If more than a few stand apart, that is how this cloud is.
  void find_outliers() {
    std::vector<Entry*> odd;
    for (std::size_t set = 0, first = 0; set < sets_.size(); first += sets_[set++].runs.size()) {
      const std::vector<RecordedRun>& runs = sets_[set].runs;
      if (runs.size() < 3) continue;
      std::vector<double> paces = run_paces(runs);
      std::vector<double> lengths;
      for (std::size_t run = 0; run < runs.size(); ++run) {
        paces[run] = std::log(paces[run]);
        if (const auto length = runs[run].length()) lengths.push_back(std::log(length->count()));
      }
      std::vector<std::size_t> positions = far_out(paces);
      if (positions.empty() && lengths.size() == runs.size()) positions = far_out(lengths);
      for (const std::size_t run : positions) odd.push_back(&entries_[first + run]);
    }
    if (odd.empty()) return;
    const bool are_rare = odd.size() <= std::max<std::size_t>(1, entries_.size() / 10);
    for (Entry* entry : odd) entry->is_left_out = are_rare;
    notes_.push_back(
        cat("Far slower or faster than the other runs on its fleet: ", labels(odd), ". ",
            are_rare ? "That is left out of the fit, so intervals do not allow for such a run."
                     : "So many are taken for noise; leave out those that are unlike the runs to come."));
  }

  static bool was_disturbed(const RecordedRun& run, const RecordedRun& other) {
    const auto length = run.length();
    const auto other_length = other.length();
    if (&run == &other || !run.site.began || !other.site.began || !length || !other_length) return false;
    const Seconds together = std::min(*run.site.began + *length, *other.site.began + *other_length) -
                             std::max(*run.site.began, *other.site.began);
    return together > 0.2 * *length &&
           std::ranges::find_first_of(run.site.hosts, other.site.hosts) != run.site.hosts.end();
  }

  void find_overlaps() {
    std::vector<Entry*> odd;
    for (Entry* entry : timed_entries()) {
      const auto disturbs = [&](const Entry& other) { return was_disturbed(*entry->run, *other.run); };
      if (entry->run->site.began && std::ranges::any_of(entries_, disturbs)) odd.push_back(entry);
    }
    if (odd.empty()) return;
    // Many lose little by it, and leaving all out costs more than it gains. `find_misfits` takes the rest.
    notes_.push_back(cat("Overlapping runs shared their machines: ", labels(odd),
                         ". Their waiting for each other may pass for overhead; record runs one at a time."));
  }

  void find_other_engines() {
    const std::vector<Entry*> timed = timed_entries();
    std::map<std::string, std::size_t> counts;
    for (const Entry* entry : timed) {
      if (!entry->run->site.engine.empty()) ++counts[entry->run->site.engine];
    }
    if (counts.size() < 2) return;
    const std::string& usual =
        std::ranges::max_element(counts, {}, [](const auto& count) { return count.second; })->first;
    std::vector<Entry*> odd = timed;
    std::erase_if(odd, [&](const Entry* entry) {
      return entry->run->site.engine.empty() || entry->run->site.engine == usual;
    });
    notes_.push_back(cat("Most runs are of ", usual, ", but these had another set-up, such as ",
                         odd.front()->run->site.engine, ": ", labels(odd), ". ", untime(odd, timed.size())));
  }

  /// Only if most runs remain. Gives the sentence that says so.
  static const char* untime(const std::vector<Entry*>& odd, std::size_t timed) {
    if (2 * odd.size() >= timed)
      return "Too few others remain, so they are used as they are, and may mislead.";
    for (Entry* entry : odd) entry->is_untimed = true;
    return "The overheads are fitted without them.";
  }

  [[nodiscard]] std::vector<TrainingSet> kept(bool for_overheads) const {
    std::vector<std::vector<RecordedRun>> runs(sets_.size());
    for (const Entry& entry : entries_) {
      if (entry.is_left_out) continue;
      RecordedRun& run = runs[entry.set].emplace_back(*entry.run);
      if (!entry.is_untimed || !for_overheads) continue;
      run.makespan.reset();
      for (RecordedTask& task : run.tasks) task.start.reset();
    }
    std::vector<TrainingSet> sets(sets_.begin(), sets_.end());
    for (std::size_t set = 0; set < sets.size(); ++set) sets[set].runs = std::move(runs[set]);
    return sets;
  }

  std::span<const TrainingSet> sets_;
  std::vector<Entry> entries_;
  std::vector<std::string> notes_;
};

}  // namespace virga::detail
