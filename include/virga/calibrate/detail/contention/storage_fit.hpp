// How much of each type's time the crowd on shared storage added, under each of several accounts.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include <virga/calibrate/detail/contention/crowd_table.hpp>

namespace virga::detail {

/// A task takes its own time, and its demand times the number of users over (VMs ^ growth).
struct StorageAccount {
  double weight = 1;
  double growth = 0;
  std::vector<double> waits{};  ///< By type: the part of its mean recorded time that went to storage.
};

/// The users, itself included, that a task of the cell met, for each unit of bandwidth.
inline double pressure(const CrowdCell& cell, const StorageAccount& account) {
  double users = 1;
  for (std::size_t type = 0; type < cell.others.size(); ++type)
    users += account.waits[type] > 0 ? cell.others[type] : 0;
  return users / std::pow(cell.vms, account.growth);
}

/// The time that a task of the type needs the storage of one VM for.
inline double demand(const CrowdTable& table, std::size_t type, const StorageAccount& account) {
  if (account.waits[type] == 0) return 0;
  return account.waits[type] /
         table.types[type].mean([&](const CrowdCell& cell) { return pressure(cell, account); });
}

/// An account assumes a growth, and that storage took some share of the time in which tasks with bytes to
/// move were idle. Each type then departs from that as far as its times demand. An account weighs what its
/// assumptions do, times how well it fits.
class StorageFit {
 public:
  /// A smaller part of a type's time is taken as none.
  static constexpr double least_share = 0.03;

  explicit StorageFit(const CrowdTable& table) : table_(table) {
    for (const CrowdedType& type : table.types) {
      const auto crowd = [](const CrowdCell& cell) {
        return std::accumulate(cell.others.begin(), cell.others.end(), 1.0);
      };
      suspect_.push_back(
          type.cells.empty() ? 0 : std::min(type.idle, type.bytes * type.mean(crowd) / slowest_storage));
    }
  }

  /// Their weights sum to 1.
  [[nodiscard]] std::vector<StorageAccount> accounts() const {
    const bool has_suspects = std::ranges::any_of(suspect_, [](double time) { return time > 0; });
    if (!has_suspects && table_.fleets < 2) return {};
    std::vector<Assumption> growths{{-0.25, 0.1}, {0, 0.5}, {0.25, 0.2}, {0.5, 0.2}};
    // More cores on as many VMs cannot tell storage that all share from something that each VM has.
    if (table_.fleets > 1 && table_.has_one_vm_count) growths.push_back({1, 1});
    std::vector<Assumption> shares{{0, 0.04}, {0.5, 0.06}, {0.75, 0.2}, {0.9, 0.3}, {1, 0.4}};
    shares.resize(has_suspects ? shares.size() : 1);
    std::vector<StorageAccount> all;
    for (const Assumption& growth : growths) {
      for (const Assumption& share : shares) {
        all.push_back(fit(growth.value, share.value));
        all.back().weight += std::log(growth.prior * share.prior);
      }
    }
    const double most = std::ranges::max(all, {}, &StorageAccount::weight).weight;
    for (StorageAccount& account : all) account.weight = std::exp(account.weight - most);
    std::erase_if(all, [](const StorageAccount& account) { return account.weight < 0.01; });
    double total = 0;
    for (const StorageAccount& account : all) total += account.weight;
    for (StorageAccount& account : all) account.weight /= total;
    return all;
  }

 private:
  /// In bytes a second. Idle time that so slow a storage would not explain has another cause.
  static constexpr double slowest_storage = 50e6;
  static constexpr std::size_t steps = 101;
  /// Types share their storage's fate, so all together count as no more than this many observations.
  static constexpr double independent_types = 3;

  struct Assumption {
    double value;
    double prior;
  };
  using Curve = std::array<double, steps>;

