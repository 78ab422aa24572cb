"""Given machines and logs."""

import pickle

import pytest

import boundsynth

SIGNALS = {"inputs": ["r"], "outputs": ["g"]}
NEVER = [("idle", "true", "!g", "idle")]


def test_a_log_is_checked_from_a_file_or_from_text(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("ck,r,g\n0,1,0\n1,1,0\n")
    for source in (log, str(log), log.read_text()):
        answer = boundsynth.check("G(r -> g)", examples=source, clock="ck", **SIGNALS)
        assert (answer.verdict, answer.findings[0].log.line) == ("VIOLATED", 2)
    with pytest.raises(boundsynth.UsageError):
        boundsynth.check("G(r -> g)", **SIGNALS)


def test_logs_alone_are_learned_from():
    more = ["r,g\n1,0\n1,1\n"]
    answer = boundsynth.learn(
        examples="r,g\n1,0\n0,1\n0,0\n", further_examples=more, minimize=True, **SIGNALS
    )
    assert answer.states == 2


def test_the_nearest_machine_is_compared_and_written_as_code():
    answer = pickle.loads(pickle.dumps(boundsynth.synthesize("G(r -> g)", near=NEVER, **SIGNALS)))
    assert answer.changes == [boundsynth.Change("idle", "r", 1, "g", "idle", "!g", "idle")]
    machine = answer.machine
    assert boundsynth.diff(machine, NEVER).difference == [boundsynth.DifferenceStep("r", "g", "!g")]
    assert boundsynth.diff(machine, NEVER, "G !r -> G !g", **SIGNALS)
    code = machine.render("c", prefix="door", header="door.h")
    assert machine.fingerprint in code
    assert '#include "door.h"' in code
    assert "door_step" in boundsynth.write_test_bench(machine, "c", "r,g\n1,1\n", prefix="door")
    assert boundsynth.minimize(machine.render("kiss2")).fingerprint == machine.fingerprint
