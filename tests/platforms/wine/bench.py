"""A private Wine, display and sound server, with the zip file unpacked in them."""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from sound_checks import running, until

TREE = Path.cwd()
BUILD = TREE / "build-windows"
SCRATCH = Path(sys.argv[1])
WORK = SCRATCH / "work"
UNPACKED = SCRATCH / "unpacked"
ZIP = next(BUILD.glob("natlock-*-windows.zip"))
INSTALLED = UNPACKED / ZIP.stem
SCREENSHOTS = BUILD / "screenshots"
WINDOWS = ["wine", str(INSTALLED / "natlock.exe")]
LINUX = ["natlock"]


def shell(command, **options):
    """Runs bash, in which `windows` and `linux` are the two builds of the program."""
    functions = f'windows() {{ wine "{WINDOWS[1]}" "$@"; }}; linux() {{ natlock "$@"; }}; set -o pipefail\n'
    options = {"cwd": WORK, "input": b"", "capture_output": True, "timeout": 120, **options}
    return subprocess.run(["bash", "-c", functions + command], check=False, **options)


def succeeds(command):
    return shell(command).returncode == 0


def fresh(folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


@contextlib.contextmanager
def bench():
    fresh(WORK)
    subprocess.run(["unzip", "-q", ZIP, "-d", fresh(UNPACKED)], check=True)
    home = fresh(SCRATCH / "home")
    (home / "alsa.conf").write_text((TREE / "tests/support/no_cards.conf").read_text() + "pcm.pulse { type pulse }\n")
    for name in ["HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "PULSE_RUNTIME_PATH", "PULSE_STATE_PATH"]:
        os.environ[name] = str(home)
    os.environ.update(
        WINEPREFIX=str(SCRATCH / "wine"),
        WINEDEBUG="-all",
        WINEDLLOVERRIDES="mscoree=;mshtml=;winemenubuilder.exe=;winealsa.drv=",
        NATLOCK_LINUX_PATH=os.environ["PATH"],
        NATLOCK_SCREENSHOTS=str(SCREENSHOTS),
        LC_ALL="C.UTF-8",
        ALSA_CONFIG_PATH=str(home / "alsa.conf"),
        JACK_NO_START_SERVER="1",
        JACK_DEFAULT_SERVER="natlock-none",
        PULSE_SERVER=f"unix:{home}/native",
        DBUS_SESSION_BUS_ADDRESS="disabled:",
    )
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    pulse = ["pulseaudio", "-n", "--exit-idle-time=-1", "--disable-shm"]
    pulse += ["-L", "module-null-sink rate=48000 norewinds=1", "-L", "module-native-protocol-unix auth-anonymous=1"]
    xvfb = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1600x1200x24"]
    with running(pulse, **quiet), running(xvfb, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as display:
        os.environ["DISPLAY"] = ":" + display.stdout.readline().decode().strip()
        until(lambda: succeeds("pactl info"), "PulseAudio")
        (SCRATCH / "wine").mkdir(exist_ok=True)
        try:
            # Otherwise Wine's own services would start with each program, and hold its pipes open.
            subprocess.run(["wineserver", "--persistent"], check=True, stdin=subprocess.DEVNULL, **quiet)
            subprocess.run(["wine", "wineboot"], check=True, stdin=subprocess.DEVNULL, **quiet)
            yield
        finally:
            subprocess.run(["wineserver", "--kill"], check=False)  # that of our own WINEPREFIX
            display.terminate()
            display.wait()
