// Resolves files to the tasks that write them, and lays the graph out in rows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include <virga/workflow/detail/flatten.hpp>

namespace virga::detail {

/// Takes the tasks in index order through `add`, and completes `flat` in `finish`.
class Flattener {
 public:
  Flattener(const Dag& dag, std::vector<std::string> names) : dag_(dag) {
    flat_.source = dag.source();
    flat_.names = std::move(names);
    reserve(dag.size(), dag.edge_count());
  }

  static std::vector<std::string> copy_names(const Dag& dag) { return dag.names_; }
  /// Flattening is then all that the graph is good for. The names are copied too, since the originals lie
  /// among the tasks' in the heap, and would keep those pages from being freed.
  static std::vector<std::string> take_names(Dag& dag) {
    std::exchange(dag.by_name_, {});
    const std::vector<std::string> originals = std::move(dag.names_);
    return {originals.begin(), originals.end()};
  }

  void add(const Task& task) {
    const TaskId id(flat_.type.size());
    validate(task, flat_.source, flat_.names[id]);
    flat_.type.push_back(types_.add(task.type));
    if (flat_.type.back() == flat_.type_names.size()) flat_.type_names.push_back(task.type);
    flat_.is_join.push_back(task.is_join ? 1 : 0);
    flat_.joins += flat_.is_join.back();
    if (!task.runtime && !task.estimate && !task.is_join) flat_.without_runtime.push_back(id);
    flat_.runtime.push_back(task.runtime.value_or(task.estimate.value_or(Seconds(0))).count());
    flat_.estimate.push_back(task.estimate.value_or(Seconds(flat_.runtime.back())).count());
    flat_.measured_transfer.push_back(task.transfer.value_or(Seconds(-1)).count());
    flat_.cores.push_back(task.cores);
    memory_.push_back(task.memory.count());
    io_bytes_.push_back(task.io_bytes.count());
    external_bytes_.push_back(task.external_bytes.count());
    release_.push_back(task.release.count());
    flat_.input_bytes.push_back(task.input_bytes.count());
    flat_.output_bytes.push_back(task.output_bytes.count());
  }

  FlatWorkflow finish() && {
    add_parts();
    share_columns();
    index_outputs();
    for (const TaskId task : flat_.ids()) add_inputs(task);
    share_rows();
    add_children();
    sort_topologically();
    add_outputs();
    if (flat_.joins > 0) check_joins();
    return std::move(flat_);
  }

 private:
  /// Columns that grow side by side would leave holes in the heap.
  [[gnu::cold]] void reserve(std::size_t tasks, std::size_t edges) {
    for (std::vector<double>* column :
         {&flat_.runtime, &flat_.estimate, &flat_.measured_transfer, &memory_, &io_bytes_, &external_bytes_,
          &release_, &flat_.input_bytes, &flat_.output_bytes}) {
      column->reserve(tasks);
    }
    for (std::vector<std::uint32_t>* column :
         {&flat_.type, &flat_.input_count, &parents_.offsets, &inputs_.offsets})
      column->reserve(tasks + 1);
    flat_.cores.reserve(tasks);
    flat_.is_join.reserve(tasks);
    flat_.topological_order.reserve(tasks);
    parents_.values.reserve(edges);
    parent_data_.reserve(edges);
    file_items_.reserve(tasks + edges);
    inputs_.values.reserve(tasks + edges);
  }

  void share_columns() {
    SharedArray<double> zeros;
    const auto shared = [&](std::vector<double> column) {
      if (std::ranges::any_of(column, [](double value) { return value != 0; }))
        return SharedArray(std::move(column));
      if (zeros.empty()) zeros = SharedArray(std::move(column));
      return zeros;
    };
    flat_.memory = shared(std::move(memory_));
    flat_.io_bytes = shared(std::move(io_bytes_));
    flat_.external_bytes = shared(std::move(external_bytes_));
    flat_.release = shared(std::move(release_));
  }

