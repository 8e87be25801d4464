// The credits of one burstable VM as it runs. Its use of the CPU is constant between calls.
#pragma once

#include <algorithm>
#include <utility>

#include <virga/cloud/credits.hpp>
#include <virga/core/detail/containers.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// The fall to the baseline is a staircase. Each step down is taken at a deeper debt, spaced so that under
/// full load the steps are equally long. So the balance is the whole state, and no credit is given away.
class CreditAccount {
 public:
  CreditAccount() = default;
  CreditAccount(const Credits& credits, int cores, CreditBalance balance, double now)
      : baseline_(credits.per_hour / 60),
        cap_(credits.max_accrued),
        step_minutes_(credits.fall_time.count() / 60 / steps),
        cores_(cores),
        is_unlimited_(credits.surplus_price.has_value()),
        balance_(balance),
        since_(now) {}

  /// From `now` on, tasks keep `busy` cores busy. `now` must not be past `next_change()`.
  void update(double now, int busy) {
    settle(now);
    busy_ = busy;
    if (is_unlimited_) {
      use_ = busy;
      return;
    }
    double ceiling = cores_;
    floor_ = 0;
    for (int step = 1; balance_.launch <= 0 && balance_.earned <= floor_ && ceiling > baseline_; ++step) {
      ceiling = step > steps ? baseline_ : cores_ - (cores_ - baseline_) * step / (steps + 1);
      floor_ -= (ceiling - baseline_) * step_minutes_;
    }
    use_ = std::min<double>(busy, ceiling);
    next_change_ = infinity;
    if (use_ <= baseline_) return;
    next_change_ = now + 60 * (balance_.launch > 0 ? balance_.launch / use_
                                                   : (balance_.earned - floor_) / (use_ - baseline_));
  }

  /// The cores that it gets.
  [[nodiscard]] double use() const { return use_; }
  [[nodiscard]] double next_change() const { return next_change_; }
  [[nodiscard]] const CreditBalance& balance() const { return balance_; }
  [[nodiscard]] double throttled_seconds() const { return throttled_; }

  /// At the end of the lease: clears the debt of an unlimited VM, and gives all credits that it must pay for.
  double take_surplus() {
    if (is_unlimited_) charge_debt_beyond(0);
    return std::exchange(surplus_, 0);
  }

  /// The earliest time at which a new account can hold its VM back: that of a VM that is always busy.
  [[nodiscard]] double earliest_throttle() const {
    CreditAccount busy = *this;
    double time = since_;
    for (busy.update(time, cores_); busy.use_ == cores_; busy.update(time, cores_)) {
      time = busy.next_change_;
      if (time == infinity) break;
    }
    return time * (1 - 1e-9);  // An account that is updated on the way is rounded differently.
  }

 private:
  static constexpr int steps = 15;

  void charge_debt_beyond(double credits) {
    surplus_ += std::max(0.0, -balance_.earned - credits);
    balance_.earned = std::max(balance_.earned, 0 - credits);
  }

  void settle(double now) {
    const double minutes = (now - since_) / 60;
    const bool had_launch = balance_.launch > 0;
    const double on_launch = use_ > 0 ? std::min(minutes, balance_.launch / use_) : minutes;
    balance_.launch = std::max(0.0, balance_.launch - use_ * on_launch);
    balance_.earned = std::min(cap_, balance_.earned + baseline_ * on_launch);
    balance_.earned = std::min(cap_, balance_.earned + (baseline_ - use_) * (minutes - on_launch));
    if (is_unlimited_) charge_debt_beyond(cap_);
    // Landing exactly on the threshold keeps rounding from causing a second, tiny step.
    if (now >= next_change_ && had_launch) balance_.launch = 0;
    if (now >= next_change_ && !had_launch) balance_.earned = floor_;
    if (use_ < busy_) throttled_ += now - since_;
    since_ = now;
  }

  double baseline_ = 0;  ///< Cores, which is also credits earned a minute.
  double cap_ = 0;
  double step_minutes_ = 0;
  int cores_ = 0;
  bool is_unlimited_ = false;
  int busy_ = 0;
  CreditBalance balance_;
  double since_ = 0;
  double use_ = 0;
  double floor_ = 0;  ///< The earned balance at which the next step down is taken.
  double next_change_ = infinity;
  double throttled_ = 0;
  double surplus_ = 0;
};

/// Hands out launch credits, as far as `Credits::launches_per_day` allows.
class LaunchQuota {
 public:
  void reset() { launches_.clear(); }

  /// The balance of a VM that is launched now.
  CreditBalance launch(const Credits& credits, double now) {
    if (credits.launches_per_day == 0 || credits.balance.launch == 0) return credits.balance;
    while (!launches_.empty() && launches_.front() <= now - 86'400) launches_.pop();
    if (launches_.items().size() >= credits.launches_per_day) return {0, credits.balance.earned};
    launches_.push(now);
    return credits.balance;
  }

 private:
  Fifo<double> launches_;  ///< The times of those that got credits.
};

}  // namespace virga::detail
