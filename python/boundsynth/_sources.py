"""Turns text, paths and plain data into inputs.

Plain data is written in the format that a file would have, with one item on each line. So the one
reader checks both, and the line of a fault is the number of the trace, edge or state.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TypeAlias

from . import _native
from ._errors import InputError, exception
from ._machine import Machine

Path: TypeAlias = str | os.PathLike[str]
#: A path, or the content of a file. A string is a path if it is one line with a known extension.
Text: TypeAlias = str | bytes | os.PathLike[str]
#: A Boolean formula or a letter, or values of signals. Signals that are left out may have any.
Guard: TypeAlias = str | Mapping[str, object]
#: Its steps, each a pair of inputs and outputs.
Trace: TypeAlias = Iterable[Sequence[Guard]]


@dataclass(frozen=True)
class Forbidden:
    """Among examples, a trace with which no play may start."""

    steps: Trace


Examples: TypeAlias = Text | Iterable[str | Trace | Forbidden]
#: Edges of source, guard, what is written and target, of which the first leaves the initial state;
#: or a dictionary with `initial` and `edges`.
MachineSource: TypeAlias = Text | Machine | Mapping[str, object] | Iterable[Sequence[Guard]]
#: Words that start with the same label, or a dictionary with `initial` and `states`.
LanguageSource: TypeAlias = Text | Mapping[str, object] | Iterable[Sequence[Guard]]

_FILE_NAME = re.compile(
    r"[^\n{]*\.(tlsf|ltlf?|json|bosy|toml|e?hoa|aag|aig|traces|part|txt|cnf|qdimacs|smt2|gz"
    r"|dot|gv|kiss2?|csv|tsv|vcd|spectra|slugsin|structuredslugs)",
    re.IGNORECASE,
)


def path_of(source: object) -> Path | None:
    """The path that the source is, if it is one."""
    if isinstance(source, str):
        return source if _FILE_NAME.fullmatch(source) else None
    return source if isinstance(source, os.PathLike) else None


def text(name: str, source: object, *, is_of_solver: bool = False) -> _native.Input:
    """A file or its content. `name` stands for the content in error messages."""
    if path := path_of(source):
        return _native.Input.from_path(path, is_of_solver)
    if isinstance(source, str):
        source = source.encode(errors="replace")
    if not isinstance(source, bytes):
        raise TypeError(f"{name} must be text or a path, not {type(source).__name__}")
    return _native.Input.from_bytes(name, source)


def _content(name: str, content: str) -> _native.Input:
    return text(name, content.encode(errors="replace"))


def _is_text(source: object) -> bool:
    return isinstance(source, str | bytes | os.PathLike)


@dataclass(frozen=True)
class _Place:
    """An item of plain data."""

    name: str
    number: int

    def fault(self, cause: str) -> Exception:
        place = (self.name, self.number, 1)
        return exception("Input", f"{self.name}:{self.number}:1: {cause}", cause, place)

    def items(self, data: object, what: str, count: int | None = None) -> list[object]:
        is_list = isinstance(data, Iterable) and not isinstance(data, str | bytes | Mapping)
        items = list(data) if isinstance(data, Iterable) and is_list else None
        if items is None or count not in (None, len(items)):
            raise self.fault(f"expected {what}, not {data!r:.80}")
        return items

    def guard(self, guard: object) -> str:
        if isinstance(guard, str):
            return guard
        if not isinstance(guard, Mapping):
            raise self.fault(f"expected a string or a dictionary of signals, not {guard!r:.80}")
        return " & ".join(self._literal(*item) for item in guard.items()) or "*"

    def label(self, label: object) -> str:
        """A label of a language is compared as text, and so has one spelling of each literal."""
        if isinstance(label, Mapping):
            label = {name: bool(own) if own in (0, 1) else own for name, own in label.items()}
        return self.guard(label)

    def _literal(self, name: object, value: object) -> str:
        if (
            isinstance(name, str)
            and isinstance(value, Integral | str)
            and not isinstance(value, bool)
        ):
            # A Boolean signal takes `=0` and `=1` too.
            if re.fullmatch(r"-?\w+", str(value)):
                return f"{_signal(name)}={value}"
        elif isinstance(name, str) and value in (False, True):
            return ("" if value else "!") + _signal(name)
        raise self.fault(f"expected a name and its value, not {name!r}: {value!r:.80}")


def _places(name: str, data: object, what: str) -> list[tuple[_Place, object]]:
    items = _Place(name, 1).items(data, what)
    return [(_Place(name, number), item) for number, item in enumerate(items, 1)]


def _signal(name: str) -> str:
    """The name, in quotes unless it cannot be taken for anything else."""
    if re.fullmatch(r"[a-z_][a-z0-9_]*", name) and name not in ("true", "false", "xor"):
        return name
    escapes = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"}
    return '"' + "".join(escapes.get(mark, mark) for mark in name) + '"'


def _json(data: object) -> str:
    try:
        return json.dumps(data, ensure_ascii=False)
    except (TypeError, ValueError) as cause:
        raise InputError(f"this is not plain data: {cause}") from None


def _document(name: str, fields: Mapping[str, object], key: str, items: str) -> _native.Input:
    """The other fields stand on the first item's line, where the reader checks them too."""
    others = "".join(f"{_json(own)}: {_json(fields[own])}, " for own in fields if own != key)
    return _content(name, f'{{{others}"{key}": {items}}}')


