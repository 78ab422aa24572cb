"""Answers, and what they say."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from . import _native
from ._covering import (
    Child,
    Flow,
    Group,
    RankedWeight,
    Tree,
    TreeState,
    WeightDistribution,
    WeightRanking,
)
from ._errors import LimitError
from ._machine import Machine, textual


class Step(NamedTuple):
    """One round of a play. Each side is the signals that are set, or its one letter."""

    inputs: list[str]
    outputs: list[str]


@dataclass(frozen=True)
class Lasso:
    """An infinite play: the prefix once, and then the cycle for ever."""

    prefix: list[Step]
    cycle: list[Step]


@dataclass(frozen=True)
class Source:
    """A part of a problem, in its user's own words."""

    #: A bound has no file and no line.
    file: str | None
    line: int | None
    text: str
    #: The values of the indices that the text uses.
    indices: dict[str, int]


@dataclass(frozen=True)
class Finding:
    """One part of an explanation, a guarantee that a machine breaks, or a warning of vacuity."""

    #: `conflict`, `story`, `repair`, `vacuous`, `unused-assumptions`, `redundant-guarantees`,
    #: `dead-triggers`, `constant-outputs`, `broken`, `environment-at-fault` or `advice`.
    kind: str
    message: str
    sources: list[Source]
    _text: str = field(repr=False)
    #: The lines of a story.
    steps: list[str] = field(default_factory=list)
    #: The step, from 1, in which a guarantee is broken.
    step: int | None = None
    #: The assumption of a repair.
    formula: str | None = None
    #: The outputs that never change.
    signals: list[str] = field(default_factory=list)
    #: Whether a conflict can be met without any one member, and whether all that was checked.
    is_minimal: bool | None = None
    is_checked: bool | None = None
    #: The file and line of the step, if it is in a log.
    log: Source | None = None

    def __str__(self) -> str:
        return self._text


def _source(fields: dict[str, Any]) -> Source:
    fields["indices"] = dict(fields["indices"])
    return Source(**fields)


def _finding(document: str, text: str) -> Finding:
    fields = json.loads(document)
    sources = [_source(own) for own in fields.pop("sources")]
    if "log" in fields:
        fields["log"] = _source(fields["log"])
    return Finding(**fields, sources=sources, _text=text)


@dataclass(frozen=True)
class Change:
    """Edges of one state that differ alike from those of the machine `near`."""

    state: str
    reads: str
    #: How many input letters those are.
    edges: int
    writes: str
    next: str
    #: None for a new state.
    old_writes: str | None
    old_next: str | None


@dataclass(frozen=True)
class DifferenceStep:
    """What two machines read in one step, and what each writes."""

    reads: str
    first: str
    second: str


@dataclass(frozen=True)
class Preference:
    """A guarantee that may be dropped, with its fate."""

    #: As `prefer` takes it.
    formula: str
    kept: bool
    #: Otherwise the search did not find out whether it can be kept.
    settled: bool
    #: What a preference of `natural` is for.
    purpose: str | None = None
    #: If it was dropped: what the checker has confirmed of that, and what it conflicts with.
    evidence: str | None = None
    conflict: list[Source] | None = None


def _preference(fields: dict[str, Any]) -> Preference:
    if "conflict" in fields:
        fields["conflict"] = [_source(own) for own in fields["conflict"]]
    return Preference(**fields)


@dataclass(frozen=True)
class Possibility:
    """Something that the machine can do, with a play in which it does."""

    formula: str
    #: Whether it stays possible from every point.
    always: bool
    #: Each step is its inputs and its outputs, as text. The cycle repeats for ever.
    prefix: list[list[str]]
    cycle: list[list[str]]


@dataclass(frozen=True)
class QueryStep:
    """One step of a query. Inputs and outputs are in braces, as a trace has them."""

    inputs: str
    #: First what the machine writes, and then what else the specification and the examples allow.
    outputs: list[str]
    has_more_outputs: bool


@dataclass(frozen=True)
class Query:
    """A play whose last output is a guess. It prints as traces to choose from."""

    steps: list[QueryStep]
    _text: str = field(repr=False)

    def trace(self, step: int, outputs: str) -> str:
        """The example that follows the machine up to this step, and ends with these outputs."""
        earlier = [own.inputs + own.outputs[0] for own in self.steps[:step]]
        return " # ".join([*earlier, self.steps[step].inputs + outputs])

    def __str__(self) -> str:
        return self._text


