# The program on Linux's own sound drivers, in a PC that QEMU emulates. The PC has no disk and no network.
set -euo pipefail
source tests/platforms/sound.bash
./run need pulseaudio xz-utils

tools=$scratch/tools
kernel=$scratch/kernel
# shellcheck disable=SC2046 # a list of packages
unpack "$tools" $(with_missing qemu-system-x86 qemu-system-gui qemu-system-data seabios busybox-static kmod)
unpack "$kernel" "$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image/ { print $2; exit }')"
export LD_LIBRARY_PATH=$tools/usr/lib/x86_64-linux-gnu:$tools/lib/x86_64-linux-gnu

# tool NAME: its path, in Debian 12 or 13.
tool() { find "$tools/bin" "$tools/usr/bin" -name "$1" 2>/dev/null | head -1; }

# The PC's only file system: a shell, the program, and the drivers.
files=$scratch/files
rm -rf "$files"
mkdir -p "$files"/{bin,dev,etc,modules,proc,sys,tmp,usr/share}
cp "$(tool busybox)" "$(command -v natlock)" "$files/bin"
ldd "$files/bin/natlock" | grep -o '/[^ ]*\.so[^ ]*' | sort -u | while read -r library; do
    install -D "$library" "$files/${library#"$tools"}"
done
cp -rL /usr/share/alsa "$files/usr/share"
rm -rf "$files/usr/share/alsa/alsa.conf.d"
echo 'audio:x:29:' >"$files/etc/group"

[[ -e $kernel/lib ]] || ln -s usr/lib "$kernel/lib"
version=$(ls "$kernel/lib/modules")
(exec -a depmod "$(tool kmod)" --basedir "$kernel" "$version")
(exec -a modprobe "$(tool kmod)" --dirname "$kernel" --set-version "$version" --all --show-depends --ignore-install \
    virtio_pci virtio_console snd-hda-codec-generic snd-hda-intel xhci-pci snd-usb-audio snd-aloop) |
    awk '/^insmod/ && !seen[$2]++ { print $2 }' | while read -r module; do
    xz --decompress --force --stdout "$module" >"$files/modules/$(basename "$module" .xz)"
    basename "$module" .xz
done >"$files/etc/modules"

cat >"$files/init" <<'INIT'
#!/bin/busybox sh
/bin/busybox --install -s /bin
export PATH=/bin HOME=/tmp
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs devtmpfs /dev
ip link set lo up
for module in $(grep -v aloop /etc/modules); do insmod "/modules/$module"; done
cd /tmp
until [ -e /dev/vport0p1 ]; do sleep 0.1; done
exec <>/dev/vport0p1 >&0 2>&0
echo '<0>'
exec sh
INIT
chmod +x "$files/init"
(cd "$files" && find . | "$(tool busybox)" cpio -o -H newc 2>/dev/null) >"$scratch/initrd"

python3 tests/platforms/virtual_pc.py "$tools" "$kernel/boot/vmlinuz-$version" "$scratch/initrd" "$@"
