# Sourced by each benchmark. It works in a temporary folder, with the built natlock first on the path.
set -euo pipefail
export LC_ALL=C
source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build_dir=${NATLOCK_BUILD:-$source_dir/build}
PATH=$build_dir/bin:$build_dir/tests:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# seconds COMMAND [RUNS]: the shortest wall time of the whole process, with its output thrown away.
seconds() {
    hyperfine --style none --warmup 1 --runs "${2:-7}" --export-csv times.csv --command-name run "$1" >/dev/null 2>&1 ||
        { echo "failed: $1" >&2; return 1; }
    awk -F, 'NR == 2 { print $7 }' times.csv
}

# race COMMAND COMMAND [ROUNDS]: sets $ours and $peer to their shortest times. They take turns, so that a machine whose
# speed wanders treats both alike.
race() {
    local round
    for ((round = 0; round < ${3:-15}; ++round)); do
        echo "$(seconds "$1" 1) $(seconds "$2" 1)"
    done >race.txt
    ours=$(cut -d ' ' -f 1 race.txt | sort -g | sed -n 1p)
    peer=$(cut -d ' ' -f 2 race.txt | sort -g | sed -n 1p)
    [[ $ours && $peer ]]
}

# processor_race COMMAND COMMAND [ROUNDS]: as race, but in processor time. The commands are split at spaces.
processor_race() {
    read -r ours peer < <(python3 - "$1" "$2" "${3:-15}" <<'END'
import os, subprocess, sys
def cost(command):
    _, status, usage = os.wait4(subprocess.Popen(command.split(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).pid, 0)
    assert status == 0, command
    return usage.ru_utime + usage.ru_stime
print(*map(min, zip(*[(cost(sys.argv[1]), cost(sys.argv[2])) for _ in range(int(sys.argv[3]))])))
END
    )
}

# megabytes COMMAND...: the peak resident memory.
megabytes() {
    /usr/bin/time -o memory.txt -f %M "$@" >/dev/null
    awk '{ printf "%.1f", $1 / 1024 }' memory.txt
}

# ratio A B: A divided by B.
ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf "%.2f", a / b }'; }

# ms SECONDS
ms() { awk -v s="$1" 'BEGIN { printf "%.0f ms", s * 1000 }'; }

# row WHAT OURS PEER RESULT: a row of the table.
row() { printf '| %s | %s | %s | %s |\n' "$@"; }

# random_script SECONDS: a script of seeded random commands, 40 ms each, with no two neighbours alike.
random_script() {
    awk -v count=$(($1 * 25)) 'BEGIN {
        split("fast-retard retard colour-retard normal colour-advance advance fast-advance", name)
        for (state = 1971; count-- > 0;) {
            state = state * 16807 % 2147483647
            tone = (tone + 1 + state % 6) % 7
            print name[tone + 1], "40ms"
        }
    }'
}
