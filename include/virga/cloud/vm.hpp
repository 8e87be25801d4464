// What virga knows about a kind of VM, and how it learns that from a user's own type.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <type_traits>

#include <virga/cloud/credits.hpp>
#include <virga/core/error.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/task.hpp>

namespace virga {

/// A type of virtual machine. The default is a free one-core VM of speed 1, on which nothing else is limited.
struct Vm {
  std::string name{};                 ///< The name of the type, such as "t2.medium".
  int cores = 1;                      ///< Its slots for tasks. On a public cloud these are vCPUs.
  double speed = 1;                   ///< How fast each core is: a task takes its runtime over this.
  Bytes memory = Bytes::unlimited();  ///< For all the tasks on it together.
  BytesPerSecond bandwidth = BytesPerSecond::unlimited();     ///< The rate for files, in each direction.
  BytesPerSecond io_bandwidth = BytesPerSecond::unlimited();  ///< For each task's `io_bytes`.
  BytesPerSecond external_bandwidth = BytesPerSecond::unlimited();  ///< For each task's `external_bytes`.
  Money price_per_hour = 0;  ///< For the whole VM. `Billing` says how time is rounded.
  /// The least time that a lease pays for, unless the cloud's `Billing` sets a minimum.
  Seconds minimum_billed{};
  Bytes image{};   ///< The size of what is fetched from storage before it boots.
  Seconds boot{};  ///< The time from having its image to running.
  /// The start-up time that schedulers are told. If missing, the image's time and `boot`.
  std::optional<Seconds> expected_boot{};
  /// Added to the expected start-up time for each VM that is on its way up already.
  Seconds expected_boot_per_booting_vm{};
  /// If set, it is burstable: it runs at full speed only while it has credits.
  std::optional<Credits> credits{};
  /// The mean rate at which the provider takes it back. Above 0, it is a spot VM.
  double interruptions_per_hour = 0;
  std::string data_centre{};          ///< The name of the one that must host it; any, if empty.
  int threads_per_core = 1;           ///< How many of its `cores` share one physical core.
  std::optional<Money> spot_price{};  ///< For an hour, if a price list has one. `spot` puts it in force.
  std::string architecture{};         ///< Such as "arm64", if it is known. It changes no time.

