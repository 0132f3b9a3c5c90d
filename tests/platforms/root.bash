# Debian roots, for the checks in this folder. A check calls open_root once, and then in_root.
#
# Whatever is mounted in a root is mounted in a private namespace, which ends with the command. So no mount is left
# behind, and none can be seen from where a root is removed.

# isolated COMMAND...: with mounts and processes of its own, all of which end when it does.
isolated() { unshare --mount --propagation private --pid --fork --kill-child --mount-proc "$@"; }

# The Debian archive that this machine's apt uses.
debian_mirror() {
    # shellcheck disable=SC2016 # apt expands the field
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

# make_root SUITE FOLDER: the smallest Debian there is.
make_root() {
    local mirror log
    ./run need debootstrap
    mirror=${NATLOCK_MIRROR:-$(debian_mirror)}
    [[ $mirror ]] || { apt-get -qq update && mirror=$(debian_mirror); }
    [[ $mirror ]] || { echo "apt knows no Debian archive. Name one in NATLOCK_MIRROR." >&2 && exit 1; }
    echo "Making a Debian $1 root in $2"
    log=$(isolated debootstrap --variant=minbase "$1" "$2" "$mirror" 2>&1) || { echo "$log" >&2 && exit 1; }
    cp /etc/hosts "$2/etc/hosts"
    # Packages must not start their daemons, and need not wait for the disk.
    printf '#!/bin/sh\nexit 101\n' >"$2/usr/sbin/policy-rc.d"
    chmod +x "$2/usr/sbin/policy-rc.d"
    echo force-unsafe-io >"$2/etc/dpkg/dpkg.cfg.d/natlock"
    mkdir "$2/natlock"
}

# open_root SUITE [NAME]: sets $root, and copies into its /natlock the files of this tree that git does not ignore. The
# root is new, and goes when the check ends, unless NATLOCK_ROOTS names a folder in which to keep roots by their names.
open_root() {
    ((EUID == 0)) || { echo "Only root can make a Debian root. Run this with sudo." >&2 && exit 1; }
    if [[ ${NATLOCK_ROOTS:-} ]]; then
        root=$(realpath -m "$NATLOCK_ROOTS/${2:-$1}")
    else
        scratch=$(mktemp -d /var/tmp/natlock-root.XXXXXX) # /tmp may be small, or forbid device files
        trap 'rm -rf --one-file-system "$scratch"' EXIT
        root=$scratch/$1
    fi
    [[ -d $root/natlock ]] || make_root "$1" "$root"
    find "$root/natlock" -mindepth 1 -maxdepth 1 ! -name build ! -name 'build-*' -exec rm -rf --one-file-system {} +
    git ls-files -z --cached --others --exclude-standard |
        tar --create --null --ignore-failed-read --files-from - | tar --extract --no-same-owner -C "$root/natlock"
}

# in_root COMMAND...: runs it in the root's /natlock, with little of our environment.
in_root() {
    local name environment=(HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin)
    for name in http_proxy CMAKE_BUILD_PARALLEL_LEVEL; do
        [[ -z ${!name:-} ]] || environment+=("$name=${!name}")
    done
    # The shell stays as process 1, to collect the orphans.
    # shellcheck disable=SC2016 # that shell expands them
    isolated bash -ec '
        mount -t proc proc "$1/proc"
        mount -t sysfs -o ro sysfs "$1/sys"
        mount -t tmpfs -o mode=1777 tmpfs "$1/dev/shm"
        mount -t devpts -o newinstance,ptmxmode=666 devpts "$1/dev/pts"
        chroot "$@"
        exit' bash "$root" env -i -C /natlock "${environment[@]}" "$@"
}
