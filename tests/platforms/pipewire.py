"""Starts the PipeWire that pipewire.sh has unpacked, with null sinks for cards, and tries the program on it."""

import contextlib
import glob
import json
import os
import pathlib
import signal
import socket
import subprocess
import sys
import tempfile

from sound_checks import RATE, RETURN_LIMIT_S, check, run_trials, running, sounding, until

# The first is the default.
SINKS = {"Card (USB)": "FL,FR", "quad": "FL,FR,RL,RR", "pro": "AUX0,AUX1,AUX2,AUX3"}
FACES = "pipewire", "pulse", "jack"

DAEMON = """
context.properties = { core.daemon = true, core.name = pipewire-0, support.dbus = false, default.clock.rate = 48000,
                       default.clock.min-quantum = 1024 }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert, support.* = support/libspa-support }
context.modules = [ %s ]
context.objects = [
    { factory = spa-node-factory
      args = { factory.name = support.node.driver, node.name = clock, node.group = pipewire.dummy,
               priority.driver = 20000 } }
    %s ]
"""
MODULES = "protocol-native metadata spa-node-factory client-node access adapter link-factory session-manager".split()
SINK = """{ factory = adapter
            args = { factory.name = support.null-audio-sink, node.name = %s, node.description = "%s",
                     media.class = Audio/Sink, audio.position = "%s", priority.session = %d } }"""
# WirePlumber only links streams here. Its usual settings would also take the machine's cards.
SESSION = 'load_module("metadata")\ndevice_defaults.enable()\n'


def node_of(sink):
    return sink.split()[0].lower()


class PipeWire:
    def __init__(self, folder, tools):
        self.folder = folder = pathlib.Path(folder)
        self.daemons = contextlib.ExitStack()
        libraries = f"{tools}/usr/lib/x86_64-linux-gnu"
        self.jack_libraries = f"{libraries}/pipewire-0.3/jack:{libraries}"
        (folder / "daemon.conf").write_text(DAEMON % (
            " ".join(f"{{ name = libpipewire-module-{name} }}" for name in MODULES),
            " ".join(SINK % (node_of(name), name, order, 2000 - n) for n, (name, order) in enumerate(SINKS.items()))))
        subprocess.run(["cp", "-rL", f"{tools}/usr/share/wireplumber", folder], check=True)
        (folder / "wireplumber/main.lua.d/90-enable-all.lua").write_text(SESSION)
        (folder / "wireplumber/bluetooth.lua.d/90-enable-all.lua").write_text("")
        (folder / "plugins").mkdir()
        for plugin in glob.glob(f"{libraries}/alsa-lib/*") + glob.glob("/usr/lib/*/alsa-lib/*pulse.so"):
            (folder / "plugins" / os.path.basename(plugin)).symlink_to(plugin)
        (folder / "alsa.conf").write_text(
            "pcm.pipewire { type pipewire }\npcm.pulse { type pulse }\n"
            + "".join(f"pcm.pipewire_{sink} {{ type pipewire playback_node {sink} }}\n"
                      f"pcm.pulse_{sink} {{ type pulse device {sink} }}\n" for sink in list(SINKS)[1:]))
        os.environ.update(
            {name: str(folder) for name in ("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "XDG_STATE_HOME",
                                            "PIPEWIRE_RUNTIME_DIR")},
            PATH=f"{tools}/usr/bin:{os.environ['PATH']}", LD_LIBRARY_PATH=libraries,
            DBUS_SESSION_BUS_ADDRESS="disabled:", DBUS_SYSTEM_BUS_ADDRESS="disabled:",
            PIPEWIRE_CONFIG_DIR=f"{tools}/usr/share/pipewire", PIPEWIRE_MODULE_DIR=f"{libraries}/pipewire-0.3",
            SPA_PLUGIN_DIR=f"{libraries}/spa-0.2", WIREPLUMBER_MODULE_DIR=f"{libraries}/wireplumber-0.4",
            WIREPLUMBER_CONFIG_DIR=f"{folder}/wireplumber", WIREPLUMBER_DATA_DIR=f"{folder}/wireplumber",
            ALSA_CONFIG_PATH=f"{folder}/alsa.conf", ALSA_PLUGIN_DIR=f"{folder}/plugins",
            PULSE_SERVER=f"unix:{folder}/pulse/native", JACK_DEFAULT_SERVER="natlock-test-none")

    def start(self):
        def answers(*command):
            return subprocess.run(command, capture_output=True, text=True).stdout

        def daemon(*command, **options):
            self.daemons.enter_context(running(command, stderr=subprocess.DEVNULL, **options))

        daemon("pipewire", "-c", f"{self.folder}/daemon.conf")
        until(lambda: answers("pw-cli", "info", "0"), "PipeWire")
        daemon("wireplumber", env={name: value for name, value in os.environ.items() if name != "PIPEWIRE_CONFIG_DIR"})
        daemon("pipewire-pulse")
        until(lambda: answers("pactl", "get-default-sink").strip() == node_of(next(iter(SINKS))), "the default sink")

    def stop(self):
        self.daemons.close()

    def natlock(self, face, words, sink="Card (USB)"):
        """The arguments for Popen that run a command through one of PipeWire's interfaces."""
        command, *options = words.split()
        environment = dict(os.environ)
        device = face if sink == "Card (USB)" else f"{face}_{sink}"
        if face == "jack":
            del environment["JACK_DEFAULT_SERVER"]
            environment["LD_LIBRARY_PATH"] = self.jack_libraries
            device = sink
        return dict(command=["natlock", command, "--device", device, *options], env=environment, cwd=self.folder)

    def run(self, *arguments):
        options = self.natlock(*arguments)
        return subprocess.run(options.pop("command"), stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              timeout=60, **options)

    @contextlib.contextmanager
    def job(self, name, *arguments):
        with open(self.folder / f"{name}.out", "w") as out, open(self.folder / f"{name}.err", "w") as err:
            with running(**self.natlock(*arguments), stdout=out, stderr=err) as process:
                yield process

    def read(self, name):
        return (self.folder / name).read_text()