  /// Now that the files are counted, the unnamed bytes of edges get their items.
  void share_rows() {
    bool has_unnamed = false;
    for (std::size_t i = 0; i < inputs_.values.size(); ++i) {
      if (inputs_.values[i].item != none) continue;
      inputs_.values[i].item = narrow(file_items_.size() + i);
      has_unnamed = true;
    }
    flat_.inputs = {SharedArray(std::move(inputs_.offsets)), SharedArray(std::move(inputs_.values))};
    flat_.items = {std::move(file_items_), has_unnamed ? flat_.inputs.values : SharedArray<Input>()};
    flat_.parents = {SharedArray(std::move(parents_.offsets)), SharedArray(std::move(parents_.values))};
    flat_.parent_data = {flat_.parents.offsets, SharedArray(std::move(parent_data_))};
  }

  /// An inner part comes before the part around it, so each task ends up with its innermost start.
  [[gnu::cold]] void add_parts() {
    flat_.parts = dag_.parts();
    std::vector<bool> shifted(dag_.parts().empty() ? 0 : flat_.size());
    for (const WorkflowPart& part : dag_.parts()) {
      for (std::size_t task = part.first; task < part.first + part.size; ++task) {
        if (!shifted[task]) release_[task] += part.start.count();
        shifted[task] = true;
      }
    }
  }

  std::uint32_t new_item(std::uint32_t producer, double bytes) {
    file_items_.push_back({.producer = producer, .bytes = bytes});
    return narrow(file_items_.size() - 1);
  }

  struct NamedFile {
    std::vector<std::uint32_t> versions;  ///< The items that tasks write under this name, in their order.
    std::uint32_t stored = none;          ///< The item that is staged in under it.
  };

  NamedFile& file_named(const std::string& name) {
    const std::uint32_t index = file_names_.add(name);
    if (index == files_.size()) files_.emplace_back();
    return files_[index];
  }

  void index_outputs() {
    for (const TaskId task : flat_.ids()) {
      for (const File& file : dag_.outputs(task)) {
        auto& versions = file_named(file.name).versions;
        if (!versions.empty() && file_items_[versions.back()].producer == task) continue;
        versions.push_back(new_item(narrow(task), file.size.count()));
      }
    }
  }

  void read(std::uint32_t item, double bytes) {
    ++file_items_[item].readers;
    inputs_.values.push_back({item, file_items_[item].producer, bytes});
  }

  /// A file comes from each parent that writes it, and else from storage.
  void read_file(TaskId task, const File& file) {
    auto& [versions, stored] = file_named(file.name);
    const std::size_t before = inputs_.values.size();
    for_versions_from_parents(task, versions, [&](std::uint32_t item) { read(item, file.size.count()); });
    if (inputs_.values.size() > before) return;
    if (stored == none) stored = new_item(none, file.size.count());
    read(stored, file.size.count());
  }

  /// Walks the shorter of the two sorted lists, as either may be as long as the workflow.
  template <class Use>
  void for_versions_from_parents(TaskId task, const std::vector<std::uint32_t>& versions, Use use) const {
    const auto parents = parents_[task];
    if (versions.size() <= parents.size()) {
      for (const std::uint32_t item : versions) {
        if (std::binary_search(parents.begin(), parents.end(), TaskId(file_items_[item].producer))) use(item);
      }
      return;
    }
    for (const TaskId parent : parents) {
      const auto found = std::partition_point(versions.begin(), versions.end(), [&](std::uint32_t item) {
        return file_items_[item].producer < parent;
      });
      if (found != versions.end() && file_items_[*found].producer == parent) use(*found);
    }
  }

  /// Even a writer that is an ancestor already becomes a parent, so that planners see the data on the edge.
  void add_writers_as_parents(TaskId task) {
    auto& parents = parents_.values;
    const std::ptrdiff_t first = parents_.offsets.back();
    const auto declared_end = static_cast<std::ptrdiff_t>(parents.size());
    for (const File& file : dag_.inputs(task)) {
      const auto& versions = file_named(file.name).versions;
      if (versions.size() != 1) continue;
      const TaskId writer(file_items_[versions[0]].producer);
      if (writer != task &&
          !std::binary_search(parents.begin() + first, parents.begin() + declared_end, writer))
        parents.push_back(writer);
    }
    std::sort(parents.begin() + declared_end, parents.end());
    parents.erase(std::unique(parents.begin() + declared_end, parents.end()), parents.end());
    std::transform(parents.begin() + declared_end, parents.end(), std::back_inserter(flat_.file_edges),
                   [&](TaskId writer) {
                     return TaskPair{task, writer};
                   });
    std::inplace_merge(parents.begin() + first, parents.begin() + declared_end, parents.end());
  }

