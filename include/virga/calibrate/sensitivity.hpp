// Mathá's two sensitivity analyses (section 5.4): what borrowing another experiment's noise costs and saves.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include <virga/calibrate/validate.hpp>

namespace virga {

/// One experiment, predicted with its own task times and overheads: once with its own noise, once with a
/// lender's.
struct NoiseBorrowing {
  std::string experiment{};
  std::string lender{};
  ScoredPrediction own{};  ///< Of the runs that it was fitted on, as in the paper.
  ScoredPrediction borrowed{};

  /// The rise in Mathá's δ, as a fraction.
  [[nodiscard]] double loss() const { return std::abs(borrowed.error) - std::abs(own.error); }
};

struct BorrowingStudy {
  std::vector<NoiseBorrowing> borrowings{};
  std::size_t runs = 0;  ///< Of the experiments that lend or borrow.
  /// Those that were needed only for noise: all runs but one of each borrower, since one gives times and
  /// overheads.
  std::size_t runs_saved = 0;
  double core_time_saved = 0;  ///< Their share of all makespans times cores.

  [[nodiscard]] double mean_loss() const {
    double sum = 0;
    for (const NoiseBorrowing& borrowing : borrowings) sum += borrowing.loss();
    return borrowings.empty() ? 0 : sum / static_cast<double>(borrowings.size());
  }
};

struct Sensitivity {
  BorrowingStudy resource{};  ///< Each workflow's smallest fleet lends to its other fleets.
  /// Workflows on one fleet lend to each other. The savings are for when only the first of them is repeated.
  BorrowingStudy workflow{};
};

/// Calibrates each experiment by itself. `options.noise = NoiseFamily::noisiness` borrows the paper's
/// figures.
inline Sensitivity sensitivity(std::span<const Experiment> experiments, const ValidateOptions& options = {});

namespace detail {

class SensitivityAnalysis {
 public:
  SensitivityAnalysis(std::span<const Experiment> experiments, ValidateOptions options)
      : experiments_(experiments), options_(std::move(options)) {
    require_makespans(experiments);

    for (const Experiment& experiment : experiments) {
      models_.push_back(
          virga::calibrate(experiment,
                           {options_.noise, options_.seed, options_.threads, {}, options_.families})
              .model);
      if (options_.progress) options_.progress(models_.size(), experiments.size());
    }
  }

  [[nodiscard]] BorrowingStudy study(bool across_fleets) const {
    BorrowingStudy study;
    std::vector<bool> takes_part(models_.size());
    std::vector<bool> is_spared(models_.size());
    for (std::size_t borrower = 0; borrower < models_.size(); ++borrower) {
      for (const std::size_t lender : lenders(borrower, across_fleets)) {
        study.borrowings.push_back({experiments_[borrower].name, experiments_[lender].name,
                                    predict(borrower, borrower), predict(borrower, lender)});
        takes_part[borrower] = takes_part[lender] = true;
        if (across_fleets || lender < borrower) is_spared[borrower] = true;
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

  /// A single run has no noise to lend.
  [[nodiscard]] std::vector<std::size_t> lenders(std::size_t borrower, bool across_fleets) const {
    const CalibratedWorkflow& own = models_[borrower].workflows.front();
    std::vector<std::size_t> lenders;
    for (std::size_t i = 0; i < models_.size(); ++i) {
      const CalibratedWorkflow& other = models_[i].workflows.front();
      if (other.runs < 2 || other.identity.matches(own.identity) != across_fleets) continue;
      if (across_fleets || other.fleet == own.fleet) lenders.push_back(i);
    }
    if (!across_fleets || lenders.empty()) return lenders;
    const std::size_t smallest =
        std::ranges::min(lenders, {}, [&](std::size_t lender) { return cores(lender); });
    if (models_[smallest].workflows.front().fleet == own.fleet) return {};
    return {smallest};
  }

  [[nodiscard]] ScoredPrediction predict(std::size_t experiment, std::size_t noise_of) const {
    Model model = models_[experiment];
    model.noise = models_[noise_of].noise;
    model.noise.extrapolation = models_[experiment].noise.extrapolation;
    const ValidateOptions options{{}, options_.runs, options_.seed, options_.threads, false};
    return virga::validate(model, experiments_.subspan(experiment, 1), options).experiments.front().model;
  }

  std::span<const Experiment> experiments_;
  ValidateOptions options_;
  std::vector<Model> models_;
};

}  // namespace detail

inline Sensitivity sensitivity(std::span<const Experiment> experiments, const ValidateOptions& options) {
  const detail::SensitivityAnalysis analysis(experiments, options);
  return {analysis.study(true), analysis.study(false)};
}

}  // namespace virga
