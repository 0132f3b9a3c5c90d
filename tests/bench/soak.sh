#!/bin/bash
# The loop between two processes for 30 minutes, with a tenth of that first to compare time and memory.
# Usage: soak.sh [SECONDS]
source "$(dirname "$0")/common.sh"
source "$source_dir/tests/bench/sound.bash"
length=${1:-1800}

start_jack natlock-soak 48000
card="JACK_DEFAULT_SERVER=natlock-soak system"
run_loop short $((length / 10)) "$card" "$card" --drift-ppb 10
run_loop long "$length" "$card" "$card" --drift-ppb 10

lock_row "Soak of $length s, with 10 ppb of drift" long
row "Soak: largest errors after first lock" - - \
    "$(field long-source worst_timing_error_ns) ns, $(field long-source worst_phase_error_deg) deg"
for end in source mixing-point; do
    row "$end, ten times as long" "$(core_share "long-$end") of a core, $(peak_megabytes "long-$end") MB" \
        "$(core_share "short-$end"), $(peak_megabytes "short-$end") MB" \
        "time $(ratio "$(cpu_seconds "long-$end")" "$(cpu_seconds "short-$end")")x, memory $(ratio \
            "$(peak_megabytes "long-$end")" "$(peak_megabytes "short-$end")")x"
done
