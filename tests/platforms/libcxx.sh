# The program, built with clang and libc++ on Debian 13, reads a tone from sox and locks a source.
set -euo pipefail
source tests/platforms/root.bash
source tests/platforms/libcxx.bash

open_root trixie
in_root ./run need @program sox "${libcxx_packages[@]}"
in_root cmake -S . -B build-libcxx -G Ninja --log-level=WARNING -DNATLOCK_STRICT=ON "${libcxx_options[@]}"
in_root cmake --build build-libcxx --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target natlock_program

natlock=build-libcxx/bin/natlock
in_root readelf --dynamic $natlock | grep -F 'libc++.so'
in_root sox -n -r 8000 /tmp/advance.wav synth 1 sine 1407 gain -18
in_root $natlock decode /tmp/advance.wav --format csv | grep -F ',advance,1407.0'
in_root $natlock simulate --timing-error 1.5ms --line noisy --json | grep -E '"locked": *true'
