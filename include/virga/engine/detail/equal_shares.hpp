// Storage whose bandwidth all that use it share equally.
#pragma once

#include <algorithm>
#include <cstdint>

#include <virga/core/detail/heap.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// Every user is served at the same rate, so one counter of the bytes that each has been served tells when
/// any is through.
class EqualShares {
 public:
  struct Request {
    double done_at;       ///< The value of the counter at which it is through.
    std::uint32_t stamp;  ///< Rises with the order in which attempts began, and breaks ties.
    std::uint32_t attempt;

    [[nodiscard]] bool before(const Request& other) const {
      return comes_before(done_at, stamp, other.done_at, other.stamp);
    }
  };

  explicit EqualShares(double bandwidth) : bandwidth_(bandwidth) {}

  [[nodiscard]] bool exists() const { return bandwidth_ < infinity; }

  void reset() {
    requests_.clear();
    users_ = served_ = since_ = 0;
    next_end_ = infinity;
    has_changed_ = false;
  }

  /// The attempt is a user until it leaves, also after its own bytes are through.
  void join(double now, double bytes, std::uint32_t stamp, std::uint32_t attempt) {
    advance(now);
    ++users_;
    requests_.push({served_ + bytes, stamp, attempt});
  }

  void leave(double now) {
    advance(now);
    --users_;
  }

  /// When the next request is through, as of the last `settle`.
  [[nodiscard]] double next_end() const { return next_end_; }

  /// At that time: calls `through(request)` for each that is.
  template <class Through>
  void take_ended(double now, Through through) {
    since_ = now;
    has_changed_ = true;
    served_ = requests_.top().done_at;  // Whatever was rounded on the way.
    do {
      through(requests_.pop());
    } while (!requests_.empty() && requests_.top().done_at <= served_);
  }

  /// At the end of an instant, so that many changes move the next end only once. It drops requests that are
  /// no longer wanted, and gives the first of the others if that would never end.
  template <class IsWanted>
  const Request* settle(double now, IsWanted is_wanted) {
    if (!has_changed_) return nullptr;
    has_changed_ = false;
    next_end_ = infinity;
    for (; !requests_.empty(); requests_.pop()) {
      const Request& first = requests_.top();
      if (!is_wanted(first)) continue;
      next_end_ = now + std::max(0.0, first.done_at - served_) * users_ / bandwidth_;
      return next_end_ < infinity ? nullptr : &first;
    }
    return nullptr;
  }

 private:
  void advance(double now) {
    if (requests_.empty()) {
      served_ = 0;
    } else if (now > since_) {
      served_ += (now - since_) * bandwidth_ / std::max(1.0, users_);
    }
    since_ = now;
    has_changed_ = true;
  }

  double bandwidth_;
  Heap<Request> requests_;
  double users_ = 0;
  double served_ = 0;
  double since_ = 0;
  double next_end_ = infinity;
  bool has_changed_ = false;
};

}  // namespace virga::detail
