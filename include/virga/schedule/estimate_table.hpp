// An estimator that looks times up in a task-by-VM table.
#pragma once

#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <virga/core/error.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga {

/// A task's computing time on each VM, for `Simulation::estimator`. It changes what schedulers believe, not
/// how long tasks take. Copies share the times.
class EstimateTable {
 public:
  using Rows = std::vector<std::vector<Seconds>>;  ///< The times, as `rows[task][vm]`.

  /// A row for each task and a column for each VM, in the order they were added.
  explicit EstimateTable(Rows rows) : rows_(std::make_shared<const Rows>(std::move(rows))) {
    for (std::size_t task = 0; task < rows_->size(); ++task) {
      const std::vector<Seconds>& row = (*rows_)[task];
      if (row.size() != columns()) {
        detail::fail("estimate table: the row of task ", task, " has ", row.size(),
                     " times, and the first has ", columns());
      }
      for (std::size_t vm = 0; vm < row.size(); ++vm) {
        if (detail::is_amount(row[vm].count())) continue;
        detail::require_amount(row[vm].count(), "estimate table",
                               detail::cat("the time of task ", task, " on VM ", vm));
      }
    }
  }

  /// Looks the time up. A task or a VM outside the table is an `InputError`.
  Seconds operator()(TaskId task, VmId vm) const {
    if (task < rows_->size() && vm < columns()) return (*rows_)[task][vm];
    detail::fail("estimate table: it has ", rows_->size(), " tasks and ", columns(),
                 " VMs, so no time for task ", task.index(), " on VM ", vm.index());
  }

 private:
  [[nodiscard]] std::size_t columns() const { return rows_->empty() ? 0 : rows_->front().size(); }

  std::shared_ptr<const Rows> rows_;
};

}  // namespace virga
