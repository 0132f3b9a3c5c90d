# Builds the libraries that we use, for Windows, from Debian's source packages into build-windows/prefix.
# Each is built once, and again only if its recipe here changes.
set -euo pipefail
cd "$(dirname "$0")/.."
top=$PWD/build-windows
prefix=$top/prefix
recipes=$PWD/windows
toolchain=$recipes/toolchain.cmake
host=x86_64-w64-mingw32
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
mkdir -p "$top"/{apt/lists/partial,built,sources} "$prefix"/{include,lib/pkgconfig,licences,linker,versions}
# GNU ld takes minutes over JUCE, and this gcc ignores -fuse-ld. So LLVM's linker stands in for gcc's linking step.
printf '#!/bin/sh\nexec ld.lld "$@"\n' >"$prefix/linker/collect2"
chmod +x "$prefix/linker/collect2"

# apt with lists of its own: the source packages of the archives that this machine takes its binaries from.
source_apt() {
    apt-get -qq -o Dir::Etc::SourceList="$top/apt/sources.list" -o Dir::Etc::SourceParts=- \
        -o Dir::State::Lists="$top/apt/lists" -o Dir::Cache="$top/apt" -o APT::Sandbox::User="$(id -un)" "$@"
}

# fetch PACKAGE: unpacks it, with Debian's patches, as ./source.
fetch() {
    # shellcheck disable=SC2016 # apt expands the fields
    apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) main' 'Origin: Debian' | sort -u >"$top/apt/sources.list"
    [[ -s $top/apt/sources.list ]] || { echo "apt knows no Debian archive. Run apt-get update." && exit 1; }
    source_apt update
    # A mirror may list a security update whose source it does not hold.
    source_apt source --only-source --download-only "$1" ||
        { rm -f ./*.dsc && source_apt source --only-source --download-only "$1/$(. /etc/os-release && echo "$VERSION_CODENAME")"; }
    dpkg-source --extract ./*.dsc source
}

# Some of these ignore the prefix for some files, so all install under a folder of their own.
keep_staged() { cp -a "stage$prefix/." "$prefix"; }

with_cmake() {
    cmake -S "${project:-source}" -B build -G Ninja --toolchain "$toolchain" -DCMAKE_BUILD_TYPE=Release \
        -DBUILD_{SHARED_LIBS,TESTING}=OFF -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib "$@"
    cmake --build build --parallel "$jobs"
    DESTDIR=$PWD/stage cmake --install build
    keep_staged
}

with_configure() {
    (cd source && ./configure --host=$host --prefix="$prefix" --disable-shared --disable-dependency-tracking \
        CC="${CMAKE_C_COMPILER_LAUNCHER:-} $host-gcc-posix" "$@")
    make -C source -j "$jobs" install DESTDIR="$PWD/stage"
    keep_staged
}

# by_hand LIBRARY 'OPTION...' FILE...: for a library whose own build does not suit MinGW.
by_hand() {
    # shellcheck disable=SC2086 # the options are words
    printf '%s\n' "${@:3}" | xargs -n 1 -P "$jobs" ${CMAKE_C_COMPILER_LAUNCHER:-} $host-gcc-posix -O2 -w $2 -c
    rm -f "$prefix/lib/lib$1.a"
    $host-ar rcs "$prefix/lib/lib$1.a" ./*.o
}

# describe NAME LIBRARIES [OPTIONS]: for pkg-config.
describe() {
    printf 'Name: %s\nDescription: %s\nVersion: 0\nLibs: -L%s/lib %s\nCflags: -I%s/include %s\n' \
        "$1" "$1" "$prefix" "$2" "$prefix" "${3:-}" >"$prefix/lib/pkgconfig/$1.pc"
}

recipe_fmtlib() { with_cmake -DFMT_DOC=OFF -DFMT_TEST=OFF; }
recipe_highway() { with_cmake -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF -DHWY_ENABLE_TESTS=OFF; }
recipe_kissfft() {
    by_hand kissfft-float '-O3 -Dkiss_fft_scalar=float' source/{kiss_fft,kiss_fftr}.c
    cp source/{kiss_fft.h,kiss_fftr.h,kissfft.hh} "$prefix/include"
    describe kissfft-float -lkissfft-float -Dkiss_fft_scalar=float
}
recipe_libsoxr() {
    with_cmake -DBUILD_TESTS=OFF -DWITH_OPENMP=OFF -DWITH_LSR_BINDINGS=OFF
    describe soxr -lsoxr
}
recipe_libogg() { with_cmake -DINSTALL_DOCS=OFF; }
recipe_libvorbis() { with_cmake; }
recipe_flac() {
    with_cmake -DBUILD_{CXXLIBS,PROGRAMS,EXAMPLES,DOCS}=OFF -DINSTALL_MANPAGES=OFF
}
recipe_opus() {
    touch source/opus_buildtype.cmake # which the release left out
    with_cmake -DOPUS_STACK_PROTECTOR=OFF -DOPUS_X86_MAY_HAVE_AVX=OFF
    describe opus -lopus "-I$prefix/include/opus"
}
recipe_mpg123() { project=source/ports/cmake with_cmake -DBUILD_{LIBOUT123,PROGRAMS}=OFF; }
recipe_lame() { with_configure --disable-frontend --disable-decoder --disable-gtktest; }
recipe_libsndfile() {
    with_cmake -DBUILD_{PROGRAMS,EXAMPLES}=OFF -DENABLE_CPACK=OFF -DINSTALL_MANPAGES=OFF -DCMAKE_C_FLAGS=-DFLAC__NO_DLL
    # It would build without a codec that it did not find.
    grep -q 'define HAVE_EXTERNAL_XIPH_LIBS 1' build/src/config.h
    grep -q 'define HAVE_MPEG 1' build/src/config.h
    describe sndfile '-lsndfile -lFLAC -lvorbisenc -lvorbis -lopus -logg -lmpg123 -lmp3lame -lshlwapi -lssp'
}
# WASAPI only. The other interfaces would list each card again, with more delay.
recipe_portaudio19() {
    patch -d source -p1 <"$recipes/portaudio.patch"
    by_hand portaudio '-DPA_USE_WASAPI=1 -DUNICODE -D_UNICODE -Isource/include -Isource/src/common -Isource/src/os/win' \
        source/src/common/*.c source/src/os/win/pa_win_{hostapis,util,waveformat,coinitialize}.c \
        source/src/hostapi/wasapi/pa_win_wasapi.c
    cp source/include/{portaudio,pa_win_wasapi,pa_win_waveformat}.h "$prefix/include"
    describe portaudio-2.0 '-lportaudio -lwinmm -lole32 -luuid'
}
recipe_libsodium() {
    local headers=source/src/libsodium/include
    cp source/builds/msvc/version.h $headers/sodium
    # shellcheck disable=SC2046 # a list of files
    by_hand sodium "-DCONFIGURED -DSODIUM_STATIC -DNATIVE_LITTLE_ENDIAN -fno-strict-aliasing -fno-strict-overflow \
        -I$headers/sodium" $(find source/src -name '*.c')
    cp -r $headers/sodium{,.h} "$prefix/include"
    describe libsodium -lsodium -DSODIUM_STATIC
}
# These three are for JUCE, from which Debian takes out the copies.
recipe_zlib() {
    by_hand z '' source/{adler32,compress,crc32,deflate,inffast,inflate,inftrees,trees,uncompr,zutil}.c
    cp source/{zlib,zconf}.h "$prefix/include"
    describe zlib -lz
}
recipe_libpng1.6() {
    cp source/scripts/pnglibconf.h.prebuilt source/pnglibconf.h
    by_hand png "-I$prefix/include" source/png{,error,get,mem,pread,read,rio,rtran,rutil,set,trans,wio,write,wtran,wutil}.c
    cp source/{png,pngconf,pnglibconf}.h "$prefix/include"
    describe libpng '-lpng -lz'
}
recipe_libjpeg-turbo() {
    cmake -S source -B build -G Ninja --toolchain "$toolchain" -DENABLE_SHARED=OFF -DWITH_{SIMD,TURBOJPEG}=OFF \
        -DCMAKE_BUILD_TYPE=MinSizeRel -DCMAKE_INSTALL_PREFIX="$prefix"
    cmake --build build --parallel "$jobs" --target jpeg-static
    cp build/libjpeg.a "$prefix/lib"
    cp source/{jerror,jmorecfg,jpegint,jpeglib}.h "$prefix/include"
    # JUCE includes this in a namespace, and looks there for the type boolean, although Windows has declared one.
    sed 's/^#ifndef __RPCNDR_H__.*/#if 1/' build/jconfig.h >"$prefix/include/jconfig.h"
    describe libjpeg -ljpeg
}
# Only the tests use this.
recipe_libgsm() {
    by_hand gsm '-DSASR -DNeedFunctionPrototypes=1 -Isource/inc' source/src/{add,code,decode,long_term,lpc}.c \
        source/src/{preprocess,rpe,short_term,table,gsm_{create,decode,destroy,encode,option}}.c
    cp source/inc/gsm.h "$prefix/include"
}

