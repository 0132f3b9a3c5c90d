"""Boots the PC that virtual-pc.sh has prepared, and tries the program on its cards.

The cards play into a private PulseAudio server. The stereo USB card's output is wired to the HDA card's input.
"""

import contextlib
import json
import os
import re
import select
import socket
import subprocess
import sys
import tempfile
import time

from sound_checks import RATE, RETURN_LIMIT_S, check, run_trials, running, sounding, until

USB = "hw:CARD=Audio"
HDA = "hw:CARD=Intel"
# The order of the channels in USB audio.
SURROUND = "front-left,front-right,front-center,lfe,rear-left,rear-right,side-left,side-right"
SINKS = {"hda": "front-left,front-right", "usb": "front-left,front-right", "surround": SURROUND}


def connect(path):
    line = socket.socket(socket.AF_UNIX)
    until(lambda: line.connect_ex(path) == 0, path)
    return line


def read_until(line, pattern):
    text = ""
    while not (found := re.search(pattern, text, re.S)):
        if not select.select([line], [], [], 90)[0] or not (more := line.recv(65536)):
            raise EOFError(f"the PC does not answer, after:\n{text}")
        text += more.decode(errors="replace")
    return found


class Pc:
    def __init__(self, stack, tools, kernel, initrd):
        self.folder = folder = stack.enter_context(tempfile.TemporaryDirectory())
        server = f"unix:{folder}/server"
        os.environ.update(HOME=folder, XDG_RUNTIME_DIR=folder, XDG_CONFIG_HOME=folder, PULSE_SERVER=server,
                          DBUS_SESSION_BUS_ADDRESS="disabled:",
                          QEMU_MODULE_DIR=f"{tools}/usr/lib/x86_64-linux-gnu/qemu")
        modules = [f"module-null-sink sink_name={name} rate={RATE} channel_map={order} norewinds=1"
                   for name, order in SINKS.items()]
        modules.append(f"module-native-protocol-unix socket={folder}/server auth-anonymous=1")
        stack.enter_context(running(["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm",
                                     *(f"--load={module}" for module in modules)], stderr=subprocess.DEVNULL))
        until(lambda: os.path.exists(f"{folder}/server"), "PulseAudio")
        # QEMU's own mixer has only two channels.
        wires = [f"pa,id={name},server={server},timer-period=5000,in.name=usb.monitor,in.frequency={RATE},"
                 f"out.name={name}," + ("out.mixing-engine=off" if name == "surround" else f"out.frequency={RATE}")
                 for name in SINKS]
        stack.enter_context(running([
            f"{tools}/usr/bin/qemu-system-x86_64", "-L", f"{tools}/usr/share/qemu", "-L", f"{tools}/usr/share/seabios",
            *"-accel tcg -M q35 -cpu Nehalem -m 768 -nodefaults -nic none -display none -no-reboot".split(),
            "-kernel", kernel, "-initrd", initrd,
            "-append", "console=ttyS0 quiet mitigations=off panic=-1 tsc=reliable",
            "-monitor", f"unix:{folder}/monitor,server=on,wait=off", "-serial", "stdio",
            "-chardev", f"socket,id=shell,path={folder}/console,server=on,wait=off",
            *"-device virtio-serial -device virtserialport,chardev=shell".split(),
            *(word for wire in wires for word in ("-audiodev", wire)),
            *"-device intel-hda -device hda-duplex,audiodev=hda,mixer=off -device qemu-xhci".split(),
            *"-device usb-audio,id=usb,audiodev=usb".split()]))
        self.console = connect(f"{folder}/console")
        self.monitor = connect(f"{folder}/monitor")
        read_until(self.monitor, r"\(qemu\) $")
        read_until(self.console, r"<0>\n")
        self.await_card("Intel")
        self.await_card("Audio")

    def run(self, command):
        """Gives the status, and all that it printed."""
        self.console.sendall(f'{{ {command}\n}} 2>&1 </dev/null; echo "<$?>"\n'.encode())
        found = read_until(self.console, r"^(.*)<(\d+)>\n$")
        return int(found[2]), found[1]

    def text(self, command):
        return self.run(command)[1]

    def start(self, name, words):
        self.run(f"natlock {words} >{name}.out 2>{name}.err & {name}=$!")

    def stop(self, name):
        """Gives the status, the output and the messages."""
        status = self.run(f"kill ${name}; wait ${name}")[0]
        return status, self.text(f"cat {name}.out"), self.text(f"cat {name}.err")

    def has(self, file, words):
        return self.run(f"grep -q '{words}' {file}")[0] == 0

    def tell_qemu(self, command):
        self.monitor.sendall(f"{command}\n".encode())
        read_until(self.monitor, r"\n\(qemu\) $")

    def plug(self, name="usb", card="Audio", options=""):
        self.tell_qemu(f"device_add usb-audio,id={name},audiodev={name}{options}")
        self.await_card(card)

    def await_card(self, card):
        number = f"$(readlink /proc/asound/{card} | cut -c5-)"
        until(lambda: self.run(f"ls /dev/snd/controlC{number} /dev/snd/pcmC{number}D0p")[0] == 0, card)

    def pull(self, name="usb"):
        self.tell_qemu(f"device_del {name}")

    def outputs_of(self, sink, words):
        """The channels of a card on which a command sounds."""
        path = f"{self.folder}/heard"
        order = SINKS[sink]
        with open(path, "wb") as heard, running(
                ["parec", f"--device={sink}.monitor", "--format=float32le", f"--rate={RATE}", "--latency-msec=50",
                 f"--channels={order.count(',') + 1}", f"--channel-map={order}"], stdout=heard):
            until(lambda: os.path.getsize(path) > 0, "the recorder")
            status, text = self.run(f"natlock {words} --seconds 1")
            time.sleep(0.5)
        return sounding(path, order.count(",") + 1) if status == 0 else text

    def check_outputs(self, sink, words, wanted):
        heard = self.outputs_of(sink, words)
        check(f"{words}: sounds on {wanted} alone", heard == wanted, heard)

    def check_refused(self, words, message):
        status, text = self.run(f"natlock {words} --seconds 1")
        check(f"{words}: {message}", status == 1 and message in text, text)


