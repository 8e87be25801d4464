// The part of a workflow that does not depend on the task type: names, edges and files.
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#ifndef BOOST_ALLOW_DEPRECATED_HEADERS
#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Graph 1.74 includes one itself, and prints a notice.
#endif
#if defined(_LIBCPP_VERSION) && !defined(BOOST_NO_CXX98_FUNCTION_BASE)
#define BOOST_NO_CXX98_FUNCTION_BASE  // It also derives from `std::unary_function`, which libc++ has dropped.
#endif
#include <boost/graph/adjacency_list.hpp>

#include <virga/core/detail/linkage.hpp>
#include <virga/core/detail/name_index.hpp>
#include <virga/core/error.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>
#include <virga/workflow/detail/edge_lists.hpp>
#include <virga/workflow/part.hpp>
#include <virga/workflow/task.hpp>

namespace virga {

/// A file as one task states it. Tasks may state different sizes for one name.
struct File {
  std::string name{};  ///< Tasks that give the same one share the file.
  Bytes size{};        ///< Finite and not negative.

  /// Both the name and the size must agree.
  bool operator==(const File&) const = default;
};

/// A child's dependence on its parent, as `Graph` holds it.
struct Edge {
  Bytes unnamed_bytes{};  ///< Data given to `connect`, beside the files that the two tasks share.
};

/// Vertex `i` is the task with index `i`. Boost.Graph's algorithms run on it.
using Graph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS, boost::no_property, Edge>;

namespace detail {

/// The edges again, for those who ask for `Dag::graph`. A copy begins without them.
struct GraphOnDemand {
  std::mutex building;
  std::unique_ptr<Graph> graph;  ///< Once it is there, it gets every change, since users may hold on to it.

  VIRGA_DECL GraphOnDemand();
  VIRGA_DECL GraphOnDemand(const GraphOnDemand& other);
  VIRGA_DECL GraphOnDemand(GraphOnDemand&& other) noexcept;
  VIRGA_DECL GraphOnDemand& operator=(GraphOnDemand other) noexcept;
  VIRGA_DECL ~GraphOnDemand();
};

class Flattener;
class Reserver;

}  // namespace detail

/// The edges, files and names of a workflow, without its task objects. Every `Workflow` converts to it.
class Dag {
 public:
  /// The number of tasks, with the joins.
  [[nodiscard]] std::size_t size() const { return edges_.task_count(); }
  /// Whether it has no task.
  [[nodiscard]] bool empty() const { return size() == 0; }
  /// The pairs that were connected. Those that only share a file are not counted.
  [[nodiscard]] std::size_t edge_count() const { return edges_.all().size(); }
  /// All tasks, in the order of adding.
  [[nodiscard]] IdRange<TaskId> ids() const { return IdRange<TaskId>(size()); }
  /// The first call builds it, which takes about 100 bytes an edge. From then on it follows `add`, `connect`
  /// and `merge`. Threads may call this together.
  [[nodiscard]] VIRGA_DECL const Graph& graph() const;
  /// The workflows merged into this one. An inner part comes before the part around it.
  [[nodiscard]] const std::vector<WorkflowPart>& parts() const { return parts_; }

  /// The file that it came from, which errors name.
  [[nodiscard]] const std::string& source() const { return source_; }
  /// Later errors begin with this text.
  void set_source(std::string source) { source_ = std::move(source); }

  /// As the task was added, after the prefix of any merge. Here and below, an id out of range is an
  /// `InputError`.
  [[nodiscard]] const std::string& name(TaskId task) const { return names_[checked(task)]; }
  /// The task of exactly this name, in constant time.
  [[nodiscard]] VIRGA_DECL std::optional<TaskId> find(const std::string& name) const;
  /// Like `find`, but an unknown name is an error.
  [[nodiscard]] VIRGA_DECL TaskId id(const std::string& name) const;

  /// Makes `child` wait for `parent`. With no data and no shared file it is a control edge.
  /// Connecting a pair again adds the data to its one edge. Cycles are refused when the workflow is used.
  VIRGA_DECL void connect(TaskId parent, TaskId child, Bytes data = {});

  /// Connects each task to the next.
  template <std::same_as<TaskId>... Rest>
  void chain(TaskId first, TaskId second, Rest... rest) {
    connect(first, second);
    if constexpr (sizeof...(rest) > 0) chain(second, rest...);
  }

  /// A task waits for the one writer of a file that it reads, whether or not they are connected. A file that
  /// several write comes from each of them that is a parent. Any other is staged in.
  void add_input(TaskId task, File file) { add_file(task, std::move(file), &Files::inputs); }
  /// What no task reads is a result, to be staged out.
  void add_output(TaskId task, File file) { add_file(task, std::move(file), &Files::outputs); }
  /// The files that the task reads, in the order of adding.
  [[nodiscard]] std::span<const File> inputs(TaskId task) const { return files(task, &Files::inputs); }
  /// The files that the task writes, in the order of adding.
  [[nodiscard]] std::span<const File> outputs(TaskId task) const { return files(task, &Files::outputs); }

  /// Those that the task was connected to wait for, in index order.
  [[nodiscard]] VIRGA_DECL std::vector<TaskId> parents(TaskId task) const;
  /// Those connected to wait for the task, in index order.
  [[nodiscard]] VIRGA_DECL std::vector<TaskId> children(TaskId task) const;
  /// Whether there is an edge in this direction. A longer path or a shared file does not count.
  [[nodiscard]] VIRGA_DECL bool connected(TaskId parent, TaskId child) const;

  /// An edge's data: its unnamed bytes, and what the parent writes and the child reads, at the child's size.
  [[nodiscard]] VIRGA_DECL Bytes data(TaskId parent, TaskId child) const;

  /// For virga's own use, like all that has a type from `detail`.
  [[nodiscard]] const detail::EdgeLists& edge_lists() const { return edges_; }

 private:
  template <TaskCandidate T>
  friend class Workflow;
  friend class detail::Flattener;
  friend class detail::Reserver;

  struct Files {
    std::vector<File> inputs{};   ///< As given to `add_input`.
    std::vector<File> outputs{};  ///< As given to `add_output`.
  };

  /// Checks the task, and gives it a name and a vertex.
  VIRGA_DECL TaskId add_task(const Task& task);
  VIRGA_DECL TaskId add_node(std::string name);
  VIRGA_DECL void add_edge(TaskId parent, TaskId child, Bytes data);
  /// Copies the tasks' names, edges and files, with `name/` before each name.
  VIRGA_DECL void add_part(const Dag& other, const std::string& name, Seconds start);
  VIRGA_DECL void add_file(TaskId task, File file, std::vector<File> Files::*list);
  [[nodiscard]] VIRGA_DECL std::string about(TaskId task) const;

  [[nodiscard]] std::span<const File> files(TaskId task, std::vector<File> Files::*list) const {
    return checked(task) < files_.size() ? files_[task].*list : std::span<const File>();
  }

  [[nodiscard]] TaskId checked(TaskId task) const {
    if (task >= size())
      detail::fail("there is no task ", task.index(), " in a workflow of ", size(), " tasks");
    return task;
  }

  detail::EdgeLists edges_;
  mutable detail::GraphOnDemand boost_;
  std::vector<std::string> names_;
  std::vector<Files> files_;  ///< By task, up to the last that has any.
  detail::NameIndex by_name_;
  std::vector<WorkflowPart> parts_;
  std::string source_;
};

}  // namespace virga

#ifndef VIRGA_SEPARATE_COMPILATION
#include <virga/workflow/detail/dag.ipp>
#endif
