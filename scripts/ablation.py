#!/usr/bin/env python3
"""Shows what each engine decides alone, and what is lost without each engine and heuristic."""

import argparse
import json
import math
import random
import re
import shlex
import subprocess
import tempfile
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

HEURISTICS = Path(__file__).parent.parent / "benchmarks/ablation/heuristics.toml"


class Problem(NamedTuple):
    folder: Path
    command: str


class Run(NamedTuple):
    #: The engine that decided, if one did. A minimum counts only with its lower bound.
    engine: str | None
    seconds: float
    size: int


def sample(source: str) -> list[Problem]:
    name, _, step = source.partition(":")
    path, every = Path(name), int(step or 1)
    if path.is_dir():
        names = [spec.name for spec in sorted(path.glob("*.tlsf"))]
        forms = [(" --realizability", every), ("", 2 * every), (" --circuit", 4 * every)]
        return [
            Problem(path, f"synth {name}{flag}") for flag, nth in forms for name in names[::nth]
        ]
    if path.suffix == ".toml":
        commands = [entry["command"] for entry in tomllib.loads(path.read_text())["problems"]]
    else:
        commands = re.findall(r"\t((?:synth|learn|cover) [^\t\n]*)", path.read_text())
    return [Problem(path.parent, command) for command in commands[::every]]


def parity_game(folder: Path, size: int, colours: int = 8000) -> Problem:
    """Each state has a random owner, a random priority and two random successors."""
    draw, condition = random.Random(size).randrange, "Inf(0)"
    for colour in range(1, colours):
        condition = (
            f"Fin({colour}) & ({condition})" if colour % 2 else f"Inf({colour}) | ({condition})"
        )
    text = 'HOA: v1 Start: 0 AP: 2 "r" "g" controllable-AP: 1 '
    text += f"Acceptance: {colours} {condition} --BODY--\n"
    for state in range(size):
        owner = draw(2)
        text += (
            f"State: {state} {{{draw(colours)}}} [{owner}] {draw(size)} [!{owner}] {draw(size)}\n"
        )
    (folder / f"{size}.hoa").write_text(text + "--END--\n")
    return Problem(folder, f"synth {size}.hoa --realizability")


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


def run_all(problems: list[Problem], *flags: str) -> dict[Problem, Run]:
    """Each run has one thread, so that it is repeatable, and two run at once."""
    with ThreadPoolExecutor(2) as pool:
        runs = pool.map(lambda problem: run(problem, "--threads=1", *flags), problems)
        return dict(zip(problems, runs, strict=True))


def loss(problems: list[Problem], *flags: str) -> str:
    """The problems, those lost, and the mean ratios of time and size on the others."""
    kept = [
        (usual[problem], new) for problem, new in run_all(problems, *flags).items() if new.engine
    ]
    times = sum(math.log(max(new.seconds, 0.02) / max(old.seconds, 0.02)) for old, new in kept)
    sizes = sum(math.log(new.size / old.size) for old, new in kept)
    means = [f"{math.exp(total / len(kept)):.2f}" if kept else "" for total in (times, sizes)]
    return " | ".join([str(len(problems)), str(len(problems) - len(kept)), *means])


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("binary", type=lambda path: Path(path).resolve())
parser.add_argument(
    "sources",
    nargs="+",
    help="a suite, a folder of TLSF files, or a table of commands; `:N` takes every Nth",
)
parser.add_argument("--timeout", default="2")
parser.add_argument(
    "--only", default="", help="a regular expression for the engines and heuristics"
)
options = parser.parse_args()
scratch = tempfile.TemporaryDirectory()
problems = [problem for source in options.sources for problem in sample(source)]
usual = run_all(
    problems + [parity_game(Path(scratch.name), size) for size in range(8000, 32000, 2000)]
)
solved = [problem for problem in usual if usual[problem].engine]
print(f"{len(solved)} of {len(usual)} problems are solved.\n")
print("| engine | alone | first | lost without it | time | size |\n" + "| --- " * 6 + "|")
for name in subprocess.check_output([options.binary, "engines", "--names"], text=True).split():
    if re.search(options.only, name):
        own = [problem for problem in solved if usual[problem].engine == name]
        alone = run_all([*{*solved[::10], *own[:5]}], "--engine", name).values()
        count = f"{sum(run.engine is not None for run in alone)} of {len(alone)}"
        print(f"| `{name}` | {count} | {loss(own, '--engine', f'no-{name}')} |", flush=True)
print("\n| heuristic | problems | lost without it | time | size |\n" + "| --- " * 5 + "|")
for pattern, switches in tomllib.loads(HEURISTICS.read_text()).items():
    own = [problem for problem in solved if re.search(pattern, problem.command)]
    for switch in filter(re.compile(options.only).search, switches):
        print(
            f"| `{switch}` | {loss(own, *(f'--tune={entry}' for entry in switch.split()))} |",
            flush=True,
        )
