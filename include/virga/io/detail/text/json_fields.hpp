// Fills a struct from a JSON object of one of virga's own files, and refuses the keys that nobody asked for.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include <virga/core/units.hpp>
#include <virga/io/detail/text/json.hpp>

namespace virga::detail::formats {

/// `JsonFields(object).read("boot", vm.boot).read("cores", vm.cores).refuse_others()`.
/// A field's type gives its unit. It keeps its value if the key is absent, and no number may be negative.
class JsonFields {
 public:
  explicit JsonFields(const JsonView& object) : object_(object) {}

  template <class Field>
  JsonFields& read(const char* key, Field& field) {
    if (const auto value = object_.find(key)) assign(*value, field);
    return allow(key);
  }

  /// The same for a size or a rate that may be "unlimited".
  template <class Unit>
  JsonFields& read_limit(const char* key, Quantity<Unit>& field) {
    const auto value = object_.find(key);
    if (!value || value->raw() != "unlimited") return read(key, field);
    field = Quantity<Unit>::unlimited();
    return allow(key);
  }

  /// The same for a number that may be negative.
  JsonFields& read_signed(const char* key, double& field) {
    if (const auto value = object_.find(key)) field = value->number();
    return allow(key);
  }

  /// A key that the caller reads itself.
  JsonFields& allow(const char* key) {
    known_.emplace_back(key);
    return *this;
  }

  void refuse_others() const { object_.allow_keys(known_); }

 private:
  static void assign(const JsonView& value, std::string& field) { field = value.text(); }
  static void assign(const JsonView& value, bool& field) { field = value.boolean(); }
  static void assign(const JsonView& value, int& field) {
    field = static_cast<int>(value.count(0, most_cores));
  }
  static void assign(const JsonView& value, std::size_t& field) { field = value.count(0, most_cores); }
  static void assign(const JsonView& value, double& field) { field = value.amount(); }
  static void assign(const JsonView& value, Seconds& field) {
    field = Seconds(value.amount(Dimension::time));
  }
  static void assign(const JsonView& value, Bytes& field) { field = Bytes(value.amount(Dimension::size)); }
  static void assign(const JsonView& value, Watts& field) { field = Watts(value.amount(Dimension::power)); }
  static void assign(const JsonView& value, BytesPerSecond& field) {
    field = BytesPerSecond(value.amount(Dimension::rate));
  }
  template <class Field>
  static void assign(const JsonView& value, std::optional<Field>& field) {
    assign(value, field.emplace());
  }

  JsonView object_;
  std::vector<std::string> known_;
};

}  // namespace virga::detail::formats
