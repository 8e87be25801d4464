#include <algorithm>
#include <utility>
#include <vector>

#include <virga/core/rng.hpp>
#include <virga/engine/detail/event_queue.hpp>

#include "support/test.hpp"

namespace test::event_queue {

using namespace virga::detail;

TEST_CASE("Events come in the order of their times, on both sides of 0, and then of their subjects") {
  const std::vector<double> times{-1e300, -2, -1, -1e-300, -0.0, 0.0, 1e-300, 1, 2, 1e300};
  virga::Rng rng(1);
  EventQueue queue;
  std::vector<std::pair<double, std::uint32_t>> expected(100);
  for (auto& [time, subject] : expected) {
    time = times[rng.below(times.size())];
    subject = static_cast<std::uint32_t>(rng.below(1000));
    queue.push(time, EventKind::timer, subject);
  }
  std::sort(expected.begin(), expected.end());
  for (const auto& [time, subject] : expected) {
    REQUIRE(queue.next_time() == time);
    REQUIRE(queue.pop().subject() == subject);
  }
  CHECK(queue.next_time() == infinity);
}

}  // namespace test::event_queue
