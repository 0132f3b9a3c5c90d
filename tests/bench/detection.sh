# Detection against noise, for natlock and multimon-ng. It draws build/detection.svg.
source "$(dirname "$0")/common.sh"
/usr/bin/python3 "$source_dir/tests/bench/detection.py" "$build_dir/detection.svg"
