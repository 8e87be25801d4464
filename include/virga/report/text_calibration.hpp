// A calibration, as text for a terminal.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <variant>
#include <vector>

#include <virga/calibrate/calibrate.hpp>
#include <virga/report/detail/text/table.hpp>
#include <virga/report/human.hpp>
#include <virga/report/text_scaling.hpp>
#include <virga/report/text_throughput.hpp>

namespace virga::detail {

inline void append_listed(std::string& list, const std::string& item) {
  list += (list.empty() ? "" : ", ") + item;
}

inline std::string plus_minus_text(double mean, double sd) {
  return fixed_text(mean, 3) + " ± " + fixed_text(sd, 3);
}

/// "2.0 % of ALIGN, 0.5 % of SORT" after the title, or for many types their number. It is empty for none.
std::string chances_text(const char* title, const auto& by_type) {
  if (by_type.size() > 2) return cat(title, "in ", by_type.size(), " types");
  std::string list;
  for (const auto& [type, of_type] : by_type)
    append_listed(list, percent_text(of_type.chance) + (type.empty() ? "" : " of " + printable(type)));
  return list.empty() ? "" : title + list;
}

/// The chosen one and the best few others.
inline std::string candidates_text(const char* kind, const char* score,
                                   const std::vector<CalibrationCandidate>& candidates,
                                   std::string (*score_text)(double)) {
  constexpr std::size_t most_shown = 5;
  if (candidates.size() < 2) return "";
  detail::TextTable table("lrl");
  table.row({kind, score});
  std::size_t left_out = 0;
  for (const CalibrationCandidate& candidate : candidates) {
    const auto better = std::ranges::count_if(
        candidates, [&](const CalibrationCandidate& other) { return other.score < candidate.score; });
    if (static_cast<std::size_t>(better) < most_shown || candidate.chosen || candidate.parameters == 0) {
      table.row({candidate.name, score_text(candidate.score),
                 candidate.chosen ? "chosen"
                 : candidate.tied ? "as good"
                                  : ""});
    } else {
      ++left_out;
    }
  }
  return "\n" + table.text() + (left_out > 0 ? cat("and ", left_out, " more\n") : "");
}

}  // namespace virga::detail

