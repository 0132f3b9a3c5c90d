"""The program on WASAPI, which Wine carries to a PulseAudio sink that hears what it plays."""

import contextlib
import csv
import json
import secrets
import socket
import subprocess

from bench import INSTALLED, LINUX, SCRATCH, SCREENSHOTS, WINDOWS, WORK, fresh, shell, succeeds
from sound_checks import check, running, sounding, until


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def await_stream(kind):
    until(lambda: shell(f"pactl list short {kind}").stdout, kind)


@contextlib.contextmanager
def listening():
    """Gives a function that lists the commands that the Linux build has heard, but for the one that is sounding."""
    decode = [*LINUX, "decode", "--device", "pulse", "--channel", "1", "--format", "csv"]
    with open(WORK / "heard.csv", "wb") as log, running(decode, stdout=log, stderr=subprocess.DEVNULL):
        await_stream("source-outputs")
        yield lambda: [row["command"] for row in csv.DictReader((WORK / "heard.csv").read_text().splitlines())]


def cards():
    fresh(WORK)
    result = shell("windows devices --json")
    listed = [json.loads(line) for line in result.stdout.splitlines()]
    check("WASAPI lists an input and an output", {card["system"] for card in listed} == {"WASAPI"}
          and all(any(card[side] == 2 for card in listed) for side in ["inputs", "outputs"]), result)
    for channel in [1, 2]:
        with open(WORK / "played.f32", "wb") as played, running(
                ["parec", "--format=float32le", "--rate=48000", "--latency-msec=20"], stdout=played):
            await_stream("source-outputs")
            result = shell(f"windows encode --device default --channel {channel} --tone test --seconds 1")
        found = sounding(WORK / "played.f32", 2)
        check(f"output {channel} sounds alone", found == [channel] and result.returncode == 0, (found, result))

    (WORK / "línea.wav").write_bytes(b"earlier")
    with running([*LINUX, "encode", "--device", "pulse", "--channel", "2", "--tone", "advance"]):
        await_stream("sink-inputs")
        result = shell("windows decode --device default --channel 2 --seconds 3 --record línea.wav --format csv")
    check("it hears the Linux build's tone", b",advance,1407." in result.stdout, result)
    check("and records it, keeping the file that was there",
          succeeds("linux decode línea.wav | grep advance && grep -x earlier línea.earlier-1.wav"), result)
    result = shell("windows lineup measure --device default --loop --json")
    check("it measures a line through itself", result.returncode == 0, result)


def console():
    """Wine makes a Windows console of a terminal."""
    fresh(WORK)
    tmux = f"tmux -u -S '{SCRATCH}/tmux'"

    def screen():
        return shell(f"{tmux} capture-pane -p").stdout.decode()

    def start(arguments):
        (WORK / "status").write_text("")
        (WORK / "job").write_text(f"clear; wine '{WINDOWS[1]}' {arguments}; echo $? >status\n")
        shell(f"{tmux} send-keys 'bash job' Enter")

    def status():
        until(lambda: (WORK / "status").read_text(), "the job to end")
        return int((WORK / "status").read_text())

    shell(f"{tmux} -f /dev/null new-session -d -x 100 -y 30 'bash --norc' >/dev/null 2>&1")
    try:
        start("decode Ωж日本.wav")
        check("the console shows any script", status() == 1 and "cannot read Ωж日本.wav" in screen(), screen())

        with listening() as heard:
            start("encode --device default --channel 1")
            until(lambda: "Sending normal" in screen(), "the tone switch")
            check("it is in colour", b"\033[32m" in shell(f"{tmux} capture-pane -pe").stdout, screen())
            for key, command in [("1", "fast-retard"), ("PageUp", "fast-retard"), ("8", "test")]:
                shell(f"{tmux} send-keys {key}")
                until(lambda: f"Sending {command}" in screen(), f"the key {key}")
                shell("sleep 1")
            shell(f"{tmux} send-keys q")
            check("q ends the tone switch", status() == 0, screen())
            until(lambda: "test" in heard(), "the last tone")
            tones = list(dict.fromkeys(command for command in heard() if command != "no-tone"))
            check("its keys choose the tones", tones[-2:] == ["fast-retard", "test"] and len(tones) <= 3, tones)

        start("decode --device default --record stopped.flac")
        until((WORK / "stopped.flac").exists, "the recording")
        shell(f"{tmux} send-keys C-c")
        check("Ctrl-C ends a recording in good order", status() == 0 and succeeds("(($(soxi -s stopped.flac) > 0))"), screen())
    finally:
        shell(f"{tmux} kill-server")


def loop():
    fresh(WORK)
    (WORK / "key").write_text(secrets.token_hex(32))
    ends = {"Windows": [*WINDOWS], "Linux": [*LINUX]}
    devices = {"Windows": "default", "Linux": "pulse"}
    for source, mixing_point in [("Windows", "Linux"), ("Linux", "Windows")]:
        port = free_port()
        common = ["--key-file", "key", "--json"]
        with running([*ends[mixing_point], "mixing-point", "--device", devices[mixing_point], "--listen", port, *common],
                     cwd=WORK, stdout=subprocess.DEVNULL):
            await_stream("sink-inputs")
            result = subprocess.run(
                [*ends[source], "source", "--device", devices[source], "--report-to", port, "--seconds", "30",
                 "--timing-error", "0.5ms", "--phase-error", "90", *common],
                cwd=WORK, stdin=subprocess.DEVNULL, capture_output=True, timeout=120, check=False)
            second = shell(f"windows mixing-point --device default --listen {port} --seconds 1")
        summary = json.loads(result.stdout or "{}")
        check(f"a {source} source locks to a {mixing_point} mixing point, in {summary.get('first_lock_s')} s",
              summary.get("first_lock_s") is not None, result)
        check("a port in use is refused", b"the port is in use" in second.stderr, second)


def standalones():
    fresh(WORK)
    SCREENSHOTS.mkdir(exist_ok=True)
    for program in sorted(INSTALLED.glob("natlock-*.exe")):
        with listening() as heard:
            with running(["wine", program]) as process:
                window = "$(xdotool search --onlyvisible --name ^Natlock)"
                picture = SCREENSHOTS / f"{program.stem}-program.png"
                until(lambda: succeeds(f"test {window}"), f"the window of {program.name}")
                shell("sleep 3")
                colours = shell(f"import -silent -window {window} '{picture}' && identify -format %k '{picture}'")
                check(f"{program.name} draws its window", process.poll() is None and int(colours.stdout or 0) > 100, colours)
            if "sender" in program.name:
                until(lambda: set(heard()) - {"no-tone"}, "the Sender's tone")
                check("and sends Normal through WASAPI", set(heard()) - {"no-tone"} == {"normal"}, heard())
