"""What virtual_pc.py and pipewire.py share."""

import array
import contextlib
import subprocess
import sys
import time

RATE = 48000
TONE_PEAK = 10 ** (-18 / 20)
RETURN_LIMIT_S = 3
failures = []


def check(what, right, seen=""):
    print(f"{'ok    ' if right else 'FAILED'}  {what}" + ("" if right else f"\n{seen}"), flush=True)
    if not right:
        failures.append(what)


def until(condition, what, patience=60):
    """Gives the seconds that it took."""
    start = time.monotonic()
    while not condition():
        if time.monotonic() > start + patience:
            raise TimeoutError(f"waited {patience} s for {what}")
        time.sleep(0.05)
    return time.monotonic() - start


@contextlib.contextmanager
def running(command, **options):
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def sounding(path, channels):
    """The channels, from 1, of a raw float recording that are not silent. One with no tone at -18 dBFS is negative."""
    with open(path, "rb") as file:
        data = file.read()
    samples = array.array("f", data[: len(data) // 4 * 4])
    peaks = [max(map(abs, samples[channel::channels]), default=0) for channel in range(channels)]
    return [n if abs(peak / TONE_PEAK - 1) < 0.2 else -n for n, peak in enumerate(peaks, 1) if peak > 0]


def run_trials(trials, names):
    """Runs those named, or all, and exits."""
    by_name = {trial.__name__: trial for trial in trials}
    for name in names or by_name:
        print(f"-- {name}", flush=True)
        try:
            by_name[name]()
        except TimeoutError as error:
            check(name, False, error)
    sys.exit(1 if failures else 0)
