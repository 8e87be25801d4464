// Tells which node of a `--dag` graph each job of a log is. A job that several nodes fit as well gets none.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include <virga/io/detail/engines/snakemake/graph.hpp>
#include <virga/io/detail/engines/snakemake/jobs.hpp>
#include <virga/io/detail/engines/snakemake/text.hpp>

namespace virga::detail::formats::snakemake {

/// Whether the text holds the word, and not as part of a longer word or number.
inline bool mentions(std::string_view text, std::string_view word) {
  const auto joins = [&](std::size_t at) {
    return at < text.size() && (is_letter(text[at]) || is_digit(text[at]));
  };
  for (std::size_t at = text.find(word); at != npos && !word.empty(); at = text.find(word, at + 1)) {
    if ((at == 0 || !joins(at - 1)) && !joins(at + word.size())) return true;
  }
  return false;
}

/// A *job* is here the position of a job's last attempt, and a *node* a position in the graph.
class GraphMatching {
 public:
  GraphMatching(const SnakemakeLog& run, const JobGraph& graph) : run_(run), graph_(graph) {
    for (std::uint32_t job = 0; job < run.size(); ++job) {
      if (run.jobs[job].id) last_attempts_[*run.jobs[job].id] = job;
    }
    for (const auto& [id, job] : last_attempts_) jobs_.push_back(job);
    std::sort(jobs_.begin(), jobs_.end());
    inherit_wildcards();
    if (match_by_numbers()) return;
    clear();
    match_by_wildcards();
    match_in_order();
  }

  [[nodiscard]] std::optional<std::uint32_t> node_of(std::uint32_t attempt) const {
    const std::optional<std::uint32_t> id = run_.jobs[attempt].id;
    return id ? node_of_[last_attempts_.at(*id)] : std::nullopt;
  }
  [[nodiscard]] std::optional<std::uint32_t> job_of(std::uint32_t node) const { return job_of_[node]; }

 private:
  /// By name. There is no value where a node's ancestors have several.
  using Wildcards = std::map<std::string_view, std::optional<std::string_view>>;

  /// A node gets all that it may have: its rule's wildcards are among them.
  void inherit_wildcards() {
    constexpr std::size_t most_names = 64;
    wildcards_.resize(graph_.jobs.size());
    for (const std::uint32_t node : graph_.order) {
      Wildcards& own = wildcards_[node];
      for (const std::uint32_t parent : graph_.jobs[node].parents) {
        for (const auto& [name, value] : wildcards_[parent]) {
          if (own.size() >= most_names) break;
          if (auto& kept = own.try_emplace(name, value).first->second; kept != value) kept.reset();
        }
      }
      for (const auto& [name, value] : graph_.jobs[node].new_wildcards) own[name] = value;
    }
  }

  void clear() {
    node_of_.assign(run_.size(), std::nullopt);
    job_of_.assign(graph_.jobs.size(), std::nullopt);
    rule_of_message_.clear();
  }

  void join(std::uint32_t job, std::uint32_t node) {
    node_of_[job] = node;
    job_of_[node] = job;
    if (!run_.jobs[job].shows_files) rule_of_message_[run_.jobs[job].message] = graph_.jobs[node].rule;
  }

  /// Whether nothing in their names speaks against it.
  [[nodiscard]] bool may_be(std::uint32_t job, std::uint32_t node) const {
    const LoggedAttempt& attempt = run_.log.attempts[job];
    const GraphJob& drawn = graph_.jobs[node];
    if (job_of_[node] || (run_.jobs[job].shows_rule && attempt.process != drawn.rule)) return false;
    if (!run_.jobs[job].shows_files) {
      const auto known = rule_of_message_.find(run_.jobs[job].message);
      return run_.jobs[job].shows_rule || known == rule_of_message_.end() || known->second == drawn.rule;
    }
    std::size_t new_ones = 0;
    for (const auto& [name, value] : settings(attempt.tag)) {
      const auto known = wildcards_[node].find(name);
      if (known == wildcards_[node].end() || known->second.value_or(value) != value) return false;
      new_ones += drawn.new_wildcards.count(std::string(name));
    }
    return new_ones == drawn.new_wildcards.size();
  }

  /// Whether the log's order and the edges that it shows allow it, as far as the parents are matched.
  [[nodiscard]] bool fits_parents(std::uint32_t job, std::uint32_t node) const {
    const std::vector<std::uint32_t>& parents = graph_.jobs[node].parents;
    const auto came_first = [&](std::uint32_t parent) {
      return !job_of_[parent] || run_.ends_above(*job_of_[parent], job) ||
             run_.in_one_group(*job_of_[parent], job);
    };
    const auto is_drawn = [&](std::uint32_t writer) {
      return !node_of_[writer] || std::binary_search(parents.begin(), parents.end(), *node_of_[writer]);
    };
    const std::vector<std::uint32_t>& writers = run_.jobs[job].file_writers;
    return std::all_of(parents.begin(), parents.end(), came_first) &&
           std::all_of(writers.begin(), writers.end(), is_drawn);
  }

  [[nodiscard]] bool tells_of(std::uint32_t job, std::string_view word) const {
    return mentions(run_.jobs[job].message, word) || mentions(run_.jobs[job].missing_outputs, word);
  }

  [[nodiscard]] std::size_t values_told(std::uint32_t job, std::uint32_t node) const {
    std::size_t count = 0;
    for (const auto& [name, value] : wildcards_[node]) count += value && tells_of(job, *value) ? 1U : 0U;
    return count;
  }

