#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include <virga/workflow.hpp>

#include "support/test.hpp"

namespace test::storage {

using namespace virga;

using EdgeBytes = std::map<std::pair<std::size_t, std::size_t>, double>;

EdgeBytes edges_of(const Graph& graph) {
  EdgeBytes found;
  for (auto [edge, end] = boost::edges(graph); edge != end; ++edge)
    found[{boost::source(*edge, graph), boost::target(*edge, graph)}] = graph[*edge].unnamed_bytes.count();
  REQUIRE(found.size() == boost::num_edges(graph));
  return found;
}

TEST_CASE("Edges added in any order, and again, agree with a map of them") {
  constexpr std::size_t tasks = 90;
  const bool asks_early = GENERATE(false, true);
  Workflow flow;
  const Graph* const early = asks_early ? &flow.graph() : nullptr;
  for (std::size_t i = 0; i < tasks; ++i) flow.add({});
  EdgeBytes expected;
  Rng rng(1);
  for (int draw = 0; draw < 6000; ++draw) {
    const TaskId parent(rng.below(tasks));
    const TaskId child(rng.below(tasks));
    if (parent == child) continue;
    REQUIRE(flow.connected(parent, child) == expected.contains({parent, child}));
    flow.connect(parent, child, Bytes(draw));
    REQUIRE(flow.data(parent, child) == Bytes(expected[{parent, child}] += draw));
  }
  const TaskId late = flow.add({});
  CHECK((flow.parents(late).empty() && flow.children(late).empty() && !flow.connected(TaskId(0), late)));

  std::vector<std::vector<TaskId>> parents(flow.size());
  std::vector<std::vector<TaskId>> children(flow.size());
  for (const auto& [pair, bytes] : expected) {
    children[pair.first].emplace_back(pair.second);
    parents[pair.second].emplace_back(pair.first);
  }
  for (const TaskId task : flow.ids())
    CHECK((flow.parents(task) == parents[task] && flow.children(task) == children[task]));
  const Graph& graph = asks_early ? *early : flow.graph();
  CHECK(flow.edge_count() == expected.size());
  CHECK(boost::num_vertices(graph) == tasks + 1);
  CHECK(edges_of(graph) == expected);
}

TEST_CASE("The Boost graph follows a merge and a move, and a copy has its own") {
  Workflow flow = generate::chain(2, 1s, 3_B);
  const Graph& graph = flow.graph();
  Workflow copy = flow;
  copy.connect(TaskId(0), TaskId(1), 1_B);
  Workflow moved = std::move(flow);
  moved.merge(copy, "copy");
  CHECK(edges_of(graph) == EdgeBytes{{{0, 1}, 3}, {{2, 3}, 4}});
  CHECK(edges_of(copy.graph()) == EdgeBytes{{{0, 1}, 4}});
  moved = copy;
  CHECK(edges_of(moved.graph()) == EdgeBytes{{{0, 1}, 4}});
}

TEST_CASE("Threads that ask for the Boost graph together get the same one", "[threads]") {
  const Workflow flow = generate::chain(5000);
  const Graph* theirs = nullptr;
  std::thread other([&] { theirs = &flow.graph(); });
  const Graph* const ours = &flow.graph();
  other.join();
  CHECK(ours == theirs);
  CHECK(boost::num_edges(*ours) == 4999);
}

TEST_CASE("A workflow that is freed as it is flattened keeps its figures, and each item once") {
  Workflow flow;
  const TaskId a = flow.add({.name = "a name too long for a string's own buffer", .runtime = 2s});
  const TaskId b = flow.add({.memory = 9_B, .input_bytes = 100_B});
  const TaskId c = flow.add({.release = 4s});
  flow.add_output(a, {"shared", 5_B});
  for (const TaskId reader : {b, c}) flow.add_input(reader, {"shared", 5_B});
  flow.connect(b, c, 11_B);
  flow.connect(a, c, 7_B);
  const std::vector<std::string> names{flow.name(a), "#1", "#2"};

  auto original = std::make_unique<detail::FlatWorkflow>(detail::flatten_and_free(std::move(flow)));
  const detail::FlatWorkflow flat = *original;
  original.reset();

  CHECK(flat.names == names);
  CHECK((flat.runtime[a] == 2 && flat.memory[b] == 9 && flat.release[c] == 4));
  CHECK((flat.memory[c] == 0 && flat.io_bytes[b] == 0 && flat.external_bytes[c] == 0));
  CHECK(std::ranges::equal(flat.parent_data[c], std::vector{12_B, 11_B}));
  CHECK(std::ranges::equal(flat.child_data[a], std::vector{5_B, 12_B}));
  double all_items = 0;
  for (const detail::Item item : flat.items) all_items += item.bytes;
  CHECK(all_items == 5 + 95 + 11 + 7);
  REQUIRE(flat.products[a].size() == 2);
  const detail::Item file = flat.items[flat.products[a][0]];
  const detail::Item unnamed = flat.items[flat.products[a][1]];
  CHECK((file.producer == a && file.readers == 2 && file.bytes == 5));
  CHECK((unnamed.producer == a && unnamed.readers == 1 && unnamed.bytes == 7));
  CHECK(flat.inputs[c][1].item == flat.products[a][1]);
}

TEST_CASE("A workflow that was moved from is empty, and can be used again") {
  const std::array<std::function<void(Workflow<>&)>, 3> moves{
      [](Workflow<>& flow) { const Workflow<> other(std::move(flow)); },
      [](Workflow<>& flow) { Workflow<>() = std::move(flow); },
      [](Workflow<>& flow) { (void)std::move(flow).tasks(); }};
  for (const auto& move_from : moves) {
    Workflow flow;
    for (int round = 0; round < 2; ++round) {
      const TaskId first = flow.add({.name = "a", .runtime = 1s});
      flow.connect(first, flow.add({.name = "b", .runtime = 1s}));
      CHECK((first == 0 && flow.size() == 2 && flow.edge_count() == 1));
      move_from(flow);
      CHECK((flow.empty() && flow.edge_count() == 0 && !flow.find("a")));
    }
  }
}

}  // namespace test::storage
