# natlock analyse beside natlock decode, its use of two cores, and its memory and page for a day.
source "$(dirname "$0")/common.sh"

random_script 600 | natlock encode - -o sent.wav
natlock line sent.wav busy.wav --snr 30
natlock encode --tone normal --seconds 600 -o sent.wav
natlock line sent.wav steady.wav --snr 30

for kind in busy steady; do
    decode=$(seconds "natlock decode $kind.wav --format csv")
    json=$(seconds "natlock analyse $kind.wav --json")
    html=$(seconds "natlock analyse $kind.wav --json --html page.html")
    row "\`analyse --json\`, 10 min of a $kind line" "$(ms "$json")" "\`decode\`: $(ms "$decode")" \
        "$(ratio "$json" "$decode") times as long" "at most 2"
    row "\`analyse --html\`, 10 min of a $kind line" "$(ms "$html")" "\`decode\`: $(ms "$decode")" \
        "$(ratio "$html" "$decode") times as long" "at most 5"
done

files=$(printf 'busy.wav steady.wav %.0s' 1 2 3 4)
one=$(seconds "natlock analyse $files --json --jobs 1" 5)
two=$(seconds "natlock analyse $files --json --jobs 2" 5)
row "\`analyse --jobs 2\`, 8 files" "$(ms "$two")" "\`--jobs 1\`: $(ms "$one")" \
    "$(ratio "$one" "$two") times as fast" "at least 1.7"

sox busy.wav -t s16 busy.raw
peak=$(for _ in $(seq 144); do cat busy.raw; done | megabytes natlock analyse - --raw s16 --rate 48000 --html day.html)
row "\`analyse --html\`, memory for 24 h of a busy line" "$peak MB" "" "" "under 100 MB"
row "\`analyse --html\`, page for the same" "$(ratio "$(stat -c %s day.html)" 1000000) MB" "" "" "under 5 MB"
