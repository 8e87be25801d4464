// Finds the hooks that an observer has, and puts it behind the one interface that the engine calls.
#pragma once

#include <optional>

#include <virga/core/detail/hooks.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/records.hpp>
#include <virga/schedule/view.hpp>

namespace virga::detail {

#define VIRGA_DETAIL_OBSERVER_HOOK(Concept, hook, ...) \
  VIRGA_DETAIL_HAS_MEMBER(Names##Concept, hook);       \
  template <class O, class AView>                      \
  concept Concept = requires(O& observer, const AView& view) { observer.hook(__VA_ARGS__, view); }
VIRGA_DETAIL_OBSERVER_HOOK(SeesReady, on_ready, TaskId());
VIRGA_DETAIL_OBSERVER_HOOK(SeesStart, on_start, TaskId(), VmId());
VIRGA_DETAIL_OBSERVER_HOOK(SeesAttempt, on_attempt, AttemptRecord());
VIRGA_DETAIL_OBSERVER_HOOK(SeesTransfer, on_transfer, TransferRecord());
VIRGA_DETAIL_OBSERVER_HOOK(SeesLease, on_lease, LeaseRecord());
VIRGA_DETAIL_OBSERVER_HOOK(SeesHost, on_host, HostRecord());
VIRGA_DETAIL_OBSERVER_HOOK(SeesEnd, on_end, Outcome());
#undef VIRGA_DETAIL_OBSERVER_HOOK

template <class O, class AView>
concept HasObserverHook =
    SeesReady<O, AView> || SeesStart<O, AView> || SeesAttempt<O, AView> || SeesTransfer<O, AView> ||
    SeesLease<O, AView> || SeesHost<O, AView> || SeesEnd<O, AView>;

class ErasedObserver {
 public:
  virtual void attach(VisibleState&, Actions&) = 0;
  virtual void on_ready(TaskId) = 0;
  virtual void on_start(TaskId, VmId) = 0;
  virtual void on_attempt(const AttemptRecord&) = 0;
  virtual void on_transfer(const TransferRecord&) = 0;
  virtual void on_lease(const LeaseRecord&) = 0;
  virtual void on_host(const HostRecord&) = 0;
  virtual void on_end(const Outcome&) = 0;

 protected:
  ~ErasedObserver() = default;
};

template <class O, class AView>
class ObserverFor final : public ErasedObserver {
  static_assert(
      HasObserverHook<O, AView>,
      "This observer has no valid hook. It needs at least one of on_ready(task, view), on_start(task, vm, "
      "view), on_attempt(record, view), on_transfer(record, view), on_lease(record, view), on_host(record, "
      "view) and on_end(outcome, view), with view taken as const auto&. Is a name misspelt?");
  static_assert(!NamesSeesReady<O> || SeesReady<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_ready(virga::TaskId, "
                "const auto& view)");
  static_assert(!NamesSeesStart<O> || SeesStart<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_start(virga::TaskId, "
                "virga::VmId, const auto& view)");
  static_assert(!NamesSeesAttempt<O> || SeesAttempt<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_attempt(const "
                "virga::AttemptRecord&, const auto& view)");
  static_assert(!NamesSeesTransfer<O> || SeesTransfer<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_transfer(const "
                "virga::TransferRecord&, const auto& view)");
  static_assert(!NamesSeesLease<O> || SeesLease<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_lease(const "
                "virga::LeaseRecord&, const auto& view)");
  static_assert(!NamesSeesHost<O> || SeesHost<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_host(const "
                "virga::HostRecord&, const auto& view)");
  static_assert(!NamesSeesEnd<O> || SeesEnd<O, AView>,
                "A hook of this observer has the wrong parameters. Expected: void on_end(const "
                "virga::Outcome&, const auto& view)");

 public:
  explicit ObserverFor(O& observer) : observer_(observer) {}

  void attach(VisibleState& state, Actions& actions) override { view_.emplace(state, actions); }
  void on_ready([[maybe_unused]] TaskId task) override {
    if constexpr (SeesReady<O, AView>) observer_.on_ready(task, view());
  }
  void on_start([[maybe_unused]] TaskId task, [[maybe_unused]] VmId vm) override {
    if constexpr (SeesStart<O, AView>) observer_.on_start(task, vm, view());
  }
  void on_attempt(const AttemptRecord& record) override {
    if constexpr (SeesAttempt<O, AView>) observer_.on_attempt(record, view());
  }
  void on_transfer(const TransferRecord& record) override {
    if constexpr (SeesTransfer<O, AView>) observer_.on_transfer(record, view());
  }
  void on_lease(const LeaseRecord& record) override {
    if constexpr (SeesLease<O, AView>) observer_.on_lease(record, view());
  }
  void on_host(const HostRecord& record) override {
    if constexpr (SeesHost<O, AView>) observer_.on_host(record, view());
  }
  void on_end(const Outcome& outcome) override {
    if constexpr (SeesEnd<O, AView>) observer_.on_end(outcome, view());
  }

 private:
  [[nodiscard]] const AView& view() const { return *view_; }

  O& observer_;
  std::optional<AView> view_;
};

}  // namespace virga::detail
