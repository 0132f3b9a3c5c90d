# The ARM64 package and the library tests, under qemu-user.
set -euo pipefail
source cmake/arm64/cross.bash

open_cross_root
cross_package -DNATLOCK_STRICT=ON

echo "== The package installs, and its program reads what sox made"
in_root sh -c 'apt-get -qq install --reinstall --no-install-recommends ./build-arm64/natlock_*_arm64.deb >/dev/null'
natlock() { in_root qemu-aarch64 -cpu cortex-a53 /usr/bin/natlock "$@"; }
natlock --version | grep -F 'vector code: NEON'
for file in eight-tones.wav noisy.mp3; do
    natlock decode "testdata/$file" --format labels | cut -f 3 | grep -v no-tone | paste -s -d ' ' |
        grep -Fx 'fast-retard retard colour-retard normal colour-advance advance fast-advance test'
done
natlock analyse testdata/dropout.flac --format csv | grep -E 'dropout'
natlock simulate --timing-error 1.5ms --line noisy --json | grep -E '"locked": *true'

# QEMU's processors have the cryptographic instructions. Those of the Raspberry Pi 3 and 4 do not.
in_root aarch64-linux-gnu-objdump --disassemble /usr/bin/natlock >"$root/tmp/instructions"
grep -qE '\sfmla\sv' "$root/tmp/instructions"
if grep -E '\s(aes[a-z]+|sha(1|256)[a-z0-9]+|pmull2?)\s' "$root/tmp/instructions"; then
    exit 1
fi

echo "== systemd accepts the example units"
in_root ./run need systemd
complaints=$(in_root sh -c 'systemd-analyze verify --man=no examples/systemd/*.service 2>&1')
[[ -z $complaints ]] || { echo "$complaints" >&2 && exit 1; }

echo "== The library tests, with the scalar path compiled beside NEON"
in_root env NATLOCK_LIBRARY_ARCHITECTURE=arm64 ./run need @test-libraries sox ffmpeg espeak-ng fluidsynth \
    timgm6mb-soundfont asterisk-core-sounds-en-wav asterisk-moh-opsound-wav
cross_build build-arm64-tests library_tests -DNATLOCK_TESTS=ON -DNATLOCK_PROGRAM=OFF \
    -DCMAKE_CXX_FLAGS=-DHWY_COMPILE_ALL_ATTAINABLE
in_root qemu-aarch64 -cpu cortex-a53 build-arm64-tests/tests/test_decoder '[scalar]'
in_root ctest --test-dir build-arm64-tests --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --output-on-failure
