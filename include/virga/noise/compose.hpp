// Several policies as one: all at once, by task type, or chosen at run time.
#pragma once

#include <concepts>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <virga/noise/detail/erased.hpp>

namespace virga::noise {

/// No noise.
struct None {
  /// Adds nothing.
  void parts(auto&) const {}
};

/// The factors of all the policies multiply. Each policy draws from streams of its own.
template <class... Policies>
class Composed {
 public:
  /// Keeps a copy of each.
  explicit Composed(Policies... policies) : policies_(std::move(policies)...) {}

  /// Adds each policy, in the order given.
  void parts(auto& add) const {
    std::apply([&](const auto&... policy) { (add(policy), ...); }, policies_);
  }

 private:
  std::tuple<Policies...> policies_;
};

/// One policy that acts as all of these together.
template <class... Policies>
Composed<Policies...> compose(Policies... policies) {
  return Composed<Policies...>(std::move(policies)...);
}

/// A policy that acts on some task types only. It cannot have `on_boot`, `on_change`, `on_crash` or
/// `on_overheads`, which concern more than tasks. A type that the workflow lacks is an error.
template <class Policy>
class ForTypes {
 public:
  ForTypes(detail::TypeFilter filter, Policy policy)
      : filter_(std::move(filter)), policy_(std::move(policy)) {}

  /// Adds the policy, restricted to its types.
  void parts(auto& add) const { add.filtered(filter_, policy_); }

 private:
  detail::TypeFilter filter_;
  Policy policy_;
};

/// Restricts `policy` to tasks of these types.
template <class Policy>
ForTypes<Policy> for_types(std::initializer_list<std::string> types, Policy policy) {
  return {{types, false}, std::move(policy)};
}
/// Restricts `policy` to the types in a list that is made at run time.
template <class Policy>
ForTypes<Policy> for_types(std::vector<std::string> types, Policy policy) {
  return {{std::move(types), false}, std::move(policy)};
}

/// For tasks of every type but these.
template <class Policy>
ForTypes<Policy> for_other_types(std::initializer_list<std::string> types, Policy policy) {
  return {{types, true}, std::move(policy)};
}
/// For tasks of every type but those in a list that is made at run time.
template <class Policy>
ForTypes<Policy> for_other_types(std::vector<std::string> types, Policy policy) {
  return {{std::move(types), true}, std::move(policy)};
}

/// Holds any policy that does not read the user's own types, for choosing one at run time. Its hooks get a
/// `BasicAttempt` and a `virga::Vm`. It gives the same samples as the policy itself, at the same speed.
class Any {
 public:
  Any() = default;
  /// Keeps a copy of the policy, and throws if its `validate` does.
  template <class Policy>
    requires(!std::same_as<Policy, Any>)
  Any(const Policy& policy) {
    detail::NoiseCollector<detail::NoUserTypes> add(parts_);
    add(policy);
  }

  /// Adds the policy that it holds, if any.
  void parts(auto& add) const { add.adopt(parts_); }

 private:
  std::vector<detail::BoundNoise> parts_;
};

}  // namespace virga::noise
