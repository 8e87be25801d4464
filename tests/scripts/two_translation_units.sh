#!/usr/bin/env bash
# Two units that include every header must link, header-only. A definition that lacks `inline` would be in both.
# With the engine compiled apart, every program is such a test, since the engine's unit includes virga.hpp too.
set -euo pipefail
source=$1 build=$2 cxx=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Headers with few includes go first, so that a name of theirs is seen if it hides one that a later header uses.
(cd "$source/include" && grep -rc --include='*.hpp' --exclude='mpi_*' '^#include <virga/' virga/*/detail) |
  LC_ALL=C sort -t: -k2,2n -k1,1 | sed -E 's/(.*):.*/#include <\1>/' >first.cpp
(cd "$source/include" && printf '#include <%s>\n' virga/*.hpp) | grep -vF src.hpp >>first.cpp
cat >>first.cpp <<'END'
[[gnu::weak]] int main() {
  virga::Workflow flow;
  flow.add({.runtime = virga::Seconds(7)});
  return virga::Simulation(flow, virga::Cloud(1)).repeat().makespan.max() == virga::Seconds(7) ? 0 : 1;
}
END

"$cxx" "@$build/cxxflags" -UVIRGA_SEPARATE_COMPILATION -c first.cpp
cp first.o second.o # The same source would give the same object; `main` is weak so that both may have it.
"$cxx" -pthread first.o second.o -o program
./program
