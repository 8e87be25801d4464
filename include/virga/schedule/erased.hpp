// Schedulers, planners and autoscalers behind one interface, for the engine and for choosing at run time.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>

#include <virga/core/detail/hooks.hpp>
#include <virga/core/detail/owner.hpp>
#include <virga/schedule/greedy.hpp>
#include <virga/schedule/scheduler.hpp>

namespace virga {
namespace detail {

/// A policy with the state of one thread's replications. Hooks that the policy lacks do nothing.
class LivePolicy {
 public:
  LivePolicy() = default;
  LivePolicy(const LivePolicy&) = delete;
  LivePolicy& operator=(const LivePolicy&) = delete;
  virtual ~LivePolicy() = default;

  virtual void restart() = 0;
  virtual Plan plan() = 0;
  virtual void on_begin() = 0;
  virtual void on_finish(TaskId, VmId) = 0;
  virtual void on_timer(std::size_t tag) = 0;
  virtual void on_ready(TaskId) = 0;
  virtual void on_free(VmId) = 0;
  virtual void decide() = 0;
  virtual void on_check() = 0;
};

template <class P, class AView>
class LivePolicyFor final : public LivePolicy {
 public:
  LivePolicyFor(const P& prototype, Board& board, Actions& actions)
      : prototype_(prototype), view_(board, actions) {}

  void restart() override { renew(live_, prototype_); }
  Plan plan() override {
    if constexpr (Planner<P, AView>) return prototype_.plan(view_);
    return {};
  }
  void on_begin() override {
    if constexpr (BeginHook<P, AView>) live_->on_begin(view_);
  }
  void on_finish([[maybe_unused]] TaskId task, [[maybe_unused]] VmId vm) override {
    if constexpr (FinishHook<P, AView>) live_->on_finish(task, vm, view_);
  }
  void on_timer([[maybe_unused]] std::size_t tag) override {
    if constexpr (TimerHook<P, AView>) live_->on_timer(tag, view_);
  }
  void on_ready([[maybe_unused]] TaskId task) override {
    if constexpr (Scheduler<P, AView>) live_->on_ready(task, view_);
  }
  void on_free([[maybe_unused]] VmId vm) override {
    if constexpr (FreeHook<P, AView>) live_->on_free(vm, view_);
  }
  void decide() override {
    if constexpr (DecideHook<P, AView>) live_->decide(view_);
  }
  void on_check() override {
    if constexpr (Autoscaler<P, AView>) live_->on_check(view_);
  }

 private:
  const P& prototype_;
  std::optional<P> live_;
  AView view_;
};

struct BoundPolicy {
  std::shared_ptr<const void> prototype;  ///< Null for no policy.
  LivePolicy* (*make)(const void* prototype, Board&, Actions&) = nullptr;
  bool is_greedy = false;
  bool is_planner = false;
  bool leases_vms = false;
  bool has_on_free = false;
  double interval = 0;

  /// This object must outlive the result.
  [[nodiscard]] Owner<LivePolicy> bring_to_life(Board& board, Actions& actions) const {
    return Owner<LivePolicy>(prototype ? make(prototype.get(), board, actions) : nullptr);
  }
};

template <class AView, class P>
BoundPolicy bind_policy(const P& policy) {
  if constexpr (requires { policy.validate(); }) policy.validate();
  const auto make = [](const void* prototype, Board& board, Actions& actions) -> LivePolicy* {
    return new LivePolicyFor<P, AView>(*static_cast<const P*>(prototype), board, actions);
  };
  return {.prototype = share(new P(policy)), .make = make};
}

template <class AView, class S>
BoundPolicy bind_scheduler(const S& scheduler) {
  check_scheduler<S, AView>();
  BoundPolicy bound = bind_policy<AView>(scheduler);
  bound.is_greedy = std::same_as<S, scheduler::Greedy>;
  bound.is_planner = Planner<S, AView>;
  bound.has_on_free = FreeHook<S, AView>;
  if constexpr (requires { scheduler.leases_vms; }) bound.leases_vms = scheduler.leases_vms;
  return bound;
}

template <class AView, class A>
BoundPolicy bind_autoscaler(const A& autoscaler) {
  static_assert(Autoscaler<A, AView>,
                "An autoscaler must be copyable, and have a member virga::Seconds interval and "
                "void on_check(auto& view). Is a name misspelt?");
  BoundPolicy bound = bind_policy<AView>(autoscaler);
  bound.leases_vms = true;
  bound.interval = Seconds(autoscaler.interval).count();
  require_positive(bound.interval, "autoscaler", "the interval");
  return bound;
}

}  // namespace detail

namespace scheduler {

/// Holds any scheduler or planner that does not read the user's own types. The default is the greedy queue.
class Any {
 public:
  Any() : Any(Greedy()) {}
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
  template <class A>
    requires(!std::same_as<A, Any>)
  Any(const A& autoscaler) : bound_(detail::bind_autoscaler<BasicView>(autoscaler)) {}

  [[nodiscard]] const detail::BoundPolicy& bound() const { return bound_; }

 private:
  detail::BoundPolicy bound_;
};

}  // namespace autoscaler
}  // namespace virga
