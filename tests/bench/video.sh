#!/bin/bash
# natlock video, beside hacktv making the same length of video.
source "$(dirname "$0")/common.sh"

rate=16000000
length=2
hacktv_for() { echo "hacktv -m pal -s $rate -t int16 -o file:- test:colourbars | head -c $((2 * rate * $1))"; }
(eval "$(hacktv_for $length)" >local.raw) 2>/dev/null || true
natlock video generate --rate $rate --seconds $length --timing-error 13ms --phase-error 40 -o remote.raw

theirs=$(seconds "$(hacktv_for $length)" 3)
pair=$(awk -v s="$theirs" 'BEGIN { print 2 * s }')
compare=$(seconds "natlock video compare local.raw remote.raw --rate $rate")
generate=$(seconds "natlock video generate --rate $rate --seconds $length -o - | cat" 3)

row "\`video compare\`, a pair of $length s at 16 MHz" "$(ms "$compare")" "real time, $(ms $length)" \
    "$(ratio $length "$compare") times as fast"
row "\`video compare\`, the same pair" "$(ms "$compare")" "hacktv making them, $(ms "$pair")" \
    "$(ratio "$pair" "$compare") times as fast"
row "\`video generate\`, $length s of bars" "$(ms "$generate")" "hacktv, $(ms "$theirs")" \
    "$(ratio "$theirs" "$generate") times as fast"

# Prints the processor time and the peak memory for a length of video.
cost_of() {
    local generate="natlock video generate --seconds $2 -o -"
    if [ "$1" = compare ]; then
        /usr/bin/time -o cost.txt -f "%U %S %M" natlock video compare <($generate) <($generate --timing-error 1us) \
            --wav tone.wav --html report.html >/dev/null
    else
        /usr/bin/time -o cost.txt -f "%U %S %M" $generate >/dev/null
    fi
    awk '{ printf "%.2f %.1f\n", $1 + $2, $3 / 1024 }' cost.txt
}
for job in compare generate; do
    read -r short_time short_memory < <(cost_of $job 2)
    read -r long_time long_memory < <(cost_of $job 20)
    row "\`video $job\`, ten times the length (20 s)" "$(ms "$long_time"), $long_memory MB" \
        "2 s: $(ms "$short_time"), $short_memory MB" \
        "$(ratio "$long_time" "$short_time") times the time, $(ratio "$long_memory" "$short_memory") times the memory"
done
