// Asks the noise policies for the draws of one replication, and checks what they answer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <virga/core/rng.hpp>
#include <virga/core/rng_batch.hpp>
#include <virga/engine/detail/live_noise.hpp>
#include <virga/engine/detail/setup.hpp>

namespace virga::detail {

/// The engine's own streams, beside those of the noise policies.
enum class Stream : std::uint8_t { noise, scheduler, spot, placement, background };

class NoiseDraws {
 public:
  [[gnu::cold]] explicit NoiseDraws(const Setup& setup)
      : setup_(setup), flow_(setup.flow()), parts_(setup.noise.size()) {
    for (std::size_t i = 0; i < parts_.size(); ++i) add(parts_[i], setup.noise[i]);
    if (batches(compute_hook) || compute_batch_.parts > 0) compute_batch_.factors.assign(flow_.size(), 1);
    if (batches(transfer_hook)) transfer_batch_.factors.assign(flow_.size(), 1);
  }

  [[nodiscard]] bool has(unsigned hooks) const { return (hooks_ & hooks) != 0; }
  [[nodiscard]] bool has_only(unsigned hooks) const { return !has(~(hooks | compute_fill | transfer_fill)); }
  /// Whether the factors of first attempts are known for all tasks before any has a VM or a time.
  [[nodiscard]] bool batches(NoiseHook hook) const { return (unbatched_ & hook) == 0; }

  void begin(Replication replication) {
    replication_ = replication.index;
    key_ = derive_key(derive_key(replication.seed, 0), replication.index);
    filled_ = 0;
    run_ = {};
    overhead_factor_ = 1;
    for (Part& part : parts_) {
      part.restart(key(Stream::noise));
      if (part.has(run_hook)) {
        Rng rng = part.stream(run_hook, 0, 0);
        part.run = part.policy->on_run(rng);
        if (!is_valid(part.run)) refuse(part.run, "on_run", "the run");
        if (part.types.empty()) run_ = run_ * part.run;
      }
      if (part.has(overheads_hook)) {
        Rng rng = part.stream(overheads_hook, 0, 0);
        const double factor = part.policy->on_overheads(rng);
        if (!is_amount(factor)) refuse(factor, "on_overheads", "the run");
        overhead_factor_ *= factor;
      }
    }
  }

  [[nodiscard]] std::uint64_t key(Stream stream) const {
    return derive_key(key_, static_cast<std::uint64_t>(stream));
  }
  [[nodiscard]] const Slowdown& run() const { return run_; }
  [[nodiscard]] double overhead_factor() const { return overhead_factor_; }
  [[nodiscard]] BasicAttempt attempt(TaskId task, VmId vm, std::size_t number, double now) const {
    return {setup_.scene, replication_, task, vm, number, Seconds(now)};
  }

  [[nodiscard]] VmContext context(VmId vm, std::uint32_t lease, double now) const {
    return {setup_.scene, replication_, vm, lease, Seconds(now)};
  }

  /// The factors of all first attempts. They are whole only if `batches(hook)`.
  [[gnu::always_inline]] std::span<const double> factors(NoiseHook hook) {
    Batch& batch = hook == compute_hook ? compute_batch_ : transfer_batch_;
    if ((filled_ & hook) == 0) fill(hook, batch);
    return batch.factors;
  }

  /// Whether `compute_ahead` may be tried. It turns false when that fails.
  [[nodiscard]] bool computes_ahead() const { return computes_ahead_; }

  /// The factors on all first computations, before any has a VM or a start. Policies that fill no batch are
  /// asked task by task, which fails if one wants to know either, or slows the three resources unequally.
  std::span<const double> compute_ahead() {
    if (batches(compute_hook)) return factors(compute_hook);
    ahead_.resize(flow_.size());
    Unplaced unplaced;
    try {
      for (std::size_t task = 0; task < ahead_.size() && computes_ahead_; ++task) {
        const Slowdown factor = compute({setup_.scene, replication_, TaskId(task), unplaced});
        ahead_[task] = factor.cpu;
        if (unplaced.was_asked || factor != Slowdown(factor.cpu)) computes_ahead_ = false;
      }
    } catch (...) {
      if (!unplaced.was_asked) throw;
      computes_ahead_ = false;
    }
    return ahead_;
  }

  [[gnu::always_inline]] Slowdown compute(const BasicAttempt& attempt) {
    if (attempt.number() > 0) return compute_by(computing_, attempt, {});
    const Slowdown batched = compute_batch_.parts > 0 ? factors(compute_hook)[attempt.task_id()] : 1;
    if (batches(compute_hook)) return batched;
    return compute_by(std::span(computing_).subspan(compute_batch_.parts), attempt, batched);
  }

