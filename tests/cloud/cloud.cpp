#include <virga/cloud.hpp>

#include "support/test.hpp"

namespace test::fleets {

struct GpuNode {
  int cores;
  double speed;
  int gpus;
};

struct Flavour {
  int sockets;
};

}  // namespace test::fleets

template <>
struct virga::VmTraits<test::fleets::Flavour> {
  static Vm describe(const test::fleets::Flavour& flavour) { return {.cores = 8 * flavour.sockets}; }
};

namespace test::fleets {

using namespace virga;

static_assert(VmLike<GpuNode> && VmLike<Flavour> && !VmLike<int>);

TEST_CASE("A mixed fleet keeps its groups in order") {
  Cloud cloud(2, ec2::t2_small);
  cloud.add(3, spot(ec2::c5_large, 0.03, 0.5));
  CHECK(cloud.vm_count() == 5);
  const Vm& second = cloud.groups().at(1).vm;
  CHECK((second.name == "c5.large" && second.price_per_hour == 0.03 && second.interruptions_per_hour == 0.5));
  CHECK_FALSE(cloud.is_unlimited());
  CHECK(Cloud<>::unlimited().is_unlimited());
  CHECK_THROWS_WITH(Cloud<>::unlimited().add(2, {}), says("unlimited"));
}

TEST_CASE("A user's VM type lends its members, or goes through traits") {
  const Cloud cloud(2, GpuNode{.cores = 16, .speed = 1.5, .gpus = 4});
  CHECK(cloud.groups()[0].vm.gpus == 4);
  CHECK(describe_vm(cloud.groups()[0].vm) == Vm{.cores = 16, .speed = 1.5});
  CHECK(describe_vm(Flavour{2}).cores == 16);
}

template <class Price, class Architecture>
struct Offer {
  int cores;
  Price spot_price;
  Architecture architecture;
};

TEST_CASE("A user's VM type lends its spot price and architecture, if their types fit") {
  const Vm whole{.cores = 2, .spot_price = 0.25, .architecture = "arm64"};
  CHECK(describe_vm(Offer<double, std::string>{2, 0.25, "arm64"}) == whole);
  CHECK(describe_vm(Offer<std::optional<Money>, const char*>{2, 0.25, "arm64"}) == whole);
  CHECK(describe_vm(Offer<std::optional<Money>, const char*>{2, std::nullopt, nullptr}) == Vm{.cores = 2});

  enum class Chip { x86, arm };
  CHECK(describe_vm(Offer<double, Chip>{2, 0.25, Chip::arm}) == Vm{.cores = 2, .spot_price = 0.25});
  CHECK(describe_vm(Offer<std::string, int>{2, "low", 64}) == Vm{.cores = 2});

  struct WithFunctions {
    int cores = 2;
    [[nodiscard]] double spot_price() const { return 0.125 * cores; }
    [[nodiscard]] std::string architecture() const { return cores > 1 ? "arm64" : "x86_64"; }
  };
  CHECK(describe_vm(WithFunctions{}) == Vm{.cores = 2});
}

TEST_CASE("A type that has all the members of a VM is described without loss") {
  struct Derived : Vm {};
  Vm vm = spot(ec2::t2_small, 0.01, 0.5);
  vm.spot_price = 0.01;
  vm.architecture = "x86_64";
  CHECK(describe_vm(Derived{vm}) == vm);
}

TEST_CASE("Every type of the catalog is valid, found by name, and described without loss") {
  for (const Vm& vm : ec2::catalog()) {
    CHECK_NOTHROW(detail::validate(vm, vm.name));
    CHECK(ec2::type(vm.name) == vm);
    CHECK(describe_vm(vm) == vm);
    if (vm.credits) CHECK(vm.credits->max_accrued == 24 * vm.credits->per_hour);
  }
  CHECK_THROWS_WITH(ec2::type("t2.meduim"), says("the nearest are 't2.medium'"));
}

TEST_CASE("The LPDS cloud has a VM for each of its 216 cores") {
  const auto cloud = lpds();
  std::size_t cores = 0;
  for (const HostGroup& group : cloud.data_centres.at(0).hosts) {
    cores += group.count * static_cast<std::size_t>(group.host.cores);
  }
  CHECK(cores == 216);
  CHECK(cloud.vm_count() == 216);
}

TEST_CASE("Bad VMs, hosts and overheads are refused with the field's name") {
  using detail::validate;
  CHECK_THROWS_WITH(validate(Vm{.cores = 0}, "x"), says("x: cores"));
  CHECK_THROWS_WITH(validate(Vm{.speed = detail::infinity}, "x"), says("x: speed"));
  CHECK_THROWS_WITH(validate(Vm{.bandwidth = 0_Mbps}, "x"), says("x: bandwidth"));
  CHECK_THROWS_WITH(validate(Vm{.boot = forever}, "x"), says("x: boot"));
  CHECK_THROWS_WITH(validate(Vm{.credits = Credits{}}, "x"), says("per_hour"));
  CHECK_THROWS_WITH(validate(Credits{6, 10, {.earned = 11}}, "x"), says("max_accrued"));
  CHECK_THROWS_WITH(validate(Host{.power = {.idle = 2_W, .full = 1_W}}, "x"), says("below its idle"));
  CHECK_THROWS_WITH(validate(Overheads{.dispatch_gap = -1s}, "x"), says("x: dispatch_gap"));
  CHECK_THROWS_WITH(validate(Overheads{.dispatches_per_poll = 5}, "x"), says("needs a poll_period"));
}

}  // namespace test::fleets
