"""Measures the figures in video.md. Needs numpy, scipy, and hacktv and natlock on the path."""
import json
import subprocess
import tempfile

import numpy as np
from scipy.signal import lfilter

PAL, NTSC = 4433618.75, 315e6 / 88
# hacktv's mode: line frequency, subcarrier, and half of the picture sequence in seconds.
MODES = {"pal": (15625, PAL, 0.04), "ntsc": (NTSC / 227.5, NTSC, 0.01668), "405": (10125, 0, 0.02)}
RATES = {"pal": [13500000, 16000000, 17734475, 27000000], "ntsc": [13500000, 14318181, 16000000],
         "405": [13500000, 16000000]}
random = np.random.default_rng(589)


def output(command):
    return subprocess.run(command, shell=True, check=True, capture_output=True).stdout


def volts(command):
    return np.frombuffer(output(command), "<i2").astype("f4") / 32767


def hacktv(mode, rate, seconds):
    return volts(f"hacktv -m {mode} -s {rate} -t int16 -o file:- test:colourbars | head -c {2 * int(rate * seconds)}")


def delayed(video, rate, delay):
    """81 ms of the video, delayed by a windowed sinc."""
    whole, part = divmod(delay * rate, 1)
    places = np.arange(-24, 25) - part
    taps = np.sinc(places) * np.cos(np.pi * places / 51) ** 2
    start = int(0.0412 * rate) - int(whole)
    return np.convolve(video[start - 24:start + int(0.081 * rate) + 24], (taps / taps.sum()).astype("f4"), "valid")


def distorted(video, rate, gain):
    keep = np.exp(-1 / (1e-3 * rate))
    hum = 0.15 * np.sin(2 * np.pi * 50 / rate * np.arange(len(video)) + random.uniform(0, 7))
    noise = 0.7 * gain * 10 ** (-30 / 20) * random.standard_normal(len(video))
    return (lfilter([keep, -keep], [1, -keep], gain * video) + hum + noise).astype("f4")


def comparison(mode, folder):
    line_frequency, subcarrier, reach = MODES[mode]
    worst = {}
    for rate in RATES[mode]:
        video = hacktv(mode, rate, 0.17)
        delayed(video, rate, 0).tofile(f"{folder}/local")
        # hacktv rounds its line to whole samples, and its NTSC subcarrier follows.
        speed = rate / round(rate / line_frequency) / line_frequency if mode == "ntsc" else 1
        narrow = "8-bit, 4 samples a cycle" if abs(rate - 4 * subcarrier) < 2 else "8-bit"
        for delay in [0.999 * reach, -0.999 * reach, random.uniform(-1e-6, 1e-6), *random.uniform(-reach, reach, 3)]:
            late = delayed(video, rate, delay)
            sources = [("16-bit", np.round(late * 32767).astype("<i2")), (narrow, np.round(late * 127).astype("i1")),
                       ("distorted", distorted(late, rate, 0.5)), ("distorted", distorted(late, rate, 2))]
            for number, (_, samples) in enumerate(sources):
                samples.tofile(f"{folder}/{number}")
            rows = output(f"cd {folder} && natlock video compare local 0 1 2 3 --rate {rate} --json").splitlines()
            for (kind, _), row in zip(sources, map(json.loads, rows)):
                phase = row["phase_error_deg"] - 360 * delay * subcarrier * speed if subcarrier else 0
                errors = [row["timing_error_ns"] - delay * 1e9, (phase + 180) % 360 - 180, row["jitter_ns"]]
                worst[kind] = np.maximum(worst.get(kind, 0), np.abs(errors))
    for kind, errors in worst.items():
        print("{} {}: timing {:.1f} ns, phase {:.2f} deg, jitter {:.1f} ns".format(mode, kind, *errors))


def bars(mode, rate, first_bar):
    line_frequency, subcarrier, _ = MODES[mode]
    middles = [line / line_frequency + first_bar + 6.55e-6 * bar for line in (100, 101) for bar in range(1, 7)]
    gates = np.round(np.array(middles) * rate).astype(int)[:, None] + np.arange(-30, 31)
    ours, theirs = [(video[gates] * np.hanning(61) * np.exp(-2j * np.pi * subcarrier / rate * gates)).sum(1)
                    for video in (volts(f"natlock video generate --standard {mode} --rate {rate} --seconds 0.01 -o -"),
                                  hacktv(mode, rate, 0.01))]
    print(f"{mode} bars: amplitude {100 * np.abs(np.abs(ours / theirs) - 1).max():.2f}%, "
          f"phase {np.abs(np.angle(ours / theirs, deg=True)).max():.2f} deg")


def board_error(kilohms, wanted):
    step_volts = [6.57, 7.14, 7.71, 8.29, 8.86, 9.43, 10.00, 10.57, 11.14, 11.14]
    currents = np.cumsum([0] + [step / resistor for step, resistor in zip(step_volts, kilohms[1:])])
    shares = np.append(currents[:9], currents[-1]) / currents[-1]
    return np.abs(wanted[0] + (100 - wanted[0]) * shares - wanted).max()


def our_board_error(option, wanted):
    return board_error(json.loads(output(f"natlock video board --json {option}"))["resistors_kohm"], wanted)


def boards():
    for kilohms, levels in [
            ([3.9, 5.6, 5.6, 5.1, 6.2, 7.5, 10, 20, 36, 15, 180], [10, 21.5, 35, 50, 63, 75, 84, 89, 92, 100]),
            ([1.3, 5.1, 8.2, 10, 12, 16, 18, 20, 24, 27], [39.8, 52.5, 61.8, 69.3, 75.8, 81.5, 86.7, 91.5, 95.9, 100]),
            ([10, 43, 22, 15, 11, 8.2, 7.5, 6.2, 5.6, 4.7], [0.3, 1.8, 4.9, 10.1, 17.7, 27.9, 41, 57.2, 76.8, 100])]:
        ours = our_board_error("--levels " + ",".join(map(str, levels)), levels)
        print(f"board from {levels[0]}%: printed {board_error(kilohms, levels):.2f}%, ours {ours:.2f}%")
    errors = [our_board_error(f"--law {law}", 100 * (np.arange(1, 11) / 10) ** law) for law in np.arange(30, 251) / 100]
    print(f"every law: {max(errors):.2f}%")


boards()
bars("pal", 16000000, 13.6e-6)
bars("ntsc", 13500000, 12.6e-6)
with tempfile.TemporaryDirectory() as scratch:
    for name in MODES:
        comparison(name, scratch)
