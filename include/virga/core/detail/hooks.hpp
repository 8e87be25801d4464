// Tools for checking a user's policy at compile time, and for resetting it between replications.
#pragma once

#include <optional>
#include <type_traits>

/// Defines the concept `Concept<P>`: the class P has a member called `member`, whatever its signature.
/// In a class that inherits the name twice it is ambiguous, and that can be detected.
#define VIRGA_DETAIL_HAS_MEMBER(Concept, member)                 \
  struct Concept##Decoy {                                        \
    int member;                                                  \
  };                                                             \
  template <class P>                                             \
  concept Concept = std::is_class_v<P> && !std::is_final_v<P> && \
                    !requires { &::virga::detail::Both<P, Concept##Decoy>::member; }

namespace virga::detail {

template <class A, class B>
struct Both : A, B {};

/// Makes `live` a copy of `prototype`. Assignment is preferred, as containers then keep their memory.
template <class P>
void renew(std::optional<P>& live, const P& prototype) {
  if constexpr (std::is_copy_assignable_v<P>) {
    live = prototype;
  } else {
    live.emplace(prototype);
  }
}

}  // namespace virga::detail
