#!/usr/bin/env bash
# Two units that include every header must link, header-only and with the engine compiled apart. A definition
# that lacks `inline` would be in both.
set -euo pipefail
source=$1 build=$2 cxx=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

(cd "$source/include" && printf '#include <%s>\n' virga/*.hpp) | grep -vF src.hpp >first.cpp
cat >>first.cpp <<'END'
[[gnu::weak]] int main() {
  virga::Workflow flow;
  flow.add({.runtime = virga::Seconds(7)});
  return virga::Simulation(flow, virga::Cloud(1)).repeat().makespan.max() == virga::Seconds(7) ? 0 : 1;
}
END

# link_twice FLAG [LIBRARY]
link_twice() {
  "$cxx" "@$build/cxxflags" "$1" -c first.cpp
  cp first.o second.o # The same source would give the same object; `main` is weak so that both may have it.
  "$cxx" -pthread first.o second.o "${@:2}" -o program
  ./program
}
link_twice -UVIRGA_SEPARATE_COMPILATION
link_twice -DVIRGA_SEPARATE_COMPILATION "$build/libvirga_compiled.a"
