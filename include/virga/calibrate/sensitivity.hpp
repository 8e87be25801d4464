// Mathá's two sensitivity analyses (section 5.4): what borrowing another experiment's noise costs and saves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <virga/calibrate/validate.hpp>

namespace virga {

/// One experiment, predicted with its own task times and overheads: once with its own noise, and once with
/// that of another experiment.
struct NoiseBorrowing {
  std::string experiment{};     ///< The name of the one that is predicted.
  std::string lender{};         ///< The name of the one whose noise it borrows.
  ScoredPrediction own{};       ///< With its own noise, on the runs that it was fitted on, as in the paper.
  ScoredPrediction borrowed{};  ///< With the lender's noise, on the same runs.
  /// With its own noise, by cross-validation. Missing if it has only one run.
  std::optional<ScoredPrediction> all_runs{};
  /// With the lender's noise and the times and overheads of a single run, on its other runs. Missing if it
  /// has only one run.
  std::optional<ScoredPrediction> one_run{};

  /// How much borrowing raises Mathá's δ, as a fraction.
  [[nodiscard]] double loss() const { return std::abs(borrowed.error) - std::abs(own.error); }
};

/// What one way of borrowing noise costs in accuracy, and saves in recorded runs.
struct BorrowingStudy {
  std::vector<NoiseBorrowing> borrowings{};  ///< One for each pair of a borrower and a lender.
  std::size_t runs = 0;                      ///< How many the experiments that lend or borrow have in all.
  /// All runs but one of each borrower. To see what doing without them costs, hold `NoiseBorrowing::one_run`
  /// against `NoiseBorrowing::all_runs`.
  std::size_t runs_saved = 0;
  double core_time_saved = 0;  ///< The saved runs' share of the sum of makespan × cores.

  /// The mean rise in Mathá's δ, or 0 if nothing was borrowed.
  [[nodiscard]] double mean_loss() const {
    double sum = 0;
    for (const NoiseBorrowing& borrowing : borrowings) sum += borrowing.loss();
    return borrowings.empty() ? 0 : sum / static_cast<double>(borrowings.size());
  }
};

/// Mathá's two analyses of borrowed noise (section 5.4), and a third like them.
struct Sensitivity {
  /// A workflow's smallest fleet of each VM type lends to the others of that type.
  BorrowingStudy resource{};
  /// Workflows on one fleet lend to each other. The savings are for when only the first of them is repeated.
  BorrowingStudy workflow{};
  /// Not in the paper: a workflow's smallest fleet of all lends to its fleets of other VM types.
  BorrowingStudy other_types{};
};

/// Calibrates each experiment by itself, and predicts it with the noise of others. Set `options.noise` to
/// `NoiseFamily::noisiness` to borrow the paper's figures.
inline Sensitivity sensitivity(std::span<const Experiment> experiments, const ValidateOptions& options = {});

namespace detail {

class SensitivityAnalysis {
 public:
  enum class Lender : std::uint8_t { same_type, other_workflow, other_type };

  SensitivityAnalysis(std::span<const Experiment> experiments, ValidateOptions options)
      : experiments_(experiments), options_(std::move(options)) {
    require_makespans(experiments);

    for (const Experiment& experiment : experiments) {
      models_.push_back(virga::calibrate(experiment, fit_options()).model);
      if (options_.progress) options_.progress(models_.size(), experiments.size());
    }
  }

  [[nodiscard]] BorrowingStudy study(Lender kind) const {
    BorrowingStudy study;
    std::vector<bool> takes_part(models_.size());
    std::vector<bool> is_spared(models_.size());
    for (std::size_t borrower = 0; borrower < models_.size(); ++borrower) {
      for (const std::size_t lender : lenders(borrower, kind)) {
        study.borrowings.push_back(borrow(borrower, lender));
        takes_part[borrower] = takes_part[lender] = true;
        if (kind != Lender::other_workflow || lender < borrower) is_spared[borrower] = true;
      }
    }
    double core_time = 0;
    for (std::size_t i = 0; i < models_.size(); ++i) {
      const std::size_t runs = takes_part[i] ? experiments_[i].runs.size() : 0;
      const std::size_t saved = is_spared[i] ? runs - 1 : 0;
      const double of_run = cores(i) * Distribution<Seconds>(experiments_[i].makespans()).mean().count();
      study.runs += runs;
      study.runs_saved += saved;
      core_time += of_run * static_cast<double>(runs);
      study.core_time_saved += of_run * static_cast<double>(saved);
    }
    if (core_time > 0) study.core_time_saved /= core_time;
    return study;
  }

