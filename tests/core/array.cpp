#include <string>
#include <vector>

#include <virga/core/detail/array.hpp>
#include <virga/core/detail/name_index.hpp>
#include <virga/core/rng.hpp>

#include "support/test.hpp"

namespace test::arrays {

using namespace virga;

template <class T, class Make>
void check_against_vector(Make make) {
  Rng rng(1);
  detail::Array<T> array;
  std::vector<T> vector;
  for (std::size_t step = 0; step < 2000; ++step) {
    const std::size_t place = rng.below(vector.size());
    switch (vector.empty() ? 0 : rng.below(6)) {
      case 0: array.push_back(make(step)), vector.push_back(make(step)); break;
      case 1: array.push_back(array[place]), vector.push_back(vector[place]); break;
      case 2:
        array.erase(&array[place]), vector.erase(vector.begin() + static_cast<std::ptrdiff_t>(place));
        break;
      case 3: array.resize(step % 40), vector.resize(step % 40); break;
      case 4: array.resize(step % 50, make(step)), vector.resize(step % 50, make(step)); break;
      default: array = detail::Array<T>(array);
    }
    REQUIRE(std::equal(array.begin(), array.end(), vector.begin(), vector.end()));
  }
}

TEST_CASE("An array does what a vector does") {
  check_against_vector<std::size_t>([](std::size_t n) { return n; });
  check_against_vector<std::string>([](std::size_t n) { return std::string(n % 60, 'x'); });
}

TEST_CASE("Sorting by a key keeps the order of equal items") {
  std::vector<std::string> words{"ccc", "bb", "a", "aaa", "z"};
  detail::sort_by_key(words, [](const std::string& word) { return word.size(); });
  CHECK(words == std::vector<std::string>{"a", "z", "bb", "ccc", "aaa"});
}

TEST_CASE("A name keeps its first position") {
  detail::NameIndex index;
  CHECK(index.find("") == detail::none);
  for (std::uint32_t i = 0; i < 500; ++i) REQUIRE(index.add(std::string(i, 'n')) == i);
  for (std::uint32_t i = 0; i < 500; ++i) REQUIRE(index.add(std::string(i, 'n')) == i);
  CHECK(index.find("nnn") == 3);
  CHECK(index.find("nnm") == detail::none);
}

}  // namespace test::arrays
