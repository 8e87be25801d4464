// errors: 4
// expect: Expected: static constexpr bool state_per_vm = true
// expect: or the same with const virga::VmContext& in the middle
// expect: A noise family needs a default constructor, static constexpr std::string_view name
// expect: A parameter of a noise family must be a number
#include <virga/calibrate/custom_family.hpp>

struct NotStatic {
  bool state_per_vm = true;
  double on_run(virga::Rng&) const { return 1; }
};

struct ContextLast {
  double on_run(virga::Rng&) const { return 1; }
  double on_vm(const auto&, virga::Rng&, const virga::VmContext&) const { return 1; }
};

struct Labelled {
  static constexpr std::string_view name = "labelled";
  std::string label;
  double on_run(virga::Rng&) const { return 1; }
  static Labelled fit(std::span<const virga::Residual>) { return {}; }
  void parameters(auto& visit) { visit("label", label); }
};

int main() {
  const virga::noise::Any policies = virga::noise::compose(NotStatic{}, ContextLast{});
  virga::noise_family<NotStatic>();
  virga::noise_family<Labelled>();
}
