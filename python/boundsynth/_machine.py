"""Machines and circuits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._errors import LimitError, UsageError

#: What one player writes in a step: the value of each signal, or the name of one letter.
#: An integer's value is an `int`, and an enumeration's is its name.
Values: TypeAlias = dict[str, Any] | str
#: The same as an argument. Signals that are left out are false or have their first value, so the
#: set ones may just be listed.
Given: TypeAlias = Mapping[str, object] | Iterable[str] | str


class Edge(NamedTuple):
    """An edge, in the shape that `partial` takes. The guards of one state exclude each other."""

    source: str
    #: A formula over what the machine reads, or a letter; `*` is anything.
    guard: str
    writes: Values
    target: str


class Wire(NamedTuple):
    """The value of a node of a circuit, or its negation."""

    kind: Literal["false", "input", "latch", "gate"]
    #: The node's place in the list of its kind.
    place: int
    is_negated: bool


@dataclass(frozen=True)
class Circuit:
    """An and-inverter graph, as in AIGER. All latches start false."""

    inputs: list[str]
    #: For each latch, its value in the next step.
    latches: list[Wire]
    #: The operands of each gate, which is after the gates that it reads.
    gates: list[tuple[Wire, Wire]]
    outputs: dict[str, Wire]


class Machine:
    """The system's machine or circuit, or the environment's counter-strategy.

    A counter-strategy reads the outputs and writes the inputs. In a notebook it is a picture.
    """

    #: The signals or letters that it reads, and those that it writes.
    reads: list[str]
    writes: list[str]
    #: Whether those are letters, of which each step has exactly one.
    has_letters: bool
    is_counter_strategy: bool
    #: For each signal that is not Boolean, its range or the names of its values.
    types: dict[str, range | list[str]]

    def __init__(self, native: _native.Strategy) -> None:
        self._native = native
        self.reads = native.reads()
        self.writes = native.writes()
        self.has_letters = native.has_letters()
        self.is_counter_strategy = native.is_counter_strategy()
        self.types = _types(native)
        self._run = self.start()

    @cached_property
    def states(self) -> list[str]:
        """The names of the states, the initial one first. A circuit has those that it reaches."""
        return self._native.state_names() or self._listed[0]

    @cached_property
    def edges(self) -> list[Edge]:
        """An edge for each thing that a state may write. Past two million it is a `LimitError`."""
        names, edges = self._listed
        return [
            Edge(names[source], guard, self._run._values(writes), names[target])
            for source, guard, writes, target, _ in edges
        ]

    @cached_property
    def learned_edges(self) -> list[Edge]:
        """The edges that `learn` took from examples."""
        return self._edges_with_basis("example")

    @cached_property
    def forced_edges(self) -> list[Edge]:
        """Its other edges for which the specification allows no other output."""
        return self._edges_with_basis("forced")

    @cached_property
    def guessed_edges(self) -> list[Edge]:
        """The rest of a learned machine."""
        return self._edges_with_basis("guess")

    def _edges_with_basis(self, basis: str) -> list[Edge]:
        _, parts = self._listed
        return [edge for edge, (*_, own) in zip(self.edges, parts, strict=True) if own == basis]

    @cached_property
    def circuit(self) -> Circuit:
        """Its gates. They are few only if it was synthesized with `circuit=True`."""
        inputs, latches, gates, outputs = self._native.circuit()
        return Circuit(
            inputs,
            [Wire(*wire) for wire in latches],
            [(Wire(*left), Wire(*right)) for left, right in gates],
            {name: Wire(*wire) for name, wire in outputs},
        )

    def step(self, read: Given) -> Values:
        """Takes one step of the machine's own run, and returns what is written in it."""
        return self._run.step(read)

    @property
    def state(self) -> str:
        """Where its own run is."""
        return self._run.state

    def reset(self) -> None:
        """Takes its own run back to the initial state."""
        self._run = self.start()

    def start(self) -> Run:
        """Another run from the initial state."""
        return Run(self._native)

    def run(self, steps: Iterable[Given]) -> list[Values]:
        """What is written in each of these steps, from the initial state."""
        run = self.start()
        return [run.step(read) for read in steps]

    @property
    def fingerprint(self) -> str:
        """The digits that each of its documents has. Machines that do the same have the same."""
        return self._native.fingerprint()

    @property
    def notes(self) -> list[str]:
        """What was assumed when it was read, and whether `minimize` has proved it least."""
        return self._native.notes()

    def render(self, format: str, *, prefix: str | None = None, header: str | None = None) -> str:
        """The machine as `hoa`, `aiger`, `kiss2`, `verilog`, `c`, `h`, `toml`, `json`, `text`,
        `dot`, `svg` or `html`. Names in code start with `prefix`, and C includes `header`."""
        return self._native.render(textual(format), prefix, header).decode()

    def to_hoa(self) -> str:
        """The machine as an automaton, which `spot.automaton` reads."""
        return self.render("hoa")

    def _repr_svg_(self) -> str | None:
        try:
            return self.render("svg")
        except LimitError:
            return None

    def __repr__(self) -> str:
        names = self._native.state_names()
        size = f"states={len(names)}" if names else "circuit"
        return f"<Machine {size} reads={self.reads} writes={self.writes}>"

    def __reduce__(self) -> tuple[Callable[[bytes], Machine], tuple[bytes]]:
        return _load_machine, (self._run._native.save(),)

    @cached_property
    def _listed(self) -> tuple[list[str], list[tuple[int, str, list[str], int, str | None]]]:
        return self._native.listed()

    def _document(self) -> bytes:
        """What a reader takes back whole, with the names of the states."""
        return self._native.render("hoa" if self._native.state_names() else "aiger", None, None)