  void add_inputs(TaskId task) {
    const auto edges = dag_.edge_lists().into(task);
    auto& parents = parents_.values;
    for (const auto& edge : edges) parents.push_back(edge.parent);
    std::sort(parents.begin() + parents_.offsets.back(), parents.end());
    if (!dag_.inputs(task).empty()) add_writers_as_parents(task);
    parents_.end_row();

    auto& inputs = inputs_.values;
    const auto first = static_cast<std::ptrdiff_t>(inputs.size());
    for (const File& file : dag_.inputs(task)) read_file(task, file);
    for (const auto& edge : edges) {
      const double bytes = edge.unnamed_bytes.count();
      if (bytes > 0) inputs.push_back({.item = none, .producer = narrow(edge.parent), .bytes = bytes});
    }
    double known = 0;
    for (auto input = inputs.begin() + first; input != inputs.end(); ++input) known += input->bytes;
    const double rest = flat_.input_bytes[task] - known;
    if (rest > known * 1e-12) read(new_item(none, rest), rest);  // A smaller rest is rounding in the sum.
    flat_.input_bytes[task] = std::max(known, flat_.input_bytes[task]);
    const auto by_producer = [](const Input& a, const Input& b) { return a.producer < b.producer; };
    if (!std::is_sorted(inputs.begin() + first, inputs.end(), by_producer))  // Sorting allocates.
      std::stable_sort(inputs.begin() + first, inputs.end(), by_producer);
    inputs_.end_row();
    add_parent_data(task);
  }

  void add_parent_data(TaskId task) {
    const auto inputs = inputs_[task];
    std::size_t count = inputs.size();
    auto input = inputs.begin();
    for (const TaskId parent : parents_[task]) {
      while (input != inputs.end() && input->producer < parent) ++input;
      if (input == inputs.end() || input->producer != parent) ++count;
      double bytes = 0;
      for (; input != inputs.end() && input->producer == parent; ++input) bytes += input->bytes;
      parent_data_.push_back(Bytes(bytes));
    }
    flat_.input_count.push_back(narrow(count));
  }

  void add_children() {
    std::vector<std::uint32_t> offsets(flat_.size() + 1);
    for (const TaskId parent : flat_.parents.values) ++offsets[parent + 1];
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<TaskId> children(offsets.back());
    std::vector<Bytes> data(offsets.back());
    std::vector<std::uint32_t> next = offsets;
    for (const TaskId task : flat_.ids()) {
      for (std::size_t i = 0; i < flat_.parents[task].size(); ++i) {
        const std::uint32_t place = next[flat_.parents[task][i]]++;
        children[place] = task;
        data[place] = flat_.parent_data[task][i];
      }
    }
    flat_.children = {SharedArray(std::move(offsets)), SharedArray(std::move(children))};
    flat_.child_data = {flat_.children.offsets, SharedArray(std::move(data))};
  }

  /// Kahn's order rather than Boost's depth-first one: it is the order of the greedy queue, and what it
  /// leaves over leads to the cycle.
  void sort_topologically() {
    auto& order = flat_.topological_order;
    std::vector<std::size_t> waiting(flat_.size());
    for (const TaskId task : flat_.ids()) {
      waiting[task] = flat_.parents[task].size();
      if (waiting[task] == 0) order.push_back(task);
    }
    for (std::size_t i = 0; i < order.size(); ++i) {
      for (const TaskId child : flat_.children[order[i]]) {
        if (--waiting[child] == 0) order.push_back(child);
      }
    }
    if (order.size() < flat_.size()) refuse_cycle(waiting);
  }