namespace virga::report {

/// Lists the delays that are set, as in "1.7 s before each task, 1 s between dispatches", or says "none".
inline std::string overheads_text(const Overheads& overheads) {
  std::string text;
  const auto add = [&](Seconds time, const char* what) {
    if (time > Seconds(0)) detail::append_listed(text, duration_text(time) + what);
  };
  add(overheads.startup, " to start up");
  add(overheads.ready_delay, " until a task is ready");
  add(overheads.task_latency, " before each task");
  add(overheads.dispatch_gap, " between dispatches");
  add(overheads.input_cost, " for each input");
  add(overheads.poll_period, " between polls");
  if (overheads.dispatches_per_poll > 0) {
    detail::append_listed(text, "at most " + count_text(overheads.dispatches_per_poll, "task") + " a poll");
  }
  if (overheads.staging_bandwidth != BytesPerSecond::unlimited()) {
    detail::append_listed(text, "a shared link of " + bandwidth_text(overheads.staging_bandwidth));
  }
  return text.empty() ? "none" : text;
}

/// The family and its figures, as in "layered: run 0.0 %, vm 1.6 %, task 1.5 %". Those of layers are standard
/// deviations.
inline std::string noise_text(const FittedNoise& noise) {
  std::string parts;
  for (const auto& [name, member] : detail::noise_layers) {
    const NoiseLayer& layer = noise.*member;
    if (layer.is_on() && member != &FittedNoise::overheads) {
      detail::append_listed(parts, detail::cat(name, " ", percent_text(layer.sd)));
    }
  }
  if (noise.family == NoiseFamily::uniform) {
    parts = "± " + percent_text(noise.uniform.perturbation);
    if (noise.uniform.transfer > 0) parts += ", transfers ± " + percent_text(noise.uniform.transfer);
  } else if (noise.family == NoiseFamily::noisiness) {
    const noise::Noisiness& figures = noise.noisiness;
    parts = detail::plus_minus_text(figures.tet, figures.tet_sd);
    if (figures.ft > 0) parts += ", transfers " + detail::plus_minus_text(figures.ft, figures.ft_sd);
  } else if (noise.family == NoiseFamily::heavy_tailed) {
    detail::append_listed(
        parts, detail::cat("and for ", percent_text(noise.tail.chance), " of tasks a Pareto factor of shape ",
                           fixed_text(noise.tail.shape, 1)));
  } else if (noise.custom) {
    for (const auto& [name, value] : noise.custom->parameters) {
      const auto* const list = std::get_if<std::vector<double>>(&value);
      detail::append_listed(parts, detail::printable(name) + " " +
                                       (list == nullptr ? number_text(std::get<double>(value))
                                                        : "(" + count_text(list->size(), "value") + ")"));
    }
  }
  std::string text = detail::cat(detail::printable(noise.name()), parts.empty() ? "" : ": ", parts);
  if (noise.overheads.is_on()) {
    text += detail::cat(parts.empty() ? " in task times" : "", "; overheads vary by ",
                        percent_text(noise.overheads.sd));
  }
  return text + detail::chances_text("; stragglers: ", noise.stragglers.by_type) +
         detail::chances_text("; attempts that fail: ", noise.failures.by_type);
}

/// What `virga calibrate` prints: the experiments, the model, the candidates that were tried, and the notes.
inline std::string calibration_text(const Calibration& calibration) {
  constexpr std::size_t width = 100;
  const Model& model = calibration.model;
  const bool has_transfers = std::ranges::any_of(
      model.workflows, [](const CalibratedWorkflow& known) { return known.noisiness.ft > 0; });
  detail::TextTable experiments("llr");
  experiments.row(
      {"Experiment", "Fleet", "Cores", "Runs", "Noisiness", "P", has_transfers ? "Of transfers" : ""});
  for (const CalibratedWorkflow& known : model.workflows) {
    const noise::Noisiness& figures = known.noisiness;
    experiments.row({known.experiment, known.fleet, known.cores > 0 ? fixed_text(known.cores, 0) : "-",
                     count_text(known.runs),
                     known.runs > 1 ? detail::plus_minus_text(figures.tet, figures.tet_sd) : "-",
                     known.runs > 1 ? percent_text(known.uniform.perturbation) : "-",
                     figures.ft > 0 ? detail::plus_minus_text(figures.ft, figures.ft_sd) : ""});
  }
  std::string text = experiments.text() + "\nNoise      " +
                     detail::wrapped(noise_text(model.noise), width, 11) + "\nOverheads  " +
                     detail::wrapped(overheads_text(model.overheads), width, 11) + "\n";
  const bool from_starts = calibration.overheads_from == OverheadsFrom::starts;
  if (calibration.overheads_from != OverheadsFrom::nothing) {
    text += detail::cat("           from ", from_starts ? "start times" : "makespans",
                        "; a replay is off by ", percent_text(calibration.replay_error), " on average\n");
  }
  if (!model.caps.empty())
    text += "Caps       " + detail::wrapped(detail::printable(caps_text(model.caps)), width, 11) + "\n";
  if (model.contention != Contention()) text += "Contention " + contention_text(model.contention) + "\n";
  text +=
      detail::candidates_text("Noise tried", "Held-out loss", calibration.noise_candidates,
                              [](double score) { return score < 1e4 ? fixed_text(score, 2) : "> 10,000"; });
  const bool is_one_run = model.workflows.size() == 1 && model.workflows[0].runs == 1;
  const char* const of_makespans = is_one_run ? "Error of its own fit" : "Held-out error";
  text += detail::candidates_text("Overheads tried", from_starts ? "Unexplained waiting" : of_makespans,
                                  calibration.overhead_candidates,
                                  [](double score) { return percent_text(score); });
  for (std::size_t i = 0; i < calibration.throughputs.size(); ++i) {
    if (const std::string table = throughput_text(calibration.throughputs[i]); !table.empty())
      text += detail::cat("\nRecorded transfers of ", detail::printable(model.workflows.at(i).experiment),
                          "\n", table);
  }
  for (const std::string& note : calibration.notes)
    text += "\n" + detail::wrapped(detail::printable(note), width) + "\n";
  return text;
}

}  // namespace virga::report
