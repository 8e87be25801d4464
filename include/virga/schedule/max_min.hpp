// Max-Min, as a dynamic scheduler (Al-Haboobi and Kecskemeti, section 2.1).
#pragma once

#include <virga/schedule/detail/by_least_time.hpp>
#include <virga/schedule/quiet_instants.hpp>

namespace virga::scheduler {

/// The ready task with the longest expected time goes first, onto the free VM where it is quickest.
class MaxMin : public detail::ByLeastTime</*longest_first=*/true> {
 public:
  MaxMin() = default;
};

}  // namespace virga::scheduler

template <>
inline constexpr bool virga::decides_only_on_changes<virga::scheduler::MaxMin> = true;
