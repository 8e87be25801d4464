// Schedulers, planners and autoscalers that are chosen at run time.
#pragma once

#include <concepts>

#include <virga/schedule/detail/bound_policy.hpp>
#include <virga/schedule/greedy.hpp>
#include <virga/schedule/scheduler.hpp>

namespace virga {

namespace scheduler {

/// Holds any scheduler or planner that does not read the user's own types. The default is the greedy queue.
class Any {
 public:
  /// Holds the greedy queue.
  Any() : Any(Greedy()) {}
  /// Holds a copy of the scheduler or planner.
  template <class S>
    requires(!std::same_as<S, Any>)
  Any(const S& scheduler) : bound_(detail::bind_scheduler<BasicView>(scheduler)) {}

  [[nodiscard]] const detail::BoundPolicy& bound() const { return bound_; }

 private:
  detail::BoundPolicy bound_;
};

}  // namespace scheduler

namespace autoscaler {

/// Holds any autoscaler that does not read the user's own types. The default is none.
class Any {
 public:
  Any() = default;
  /// Holds a copy of the autoscaler.
  template <class A>
    requires(!std::same_as<A, Any>)
  Any(const A& autoscaler) : bound_(detail::bind_autoscaler<BasicView>(autoscaler)) {}

  [[nodiscard]] const detail::BoundPolicy& bound() const { return bound_; }

 private:
  detail::BoundPolicy bound_;
};

}  // namespace autoscaler
}  // namespace virga
