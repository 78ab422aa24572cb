"""The questions that can be asked."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Literal

from . import _arguments, _native, _sources
from ._answer import Answer
from ._arguments import (
    CoverArguments,
    Covering,
    DecodeArguments,
    EncodeArguments,
    Hints,
    Languages,
    LearnArguments,
    Reading,
    Settings,
    Spec,
    SynthesisArguments,
    Wishes,
    require_known,
    settings,
)
from ._encoding import Encoding
from ._errors import UsageError
from ._machine import Machine
from ._sources import Examples, LanguageSource, MachineSource, Path, Text

if TYPE_CHECKING:
    from typing_extensions import Unpack


def synthesize(
    spec: Spec,
    *,
    table: bool = False,
    proof: Path | None = None,
    **keywords: Unpack[SynthesisArguments],
) -> Answer:
    """Looks for a machine that meets the specification, or a proof that there is none.

    `spec` is an LTL formula, or the text or path of a file in any format. The keywords are the
    flags of `boundsynth synth`:

    - reading: `inputs`, `outputs`, `part_file`, `finite`, `parameter`, `semantics`;
    - bounds: `sys_states`, `env_states`, `weak`, `state_labelled`, `minimize`;
    - hints: `partial`, `examples`, `cover`, `further_covers`, `words`, `regex`, `keep_assumptions`;
    - wishes: `can`, `always_can`, `prefer`, `natural`;
    - solving: `backend`, `solver_seed`, `solver_options`, `record`, `engine`, `encoding`,
      `numbers`, `effort`, `timeout`, `memory_limit`, `threads`, `realizability`, `certify`,
      `circuit`, and a callback `progress`.

    `table` asks for the verdicts of all bounds up to the given ones. `proof` is a file for a
    refutation in DRAT.

    >>> answer = synthesize("G(r -> F g) & G(g -> X !g)", inputs=["r"], minimize=True)
    >>> answer.verdict, answer.states
    ('REALIZABLE', 2)
    """
    require_known("synthesize", keywords, SynthesisArguments)
    question = _arguments.synthesis(spec, keywords)
    return Answer(_native.solve("table" if table else "solve", question, settings(keywords), proof))


def learn(
    spec: Spec, examples: Examples | None = None, **keywords: Unpack[LearnArguments]
) -> Answer:
    """Generalizes example traces into a machine that meets the specification.

    A trace is a list of steps, each a pair of inputs and outputs. The keywords are
    `partial`, `ask`, and those of `synthesize` for reading, wishes and solving.

    >>> quiet = [({"r": False}, {"g": False}), ({"r": True}, {"g": True})]
    >>> learn("G(r -> F g)", [quiet], inputs=["r"]).machine.run([{"r": True}, {}])
    [{'g': True}, {'g': False}]
    """
    require_known("learn", keywords, LearnArguments)
    question = _arguments.synthesis(spec, {**keywords, "examples": examples})
    return Answer(_native.solve("learn", question, settings(keywords), None))


def cover(
    language: LanguageSource | None = None,
    *,
    spec: Spec | None = None,
    proof: Path | None = None,
    **keywords: Unpack[CoverArguments],
) -> Answer:
    """Looks for a tree whose branches include every word of a language, and all meet `spec`.

    The language is a file, a dictionary with its keys, or a list of words. The keywords are `regex`
    or `words` in its place, `branching`, `memory`, `root_input` and `depth`, and those of
    `synthesize` for reading and solving.

    >>> cover(["ab", "ac", "ad"]).certificate.branching
    3
    """
    require_known("cover", keywords, CoverArguments)
    question = _arguments.coverability(language, spec, keywords)
    return Answer(_native.solve("solve", question, settings(keywords), proof))


def check(
    spec: Spec,
    machine: MachineSource,
    *,
    counter_strategy: bool = False,
    proof: Path | None = None,
    **keywords: Unpack[SynthesisArguments],
) -> Answer:
    """Checks a machine against the specification, and the bounds and hints of `synthesize`.

    With `counter_strategy`, or if it is the counter-strategy of an answer, the machine is the
    environment's, and HOLDS means that it beats every system.

    >>> answer = check("G(r -> F g)", [("idle", "*", "!g", "idle")], inputs=["r"])
    >>> answer.verdict, answer.findings[0].sources[0].text
    ('VIOLATED', 'G(r -> F g)')
    """
    require_known("check", keywords, SynthesisArguments)
    if machine is None:
        raise UsageError("there is no machine to check")
    counter_strategy |= isinstance(machine, Machine) and machine.is_counter_strategy
    method = "check_counter_strategy" if counter_strategy else "solve"
    question = _arguments.synthesis(spec, keywords, machine)
    return Answer(_native.solve(method, question, settings(keywords), proof))


def explain(spec: Spec, **keywords: Unpack[SynthesisArguments]) -> Answer:
    """Like `synthesize`, with findings that say why the verdict is as it is.

    For "no" they are a minimal conflict, a lost play and repairs. For "yes" they name what is
    vacuous, unused or redundant.

    >>> answer = explain("G(call -> F open) & G(open -> clear)", inputs=["call", "clear"])
    >>> next(finding.formula for finding in answer.findings if finding.kind == "repair")
    'G F clear'
    """
    require_known("explain", keywords, SynthesisArguments)
    question = _arguments.synthesis(spec, keywords)
    return Answer(_native.solve("explain", question, settings(keywords), None))


def encode(
    spec: Spec | None = None,
    *,
    language: LanguageSource | None = None,
    machine: MachineSource | None = None,
    to: Literal["dimacs", "smtlib", "qdimacs"] | None = None,
    output: Path | None = None,
    **keywords: Unpack[EncodeArguments],
) -> Encoding:
    """The constraints of a problem that is one call of a solver.

    With `language`, or with `regex` or `words` and no `sys_states`, it is the problem of `cover`.
    With `machine` it is that of `check`, and otherwise that of `synthesize`. With `output` the
    constraints go to that file, in the format `to`, which by default is that of the `encoding`.

    >>> encode("G(r -> F g)", inputs=["r"], sys_states=1).if_satisfiable
    'REALIZABLE'
    """
    has_words = "regex" in keywords or "words" in keywords
    is_cover = language is not None or (has_words and "sys_states" not in keywords)
    groups: list[type] = [Covering] if is_cover else [Hints, Wishes, Languages]
    require_known("encode", keywords, Reading, Settings, *groups)
    if is_cover and machine is not None:
        raise UsageError("a machine is checked against `cover`, and not against `language`")
    if is_cover:
        question = _arguments.coverability(language, spec, keywords)
    else:
        question = _arguments.synthesis(spec, keywords, machine)
    encoding = Encoding(question, settings(keywords))
    if output is not None:
        _native.write_encoding(question, settings(keywords), to, output)
    elif to in (None, "dimacs"):
        # A fault in the problem is raised here, and not at the first use.
        _ = encoding.variables
    else:
        raise UsageError("only clauses are held in memory; give `output` for another format")
    return encoding


def decode(
    encoding: Encoding | Text,
    reply: Iterable[int] | Text | None,
    **keywords: Unpack[DecodeArguments],
) -> Answer:
    """Turns a solver's reply into a checked answer.

    For an `Encoding` the reply is a model as a list of literals, or None for "unsatisfiable", as
    PySAT's `get_model` gives them. For a file that was written, it is the solver's output.
    "Unsatisfiable" is taken on trust unless `certify` is set.
    """
    require_known("decode", keywords, DecodeArguments)
    if not isinstance(encoding, Encoding):
        file = _sources.text("encoding", encoding, is_of_solver=True)
        output = _sources.text("reply", reply, is_of_solver=True)
        return Answer(_native.decode_files(file, output, settings(keywords)))
    if reply is not None and (isinstance(reply, str | bytes) or not isinstance(reply, Iterable)):
        raise TypeError("the reply to an Encoding is a list of literals, or None")
    model = None if reply is None else list(reply)
    return Answer(encoding._formula.decode(model, settings(keywords)))


def read_machine(
    machine: MachineSource,
    spec: Spec | None = None,
    *,
    counter_strategy: bool = False,
    **keywords: Unpack[Reading],
) -> Machine:
    """A machine or circuit from a file or from its edges, to step or to draw. It is not checked.

    Its signals are those of `spec`, or else those that it names.

    >>> read_machine([("m", "a", "!b", "m"), ("m", "!a", "b", "m")]).step({"a": True})
    {'b': False}
    """
    require_known("read_machine", keywords, Reading)
    file = _sources.machine("machine", machine)
    specification = _arguments.specification(spec, keywords)
    return Machine(_native.read_strategy(file, specification, counter_strategy))
