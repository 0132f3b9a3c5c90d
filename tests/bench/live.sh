#!/bin/bash
# The live commands on sound servers, in real time: about four minutes.
source "$(dirname "$0")/common.sh"
source "$source_dir/tests/bench/sound.bash"

start_jack natlock-bench-a 48000
server=$!
studio=JACK_DEFAULT_SERVER=natlock-bench-a
measured short env $studio natlock decode --device system --format json --seconds 6 --record short.wav &
measured long env $studio natlock decode --device system --format json --seconds 60 --record long.wav &
decoder=$!
run_loop jack 60 "$studio system" "$studio system"
wait $decoder
lock_row "Loop on one JACK server" jack
row "\`mixing-point\` on JACK" - - "$(core_share jack-mixing-point) of a core"
row "\`source\` on JACK" - - "$(core_share jack-source) of a core"
row "\`decode --device --record\`, ten times as long" "$(core_share long) of a core, $(peak_megabytes long) MB" \
    "$(core_share short), $(peak_megabytes short) MB" \
    "time $(ratio "$(cpu_seconds long)" "$(cpu_seconds short)")x, memory $(ratio "$(peak_megabytes long)" \
        "$(peak_megabytes short)")x"

start_jack natlock-bench-b 44100
line_port=$(free_port)
env $studio zita-j2n --chan 1 127.0.0.1 "$line_port" >/dev/null 2>&1 &
line=$!
JACK_DEFAULT_SERVER=natlock-bench-b zita-n2j --chan 1 --buff 30 127.0.0.1 "$line_port" >/dev/null 2>&1 &
line="$line $!"
until_ok has_port natlock-bench-a zita-j2n:in_1
until_ok has_port natlock-bench-b zita-n2j:out_1
run_loop rates 60 "$studio zita-j2n" "JACK_DEFAULT_SERVER=natlock-bench-b zita-n2j"
kill $line
lock_row "Loop across JACK servers at 48 and 44.1 kHz" rates

# vanishing_row WHAT SETTING DEVICE SERVER_ID SIGNAL: from the signal to the decoder's.
vanishing_row() {
    rm -f "$3.rows"
    env "$2" natlock decode --device "$3" >"$3.rows" 2>"$3.err" &
    until_ok grep Start "$3.rows"
    sleep 2
    local start=$EPOCHREALTIME
    kill -"$5" "$4"
    wait $! || true
    local took
    took=$(awk -v a="$start" -v b="$EPOCHREALTIME" 'BEGIN { printf "%.2f", b - a }')
    grep -q "has stopped" "$3.err"
    row "$1" - - "message and exit in $took s"
}
vanishing_row "JACK server stopped" $studio system $server TERM

export HOME=$scratch XDG_CONFIG_HOME=$scratch PULSE_RUNTIME_PATH=$scratch PULSE_STATE_PATH=$scratch
export PULSE_SERVER=unix:$scratch/native DBUS_SESSION_BUS_ADDRESS=disabled:
echo 'pcm.pulse { type pulse }' | cat "$ALSA_CONFIG_PATH" - >alsa.conf
pulseaudio -n --exit-idle-time=-1 --disable-shm -L 'module-null-sink rate=48000 norewinds=1' \
    -L 'module-native-protocol-unix auth-anonymous=1' >pulse.log 2>&1 &
server=$!
until_ok pactl info
pulse=ALSA_CONFIG_PATH=$scratch/alsa.conf
run_loop pulse 60 "$pulse pulse" "$pulse pulse"
lock_row "Loop through PulseAudio" pulse
vanishing_row "PulseAudio frozen" "$pulse" pulse $server STOP
kill -CONT $server
vanishing_row "PulseAudio stopped" "$pulse" pulse $server TERM
