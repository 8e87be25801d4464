// Turns any noise policy into a list of parts with one interface, which is what the engine holds.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include <virga/core/detail/hooks.hpp>
#include <virga/noise/policy.hpp>

namespace virga::detail {

/// The engine calls only the hooks whose bits are set.
class NoisePart {
 public:
  NoisePart() = default;
  NoisePart(const NoisePart&) = delete;
  NoisePart& operator=(const NoisePart&) = delete;
  virtual ~NoisePart() = default;

  [[nodiscard]] virtual std::unique_ptr<NoisePart> clone_for(const WorkflowOnCloud&) const = 0;
  /// Forgets what the last replication left in a policy with state.
  virtual void restart() = 0;
  /// Gives a new VM its copy of a policy with `state_per_vm`, as `on_run` has left it.
  virtual void begin_lease(VmId) = 0;

  virtual Slowdown on_run(Rng&) = 0;
  virtual double on_overheads(Rng&) = 0;
  virtual Slowdown on_vm(const VmContext&, Rng&) = 0;
  virtual double on_boot(const VmContext&, Rng&) = 0;
  virtual Slowdown on_compute(const BasicAttempt&, Rng&) = 0;
  virtual double on_transfer(const BasicAttempt&, Rng&) = 0;
  virtual SpeedChange on_change(const VmContext&, Rng&) = 0;
  virtual std::optional<Failure> on_failure(const BasicAttempt&, Rng&) = 0;
  virtual std::optional<Crash> on_crash(const VmContext&, Rng&) = 0;
  virtual void fill(NoiseHook hook, const RngBatch&, std::span<double>) = 0;
};

template <class P, class Types>
class NoisePartFor final : public NoisePart {
 public:
  explicit NoisePartFor(const P& policy) : prototype_(policy), live_(policy) {}

  [[nodiscard]] std::unique_ptr<NoisePart> clone_for(const WorkflowOnCloud& scene) const override {
    P policy = prototype_;
    if constexpr (requires { policy.prepare_for(scene); }) policy.prepare_for(scene);
    return std::make_unique<NoisePartFor>(policy);
  }
  void restart() override {
    if constexpr (noise_hooks<P, Types>() != noise_hooks<const P, Types>()) renew(live_, prototype_);
  }
  void begin_lease([[maybe_unused]] VmId vm) override {
    if constexpr (HasStatePerVm<P>) {
      if (vm >= by_vm_.size()) by_vm_.resize(vm + 1);
      renew(by_vm_[vm], *live_);
    }
  }

  Slowdown on_run(Rng& rng) override {
    if constexpr (RunHook<P>) return live_->on_run(rng);
    return {};
  }
  double on_overheads(Rng& rng) override {
    if constexpr (OverheadsHook<P>) return live_->on_overheads(rng);
    return 1;
  }
  Slowdown on_vm(const VmContext& context, Rng& rng) override {
    if constexpr (VmHook<P, Types>) return ask_on_vm<Types>(live(context), context, rng);
    return {};
  }
  double on_boot(const VmContext& context, Rng& rng) override {
    if constexpr (BootHook<P, Types>) return ask_on_boot<Types>(live(context), context, rng);
    return 1;
  }
  Slowdown on_compute(const BasicAttempt& attempt, Rng& rng) override {
    if constexpr (ComputeHook<P, Types>) {
      return live(attempt).on_compute(typename Types::Attempt(attempt), rng);
    } else if constexpr (AttemptLambda<P, Types>) {
      return live(attempt)(typename Types::Attempt(attempt), rng);
    } else if constexpr (RngLambda<P>) {
      return live(attempt)(rng);
    }
    return {};
  }
  double on_transfer(const BasicAttempt& attempt, Rng& rng) override {
    if constexpr (TransferHook<P, Types>)
      return live(attempt).on_transfer(typename Types::Attempt(attempt), rng);
    return 1;
  }
  SpeedChange on_change(const VmContext& context, Rng& rng) override {
    if constexpr (ChangeHook<P, Types>) return ask_on_change<Types>(live(context), context, rng);
    return {};
  }
  std::optional<Failure> on_failure(const BasicAttempt& attempt, Rng& rng) override {
    if constexpr (FailureHook<P, Types>)
      return live(attempt).on_failure(typename Types::Attempt(attempt), rng);
    return {};
  }
  std::optional<Crash> on_crash(const VmContext& context, Rng& rng) override {
    if constexpr (CrashHook<P, Types>) return ask_on_crash<Types>(live(context), context, rng);
    return {};
  }
  void fill([[maybe_unused]] NoiseHook hook, const RngBatch& rngs,
            [[maybe_unused]] std::span<double> out) override {
    if constexpr (FillsCompute<P>) {
      if (hook == compute_hook) live_->fill_compute(rngs, out);
    }
    if constexpr (FillsTransfer<P>) {
      if (hook == transfer_hook) live_->fill_transfer(rngs, out);
    }
  }

