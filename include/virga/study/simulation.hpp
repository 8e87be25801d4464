// A workflow, a cloud and the policies, ready to be run.
#pragma once

#include <concepts>
#include <functional>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include <virga/cloud/cloud.hpp>
#include <virga/cloud/scene.hpp>
#include <virga/engine/schedule.hpp>
#include <virga/engine/setup.hpp>
#include <virga/noise/detail/erased.hpp>
#include <virga/schedule/erased.hpp>
#include <virga/study/monte_carlo.hpp>
#include <virga/study/runner.hpp>
#include <virga/workflow/detail/flatten.hpp>
#include <virga/workflow/workflow.hpp>

namespace virga {

/// What a simulation can do whatever its task and VM types. Every `Simulation` converts to it.
/// It never changes, owns all that it needs, is cheap to copy, and may be shared among threads.
class BasicSimulation {
 public:
  VIRGA_DECL explicit BasicSimulation(detail::Setup setup);

  /// Monte Carlo: replications 0, 1, 2, ... of the seed.
  [[nodiscard]] Result repeat(const RepeatOptions& options = {}) const {
    return detail::repeat(setup_, options);
  }

  /// One replication, exactly as it goes within `repeat`.
  template <class... Observers>
  Outcome run(Replication replication = {}, Observers&&... observers) const {
    return runner().run(replication, observers...);
  }

  /// One replication, with all that happened in it.
  [[nodiscard]] VIRGA_DECL Schedule schedule(Replication replication = {}) const;

  /// For running many replications one by one, in one thread, with the same memory.
  [[nodiscard]] Runner<> runner() const { return Runner<>(setup_); }
  /// The workflow and the cloud, as policies see them.
  [[nodiscard]] const WorkflowOnCloud& scene() const { return setup_->scene; }

  /// For virga's own use, like all that has a type from `detail`.
  [[nodiscard]] const std::shared_ptr<const detail::Setup>& setup() const { return setup_; }

 protected:
  VIRGA_DECL explicit BasicSimulation(detail::SceneData scene);
  VIRGA_DECL static detail::SceneData flattened(const Dag& dag, const detail::TaskAt& task_at);
  /// A copy whose setup has been through `change`.
  [[nodiscard]] VIRGA_DECL BasicSimulation changed(const std::function<void(detail::Setup&)>& change) const;

 private:
  std::shared_ptr<const detail::Setup> setup_;
};

/// A workflow on a cloud, with its noise and scheduler, ready for `repeat` or `run`.
/// Each setter gives a new simulation, and leaves this one as it is. The workflow is copied and checked once.
template <TaskCandidate T = Task, VmCandidate V = Vm>
class Simulation : public BasicSimulation {
 public:
  /// Begins with the greedy queue and no noise. Throws an `InputError` if the workflow or the cloud is
  /// invalid.
  Simulation(const Workflow<T>& flow, const Cloud<V>& cloud)
      : BasicSimulation(on_cloud(scene_of(flow), cloud)) {}
  /// Takes the tasks in place of copying them, and frees the rest of the workflow.
  Simulation(Workflow<T>&& flow, const Cloud<V>& cloud)
      : BasicSimulation(on_cloud(scene_of(std::move(flow)), cloud)) {}
  /// For virga's own use. It has no task objects, so no policy or observer may ask for one.
  Simulation(std::shared_ptr<const detail::FlatWorkflow> flow, const Cloud<V>& cloud)
    requires std::same_as<T, Task>
      : BasicSimulation(on_cloud({std::move(flow), {}, {}, {}}, cloud)) {}

  /// Adds noise policies to those it has. Their factors multiply.
  template <class... Policies>
  [[nodiscard]] Simulation noise(const Policies&... policies) const {
    return Simulation(changed([&](detail::Setup& next) {
      detail::NoiseCollector<detail::UserTypes<T, V>> add(next.noise, next.noise_policies);
      (add(policies), ...);
      next.noise_policies += sizeof...(policies);
    }));
  }

