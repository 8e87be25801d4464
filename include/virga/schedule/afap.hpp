// As full as possible (Bertot): the broker that fills the periods it has paid for.
#pragma once

#include <cstdint>

#include <virga/schedule/detail/leasing/broker.hpp>

namespace virga {
namespace detail {

struct AfapRule {
  enum : std::uint8_t { paid_for, new_vm, at_the_cap, choices };

  static BrokerRank rank(const Bookings::Offer& offer, VmId vm, const BasicView& view) {
    const Billing& billing = view.platform().billing;
    const Vm& type = view.vm_type(vm);
    const auto held = [&](Seconds idle) { return idle + billing.shutdown_margin - view.billed_from(vm); };
    const double periods = billing.periods(type, held(offer.idle_after));
    if (!view.is_leased(vm)) return {new_vm, billing.price(type, periods), offer.end.count()};
    if (periods > billing.periods(type, held(offer.idle_before))) return {at_the_cap, 0, offer.end.count()};
    return {paid_for, (periods * billing.period - held(offer.idle_after)).count(), offer.end.count()};
  }
};

}  // namespace detail

namespace scheduler {

/// As full as possible (Bertot): leases VMs, and fills the periods that it has paid for. Of the VMs on which
/// a ready task adds no billing period, shutdown margin included, it takes the one left with the least paid
/// time. If there is none, it leases a VM of the type on which the task costs least. If the cloud has no
/// more, it takes the VM on which the task is predicted to end first.
class Afap : public detail::Broker<detail::AfapRule> {};

}  // namespace scheduler
}  // namespace virga
