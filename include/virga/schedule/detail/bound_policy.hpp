// Any scheduler, planner or autoscaler behind the one interface that the engine calls.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include <virga/core/detail/hooks.hpp>
#include <virga/schedule/backfill.hpp>
#include <virga/schedule/greedy.hpp>
#include <virga/schedule/scheduler.hpp>

namespace virga::detail {

#define VIRGA_DETAIL_SCHEDULER_HOOK(Concept, hook, ...) \
  VIRGA_DETAIL_HAS_MEMBER(Names##Concept, hook);        \
  template <class S, class AView>                       \
  concept Concept = requires(S& scheduler, AView& view) { scheduler.hook(__VA_ARGS__); }
VIRGA_DETAIL_SCHEDULER_HOOK(BeginHook, on_begin, view);
VIRGA_DETAIL_SCHEDULER_HOOK(FinishHook, on_finish, TaskId(), VmId(), view);
VIRGA_DETAIL_SCHEDULER_HOOK(TimerHook, on_timer, std::size_t(), view);
VIRGA_DETAIL_SCHEDULER_HOOK(FreeHook, on_free, VmId(), view);
VIRGA_DETAIL_SCHEDULER_HOOK(DecideHook, decide, view);
#undef VIRGA_DETAIL_SCHEDULER_HOOK

template <class S, class AView>
constexpr void check_scheduler() {
  static_assert(
      Scheduler<S, AView> || Planner<S, AView>,
      "A scheduler must be copyable and have on_ready(virga::TaskId, auto& view); it may also have "
      "on_begin(view), on_finish(task, vm, view), on_timer(tag, view), on_free(vm, view) and "
      "decide(view). A planner must have: virga::Plan plan(const auto& view) const. Is a name misspelt?");
  static_assert(!NamesBeginHook<S> || BeginHook<S, AView>, "Expected: void on_begin(auto& view)");
  static_assert(!NamesFinishHook<S> || FinishHook<S, AView>,
                "Expected: void on_finish(virga::TaskId, virga::VmId, auto& view)");
  static_assert(!NamesTimerHook<S> || TimerHook<S, AView>,
                "Expected: void on_timer(std::size_t tag, auto& view)");
  static_assert(!NamesFreeHook<S> || FreeHook<S, AView>, "Expected: void on_free(virga::VmId, auto& view)");
  static_assert(!NamesDecideHook<S> || DecideHook<S, AView>, "Expected: void decide(auto& view)");
}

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
  LivePolicyFor(const P& prototype, VisibleState& state, Actions& actions)
      : prototype_(prototype), view_(state, actions) {}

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

/// The schedulers that fast paths know.
enum class Queueing : std::uint8_t { other, greedy, backfill };

struct BoundPolicy {
  std::shared_ptr<const void> prototype;  ///< Null for no policy.
  std::unique_ptr<LivePolicy> (*make)(const void* prototype, VisibleState&, Actions&) = nullptr;
  Queueing queue = Queueing::other;
  bool is_planner = false;
  bool has_hooks = false;
  bool leases_vms = false;
  bool has_on_free = false;
  bool skips_quiet_instants = false;
  double interval = 0;

  /// This object must outlive the result.
  [[nodiscard]] std::unique_ptr<LivePolicy> instantiate(VisibleState& state, Actions& actions) const {
    return prototype ? make(prototype.get(), state, actions) : nullptr;
  }
};

template <class AView, class P>
BoundPolicy bind_policy(const P& policy) {
  if constexpr (requires { policy.validate(); }) policy.validate();
  const auto make = [](const void* prototype, VisibleState& state,
                       Actions& actions) -> std::unique_ptr<LivePolicy> {
    return std::make_unique<LivePolicyFor<P, AView>>(*static_cast<const P*>(prototype), state, actions);
  };
  return {.prototype = std::make_shared<const P>(policy), .make = make};
}

template <class AView, class S>
BoundPolicy bind_scheduler(const S& scheduler) {
  check_scheduler<S, AView>();
  BoundPolicy bound = bind_policy<AView>(scheduler);
  if (std::same_as<S, scheduler::Greedy>) bound.queue = Queueing::greedy;
  if (std::same_as<S, scheduler::Backfill>) bound.queue = Queueing::backfill;
  bound.is_planner = Planner<S, AView>;
  bound.has_on_free = FreeHook<S, AView>;
  bound.has_hooks = Scheduler<S, AView> || BeginHook<S, AView> || FinishHook<S, AView> ||
                    TimerHook<S, AView> || FreeHook<S, AView> || DecideHook<S, AView>;
  bound.skips_quiet_instants = decides_only_on_changes<S> || !bound.has_hooks;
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

}  // namespace virga::detail
