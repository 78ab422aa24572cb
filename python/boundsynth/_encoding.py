"""The clauses of a problem, for a solver of your own."""

from __future__ import annotations

from functools import cached_property

from . import _native
from ._arguments import Parts


class Encoding:
    """Clauses in which a literal is a variable from 1 or its negative, as PySAT takes them."""

    def __init__(self, question: Parts, settings: Parts) -> None:
        self._question = question
        self._settings = settings

    @cached_property
    def clauses(self) -> list[list[int]]:
        """Those that DIMACS would have."""
        return self._formula.clauses()

    @property
    def variables(self) -> int:
        """The highest variable. Those above it are free for constraints of your own."""
        return self._formula.variables()

    @property
    def if_satisfiable(self) -> str:
        """The verdict for which a model holds the witness."""
        verdict, _ = self._formula.meaning()
        return verdict

    @property
    def if_unsatisfiable(self) -> str:
        """The verdict that a refutation proves; UNKNOWN if it proves nothing."""
        _, verdict = self._formula.meaning()
        return verdict

    @cached_property
    def _formula(self) -> _native.Encoding:
        """It is made on demand, since constraints that went to a file may not fit into memory."""
        return _native.encode(self._question, self._settings)
