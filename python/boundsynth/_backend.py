"""SAT solvers that are objects of Python, such as those of PySAT."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeAlias

from ._errors import UsageError

#: A solver that can stop after a number of conflicts gets so many at a time.
CONFLICTS = 3000


class SatSolver(Protocol):
    """An incremental SAT solver. A literal is a variable from 1, or its negative.

    Limits take effect between its calls. So a solver may return None from `solve`, and is then
    called again. One with PySAT's `conf_budget` and `solve_limited` is stopped through those.
    """

    def add_clause(self, clause: list[int], /) -> object:
        """From now on, one of the literals must hold."""

    def solve(self, assumptions: list[int]) -> bool | None:
        """Whether the clauses have a model in which all assumptions hold."""

    def get_model(self) -> Sequence[int] | None:
        """The literals of that model. Variables that are left out are false."""


#: A name as `--backend` takes it, a solver, or something that makes a new solver when it is called.
Backend: TypeAlias = str | SatSolver | Callable[[], SatSolver]


class _Session:
    """A solver that one search has to itself."""

    def __init__(self, solver: SatSolver) -> None:
        self._solver: Any = solver
        self._is_limited = hasattr(solver, "conf_budget") and hasattr(solver, "solve_limited")

    def _solve(self, assumptions: list[int]) -> object:
        if self._is_limited:
            try:
                self._solver.conf_budget(CONFLICTS)
                return self._solver.solve_limited(assumptions=assumptions)
            except NotImplementedError:
                self._is_limited = False
        return self._solver.solve(assumptions=assumptions)

    def take_turn(self, clauses: list[list[int]], assumed: list[int]) -> list[int] | bool | None:
        """The variables that hold in a model; False if there is none, and None if that is open."""
        for clause in clauses:
            self._solver.add_clause(clause)
        result = self._solve(assumed)
        if not result:
            return None if result is None else False
        return [int(literal) for literal in self._solver.get_model() if literal > 0]


class _Shared:
    """One solver for all searches. Each has variables of its own, and one that switches it on."""

    #: By solver, since a later call must not use the variables of an earlier one.
    ATTRIBUTE = "_boundsynth_shared"

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.variables = 0
        #: The switches of searches that have ended.
        self.retired: list[int] = []

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables


class _SharedSession:
    def __init__(self, solver: SatSolver, shared: _Shared) -> None:
        self._session, self._shared = _Session(solver), shared
        self._numbers: dict[int, int] = {}
        with shared.lock:
            self._switch = shared.new_variable()

    def __del__(self) -> None:
        self._shared.retired.append(self._switch)

    def _renamed(self, literals: list[int]) -> list[int]:
        for literal in literals:
            if literal not in self._numbers:
                variable = self._shared.new_variable()
                self._numbers[abs(literal)], self._numbers[-abs(literal)] = variable, -variable
        return [self._numbers[literal] for literal in literals]

    def take_turn(self, clauses: list[list[int]], assumed: list[int]) -> list[int] | bool | None:
        with self._shared.lock:
            added = [[*self._renamed(clause), -self._switch] for clause in clauses]
            while self._shared.retired:
                added.append([-self._shared.retired.pop()])
            result = self._session.take_turn(added, [*self._renamed(assumed), self._switch])
        if not isinstance(result, list):
            return result
        holding = set(result)
        return [own for own, number in self._numbers.items() if own > 0 and number in holding]


def sessions(backend: Any) -> Callable[[], object] | None:  # noqa: ANN401
    """What gives each search its solver, unless the backend is a name."""
    if backend is None or isinstance(backend, str):
        return None
    methods = ("add_clause", "solve", "get_model")
    if not isinstance(backend, type) and all(hasattr(backend, name) for name in methods):
        if not hasattr(backend, "__dict__"):
            raise UsageError("this solver cannot be shared; give a function that makes a new one")
        shared = vars(backend).setdefault(_Shared.ATTRIBUTE, _Shared())
        return lambda: _SharedSession(backend, shared)
    if not callable(backend):
        raise TypeError(f"backend must be a name, or have the methods {', '.join(methods)}")
    return lambda: _Session(backend())
