#!/usr/bin/env bash
# Runs the Snakefile beside it, and keeps the logs as OUT_FOLDER/coresN/*.snakemake.log.
#
# REPEATS is the number of runs on each count of cores (3), SCALE the share of the full data (1), and SAMPLES
# the number of samples (10 or more).
set -euo pipefail
refuse() { echo "record.sh: $1" >&2 && exit 2; }
(($# >= 2)) || refuse "usage: [REPEATS=3] [SCALE=1] [SAMPLES=10] record.sh OUT_FOLDER CORES..."
command -v snakemake >/dev/null || refuse "snakemake is not installed"
out=$1
shift
repeats=${REPEATS:-3}
for count in "$repeats" "$@"; do
  [[ $count =~ ^[1-9][0-9]*$ ]] || refuse "'$count' is not a whole number above 0"
done
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Keeps only the lines about the launch's cores and its jobs, whose paths are relative. The others name
# folders, the host or the user, and differ between versions.
without_machine() {
  grep -E -e '^$|^\[|^(local)?rule |^    (input|output|jobid|wildcards|threads): ' \
    -e '^(Building DAG|Provided cores|Finished job)|^[0-9]+ of [0-9]+ steps' "$1" | cat -s
}

# The counts take turns, so that a busy spell of the machine does not fall on one of them alone.
for ((repeat = 1; repeat <= repeats; ++repeat)); do
  for cores in "$@"; do
    mkdir -p "$work/run" "$out/cores$cores"
    # The default scheduler starts a solver for each choice, which competes with the jobs.
    snakemake --snakefile "$here/Snakefile" --directory "$work/run" --cores "$cores" --scheduler greedy \
      --config scale="${SCALE:-1}" samples="${SAMPLES:-10}" >"$work/output" 2>&1 ||
      { cat "$work/output" >&2 && exit 1; }
    for log in "$work"/run/.snakemake/log/*.snakemake.log; do
      without_machine "$log" >"$out/cores$cores/${log##*/}"
      echo "$out/cores$cores/${log##*/}"
    done
    rm -rf "$work/run"
  done
done
