#!/usr/bin/env python3
"""Plays a user who has a controller in mind, and counts the examples that `learn` needs to find it.

The user starts with two idle steps. After each round they add one shortest trace on which the
machine is wrong. With --ask they answer the first query instead, as long as there is one.
"""

import argparse
import json
import re
import runpy
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import compress, product
from pathlib import Path
from typing import Any, NamedTuple

#: The signals that are set.
Letter = frozenset[str]
Word = tuple[Letter, ...]
IDLE: Letter = frozenset()
#: A lesson that is not learned from so many examples counts as twice that.
PATIENCE = 200


class Lesson(NamedTuple):
    name: str
    inputs: list[str]
    outputs: list[str]
    assumptions: list[str]
    guarantees: list[str]
    initial: Any
    step: Callable[[Any, Letter], tuple[set[str], Any]]
    #: Whether the assumptions allow the third letter after a step with the first two.
    may_follow: Callable[[Letter, Letter, Letter], bool] = lambda *_: True

    def answers(self, word: Word) -> Iterator[Letter]:
        state = self.initial
        for read in word:
            written, state = self.step(state, read)
            yield frozenset(written)

    def trace(self, word: Word) -> str:
        def braces(names: list[str], letter: Letter) -> str:
            return "{" + ", ".join(name if name in letter else f"!{name}" for name in names) + "}"

        steps = zip(word, self.answers(word), strict=True)
        return " # ".join(
            braces(self.inputs, read) + braces(self.outputs, own) for read, own in steps
        )


def set_in(text: str) -> Letter:
    return frozenset(name for sign, name in re.findall(r"(!?)(\w+)", text) if not sign) - {"true"}


@cache
def holds(guard: str, letter: Letter) -> bool:
    values = re.sub(r"\w+", lambda name: str(name[0] in letter or name[0] == "true"), guard)
    return bool(eval(values.replace("!", " not ").replace("&", "and").replace("|", "or")))


class Machine:
    def __init__(self, document: dict[str, Any]) -> None:
        self.initial: str = document["initial"]
        self.edges: dict[str, list[tuple[str, Letter, str]]] = {}
        for source, guard, written, target in document["edges"]:
            self.edges.setdefault(source, []).append((guard, set_in(written), target))

    def step(self, state: str, read: Letter) -> tuple[Letter, str]:
        return next((own, target) for guard, own, target in self.edges[state] if holds(guard, read))

    def answers(self, word: Word) -> Iterator[Letter]:
        state = self.initial
        for read in word:
            written, state = self.step(state, read)
            yield written


def transitions(lesson: Lesson, machine: Machine | None) -> Iterator[tuple[Word, bool]]:
    """A shortest word for each step of the product, and whether the machine gets it right."""
    choices = product((False, True), repeat=len(lesson.inputs))
    letters = sorted((frozenset(compress(lesson.inputs, bits)) for bits in choices), key=len)
    start = (lesson.initial, machine.initial if machine else "", IDLE, IDLE)
    words: dict[tuple[Any, str, Letter, Letter], Word] = {start: ()}
    for meant, own, last_read, last_written in (queue := [start]):
        for read in filter(lambda read: lesson.may_follow(last_read, last_written, read), letters):
            wanted, next_meant = lesson.step(meant, read)
            written, next_own = machine.step(own, read) if machine else (frozenset(wanted), "")
            word = (*words[meant, own, last_read, last_written], read)
            yield word, written == wanted
            if written == wanted and (node := (next_meant, next_own, read, written)) not in words:
                words[node] = word
                queue.append(node)


class Result(NamedTuple):
    examples: int
    #: Of the examples, those that answer a query.
    answers: int
    slowest_round: float
    #: For each round, the share of the right steps that the next round gets wrong.
    spoiled: list[float]


def teach(lesson: Lesson, folder: Path) -> Result:
    spec = folder / f"{lesson.name}.json"
    keys = ["inputs", "outputs", "assumptions", "guarantees"]
    spec.write_text(
        json.dumps({key: getattr(lesson, key) for key in keys} | {"semantics": "mealy"})
    )
    command = [options.binary, "learn", spec, "--examples=-", "--format=json", "--timeout=3"]
    command += [f"--engine={options.engine}", *["--ask=1"] * options.ask]
    probes = {word: list(lesson.answers(word)) for word, _ in transitions(lesson, None)}
    words: list[Word] = [(IDLE, IDLE)]
    answers, slowest, spoiled, right = 0, 0.0, [], set[Word]()
    while len(words) <= PATIENCE:
        start, traces = time.perf_counter(), "\n".join(map(lesson.trace, words))
        done = subprocess.run(command, input=traces, capture_output=True, text=True)
        slowest = max(slowest, time.perf_counter() - start)
        if done.returncode == 3:
            break
        done.check_returncode()
        answer = json.loads(done.stdout)
        machine = Machine(answer["machine"])
        was_right, right = (
            right,
            {word for word in probes if list(machine.answers(word)) == probes[word]},
        )
        spoiled += [len(was_right - right) / len(was_right)] if was_right else []
        wrong = next(
            (word for word, is_right in transitions(lesson, machine) if not is_right), None
        )
        if wrong is None:
            return Result(len(words), answers, slowest, spoiled)
        if "queries" in answer:
            # The user stops at the first step that is wrong.
            asked = tuple(set_in(step["inputs"]) for step in answer["queries"][0]["steps"])
            pairs = enumerate(zip(machine.answers(asked), lesson.answers(asked), strict=True), 1)
            wrong = asked[: next((length for length, (own, meant) in pairs if own != meant), None)]
            answers += 1
        words.append(wrong)
    return Result(2 * PATIENCE, answers, slowest, spoiled)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("lessons", help="a Python file that defines LESSONS, with `Lesson` given")
    parser.add_argument("--only", default="", help="a regular expression for their names")
    parser.add_argument("--engine", default="auto")
    parser.add_argument("--ask", action="store_true")
    options = parser.parse_args()
    lessons = runpy.run_path(options.lessons, {"Lesson": Lesson})["LESSONS"]
    lessons = [lesson for lesson in lessons if re.search(options.only, lesson.name)]
    results = []
    print("| lesson | examples | of which answers | slowest round |\n" + "| --- " * 4 + "|")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        for lesson, result in zip(
            lessons, pool.map(lambda own: teach(own, Path(folder)), lessons), strict=True
        ):
            results.append(result)
            count = result.examples if result.examples <= PATIENCE else "not learned"
            print(
                f"| {lesson.name} | {count} | {result.answers} | {result.slowest_round:.2f} s |",
                flush=True,
            )
    learned = sum(result.examples <= PATIENCE for result in results)
    mean = statistics.geometric_mean(result.examples for result in results)
    spoiled = statistics.mean([share for result in results for share in result.spoiled] or [0])
    print(f"\n{learned} of {len(results)} are learned, from {mean:.1f} examples.")
    print(f"One more example spoils {spoiled:.1%} of the steps that were right.")
