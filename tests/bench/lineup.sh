# natlock line, equalise and lineup measure beside sox, and on ten times the input.
source "$(dirname "$0")/common.sh"

random_script 60 | natlock encode - -o short.wav
random_script 600 | natlock encode - -o long.wav
natlock lineup send -o sent.wav
sox sent.wav short-lineup.wav pad 37
sox sent.wav long-lineup.wav pad 577
natlock equalise --gain 3 --slope 6 --save-eq circuit.json

# beside WHAT COMMAND PEER-NAME PEER-COMMAND: two rows. SIZE in a command is short or long.
beside() {
    local short long peer
    short=$(seconds "${2//SIZE/short}" 5)
    long=$(seconds "${2//SIZE/long}" 3)
    peer=$(seconds "${4//SIZE/long}" 3)
    row "$1, 10 min" "$(ms "$long")" "$3: $(ms "$peer")" "$(ratio "$peer" "$long") times as fast"
    row "$1, ten times the input" "$(ms "$long"), $(megabytes ${2//SIZE/long}) MB" \
        "1 min: $(ms "$short"), $(megabytes ${2//SIZE/short}) MB" "$(ratio "$long" "$short") times as long"
}

beside '`line`, band limits' "natlock line SIZE.wav - --low-cut 300 --high-cut 3400" "sox, the same filters" \
    "sox -D SIZE.wav -t wav - highpass 300 0.541q highpass 300 1.307q lowpass 3400 0.541q lowpass 3400 1.307q"
beside '`line --preset carrier`' "natlock line SIZE.wav - --preset carrier" "sox, its Hilbert and band filters alone" \
    "sox -D SIZE.wav -t wav - hilbert -n 385 highpass 300 highpass 300 lowpass 3400 lowpass 3400"
beside '`equalise`' "natlock equalise SIZE.wav - --eq circuit.json" "sox, a filter as long" \
    "sox -D SIZE.wav -t wav - sinc -n 287 700-2000"
beside '`lineup measure`, sequence at the end' "natlock lineup measure SIZE-lineup.wav --json" "sox \`stats\`" \
    "sox SIZE-lineup.wav -n stats"
