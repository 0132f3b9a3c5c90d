# Cross-building for ARM64. It is done in a Debian root, so that this machine gains no foreign packages.
source tests/platforms/root.bash

# open_cross_root [SUITE]: a root of that Debian release, or else of this machine's.
open_cross_root() {
    local suite=${1:-$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)}
    [[ $suite == bookworm || $suite == trixie ]] ||
        { echo "Name the Debian release that the package is for: bookworm (12) or trixie (13)." >&2 && exit 2; }
    open_root "$suite" "$suite-arm64"
    in_root dpkg --add-architecture arm64
    in_root env NATLOCK_LIBRARY_ARCHITECTURE=arm64 ./run need @program g++-aarch64-linux-gnu pkgconf:arm64 qemu-user \
        dpkg-dev file
}

# cross_build FOLDER TARGET OPTION...
cross_build() {
    in_root cmake -S . -B "$1" -G Ninja --log-level=WARNING --toolchain cmake/arm64/toolchain.cmake "${@:3}"
    in_root cmake --build "$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$2"
}

# cross_package OPTION...: leaves the packages in the root's build-arm64.
cross_package() {
    cross_build build-arm64 all "$@"
    in_root env -C build-arm64 DEB_HOST_ARCH=arm64 DEB_HOST_GNU_TYPE=aarch64-linux-gnu cpack
}