  bool operator==(const Vm&) const = default;
};

/// The same VM at a spot price, which the provider takes back at random at this mean rate.
inline Vm spot(Vm vm, Money price_per_hour, double interruptions_per_hour) {
  vm.price_per_hour = price_per_hour;
  vm.interruptions_per_hour = interruptions_per_hour;
  return vm;
}

/// The same VM at its own `spot_price`. It is an `InputError` if it has none.
inline Vm spot(const Vm& vm, double interruptions_per_hour) {
  if (!vm.spot_price) detail::fail("VM type '", vm.name, "' has no spot price; give one");
  return spot(vm, *vm.spot_price, interruptions_per_hour);
}

/// The same VM in EC2's unlimited mode: it has no launch credits, is never held back, and pays
/// `surplus_price` for each core-hour beyond its credits. The default price is that for Linux. A VM that is
/// not burstable stays as it is.
inline Vm with_unlimited_credits(Vm vm, Money surplus_price = 0.05) {
  if (!vm.credits) return vm;
  vm.credits->balance.launch = 0;
  vm.credits->surplus_price = surplus_price;
  return vm;
}

/// Specialise this with `static virga::Vm describe(const V&)` for a type whose members have other names.
template <class V>
struct VmTraits {};

namespace detail {
template <class V>
concept HasVmTraits = requires(const V& vm) {
  { VmTraits<V>::describe(vm) } -> std::convertible_to<Vm>;
};
}  // namespace detail

/// A type with a whole number of `cores`, or with `VmTraits`. Other members named as in `Vm` are used too.
/// A `spot_price` or an `architecture` of an unfitting type is ignored; any other such member is an error.
template <class V>
concept VmLike = std::copy_constructible<V> && (detail::HasVmTraits<V> || requires(const V& vm) {
                   { vm.cores } -> detail::StandsFor<int>;
                 });

/// Any copyable class. Templates take this in place of `VmLike`, so that a type which is not `VmLike` gets a
/// compile error of one sentence that says why.
template <class V>
concept VmCandidate = VmLike<V> || (std::is_class_v<V> && std::copy_constructible<V>);

/// A user's VM as virga sees it.
template <VmCandidate V>
Vm describe_vm(const V& vm) {
  if constexpr (std::same_as<V, Vm>) {
    return vm;
  } else if constexpr (detail::HasVmTraits<V>) {
    return VmTraits<V>::describe(vm);
  } else {
    constexpr bool has_cores = requires { vm.cores; };
    constexpr bool has_describe = detail::NamesDescribe<VmTraits<V>>;
    static_assert(!has_describe,
                  "virga cannot call 'describe' of your virga::VmTraits, so declare it as static virga::Vm "
                  "describe(const V&).");
    static_assert(has_cores || has_describe,
                  "virga needs a data member 'cores' in your VM type, so add one of type int, "
                  "or specialise virga::VmTraits with: static virga::Vm describe(const V&).");
    Vm description;
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, name, "a std::string", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, cores, "an int", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, speed, "a double", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, memory, "virga::Bytes", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, bandwidth, "virga::BytesPerSecond", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, io_bandwidth, "virga::BytesPerSecond", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, external_bandwidth, "virga::BytesPerSecond", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, price_per_hour, "a double", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, minimum_billed, "a duration such as virga::Seconds", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, image, "virga::Bytes", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, boot, "a duration such as virga::Seconds", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, expected_boot, "a duration such as virga::Seconds", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, expected_boot_per_booting_vm,
                             "a duration such as virga::Seconds", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, credits, "virga::Credits", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, interruptions_per_hour, "a double", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, data_centre, "a std::string", "VmTraits")
    VIRGA_DETAIL_TAKE_MEMBER(description, vm, threads_per_core, "an int", "VmTraits")
    // A type that was written for 1.0 may use these two names for something else.
    if constexpr (requires { requires detail::StandsFor<decltype(vm.spot_price), std::optional<Money>>; })
      description.spot_price = std::optional<Money>(vm.spot_price);
    if constexpr (requires { requires detail::StandsFor<decltype(vm.architecture), std::string>; }) {
      if constexpr (std::is_pointer_v<decltype(vm.architecture)>) {
        if (vm.architecture == nullptr) return description;
      }
      description.architecture = std::string(vm.architecture);
    }
    return description;
  }
}

namespace detail {

[[gnu::cold]] inline void validate(const Vm& vm, std::string_view owner) {
  require_positive(vm.cores, owner, "cores");
  require_positive(vm.speed, owner, "speed");
  require_amount(vm.speed, owner, "speed");
  require_positive(vm.memory.count(), owner, "memory");
  require_positive(vm.bandwidth.count(), owner, "bandwidth");
  require_positive(vm.io_bandwidth.count(), owner, "io_bandwidth");
  require_positive(vm.external_bandwidth.count(), owner, "external_bandwidth");
  require_amount(vm.price_per_hour, owner, "price_per_hour");
  require_amount(vm.minimum_billed.count(), owner, "minimum_billed");
  require_amount(vm.image.count(), owner, "image");
  require_amount(vm.boot.count(), owner, "boot");
  require_amount(vm.expected_boot.value_or(Seconds(0)).count(), owner, "expected_boot");
  require_amount(vm.expected_boot_per_booting_vm.count(), owner, "expected_boot_per_booting_vm");
  require_amount(vm.interruptions_per_hour, owner, "interruptions_per_hour");
  require_positive(vm.threads_per_core, owner, "threads_per_core");
  require_amount(vm.spot_price.value_or(0), owner, "spot_price");
  if (vm.credits) validate(*vm.credits, owner);
}

}  // namespace detail
}  // namespace virga