def specification(name: str, source: Text | Mapping[str, object]) -> _native.Input:
    """A specification in any format."""
    if isinstance(source, Mapping):
        return _content(name, _json(dict(source)))
    return text(name, source)


def examples(source: Examples) -> _native.Input:
    """Example traces."""
    if _is_text(source):
        return text("examples", source)
    lines = [_trace(*item) for item in _places("examples", source, "a list of traces")]
    return _content("examples", "\n".join(lines))


def _trace(place: _Place, trace: object) -> str:
    if isinstance(trace, str):
        return trace
    if isinstance(trace, Forbidden):
        return "not " + _trace(place, trace.steps)
    steps = []
    for step in place.items(trace, "a list of steps"):
        sides = place.items(step, "a step of inputs and outputs", 2)
        steps.append("".join(f"{{{place.guard(side)}}}" for side in sides))
    return " # ".join(steps)


def machine(name: str, source: MachineSource) -> _native.Input:
    """A machine, which may be partial."""
    if isinstance(source, Machine):
        return text(name, source._document())
    if _is_text(source):
        return text(name, source)
    if isinstance(source, Mapping) and "edges" not in source:
        return _content(name, _json(dict(source)))
    edges = source["edges"] if isinstance(source, Mapping) else source
    rows = []
    for place, edge in _places(name, edges, "a list of edges"):
        start, read, written, end = place.items(edge, "an edge of four parts", 4)
        rows.append([str(start), place.guard(read), place.guard(written), str(end)])
    fields = dict(source) if isinstance(source, Mapping) else {}
    fields["initial"] = str(fields.get("initial", rows[0][0] if rows else "m0"))
    return _document(name, fields, "edges", "[" + ",\n".join(map(_json, rows)) + "]")


def language(source: LanguageSource) -> _native.Input:
    """A language to cover."""
    if _is_text(source):
        return text("language", source)
    fields = source if isinstance(source, Mapping) else _prefix_tree(source)
    states = fields.get("states")
    if not isinstance(states, Mapping):
        raise _Place("language", 1).fault("expected `states`, a dictionary by their names")
    entries = []
    for number, (name, state) in enumerate(states.items(), 1):
        if isinstance(state, Mapping) and "label" in state:
            state = {**state, "label": _Place("language", number).label(state["label"])}
        entries.append(f"{_json(name)}: {_json(state)}")
    return _document("language", fields, "states", "{" + ",\n".join(entries) + "}")


def _prefix_tree(words: object) -> Mapping[str, object]:
    """The language of these words' prefixes, with a state for each."""
    labels: list[str] = []
    successors: list[list[str]] = []
    children: dict[tuple[int | None, str], int] = {}
    for place, word in _places("language", words, "a list of words"):
        parent = None
        for label in map(
            place.label, word if isinstance(word, str) else place.items(word, "a word")
        ):
            if (parent, label) not in children:
                if parent is not None:
                    successors[parent].append(f"q{len(labels)}")
                elif labels:
                    raise place.fault(
                        f"all words must start alike, but the first has `{labels[0]}`"
                    )
                children[parent, label] = len(labels)
                labels.append(label)
                successors.append([])
            parent = children[parent, label]
    if not labels:
        raise _Place("language", 1).fault("a language needs a word")
    states = {
        f"q{state}": {"label": label, "next": successors[state]}
        for state, label in enumerate(labels)
    }
    return {"initial": "q0", "states": states}
