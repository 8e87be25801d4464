// Replications one at a time, for loops of one's own.
#pragma once

#include <array>
#include <memory>
#include <type_traits>
#include <utility>

#include <virga/core/detail/owner.hpp>
#include <virga/engine/detail/workspace.hpp>
#include <virga/engine/observer.hpp>

namespace virga {

/// It keeps its memory, so once it is warm a replication allocates nothing. Use one on each thread.
template <class AView = BasicView>
class Runner {
 public:
  explicit Runner(std::shared_ptr<const detail::Setup> setup)
      : workspace_(detail::Owner(new detail::Workspace(std::move(setup)))) {}

  /// Observers do not change the outcome.
  template <class... Observers>
  Outcome run(Replication replication = {}, Observers&&... observers) {
    return watch(replication, detail::WatcherFor<std::remove_reference_t<Observers>, AView>(observers)...);
  }

 private:
  template <class... Watchers>
  Outcome watch(Replication replication, Watchers&&... watchers) {
    const std::array<detail::Watcher*, sizeof...(watchers)> all{&watchers...};
    return workspace_->run(replication, all);
  }

  detail::Owner<detail::Workspace> workspace_;
};

}  // namespace virga
