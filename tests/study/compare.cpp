#include <virga/core/detail/student.hpp>
#include <virga/study/compare.hpp>

#include <engine/cases.hpp>
#include <support/test.hpp>
#include <virga/noise.hpp>
#include <virga/schedule.hpp>
#include <virga/workflow/generators.hpp>

namespace test::comparing {

using namespace virga;

Simulation<> one_task(double speed) {
  return Simulation(bag({100}), Cloud(1, Vm{.speed = speed, .price_per_hour = speed * speed}))
      .noise(noise::Uniform{0.3});
}

TEST_CASE("Student's quantiles are those of the tables") {
  CHECK(detail::student_reach(0.95, 1) == near(12.706, 1e-4));
  CHECK(detail::student_reach(0.95, 2) == near(4.303, 1e-4));
  CHECK(detail::student_reach(0.99, 7) == near(3.499, 2e-4));
  CHECK(detail::student_reach(0.95, 30) == near(2.042, 2e-4));
  CHECK(detail::student_reach(0.95, 1'000'000) == near(1.960, 1e-3));
}

TEST_CASE("A scheduler compared with itself differs by exactly zero", "[threads]") {
  const auto simulation = Simulation(generate::montage(), Cloud(3, ec2::c5_large))
                              .noise(noise::Instability())
                              .scheduler(scheduler::Late());
  const Comparison found = compare({{"a", simulation}, {"b", simulation}}, {.runs = 40, .threads = 2});
  REQUIRE(found.contenders[0].result.makespan.sd() > 0s);
  CHECK(found.contenders[0].result.makespan.samples() == found.contenders[1].result.makespan.samples());
  const PairedResult& pair = found.pairs.at(0);
  CHECK(pair.makespan.interval.low == 0s);
  CHECK(pair.makespan.interval.high == 0s);
  CHECK(pair.cost.mean == 0);
  CHECK(pair.ties == 1);
  CHECK(!pair.makespan.is_clear());
  CHECK(!found.fastest);
}

TEST_CASE("The paired interval is narrower than the unpaired one by the closed form") {
  // The makespans are X and 0.8 X, so the difference varies by 0.2 sd, and independent ones by √1.64 sd.
  const Comparison found =
      compare({{"slow", one_task(1)}, {"fast", one_task(1.25)}}, {.runs = 2000, .threads = 1});
  const PairedDifference<Seconds>& gap = found.pairs[0].makespan;
  CHECK(gap.interval.width() / gap.unpaired.width() == near(0.2 / std::sqrt(1.64), 1e-6));
  CHECK(gap.interval.width().count() == near(2 * 1.96 * 0.2 * 30 / std::sqrt(3.0 * 2000), 0.05));
  CHECK(gap.mean.count() == near(-20, 0.02));
  CHECK(found.pairs[0].second_wins == 1);
  CHECK(found.contenders[1].wins == 1);
  CHECK(found.fastest == 1U);
  CHECK(found.cheapest == 0U);
}

TEST_CASE("Contenders with one mean are told apart as seldom as the confidence says") {
  // The second policy draws from other streams than the first.
  const auto other_luck = one_task(1).without_noise().noise(noise::Uniform{0}, noise::Uniform{0.3});
  double clear = 0;
  for (std::uint64_t seed = 0; seed < 600; ++seed)
    clear += compare({{"a", one_task(1)}, {"b", other_luck}},
                     {.runs = 6, .seed = seed, .threads = 1, .confidence = 0.8})
                     .fastest
                 ? 1
                 : 0;
  CHECK(std::abs(clear / 600 - 0.2) < 0.055);
}

TEST_CASE("More contenders widen each interval, and all pairs are given") {
  const CompareOptions options{.runs = 31, .threads = 1, .confidence = 0.85};
  const Comparison found = compare({{"a", one_task(1)}, {"b", one_task(2)}, {"c", one_task(2)}}, options);
  REQUIRE(found.pairs.size() == 3);
  const PairedDifference<Seconds>& gap = found.pairs[0].makespan;
  CHECK(gap.interval.width() / gap.samples.mean_error() == near(2 * 2.042, 2e-4));  // 95 % each, 30 degrees.
  CHECK(found.pairs[2].ties == 1);
  CHECK(found.contenders[1].wins == 0);
  CHECK(!found.fastest);
  CHECK(found.cheapest == 0U);
}

TEST_CASE("One that is fast when it does not fail is not the fastest") {
  const auto flaky = one_task(2).noise(noise::Failures{0.5, 1}).retries({.limit = 0});
  const Comparison found = compare({{"sure", one_task(1)}, {"flaky", flaky}}, {.runs = 200, .threads = 1});
  const std::size_t failed = found.contenders[1].result.failed;
  CHECK(found.pairs[0].makespan.samples.size() == 200 - failed);
  CHECK(found.pairs[0].makespan.is_clear());
  CHECK(found.pairs[0].first_wins == near(static_cast<double>(failed) / 200));
  CHECK(!found.fastest);
}

TEST_CASE("One run tells nothing apart, and errors name the contender") {
  CHECK(!compare({{"a", one_task(1)}, {"b", one_task(2)}}, {.runs = 1, .threads = 1}).fastest);
  CHECK_THROWS_WITH(compare({{"a", one_task(1)}}), says("at least two"));
  CHECK_THROWS_WITH(compare({{"a", one_task(1)}, {"b", one_task(1)}}, {.confidence = 95}),
                    says("confidence"));
  Workflow<> wide;
  wide.add({.runtime = 1s, .cores = 8});
  CHECK_THROWS_WITH(
      compare({{"a", one_task(1)}, {"small", Simulation(wide, Cloud(1))}}, {.runs = 2, .threads = 1}),
      says("small: ") && says("fits no VM"));
}

}  // namespace test::comparing
