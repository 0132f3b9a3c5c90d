# natlock analyse beside natlock decode, its use of two cores, and its memory and page for a day.
source "$(dirname "$0")/common.sh"

random_script 600 | natlock encode - -o sent.wav
natlock line sent.wav busy.wav --snr 30
natlock encode --tone normal --seconds 600 -o sent.wav
natlock line sent.wav steady.wav --snr 30
# The page costs most, for its length, on about 40 s.
sox steady.wav short.wav trim 0 40

for kind in busy steady short; do
    what=$([ $kind = short ] && echo "40 s of a steady line" || echo "10 min of a $kind line")
    race "natlock analyse $kind.wav --json" "natlock decode $kind.wav --format csv"
    row "\`analyse --json\`, $what" "$(ms "$ours")" "\`decode\`: $(ms "$peer")" \
        "$(ratio "$ours" "$peer") times as long"
    race "natlock analyse $kind.wav --json --html page.html" "natlock decode $kind.wav --format csv"
    row "\`analyse --html\`, $what" "$(ms "$ours")" "\`decode\`: $(ms "$peer")" \
        "$(ratio "$ours" "$peer") times as long"
done

files=$(printf 'busy.wav steady.wav %.0s' 1 2 3 4)
race "natlock analyse $files --json --jobs 2" "natlock analyse $files --json --jobs 1"
row "\`analyse --jobs 2\`, 8 files" "$(ms "$ours")" "\`--jobs 1\`: $(ms "$peer")" \
    "$(ratio "$peer" "$ours") times as fast"

sox busy.wav long.wav repeat 9
usual="natlock analyse busy.wav --json" long="natlock analyse long.wav --json"
one=$(seconds "$usual") ten=$(seconds "$long" 3)
row "\`analyse --json\`, 100 min of a busy line" "$(ms "$ten"), $(megabytes $long) MB" \
    "10 min: $(ms "$one"), $(megabytes $usual) MB" "$(ratio "$ten" "$one") times as long"
rm long.wav

sox busy.wav -t s16 busy.raw
peak=$(for _ in $(seq 144); do cat busy.raw; done | megabytes natlock analyse - --raw s16 --rate 48000 --html day.html)
row "\`analyse --html\`, memory for 24 h of a busy line" "$peak MB" "" ""
row "\`analyse --html\`, page for the same" "$(ratio "$(stat -c %s day.html)" 1000000) MB" "" ""
