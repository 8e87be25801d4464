// Min-Min, as a dynamic scheduler (Al-Haboobi and Kecskemeti, section 2.1).
#pragma once

#include <virga/schedule/detail/by_least_time.hpp>

namespace virga::scheduler {

/// The ready task with the shortest expected time goes first, onto the free VM where it is quickest.
class MinMin : public detail::ByLeastTime {
 public:
  /// It has no settings.
  MinMin() : ByLeastTime(/*longest_first=*/false) {}
};

}  // namespace virga::scheduler