 private:
  [[nodiscard]] double cores(std::size_t index) const {
    const Experiment& experiment = experiments_[index];
    if (experiment.cloud.is_unlimited()) return static_cast<double>(experiment.workflow.size());
    return total_cores(experiment.cloud);
  }

  [[nodiscard]] std::set<std::pair<std::string, int>> vm_types(std::size_t index) const {
    std::set<std::pair<std::string, int>> types;
    for (const auto& [count, vm] : experiments_[index].cloud.groups()) types.emplace(vm.name, vm.cores);
    return types;
  }

  /// A single run has no noise to lend.
  [[nodiscard]] std::vector<std::size_t> lenders(std::size_t borrower, Lender kind) const {
    const CalibratedWorkflow& own = models_[borrower].workflows.front();
    const bool across_fleets = kind != Lender::other_workflow;
    std::vector<std::size_t> lenders;
    for (std::size_t i = 0; i < models_.size(); ++i) {
      const CalibratedWorkflow& other = models_[i].workflows.front();
      if (other.runs < 2 || other.identity.matches(own.identity) != across_fleets) continue;
      if (kind == Lender::same_type && vm_types(i) != vm_types(borrower)) continue;
      if (across_fleets || other.fleet == own.fleet) lenders.push_back(i);
    }
    if (!across_fleets || lenders.empty()) return lenders;
    const std::size_t smallest =
        std::ranges::min(lenders, {}, [&](std::size_t lender) { return cores(lender); });
    if (models_[smallest].workflows.front().fleet == own.fleet) return {};
    if (kind == Lender::other_type && vm_types(smallest) == vm_types(borrower)) return {};
    return {smallest};
  }

  [[nodiscard]] CalibrateOptions fit_options() const {
    return {options_.noise, options_.seed, options_.threads, {}, options_.families};
  }

  [[nodiscard]] Model with_noise_of(std::size_t lender, Model model) const {
    Extrapolation own = std::move(model.noise.extrapolation);
    model.noise = models_[lender].noise;
    model.noise.extrapolation = std::move(own);
    return model;
  }

  [[nodiscard]] NoiseBorrowing borrow(std::size_t borrower, std::size_t lender) const {
    const auto alone = experiments_.subspan(borrower, 1);
    ValidateOptions options{.runs = options_.runs,
                            .seed = options_.seed,
                            .threads = options_.threads,
                            .baselines = false,
                            .families = options_.families};
    const auto predict = [&](const Model& model) {
      return virga::validate(model, alone, options).experiments[0].model;
    };
    NoiseBorrowing borrowing{alone[0].name, experiments_[lender].name, predict(models_[borrower]),
                             predict(with_noise_of(lender, models_[borrower]))};
    if (alone[0].makespans().size() < 2) return borrowing;
    options.noise = options_.noise;
    borrowing.all_runs = cross_validate(alone, options).experiments[0].model;
    borrowing.one_run = from_one_run(alone[0], lender);
    return borrowing;
  }

  /// Up to five runs, evenly spread, each predict all the others.
  [[nodiscard]] ScoredPrediction from_one_run(const Experiment& experiment, std::size_t lender) const {
    const std::size_t fits = std::min<std::size_t>(5, experiment.runs.size());
    ExperimentTally tally(experiment, false, false, {});
    for (std::size_t fit = 0; fit < fits; ++fit) {
      const RecordedRun& seen = experiment.runs[fit * experiment.runs.size() / fits];
      std::vector<const RecordedRun*> others;
      for (const RecordedRun& run : experiment.runs) {
        if (&run != &seen) others.push_back(&run);
      }
      const std::vector training{TrainingSet(experiment, {seen})};
      CalibrateOptions options = fit_options();
      options.noise = NoiseFamily::none;
      options.families.clear();
      tally.add(with_noise_of(lender, calibrate(training, options).model), others,
                {options_.runs, options_.seed + fit, options_.threads});
    }
    return std::move(tally).finish().model;
  }

  std::span<const Experiment> experiments_;
  ValidateOptions options_;
  std::vector<Model> models_;
};

}  // namespace detail

inline Sensitivity sensitivity(std::span<const Experiment> experiments, const ValidateOptions& options) {
  const detail::SensitivityAnalysis analysis(experiments, options);
  using Lender = detail::SensitivityAnalysis::Lender;
  return {analysis.study(Lender::same_type), analysis.study(Lender::other_workflow),
          analysis.study(Lender::other_type)};
}

}  // namespace virga
