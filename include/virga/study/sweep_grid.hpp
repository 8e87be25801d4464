// A grid of simulations, and the row of figures that each of its cells gives.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/core/detail/digest.hpp>
#include <virga/core/version.hpp>
#include <virga/study/simulation.hpp>

namespace virga {

/// A place on each axis of a `Sweep`.
struct SweepCell {
  std::size_t workflow = 0;    ///< An index into `Sweep::workflows`.
  std::size_t cloud = 0;       ///< An index into `Sweep::clouds`.
  std::size_t scheduler = 0;   ///< An index into `Sweep::schedulers`.
  std::size_t autoscaler = 0;  ///< An index into `Sweep::autoscalers`.
  std::size_t noise = 0;       ///< An index into `Sweep::noises`.
};

/// Every combination of the names on five axes. Cells are numbered from 0, and the last axis changes fastest.
/// All cells run the same replications, so any two rows are under the same luck.
struct Sweep {
  std::vector<std::string> workflows{"workflow"};  ///< The names on the first axis.
  std::vector<std::string> clouds{"cloud"};        ///< The names on the second axis.
  std::vector<std::string> schedulers{"greedy"};   ///< The names on the third axis.
  std::vector<std::string> autoscalers{"none"};    ///< The names on the fourth axis.
  std::vector<std::string> noises{"none"};         ///< The names on the last axis.
  /// Makes a cell's simulation, and so says what the names mean. Several threads call it at once. An
  /// exception makes the cell a bad one.
  std::function<BasicSimulation(const SweepCell&)> simulation{};
  std::size_t runs = 1000;            ///< The replications of each cell.
  std::uint64_t seed = 1;             ///< All cells share it.
  std::optional<Seconds> deadline{};  ///< If set, each row has the share of runs that keep it.
  /// Any text that changes when the meaning of the names does, such as digests of input files.
  std::string inputs{};

  /// The number of cells: the product of the axes' lengths.
  [[nodiscard]] std::size_t size() const {
    return workflows.size() * clouds.size() * schedulers.size() * autoscalers.size() * noises.size();
  }

  /// The place on each axis of the cell with this number, which must be below `size()`.
  [[nodiscard]] SweepCell cell(std::size_t number) const {
    const auto next = [&](const std::vector<std::string>& axis) {
      const std::size_t place = number % axis.size();
      number /= axis.size();
      return place;
    };
    SweepCell cell;
    cell.noise = next(noises);
    cell.autoscaler = next(autoscalers);
    cell.scheduler = next(schedulers);
    cell.cloud = next(clouds);
    cell.workflow = next(workflows);
    return cell;
  }
};

/// What a sweep keeps of one distribution.
template <class T>
struct SweepSummary {
  T mean{};  ///< The average over the replications.
  T sd{};    ///< The standard deviation.
  T min{};   ///< The least sample.
  T p05{};   ///< The 5 % quantile.
  T p50{};   ///< The median.
  T p95{};   ///< The 95 % quantile.
  T max{};   ///< The greatest sample.

  bool operator==(const SweepSummary&) const = default;
};

/// What a sweep keeps of one cell's `Result`.
struct SweepFigures {
  std::size_t failed_runs = 0;                      ///< The replications in which a task used up its retries.
  std::optional<SweepSummary<Seconds>> makespan{};  ///< Missing if every run failed.
  SweepSummary<Money> cost{};                       ///< Over all replications, failed ones included.
  double billed_periods = 0;                        ///< The mean number of periods paid, over all VMs.
  double utilisation = 0;  ///< The mean share of running VMs' core time for which tasks held slots.
  std::optional<KilowattHours> energy{};  ///< The mean that the hosts used, if the cloud has any.
  std::optional<double> on_time{};  ///< The share of runs that keep the sweep's deadline, if it has one.

  bool operator==(const SweepFigures&) const = default;
};

/// One cell of a sweep, with its names and its figures.
struct SweepRow {
  std::size_t cell = 0;  ///< Its number in the grid.
  ///@{
  /// Its name on this axis.
  std::string workflow{};
  std::string cloud{};
  std::string scheduler{};
  std::string autoscaler{};
  std::string noise{};
  ///@}
  std::size_t runs = 0;                        ///< The replications asked for.
  std::uint64_t seed = 1;                      ///< The one that the whole sweep ran with.
  std::optional<SweepFigures> figures{};       ///< Missing for a bad cell.
  std::string error{};                         ///< Why the cell is a bad one; empty if it is not.
  std::string version = VIRGA_VERSION_STRING;  ///< The release of virga that ran it.

  bool operator==(const SweepRow&) const = default;
};

namespace detail {

/// "key=5:value;". With the length in front, no two lists of values give the same text.
inline std::string digest_entry(std::string_view key, std::string_view value) {
  return cat(key, "=", value.size(), ":", value, ";");
}

struct SweepAxis {
  const char* name;
  std::vector<std::string> Sweep::*names;
  std::string SweepRow::*label;
  std::size_t SweepCell::*place;
};

inline constexpr std::array<SweepAxis, 5> sweep_axes{
    {{"workflow", &Sweep::workflows, &SweepRow::workflow, &SweepCell::workflow},
     {"cloud", &Sweep::clouds, &SweepRow::cloud, &SweepCell::cloud},
     {"scheduler", &Sweep::schedulers, &SweepRow::scheduler, &SweepCell::scheduler},
     {"autoscaler", &Sweep::autoscalers, &SweepRow::autoscaler, &SweepCell::autoscaler},
     {"noise", &Sweep::noises, &SweepRow::noise, &SweepCell::noise}}};

inline constexpr std::size_t most_sweep_cells = 1'000'000;

VIRGA_DECL void validate(const Sweep& sweep, std::string_view owner);

/// A cell's row without its figures.
VIRGA_DECL SweepRow labelled_row(const Sweep& sweep, std::size_t number);

}  // namespace detail

/// A digest that tells one study's results from another's. It is the same on every machine and in every
/// release, so a field that `Sweep` gains may count only where it is set.
VIRGA_DECL std::string study_id(const Sweep& sweep);

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/sweep_grid.ipp>
#endif