 private:
  P& live([[maybe_unused]] const auto& place) {
    if constexpr (HasStatePerVm<P>) return *by_vm_[place.vm_id()];
    return *live_;
  }

  P prototype_;
  std::optional<P> live_;
  std::vector<std::optional<P>> by_vm_;
};

/// Limits a part to tasks of these types, or to those of all other types.
struct TypeFilter {
  std::vector<std::string> types;
  bool others = false;
};

struct BoundNoise {
  std::shared_ptr<const NoisePart> part;
  unsigned hooks = 0;
  std::vector<std::uint64_t>
      path;  ///< Its position at each level of the composition, which keys its streams.
  std::vector<TypeFilter> filters;
  bool has_state_per_vm = false;
  bool is_stateless = false;  ///< It has no members, so its answers follow from what it is asked.
};

/// The `add` that a policy's `parts(add)` is given.
template <class Types>
class NoiseCollector {
 public:
  /// Numbers the policies from `first` on.
  explicit NoiseCollector(std::vector<BoundNoise>& parts, std::uint64_t first = 0)
      : parts_(parts), path_(1, first) {}

  /// A part that is not `wanted` still takes its number, so switching it off changes no other part's luck.
  template <class P>
  void operator()(const P& policy, bool wanted = true) {
    if constexpr (requires { policy.validate(); }) policy.validate();
    if (wanted) {
      if constexpr (std::is_function_v<P>) {
        add_leaf(&policy);
      } else if constexpr (HasParts<P, Types>) {
        path_.push_back(0);
        policy.parts(*this);
        path_.pop_back();
      } else {
        add_leaf(policy);
      }
    }
    ++path_.back();
  }

  template <class P>
  void filtered(const TypeFilter& filter, const P& policy) {
    filters_.push_back(filter);
    (*this)(policy);
    filters_.pop_back();
  }

  /// Takes the parts of one policy that was collected before, with the streams it would have in this place.
  void adopt(const std::vector<BoundNoise>& parts) {
    for (BoundNoise part : parts) {
      part.path.erase(part.path.begin());
      part.path.insert(part.path.begin(), path_.begin(), path_.end() - 1);
      for (const TypeFilter& filter : filters_) part.filters.push_back(filter);
      parts_.push_back(std::move(part));
    }
  }

 private:
  template <class P>
  [[gnu::noinline]] void add_leaf(const P& policy) {
    check_noise_policy<P, Types>();
    parts_.push_back({std::make_shared<NoisePartFor<P, Types>>(policy), noise_hooks<P, Types>(), path_,
                      filters_, HasStatePerVm<P>, std::is_empty_v<P> && !HasStatePerVm<P>});
  }

  std::vector<BoundNoise>& parts_;
  std::vector<std::uint64_t> path_;
  std::vector<TypeFilter> filters_;
};

}  // namespace virga::detail
