// One account of how much of the recorded times the crowd on shared storage added.
#pragma once

#include <functional>
#include <map>
#include <string>

namespace virga::detail {

/// It is given by how it differs from the model's own account.
struct CrowdExplanation {
  struct Factors {
    double own = 1;     ///< On a task's runtime.
    double shared = 1;  ///< On its `io_bytes`.
  };

  double weight = 1;
  double extra_growth = 0;  ///< Added to `Contention::io_growth`.
  std::map<std::string, Factors, std::less<>> by_type{};
};

}  // namespace virga::detail
