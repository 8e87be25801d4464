#include <string>

#include <virga/core/detail/name_index.hpp>

#include "support/test.hpp"

namespace test::name_index {

using namespace virga;

TEST_CASE("A name keeps its first position") {
  detail::NameIndex index;
  CHECK(index.find("") == detail::none);
  for (std::uint32_t i = 0; i < 500; ++i) REQUIRE(index.add(std::string(i, 'n')) == i);
  for (std::uint32_t i = 0; i < 500; ++i) REQUIRE(index.add(std::string(i, 'n')) == i);
  CHECK(index.find("nnn") == 3);
  CHECK(index.find("nnm") == detail::none);
}

}  // namespace test::name_index
