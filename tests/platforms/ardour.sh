# Ardour, with no window, builds the chain of four plugins as VST3 and as LV2, saves it, loads it again and exports it.
set -euo pipefail

./run need @program @plugins ardour
cmake -S . -B build --log-level=WARNING -DNATLOCK_PLUGINS=ON
cmake --build build --target natlock_program natlock_plugins --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
PATH=$PWD/build/bin:$PATH
script=$PWD/tests/platforms/ardour.lua
host=$(compgen -c | grep -Ex 'ardour[0-9]+-lua' | sort -V | tail -n 1)
libraries=/usr/lib/${host%-lua}

# A home of its own keeps the user's plugins and settings out of it.
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp -a build/plugins/vst3 "$folder/.vst3" # Ardour distrusts a scan made in the same second as the file
export HOME=$folder XDG_CONFIG_HOME=$folder/.config XDG_CACHE_HOME=$folder/.cache LV2_PATH=$PWD/build/plugins/lv2:/usr/lib/lv2
export DISPLAY=none # with no name, JUCE would try the first display
cd "$folder"

# quietly COMMAND...: shows what it prints only if it fails.
quietly() { timeout 600 "$@" >log 2>&1 </dev/null || { cat log && echo "failed: $*" && exit 1; } >&2; }
# expect WHAT WANTED FOUND
expect() { [[ $3 == "$2" ]] && echo "$1: $3" || { echo "$1: expected '$2', but found '$3'" >&2 && exit 1; }; }

# Ardour 7.3 frees memory twice at the end of about one export in four, even of a session that has no plugins.
export_session() {
    local try
    for try in {1..6}; do
        rm -f "$1"/export/*
        (quietly "$host" "$script" export "$1") 2>complaint && return
        grep -qE 'free\(\)|double free|munmap_chunk|corrupt' complaint || break
        echo "Ardour crashed in try $try"
    done
    cat complaint >&2 && exit 1
}

for bundle in "$folder"/.vst3/*; do
    LD_LIBRARY_PATH=$libraries quietly "$libraries/ardour-vst3-scanner" "$bundle"
done

for format in VST3 LV2; do
    for mode in step line-up; do
        quietly "$host" "$script" build "$folder/$format-$mode" "$format" "$mode"
        export_session "$folder/$format-$mode"
    done
    # The Simulator's loss and tilt and the Equaliser's knobs cancel, but for 3 dB. So each tone is 3 dB below the
    # level that was sent only if the settings of all three came back.
    natlock decode "$format"-step/export/*.wav --channel 1 --format csv | awk -F, 'NR > 1 && $4 != "no-tone"' >tones.csv
    expect "$format, tones" "fast-retard retard colour-retard normal colour-advance advance fast-advance test" \
        "$(head -n 8 tones.csv | cut -d, -f4 | xargs)"
    expect "$format, levels" -15 "$(head -n 8 tones.csv | awk -F, '{ printf "%.0f\n", $6 }' | sort -u | xargs)"
    quietly natlock lineup measure "$format"-line-up/export/*.wav --channel 1 --level -12 --check
    echo "$format, line-up: pass"
done
