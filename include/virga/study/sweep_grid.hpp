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
  std::size_t workflow = 0;
  std::size_t cloud = 0;
  std::size_t scheduler = 0;
  std::size_t autoscaler = 0;
  std::size_t noise = 0;
};

/// Every combination of the names on five axes. Cells are numbered from 0, and the last axis changes fastest.
/// All cells run the same replications, so any two rows are under the same luck.
struct Sweep {
  std::vector<std::string> workflows{"workflow"};
  std::vector<std::string> clouds{"cloud"};
  std::vector<std::string> schedulers{"greedy"};
  std::vector<std::string> autoscalers{"none"};
  std::vector<std::string> noises{"none"};
  /// What the names mean. Several threads call it at once. An exception makes the cell a bad one.
  std::function<BasicSimulation(const SweepCell&)> simulation{};
  std::size_t runs = 1000;
  std::uint64_t seed = 1;
  std::optional<Seconds> deadline{};
  /// Any text that changes when the meaning of the names does, such as digests of input files.
  std::string inputs{};

  [[nodiscard]] std::size_t size() const {
    return workflows.size() * clouds.size() * schedulers.size() * autoscalers.size() * noises.size();
  }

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

template <class T>
struct SweepSummary {
  T mean{};
  T sd{};
  T min{};
  T p05{};
  T p50{};
  T p95{};
  T max{};

  bool operator==(const SweepSummary&) const = default;
};

struct SweepFigures {
  std::size_t failed_runs = 0;
  std::optional<SweepSummary<Seconds>> makespan{};  ///< Missing if every run failed.
  SweepSummary<Money> cost{};
  // Means.
  double billed_periods = 0;
  double utilisation = 0;
  std::optional<KilowattHours> energy{};  ///< For a cloud with hosts.
  std::optional<double> on_time{};        ///< For a sweep with a deadline.

  bool operator==(const SweepFigures&) const = default;
};

struct SweepRow {
  std::size_t cell = 0;
  std::string workflow{};
  std::string cloud{};
  std::string scheduler{};
  std::string autoscaler{};
  std::string noise{};
  std::size_t runs = 0;
  std::uint64_t seed = 1;
  std::optional<SweepFigures> figures{};       ///< Missing for a bad cell,
  std::string error{};                         ///< and then this says why.
  std::string version = VIRGA_VERSION_STRING;  ///< Of the virga that ran it.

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

/// Tells one study's results from another's. It is the same on every machine and in every release, so a field
/// that `Sweep` gains may count only where it is set.
VIRGA_DECL std::string study_id(const Sweep& sweep);

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/sweep_grid.ipp>
#endif
