# Makes the zip file from what has been built.
set -euo pipefail
cd "$(dirname "$0")/../build-windows"
name=natlock-$(sed -n 's/^CMAKE_PROJECT_VERSION:.*=//p' natlock/CMakeCache.txt)-windows
rm -rf natlock-*-windows natlock-*-windows.zip
for component in program plugins; do
    cmake --install natlock --strip --component $component --prefix "$PWD/$name" >/dev/null
done

licences=$name/licences
cp -r prefix/licences "$licences"
rm "$licences"/{catch2,libgsm}.txt # which only the tests use
cp ../windows/licences.txt "$licences/README.txt"
{
    cat prefix/versions/*
    dpkg-query --show --showformat '${source:Package} ${source:Version}\n' juce-modules-source mingw-w64-common \
        gcc-mingw-w64-base libcli11-dev nlohmann-json3-dev libasio-dev libreaderwriterqueue-dev
} | sort >"$licences/versions.txt"
cp /usr/share/doc/juce-modules-source/copyright "$licences/juce.txt"
cp /usr/share/doc/mingw-w64-common/copyright "$licences/mingw-w64.txt"
cp /usr/share/doc/gcc-mingw-w64-base/copyright "$licences/gcc-runtime.txt"
# Debian's files give the common licences by reference.
mkdir "$licences/common-licenses"
cp -L /usr/share/common-licenses/* "$licences/common-licenses"

zip --quiet --recurse-paths "$name.zip" "$name"
echo "build-windows/$name.zip"
