// Mathá, Ristov, Fahringer and Prodan (2020), Eq. 8 and 10: a time is its mean × (1 + Δ + N(0, σ)).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/noise/drawn.hpp>

namespace virga::detail {

struct ShiftedNormal {
  double shift;
  double sd;

  [[nodiscard]] double factor(double z) const {
    const double value = 1 + shift + sd * z;
    return (value + std::abs(value)) / 2;  // The larger of it and 0, in a form that compilers vectorise.
  }
  double operator()(Rng& rng) const { return factor(rng.normal()); }
  void fill(const RngBatch& rngs, std::span<double> out) const {
    rngs.normal(out, [*this](double z) { return factor(z); });
  }
};

inline constexpr std::array<std::string_view, 15> noisiness_fleets{
    "2xt2.small",  "3xt2.small",  "4xt2.small",  "8xt2.small",  "2xt2.medium",
    "3xt2.medium", "4xt2.medium", "8xt2.medium", "2xt2.xlarge", "3xt2.xlarge",
    "4xt2.xlarge", "2xc5.large",  "3xc5.large",  "4xc5.large",  "8xc5.large"};

/// The paper's Tables 4, 5 and 6, in thousandths; -1 where a figure was not legible. BWA's one figure for
/// transfers is from the text of section 5.4.2.
struct NoisinessTable {
  using Row = std::array<int, 15>;
  std::string_view workflow;
  Row tet, tet_sd, ft, ft_sd;

  [[nodiscard]] std::string name(std::size_t column) const {
    return cat(workflow, "/", noisiness_fleets[column]);
  }
};

inline constexpr std::array<NoisinessTable, 3> noisiness_tables{{
    {"montage",
     {154, 188, 158, 101, 193, 206, 166, 102, 179, 197, 187, 212, 195, 227, 185},
     {24, 29, 29, 20, 33, 34, 25, 21, 30, 31, 28, 33, 28, 32, 26},
     {154, 166, 158, 158, 181, 252, 213, 207, 216, 261, 253, 229, 224, 261, 290},
     {45, 33, 27, 41, 30, 55, 47, 33, 28, 60, 70, 37, 29, 49, 59}},
    {"wien2k",
     {92, 121, 171, 89, 124, 151, 169, 132, 174, 188, 192, 146, 192, 216, 184},
     {31, 45, 107, 10, 13, 13, 15, 12, 15, 14, 14, 13, 15, 16, 14},
     {134, 168, 181, 201, 165, 193, 224, 231, 225, 232, 241, 169, 187, 201, 245},
     {11, 12, 17, 23, 14, 17, 22, 25, 19, 17, 26, 23, 14, 14, 30}},
    {"bwa",
     {80, 87, 91, 106, 102, 106, 111, 114, 121, 131, 125, 128, 131, 131, 137},
     {22, 20, 24, 22, 19, 21, 22, 21, 28, 28, 20, 19, 19, 27, -1},
     {-1, -1, -1, -1, -1, -1, -1, 227, -1, -1, -1, -1, -1, -1, -1},
     {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}},
}};

}  // namespace virga::detail

namespace virga::noise {

/// Each time is its mean × (1 + Δ + N(0, σ)), and never negative (Mathá et al., Eq. 8 and 10).
struct Noisiness {
  double tet = 0;     ///< Δ of task execution times: 0.1 makes them 10 % longer on average.
  double tet_sd = 0;  ///< σ of task execution times.
  double ft = 0;      ///< Δ of file transfer times.
  double ft_sd = 0;   ///< σ of file transfer times.

  /// The paper's figures for an experiment such as "wien2k/8xt2.medium". Much of Table 6 was not legible, so
  /// BWA has no preset for 8xc5.large, and what `preset_gaps` names is 0.
  static Noisiness preset(std::string_view name) {
    const auto [tet, tet_sd, ft, ft_sd] = thousandths(name);
    return {tet / 1e3, tet_sd / 1e3, std::max(0, ft) / 1e3, std::max(0, ft_sd) / 1e3};
  }
  /// The members for which a preset has no figure, such as "ft_sd".
  static std::vector<std::string> preset_gaps(std::string_view name) {
    const auto [tet, tet_sd, ft, ft_sd] = thousandths(name);
    std::vector<std::string> gaps;
    if (ft < 0) gaps.emplace_back("ft");
    if (ft_sd < 0) gaps.emplace_back("ft_sd");
    return gaps;
  }
  /// Every name that `preset` takes.
  static std::vector<std::string> preset_names() {
    std::vector<std::string> names;
    for (const auto& table : detail::noisiness_tables) {
      for (std::size_t i = 0; i < table.tet.size(); ++i) {
        if (table.tet_sd[i] >= 0) names.push_back(table.name(i));
      }
    }
    return names;
  }

  /// Throws an `InputError` if a member is negative or not finite.
  void validate() const {
    detail::require_amount(tet, "noisiness", "tet");
    detail::require_amount(tet_sd, "noisiness", "tet_sd");
    detail::require_amount(ft, "noisiness", "ft");
    detail::require_amount(ft_sd, "noisiness", "ft_sd");
  }
  /// Adds a policy for computations and one for transfers, each unless its Δ and σ are both 0.
  void parts(auto& add) const {
    add(PerTask{detail::ShiftedNormal{tet, tet_sd}}, tet + tet_sd > 0);
    add(PerTransfer{detail::ShiftedNormal{ft, ft_sd}}, ft + ft_sd > 0);
  }

 private:
  static std::array<int, 4> thousandths(std::string_view name) {
    for (const auto& table : detail::noisiness_tables) {
      for (std::size_t i = 0; i < table.tet.size(); ++i) {
        if (table.tet_sd[i] >= 0 && name == table.name(i))
          return {table.tet[i], table.tet_sd[i], table.ft[i], table.ft_sd[i]};
      }
    }
    detail::fail(detail::unknown_name("noisiness preset", name, preset_names()));
  }
};

}  // namespace virga::noise
