"""What can go wrong, and where."""

from __future__ import annotations

import inspect
import os
import warnings


class Error(Exception):
    """A failure to pose or run a problem. A search that reaches a limit is none: it says UNKNOWN.

    `cause` is the fault in words. `file`, `line` and `column` count from 1, and are None if it has
    no place. For plain data the line is the number of the trace, edge or state.
    """

    cause: str
    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.cause = text


class InputError(Error, ValueError):
    """A file, formula or piece of data is malformed, unsupported or too large."""


class UsageError(Error, ValueError):
    """The arguments have no meaning together."""


class FileError(Error, OSError):
    """Reading or writing failed."""


class SolverError(Error):
    """A solver is missing or misbehaved."""


class LimitError(Error):
    """Work that has no verdict, such as listing edges or encoding, reached a limit.

    A search raises it too if the system refuses it a thread.
    """


class OutOfMemoryError(LimitError, MemoryError):
    """The system has refused memory, as it does under `ulimit -v`."""


class InputWarning(UserWarning):
    """The input was read, but perhaps not as it was meant."""


_BY_KIND: dict[str, type[Error]] = {
    "Input": InputError,
    "Usage": UsageError,
    "Io": FileError,
    "Solver": SolverError,
    "Limit": LimitError,
    "Memory": OutOfMemoryError,
}


def exception(kind: str, text: str, cause: str, place: tuple[str, int, int] | None) -> Error:
    """The exception for an error of the Rust library."""
    error = _BY_KIND.get(kind, Error)(text)
    error.cause = cause
    if place:
        error.file, error.line, error.column = place
    return error


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    package = os.path.dirname(__file__)
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
