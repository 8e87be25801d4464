#!/usr/bin/env bash
# demo.sh PROGRAM: predicts a distribution, then calibrates a model and tests it. It needs no outside data.
set -euo pipefail
export LC_ALL=C
program=$(realpath "${1:?usage: demo.sh PATH/TO/virga}")
logs=$(realpath "$(dirname "$0")/snakemake/logs")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
cp -R "$logs"/cores* .

say() { printf '\n== %s\n' "$1" && shift && if (($#)); then printf '   %s\n' "$@"; fi; }
show() { printf '\n$ virga %s\n\n' "$*" && "$program" "$@"; }

say "1. How long does Wien2k take on eight t2.medium, and what does it cost?" \
  "The noise is what Mathá et al. measured for this workflow and fleet on EC2."
show simulate wien2k --cloud 8xt2.medium --noise noisiness:wien2k/8xt2.medium --deadline 67.5s

say "2. What did a real run do?" \
  "These are Snakemake's logs of the workflow in examples/snakemake, three each on 1, 2 and 4 cores." \
  "Its jobs are held to 1 MB/s, so they do not compete for the processor."
show inspect cores2

say "3. Learn a model from the runs on 1 and 2 cores."
show calibrate cores1 cores2 -o model.json

say "4. Predict the runs on 4 cores, which the fit has not seen, with the task times that it learnt."
show validate cores4 --model model.json

say "5. How many machines like the recorded one finish four times the samples in a minute?"
show plan cores2 --model model.json --types recorded --scale 4 --deadline 1min --confidence 0.95
