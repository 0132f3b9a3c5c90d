"""The program on files and pipes, against the Linux build."""

import array
import base64
import os
import re
import shutil
import subprocess

from bench import BUILD, TREE, WINDOWS, WORK, fresh, shell
from sound_checks import check, until

SCRIPT = "normal 0.5\nadvance 0.04  # café\nretard 0.2\ntest 1\n"
NAME = "línea Ωж 日本語 🎛"

# Each prints its result, or leaves it in `out` with any extension. Inputs come from the Linux build, one folder up.
JOBS = [
    "--help",
    "encode ../script.txt -o out.wav",
    *(f"encode ../script-{encoding}.txt -o out.wav" for encoding in ["utf-16", "utf-16-be", "utf-32", "cp1252"]),
    *(f"encode ../script.txt -o out.{kind}" for kind in ["flac", "aiff"]),
    *(f"decode ../{name} --format json" for name in ["eight-tones.wav", "noisy.mp3", "lock.opus", "dropout.flac"]),
    "decode ../noisy.mp3 --look-ahead 200ms",
    "line ../eight-tones.wav out.wav --preset telephone --snr 20 --shift 2 --clock-ppm 100 --seed 7",
    "lineup send -o out.wav",
    "lineup measure ../lineup-tilted.flac --save-eq out.json",
    "equalise ../eight-tones.wav out.wav --gain 6 --slope 3",
    "simulate --timing-error 5ms --phase-error 120 --drift-ppb 150 --line noisy --json",
    "simulate --timing-error 1ms --delay 250ms --controller predictive",
    "analyse ../lock.opus ../dropout.flac --jobs 2 --json",
    "analyse ../lock.opus --html out.html",
    "video generate --timing-error 180ns --phase-error 14 --encoding s16 -o out.raw",
    "video compare ../local.raw ../remote.raw --json",
    "video board --law 0.4",
]


def prepare_inputs():
    fresh(WORK)
    for path in (TREE / "testdata").glob("*.*"):
        shutil.copy(path, WORK)
    (WORK / "script.txt").write_text(SCRIPT)
    for encoding in ["utf-16", "utf-16-be", "utf-32", "cp1252"]:
        (WORK / f"script-{encoding}.txt").write_text(SCRIPT, encoding, newline="\r\n")


def spelt_out(text):
    """A page's spectrogram as numbers, each cell in the last digit."""
    return re.sub(r'"cells":"(.*?)"', lambda cells: " ".join(f"{cell / 10}" for cell in base64.b64decode(cells[1])), text)


def differences(linux, windows, is_samples):
    """Nothing if they agree. The two C libraries round sines and logarithms differently, so samples may differ by one
    step of 16 bits, and numbers by one in their last digit."""
    if linux == windows:
        return None
    if is_samples:
        if len(linux) != len(windows):
            return f"{len(linux)} bytes on Linux, {len(windows)} on Windows"
        most = max(abs(a - b) for a, b in zip(array.array("h", linux), array.array("h", windows)))
        return f"samples differ by {most}" if most > 1 else None
    parts = [re.split(r"(-?\d+\.\d+)", spelt_out(text.decode())) for text in (linux, windows)]
    for index, (ours, theirs) in enumerate(zip(*parts)):
        if ours != theirs and (index % 2 == 0 or abs(float(ours) - float(theirs)) > 1.01 * 10 ** -len(ours.split(".")[1])):
            return f"after {parts[0][index - 1][-80:]!r}: {ours[:200]!r} on Linux, {theirs[:200]!r} on Windows"
    return None if len(parts[0]) == len(parts[1]) else "one is longer"


def results():
    prepare_inputs()
    shell("linux video generate -o local.raw; linux video generate --timing-error 180ns --phase-error 14 -o remote.raw")
    for job in JOBS:
        outputs = []
        for build in ["linux", "windows"]:
            folder = fresh(WORK / build)
            result = shell(f"{build} {job}", cwd=folder)
            pieces = {"status": (b"%d" % result.returncode, False), "output": (result.stdout, False)}
            pieces["messages"] = (result.stderr, False)
            for path in folder.iterdir():
                if path.suffix in (".wav", ".flac", ".aiff"):
                    pieces[path.name] = (shell(f"sox -D {path} -t s16 -").stdout, True)
                else:
                    pieces[path.name] = (path.read_bytes(), path.suffix == ".raw")
            outputs.append(pieces)
        linux, windows = outputs
        faults = [f"{name}: {fault}" for name, (data, is_samples) in linux.items()
                  if (fault := differences(data, windows.get(name, (b"",))[0], is_samples))]
        worked = linux["status"][0] == b"0" and sum(len(data) for data, _ in linux.values()) > 100
        check(job + (" (identical)" if linux == windows else ""),
              worked and linux.keys() == windows.keys() and not faults, faults or linux["messages"])
    for kind in ["ogg", "opus", "mp3"]:
        result = shell(f"windows encode script.txt -o out.{kind} && linux decode out.{kind} --format labels | cut -f 3")
        check(f"Linux reads its .{kind}", result.stdout.split()[:4] == [b"normal", b"advance", b"retard", b"test"], result)


def same_output(what, command):
    linux, windows = (shell(command.replace("BUILD", build)) for build in ["linux", "windows"])
    check(what, linux.stdout and linux.returncode == windows.returncode == 0
          and not differences(linux.stdout, windows.stdout, False), f"{linux}\n{windows}")


