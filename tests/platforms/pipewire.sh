# The program on a private PipeWire with no cards, through its ALSA, PulseAudio and JACK interfaces.
set -euo pipefail
source tests/platforms/sound.bash

# shellcheck disable=SC2046 # a list of packages
unpack "$scratch/tools" $(with_missing pipewire pipewire-bin pipewire-alsa pipewire-jack pipewire-pulse wireplumber \
    libpipewire-0.3-modules libspa-0.2-modules)
python3 tests/platforms/pipewire.py "$scratch/tools" "$@"