def outputs():
    positions = {"FL": "front-left", "FR": "front-right", "RL": "rear-left", "RR": "rear-right"}
    path = server.folder / "heard"
    for face in FACES:
        for sink, order in SINKS.items():
            order = [positions.get(name, name.lower()) for name in order.split(",")]
            last = 2 if sink == "pro" and face != "jack" else len(order) # the server would mix the others
            for channel in 1, last:
                with open(path, "wb") as heard, running(
                        ["parec", f"--device={node_of(sink)}.monitor", "--format=float32le", f"--rate={RATE}",
                         "--latency-msec=50", f"--channels={len(order)}", f"--channel-map={','.join(order)}"],
                        stdout=heard):
                    until(lambda: path.stat().st_size > 0, "the recorder")
                    result = server.run(face, f"encode --channel {channel} --seconds 0.6", sink)
                found = sounding(path, len(order))
                check(f"{face}: channel {channel} of '{sink}' sounds alone", found == [channel], (found, result.stderr))
            result = server.run(face, f"encode --channel {last + 1} --seconds 0.1", sink)
            check(f"{face}: '{sink}' has no channel {last + 1}",
                  result.returncode == 1 and f"has {last}" in result.stderr, result.stderr)


def restarted():
    for face in FACES:
        def source_is(state):
            return state in "".join(server.read("source.out").splitlines()[-1:])

        def came_back():
            return all("is back" in server.read(f"{name}.err") for name in ("mixer", "source", "decoder"))

        errors = "--timing-error 20us --drift-ppb 10"
        with server.job("mixer", face, f"mixing-point --listen {port} --buffer 2048 --reconnect") as mixer, \
                server.job("source", face, f"source --report-to {port} {errors} --reconnect") as source, \
                server.job("decoder", face, "decode --channel 1 --record heard.wav --reconnect") as decoder:
            until(lambda: server.read("decoder.out").count("normal"), "the tone")
            until(lambda: source_is(" locked "), "lock")
            server.stop()
            until(lambda: source_is("no-tone") and not source_is(" locked "), "the source to run free")
            server.start()
            delay = until(came_back, "all three commands")
            check(f"{face}: all three commands carry on {delay:.2f} s after the server", delay < RETURN_LIMIT_S)
            print(f"        the source relocks in {until(lambda: source_is(' locked '), 'lock again'):.0f} s")
            for process in mixer, source, decoder:
                process.send_signal(signal.SIGINT)
            statuses = [process.wait(20) for process in (mixer, source, decoder)]
            check(f"{face}: they end in good order", statuses == [0, 0, 0], statuses)


def timeline():
    (server.folder / "script").write_text("advance 2s\nretard 1s\nnormal 8s\ntest 0.5s\n")
    for face in FACES:
        with server.job("decoder", face, "decode --channel 1 --format json --reconnect") as decoder, \
                server.job("player", face, "encode script --buffer 2048 --reconnect") as player:
            until(lambda: '"retard"' in server.read("decoder.out"), "the first mark")
            server.stop()
            until(lambda: "waiting" in server.read("decoder.err"), "the loss")
            server.start()
            player.wait(30)
            decoder.send_signal(signal.SIGINT)
            decoder.wait(20)
        starts = {row["command"]: row["start_s"] for row in map(json.loads, server.read("decoder.out").splitlines())}
        error = starts.get("test", 0) - starts["retard"] - 9
        check(f"{face}: two marks 9 s apart, with a gap between, are {error * 1000:+.0f} ms out", abs(error) < 0.25,
              server.read("decoder.out"))


with socket.socket(type=socket.SOCK_DGRAM) as probe:
    probe.bind(("127.0.0.1", 0))
    port = probe.getsockname()[1]
with tempfile.TemporaryDirectory() as scratch:
    server = PipeWire(scratch, sys.argv[1])
    with server.daemons:
        server.start()
        run_trials([outputs, restarted, timeline], sys.argv[2:])
