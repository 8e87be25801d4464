// A forecast sees through joins.
#include <virga/forecast.hpp>

#include "support/joined.hpp"
#include "support/test.hpp"

namespace test::forecast_joins {

using namespace virga;

TEST_CASE("A workflow with joins is observed as one with all their edges is") {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const auto [joined, expanded] = joined_and_expanded(seed);
    const forecast::EnactmentPlan plan(Simulation(joined, Cloud(3)));
    const forecast::EnactmentPlan reference(Simulation(expanded, Cloud(3)));
    REQUIRE(std::ranges::equal(plan.times(), reference.times()));
    std::vector<forecast::FinishedTask> finished;
    for (std::size_t position = 0; position < plan.size(); ++position) {
      // Some tasks go unreported, and some have no end.
      if (position % 7 == seed % 7) continue;
      const auto end = position % 5 == 4 ? std::nullopt : std::optional(1.5 * plan.ends()[position]);
      finished.push_back({plan.order()[position], 1.2 * plan.runtimes()[position], end});
      const forecast::Observation seen(plan, finished);
      const forecast::Observation expected(reference, finished);
      CHECK(std::ranges::equal(seen.times(), expected.times()));
      CHECK(seen.remaining(plan.times()) == expected.remaining(plan.times()));
      for (const std::size_t open : expected.unfinished())
        CHECK(seen.elapsed(open) == expected.elapsed(open));
    }
  }
}

}  // namespace test::forecast_joins
