// A workflow as index arrays and columns, which is how analyses and the engine read it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/core/error.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/detail/ancestry.hpp>
#include <virga/workflow/detail/shared_array.hpp>
#include <virga/workflow/part.hpp>

namespace virga::detail {

/// Data that one task makes, or that waits in storage: a file, or the unnamed bytes of an edge.
struct Item {
  std::uint32_t producer = none;
  std::uint32_t readers = 0;
  double bytes = 0;
};

/// One task's need of an item, at the size that this task states.
struct Input {
  std::uint32_t item;
  std::uint32_t producer;
  double bytes;
};

/// The files, and after them an index for each input. The unnamed bytes of an edge have one reader, whose
/// input says all about them, so they take no memory here. Any other input's index has an empty item.
class Items {
 public:
  struct iterator {
    const Items* items;
    std::size_t index;

    Item operator*() const { return (*items)[index]; }
    void operator++() { ++index; }
    bool operator==(const iterator&) const = default;
  };

  Items() = default;
  /// `inputs` may be left empty if no edge has unnamed bytes.
  Items(std::vector<Item> files, SharedArray<Input> inputs)
      : files_(std::move(files)), inputs_(std::move(inputs)) {}

  [[nodiscard]] std::size_t size() const { return files_.size() + inputs_.size(); }
  [[nodiscard]] iterator begin() const { return {this, 0}; }
  [[nodiscard]] iterator end() const { return {this, size()}; }

  Item operator[](std::size_t index) const {
    if (index < files_.size()) return files_[index];
    const Input& input = inputs_[index - files_.size()];
    return input.item == index ? Item{input.producer, 1, input.bytes} : Item();
  }

 private:
  SharedArray<Item> files_;
  SharedArray<Input> inputs_;
};

/// Times are seconds and sizes bytes.
struct FlatWorkflow {
  std::string source;
  std::vector<std::string> names;
  std::vector<std::string> type_names;
  std::vector<std::uint32_t> type;
  std::vector<WorkflowPart> parts;

  std::vector<double> runtime;
  std::vector<double> estimate;
  std::vector<double> measured_transfer;  ///< Negative where none was given.
  // Those of these four that are 0 throughout are one array.
  SharedArray<double> memory;
  SharedArray<double> io_bytes;
  SharedArray<double> external_bytes;
  SharedArray<double> release;
  std::vector<int> cores;
  std::vector<TaskId> without_runtime;
  std::vector<std::uint8_t> is_join;
  std::size_t joins = 0;

  SharedRows<TaskId> parents;  ///< In index order, as are `children`.
  SharedRows<TaskId> children;
  SharedRows<Bytes> parent_data;  ///< Parallel to `parents`.
  SharedRows<Bytes> child_data;   ///< Parallel to `children`.
  std::vector<TaskId> topological_order;
  /// The edges that were not declared, as (reader, writer) in order: a task waits for the one writer of a
  /// file.
  std::vector<TaskPair> file_edges;

  Items items;
  SharedRows<Input> inputs;                ///< Sorted by producer, so those from storage come last.
  Rows<std::uint32_t> products;            ///< The items that each task makes for others.
  std::vector<std::uint32_t> input_count;  ///< Its input files, and its parents that send it no file.
  std::vector<double> input_bytes;
  std::vector<double> output_bytes;
  std::vector<double> final_bytes;  ///< Outputs that no task reads: results to stage out.

  [[nodiscard]] std::size_t size() const { return names.size(); }
  [[nodiscard]] IdRange<TaskId> ids() const { return IdRange<TaskId>(size()); }
  [[nodiscard]] const std::string& type_name(TaskId task) const { return type_names[type[task]]; }

  /// "file: task 'name'", to open an error with.
  [[nodiscard, gnu::cold, gnu::noinline]] std::string about(TaskId task) const {
    return cat(located(source), "task '", names[task], "'");
  }
};

}  // namespace virga::detail