  /// The numbers often are the log's. They are trusted only if all else agrees with them, for every job.
  bool match_by_numbers() {
    clear();
    std::unordered_map<std::string_view, std::uint32_t> nodes;
    for (std::uint32_t node = 0; node < graph_.jobs.size(); ++node) nodes[graph_.jobs[node].number] = node;
    std::map<std::string_view, std::set<std::pair<std::string_view, std::string_view>>> texts_of_rule;
    for (const std::uint32_t job : jobs_) {
      const auto node = nodes.find(std::to_string(*run_.jobs[job].id));
      if (node == nodes.end() || !may_be(job, node->second)) return false;
      join(job, node->second);
      texts_of_rule[graph_.jobs[node->second].rule].emplace(run_.jobs[job].message,
                                                            run_.jobs[job].missing_outputs);
    }
    return std::all_of(jobs_.begin(), jobs_.end(), [&](std::uint32_t job) {
      const std::uint32_t node = *node_of_[job];
      // Where the jobs of one rule print different texts, those hold their wildcards.
      const bool tells_wildcards = texts_of_rule[graph_.jobs[node].rule].size() > 1;
      return fits_parents(job, node) && (!tells_wildcards || values_told(job, node) > 0);
    });
  }

  void match_by_wildcards() {
    std::map<std::string_view, std::vector<Setting>> wildcards_of_rule;
    std::map<std::pair<std::string_view, std::string>, std::vector<std::uint32_t>> nodes;
    for (const std::uint32_t job : jobs_) {
      const LoggedAttempt& attempt = run_.log.attempts[job];
      if (run_.jobs[job].shows_files) wildcards_of_rule.try_emplace(attempt.process, settings(attempt.tag));
    }
    for (std::uint32_t node = 0; node < graph_.jobs.size(); ++node) {
      const auto rule = wildcards_of_rule.find(graph_.jobs[node].rule);
      if (rule == wildcards_of_rule.end()) continue;
      std::vector<Setting> values;
      for (const Setting& wildcard : rule->second) {
        const auto known = wildcards_[node].find(wildcard.name);
        if (known == wildcards_[node].end() || !known->second) break;
        values.push_back({wildcard.name, *known->second});
      }
      if (values.size() == rule->second.size()) nodes[{rule->first, tag_of(values)}].push_back(node);
    }
    for (const std::uint32_t job : jobs_) {
      const auto found = nodes.find({run_.log.attempts[job].process, run_.log.attempts[job].tag});
      if (!run_.jobs[job].shows_files || found == nodes.end() || found->second.size() != 1) continue;
      if (may_be(job, found->second[0])) join(job, found->second[0]);
    }
  }

  /// Each job that is left is one of the nodes whose parents had run by then: the one that it tells most of.
  void match_in_order() {
    constexpr std::size_t most_comparisons = 5'000'000;  // The search is quadratic.
    // A graph printed after the launch has every job up to date.
    const auto is_due = [](const GraphJob& job) { return !job.is_up_to_date; };
    const bool shows_due = std::any_of(graph_.jobs.begin(), graph_.jobs.end(), is_due);
    std::vector<std::size_t> waiting;
    std::set<std::uint32_t> ready;
    const auto is_open = [&](std::uint32_t node) {
      return !job_of_[node] && (!shows_due || is_due(graph_.jobs[node]));
    };
    for (std::uint32_t node = 0; node < graph_.jobs.size(); ++node) {
      const std::vector<std::uint32_t>& parents = graph_.jobs[node].parents;
      waiting.push_back(static_cast<std::size_t>(std::count_if(parents.begin(), parents.end(), is_open)));
      if (waiting.back() == 0 && is_open(node)) ready.insert(node);
    }
    std::size_t comparisons = 0;
    for (const std::uint32_t job : jobs_) {
      if (node_of_[job]) continue;
      comparisons += ready.size();
      if (comparisons > most_comparisons) return;
      const std::optional<std::uint32_t> node = likeliest(job, ready);
      // A node that stays open could be taken for a later job.
      if (!node && !run_.jobs[job].shows_files) return;
      if (!node) continue;
      join(job, *node);
      ready.erase(*node);
      for (const std::uint32_t child : graph_.jobs[*node].children) {
        if (--waiting[child] == 0 && is_open(child)) ready.insert(child);
      }
    }
  }

  [[nodiscard]] std::optional<std::uint32_t> likeliest(std::uint32_t job,
                                                       const std::set<std::uint32_t>& nodes) const {
    std::optional<std::uint32_t> best;
    std::size_t best_score = 0;
    for (const std::uint32_t node : nodes) {
      if (!may_be(job, node) || !fits_parents(job, node)) continue;
      const std::size_t score = 1 + values_told(job, node) + (tells_of(job, graph_.jobs[node].rule) ? 1 : 0);
      if (score >= best_score) best = score > best_score ? std::optional(node) : std::nullopt;
      best_score = std::max(best_score, score);
    }
    return best;
  }

  const SnakemakeLog& run_;
  const JobGraph& graph_;
  std::unordered_map<std::uint32_t, std::uint32_t> last_attempts_;  ///< By a job's number.
  std::vector<std::uint32_t> jobs_;                                 ///< In the log's order.
  std::vector<Wildcards> wildcards_;                                ///< By node.
  std::vector<std::optional<std::uint32_t>> node_of_, job_of_;
  std::map<std::string_view, std::string_view> rule_of_message_;
};

}  // namespace virga::detail::formats::snakemake
