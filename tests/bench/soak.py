"""The soak, which soak.sh starts in an empty folder. It prints rows of the table, and fails if a check does.

One JACK server carries the loop, and loses audio when a client is late. Source 1 starts right and has no drift, so it
can move only if a fault has become a correction. Source 2 starts wrong and drifts, and must be locked at the end.
Their reports pass through a relay on loopback, which does the network's faults.

A second server, which waits for a late client, carries a steady tone to a recorder. Each sample of a sine follows from
the two before it, so a lost or repeated one shows in the files as a break.
"""

import collections
import glob
import json
import os
import random
import signal
import socket
import subprocess
import sys
import threading
import time
import wave

import numpy

RATE = 48000
TEST_TONE_HZ = 1689  # to a hertz, which is near enough to predict one sample
LOOP, LOG = "natlock-soak", "natlock-soak-log"
QUIET_START_S, QUIET_END_S = 20, 25  # free of faults: for the first lock, and for the last

length = int(sys.argv[1])
chance = random.Random(1971)
running = {}


def on(server):
    return {**os.environ, "JACK_DEFAULT_SERVER": server}


def start(name, server, words):
    with open(name + ".out", "w") as out, open(name + ".err", "w") as err:
        running[name] = subprocess.Popen(words.split(), env=on(server), stdin=subprocess.DEVNULL, stdout=out, stderr=err)


def stop(name):
    process = running.pop(name)
    process.send_signal(signal.SIGCONT)
    process.terminate()
    return process.wait()


def jack(server, *words):
    return subprocess.run(words, env=on(server), capture_output=True, text=True).stdout


def await_port(server, port):
    deadline = time.monotonic() + 30
    while port not in jack(server, "jack_lsp").split():
        assert time.monotonic() < deadline, f"{port} has not appeared"
        time.sleep(0.2)


def start_server(name):
    timing = "-S -d dummy -p 1024" if name == LOG else "-d dummy -p 256"
    start(name, name, f"jackd -n {name} {timing} -m -C 0 -P 2 -r {RATE}")
    await_port(name, "system:monitor_2")


def bound_socket():
    made = socket.socket(type=socket.SOCK_DGRAM)
    made.bind(("127.0.0.1", 0))
    return made


class Relay(threading.Thread):
    """Carries one source's datagrams both ways, and keeps some of them."""

    def __init__(self, mixing_point):
        super().__init__(daemon=True)
        self.socket, self.mixing_point, self.source = bound_socket(), mixing_point, None
        self.port = self.socket.getsockname()[1]
        self.kept = collections.deque(maxlen=2000)
        self.cut = False
        self.start()

    def run(self):
        while True:
            datagram, sender = self.socket.recvfrom(256)
            if sender != self.mixing_point:
                self.source = sender
            if not self.cut:
                to = self.source if sender == self.mixing_point else self.mixing_point
                self.socket.sendto(datagram, to)
                self.kept.append((datagram, to))

    def send_again(self, change):
        for datagram, to in chance.choices(list(self.kept), k=100):
            self.socket.sendto(change(datagram), to)
            time.sleep(0.005)


def cut_line():
    for tool in "jack_disconnect", "jack_connect":
        for channel in 0, 1:
            jack(LOOP, tool, f"natlock-mixing-point:out_{channel}", f"system:playback_{channel + 1}")
        time.sleep(chance.uniform(0.05, 1.5))


def freeze(name):
    running[name].send_signal(signal.SIGSTOP)
    time.sleep(chance.uniform(0.02, 0.3))
    running[name].send_signal(signal.SIGCONT)


def cut_network():
    for relay in relays:
        relay.cut = True
    time.sleep(chance.uniform(0.2, 2))
    for relay in relays:
        relay.cut = False


def restart_server(name):
    stop(name)
    time.sleep(chance.uniform(0.5, 2))
    start_server(name)
    time.sleep(4)


A_MILLISECOND_LATE = (10**9).to_bytes(8, "big")
FAULTS = {
    "cut line": cut_line,
    "cut network": cut_network,
    "frozen source": lambda: freeze("source-1"),
    "frozen mixing point": lambda: freeze("mixing-point"),
    "frozen recorder": lambda: freeze("recorder"),
    "random datagrams": lambda: relays[0].send_again(lambda old: chance.randbytes(len(old))),
    "altered datagrams": lambda: relays[0].send_again(
        lambda old: old[:16] + b"\x7f" + old[17:20] + A_MILLISECOND_LATE + old[28:]),
    "unsigned datagrams": lambda: relays[0].send_again(
        lambda old: b"NATL\1" + old[5:16] + b"\x7f" + old[17:20] + A_MILLISECOND_LATE + old[28:32]),
    "replayed datagrams": lambda: relays[0].send_again(lambda old: old),
    "loop's server restarted": lambda: restart_server(LOOP),
    "recorder's server restarted": lambda: restart_server(LOG),
}
MEASURED = "mixing-point", "source-1", "source-2", "recorder"