  /// Every task left waiting has a parent that waits too, so walking up from one ends in a cycle.
  [[noreturn, gnu::cold]] void refuse_cycle(const std::vector<std::size_t>& waiting) const {
    std::vector<std::size_t> child_of(flat_.size(), none);
    std::size_t task = 0;
    while (waiting[task] == 0) ++task;
    for (bool closed = false; !closed;) {
      const auto parents = flat_.parents[task];
      const TaskId parent =
          *std::find_if(parents.begin(), parents.end(), [&](TaskId p) { return waiting[p] > 0; });
      closed = child_of[parent] != none;
      child_of[parent] = task;
      task = parent;
    }
    std::string path;
    std::string cause;
    std::size_t length = 0;
    for (std::size_t on = task; length == 0 || on != task; on = child_of[on]) {
      if (std::ranges::binary_search(flat_.file_edges, TaskPair{TaskId(child_of[on]), TaskId(on)}))
        cause =
            cat(", since '", flat_.names[child_of[on]], "' reads a file that '", flat_.names[on], "' writes");
      if (++length <= 20) path += cat("'", flat_.names[on], "' -> ");
    }
    if (length > 20) path += cat("(", length - 20, " more) -> ");
    fail(located(flat_.source), "the workflow has a cycle: ", path, "'", flat_.names[task], "'", cause);
  }

  void add_outputs() {
    std::vector<double> written(flat_.size());
    flat_.final_bytes.resize(flat_.size());
    auto& offsets = flat_.products.offsets;
    offsets.resize(flat_.size() + 1);
    for (const Item item : flat_.items) {
      if (item.producer == none) continue;
      written[item.producer] += item.bytes;
      if (item.readers == 0) flat_.final_bytes[item.producer] += item.bytes;
      if (item.readers > 0) ++offsets[item.producer + 1];
    }
    for (const TaskId task : flat_.ids()) {
      offsets[task + 1] += offsets[task];
      if (flat_.output_bytes[task] == 0) flat_.output_bytes[task] = written[task];
      if (flat_.children[task].empty()) flat_.final_bytes[task] = flat_.output_bytes[task];
    }
    flat_.products.values.resize(offsets.back());
    std::vector<std::uint32_t> next = offsets;
    for (std::uint32_t i = 0; i < flat_.items.size(); ++i) {
      const Item item = flat_.items[i];
      if (item.producer != none && item.readers > 0) flat_.products.values[next[item.producer]++] = i;
    }
  }

  [[gnu::cold]] void check_joins() const {
    for (const TaskId task : flat_.ids()) {
      if (flat_.is_join[task] == 0) continue;
      const double needs = flat_.runtime[task] + flat_.estimate[task] +
                           std::max(0.0, flat_.measured_transfer[task]) + flat_.memory[task] +
                           flat_.io_bytes[task] + flat_.external_bytes[task] + flat_.input_bytes[task] +
                           flat_.output_bytes[task];
      if (needs > 0 || flat_.cores[task] > 1)
        fail(flat_.about(task), " is a join, which can have no time, cores, memory or data");
      for (const TaskId parent : flat_.parents[task]) {
        if (flat_.is_join[parent] != 0)
          fail(flat_.about(task), " is a join, and so is its parent '", flat_.names[parent],
               "'; make them one");
      }
    }
  }

  const Dag& dag_;
  FlatWorkflow flat_;
  NameIndex types_;
  NameIndex file_names_;
  std::vector<NamedFile> files_;

  // What the flat form gets once it is complete.
  std::vector<double> memory_;
  std::vector<double> io_bytes_;
  std::vector<double> external_bytes_;
  std::vector<double> release_;
  Rows<TaskId> parents_;
  std::vector<Bytes> parent_data_;
  Rows<Input> inputs_;
  std::vector<Item> file_items_;
};

VIRGA_DECL FlatWorkflow flatten(const Dag& dag, const TaskAt& task_at) {
  Flattener flattener(dag, Flattener::copy_names(dag));
  for (const TaskId task : dag.ids()) flattener.add(task_at(task));
  return std::move(flattener).finish();
}

VIRGA_DECL FlatWorkflow flatten_and_free(Workflow<> flow) {
  Dag dag = std::move(static_cast<Dag&>(flow));
  Flattener flattener(dag, Flattener::take_names(dag));
  for (const Task& task : std::move(flow).tasks()) flattener.add(task);
  return std::move(flattener).finish();
}

}  // namespace virga::detail