  [[gnu::always_inline]] double transfer(const BasicAttempt& attempt) {
    if (!has(transfer_hook)) return 1;
    if (batches(transfer_hook) && attempt.number() == 0) return factors(transfer_hook)[attempt.task_id()];
    return transfer_by_all(attempt);
  }

  /// For an attempt that will fail: the least multiple of its computation after which it does.
  [[gnu::always_inline]] std::optional<double> failure(const BasicAttempt& attempt) {
    std::optional<double> first;
    for (const Part* part : failing_) {
      if (!part->applies(flow_, attempt.task_id())) continue;
      Rng rng = part->stream(failure_hook, attempt.task_id(), attempt.number());
      const auto failure = part->policy->on_failure(attempt, rng);
      if (!failure) continue;
      if (!is_amount(failure->time_factor)) refuse(failure->time_factor, "on_failure", attempt.task_id());
      if (first && *first <= failure->time_factor) continue;
      first = failure->time_factor;
      cause_ = failure->cause;
    }
    return first;
  }
  /// Of the last failure that was drawn.
  [[nodiscard]] const std::string& cause() const { return cause_; }

  /// Begins a lease, so it comes before all other draws for that VM. Gives the factor on all of its tasks.
  Slowdown vm(const VmContext& context) {
    Slowdown total;
    for (Part& part : parts_) {
      if (part.bound->has_state_per_vm) part.policy->begin_lease(context.vm_id());
      if (!part.has(vm_hook)) continue;
      Rng rng = part.stream(vm_hook, context.vm_id(), context.lease_count());
      const Slowdown factor = part.policy->on_vm(context, rng);
      if (!is_valid(factor)) refuse(factor, "on_vm", cat("VM ", context.vm_id().index()));
      if (part.types.empty()) {
        total = total * factor;
      } else {
        part.by_vm[context.vm_id()] = factor;
      }
    }
    return total;
  }

  double boot(const VmContext& context) {
    const VmId vm = context.vm_id();
    double total = 1;
    for (Part& part : parts_) {
      if (!part.has(boot_hook)) continue;
      Rng rng = part.stream(boot_hook, vm, context.lease_count());
      const double factor = part.policy->on_boot(context, rng);
      if (!is_amount(factor)) refuse(factor, "on_boot", cat("VM ", vm.index()));
      total *= factor;
    }
    return total;
  }

  /// The crash that comes first.
  std::optional<Crash> crash(const VmContext& context) {
    const VmId vm = context.vm_id();
    std::optional<Crash> first;
    for (Part& part : parts_) {
      if (!part.has(crash_hook)) continue;
      Rng rng = part.stream(crash_hook, vm, context.lease_count());
      auto crash = part.policy->on_crash(context, rng);
      if (!crash || crash->after == forever) continue;
      for (const Seconds time : {crash->after, crash->downtime}) {
        if (!is_amount(time.count())) refuse(time.count(), "on_crash", cat("VM ", vm.index()));
      }
      if (!first || crash->after < first->after) first = std::move(crash);
    }
    return first;
  }

  /// How many policies change speeds in mid-run. Each has a clock of its own on each VM.
  [[nodiscard]] std::size_t changers() const { return changers_.size(); }
  SpeedChange change(std::size_t changer, const VmContext& context, std::uint32_t count) {
    const VmId vm = context.vm_id();
    Part& part = parts_[changers_[changer]];
    Rng rng = part.stream(change_hook, vm, std::uint64_t{context.lease_count()} << 32 | count);
    const SpeedChange change = part.policy->on_change(context, rng);
    if (!is_valid(change.slowdown)) refuse(change.slowdown, "on_change", cat("VM ", vm.index()));
    if (!(change.lasts.count() > 0)) {
      fail<PolicyError>("VM ", vm.index(), ": on_change gave a change that lasts ", change.lasts.count(),
                        " s; it must be above 0");
    }
    return change;
  }

 private:
  using Part = LiveNoise;

  struct Batch {
    std::size_t parts = 0;  ///< Factors multiply in order, so it ends at the first part that cannot fill it.
    std::vector<double> factors;
  };

