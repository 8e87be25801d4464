// Replications one at a time, for loops of one's own.
#pragma once

#include <array>
#include <memory>
#include <type_traits>
#include <utility>

#include <virga/engine/detail/workspace.hpp>
#include <virga/engine/observer.hpp>

namespace virga {

/// Runs one replication after another of a simulation, whose `runner()` makes it. It keeps its memory, so
/// once it is warm a replication allocates nothing. Use one on each thread.
template <class AView = BasicView>
class Runner {
 public:
  explicit Runner(std::shared_ptr<const detail::Setup> setup)
      : workspace_(std::make_unique<detail::Workspace>(std::move(setup))) {}

  /// Runs this replication, and tells the observers what happens. They do not change the outcome.
  template <class... Observers>
  Outcome run(Replication replication = {}, Observers&&... observers) {
    return run_with(replication,
                    detail::ObserverFor<std::remove_reference_t<Observers>, AView>(observers)...);
  }

 private:
  template <class... Erased>
  Outcome run_with(Replication replication, Erased&&... erased) {
    const std::array<detail::ErasedObserver*, sizeof...(erased)> all{&erased...};
    return workspace_->run(replication, all);
  }

  std::unique_ptr<detail::Workspace> workspace_;
};

}  // namespace virga
