#!/usr/bin/env bash
# Runs the example workflow with the installed Snakemake, and reads the folder that it leaves.
set -euo pipefail
source=$(cd "$1" && pwd) program=$(cd "$2" && pwd)/virga
command -v snakemake >/dev/null || { echo "skipped: snakemake is not installed" && exit 77; }
[[ -x $program ]] || { echo "skipped: the virga command is not built" && exit 77; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

run() { snakemake --snakefile "$source/examples/snakemake/Snakefile" --cores 2 --scheduler greedy --config scale=0.02 "$@"; }
run --dag >graph.txt 2>/dev/null
run >output 2>&1 || { cat output && exit 1; }
"$program" inspect . --json | tee seen.json

# Snakemake's own graph says what the log must give.
for expected in "\"tasks\": $(grep -c 'label = ' graph.txt)," "\"edges\": $(grep -c -- '->' graph.txt)," '"cores": 2,' '"cut_short": false'; do
  grep -qF "$expected" seen.json || { echo "expected $expected" && exit 1; }
done
"$program" calibrate . -o model.json
