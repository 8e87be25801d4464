// Finds the hooks that a noise policy has, and says what is wrong with one that is misspelt.
#pragma once

#include <concepts>
#include <optional>
#include <span>
#include <type_traits>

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

VIRGA_DETAIL_HAS_MEMBER(NamesRunHook, on_run);
VIRGA_DETAIL_HAS_MEMBER(NamesOverheadsHook, on_overheads);

#define VIRGA_DETAIL_ATTEMPT_HOOK(Concept, hook, Answer)                                    \
  VIRGA_DETAIL_HAS_MEMBER(Names##Concept, hook);                                            \
  template <class P, class Types>                                                           \
  concept Concept = requires(P& policy, const typename Types::Attempt& attempt, Rng& rng) { \
    { policy.hook(attempt, rng) } -> Answers<Answer>;                                       \
  }
VIRGA_DETAIL_ATTEMPT_HOOK(ComputeHook, on_compute, Slowdown);
VIRGA_DETAIL_ATTEMPT_HOOK(TransferHook, on_transfer, double);
VIRGA_DETAIL_ATTEMPT_HOOK(FailureHook, on_failure, std::optional<Failure>);
#undef VIRGA_DETAIL_ATTEMPT_HOOK

/// Also defines `ask_HOOK<Types>(policy, context, rng)`, which calls the form that the policy has.
#define VIRGA_DETAIL_VM_HOOK(Concept, hook, Answer)                                            \
  VIRGA_DETAIL_HAS_MEMBER(Names##Concept, hook);                                               \
  template <class P, class Types, class... Context>                                            \
  concept Concept##With =                                                                      \
      requires(P& policy, const typename Types::Vm& vm, const Context&... context, Rng& rng) { \
        { policy.hook(vm, context..., rng) } -> Answers<Answer>;                               \
      };                                                                                       \
  template <class P, class Types>                                                              \
  concept Concept = Concept##With<P, Types> || Concept##With<P, Types, VmContext>;             \
  template <class Types, class P>                                                              \
  Answer ask_##hook(P& policy, const VmContext& context, Rng& rng) {                           \
    if constexpr (Concept##With<P, Types>) {                                                   \
      return policy.hook(Types::vm(context.scene(), context.vm_id()), rng);                    \
    } else {                                                                                   \
      return policy.hook(Types::vm(context.scene(), context.vm_id()), context, rng);           \
    }                                                                                          \
  }
VIRGA_DETAIL_VM_HOOK(VmHook, on_vm, Slowdown)
VIRGA_DETAIL_VM_HOOK(BootHook, on_boot, double)
VIRGA_DETAIL_VM_HOOK(ChangeHook, on_change, SpeedChange)
VIRGA_DETAIL_VM_HOOK(CrashHook, on_crash, std::optional<Crash>)
#undef VIRGA_DETAIL_VM_HOOK

VIRGA_DETAIL_HAS_MEMBER(NamesStatePerVm, state_per_vm);
template <class P>
concept DeclaresStatePerVm = requires { typename std::bool_constant<P::state_per_vm>; };
template <class P>
concept HasStatePerVm = DeclaresStatePerVm<P> && P::state_per_vm;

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
  constexpr bool may_fill = !HasStatePerVm<P>;  // A batch is drawn before any task has a VM.
  return bit(RunHook<P>, run_hook) | bit(OverheadsHook<P>, overheads_hook) | bit(VmHook<P, Types>, vm_hook) |
         bit(BootHook<P, Types>, boot_hook) | bit(computes, compute_hook) |
         bit(TransferHook<P, Types>, transfer_hook) | bit(ChangeHook<P, Types>, change_hook) |
         bit(FailureHook<P, Types>, failure_hook) | bit(CrashHook<P, Types>, crash_hook) |
         bit(may_fill && computes && FillsCompute<P>, compute_fill) |
         bit(may_fill && TransferHook<P, Types> && FillsTransfer<P>, transfer_fill);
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
  static_assert(!NamesVmHook<P> || VmHook<P, Types>,
                "Expected: double on_vm(const auto& vm, virga::Rng&), or the same with const "
                "virga::VmContext& in the middle");
  static_assert(!NamesBootHook<P> || BootHook<P, Types>,
                "Expected: double on_boot(const auto& vm, virga::Rng&), or the same with const "
                "virga::VmContext& in the middle");
  static_assert(!NamesComputeHook<P> || ComputeHook<P, Types>,
                "Expected: double on_compute(const auto& attempt, virga::Rng&)");
  static_assert(!NamesTransferHook<P> || TransferHook<P, Types>,
                "Expected: double on_transfer(const auto& attempt, virga::Rng&)");
  static_assert(!NamesChangeHook<P> || ChangeHook<P, Types>,
                "Expected: virga::SpeedChange on_change(const auto& vm, virga::Rng&), or the same with const "
                "virga::VmContext& in the middle");
  static_assert(!NamesFailureHook<P> || FailureHook<P, Types>,
                "Expected: std::optional<virga::Failure> on_failure(const auto& attempt, virga::Rng&)");
  static_assert(!NamesCrashHook<P> || CrashHook<P, Types>,
                "Expected: std::optional<virga::Crash> on_crash(const auto& vm, virga::Rng&), or the same "
                "with const virga::VmContext& in the middle");
  static_assert(!NamesStatePerVm<P> || DeclaresStatePerVm<P>,
                "Expected: static constexpr bool state_per_vm = true");
}

}  // namespace virga::detail
