// Workflows of users' types that are made from others.
#include <virga/workflow.hpp>

#include <support/test.hpp>

namespace test::transform {

using namespace virga;

struct Bare {
  Seconds runtime;
  int mark = 0;
};
struct Narrow {
  Seconds runtime;
  int cores = 1;
};
struct Foreign {
  double minutes;
};

}  // namespace test::transform

template <>
struct virga::TaskTraits<test::transform::Foreign> {
  static Task describe(const test::transform::Foreign& task) {
    return {.runtime = Seconds(60 * task.minutes)};
  }
};

namespace test::transform {

/// Every member differs from its default.
Workflow<> rich() {
  Workflow flow;
  const TaskId first = flow.add({"a", "cut", 60s, 50s, 2s, 3, 1_GB, 5_MB, 6_MB, 7_MB, 8_MB, 9s});
  const TaskId second = flow.add({.name = "b", .type = "cut", .runtime = 120s});
  const TaskId last = flow.add({.name = "c", .type = "sum", .runtime = 30s});
  flow.connect(first, last, 3_MB);
  flow.chain(second, flow.add({.name = "join", .is_join = true}), last);
  flow.add_output(first, {"x", 2_MB});
  flow.add_input(last, {"x", 2_MB});
  return flow;
}

Bare bare(const Task& task) { return {task.runtime.value_or(1h)}; }
Foreign foreign(const Task& task) { return {task.runtime.value_or(1h) / 1min}; }

TEST_CASE("A transformed workflow keeps its graph, its files and all that the new type does not state") {
  const auto check = [](const auto& own) {
    CHECK(own.described().tasks() == rich().tasks());
    CHECK(own.data(own.id("a"), own.id("c")) == 5_MB);
    CHECK(own.edge_count() == 3);
    CHECK(analyse(own).critical_path == 150s);
  };
  check(rich().transform(bare));
  check(rich().transform(foreign));
  check(rich().transform(bare).transform([](const Bare& task) { return Foreign{task.runtime / 1min}; }));
  const Workflow<> converted = rich().transform(bare);
  CHECK(converted.tasks() == rich().tasks());
}

TEST_CASE("What the new type states holds, also when it is changed later") {
  auto narrow = rich().transform([](const Task&) { return Narrow{1s}; });
  CHECK(narrow.description(TaskId(0)).cores == 1);
  CHECK(narrow.description(TaskId(0)).memory == 1_GB);
  narrow[TaskId(0)].cores = 7;
  CHECK(narrow.description(TaskId(0)).cores == 7);

  auto own = rich().transform(foreign);
  own.describe_as(TaskId(1), {.runtime = 5s});
  CHECK(own.description(TaskId(1)).runtime == 5s);
  CHECK(own.transform(std::identity()).description(TaskId(1)).runtime == 5s);
  own[TaskId(1)].minutes = 3;
  CHECK(own.description(TaskId(1)).runtime == 180s);
  CHECK_THROWS_WITH(rich().transform([](const Task&) { return Bare{-1s}; }),
                    says("task 'a'") && says("runtime"));
}

TEST_CASE("What a workflow keeps of its tasks goes with them through adding, merging and scaling") {
  const auto own = rich().transform([](const Task& task, TaskId id) {
    return Bare{bare(task).runtime, static_cast<int>(id)};
  });
  Workflow<Bare> merged;
  merged.add({1s});
  merged.merge(own, "part");
  merged.add({2s});
  CHECK(merged.description(TaskId(0)).cores == 1);
  CHECK(merged.description(merged.id("part/a")).cores == 3);
  CHECK(merged.description(TaskId(5)) == Task{.runtime = 2s});

  const auto scaled = scale_samples(own, 2);
  CHECK(scaled.described().tasks() == scale_samples(rich(), 2).tasks());
  CHECK(scaled[scaled.id("b *2")].mark == 1);
}

}  // namespace test::transform
