// Carries the credits from each run to the next.
#pragma once

#include <algorithm>

#include <virga/study/back_to_back.hpp>

namespace virga {

VIRGA_DECL std::vector<Outcome> back_to_back(const BasicSimulation& simulation,
                                             const BackToBackOptions& options) {
  detail::require_amount(options.pause.count(), "back_to_back", "the pause");
  struct Carry {
    Seconds pause;
    std::vector<CreditBalance> balances;

    void on_lease(const LeaseRecord& lease, const WorkflowOnCloud& scene) {
      if (lease.ended_by != LeaseEnd::run_ended || !lease.credits) return;
      const Credits& rules = *scene.vm_type(lease.vm).credits;
      const double earned = lease.credits->earned + rules.per_hour * pause.count() / 3600;
      balances[lease.vm] = {lease.credits->launch, std::min(rules.max_accrued, earned)};
    }
  };
  detail::Setup setup = *simulation.setup();
  std::vector<Outcome> outcomes;
  for (std::size_t run = 0; run < options.runs; ++run) {
    Carry carry{options.pause, {}};
    for (const VmId vm : setup.scene.vms())
      carry.balances.push_back(setup.scene.vm_type(vm).credits.value_or(Credits()).balance);
    outcomes.push_back(BasicSimulation(setup).run({options.seed, run}, carry));
    setup.credits = carry.balances;
  }
  return outcomes;
}

}  // namespace virga