  /// Its weight is a logarithm. Who counts as a user depends on the waits, so it goes round a few times.
  [[nodiscard]] StorageAccount fit(double growth, double share) const {
    StorageAccount account{0, growth, std::vector<double>(suspect_.size(), 1)};
    for (int round = 0; round < 3; ++round) {
      StorageAccount next{0, growth, std::vector<double>(suspect_.size())};
      for (std::size_t type = 0; type < suspect_.size(); ++type) {
        if (table_.types[type].cells.empty()) continue;
        const auto [wait, evidence] = fit_type(type, share, account);
        next.waits[type] = wait < least_share * table_.types[type].time ? 0 : wait;
        next.weight += evidence * std::min(1.0, independent_types * table_.types[type].weight);
      }
      account = std::move(next);
    }
    return account;
  }

  /// The posterior's median, and the logarithm of its mass.
  [[nodiscard]] std::pair<double, double> fit_type(std::size_t index, double share,
                                                   StorageAccount account) const {
    const CrowdedType& type = table_.types[index];
    account.waits[index] = 1;
    std::vector<double> pressures;
    pressures.reserve(type.cells.size());
    for (const CrowdCell& cell : type.cells) pressures.push_back(pressure(cell, account));
    const double usual = type.mean([&](const CrowdCell& cell) { return pressure(cell, account); });
    for (double& value : pressures) value /= usual;

    const double step = std::max(0.0, 0.99 * type.time - type.least) / (steps - 1);
    const double assumed = share * suspect_[index];
    const Curve near = bell(step, assumed, 0.1 * suspect_[index] + 0.01 * type.time);
    const Curve far = bell(step, assumed, (type.has_cpu_times ? 0.3 : 1) * type.time);
    const double chance_of_far = table_.fleets > 1 ? 0.2 : 0;
    Curve mass{};
    for (std::size_t i = 0; i < steps; ++i)
      mass[i] = log_likelihood(type, pressures, static_cast<double>(i) * step);
    const double most = std::ranges::max(mass);
    for (std::size_t i = 0; i < steps; ++i)
      mass[i] = std::exp(mass[i] - most) * ((1 - chance_of_far) * near[i] + chance_of_far * far[i]);
    std::partial_sum(mass.begin(), mass.end(), mass.begin());
    const auto median = std::ranges::lower_bound(mass, mass.back() / 2) - mass.begin();
    return {static_cast<double>(median) * step, most + std::log(mass.back())};
  }

  static Curve bell(double step, double mean, double sd) {
    Curve curve{};
    for (std::size_t i = 0; i < steps; ++i)
      curve[i] = std::exp(-std::pow((static_cast<double>(i) * step - mean) / sd, 2) / 2) + 1e-100;
    const double total = std::accumulate(curve.begin(), curve.end(), 0.0);
    for (double& value : curve) value /= total;
    return curve;
  }

  /// Student's with three degrees of freedom about the median, so that an odd run says little. The runs on
  /// one fleet share its quirks, and count as one.
  [[nodiscard]] double log_likelihood(const CrowdedType& type, const std::vector<double>& pressures,
                                      double wait) const {
    std::vector<double> errors;
    std::vector<double> usual;
    for (std::size_t i = 0; i < pressures.size(); ++i) {
      errors.push_back(std::log((type.time + wait * (pressures[i] - 1)) / type.cells[i].time));
      if (type.cells[i].is_usual) usual.push_back(errors.back());
    }
    const double level = Sample(std::move(usual)).quantile(0.5);
    double sum = 0;
    for (std::size_t i = 0; i < errors.size(); ++i)
      sum -= 2 * std::log1p(std::pow((errors[i] - level) / type.cells[i].sd, 2) / 3);
    return sum * static_cast<double>(table_.fleets) / static_cast<double>(table_.runs);
  }

  const CrowdTable& table_;
  std::vector<double> suspect_;  ///< By type: the idle time that its bytes could explain.
};

}  // namespace virga::detail