def outputs():
    for device in USB, "plughw:CARD=Audio", "sysdefault:CARD=Audio":
        pc.check_outputs("usb", f"encode --device {device} --channel 1", [1])
        pc.check_refused(f"encode --device {device} --channel 3", "there is no output channel 3")
    pc.check_outputs("usb", "encode --device usb --channel 2", [2])
    pc.check_outputs("hda", f"encode --device {HDA} --channel 1", [1])
    pc.plug("surround", "Audio_1", ",multi=on")
    for device in "hw:CARD=Audio_1", "plughw:CARD=Audio_1":
        pc.check_outputs("surround", f"mixing-point --device {device} --sources 3", [1, 2, 3])
        pc.check_outputs("surround", f"mixing-point --device {device} --sources 4", [1, 2, 3, 4])
        pc.check_outputs("surround", f"encode --device {device} --channel 7", [7])
    pc.pull("surround")


def choosing():
    cards = {card["stable_name"]: card for card in map(json.loads, pc.text("natlock devices --json").splitlines())}
    hda = cards.get(f"{HDA},DEV=0", {})
    check("the list has stable names, and 48 kHz", hda.get("rate_hz") == RATE and f"{USB},DEV=0" in cards, cards)
    pc.check_refused(f"decode --device {USB}", "has no inputs")
    pc.check_refused("decode --device hw:CARD=Absent", "no sound card matches")
    pc.check_refused(f"encode --device {USB} --rate 44100", "leave out --rate to use its own 48000 Hz")
    pc.start("holder", f"encode --device {USB}")
    until(lambda: pc.has("/proc/asound/Audio/pcm0p/sub0/status", "RUNNING"), "the card to run")
    pc.check_refused(f"encode --device {USB}", "is busy")
    pc.stop("holder")
    for words in f"encode --device {USB}", f"encode --device {HDA}", f"decode --device {HDA}":
        text = pc.text(f"natlock {words} --buffer 32 --seconds 2")
        check(f"{words} --buffer 32 is not called unplugged", "unplugged" not in text, text)


def stalls():
    for option in "", "--buffer 256":
        pc.start("decoder", f"decode --device {HDA} {option}")
        until(lambda: pc.has("/proc/asound/Intel/pcm0c/sub0/status", "RUNNING"), "the card to run")
        pc.run("for i in 1 2 3; do sleep 0.5; kill -STOP $decoder; sleep 0.2; kill -CONT $decoder; done; sleep 0.5")
        status, _, messages = pc.stop("decoder")
        check(f"decode {option or 'by default'} outlasts stalls of 200 ms",
              status == 0 and "xrun" not in messages, messages)


def two_cards():
    # Two emulated cards in one stream do not keep time well enough for a verdict, so only the route is checked.
    status, text = pc.run(f"natlock lineup measure --device {HDA} --channel all --loop --send-device {USB} "
                          "--send-channel 2 --buffer 16384 --seconds 3 --json")
    lines = [json.loads(line) for line in text.splitlines() if line.startswith("{")]
    dead = [any(finding["cause"] == "dead-channel" for finding in line["findings"]) for line in lines]
    check("the line-up goes out of one card and into another", status == 0 and dead == [True, False], text)


def pulled():
    pc.start("tone", f"encode --device {USB}")
    until(lambda: pc.has("/proc/asound/Audio/pcm0p/sub0/status", "RUNNING"), "the card to run")
    time.sleep(1)
    pc.pull()
    status = pc.run("wait $tone")[0]
    check("without --reconnect, the run ends", status == 1 and pc.has("tone.err", "unplugged"), pc.text("cat tone.err"))
    pc.plug()

    def source_is(state):
        return state in pc.text("tail -1 source.out")

    pc.start("mixer", "mixing-point --device usb --buffer 2048 --reconnect --json")
    pc.start("source", f"source --device {HDA} --report-to 4429 --timing-error 20us --drift-ppb 10")
    until(lambda: source_is(" locked "), "lock", 120)
    for number in 1, 2:
        before = pc.text("readlink /proc/asound/Audio")
        pc.pull()
        until(lambda: source_is("no-tone") and not source_is(" locked "), "the source to run free")
        if number == 1:
            pc.run("insmod /modules/snd-aloop.ko") # which takes the USB card's number
        pc.plug()
        delay = until(lambda: int(pc.text("grep -c 'is back' mixer.err")) == number, "the mixing point")
        check(f"the card is found again in {delay:.2f} s", delay < RETURN_LIMIT_S)
        if number == 1:
            check("it had another number", pc.text("readlink /proc/asound/Audio") != before)
        print(f"        the source relocks in {until(lambda: source_is(' locked '), 'lock again', 120):.0f} s")
    status, summary, messages = pc.stop("mixer")
    check("the mixing point counts both gaps", status == 0 and json.loads(summary)["gaps"] == 2, summary + messages)
    pc.stop("source")


with contextlib.ExitStack() as resources:
    pc = Pc(resources, *sys.argv[1:4])
    run_trials([outputs, choosing, stalls, two_cards, pulled], sys.argv[4:])
