// Min-Min, as a dynamic scheduler (Al-Haboobi and Kecskemeti, section 2.1).
#pragma once

#include <virga/schedule/detail/by_least_time.hpp>
#include <virga/schedule/quiet_instants.hpp>

namespace virga::scheduler {

/// The ready task with the shortest expected time goes first, onto the free VM where it is quickest.
class MinMin : public detail::ByLeastTime</*longest_first=*/false> {
 public:
  MinMin() = default;
};

}  // namespace virga::scheduler

template <>
inline constexpr bool virga::decides_only_on_changes<virga::scheduler::MinMin> = true;
