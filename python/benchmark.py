"""Measures what a small call costs, and whether many of them leak. Run nothing else meanwhile."""

import os
import time
from collections.abc import Callable

import boundsynth

ARBITER = "G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)"
TRACE = [({"r": False}, {"g": False}), ({"r": True}, {"g": True})]
GRANTING = [("m", "*", "g", "m")]
CALLS: dict[str, Callable[[], object]] = {
    "synthesize, one client": lambda: boundsynth.synthesize("G(r -> F g)", inputs=["r"]),
    "synthesize, two clients, minimized": lambda: boundsynth.synthesize(
        ARBITER, inputs=["r1", "r2"], minimize=True
    ),
    "learn": lambda: boundsynth.learn("G(r -> F g)", [TRACE], inputs=["r"]),
    "cover": lambda: boundsynth.cover(regex="bbb[abc]{2}", branching=2),
    "check": lambda: boundsynth.check("G(r -> F g)", GRANTING, inputs=["r"]),
    "encode": lambda: boundsynth.encode(ARBITER, inputs=["r1", "r2"], sys_states=2).clauses,
}
WARM_UP, ROUNDS = 500, 10_000


def resident_megabytes() -> float:
    """Of this process."""
    with open("/proc/self/statm") as sizes:
        return int(sizes.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20


def measure(call: Callable[[], object]) -> str:
    """The mean time of a call, and what all of them leave behind."""
    for _ in range(WARM_UP):
        call()
    before, start = resident_megabytes(), time.perf_counter()
    for _ in range(ROUNDS):
        call()
    milliseconds = (time.perf_counter() - start) * 1000 / ROUNDS
    time.sleep(0.1)
    threads = len(os.listdir("/proc/self/task"))
    return f"{milliseconds:.2f} ms, {resident_megabytes() - before:+.1f} MB, threads: {threads}"


if __name__ == "__main__":
    for name, call in CALLS.items():
        print(f"{name}: {measure(call)}")
