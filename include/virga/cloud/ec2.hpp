// Amazon EC2 types: those of the papers, and current ones. docs/clouds.md gives the source of each figure.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include <virga/cloud/vm.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// The bandwidth is Amazon's baseline, and the price is US dollars for Linux on demand in us-east-1.
struct Ec2Row {
  const char* name;
  int vcpus;
  int threads_per_core;
  double gibibytes;
  double megabits_per_second;
  Money price;
  const char* architecture = "x86_64";
};

/// The prices are those of 9 February 2026.
inline constexpr std::array<Ec2Row, 21> current_ec2_types{{
    {"m7i.large", 2, 2, 8, 781, 0.1008},
    {"m7i.xlarge", 4, 2, 16, 1562, 0.2016},
    {"m7i.2xlarge", 8, 2, 32, 3125, 0.4032},
    {"m7i.4xlarge", 16, 2, 64, 6250, 0.8064},
    {"c7i.large", 2, 2, 4, 781, 0.08925},
    {"c7i.xlarge", 4, 2, 8, 1562, 0.1785},
    {"c7i.2xlarge", 8, 2, 16, 3125, 0.357},
    {"c7i.4xlarge", 16, 2, 32, 6250, 0.714},
    {"r7i.large", 2, 2, 16, 781, 0.1323},
    {"r7i.xlarge", 4, 2, 32, 1562, 0.2646},
    {"r7i.2xlarge", 8, 2, 64, 3125, 0.5292},
    {"r7i.4xlarge", 16, 2, 128, 6250, 1.0584},
    {"m7a.large", 2, 1, 8, 781, 0.11592},
    {"c7a.large", 2, 1, 4, 781, 0.10264},
    {"r7a.large", 2, 1, 16, 781, 0.15215},
    {"m7g.large", 2, 1, 8, 937, 0.0816, "arm64"},
    {"m7g.xlarge", 4, 1, 16, 1876, 0.1632, "arm64"},
    {"c7g.large", 2, 1, 4, 937, 0.0725, "arm64"},
    {"c7g.xlarge", 4, 1, 8, 1876, 0.145, "arm64"},
    {"r7g.large", 2, 1, 16, 937, 0.1071, "arm64"},
    {"r7g.xlarge", 4, 1, 32, 1876, 0.2142, "arm64"},
}};

[[gnu::cold]] inline Vm ec2_type(const Ec2Row& row, std::optional<Credits> credits = {}) {
  if (credits) credits->launches_per_day = 100;
  return {.name = row.name,
          .cores = row.vcpus,
          .memory = Bytes(row.gibibytes * 0x1p30),
          .bandwidth = BytesPerSecond(row.megabits_per_second * 1e6 / 8),
          .price_per_hour = row.price,
          .minimum_billed = Seconds(60),
          .credits = credits,
          .threads_per_core = row.threads_per_core,
          .architecture = row.architecture};
}

}  // namespace virga::detail

namespace virga::ec2 {

// The prices of the next five are those of July 2026.

/// Burstable, with 1 vCPU and 2 GiB.
inline const Vm t2_small =
    detail::ec2_type({"t2.small", 1, 1, 2, 128, 0.023}, Credits{12, 288, {.launch = 30}});
/// Burstable, with 2 vCPUs and 4 GiB.
inline const Vm t2_medium =
    detail::ec2_type({"t2.medium", 2, 1, 4, 256, 0.0464}, Credits{24, 576, {.launch = 60}});
/// Burstable, with 4 vCPUs and 16 GiB.
inline const Vm t2_xlarge =
    detail::ec2_type({"t2.xlarge", 4, 1, 16, 750, 0.1856}, Credits{54, 1296, {.launch = 120}});
/// For computing, with 2 vCPUs on one physical core and 4 GiB.
inline const Vm c5_large = detail::ec2_type({"c5.large", 2, 2, 4, 750, 0.085});
/// For general use, with 4 vCPUs on two physical cores and 16 GiB.
inline const Vm m5_xlarge = detail::ec2_type({"m5.xlarge", 4, 2, 16, 1250, 0.192});

/// Bux and Leser's VM: half a core of a host of the mean speed of their Table 1. It has no price here.
inline const Vm m1_small = {.name = "m1.small",
                            .speed = (0.174 + 0.247 + 0.355) / 3 / 2,
                            .memory = Bytes(1.7 * 0x1p30),
                            .bandwidth = BytesPerSecond(20 * 0x1p20),
                            .io_bandwidth = BytesPerSecond(20 * 0x1p20),
                            .external_bandwidth = BytesPerSecond(256 * 0x1p10),
                            .minimum_billed = Seconds(60)};

/// The six types that have a constant here, and then current general, compute and memory types, such as
/// "c7i.xlarge". All but `m1_small` have a speed of 1, which was not measured.
inline std::vector<Vm> catalog() {
  std::vector<Vm> types{t2_small, t2_medium, t2_xlarge, c5_large, m5_xlarge, m1_small};
  types.reserve(types.size() + detail::current_ec2_types.size());
  for (const detail::Ec2Row& row : detail::current_ec2_types) types.push_back(detail::ec2_type(row));
  return types;
}

/// The type of this name, such as "t2.medium". An unknown name is an `InputError` that gives the nearest.
inline Vm type(std::string_view name) {
  std::vector<std::string> names;
  for (const Vm& vm : catalog()) {
    if (vm.name == name) return vm;
    names.push_back(vm.name);
  }
  detail::fail(detail::unknown_name("VM type", name, names));
}

/// The mean throughput that a workflow of Mathá et al. saw on a type (section 5.3.3): "montage/t2.small",
/// "montage/t2.medium", "bwa/t2.small" or "bwa/t2.medium". The paper's text gives no others.
inline BytesPerSecond measured_bandwidth(std::string_view name) {
  const std::vector<std::string> names{"montage/t2.small", "montage/t2.medium", "bwa/t2.small",
                                       "bwa/t2.medium"};
  constexpr std::array megabits_per_second{43, 36, 170, 250};
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == name) return BytesPerSecond(megabits_per_second[i] * 1e6 / 8);
  }
  detail::fail(detail::unknown_name("bandwidth preset", name, names));
}

}  // namespace virga::ec2