class Answer:
    """A verdict with its checked witness. `print` gives what the command line prints."""

    #: `REALIZABLE`, `UNREALIZABLE`, `COVERABLE`, `UNCOVERABLE`, `HOLDS`, `VIOLATED`, `SAME`,
    #: `DIFFERENT` or `UNKNOWN`.
    verdict: str
    #: What the checker has confirmed: `machine`, `counter-strategy`, `lasso`, `proof` or `trusted`.
    evidence: str
    #: Why the verdict is "no" or unknown.
    reason: str | None
    #: What a user should know about the reach of the verdict.
    notes: list[str]
    #: The size of the machine, tree or counter-strategy.
    states: int | None
    #: No machine has fewer states. That is proved if its evidence is `proof`, and else `trusted`.
    lower_bound: int | None
    lower_bound_evidence: str | None

    def __init__(self, native: _native.Answer) -> None:
        self._native = native
        self.verdict = native.verdict()
        self.evidence = native.evidence()
        self.reason = native.reason()
        self.notes = native.notes()
        self.states = native.states()
        self.lower_bound = native.lower_bound()
        self.lower_bound_evidence = native.lower_bound_evidence()

    @property
    def truth(self) -> bool | None:
        """Yes, no, or None if the verdict is unknown."""
        if self.verdict == "UNKNOWN":
            return None
        return self.verdict in ("REALIZABLE", "COVERABLE", "HOLDS", "SAME")

    @property
    def machine(self) -> Machine | None:
        """The system's machine or circuit."""
        own = self._strategy
        return None if own is None or own.is_counter_strategy else own

    @property
    def counter_strategy(self) -> Machine | None:
        """The one machine of the environment that wins."""
        own = self._strategy
        return own if own is not None and own.is_counter_strategy else None

    @cached_property
    def environments(self) -> list[Machine]:
        """For a "no" under bounds: every system loses to one of these."""
        return [Machine(native) for native in self._native.environments()]

    @cached_property
    def processes(self) -> dict[str, Machine]:
        """The machine of each `process` by its name, in order. `machine` is their composition."""
        return {name: Machine(native) for name, native in self._native.processes()}

    @cached_property
    def lasso(self) -> Lasso | None:
        """The play that a checked machine loses."""
        parts = self._native.lasso()
        if parts is None:
            return None
        return Lasso(*([Step(*step) for step in steps] for steps in parts))

    @cached_property
    def tree(self) -> Tree | None:
        """The tree of a coverable language, unless it is too large to build."""
        parts = self._native.tree()
        if parts is None:
            return None
        root, directions, rows = parts
        states = [
            TreeState(name, covers, dict(zip(directions, map(Child._make, children), strict=True)))
            for name, covers, children in rows
        ]
        return Tree(root, directions, states, self._picture)

    @cached_property
    def certificate(self) -> WeightDistribution | WeightRanking | None:
        """The weights of a coverable language, and under a specification its ranks and flows."""
        if distribution := self._native.distribution():
            branching, weights = distribution
            return WeightDistribution(branching, dict(weights))
        if ranking := self._native.ranking():
            memory, rows = ranking
            groups = [
                Group(state, slot, [*map(RankedWeight._make, nodes)], [*map(Flow._make, flows)])
                for state, slot, nodes, flows in rows
            ]
            return WeightRanking(memory, groups)
        return None

    @cached_property
    def findings(self) -> list[Finding]:
        """The parts of an explanation, the broken guarantees, or the warning of vacuity."""
        return [_finding(*parts) for parts in self._native.findings()]

    @cached_property
    def changes(self) -> list[Change]:
        """The edges in which the machine differs from that of `near`."""
        return [Change(**fields) for fields in json.loads(self._native.changes()) or []]

    @cached_property
    def difference(self) -> list[DifferenceStep]:
        """From `diff`, a shortest input on whose last step the two machines differ."""
        return [DifferenceStep(**fields) for fields in json.loads(self._native.difference()) or []]

    @cached_property
    def queries(self) -> list[Query]:
        """What `learn` would like to know, if it was told to `ask`."""
        return [
            Query([QueryStep(**step) for step in json.loads(document)["steps"]], text)
            for document, text in self._native.queries()
        ]

    @cached_property
    def possibilities(self) -> list[Possibility]:
        """For each formula of `can` and `always_can`, a play of the machine that satisfies it."""
        return [Possibility(**fields) for fields in json.loads(self._native.possibilities())]

    @cached_property
    def preferences(self) -> list[Preference]:
        """Which preferences were kept, in their order."""
        return [_preference(fields) for fields in json.loads(self._native.preferences())]

    @cached_property
    def statistics(self) -> dict[str, float | int | str | None]:
        """Times by phase, and the largest solver call, under the keys that JSON's `stats` has."""
        return dict(json.loads(self._native.statistics()))

    @cached_property
    def table(self) -> list[list[str]] | None:
        """With `table=True`, the verdicts by the system's bound and then the environment's."""
        return self._native.table()

    @property
    def solved_cells(self) -> list[tuple[int, int]]:
        """The bounds (n, m) of `table` that were solved. The other verdicts are inferred."""
        return self._native.solved_cells()

    def render(self, format: str = "text") -> str | None:
        """The answer in any `--format`; None if that shows only witnesses and there is none."""
        document = self._native.render(textual(format))
        return None if document is None else document.decode()

    def __str__(self) -> str:
        return (self.render() or "").rstrip("\n")

    def __repr__(self) -> str:
        size = "" if self.states is None else f" states={self.states}"
        reason = "" if self.reason is None else f": {self.reason}"
        return f"<Answer {self.verdict}{size}{reason}>"

    def __reduce__(self) -> tuple[Callable[[bytes], Answer], tuple[bytes]]:
        return _load_answer, (self._native.save(),)

    @cached_property
    def _strategy(self) -> Machine | None:
        native = self._native.strategy()
        return None if native is None else Machine(native)

    def _picture(self) -> str | None:
        try:
            return self.render("svg")
        except LimitError:
            return None


def _load_answer(saved: bytes) -> Answer:
    """Stored pickles call it by this name."""
    return Answer(_native.load_answer(saved))


@dataclass(frozen=True)
class Progress:
    """One report to the callback `progress`."""

    seconds: float
    #: What the searches are doing, in words that may change between releases.
    activity: str
    #: The answer that a limit would give now. Its witness is checked like any other.
    best: Answer | None
