# The Windows build under Wine: its libraries, the program against Linux's, the console, a live loop and the plugins.
set -euo pipefail
source tests/platforms/sound.bash

./run need wine wine64 unzip xvfb xdotool imagemagick tmux pulseaudio sox ffmpeg fluidsynth timgm6mb-soundfont espeak-ng \
    asterisk-core-sounds-en-wav asterisk-moh-opsound-wav
./run windows -DNATLOCK_TESTS=ON -DNATLOCK_STRICT=ON
cmake --build build-windows/natlock --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target library_tests \
    wine_plugins wine_ffmpeg
PYTHONPATH=tests/platforms python3 tests/platforms/wine/main.py "$scratch" "$@"
