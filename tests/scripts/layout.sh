#!/usr/bin/env bash
# The shape of include/virga: who may include whom, what each umbrella header covers, and what is in detail/.
set -euo pipefail
cxx=$3
cd "$1/include"

# A folder includes only from itself and from those before it. virga.hpp covers the first seven.
folders=(core workflow cloud noise schedule engine study calibrate forecast io report)
status=0
complain() { echo "$*" && status=1; }

# All of ours that a header includes, directly or not, and the third-party headers that those name.
closure() { "$cxx" -std=c++20 -nostdinc -I. -M -MG -x c++ -w "$@" | tr -s ' \\' '\n' | sed 's|^\./||'; }

for path in virga/*/; do
  [[ " ${folders[*]} " == *" $(basename "$path") "* ]] || complain "$path has no place in the order of folders"
done

allowed=
for folder in "${folders[@]}"; do
  allowed+="${allowed:+|}$folder"
  if grep -rnE '^\s*#\s*include\s*("|<virga/)' "virga/$folder" | grep -vE "include <virga/($allowed)(/|\.hpp)"; then
    complain "$folder may include only <virga/...> of: $allowed"
  fi
  covered=$(closure "virga/$folder.hpp" || true)
  for header in "virga/$folder"/*.hpp; do
    [[ $header == virga/study/mpi.hpp ]] || grep -qxF "$header" <<<"$covered" ||
      complain "virga/$folder.hpp lacks $header"
  done
done

# Prints "public" and "internal" for the namespaces in which a header has code. clang-format puts each
# namespace's opening and closing on a line of its own.
kinds_of_code() {
  awk '/^namespace [a-z0-9_:]+ \{$/ { names[++depth] = $2; internal += $2 ~ /(^|::)detail($|::)/; next }
       /^\}  \/\/ namespace/ { internal -= names[depth--] ~ /(^|::)detail($|::)/; next }
       depth > 0 && names[1] ~ /^virga/ && NF > 0 && $1 !~ /^(\/\/|#)/ { print (internal ? "internal" : "public") }' "$1" |
    sort -u | xargs
}

used=$(for header in virga/*.hpp virga/study/mpi.hpp; do closure "$header"; done)
for source in $(find virga -name '*.ipp'); do
  [[ $source == */detail/* ]] || complain "$source belongs in a detail folder"
  grep -qF "<$source>" virga/src.hpp || complain "virga/src.hpp lacks $source"
  grep -qxF "$source" <<<"$(closure virga/virga.hpp)" || complain "virga.hpp lacks $source"
done
if closure virga/virga.hpp -DVIRGA_SEPARATE_COMPILATION | grep -E '\.ipp$|/detail/(loop|paths)/'; then
  complain "with VIRGA_SEPARATE_COMPILATION, virga.hpp must leave these to virga/src.hpp"
fi
for header in $(find virga -mindepth 2 -name '*.hpp'); do
  kinds=$(kinds_of_code "$header")
  if [[ $header != */detail/* ]]; then
    [[ $kinds != internal ]] || complain "$header has only internals, and belongs in a detail folder"
  else
    [[ $kinds != *public* ]] || complain "$header declares a public name, and belongs outside its detail folder"
    grep -qxF "$header" <<<"$used" || complain "nothing includes $header"
  fi
done

covered=$(closure virga/virga.hpp)
for folder in "${folders[@]:0:7}"; do
  grep -qxF "virga/$folder.hpp" <<<"$covered" || complain "virga.hpp lacks virga/$folder.hpp"
done
if grep -E 'Eigen/|nlohmann/|(^|/)mpi\.h' <<<"$covered"; then
  complain "virga.hpp must need neither Eigen, JSON nor MPI"
fi
exit $status
