// Max-min fair sharing of links among flows that each cross one or two of them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include <virga/core/detail/containers.hpp>
#include <virga/core/ids.hpp>
#include <virga/core/units.hpp>

namespace virga::detail {

/// Flows over the same links have the same rate, so they are kept as one route with one counter of the bytes
/// that each has been served. A change on links with room for all their flows concerns no other flow. Any
/// other recomputes only the routes that share links with it, however indirectly.
class FairShare {
 public:
  /// Capacities are finite, in bytes a second.
  void set_capacity(std::size_t link, double capacity) {
    if (link >= links_.size()) links_.resize(link + 1);
    links_[link].capacity = capacity;
  }

  void clear() {
    while (!active_.empty()) close(active_.back().route);
    routes_.clear();
    untouch();
  }

  /// `second` may be `none`. Gives the route, which `remove` needs.
  std::uint32_t add(double now, std::uint32_t flow, double bytes, std::uint32_t first, std::uint32_t second) {
    const std::uint32_t index = find_or_open(first, second, now);
    Route& route = routes_[index];
    route.advance(now);
    route.members.push_back({route.served + bytes, flow});
    if (route.members.size() > 1) std::push_heap(route.members.begin(), route.members.end());
    add_demand(route, route.alone);
    if (is_crowded(route)) {
      touch(route);
    } else {
      set_rate(route, route.alone);
    }
    return index;
  }

  void remove(double now, std::uint32_t flow, std::uint32_t index) {
    Route& route = routes_[index];
    route.advance(now);
    auto member = route.members.begin();
    while (member->flow != flow) ++member;
    member->done_at = -infinity;
    std::push_heap(route.members.begin(), member + 1);
    pop(route);
    if (route.members.empty()) close(index);
  }

  /// Sets the rates anew where flows have come or gone, and gives the time at which the next flow ends.
  [[gnu::noinline]] double share(double now) {
    if (!touched_.empty()) {
      gather(now);
      fill();
      untouch();
    }
    double next = infinity;
    for (const Active& active : active_) next = std::min(next, active.next_end);
    return next;
  }

  /// Removes the flows that have ended, and calls `done(flow)` for each, which must not add or remove any.
  template <class Done>
  void take_ended(double now, Done done) {
    for (std::size_t i = active_.size(); i-- > 0;) {
      if (active_[i].next_end > now) continue;
      Route& route = routes_[active_[i].route];
      route.served = route.members.front().done_at;
      route.since = now;
      while (!route.members.empty() && route.members.front().done_at <= route.served) done(pop(route));
      if (route.members.empty()) close(active_[i].route);
    }
  }

 private:
  struct Member {
    double done_at;  ///< The value of `served` at which it ends.
    std::uint32_t flow;

    /// Reversed, so that the standard heap has the earliest on top.
    bool operator<(const Member& other) const {
      return done_at != other.done_at ? done_at > other.done_at : flow > other.flow;
    }
  };

  struct Route {
    std::array<std::uint32_t, 2> links{};
    std::array<std::uint32_t, 2> places{};  ///< In the `routes` of each link.
    std::uint32_t place = 0;                ///< In `active_`.
    std::vector<Member> members;
    double alone = 0;  ///< The rate of a flow that shares with none.
    double served = 0;
    double since = 0;
    double rate = 0;  ///< Of each flow; negative while `fill` has not yet fixed it.

    [[nodiscard]] std::size_t link_count() const { return links[1] == none ? 1 : 2; }
    void advance(double now) {
      served += rate * (now - since);
      since = now;
    }
  };

  struct Active {
    double next_end;
    std::uint32_t route;
  };

  struct Link {
    double capacity = 0;
    double demand = 0;  ///< The sum of the rates that its flows would each have alone.
    std::vector<std::uint32_t> routes;
    bool touched = false;
    double spare = 0;    ///< While filling: the capacity not yet given out,
    double unfixed = 0;  ///< the flows that have no rate yet,
    double share = 0;    ///< and the one over the other.

    [[nodiscard]] bool is_crowded() const { return demand > capacity * (1 + 1e-12); }
  };