  /// Drops all the noise policies that it has.
  [[nodiscard]] Simulation without_noise() const {
    return Simulation(changed([](detail::Setup& next) {
      next.noise.clear();
      next.noise_policies = 0;
    }));
  }

  /// A scheduler or a planner, in place of the greedy queue.
  template <class S>
  [[nodiscard]] Simulation scheduler(const S& policy) const {
    if constexpr (std::same_as<S, virga::scheduler::Any>) {
      return with(&detail::Setup::scheduler, policy.bound());
    } else {
      return with(&detail::Setup::scheduler, detail::bind_scheduler<View<T, V>>(policy));
    }
  }

  /// A policy that leases and releases VMs during the run.
  template <class A>
  [[nodiscard]] Simulation autoscaler(const A& policy) const {
    if constexpr (std::same_as<A, virga::autoscaler::Any>) {
      return with(&detail::Setup::autoscaler, policy.bound());
    } else {
      return with(&detail::Setup::autoscaler, detail::bind_autoscaler<View<T, V>>(policy));
    }
  }

  /// What schedulers are to believe of computing times, such as a task-by-VM table. Threads share it.
  [[nodiscard]] Simulation estimator(Estimator estimate) const {
    return with(&detail::Setup::estimator, std::move(estimate));
  }

  /// What happens after an attempt has failed.
  [[nodiscard]] Simulation retries(Retries retries) const { return with(&detail::Setup::retries, retries); }

  /// The credits that each VM begins with, such as those an earlier run has left.
  [[nodiscard]] Simulation credits(std::vector<CreditBalance> by_vm) const {
    return with(&detail::Setup::credits, std::move(by_vm));
  }

  /// The same workflow and policies on another cloud. The overheads, billing and network are then those of
  /// `other`: for a calibrated model, apply it to that cloud instead.
  [[nodiscard]] Simulation cloud(const Cloud<V>& other) const {
    return with(&detail::Setup::scene, WorkflowOnCloud(on_cloud(scene().data(), other)));
  }

  /// One replication, exactly as it goes within `repeat`. Observers see the user's own types.
  template <class... Observers>
  Outcome run(Replication replication = {}, Observers&&... observers) const {
    return runner().run(replication, observers...);
  }
  /// For running many replications one by one, in one thread. Observers see the user's own types.
  [[nodiscard]] Runner<View<T, V>> runner() const { return Runner<View<T, V>>(setup()); }

 private:
  explicit Simulation(BasicSimulation simulation) : BasicSimulation(std::move(simulation)) {}

  template <class Field>
  [[nodiscard]] Simulation with(Field detail::Setup::*field, std::type_identity_t<Field> value) const {
    return Simulation(changed([&](detail::Setup& next) { next.*field = std::move(value); }));
  }

  template <class Flow>
  static detail::SceneData scene_of(Flow&& flow) {
    detail::SceneData data = flattened(flow, detail::task_at(flow));
    data.user_tasks = std::make_shared<const std::vector<T>>(std::forward<Flow>(flow).tasks());
    return data;
  }

  [[gnu::cold]] static detail::SceneData on_cloud(detail::SceneData data, const Cloud<V>& cloud) {
    data.user_vms = std::make_shared<const std::vector<VmGroup<V>>>(cloud.groups());
    const auto group_at = [&](std::size_t index) {
      return VmGroup<Vm>{cloud.groups()[index].count, describe_vm(cloud.groups()[index].vm)};
    };
    data.fleet = detail::make_fleet(cloud, cloud.groups().size(), group_at,
                                    cloud.is_unlimited() ? data.flow.get() : nullptr);
    if constexpr (detail::HasRunsOn<T, V>) {
      const auto rule = [&](TaskId task, std::size_t group) {
        return detail::runs_on(data.user_task<T>(task), cloud.groups()[group].vm);
      };
      data.eligibility = detail::make_eligibility(*data.flow, cloud.groups().size(), rule);
    }
    return data;
  }
};

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/study/detail/simulation.ipp>
#endif
