"""The witnesses of coverability: trees, and the numbers from which they follow."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ._errors import UsageError


class Child(NamedTuple):
    """The node that one direction leads to."""

    label: str
    #: Its place among the tree's states.
    state: int


@dataclass(frozen=True)
class TreeState:
    """All nodes that have the same subtree."""

    name: str
    #: Whether its nodes help to cover the language. The others are filler.
    is_covering: bool
    #: By direction.
    children: dict[str, Child]


@dataclass(frozen=True)
class Tree:
    """A labelled tree with finitely many different subtrees. In a notebook it is a picture."""

    #: The label of the root, which is in the first state.
    root: str
    directions: list[str]
    states: list[TreeState] = field(repr=False)
    _picture: Callable[[], str | None] = field(repr=False, compare=False)

    def word(self, directions: Iterable[str]) -> list[str]:
        """The labels along a branch, from the root's on."""
        labels, state = [self.root], 0
        for direction in directions:
            if direction not in self.directions:
                raise UsageError(f"unknown direction `{direction}`")
            label, state = self.states[state].children[direction]
            labels.append(label)
        return labels

    def _repr_svg_(self) -> str | None:
        return self._picture()


@dataclass(frozen=True)
class WeightDistribution:
    """How many nodes each state of the deterministic language needs."""

    branching: int
    #: No state's successors weigh more than `branching` times its own weight.
    weights: dict[str, int]


class RankedWeight(NamedTuple):
    """The nodes of a group that are in one state of the specification's automaton."""

    automaton_state: int
    weight: int
    #: It falls along every flow that does not accept.
    rank: int


class Flow(NamedTuple):
    """So many nodes of a group give their child in one direction to another group."""

    automaton_state: int
    direction: str
    group: int
    amount: int


@dataclass(frozen=True)
class Group:
    """The nodes that together cover what follows one word."""

    #: The state of the language after that word, and which of its groups this is.
    state: str
    slot: int
    nodes: list[RankedWeight]
    flows: list[Flow]


@dataclass(frozen=True)
class WeightRanking:
    """A weight-ranking with memory. The root is the one node of the first group."""

    #: The most groups that one state has.
    memory: int
    groups: list[Group]
