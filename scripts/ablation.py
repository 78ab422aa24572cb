#!/usr/bin/env python3
"""Shows what each engine decides alone, and what is lost without each engine and heuristic.

The suites are those of `boundsynth batch`, with a `command` for each problem.
"""

import argparse
import json
import math
import re
import shlex
import subprocess
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

#: The entries of the tuning table that switch a heuristic off, and the commands that it bears on.
HEURISTICS = {
    "part_width": "^synth [^ ]*( --realizability)?$",
    "exploring_layer": "--realizability",
    "finding_regions,improving_by_regions": "^synth [^ ]*$|--partial",
    "forgetting": "^synth [^ ]*$|--partial",
    "redirecting": "^synth [^ ]*$",
    "dropped_conjuncts": "^synth [^ ]*$",
    "start_states": "--circuit",
    "finding_fooling_set": "--minimize",
    "lasso_length": "--env-states",
    "landmarks": "--env-states",
    "refilling": "--env-states",
    "constant_opponents": "--env-states",
    "few_comparisons": "--sys-states",
}


class Problem(NamedTuple):
    folder: Path
    command: str


class Run(NamedTuple):
    #: The engine that decided, if one did. A minimum counts only with its lower bound.
    engine: str | None
    seconds: float
    size: int


def run(problem: Problem, *flags: str) -> Run:
    words = [*shlex.split(problem.command), "--format=json", f"--timeout={options.timeout}", *flags]
    start = time.perf_counter()
    done = subprocess.run([options.binary, *words], cwd=problem.folder, capture_output=True)
    if done.returncode not in (0, 1, 3):
        raise SystemExit(f"{shlex.join(words)}: {done.stderr.decode()}")
    stats = json.loads(done.stdout)["stats"]
    is_open = "--minimize" in words and stats["states"] != stats["lower_bound"]
    size = stats["states"] or 1 if stats["gates"] is None else 1 + stats["latches"] + stats["gates"]
    return Run(None if is_open else stats["decided_by"], time.perf_counter() - start, size)


def loss(problems: list[Problem], *flags: str) -> str:
    """The problems lost, and the geometric means of the ratios of time and size on the others."""
    pairs = [(usual[problem], run(problem, *flags)) for problem in problems]
    kept = [(old, new) for old, new in pairs if new.engine]
    times = sum(math.log(max(new.seconds, 0.02) / max(old.seconds, 0.02)) for old, new in kept)
    sizes = sum(math.log(new.size / old.size) for old, new in kept)
    means = [f"{math.exp(total / len(kept)):.2f}" if kept else "" for total in (times, sizes)]
    return " | ".join([str(len(pairs)), str(len(pairs) - len(kept)), *means])


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("binary", type=lambda path: Path(path).resolve())
parser.add_argument("suites", type=Path, nargs="+")
parser.add_argument("--timeout", default="3")
parser.add_argument("--every", type=int, default=1, help="run engines alone on every Nth problem")
options = parser.parse_args()
entries = [(s, e) for s in options.suites for e in tomllib.loads(s.read_text())["problems"]]
problems = [Problem(suite.parent, entry["command"]) for suite, entry in entries]
usual = {problem: run(problem) for problem in problems}
solved = [problem for problem in problems if usual[problem].engine]
sample = problems[:: options.every]
print(f"{len(solved)} of {len(problems)} problems are solved.\n")
print(f"| engine | alone, of {len(sample)} | first | lost without it | time | size |")
print("| --- " * 6 + "|")
for name in subprocess.check_output([options.binary, "engines", "--names"], text=True).split():
    with ThreadPoolExecutor(2) as pool:
        alone = [pool.submit(run, problem, "--engine", name) for problem in sample]
    count = sum(future.result().engine is not None for future in alone)
    own = [problem for problem in solved if usual[problem].engine == name]
    print(f"| `{name}` | {count} | {loss(own, '--engine', f'no-{name}')} |", flush=True)
print("\n| heuristic | problems | lost without it | time | size |\n" + "| --- " * 5 + "|")
for names, pattern in HEURISTICS.items():
    own = [problem for problem in solved if re.search(pattern, problem.command)]
    switches = [f"--tune={name}=0" for name in names.split(",")]
    print(f"| `{names}` | {loss(own, *switches)} |", flush=True)
