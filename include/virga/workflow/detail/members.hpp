// Reads the members of a user's task or VM type, and says what is wrong with one that has the wrong type.
#pragma once

#include <concepts>
#include <type_traits>

namespace virga::detail {

/// A `Member` can be read as a `Field` without a guess at its unit or the loss of a fraction.
template <class Member, class Field>
concept StandsFor =
    std::is_assignable_v<Field&, const Member&> && std::is_constructible_v<Field, const Member&> &&
    !(std::integral<Field> && std::floating_point<std::remove_cvref_t<Member>>);

}  // namespace virga::detail

/// Copies a member that the user's type has. One of the right name and a wrong type is never ignored.
#define VIRGA_DETAIL_TAKE_MEMBER(to, from, member, kind, traits)                                            \
  if constexpr (requires { from.member; }) {                                                                \
    constexpr bool has_right_type = ::virga::detail::StandsFor<decltype(from.member), decltype(to.member)>; \
    static_assert(has_right_type, "virga reads the member '" #member "' of your type, so make it " kind     \
                                  ", or specialise virga::" traits ".");                                    \
    if constexpr (has_right_type) to.member = static_cast<decltype(to.member)>(from.member);                \
  }