def pipes():
    prepare_inputs()
    # Every byte value, so that a changed line end or a Ctrl-Z would show.
    samples = bytes(range(256)) * 500 + b"\r\n\x1a\x00"
    result = shell("windows line - - --raw s16 --rate 8000 --preset clean | sox -t wav - -t s16 -", input=samples)
    check("every byte value passes through pipes unchanged", result.stdout == samples, result.stderr)
    same_output("three in a pipeline",
                "BUILD lineup send -o - | BUILD line - - --preset long-cable | BUILD lineup measure -")
    same_output("a pipe that needs a temporary copy", "cat dropout.flac | BUILD decode -")
    same_output("a file as standard input", "BUILD decode - <noisy.mp3")
    same_output("both streams into one file", "! BUILD video compare - - >both 2>&1 && BUILD --version >>both 2>&1; cat both")
    result = shell("windows encode --tone test --seconds 600 -o - | head -c 100 >/dev/null")
    check("a closed pipe is an error", result.returncode == 1 and b"cannot write to standard output" in result.stderr, result)


def ffmpeg():
    """With the stand-in in ffmpeg.cpp."""
    prepare_inputs()
    shell("ffmpeg -v error -i eight-tones.wav phone.m4a -c:a pcm_f32le float.wav")
    start, audio = (WORK / "phone.m4a").read_bytes(), (WORK / "float.wav").read_bytes()
    for name, held in [("phone.m4a", audio), ("empty.m4a", b"")]:
        box = (len(held) + 12).to_bytes(4, "big") + b"free" + held + len(held).to_bytes(4, "little")
        (WORK / name).write_bytes(start + box)
    path = f"export WINEPATH='Z:{BUILD}/natlock/tests'; "
    wanted = shell("linux decode float.wav").stdout
    for command in ["windows decode phone.m4a", "cat phone.m4a | windows decode -"]:
        result = shell(path + command)
        check(command, result.returncode == 0 and wanted and result.stdout == wanted, result)
    refused("its error is passed on", path + "windows decode empty.m4a", 1, "(the stand-in found no audio)")
    shutil.copy(BUILD / "natlock/tests/ffmpeg.exe", WORK)
    refused("one among the recordings is not run", "windows decode phone.m4a", 1, "needs ffmpeg")


def refused(what, command, status, words):
    before = {path: path.read_bytes() for path in WORK.rglob("*") if path.is_file()}
    result = shell(command)
    after = {path: path.read_bytes() for path in WORK.rglob("*") if path.is_file()}
    check(what, result.returncode == status and words in result.stderr.decode() and before == after, result)


def files():
    prepare_inputs()
    (WORK / NAME).mkdir()
    result = shell(f"cd '{NAME}' && windows encode ../script.txt -o '{NAME}.flac' && "
                   f"windows analyse '..\\{NAME}\\{NAME}.flac' --json --html '{NAME}.html'")
    check("paths in any script", result.returncode == 0 and NAME in result.stdout.decode()
          and sorted(os.listdir(WORK / NAME)) == [f"{NAME}.flac", f"{NAME}.html"], result)
    refused("a missing file is named in UTF-8", f"windows decode '{NAME}.wav'", 1, f"cannot read {NAME}.wav: ")
    refused("a folder is no recording", f"windows decode '{NAME}'", 1, "it is a folder")
    refused("a missing folder fails at once", "windows simulate --wav none/out.wav", 1, "cannot write to none/out.wav")
    shell("cp eight-tones.wav night-1.wav; cp eight-tones.wav night-2.wav; ln night-1.wav linked.wav")
    result = shell("windows analyse 'night-*.wav' --json")
    check("wildcards are expanded", re.findall(rb'"file": ?"(.*?)"', result.stdout) == [b"night-1.wav", b"night-2.wav"], result)

    for other in ["NIGHT-1.WAV", ".\\night-1.wav", "linked.wav", "night-1.wav."]:
        refused(f"an input is not replaced as {other}", f"windows line night-1.wav '{other}'", 2, "will not write")
    # Wine gives a file that a Unix shell has opened another identity, so Windows's own shell opens this one.
    program = "Z:" + WINDOWS[1].replace("/", "\\")
    refused("nor as standard input", f"wine cmd /c '{program} line - night-1.wav <night-1.wav'", 2, "will not write")
    refused("two outputs may not differ only in case", "windows simulate --wav new.out --html NEW.OUT", 2, "will not write")
    refused("text does not replace a recording", "windows simulate --html night-1.wav", 2, "will not replace")
    refused("a job that fails leaves the old file", "windows line script.txt night-1.wav", 1, "cannot read")

    before = set(os.listdir(WORK))
    old = (WORK / "night-2.wav").read_bytes()
    with open(WORK / "night-1.wav", "rb") as sound, subprocess.Popen(
            [*WINDOWS, "line", "-", "night-2.wav"], cwd=WORK, stdin=subprocess.PIPE) as job:
        job.stdin.write(sound.read()[:-1000])
        job.stdin.flush()
        until(lambda: set(os.listdir(WORK)) != before, "the job's temporary file")
        job.kill()
    until(lambda: set(os.listdir(WORK)) == before, "a killed job's temporary file to go", 10)
    check("a killed job leaves the old file, and no other", (WORK / "night-2.wav").read_bytes() == old)
    result = shell("windows encode --tone test --seconds 1 -o night-2.wav && soxi -s night-2.wav")
    check("a finished one replaces it", result.stdout == b"48000\n" and set(os.listdir(WORK)) == before, result)
    result = shell("windows simulate --html NUL")
    check("NUL takes an output", result.returncode == 0 and set(os.listdir(WORK)) == before, result)
