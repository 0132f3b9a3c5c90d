"""Errors against noise for natlock and multimon-ng, each on its own tones, with the theoretical limit.

Both get 5000 random tones of 70 ms, the length that ZVEI uses, in noise from 300 to 3400 Hz. The errors are the edit
distance between what was sent and what was read. Prints rows of the benchmark table, and draws the named file.
"""
import subprocess
import sys
from functools import cache
from math import comb, log10

import numpy as np

RATE, LENGTH, COUNT, BAND = 22050, 0.07, 5000, 3100
NAMES = "fast-retard retard colour-retard normal colour-advance advance fast-advance test".split()
NATLOCK = [892, 977, 1071, 1173, 1285, 1407, 1542, 1689]
ZVEI = [1060, 1160, 1270, 1400, 1530, 1670, 1830, 2000]  # the digits 1 to 8
RATIOS = range(-16, 7)


@cache
def telephone_noise(length):
    """Unit white noise, less all that lies outside the telephone band, which multimon-ng would count against a tone."""
    size = 1 << length.bit_length()
    spectrum = np.fft.rfft(np.random.default_rng(1).normal(0, 1, size))
    hertz = np.fft.rfftfreq(size, 1 / RATE)
    return np.fft.irfft(spectrum * ((hertz >= 300) & (hertz <= 3400)))[:length]


def read(command, tones, sent, snr_db):
    hertz = np.repeat(np.array(tones)[sent], int(LENGTH * RATE))
    amplitude = 0.03
    noise = np.sqrt(amplitude**2 / 2 / 10 ** (snr_db / 10) * RATE / 2 / BAND)
    line = amplitude * np.sin(2 * np.pi * np.cumsum(hertz) / RATE)
    line += noise * telephone_noise(len(line))
    pcm = np.clip(np.round(line * 32768), -32768, 32767).astype("<i2").tobytes()
    return subprocess.run(command.split(), input=pcm, capture_output=True, check=True).stdout.decode()


def natlock(sent, snr_db):
    rows = read(f"natlock decode - --raw s16 --rate {RATE} --format labels", NATLOCK, sent, snr_db).splitlines()
    return [NAMES.index(name) for name in (row.split("\t")[2] for row in rows) if name in NAMES]


def multimon(sent, snr_db):
    text = read("multimon-ng -q -t raw -a ZVEI1 -", ZVEI, sent, snr_db)
    return [int(digit, 16) - 1 for digit in "".join(text.replace("ZVEI1:", "").split())]


def error_rate(sent, heard):
    places = np.arange(len(sent) + 1)
    row = places
    for count, tone in enumerate(heard, 1):
        row = np.concatenate([[count], np.minimum(row[1:] + 1, row[:-1] + (sent != tone))])
        row = np.minimum.accumulate(row - places) + places
    return row[-1] / len(sent)


def limit(snr_db):
    """Seven orthogonal tones (any but the last), with their timing known and their phase unknown."""
    energy = 10 ** (snr_db / 10) * BAND * LENGTH
    return sum((-1) ** (k + 1) * comb(6, k) / (k + 1) * np.exp(-energy * k / (k + 1)) for k in range(1, 7))


def crossing(rates):
    """The signal to noise above which fewer than 1 in 100 are wrong."""
    last = max(i for i, rate in enumerate(rates) if rate >= 0.01)
    above, below = log10(rates[last]), log10(max(rates[last + 1], 1 / COUNT))
    return RATIOS[last] + (above + 2) / (above - below)


def draw(curves, path):
    def x(snr_db):
        return 70 + 28 * (snr_db - RATIOS[0])

    def y(rate):
        return 50 - 70 * log10(min(max(rate, 1e-4), 1))

    def text(left, top, words, anchor="middle"):
        return f'<text x="{left}" y="{top}" text-anchor="{anchor}">{words}</text>'

    parts = ['<svg xmlns="http://www.w3.org/2000/svg" width="710" height="385" font-family="sans-serif" '
             'font-size="13"><rect width="710" height="385" fill="white"/>',
             text(x(-5), 375, "Signal to noise over 300 to 3400 Hz, dB"), text(12, 24, "Errors", "start")]
    for snr_db in RATIOS[::2]:
        parts += [f'<path d="M{x(snr_db)} 50V330" stroke="#ddd"/>', text(x(snr_db), 350, snr_db)]
    for power, label in enumerate(["100%", "10%", "1%", "0.1%", "none"]):
        top = 50 + 70 * power
        parts += [f'<path d="M70 {top}H686" stroke="#ddd"/>', text(62, top + 4, label, "end")]
    styles = [("#0b5cad", "none"), ("#b3500a", "9 4"), ("#444", "2 3")]
    for place, ((name, rates), (colour, dashes)) in enumerate(zip(curves.items(), styles)):
        points = " ".join(f"{x(snr_db)},{y(rate):.1f}" for snr_db, rate in zip(RATIOS, rates))
        left = 120 + 190 * place
        parts += [f'<path d="M{left} 20h32M{points}" fill="none" stroke="{colour}" stroke-width="2.5" '
                  f'stroke-dasharray="{dashes}"/>', text(left + 38, 24, name, "start")]
    with open(path, "w", encoding="utf-8") as file:
        file.write("\n".join(parts) + "\n</svg>\n")


def main():
    sent = np.cumsum(np.random.default_rng(1971).integers(1, 8, COUNT)) % 8
    curves = {"natlock": [error_rate(sent, natlock(sent, snr_db)) for snr_db in RATIOS],
              "multimon-ng ZVEI1": [error_rate(sent, multimon(sent, snr_db)) for snr_db in RATIOS],
              "theoretical limit": [limit(snr_db) for snr_db in RATIOS]}
    draw(curves, sys.argv[1])
    ours = crossing(curves.pop("natlock"))
    for name, rates in curves.items():
        gap = crossing(rates) - ours
        print(f"| `decode`, signal to noise for 1% errors | {ours:.1f} dB | {name}: {crossing(rates):.1f} dB | "
              f"{abs(gap):.1f} dB {'better' if gap > 0 else 'worse'} |")


main()