class Run:
    """A machine in some state."""

    def __init__(self, strategy: _native.Strategy) -> None:
        self._native = strategy.start()
        self._reads = set(strategy.reads())
        self._writes = strategy.writes()
        self._has_letters = strategy.has_letters()
        self._types = _types(strategy)

    @property
    def state(self) -> str:
        """The name of a machine's state, or a circuit's latches as digits."""
        return self._native.state()

    def step(self, read: Given) -> Values:
        """Reads one step, and returns what is written in it.

        An unknown name, or a hole of a partial machine, is a `UsageError` and changes no state.
        """
        if isinstance(read, str):
            read = [read]
        elif isinstance(read, Mapping):
            # An unknown name is passed on even if it is false, so that it is refused.
            read = [
                f"{name} = {value}" if name in self._types else name
                for name, value in read.items()
                if value or name in self._types or name not in self._reads
            ]
        return self._values(self._native.step(list(read)))

    def __reduce__(self) -> tuple[Callable[[bytes], Run], tuple[bytes]]:
        return _load_run, (self._native.save(),)

    def _values(self, written: list[str]) -> Values:
        if self._has_letters:
            return written[0]
        is_set = set(written)
        values: dict[str, Any] = {name: name in is_set for name in self._writes}
        for name, _, value in (item.partition(" = ") for item in written):
            if name in self._types:
                values[name] = int(value) if isinstance(self._types[name], range) else value
        return values


def _types(strategy: _native.Strategy) -> dict[str, range | list[str]]:
    return {
        name: range(bounds[0], bounds[1] + 1) if bounds else names
        for name, bounds, names in strategy.types()
    }


def _load_machine(saved: bytes) -> Machine:
    """With its own run where it was. Stored pickles call this and the next by their names."""
    strategy, run = _native.load_run(saved)
    machine = Machine(strategy)
    machine._run._native = run
    return machine


def _load_run(saved: bytes) -> Run:
    return _load_machine(saved)._run


def textual(format: str) -> str:
    """The name of a format, if its documents are text."""
    if format == "aiger-binary":
        raise UsageError("binary AIGER is no text; use `aiger`")
    return format
