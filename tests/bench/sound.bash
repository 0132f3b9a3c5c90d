# Sourced after common.sh by the live benchmarks: private sound servers, and the two ends of a loop.
export ALSA_CONFIG_PATH=$source_dir/tests/support/no_cards.conf
export JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1 JACK_DEFAULT_SERVER=natlock-none
trap '{ kill -CONT $(jobs -p) || true; kill $(jobs -p); } 2>/dev/null || true; wait; rm -rf "$scratch"' EXIT

# until_ok COMMAND...: tries for 30 s.
until_ok() {
    for _ in $(seq 150); do
        "$@" >/dev/null 2>&1 && return
        sleep 0.2
    done
    echo "failed: $*" >&2
    return 1
}

# on SERVER COMMAND...
on() { JACK_DEFAULT_SERVER=$1 "${@:2}"; }
has_port() { on "$1" jack_lsp | grep -Fx "$2"; }

# start_jack NAME RATE: a server with 256 samples a period, whose device `system` hears what it plays. $! is its id.
start_jack() {
    jackd -n "$1" -d dummy -m -C 0 -P 2 -r "$2" -p 256 >"$1.log" 2>&1 &
    until_ok has_port "$1" system:monitor_2
}

free_port() {
    python3 -c 'import socket; s = socket.socket(type=socket.SOCK_DGRAM); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'
}

# measured NAME COMMAND...: leaves the command's output in NAME.json, and its times and memory in NAME.time.
measured() { /usr/bin/time -o "$1.time" -f '%U %S %e %M' "${@:2}" >"$1.json" 2>"$1.err"; }
core_share() { awk 'END { printf "%.1f%%", 100 * ($1 + $2) / $3 }' "$1.time"; }
cpu_seconds() { awk 'END { print $1 + $2 }' "$1.time"; }
peak_megabytes() { awk 'END { printf "%.1f", $4 / 1024 }' "$1.time"; }
field() { python3 -c 'import json, sys; print(json.load(sys.stdin)[sys.argv[1]])' "$2" <"$1.json"; }

# run_loop NAME SECONDS "SETTING DEVICE" "SETTING DEVICE" [SOURCE OPTIONS...]: the mixing point and then the source,
# each with one environment setting that leads it to its server. The source starts 0.5 ms and 90 degrees out.
run_loop() {
    local port
    port=$(free_port)
    measured "$1-mixing-point" env "${3% *}" natlock mixing-point --device "${3##* }" --listen "$port" --json \
        --seconds $(($2 + 3)) &
    measured "$1-source" env "${4% *}" natlock source --device "${4##* }" --report-to "$port" --json --seconds "$2" \
        --timing-error 0.5ms --phase-error 90 "${@:5}"
    wait $!
}

# lock_row WHAT NAME
lock_row() {
    local result="never locked" end=$2-source
    if [ "$(field "$end" first_lock_s)" != None ]; then
        result="locked in $(field "$end" first_lock_s) s; lost $(field "$end" lock_losses) times, for"
        result+=" $(field "$end" outside_limits_s) s in all"
    fi
    row "$1" "loop delay $(field "$end" loop_delay_ms) ms, $(field "$end" xruns) xruns" - "$result"
}
