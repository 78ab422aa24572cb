#!/usr/bin/env python3
"""Compares the encodings of bounded synthesis on the realizable specifications of a folder.

Each looks for machines of growing size, on its own solver. The table groups the specifications
by their number of inputs.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

Row = dict[str, Any]

PAIRS = ["explicit=cadical", "input-symbolic=qdimacs:depqbf", "functions=z3"]
#: The most inputs of each group.
GROUPS = [2, 4, 8, 12, 16, 1_000_000]
#: The bound of the exported files, whose size is measured.
STATES = 4


def read_rows(results: Path) -> list[Row]:
    return [json.loads(line) for line in results.read_text().splitlines()]


def realizable_with_inputs(binary: Path, folder: Path) -> dict[Path, int]:
    """One batch decides each file, and hands its inputs to a tool that counts them."""
    tool = "count=sh -c 'echo {ins} | tr , \"\\n\" | grep -c . >&2'"
    with tempfile.TemporaryDirectory() as scratch:
        results = Path(scratch) / "inputs.jsonl"
        command = [str(binary), "batch", f"{folder.resolve()}/*.tlsf", f"--output={results}"]
        command += [f"--tool={tool}", "--backend=auto", "--realizability", "--timeout=10"]
        subprocess.run(command, check=True, capture_output=True)
        rows = read_rows(results)
    realizable = {row["problem"] for row in rows if row["verdict"] == "REALIZABLE"}
    counted = [row for row in rows if row["backend"] == "count" and row["problem"] in realizable]
    return {Path(row["problem"]): int(row["reason"].split()[0]) for row in counted}


def exported_bytes(binary: Path, spec: Path, encoding: str, seconds: float) -> float:
    """Infinite if the file is refused, or is not written in time."""
    command = [str(binary), "encode", "synth", str(spec), f"--sys-states={STATES}"]
    command += [f"--encoding={encoding}", f"--timeout={seconds}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        counted = subprocess.run(["wc", "-c"], stdin=process.stdout, capture_output=True)
        return int(counted.stdout) if process.wait() == 0 else float("inf")


def solved(options: argparse.Namespace, specs: list[Path], pair: str) -> dict[str, float]:
    """The seconds for each specification that gets a machine."""
    encoding, backend = pair.split("=", 1)
    command = [str(options.binary), "batch", *map(str, specs), f"--output={options.results}"]
    command += [f"--backend={backend}", f"--encoding={encoding}", "--engine=bounded-synthesis"]
    command += ["--flags=--effort=low --threads=1", f"--timeout={options.timeout}", "--jobs=2"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return {
        row["problem"]: row["wall_seconds"]
        for row in read_rows(options.results)
        if row["backend"].startswith(f"{backend} --encoding {encoding} ")
        and row["evidence"] == "machine"
        and row["wall_seconds"] <= options.timeout
    }


def size_text(size: float) -> str:
    return "not written" if size == float("inf") else f"{size / 1000:,.0f} kB"


def cell(group: list[Path], times: dict[str, float], sizes: dict[Path, float]) -> str:
    own = [times[str(spec)] for spec in group if str(spec) in times]
    time = f", {median(own):.2f} s" if own else ""
    return f"{len(own)}{time}; {size_text(median(sizes[spec] for spec in group))}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path, help="its realizable .tlsf files are taken")
    parser.add_argument("results", type=Path, help="the file of the batch, for `report`")
    parser.add_argument("--timeout", type=float, default=2)
    parser.add_argument("--every", type=int, default=1, help="take only each so many files")
    parser.add_argument("--pair", action="append", help="ENCODING=BACKEND; repeat for more")
    options = parser.parse_args()
    pairs: list[str] = options.pair or PAIRS
    inputs = realizable_with_inputs(options.binary, options.folder)
    specs = sorted(inputs)[:: options.every]
    times = [solved(options, specs, pair) for pair in pairs]

    def sizes_in(encoding: str) -> dict[Path, float]:
        def size(spec: Path) -> float:
            return exported_bytes(options.binary, spec, encoding, options.timeout)

        with ThreadPoolExecutor(2) as pool:
            return dict(zip(specs, pool.map(size, specs), strict=True))

    encodings = [pair.split("=")[0] for pair in pairs]
    sizes = {encoding: sizes_in(encoding) for encoding in set(encodings)}
    print(f"| inputs | specifications | {' | '.join(pairs)} |\n|{' --- |' * (len(pairs) + 2)}")
    ranges = [*zip([0, *(most + 1 for most in GROUPS)], GROUPS, strict=False), (0, GROUPS[-1])]
    for least, most in ranges:
        if group := [spec for spec in specs if least <= inputs[spec] <= most]:
            counts = [inputs[spec] for spec in group]
            cells = [cell(group, own, sizes[by]) for own, by in zip(times, encodings, strict=True)]
            print(f"| {min(counts)} to {max(counts)} | {len(group)} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
