// Finds the hooks that a noise policy has, and says what is wrong with one that is misspelt.
#pragma once

#include <concepts>
#include <optional>
#include <span>

#include <virga/core/detail/hooks.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/rng_batch.hpp>
#include <virga/noise/attempt.hpp>

namespace virga::detail {

/// How a policy is shown the user's objects.
template <class T, class V>
struct UserTypes {
  using Attempt = virga::Attempt<T, V>;
  using Vm = V;
  static const V& vm(const WorkflowOnCloud& scene, VmId id) { return scene.data().user_vm<V>(id); }
};

/// For policies that are chosen at run time, and so must serve any types.
struct NoUserTypes {
  using Attempt = BasicAttempt;
  using Vm = virga::Vm;
  static const Vm& vm(const WorkflowOnCloud& scene, VmId id) { return scene.vm_type(id); }
};

/// A `bool` would convert, but a factor of 0 or 1 is never what its author meant.
template <class R, class To>
concept Answers = std::convertible_to<R, To> && !std::same_as<R, bool>;

template <class P>
concept RunHook = requires(P& policy, Rng& rng) {
  { policy.on_run(rng) } -> Answers<Slowdown>;
};

template <class P>
concept OverheadsHook = requires(P& policy, Rng& rng) {
  { policy.on_overheads(rng) } -> Answers<double>;
};

#define VIRGA_DETAIL_NOISE_HOOK(Concept, hook, Subject, Answer)                             \
  VIRGA_DETAIL_HAS_MEMBER(Names##Concept, hook);                                            \
  template <class P, class Types>                                                           \
  concept Concept = requires(P& policy, const typename Types::Subject& subject, Rng& rng) { \
    { policy.hook(subject, rng) } -> Answers<Answer>;                                       \
  }
VIRGA_DETAIL_HAS_MEMBER(NamesRunHook, on_run);
VIRGA_DETAIL_HAS_MEMBER(NamesOverheadsHook, on_overheads);
VIRGA_DETAIL_NOISE_HOOK(VmHook, on_vm, Vm, Slowdown);
VIRGA_DETAIL_NOISE_HOOK(BootHook, on_boot, Vm, double);
VIRGA_DETAIL_NOISE_HOOK(ComputeHook, on_compute, Attempt, Slowdown);
VIRGA_DETAIL_NOISE_HOOK(TransferHook, on_transfer, Attempt, double);
VIRGA_DETAIL_NOISE_HOOK(ChangeHook, on_change, Vm, SpeedChange);
VIRGA_DETAIL_NOISE_HOOK(FailureHook, on_failure, Attempt, std::optional<Failure>);
VIRGA_DETAIL_NOISE_HOOK(CrashHook, on_crash, Vm, std::optional<Crash>);
#undef VIRGA_DETAIL_NOISE_HOOK

template <class P, class Types>
concept AttemptLambda = requires(P& policy, const typename Types::Attempt& attempt, Rng& rng) {
  { policy(attempt, rng) } -> Answers<Slowdown>;
};
template <class P>
concept RngLambda = requires(P& policy, Rng& rng) {
  { policy(rng) } -> Answers<Slowdown>;
};

template <class P>
concept FillsCompute =
    requires(P& policy, const RngBatch& rngs, std::span<double> out) { policy.fill_compute(rngs, out); };
template <class P>
concept FillsTransfer =
    requires(P& policy, const RngBatch& rngs, std::span<double> out) { policy.fill_transfer(rngs, out); };

template <class Types>
class NoiseCollector;
template <class P, class Types>
concept HasParts = requires(const P& policy, NoiseCollector<Types>& add) { policy.parts(add); };

/// One bit for each hook. A hook's bit also keys its random streams.
enum NoiseHook : unsigned {
  run_hook = 1,
  vm_hook = 2,
  boot_hook = 4,
  compute_hook = 8,
  transfer_hook = 16,
  change_hook = 32,
  failure_hook = 64,
  crash_hook = 128,
  overheads_hook = 256,
  compute_fill = 512,
  transfer_fill = 1024,
};

template <class P, class Types>
constexpr unsigned noise_hooks() {
  const auto bit = [](bool present, NoiseHook hook) { return present ? hook : 0U; };
  constexpr bool computes =
      requires { requires ComputeHook<P, Types> || AttemptLambda<P, Types> || RngLambda<P>; };
  return bit(RunHook<P>, run_hook) | bit(OverheadsHook<P>, overheads_hook) | bit(VmHook<P, Types>, vm_hook) |
         bit(BootHook<P, Types>, boot_hook) | bit(computes, compute_hook) |
         bit(TransferHook<P, Types>, transfer_hook) | bit(ChangeHook<P, Types>, change_hook) |
         bit(FailureHook<P, Types>, failure_hook) | bit(CrashHook<P, Types>, crash_hook) |
         bit(computes && FillsCompute<P>, compute_fill) |
         bit(TransferHook<P, Types> && FillsTransfer<P>, transfer_fill);
}

template <class P, class Types>
constexpr void check_noise_policy() {
  static_assert(noise_hooks<P, Types>() != 0,
                "This noise policy has no valid hook. It needs at least one of on_run(rng), on_vm(vm, rng), "
                "on_boot(vm, rng), on_compute(attempt, rng), on_transfer(attempt, rng), on_change(vm, rng), "
                "on_failure(attempt, rng), on_crash(vm, rng) and on_overheads(rng), or must be a lambda that "
                "takes (attempt, rng) and returns a factor. Is a name misspelt?");
  static_assert(!NamesOverheadsHook<P> || OverheadsHook<P>, "Expected: double on_overheads(virga::Rng&)");
  static_assert(!NamesRunHook<P> || RunHook<P>, "Expected: double on_run(virga::Rng&)");
  static_assert(!NamesVmHook<P> || VmHook<P, Types>, "Expected: double on_vm(const auto& vm, virga::Rng&)");
  static_assert(!NamesBootHook<P> || BootHook<P, Types>,
                "Expected: double on_boot(const auto& vm, virga::Rng&)");
  static_assert(!NamesComputeHook<P> || ComputeHook<P, Types>,
                "Expected: double on_compute(const auto& attempt, virga::Rng&)");
  static_assert(!NamesTransferHook<P> || TransferHook<P, Types>,
                "Expected: double on_transfer(const auto& attempt, virga::Rng&)");
  static_assert(!NamesChangeHook<P> || ChangeHook<P, Types>,
                "Expected: virga::SpeedChange on_change(const auto& vm, virga::Rng&)");
  static_assert(!NamesFailureHook<P> || FailureHook<P, Types>,
                "Expected: std::optional<virga::Failure> on_failure(const auto& attempt, virga::Rng&)");
  static_assert(!NamesCrashHook<P> || CrashHook<P, Types>,
                "Expected: std::optional<virga::Crash> on_crash(const auto& vm, virga::Rng&)");
}

}  // namespace virga::detail
