"""Prints the tables of docs/figures/analyse.md. It needs numpy, and natlock on the path.

The loop and the signals here follow the manuals, and share no code with natlock.
"""

import json
import subprocess

import numpy as np

RATE = 8000
PICTURE = 0.04
AMPLITUDE = 10 ** (-18 / 20)
FNAT = 4_429_687.5
SUBCARRIER = 4_433_618.75
LISTED_HZ = {"FR": 892, "R": 977, "CR": 1071, "N": 1173, "CA": 1285, "A": 1407, "FA": 1542}
# What one picture of a command advances: a field in 111.76 or 112.26 s, a line in 142.56 s, 1.5 degrees.
TIMING = {"FA": 0.02 / 111.76 / 25, "FR": -0.02 / 112.26 / 25, "A": 64e-6 / 142.56 / 25, "R": -64e-6 / 142.56 / 25}
PHASE = {"CA": 1.5, "CR": -1.5}

random = np.random.default_rng(1971)


def natlock(*arguments, audio=None):
    return json.loads(subprocess.run(["natlock", *arguments], input=audio, capture_output=True, check=True).stdout)


def analyse(samples, snr_db):
    noise = random.normal(size=len(samples)) * AMPLITUDE * np.sqrt(RATE / 4 / 3100 / 10 ** (snr_db / 10))
    audio = (samples + noise).astype("<f4").tobytes()
    return natlock("analyse", "-", "--raw", "f32", "--rate", str(RATE), "--json", audio=audio)["channels"][0]


def phase_of(commands):
    return 2 * np.pi * np.cumsum(np.repeat([LISTED_HZ[command] for command in commands], round(RATE * PICTURE))) / RATE


def any_start(run):
    """A timing error, of three sizes in turn; a phase error; and a drift in parts in 10^9."""
    return random.uniform(-1, 1) * (19e-3, 1e-3, 20e-6)[run % 3], random.uniform(-180, 180), random.uniform(-300, 300)


def classic_loop(error, phase, drift, delay=0, burst=True, trims=True):
    """Runs until lock has held for 90 s, or for 400 s. Gives the commands, the lock time and the last minute's drift."""

    def judge(value, limit, advance, retard):
        return advance if value > limit else retard if value < -limit else None

    commands, offsets, coarse, trim, last_sense, lock = ["N"] * delay, [], None, 0, 0, 0
    for picture in range(10_000):
        phase = (phase + 180) % 360 - 180
        if abs(error) > 68e-9 or (burst and abs(phase) > 2.8):
            lock = picture + 1
        elif picture - lock == 2250:
            return commands[:picture], lock * PICTURE, np.mean(offsets[-1500:])
        if picture % 2 == 0 or not burst:
            coarse = judge(error, 12e-6, "FA", "FR")
        commands.append(coarse or judge(error, 50e-9, "A", "R") or (burst and judge(phase, 1.3, "CA", "CR")) or "N")
        command = commands[picture]
        offsets.append(drift + trim * 0.01e9 / FNAT)
        gained = offsets[-1] * 1e-9 * PICTURE
        error -= TIMING.get(command, 0) + gained
        phase -= PHASE.get(command, 0) + 360 * SUBCARRIER * gained
        sense = np.sign(TIMING.get(command, 0))
        if trims and sense != last_sense:
            trim = min(max(trim + sense, -200), 200)
        last_sense = sense
    return commands, None, None


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def spread(errors):
    return f"{min(errors):+.1f} to {max(errors):+.1f} s, median {np.median(errors):+.1f}" if errors else "none"


def against_the_model(runs=30):
    for name, snr_db, options in [
        ("Colour", 30, {}),
        ("Colour, 0 dB signal to noise", 0, {}),
        ("Colour, one picture of delay", 30, {"delay": 1}),
    ]:
        timing, drift, locks, hunts = [], [], [], 0
        for run in range(runs):
            commands, lock, offset = classic_loop(*any_start(run), **options)
            found = analyse(AMPLITUDE * np.sin(phase_of(commands)), snr_db)
            corrected = sum(TIMING.get(each, 0) for each in commands)
            error = abs(found["timing_corrected_s"] - corrected)
            timing.append((error / abs(corrected), error * 1e9))
            if found["drift_ppb"] is not None:
                drift.append((abs(offset), abs(found["drift_ppb"] - offset)))
            if found["lock_s"] is not None:
                locks.append(found["lock_s"] - lock)
            hunts += found["hunting"]
        large = max(error / size for size, error in drift if size >= 0.5)
        small = [error for size, error in drift if size < 0.5]
        worst = "{:.2%} ({:.0f} ns)".format(*max(timing))
        row(name, worst, f"{large:.1%}", f"{max(small):.3f} ppb" if small else "", f"{spread(locks)}; {runs - len(locks)} null", f"{hunts} of {runs}")
    for delay in (3, 6, 12):
        loops = [classic_loop(*any_start(run), delay=delay)[0] for run in range(runs // 3)]
        hunts = sum(analyse(AMPLITUDE * np.sin(phase_of(commands)), 30)["hunting"] for commands in loops)
        row(f"Colour, {delay} pictures of delay", "", "", "", "", f"{hunts} of {len(loops)}")


def faults_found(commands, snr_db, fault):
    """Of 100 faults, how many are reported as their own kind within 15 ms. With no fault, how many of any kind."""
    kind, size = fault
    phase = phase_of(commands)
    gain, added = np.full(len(phase), AMPLITUDE), np.zeros(len(phase))
    times = np.arange(2, 202, 2) + random.uniform(0, 0.2, 100)
    for index, start in enumerate((times * RATE).astype(int)):
        if kind == "dropouts":
            gain[start : start + round(size * RATE)] = 0
        elif kind == "off_frequency":
            gain[start : start + 2400] = 0
            added[start : start + 2400] = AMPLITUDE * np.sin(2 * np.pi * size * np.arange(2400) / RATE)
        elif size == "phase":
            phase[start:] += np.pi / 4
        elif size == "gain":
            gain[start:] *= 2 if index % 2 else 0.5
        elif size == "click":
            added[start : start + 3] = 0.6, -0.5, 0.2
    found = analyse(gain * np.sin(phase) + added, snr_db)
    if kind is None:
        return found["dropout_count"] + found["hit_count"] + found["off_frequency_count"]
    return sum(any(abs(each["start_s"] - time) < 0.015 for each in found[kind]) for time in times)


def faults():
    kinds = [("dropouts", 0.01), ("dropouts", 0.04), ("dropouts", 0.3), ("hits", "phase"), ("hits", "gain"),
             ("hits", "click"), ("off_frequency", 1230), (None, None)]
    for name, pattern in [("Steady", ["N"]), ("5 steps a second", ["CA"] + 4 * ["N"]), ("A change every 40 ms", ["A", "N"])]:
        for snr_db in (20, 10, 3):
            row(name, f"{snr_db} dB", *(faults_found(pattern * (5100 // len(pattern)), snr_db, kind) for kind in kinds))


if __name__ == "__main__":
    for table in (against_the_model, faults):
        table()
        print()
