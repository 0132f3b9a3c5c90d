#!/bin/bash
# Both ends of the loop, on a JACK server of their own that needs no sound card and hears what it plays.
# `./run demo live` runs this with the built natlock on the path.
set -euo pipefail
folder=$(mktemp -d)
started=()
clean_up() {
    # The last first: JACK leaves files behind if it goes before its clients.
    for ((i = ${#started[@]} - 1; i >= 0; --i)); do
        kill "${started[i]}" 2>/dev/null && wait "${started[i]}" || true
    done
    rm -rf "$folder"
}
trap clean_up EXIT
cd "$folder"

# await ID LOG COMMAND...: waits for the command to succeed, while that process lives.
await() {
    for _ in {1..150}; do
        kill -0 "$1" 2>/dev/null || break
        "${@:3}" 2>/dev/null && return
        sleep 0.2
    done
    cat "$2" >&2
    exit 1
}
server_is_up() { [[ $(natlock devices --json) == *'"system":"JACK"'* ]]; }

export JACK_DEFAULT_SERVER=natlock-demo JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1
printf '\n== A private JACK server stands for two sound cards and the line between them\n'
jackd -n "$JACK_DEFAULT_SERVER" -S -d dummy -m -C 0 -P 2 -r 48000 -p 512 >jack.log 2>&1 &
started+=($!)
await $! jack.log server_is_up
od -An -N32 -tx1 /dev/urandom | tr -d ' \n' >loop.key
both=(--device system --key-file loop.key)
address=127.0.0.1:$((20000 + RANDOM % 10000))

mixing_point=(natlock mixing-point "${both[@]}" --listen "$address")
printf '\n$ %s &\n' "${mixing_point[*]}"
"${mixing_point[@]}" >mixing-point.log 2>mixing-point.err &
started+=($!)
await $! mixing-point.err grep -q no-syncs mixing-point.log

source=(natlock source "${both[@]}" --report-to "$address" --timing-error 0.5ms --phase-error 90 --seconds 20)
printf '$ %s\n' "${source[*]}"
"${source[@]}"

printf '\n== What the mixing point saw\n'
kill "${started[1]}"
wait "${started[1]}"
sed '1,/^$/d' mixing-point.log
