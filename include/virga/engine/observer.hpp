// The concept of an observer. An observer is any object with some of these hooks:
//
//   void on_ready(TaskId, const auto& view)
//   void on_start(TaskId, VmId, const auto& view)                an attempt takes its slot
//   void on_attempt(const AttemptRecord&, const auto& view)      an attempt has ended
//   void on_transfer(const TransferRecord&, const auto& view)    a transfer has ended
//   void on_lease(const LeaseRecord&, const auto& view)          a VM is gone
//   void on_host(const HostRecord&, const auto& view)            a host's state or load has changed
//   void on_end(const Outcome&, const auto& view)
#pragma once

#include <optional>

#include <virga/core/detail/hooks.hpp>
#include <virga/engine/outcome.hpp>
#include <virga/engine/records.hpp>
#include <virga/schedule/view.hpp>

namespace virga {
namespace detail {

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

}  // namespace detail

template <class O, class AView = View<>>
concept Observer = detail::SeesReady<O, AView> || detail::SeesStart<O, AView> ||
                   detail::SeesAttempt<O, AView> || detail::SeesTransfer<O, AView> ||
                   detail::SeesLease<O, AView> || detail::SeesHost<O, AView> || detail::SeesEnd<O, AView>;

namespace detail {

class Watcher {
 public:
  virtual void attach(Board&, Actions&) = 0;
  virtual void on_ready(TaskId) = 0;
  virtual void on_start(TaskId, VmId) = 0;
  virtual void on_attempt(const AttemptRecord&) = 0;
  virtual void on_transfer(const TransferRecord&) = 0;
  virtual void on_lease(const LeaseRecord&) = 0;
  virtual void on_host(const HostRecord&) = 0;
  virtual void on_end(const Outcome&) = 0;

 protected:
  ~Watcher() = default;
};

template <class O, class AView>
class WatcherFor final : public Watcher {
  static_assert(
      Observer<O, AView>,
      "This observer has no valid hook. It needs at least one of on_ready(task, view), on_start(task, vm, "
      "view), on_attempt(record, view), on_transfer(record, view), on_lease(record, view), on_host(record, "
      "view) and on_end(outcome, view), with view taken as const auto&. Is a name misspelt?");
  static_assert(
      (!NamesSeesReady<O> || SeesReady<O, AView>)&&(!NamesSeesStart<O> || SeesStart<O, AView>)&&(
          !NamesSeesAttempt<O> ||
          SeesAttempt<O, AView>)&&(!NamesSeesTransfer<O> ||
                                   SeesTransfer<
                                       O, AView>)&&(!NamesSeesLease<O> ||
                                                    SeesLease<
                                                        O, AView>)&&(!NamesSeesHost<O> ||
                                                                     SeesHost<O, AView>)&&(!NamesSeesEnd<O> ||
                                                                                           SeesEnd<O, AView>),
      "A hook of this observer has the wrong parameters. The last one is const auto& view.");

 public:
  explicit WatcherFor(O& observer) : observer_(observer) {}

  void attach(Board& board, Actions& actions) override { view_.emplace(board, actions); }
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

}  // namespace detail
}  // namespace virga
