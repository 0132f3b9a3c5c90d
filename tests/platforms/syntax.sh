# The quick part of debian-13 and libcxx: their compilers read our source, but make no code, and nothing is linked or run.
set -euo pipefail
source tests/platforms/root.bash
source tests/platforms/libcxx.bash

# check_syntax FOLDER OPTION...: every command that the build would compile with. JUCE's own files are not listed.
check_syntax() {
    in_root cmake -S . -B "$1" -G Ninja --log-level=WARNING -DNATLOCK_STRICT=ON "${@:2}"
    in_root jq -r '.[] | "cd \(.directory | @sh) && \(.command) -fsyntax-only"' "$1/compile_commands.json" >"$root/tmp/commands"
    [[ -s $root/tmp/commands ]]
    echo "Checking $(wc -l <"$root/tmp/commands") files for $1"
    in_root xargs -a /tmp/commands -d '\n' -n 1 -P "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" sh -c
}

open_root trixie
in_root ./run need @program @plugins @test-libraries jq "${libcxx_packages[@]}"
check_syntax build-syntax-gcc -DNATLOCK_PLUGINS=ON -DNATLOCK_TESTS=ON
check_syntax build-syntax-libcxx "${libcxx_options[@]}"
