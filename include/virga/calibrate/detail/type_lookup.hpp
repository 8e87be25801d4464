// Finds what a policy holds for a task's type without comparing names for every attempt.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <virga/noise/attempt.hpp>

namespace virga::detail {

template <class Value>
class TypeLookup {
 public:
  using ByName = std::map<std::string, Value, std::less<>>;

  void prepare(const ByName& by_name, const WorkflowOnCloud& scene) {
    by_index_.clear();
    for (const std::string& type : scene.data().flow->type_names) {
      const auto found = by_name.find(type);
      by_index_.push_back(found == by_name.end() ? std::nullopt : std::optional(found->second));
    }
  }

  /// Null if the type has no entry. It goes by the name if it was not prepared.
  [[nodiscard]] const Value* find(const ByName& by_name, const BasicAttempt& attempt) const {
    if (by_index_.empty()) {
      const auto found = by_name.find(attempt.type());
      return found == by_name.end() ? nullptr : &found->second;
    }
    const std::optional<Value>& value = by_index_[attempt.scene().data().flow->type[attempt.task_id()]];
    return value ? &*value : nullptr;
  }

 private:
  std::vector<std::optional<Value>> by_index_;
};

}  // namespace virga::detail
