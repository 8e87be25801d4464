#include <algorithm>
#include <cstdint>
#include <deque>
#include <set>
#include <utility>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/core/detail/heap.hpp>
#include <virga/core/rng.hpp>

#include "support/test.hpp"

namespace test::containers {

using namespace virga::detail;

TEST_CASE("Rows may be empty") {
  Rows<int> rows;
  rows.end_row();
  rows.values.push_back(4);
  rows.values.push_back(5);
  rows.end_row();
  rows.end_row();
  CHECK((rows[0].empty() && rows[2].empty()));
  CHECK(std::vector(rows[1].begin(), rows[1].end()) == std::vector{4, 5});
}

TEST_CASE("A Fifo behaves as a deque") {
  virga::Rng rng(1);
  Fifo<int> fifo;
  std::deque<int> model;
  for (int step = 0; step < 2000; ++step) {
    if (model.empty() || rng.chance(0.5)) {
      fifo.push(step);
      model.push_back(step);
    } else if (rng.chance(0.7)) {
      REQUIRE(fifo.front() == model.front());
      REQUIRE(fifo.pop() == model.front());
      model.pop_front();
    } else {
      const std::size_t position = rng.below(model.size());
      fifo.erase(position);
      model.erase(model.begin() + static_cast<std::ptrdiff_t>(position));
    }
    REQUIRE((fifo.size() == model.size() && fifo.empty() == model.empty()));
    REQUIRE(std::equal(model.begin(), model.end(), fifo.items().begin()));
  }
}

TEST_CASE("A Heap gives its entries in the order of a sorted set") {
  struct Entry {
    double amount;
    std::uint64_t tie;
    [[nodiscard]] bool before(const Entry& other) const {
      return comes_before(amount, tie, other.amount, other.tie);
    }
  };
  virga::Rng rng(1);
  Heap<Entry> heap;
  std::set<std::pair<double, std::uint64_t>> model;
  for (int step = 0; step < 2000; ++step) {
    if (model.empty() || rng.chance(step < 1000 ? 0.55 : 0.4)) {
      const Entry entry{static_cast<double>(rng.below(8)) / 4, rng()};
      heap.push(entry);
      model.emplace(entry.amount, entry.tie);
    } else {
      REQUIRE(heap.top().tie == model.begin()->second);
      REQUIRE(heap.pop().tie == model.extract(model.begin()).value().second);
    }
    REQUIRE(heap.empty() == model.empty());
  }
}

TEST_CASE("An IndexList behaves as a list without repeats") {
  virga::Rng rng(2);
  IndexList indices;
  for (const std::size_t count : {9U, 2U}) {
    indices.reset(count);
    std::vector<std::size_t> model;
    for (int step = 0; step < 1000; ++step) {
      const std::size_t index = rng.below(count);
      const bool present = std::find(model.begin(), model.end(), index) != model.end();
      REQUIRE(indices.contains(index) == present);
      if (rng.chance(0.5)) {
        indices.join(index);
        if (!present) model.push_back(index);
      } else {
        indices.leave(index);
        std::erase(model, index);
      }
      std::vector<std::size_t> walked;
      for (auto i = indices.first(); i != indices.end(); i = indices.next(i)) walked.push_back(i);
      REQUIRE(walked == model);
      REQUIRE(indices.empty() == model.empty());
    }
  }
}

TEST_CASE("A Pool uses freed places again, and keeps its objects when cleared") {
  Pool<int> pool;
  const std::uint32_t first = pool.acquire();
  CHECK(pool.acquire() != first);
  pool[first] = 42;
  pool.release(first);
  CHECK(pool.acquire() == first);
  CHECK(pool.extent() == 2);
  pool.clear();
  CHECK(pool.extent() == 0);
  CHECK(pool[pool.acquire()] == 42);
}

}  // namespace test::containers
