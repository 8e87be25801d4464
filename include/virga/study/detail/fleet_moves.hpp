// The fleets that `plan_fleet` may try, as counts by type: all of them, or those near a given one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <virga/cloud/vm.hpp>
#include <virga/core/error.hpp>

namespace virga::detail {

using Counts = std::vector<std::size_t>;

inline std::size_t vm_total(const Counts& counts) {
  return std::accumulate(counts.begin(), counts.end(), std::size_t{0});
}

inline std::string type_label(const Vm& type, std::size_t place) {
  return type.name.empty() ? cat("type", place + 1) : type.name;
}

struct FleetSpace {
  std::vector<Vm> types;
  std::size_t max_vms;

  [[nodiscard]] bool holds(const Counts& counts) const {
    return vm_total(counts) > 0 && vm_total(counts) <= max_vms;
  }

  [[nodiscard]] double size() const {
    double ways = 1;
    for (std::size_t k = 1; k <= types.size(); ++k)
      ways = ways * static_cast<double>(max_vms + k) / static_cast<double>(k);
    return ways - 1;
  }

  /// As `--cloud` takes it, if the types are those of the catalog.
  [[nodiscard]] std::string name(const Counts& counts) const {
    std::string name;
    for (std::size_t type = 0; type < types.size(); ++type) {
      if (counts[type] == 0) continue;
      name += cat(name.empty() ? "" : "+", counts[type], "x", type_label(types[type], type));
    }
    return name;
  }

  [[nodiscard]] std::vector<Counts> all() const {
    std::vector<Counts> fleets;
    Counts counts(types.size());
    for (std::size_t digit = 0; digit < counts.size();) {
      ++counts[digit];
      if (holds(counts)) {
        fleets.push_back(counts);
        digit = 0;
      } else {
        counts[digit++] = 0;
      }
    }
    return fleets;
  }

  /// One VM of a type, or one each of two. Their multiples span the space coarsely.
  [[nodiscard]] std::vector<Counts> units() const {
    std::vector<Counts> fleets;
    for (std::size_t first = 0; first < types.size(); ++first) {
      for (std::size_t second = first; second < types.size(); ++second) {
        Counts counts(types.size());
        counts[first] = counts[second] = 1;
        if (holds(counts)) fleets.push_back(std::move(counts));
      }
    }
    return fleets;
  }

  /// With some VMs more or fewer, or with some of one type traded for about as much speed in another.
  [[nodiscard]] std::vector<Counts> near(const Counts& counts) const {
    std::vector<Counts> fleets;
    const auto change = [&](std::size_t from, std::size_t fewer, std::size_t to, std::size_t more) {
      Counts changed = counts;
      changed[from] -= fewer;
      changed[to] += more;
      if (holds(changed)) fleets.push_back(std::move(changed));
    };
    for (std::size_t from = 0; from < types.size(); ++from) {
      for (std::size_t step = 1; step <= 2 + counts[from] / 4; step *= 2) change(from, 0, from, step);
      for (std::size_t step = 1; step < 2 * counts[from]; step *= 2) {
        const std::size_t fewer = std::min(step, counts[from]);
        change(from, fewer, from, 0);
        for (std::size_t to = 0; to < types.size(); ++to) {
          if (to == from) continue;
          const double alike = static_cast<double>(fewer) * power(from) / power(to);
          const auto more = static_cast<std::size_t>(std::min(alike, static_cast<double>(max_vms)));
          change(from, fewer, to, std::max<std::size_t>(more, 2) - 1);
          change(from, fewer, to, more);
          change(from, fewer, to, more + 1);
        }
      }
    }
    return fleets;
  }

 private:
  [[nodiscard]] double power(std::size_t type) const { return types[type].cores * types[type].speed; }
};

}  // namespace virga::detail
