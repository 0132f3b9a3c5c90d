# A day's recording in 24 files of an hour, joined, beside one of the files alone.
source "$(dirname "$0")/common.sh"

random_script 3600 | natlock encode - --rate 8000 -o - | natlock line - hour.wav --snr 30
for hour in $(seq -w 24); do ln hour.wav "day-$hour.wav"; done

# Prints the processor time and the peak memory.
cost_of() {
    /usr/bin/time -o cost.txt -f "%U %S %M" natlock "$@" >/dev/null
    awk '{ printf "%.2f %.1f\n", $1 + $2, $3 / 1024 }' cost.txt
}
for command in "decode --format csv" "analyse --json"; do
    read -r hour_time hour_memory < <(cost_of $command hour.wav)
    read -r day_time day_memory < <(cost_of $command --join day-*.wav)
    row "\`${command%% *} --join\`, 24 files of an hour of a busy line at 8 kHz" "$(ms "$day_time"), $day_memory MB" \
        "one file: $(ms "$hour_time"), $hour_memory MB" "$(ratio "$day_time" "$hour_time") times as long"
done
