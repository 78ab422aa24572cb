"""Bad input raises an exception that says where and why."""

import pickle

import pytest

import boundsynth

SPEC = {"spec": "G(r -> F g)", "inputs": ["r"], "outputs": ["g"]}
GOOD = ({"r": True}, {"g": True})


def test_a_fault_in_a_file_has_its_file_line_and_cause(tmp_path):
    path = tmp_path / "broken.ltl"
    path.write_text("G(r ->\n  F g &)")
    with pytest.raises(boundsynth.InputError) as raised:
        boundsynth.synthesize(path, inputs=["r"])
    for error in raised.value, pickle.loads(pickle.dumps(raised.value)):
        assert (error.file, error.line, error.column) == (str(path), 2, 8)
        assert error.cause.startswith("expected") and f"{path}:2:8: {error.cause}" in str(error)


@pytest.mark.parametrize(
    ("hint", "file", "cause"),
    [
        ({"examples": [[GOOD], [({"x": True}, {})]]}, "examples", "`x`"),
        ({"examples": [[GOOD], [GOOD[:1]]]}, "examples", "a step of inputs and outputs"),
        ({"examples": [[GOOD], [({"r": None}, {})]]}, "examples", "a name and its value"),
        ({"examples": [[GOOD], 7]}, "examples", "a list of steps"),
        ({"partial": [("a", *GOOD, "b"), ("b", "g", "g", "a")]}, "partial", "not an input"),
        ({"partial": [("a", *GOOD, "b"), ("b", "a")]}, "partial", "an edge of four parts"),
        ({"cover": [["g"], ["!g"]]}, "language", "must start alike"),
        (
            {"cover": {"initial": "p", "states": {"p": {"label": "g"}, "q": {"label": "h"}}}},
            "language",
            "`h`",
        ),
    ],
)
def test_the_line_of_a_fault_in_plain_data_is_the_number_of_its_item(hint, file, cause):
    with pytest.raises(boundsynth.InputError, match=cause) as raised:
        boundsynth.synthesize(**SPEC, **hint)
    assert (raised.value.file, raised.value.line) == (file, 2)


@pytest.mark.parametrize(
    ("keywords", "exception", "cause"),
    [
        ({"sys_state": 2}, TypeError, "unexpected keyword argument 'sys_state'"),
        ({"sys_states": 0}, boundsynth.UsageError, "at least 1"),
        ({"sys_states": -1}, boundsynth.UsageError, "not negative"),
        ({"sys_states": 2**70}, boundsynth.UsageError, "whole number"),
        ({"sys_states": "two"}, boundsynth.UsageError, "whole number"),
        ({"engine": "gmae"}, boundsynth.UsageError, "did you mean `game`"),
        ({"timeout": float("nan")}, boundsynth.UsageError, "positive number"),
        ({"threads": 0}, boundsynth.UsageError, "at least 1"),
        ({"backend": "dimacs:no-such-solver"}, boundsynth.SolverError, "was not found"),
        ({"ins": ["r"]}, boundsynth.UsageError, "give one"),
        ({"partial": "missing.toml"}, boundsynth.FileError, "missing.toml"),
        ({"spec": 7}, TypeError, "text or a path"),
        ({"spec": "(" * 1_000_000}, boundsynth.InputError, "limit"),
        ({"spec": "G(r -> \udc80)"}, boundsynth.InputError, "formula:1"),
    ],
)
def test_wrong_arguments_are_refused(keywords, exception, cause):
    with pytest.raises(exception, match=cause):
        boundsynth.synthesize(**SPEC | keywords)


def test_a_problem_of_several_calls_has_no_encoding():
    with pytest.raises(boundsynth.UsageError, match="no single formula"):
        boundsynth.encode(**SPEC)


def test_a_likely_slip_is_a_warning_at_the_callers_line():
    with pytest.warns(boundsynth.InputWarning, match="grnt") as caught:
        boundsynth.synthesize("G(request -> F grant) & G(grnt -> request)", inputs=["request"])
    assert caught[0].filename == __file__


def test_too_many_edges_are_refused_but_the_machine_still_steps():
    wires = " & ".join(f"G(i{number} <-> o{number})" for number in range(30))
    machine = boundsynth.synthesize(wires, inputs=["/^i/"]).machine
    with pytest.raises(boundsynth.LimitError):
        _ = machine.edges
    assert len(machine.states) == 1 and machine.step({"i7": True})["o7"]
