// With traits, a task or VM type need not be a class.
#include <virga/study/simulation.hpp>

#include <support/test.hpp>

namespace v1_0::plain_types {

enum class Length { brief = 10, lengthy = 30 };
enum class Size { single = 1, dual = 2 };

}  // namespace v1_0::plain_types

template <>
struct virga::TaskTraits<v1_0::plain_types::Length> {
  static Task describe(v1_0::plain_types::Length length) {
    return {.runtime = Seconds(static_cast<int>(length))};
  }
};

template <>
struct virga::VmTraits<v1_0::plain_types::Size> {
  static Vm describe(v1_0::plain_types::Size size) { return {.cores = static_cast<int>(size)}; }
};

namespace v1_0::plain_types {

TEST_CASE("1.0 types: enumerations with traits") {
  virga::Workflow<Length> flow;
  flow.add(Length::brief);
  flow.add(Length::lengthy);
  CHECK(virga::Simulation(flow, virga::Cloud(1, Size::single)).run().makespan.count() == 40);
  CHECK(virga::Simulation(flow, virga::Cloud(1, Size::dual)).run().makespan.count() == 30);
}

}  // namespace v1_0::plain_types