  std::uint32_t find_or_open(std::uint32_t first, std::uint32_t second, double now) {
    const bool second_is_shorter =
        second != none && links_[second].routes.size() < links_[first].routes.size();
    for (const std::uint32_t index : links_[second_is_shorter ? second : first].routes) {
      if (routes_[index].links[0] == first && routes_[index].links[1] == second) return index;
    }
    const std::uint32_t index = routes_.acquire();
    Route& route = routes_[index];
    route.links = {first, second};
    route.served = route.rate = 0;
    route.since = now;
    route.alone = infinity;
    route.place = narrow(active_.size());
    active_.push_back({infinity, index});
    for (std::size_t end = 0; end < route.link_count(); ++end) {
      Link& link = links_[route.links[end]];
      route.alone = std::min(route.alone, link.capacity);
      route.places[end] = narrow(link.routes.size());
      link.routes.push_back(index);
    }
    return index;
  }

  /// In each list, the last route takes this one's place.
  void close(std::uint32_t index) {
    Route& route = routes_[index];
    route.members.clear();
    for (std::size_t end = 0; end < route.link_count(); ++end) {
      Link& link = links_[route.links[end]];
      Route& last = routes_[link.routes[route.places[end]] = link.routes.back()];
      last.places[last.links[0] == route.links[end] ? 0 : 1] = route.places[end];
      link.routes.pop_back();
      if (link.routes.empty()) link.demand = 0;  // Whatever was rounded on the way.
    }
    active_[route.place] = active_.back();
    routes_[active_.back().route].place = route.place;
    active_.pop_back();
    routes_.release(index);
  }

  /// Takes the route's earliest flow away. A route with two flows is always crowded.
  std::uint32_t pop(Route& route) {
    if (is_crowded(route)) touch(route);
    add_demand(route, -route.alone);
    std::pop_heap(route.members.begin(), route.members.end());
    const std::uint32_t flow = route.members.back().flow;
    route.members.pop_back();
    return flow;
  }

  void add_demand(const Route& route, double rate) {
    links_[route.links[0]].demand += rate;
    if (route.links[1] != none) links_[route.links[1]].demand += rate;
  }

  [[nodiscard]] bool is_crowded(const Route& route) const {
    return links_[route.links[0]].is_crowded() ||
           (route.links[1] != none && links_[route.links[1]].is_crowded());
  }

  void set_rate(Route& route, double rate) {
    route.rate = rate;
    active_[route.place].next_end =
        route.since + std::max(0.0, route.members.front().done_at - route.served) / rate;
  }

  void touch(const Route& route) {
    for (const std::uint32_t link : route.links) {
      if (link == none || links_[link].touched) continue;
      links_[link].touched = true;
      touched_.push_back(link);
    }
  }

  void untouch() {
    for (const std::uint32_t link : touched_) links_[link].touched = false;
    touched_.clear();
  }

  /// Spreads `touched_` over all links that the change can reach, and takes their routes' rates away.
  void gather(double now) {
    for (std::size_t i = 0; i < touched_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
      Link& link = links_[touched_[i]];
      std::size_t flows = 0;
      for (const std::uint32_t index : link.routes) {
        Route& route = routes_[index];
        flows += route.members.size();
        if (route.rate < 0) continue;
        route.advance(now);
        route.rate = -1;
        touch(route);
      }
      link.spare = link.capacity;
      link.unfixed = narrow(flows);
    }
  }

  /// Progressive filling: the links that leave the least for each flow fix the rates of all their routes.
  void fill() {
    while (true) {
      double least = infinity;
      for (const std::uint32_t index : touched_) {
        Link& link = links_[index];
        link.share = link.unfixed > 0 ? link.spare / link.unfixed : infinity;
        least = std::min(least, link.share);
      }
      if (least == infinity) return;
      for (const std::uint32_t index : touched_) {
        if (links_[index].share > least) continue;
        for (const std::uint32_t route : links_[index].routes) fix(routes_[route], least);
      }
    }
  }

  void fix(Route& route, double rate) {
    if (route.rate >= 0) return;
    set_rate(route, rate);
    const double flows = narrow(route.members.size());
    for (const std::uint32_t link : route.links) {
      if (link == none) continue;
      links_[link].spare = std::max(0.0, links_[link].spare - flows * rate);
      links_[link].unfixed -= flows;
    }
  }

  std::vector<Link> links_;
  Pool<Route> routes_;
  std::vector<Active> active_;
  std::vector<std::uint32_t> touched_;
};

}  // namespace virga::detail
