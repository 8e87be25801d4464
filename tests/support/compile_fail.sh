#!/usr/bin/env bash
# Passes if the file fails to compile, with the text of each of its `// expect: ...` lines in the errors.
# With a line `// errors: N`, there must be just that many.
set -euo pipefail
build=$2 cxx=$3 file=$4

expected=$(sed -n 's|^ *// expect: *||p' "$file")
if [[ -z $expected ]]; then
  echo "$file has no '// expect: ...' line"
  exit 1
fi
if output=$(LC_ALL=C "$cxx" "@$build/cxxflags" -fsyntax-only "$file" 2>&1); then
  echo "$file compiles, but must not"
  exit 1
fi
# Compilers quote source lines, which may hold the text although another error was the cause.
errors=$(grep -E '(error|note): ' <<<"$output" || true)
while IFS= read -r text; do
  if [[ $errors != *"$text"* ]]; then
    printf '%s\n\nThe errors do not say: %s\n' "$output" "$text"
    exit 1
  fi
done <<<"$expected"
count=$(sed -n 's|^// errors: *||p' "$file")
if [[ -n $count && $(grep -c ' error: ' <<<"$output") != "$count" ]]; then
  printf '%s\n\nThere should be %s errors\n' "$output" "$count"
  exit 1
fi
