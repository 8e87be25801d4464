// The syntax `name:value,key=value,...`, in which the command line and virga's files name a policy.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/units.hpp>
#include <virga/io/detail/text/strings.hpp>
#include <virga/io/quantity.hpp>

namespace virga::detail::formats {

/// Call `read` for each parameter that the policy has, and then `finish`, which refuses any other. The first
/// parameter read may be given without its key. Case does not matter in names and keys, nor '-' for '_'.
class SpecReader {
 public:
  /// `kind` is what errors call it: "noise", "scheduler". A spec that is not `named` is only parameters.
  SpecReader(std::string_view kind, std::string_view spec, bool named = true) : kind_(kind), spec_(spec) {
    if (named) name_ = spelt_with('-', take_until(spec, ':'));
    for (bool more = !named || spec_.find(':') != npos; more;) {
      more = spec.find(',') != npos;
      add_parameter(take_until(spec, ','));
    }
  }

  [[nodiscard]] const std::string& name() const { return name_; }

  /// `target` keeps its value if the key is not given.
  template <class T>
  SpecReader& read(std::string_view key, T& target) {
    if (const std::optional<std::string> text = take_value(key)) {
      try {
        convert(*text, target);
      } catch (const BadValue& problem) {
        refuse(key, " ", shown(*text), " ", problem.what());
      }
    }
    return *this;
  }

  /// For a policy of whose parameters none is the obvious first.
  SpecReader& require_keys(std::string_view example) {
    if (!parameters_.empty() && parameters_.front().key.empty())
      refuse("a value needs its key, as in ", name_, name_.empty() ? "" : ":", example);
    return *this;
  }

  /// For a policy that would do nothing without one.
  void require_a_parameter(std::string_view example) const {
    if (!any_read_) refuse("it needs a parameter, as in ", name_, ":", example);
  }

  void finish() const {
    if (parameters_.empty()) return;
    if (keys_.empty()) refuse("it takes no parameters");
    refuse(unknown_name("parameter", parameters_.front().key, keys_));
  }

  template <class... Pieces>
  [[noreturn]] void refuse(const Pieces&... pieces) const {
    fail(kind_, " ", shown(spec_), ": ", pieces...);
  }

 private:
  struct Parameter {
    std::string key;  ///< Empty for a first value without one.
    std::string value;
  };

  static std::string spelt_with(char joiner, std::string_view word) {
    std::string out = lowered(trim(word));
    std::replace(out.begin(), out.end(), joiner == '-' ? '_' : '-', joiner);
    return out;
  }

  void add_parameter(std::string_view text) {
    const bool has_key = text.find('=') != npos;
    const std::string key = has_key ? spelt_with('_', take_until(text, '=')) : "";
    if (trim(text).empty()) refuse(key.empty() ? "a parameter" : key, " has no value");
    if (key.empty() && (has_key || !parameters_.empty())) {
      refuse(shown(trim(text)), " has no key; write key=value, and decimals with a point");
    }
    parameters_.push_back({key, std::string(trim(text))});
  }

  std::optional<std::string> take_value(std::string_view key) {
    const auto matches = [&](const Parameter& given) { return given.key == key || given.key.empty(); };
    keys_.emplace_back(key);
    const auto found = std::find_if(parameters_.begin(), parameters_.end(), matches);
    if (found == parameters_.end()) return std::nullopt;
    std::string value = found->value;
    if (std::erase_if(parameters_, matches) > 1) refuse(key, " is given twice");
    any_read_ = true;
    return value;
  }

  static double amount(std::string_view text, Dimension dimension) {
    return not_negative(quantity_value(text, dimension));
  }
  static void convert(std::string_view text, std::string& target) { target = text; }
  static void convert(std::string_view text, double& target) {
    const bool percent = text.ends_with('%');
    target = amount(text.substr(0, text.size() - (percent ? 1 : 0)), Dimension::number) / (percent ? 100 : 1);
  }
  static void convert(std::string_view text, Seconds& target) {
    target = Seconds(amount(text, Dimension::time));
  }
  static void convert(std::string_view text, BytesPerSecond& target) {
    target =
        text == "unlimited" ? BytesPerSecond::unlimited() : BytesPerSecond(amount(text, Dimension::rate));
  }
  static void convert(std::string_view text, bool& target) {
    const std::string word = lowered(text);
    target = word == "1" || word == "true" || word == "yes" || word == "on";
    if (!target && word != "0" && word != "false" && word != "no" && word != "off")
      fail<BadValue>("is not 1 or 0");
  }
  template <std::integral Whole>
  static void convert(std::string_view text, Whole& target) {
    const std::size_t most = std::min<std::size_t>(std::numeric_limits<Whole>::max(), std::size_t{1} << 53);
    target = static_cast<Whole>(whole_number(amount(text, Dimension::number), 0, most));
  }
  template <class T>
  static void convert(std::string_view text, std::optional<T>& target) {
    convert(text, target.emplace());
  }
  /// A list is joined by '+'.
  template <class T>
  static void convert(std::string_view text, std::vector<T>& target) {
    target.clear();
    for (bool more = true; more;) {
      more = text.find('+') != npos;
      convert(trim(take_until(text, '+')), target.emplace_back());
    }
  }

  std::string kind_;
  std::string spec_;
  std::string name_;
  std::vector<Parameter> parameters_;  ///< Those not yet read.

  std::vector<std::string> keys_;
  bool any_read_ = false;
};

/// One line of the table of the policies of one kind.
template <class Policy>
struct NamedPolicy {
  const char* name;
  Policy (*read)(SpecReader&);
};

/// The reader of a policy that has no parameters. `Any` is the erased type of its kind.
template <class Any, class Policy = Any>
Any without_parameters(SpecReader& spec) {
  spec.finish();
  return Policy();
}

template <class Policy>
Policy read_policy(std::string_view kind, std::string_view text,
                   const std::vector<NamedPolicy<Policy>>& table) {
  SpecReader spec(kind, text);
  for (const NamedPolicy<Policy>& entry : table) {
    if (spec.name() == entry.name) return entry.read(spec);
  }
  fail(unknown_name(kind, spec.name(), names_of(table)));
}

}  // namespace virga::detail::formats
