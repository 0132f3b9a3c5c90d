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

row "video compare, a pair of $length s at 16 MHz" "$(ms "$compare")" "real time, $(ms $length)" \
    "$(ratio $length "$compare") times as fast" "above 1"
row "video compare, the same pair" "$(ms "$compare")" "hacktv making them, $(ms "$pair")" \
    "$(ratio "$pair" "$compare") times as fast" "above 1"
row "video generate, $length s of bars" "$(ms "$generate")" "hacktv, $(ms "$theirs")" \
    "$(ratio "$theirs" "$generate") times as fast" "none"

memory_for() {
    local generate="natlock video generate --seconds $1 -o -"
    megabytes natlock video compare <($generate) <($generate --timing-error 1us)
}
short=$(memory_for 1)
long=$(memory_for 10)
row "video compare, memory for 10 s" "$long MB" "for 1 s, $short MB" "$(ratio "$long" "$short") times" "flat"