def usage():
    """For each program: the time now, its processor time, and its resident megabytes."""
    found = {}
    for name in MEASURED:
        assert running[name].poll() is None, f"{name} has ended: " + open(name + ".err").read()
        fields = open(f"/proc/{running[name].pid}/stat").read().rpartition(")")[2].split()
        found[name] = (time.monotonic(), (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"),
                       int(fields[21]) * os.sysconf("SC_PAGE_SIZE") / 2**20)
    return found


def unbroken_stretches(paths):
    """The number of samples in the files, and the number of separate stretches of tone among them."""
    total, stretches, unbroken, tail = 0, 0, 0, numpy.zeros(2)
    shortest = RATE // 100  # more than the tone's own fade
    for path in paths:
        with wave.open(path) as file:
            samples = numpy.frombuffer(file.readframes(file.getnframes()), "<i2")
        total += len(samples)
        x = numpy.concatenate([tail, samples])
        tail = x[-2:]
        miss = x[2:] + x[:-2] - 2 * numpy.cos(2 * numpy.pi * TEST_TONE_HZ / RATE) * x[1:-1]
        breaks = numpy.flatnonzero((abs(miss) > 4) | ((x[2:] == 0) & (x[1:-1] == 0)))
        lengths = numpy.diff(breaks, prepend=-unbroken - 1, append=len(samples)) - 1
        stretches += numpy.count_nonzero(lengths[:-1] > shortest)
        unbroken = lengths[-1]
    return total, stretches + (unbroken > shortest)


def row(what, measured, result):
    print(f"| {what} | {measured} | - | {result} |", flush=True)


done = collections.Counter()
try:
    with open("loop.key", "w") as key:
        key.write(os.urandom(32).hex())
    with bound_socket() as free:
        address = free.getsockname()
    start_server(LOOP)
    start_server(LOG)
    card = "--device system --reconnect"
    end = card + " --key-file loop.key --json"
    start("mixing-point", LOOP, f"natlock mixing-point {end} --listen {address[1]} --sources 2")
    await_port(LOOP, "natlock-mixing-point:out_1")
    relays = [Relay(address), Relay(address)]
    start("source-1", LOOP, f"natlock source {end} --report-to {relays[0].port}")
    await_port(LOOP, "natlock-source:in_0")
    start("source-2", LOOP, f"natlock source {end} --report-to {relays[1].port} --source 2 --channel 2 "
          "--timing-error 0.5ms --phase-error 90 --drift-ppb 10")
    start("tone", LOG, f"natlock encode {card} --tone test --level -3")
    await_port(LOG, "natlock-encode:out_0")
    start("recorder", LOG, f"natlock decode {card} --channel 1 --json --record line.wav --split 10s")

    finish = time.monotonic() + length
    time.sleep(QUIET_START_S)
    first, settled, due = usage(), None, []
    while time.monotonic() < finish - QUIET_END_S:
        if not due:
            settled = settled or (usage() if done else None)
            due = chance.sample(list(FAULTS), len(FAULTS))
        fault = due.pop()
        FAULTS[fault]()
        done[fault] += 1
        time.sleep(chance.uniform(1, 3))
    time.sleep(QUIET_END_S)
    last = usage()
    statuses = [stop(name) for name in reversed(MEASURED)]
    stop("tone")
finally:
    for name in reversed(list(running)):
        stop(name)

mixing_point, witness, drifting = (json.load(open(name + ".out")) for name in MEASURED[:3])
ignored = mixing_point["ignored"]
row(f"Soak of {length} s", f"{sum(done.values())} faults of {len(done)} kinds, {witness['xruns']} xruns",
    f"{sum(ignored.values())} datagrams ignored")
moved = witness["worst_timing_error_ns"], witness["worst_phase_error_deg"], witness["oscillator_ppb"]
row("Soak: a source that needs no correction", "-", "moved by {} ns, {} deg and {} ppb".format(*moved))
row("Soak: a source with 10 ppb of drift", f"lost lock {drifting['lock_losses']} times, for "
    f"{drifting['outside_limits_s']} s in all", f"{drifting['state']} at the end")

decoded = sum(span["end_sample"] - span["start_sample"] for span in map(json.loads, open("recorder.out")))
paths = sorted(glob.glob("line-*.wav"))
recorded, stretches = unbroken_stretches(paths)
restarts = done["recorder's server restarted"]
row(f"Soak: recording, in {len(paths)} files", f"{recorded} samples of {decoded}",
    f"{stretches - 1} breaks in the tone, for {restarts} restarts of the server")
for name in MEASURED:
    share = 100 * (last[name][1] - first[name][1]) / (last[name][0] - first[name][0])
    row(f"Soak: {name}", f"{share:.1f}% of a core",
        f"{(settled or first)[name][2]:.1f} MB after each fault once, {last[name][2]:.1f} MB at the end")

assert statuses == [0] * len(MEASURED), statuses
assert moved == (0, 0, 0), "a fault became a correction"
assert drifting["state"] == "locked"
assert recorded == decoded and stretches == restarts + 1, "samples are missing from the recording"
