// As soon as possible (Bertot): the broker that spends money to save time.
#pragma once

#include <virga/schedule/detail/leasing/broker.hpp>

namespace virga {
namespace detail {

struct AsapRule {
  static constexpr int choices = 1;

  static BrokerRank rank(const Bookings::Offer& offer, VmId vm, const BasicView& view) {
    return {0, offer.end.count(), view.is_leased(vm) ? 0.0 : 1.0};
  }
};

}  // namespace detail

namespace scheduler {

/// As soon as possible (Bertot): leases VMs to save time. It queues a ready task on a VM that is predicted to
/// be idle before a new one could boot, or else on a new VM. If the cloud has no more, it takes the one
/// predicted to be idle first. Among VMs of several speeds, it is the task's predicted end that counts.
class Asap : public detail::Broker<detail::AsapRule> {};

}  // namespace scheduler
}  // namespace virga
