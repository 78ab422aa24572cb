"""The keyword arguments, which are named as the command line's flags are."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native, _sources
from ._answer import Answer, Progress
from ._backend import Backend, sessions
from ._errors import UsageError
from ._sources import Examples, LanguageSource, MachineSource, Text


class Reading(TypedDict, total=False):
    """How a specification is read."""

    #: The signals of a formula, as a list or with commas; one side is enough. `/regex/` stands for
    #: all that it is found in. `ins` and `outs` are other names for these two.
    inputs: Iterable[str] | None
    outputs: Iterable[str] | None
    ins: Iterable[str] | None
    outs: Iterable[str] | None
    #: Inputs that the machine cannot read, in a specification of any kind.
    unobservable_ins: Iterable[str] | None
    #: A file that lists the signals after `.inputs` and `.outputs`.
    part_file: Text | None
    #: The formula is over finite words.
    finite: bool
    #: The tool for which it was written. All but `spot` imply `finite`.
    dialect: Literal["spot", "lisa", "lydia", "syft", "ltlf2dfa"] | None
    #: Values for the parameters of TLSF. `parameters` is another name for it.
    parameter: Mapping[str, int] | None
    parameters: Mapping[str, int] | None
    #: Who moves first.
    semantics: Literal["mealy", "moore"] | None


class Hints(TypedDict, total=False):
    """Bounds and hints, which all constrain one machine."""

    #: The most states that each player may have; None or `math.inf` for any number.
    sys_states: float | None
    env_states: float | None
    #: Ask for a system for each environment, in place of one for all.
    weak: bool
    #: The second mover writes the label of the state that it reaches.
    state_labelled: bool
    #: Find the fewest states, with a proof.
    minimize: bool
    #: The machine contains this one, follows these traces, and can write each of these words.
    partial: MachineSource | None
    examples: Examples | None
    cover: LanguageSource | None
    #: The machine differs from this one in the fewest edges.
    near: MachineSource | None
    #: The system is several machines, each as `NAME: READS -> WRITES`. `sys_states` bounds each.
    process: str | Iterable[str] | None


class Logs(TypedDict, total=False):
    """More examples, and how a log is sampled."""

    further_examples: Iterable[Examples] | None
    #: Each rising edge of this signal ends a step, or with `!` before it each falling one.
    clock: str | None


class Wishes(TypedDict, total=False):
    """What the machine should be able to do, and what is preferred. Each takes one or a list."""

    #: Some play keeps the assumptions and satisfies the formula; or some continuation always does.
    can: str | Iterable[str] | None
    always_can: str | Iterable[str] | None
    #: Guarantees that may be dropped. An earlier one outweighs all later ones.
    prefer: str | Iterable[str] | None
    #: After those come preferences that are drawn from the specification.
    natural: bool


class Languages(TypedDict, total=False):
    """More that the machine must cover."""

    further_covers: Iterable[LanguageSource] | None
    #: One expression or a list, each as `cover` takes it.
    words: str | Iterable[str] | None
    regex: str | Iterable[str] | None
    #: A word counts only on a play that keeps the assumptions.
    keep_assumptions: bool


class Covering(TypedDict, total=False):
    """What is asked of a tree."""

    #: In place of a language, the prefixes of an expression's words. Its letters are single
    #: characters in `regex`, and whole names or conjunctions in braces in `words`.
    regex: str | None
    words: str | None
    #: The number of directions; by default the least that covers.
    branching: int | None
    #: Under a specification, the most slots of a weight-ranking, and the direction of the root.
    memory: int | None
    root_input: str | None
    #: How much of the tree its documents show.
    depth: int | None


class DecodeArguments(TypedDict, total=False):
    """All settings but `encoding`, which is the name of the first parameter of `decode`."""

    #: A name such as `cadical` or `qdimacs:depqbf`, a `SatSolver`, or a function that makes one.
    backend: Backend
    solver_seed: int | None
    #: For a built-in solver.
    solver_options: Mapping[str, int | float | bool | str] | None
    #: A folder that gets the calls of the solvers.
    record: str | os.PathLike[str] | None
    #: `auto`, `game`, `sat`, the name of one engine, or `no-NAME` for all but that.
    engine: str
    numbers: Literal["auto", "binary", "order"]
    effort: Literal["low", "normal", "max"]
    #: In seconds and megabytes. Past one, the answer is UNKNOWN or the best machine so far.
    timeout: float | None
    memory_limit: int | None
    threads: int | None
    #: Give the verdict alone.
    realizability: bool
    #: Give no verdict on trust.
    certify: bool
    #: Build a small circuit in place of a small machine.
    circuit: bool
    #: Called ten times a second, and for each better answer. If it raises, the work stops.
    progress: Callable[[Progress], object] | None


class Settings(DecodeArguments, total=False):
    """How a problem is solved, and under which limits."""

    encoding: Literal["auto", "explicit", "input-symbolic", "functions"]


class LearnArguments(Reading, Logs, Wishes, Settings, total=False):
    """The keyword arguments of `learn`."""

    #: The machine contains this one.
    partial: MachineSource | None
    #: The answer has so many `queries`; True stands for 5.
    ask: int
    #: Take the machine with the fewest states.
    minimize: bool


class SynthesisArguments(Reading, Hints, Logs, Wishes, Languages, Settings, total=False):
    """The keyword arguments of `synthesize`, `explain` and `check`."""


class DiffArguments(Reading, Settings, total=False):
    """The keyword arguments of `diff`."""


class CoverArguments(Reading, Covering, Settings, total=False):
    """The keyword arguments of `cover`."""


class EncodeArguments(Reading, Hints, Logs, Wishes, Covering, Settings, total=False):
    """The keyword arguments of `encode`."""

    further_covers: Iterable[LanguageSource] | None
    keep_assumptions: bool


#: As they arrive, before they are checked.
Keywords: TypeAlias = Mapping[str, Any]
#: The dictionaries that the native module takes, in which every key must be present.
Parts: TypeAlias = dict[str, object]
#: A specification, or a dictionary with the keys of one in JSON or TOML.
Spec: TypeAlias = Text | Mapping[str, object]


def require_known(function: str, keywords: Keywords, *groups: type) -> None:
    """Refuses a keyword as Python would if each were spelled out."""
    for name in keywords:
        if not any(name in group.__annotations__ for group in groups):
            raise TypeError(f"{function}() got an unexpected keyword argument {name!r}")


def _either(keywords: Keywords, name: str, alias: str) -> Any:  # noqa: ANN401
    if keywords.get(name) is not None and keywords.get(alias) is not None:
        raise UsageError(f"{name} and {alias} are the same; give one")
    return keywords.get(alias) if keywords.get(name) is None else keywords[name]


def _names(names: Iterable[str] | None) -> list[str] | None:
    if isinstance(names, str):
        return [name.strip() for name in names.split(",") if name.strip()]
    return None if names is None else list(names)


def _texts(keywords: Keywords, name: str) -> list[str]:
    texts = keywords.get(name)
    return [] if texts is None else [texts] if isinstance(texts, str) else list(texts)


def _count(keywords: Keywords, name: str) -> int | None:
    value = keywords.get(name)
    if value is None or value == math.inf:
        return None
    if not hasattr(value, "__index__") or not 0 <= operator.index(value) < 2**63:
        raise UsageError(f"{name} must be a whole number that is not negative, but is {value!r}")
    return operator.index(value)


def specification(spec: Spec | None, keywords: Keywords) -> Parts | None:
    """None if there is no specification."""
    if spec is None:
        if any(keywords.get(name) for name in Reading.__annotations__):
            raise UsageError("these arguments say how to read a specification, and none is given")
        return None
    inputs = _names(_either(keywords, "inputs", "ins"))
    outputs = _names(_either(keywords, "outputs", "outs"))
    part_file = keywords.get("part_file")
    path = _sources.path_of(spec)
    has_signals = any(side is not None for side in (inputs, outputs, part_file))
    is_formula = isinstance(spec, str) and path is None and has_signals
    name = "formula" if is_formula else "specification"
    return {
        "source": _sources.specification(name, spec),
        "is_formula": is_formula,
        "path": path,
        "inputs": inputs,
        "outputs": outputs,
        "unobservable_ins": _names(keywords.get("unobservable_ins")) or [],
        "part_file": None if part_file is None else _sources.text("part_file", part_file),
        "finite": bool(keywords.get("finite")),
        "dialect": keywords.get("dialect"),
        "parameters": list(dict(_either(keywords, "parameter", "parameters") or {}).items()),
        "semantics": keywords.get("semantics"),
    }


def synthesis(spec: Spec | None, keywords: Keywords, machine: MachineSource | None = None) -> Parts:
    """The question whether there is a machine, or whether this one is right."""
    if spec is None:
        raise UsageError("a specification is needed")
    partial, examples, cover, near = map(keywords.get, ("partial", "examples", "cover", "near"))
    problem = {
        "specification": specification(spec, keywords),
        **{name: _count(keywords, name) for name in ("sys_states", "env_states")},
        **{name: bool(keywords.get(name)) for name in ("weak", "state_labelled", "minimize")},
        "partial": None if partial is None else _sources.machine("partial", partial),
        "examples": None if examples is None else _sources.examples(examples),
        "further_examples": [
            _sources.examples(own) for own in keywords.get("further_examples") or []
        ],
        "clock": keywords.get("clock"),
        "near": None if near is None else _sources.machine("near", near),
        "cover": None if cover is None else _sources.language(cover),
        "further_covers": [_sources.language(own) for own in keywords.get("further_covers") or []],
        **{
            name: _texts(keywords, name)
            for name in ("words", "regex", "can", "always_can", "prefer", "process")
        },
        **{name: bool(keywords.get(name)) for name in ("keep_assumptions", "natural")},
    }
    given = None if machine is None else _sources.machine("machine", machine)
    return {"synthesis": problem, "machine": given, "coverability": None}


def coverability(language: LanguageSource | None, spec: Spec | None, keywords: Keywords) -> Parts:
    """The question whether there is a tree."""
    if (
        sum(own is not None for own in (language, keywords.get("regex"), keywords.get("words")))
        != 1
    ):
        raise UsageError("give exactly one of language, regex and words")
    problem = {
        "language": None if language is None else _sources.language(language),
        "specification": specification(spec, keywords),
        **{name: keywords.get(name) for name in ("regex", "words", "root_input")},
        **{name: _count(keywords, name) for name in ("branching", "memory", "depth")},
    }
    return {"synthesis": None, "machine": None, "coverability": problem}


def settings(keywords: Keywords) -> Parts:
    """How to solve."""
    callback = keywords.get("progress")

    def report(seconds: float, activity: str, best: _native.Answer | None) -> None:
        keywords["progress"](Progress(seconds, activity, None if best is None else Answer(best)))

    backend, options = keywords.get("backend"), keywords.get("solver_options") or {}
    return {
        "backend": backend if isinstance(backend, str) else None,
        "sessions": sessions(backend),
        "solver_options": [
            (name, str(value).lower() if isinstance(value, bool) else str(value))
            for name, value in options.items()
        ],
        **{name: keywords.get(name) for name in ("engine", "encoding", "numbers", "effort")},
        "record": keywords.get("record"),
        **{name: bool(keywords.get(name)) for name in ("realizability", "certify", "circuit")},
        **{name: _count(keywords, name) for name in ("memory_limit", "threads", "solver_seed")},
        "ask": 5 if keywords.get("ask") is True else _count(keywords, "ask"),
        "timeout": None if keywords.get("timeout") == math.inf else keywords.get("timeout"),
        "progress": None if callback is None else report,
    }
