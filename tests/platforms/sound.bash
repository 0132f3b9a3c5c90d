# For the checks on sound systems. Sets $scratch, and puts the program on the PATH.
#
# Their packages are unpacked in $scratch and not installed: one is a kernel, and PipeWire's would replace PulseAudio.
# The folder goes when the check ends, unless NATLOCK_ROOTS names one in which to keep it.

if [[ ${NATLOCK_ROOTS:-} ]]; then
    scratch=$(realpath -m "$NATLOCK_ROOTS/$(basename "$0" .sh)")
else
    scratch=$(mktemp -d /var/tmp/natlock-sound.XXXXXX)
    trap 'rm -rf --one-file-system "$scratch"' EXIT
fi

./run need @program pulseaudio-utils libasound2-plugins python3
if [[ -z ${NATLOCK_PROGRAM:-} ]]; then
    [[ -f build/CMakeCache.txt ]] || cmake -S . -B build -G Ninja --log-level=WARNING
    cmake --build build --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target natlock_program
fi
PATH=$(dirname "$(realpath "${NATLOCK_PROGRAM:-build/bin/natlock}")"):$PATH
export PYTHONDONTWRITEBYTECODE=1

# with_missing PACKAGE...: those, and whatever they need that this machine lacks.
with_missing() {
    {
        apt-get --simulate --no-install-recommends install "$@" | awk '/^Inst/ { print $2 }'
        printf '%s\n' "$@"
    } | sort -u
}

# unpack FOLDER PACKAGE...
unpack() {
    [[ ! -e $1/unpacked ]] || return 0
    echo "Unpacking $(($# - 1)) packages in $1"
    mkdir -p "$1/debs"
    (cd "$1/debs" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "${@:2}") ||
        { echo "Run apt-get update, and try again." >&2 && exit 1; }
    local deb
    for deb in "$1"/debs/*.deb; do
        dpkg --extract "$deb" "$1"
    done
    rm -r "$1/debs"
    touch "$1/unpacked"
}
