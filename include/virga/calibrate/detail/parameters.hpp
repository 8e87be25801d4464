// Takes a fittable policy's parameters out of it, and puts them back.
#pragma once

#include <cmath>
#include <concepts>
#include <functional>
#include <limits>
#include <map>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/rng.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

using ParameterMap = std::map<std::string, std::variant<double, std::vector<double>>, std::less<>>;

struct ConstantFactor {
  double factor;
  double on_run(Rng&) const { return factor; }
};

template <class Value>
concept NumberParameter = std::is_arithmetic_v<Value> || std::same_as<Value, Seconds>;
template <class Value>
concept ListParameter = std::same_as<Value, std::vector<double>>;

template <class P>
ParameterMap parameters_of(P& policy) {
  ParameterMap parameters;
  const std::string owner = cat("the noise policy '", std::string_view(P::name), "'");
  const auto require_finite = [&](std::string_view name, double number) {
    if (!std::isfinite(number))
      fail<PolicyError>(owner, ": its parameter '", name, "' is ", number, "; it must be finite");
  };
  auto visit = [&]<class Value>(std::string_view name, Value& value) {
    if (parameters.contains(name)) fail<PolicyError>(owner, " has two parameters called '", name, "'");
    constexpr bool is_known = NumberParameter<Value> || ListParameter<Value>;
    static_assert(
        is_known,
        "A parameter of a noise family must be a number, a virga::Seconds or a std::vector<double>.");
    if constexpr (ListParameter<Value>) {
      for (const double number : value) require_finite(name, number);
      parameters.emplace(name, value);
    } else if constexpr (NumberParameter<Value>) {
      require_finite(name, bare(value));
      parameters.emplace(name, bare(value));
    }
  };
  policy.parameters(visit);
  return parameters;
}

/// A parameter that is missing, unknown or of the wrong kind is an `InputError`.
template <class P>
P with_parameters(ParameterMap left) {
  P policy{};
  const std::string owner = cat("the noise policy '", std::string_view(P::name), "'");
  auto visit = [&]<class Value>(std::string_view name, Value& value) {
    using Stored = std::conditional_t<ListParameter<Value>, std::vector<double>, double>;
    const auto found = left.find(name);
    const Stored* const stored = found == left.end() ? nullptr : std::get_if<Stored>(&found->second);
    if (stored == nullptr)
      fail(owner, " needs the parameter '", name, "' as ", ListParameter<Value> ? "a list" : "a number");
    if constexpr (std::integral<Value>) {
      using Limits = std::numeric_limits<Value>;
      if (*stored != std::floor(*stored) || *stored < bare(Limits::min()) ||
          *stored >= bare(Limits::max()) + 1)
        fail(owner, ": its parameter '", name, "' is ", *stored, ", which is no whole number in its range");
    }
    if constexpr (NumberParameter<Value> || ListParameter<Value>) value = static_cast<Value>(*stored);
    left.erase(found);
  };
  policy.parameters(visit);
  if (!left.empty()) fail(owner, " has no parameter '", left.begin()->first, "'");
  return policy;
}

}  // namespace virga::detail
