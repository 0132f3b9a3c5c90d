# How often the hints about speed are right, on lines that play at the wrong speed and on audio that should draw none.
source "$(dirname "$0")/common.sh"

presets="clean music telephone carrier digital noisy radio long-cable room tape"
random_script 12 | natlock encode - --rate 8000 -o busy.wav
natlock simulate --timing-error 20us --phase-error 100 --drift-ppb 5 --seconds 12 --wav locking.wav >/dev/null
natlock encode --tone normal --seconds 12 --rate 8000 -o steady.wav

# The speed is what sox was told. A carrier shift is taken for speed, and 2 Hz is 0.2%.
for preset in $presets; do
    for kind in busy locking steady; do
        natlock line $kind.wav line.wav --preset "$preset" 2>/dev/null
        for speed in $(seq 0.96 0.005 1.04); do
            sox -V1 -R line.wav tape.wav speed "$speed"
            found=$(natlock decode tape.wav --speed auto 2>&1 >/dev/null | sed -n 's/.*read with --speed //p')
            hints=$(natlock decode tape.wav 2>&1 >/dev/null | wc -l)
            echo "$preset $kind $speed ${found:-0} $hints"
        done
    done
done >sweep.txt
awk '{ error = $4 > $3 ? $4 - $3 : $3 - $4; off = $3 < 0.992 || $3 > 1.008 }
     $4 > 0 { ++found; if (error > worst) worst = error }
     off { ++wrong; hinted += $5 > 0 }
     END {
         printf "| `--speed auto`, every line preset from 0.96 to 1.04 | found in %d of %d | sox | within %.2f%% |\n",
             found, NR, 100 * worst
         printf "| The same 1%% or more out, without `--speed` | a hint in %d of %d | | |\n", hinted, wrong
     }' sweep.txt

# count_hints WHAT: a row for the files in/*.
count_hints() {
    local file files=0 hinted=0 seconds=0
    for file in in/*; do
        ((++files))
        seconds=$((seconds + $(soxi -D "$file" | cut -d. -f1)))
        if { natlock decode "$file" && natlock analyse "$file"; } 2>&1 >/dev/null | grep "warning" >&2; then ((++hinted)); fi
    done
    row "Hints from $1, $((seconds / 60)) min" "in $hinted of $files files" "" ""
    rm in/*
}
mkdir in

random_script 120 | natlock encode - --rate 8000 -o busy.wav
natlock simulate --timing-error 1ms --phase-error 100 --drift-ppb 5 --seconds 120 --wav locking.wav >/dev/null
for kind in busy locking; do
    for preset in ${presets/long-cable/}; do # whose tones really are below the threshold
        natlock line $kind.wav "in/$kind-$preset.wav" --preset "$preset" 2>/dev/null
    done
    for snr in 10 0 -6 -9; do
        for shift in -5 5; do
            natlock line $kind.wav "in/$kind$snr$shift.wav" --snr $snr --shift $shift --dropouts 10 2>/dev/null
        done
    done
    for codec in libopus:8k:opus libmp3lame:16k:mp3 libgsm:13k:gsm; do
        IFS=: read -r name bits extension <<<"$codec"
        ffmpeg -y -v error -i $kind.wav -c:a "$name" -b:a "$bits" "coded.$extension"
        ffmpeg -v error -i "coded.$extension" -ar 8000 "in/$kind-$name.wav"
    done
done
count_hints "lines at their true speed, with presets, codecs, noise and 5 Hz of shift"

sox $(find /usr/share/asterisk/sounds/en_US_f_Allison -name '*.wav' | grep -v beep | sort) speech.wav
for speed in 0.7 1 1.4; do sox -V1 -R speech.wav in/speech$speed.wav speed $speed; done
count_hints "speech at three pitches"

for piece in /usr/share/asterisk/moh/*.wav; do
    for speed in 0.97 1 1.02; do sox -V1 -R "$piece" "in/$(basename "$piece" .wav)$speed.wav" speed $speed; done
done
count_hints "music in three tunings"
