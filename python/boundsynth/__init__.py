"""Builds reactive controllers from specifications, and checks each one before it is returned.

`synthesize`, `learn`, `cover`, `check`, `explain` and `diff` give an `Answer`. `encode` and
`decode` let a solver of your own do the work. Solving releases the GIL, and Ctrl-C stops it.
"""

from . import _native
from ._answer import (
    Answer,
    Change,
    DifferenceStep,
    Finding,
    Lasso,
    Possibility,
    Preference,
    Progress,
    Query,
    QueryStep,
    Source,
    Step,
)
from ._backend import SatSolver
from ._calls import (
    check,
    cover,
    decode,
    diff,
    encode,
    explain,
    learn,
    minimize,
    read_machine,
    synthesize,
    write_test_bench,
)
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
from ._encoding import Encoding
from ._errors import (
    Error,
    FileError,
    InputError,
    InputWarning,
    LimitError,
    OutOfMemoryError,
    SolverError,
    UsageError,
)
from ._machine import Circuit, Edge, Machine, Run, Wire
from ._sources import Forbidden

__version__ = _native.VERSION

__all__ = [
    "Answer",
    "Change",
    "Child",
    "Circuit",
    "DifferenceStep",
    "Edge",
    "Encoding",
    "Error",
    "FileError",
    "Finding",
    "Flow",
    "Forbidden",
    "Group",
    "InputError",
    "InputWarning",
    "Lasso",
    "LimitError",
    "Machine",
    "OutOfMemoryError",
    "Possibility",
    "Preference",
    "Progress",
    "Query",
    "QueryStep",
    "RankedWeight",
    "Run",
    "SatSolver",
    "SolverError",
    "Source",
    "Step",
    "Tree",
    "TreeState",
    "UsageError",
    "WeightDistribution",
    "WeightRanking",
    "Wire",
    "check",
    "cover",
    "decode",
    "diff",
    "encode",
    "explain",
    "learn",
    "minimize",
    "read_machine",
    "synthesize",
    "write_test_bench",
]
