#!/bin/bash
# The share of a core that each plugin takes. The yardstick is the length of the audio.
source "$(dirname "$0")/common.sh"
if ! command -v bench_plugins >/dev/null; then
    echo "the plugins are not built" >&2
    exit 0
fi

for _ in 1 2 3; do bench_plugins; done | sort -k2 -k1,1n | uniq -f1 | while read -r percent name; do
    row "$name, VST3, stereo at 48 kHz" "$(ms "$(awk -v p="$percent" 'BEGIN { print p * 1.2 }')")" \
        "120 s of audio" "$percent% of a core"
done
