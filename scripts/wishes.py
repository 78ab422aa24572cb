#!/usr/bin/env python3
"""Counts how often wishes are answered, on the realizable specifications of a folder.

A specification takes part if plain synthesis answers it with a circuit in a short time. Each kind
of wish then gets one run, which asks for a circuit too. The formulas of --can and --always-can
are `F o`, for all outputs together, and their circuits are not made smaller.
"""

from __future__ import annotations

import argparse
import json
import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Answer = dict[str, Any]

KINDS: dict[str, Callable[[list[str]], list[str]]] = {
    "--natural": lambda _: ["--natural"],
    "--can": lambda outputs: ["--effort=low", *(f'--can=F "{name}"' for name in outputs)],
    "--always-can": lambda outputs: [
        "--effort=low",
        *(f'--always-can=F "{name}"' for name in outputs),
    ],
}


def synthesize(binary: Path, spec: Path, flags: list[str], seconds: float) -> Answer:
    command = [str(binary), "synth", str(spec), "--format=json", "--circuit", *flags]
    start = time.monotonic()
    done = subprocess.run([*command, f"--timeout={seconds}"], capture_output=True, text=True)
    if not done.stdout:
        raise SystemExit(f"{spec} {' '.join(flags)[:200]}: {done.stderr}")
    answer: Answer = json.loads(done.stdout)
    return answer | {"seconds": time.monotonic() - start}


def has_checked_controller(answer: Answer) -> bool:
    return answer["evidence"] == "machine" and ("circuit" in answer or "machine" in answer)


def outputs_of(answer: Answer) -> list[str]:
    return re.findall(r"(?m)^o\d+ (.*)$", answer["circuit"])


def summary(kind: str, answers: list[Answer]) -> str:
    def share(count: int) -> str:
        return f"{count} of {len(answers)} ({100 * count / max(len(answers), 1):.1f}%)"

    checked = sum(map(has_checked_controller, answers))
    if kind == "--natural":
        lists = [answer.get("preferences", []) for answer in answers if "circuit" in answer]
        settled = sum(all(own["settled"] for own in preferences) for preferences in lists)
        return f"| `{kind}` | {share(checked)} | all preferences settled for {settled} |"
    refuted = [answer for answer in answers if answer["verdict"] == "UNREALIZABLE"]
    trusted = sum(answer["evidence"] == "trusted" for answer in refuted)
    detail = f"{checked} controllers, {len(refuted)} unrealizable, {trusted} of those on trust"
    return f"| `{kind}` | {share(checked + len(refuted))} | {detail} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path, help="its .tlsf files are taken")
    parser.add_argument("--timeout", type=float, default=10, help="for each run with wishes")
    parser.add_argument("--plain-timeout", type=float, default=1, help="for plain synthesis")
    parser.add_argument("--every", type=int, default=1, help="take only each so many files")
    parser.add_argument("--only", default="", help="a regular expression for the files")
    parser.add_argument("--kind", action="append", choices=[kind[2:] for kind in KINDS])
    parser.add_argument("--flags", default="", help="further flags for the runs with wishes")
    options = parser.parse_args()
    kinds = [f"--{kind}" for kind in options.kind] if options.kind else list(KINDS)
    specs = sorted(options.folder.glob("*.tlsf"))
    answers: dict[str, list[Answer]] = {kind: [] for kind in kinds}
    for spec in [own for own in specs if re.search(options.only, own.name)][:: options.every]:
        plain = synthesize(options.binary, spec, ["--effort=low"], options.plain_timeout)
        if not has_checked_controller(plain):
            continue
        line = spec.stem
        for kind in kinds:
            flags = KINDS[kind](outputs_of(plain)) + options.flags.split()
            answer = synthesize(options.binary, spec, flags, options.timeout)
            answers[kind].append(answer)
            unsettled = sum(not own["settled"] for own in answer.get("preferences", []))
            line += f"  {kind} {answer['verdict']} {answer['seconds']:.1f} s"
            line += f", {unsettled} unsettled" if unsettled else ""
        print(line, flush=True)
    print("| wish | answered | |\n| --- | --- | --- |")
    for kind in kinds:
        print(summary(kind, answers[kind]))


if __name__ == "__main__":
    main()
