#!/bin/bash
# Both ends of the loop and a recorder, with a fault every few seconds. soak.py says what is done and checked.
# Usage: soak.sh [SECONDS]
source "$(dirname "$0")/common.sh"
source "$source_dir/tests/bench/sound.bash"
/usr/bin/python3 "$source_dir/tests/bench/soak.py" "${1:-1800}"
