# natlock decode and encode beside their peers, on ten minutes of audio; then time and memory for longer input.
source "$(dirname "$0")/common.sh"

random_script 600 >busy.txt
echo "normal 600s" >steady.txt
for kind in busy steady; do
    for rate in 8000 22050 48000; do
        natlock encode $kind.txt --rate $rate -o - | natlock line - $rate.wav --snr 30
    done
    sox 22050.wav 22050.raw
    processor_race "natlock decode 22050.wav --format csv" "multimon-ng -q -t raw -a ZVEI1 22050.raw"
    row "\`decode\`, $kind line, 22.05 kHz" "$(ms "$ours")" "multimon-ng: $(ms "$peer")" \
        "$(ratio "$peer" "$ours") times as fast"
    processor_race "natlock decode 48000.wav --format csv" "bench_read 48000.wav"
    row "\`decode\`, $kind line, 48 kHz" "$(ms "$ours")" "bare libsndfile read: $(ms "$peer")" \
        "$(ratio "$ours" "$peer") times as long"
    processor_race "natlock decode 8000.wav --format csv" "bench_dtmf 8000.wav"
    row "\`decode\`, $kind line, 8 kHz" "$(ms "$ours")" "spandsp DTMF: $(ms "$peer")" \
        "$(ratio "$ours" "$peer") times as long"
done

for snr in 30 10 0 -6 -9 -12; do
    natlock encode busy.txt --rate 8000 -o - | natlock line - noisy.wav --snr $snr 2>/dev/null
    processor_race "natlock decode noisy.wav --format csv --look-ahead 200ms" "bench_dtmf noisy.wav"
    ahead=$ours
    processor_race "natlock decode noisy.wav --format csv" "bench_dtmf noisy.wav"
    row "\`decode\`, busy line, 8 kHz, $snr dB; with \`--look-ahead 200ms\`" "$(ms "$ours"); $(ms "$ahead")" \
        "spandsp DTMF: $(ms "$peer")" "$(ratio "$ours" "$peer"); $(ratio "$ahead" "$peer") times as long"
done

ours=$(seconds "natlock encode busy.txt -o - >/dev/null")
peer=$(seconds "sox -D -n -r 48000 -b 16 -t wav - synth 600 sine 1173 gain -18" 3)
row "\`encode\`, busy line, 48 kHz" "$(ms "$ours")" "sox, one sine: $(ms "$peer")" \
    "$(ratio "$peer" "$ours") times as fast"

random_script 6000 >long.txt
longer=$(seconds "natlock encode long.txt -o - >/dev/null" 3)
row "\`encode\`, 100 min" "$(ms "$longer"), $(megabytes natlock encode long.txt -o -) MB" \
    "10 min: $(ms "$ours"), $(megabytes natlock encode busy.txt -o -) MB" \
    "$(ratio "$longer" "$ours") times as long"

natlock encode busy.txt -o - | sox -V1 -t wav - busy.raw
# Prints the processor time and the peak memory for so many times ten minutes.
cost_of() {
    for _ in $(seq "$1"); do cat busy.raw; done |
        /usr/bin/time -o cost.txt -f "%U %S %M" natlock decode - --raw s16 --rate 48000 --format csv >/dev/null
    awk '{ printf "%.2f %.1f\n", $1 + $2, $3 / 1024 }' cost.txt
}
read -r one_time one_memory < <(cost_of 6)
read -r ten_time ten_memory < <(cost_of 60)
row "\`decode\`, 10 h from a pipe" "$(ms "$ten_time"), $ten_memory MB" "1 h: $(ms "$one_time"), $one_memory MB" \
    "$(ratio "$ten_time" "$one_time") times as long"