# build PACKAGE: run in a shell of its own.
build() {
    rm -rf "${top:?}/sources/$1"
    mkdir "$top/sources/$1"
    cd "$top/sources/$1"
    fetch "$1"
    "recipe_$1"
    cp source/debian/copyright "$prefix/licences/$1.txt"
    echo "$1 $(dpkg-parsechangelog -l source/debian/changelog -S Version)" >"$prefix/versions/$1"
    rm -rf "${top:?}/sources/$1"
}

! command -v ccache >/dev/null || export CMAKE_{C,CXX}_COMPILER_LAUNCHER=ccache
for package in fmtlib highway kissfft libsoxr libogg libvorbis flac opus mpg123 lame libsndfile portaudio19 libsodium \
    libgsm zlib libpng1.6 libjpeg-turbo; do
    recipe=$(declare -f "recipe_$package")
    [[ $recipe != *.patch* ]] || recipe+=$(cat "$recipes"/*.patch)
    [[ ! -f $top/built/$package || $(<"$top/built/$package") != "$recipe" ]] || continue
    echo "Building $package"
    log=$top/sources/$package.log
    build "$package" >"$log" 2>&1 & # in the background, because a shell whose status is tested ignores set -e
    wait $! || { tail -n 30 "$log" >&2 && echo "All of that is in $log" >&2 && exit 1; }
    echo "$recipe" >"$top/built/$package"
done

# These are only headers, which serve any system.
for package in libcli11-dev nlohmann-json3-dev libasio-dev libreaderwriterqueue-dev catch2; do
    dpkg-query --listfiles $package | sed -En 's#^/usr/((include|(lib|share)/cmake)/.*)#\1#p' |
        tar --create -C /usr --no-recursion --files-from - | tar --extract -C "$prefix" --no-same-owner
    cp "/usr/share/doc/$package/copyright" "$prefix/licences/${package%-dev}.txt"
done
rm -f "$prefix"/lib/cmake/Catch2/Catch2Targets-*.cmake # which name a library for Linux that we do not use