  [[gnu::cold]] void add(Part& part, const BoundNoise& bound) {
    part.bound = &bound;
    part.policy = bound.part->clone_for(setup_.scene);
    part.hooks = bound.hooks;
    hooks_ |= bound.hooks;
    if (part.has(change_hook)) changers_.push_back(narrow(static_cast<std::size_t>(&part - parts_.data())));
    if (part.has(compute_hook) && !part.has(compute_fill)) unbatched_ |= compute_hook;
    if (part.has(transfer_hook) && !part.has(transfer_fill)) unbatched_ |= transfer_hook;
    if (!bound.filters.empty()) {
      part.take_filters(flow_, setup_.fleet().size());
      unbatched_ |= compute_hook | transfer_hook;
    }
    if (part.has(compute_hook) || !bound.filters.empty()) computing_.push_back(&part);
    if (!bound.filters.empty() || (part.has(compute_hook) && !part.has(compute_fill) && !bound.is_stateless))
      computes_ahead_ = false;
    if (part.has(failure_hook)) failing_.push_back(&part);
    if (part.has(compute_hook) && batches(compute_hook)) ++compute_batch_.parts;
    if (part.has(transfer_hook) && batches(transfer_hook)) ++transfer_batch_.parts;
  }

  [[gnu::always_inline]] Slowdown compute_by(std::span<Part* const> parts, const BasicAttempt& attempt,
                                             Slowdown total) const {
    for (const Part* part : parts) {
      if (!part->types.empty()) {
        if (!part->applies(flow_, attempt.task_id())) continue;
        total = total * part->run * part->by_vm[attempt.vm_id()];
        if (!part->has(compute_hook)) continue;
      }
      Rng rng = part->stream(compute_hook, attempt.task_id(), attempt.number());
      const Slowdown factor = part->policy->on_compute(attempt, rng);
      if (!is_valid(factor)) refuse(factor, "on_compute", attempt.task_id());
      total = total * factor;
    }
    return total;
  }

  [[gnu::noinline]] double transfer_by_all(const BasicAttempt& attempt) {
    double total = 1;
    for (Part& part : parts_) {
      if (!part.has(transfer_hook) || !part.applies(flow_, attempt.task_id())) continue;
      Rng rng = part.stream(transfer_hook, attempt.task_id(), attempt.number());
      const double factor = part.policy->on_transfer(attempt, rng);
      if (!is_amount(factor)) refuse(factor, "on_transfer", attempt.task_id());
      total *= factor;
    }
    return total;
  }

  [[gnu::noinline]] void fill(NoiseHook hook, Batch& batch) {
    filled_ |= hook;
    std::vector<double>& factors = batch.factors;
    std::size_t done = 0;
    for (Part& part : parts_) {
      if (!part.has(hook) || done == batch.parts) continue;
      const bool first = done++ == 0;
      if (!first) scratch_.resize(factors.size());
      const std::span<double> drawn = first ? factors : scratch_;
      part.policy->fill(hook, RngBatch(part.key_of(hook), setup_.instructions), drawn);
      if (!all_amounts(drawn, setup_.instructions)) {
        for (const TaskId task : flow_.ids()) {
          if (!is_amount(drawn[task]))
            refuse(drawn[task], hook == compute_hook ? "on_compute" : "on_transfer", task);
        }
      }
      for (std::size_t i = 0; !first && i < factors.size(); ++i) factors[i] *= drawn[i];
    }
  }

  static bool is_valid(const Slowdown& factor) {
    return is_amount(factor.cpu) && is_amount(factor.io) && is_amount(factor.external);
  }
  [[noreturn, gnu::cold, gnu::noinline]] void refuse(const Slowdown& factor, const char* hook,
                                                     TaskId task) const {
    refuse(factor, hook, flow_.about(task));
  }
  [[noreturn]] static void refuse(const Slowdown& factor, const char* hook, const std::string& subject) {
    const double bad = !is_amount(factor.cpu)  ? factor.cpu
                       : !is_amount(factor.io) ? factor.io
                                               : factor.external;
    fail<PolicyError>(subject, ": the noise hook ", hook, " gave ", bad,
                      "; it must be finite and not negative");
  }

  const Setup& setup_;
  const FlatWorkflow& flow_;
  std::vector<Part> parts_;
  std::vector<Part*> computing_;  ///< Those that have a say in one attempt's computation.
  std::vector<Part*> failing_;
  std::vector<std::uint32_t> changers_;
  unsigned hooks_ = 0;
  unsigned unbatched_ = 0;
  unsigned filled_ = 0;
  std::size_t replication_ = 0;
  std::uint64_t key_ = 0;
  Slowdown run_;
  double overhead_factor_ = 1;
  Batch compute_batch_;
  Batch transfer_batch_;
  bool computes_ahead_ = true;
  std::vector<double> ahead_;
  std::vector<double> scratch_;
  std::string cause_;
};

}  // namespace virga::detail
