"""Integers and enumerations."""

import pickle

import pytest

import boundsynth

FAN = """module Fan
env Int(-5..40) heat; env boolean away;
sys {OFF, SLOW, FAST} fan; sys Int(0..2) lamps;
gar G heat < 20 -> fan = OFF; gar G heat >= 30 -> fan = FAST; gar G lamps = 0 <-> away;
"""


def test_a_machine_steps_on_values():
    example = [({"heat": 25, "away": 0}, {"fan": "SLOW", "lamps": 1})]
    machine = boundsynth.synthesize(FAN, examples=[example]).machine
    assert machine.types == {
        "heat": range(-5, 41),
        "fan": ["OFF", "SLOW", "FAST"],
        "lamps": range(3),
    }
    assert machine.run([{"heat": 25}]) == [{"fan": "SLOW", "lamps": 1}]
    machine = pickle.loads(pickle.dumps(machine))
    assert machine.step({"heat": 0, "away": True}) == {"fan": "OFF", "lamps": 0}
    assert boundsynth.check(FAN, machine.edges).verdict == "HOLDS"


def test_a_value_out_of_range_is_refused():
    with pytest.raises(boundsynth.UsageError, match="-5 to 40"):
        boundsynth.synthesize(FAN).machine.step({"heat": 41})
    with pytest.raises(boundsynth.InputError, match="OFF, SLOW, FAST"):
        boundsynth.synthesize(FAN, examples=[[({}, {"fan": "LOUD"})]])
