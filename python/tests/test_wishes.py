"""What a machine must be able to do, and what is preferred."""

import pickle

import spot

import boundsynth

ARBITER = "G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)"


def arbiter(**keywords):
    return boundsynth.synthesize(ARBITER, inputs=["r1", "r2"], **keywords)


def has_play(machine, formula):
    return spot.automaton(machine.to_hoa()).intersects(spot.translate(formula))


def test_spot_finds_the_plays_that_were_wished_for():
    wishes = ["G (g1 & !g2)", "G (g2 & !g1)", "F G (!g1 & !g2)"]
    answer = arbiter(can=wishes[:2], always_can=wishes[2])
    assert all(has_play(answer.machine, wish) for wish in wishes)
    assert [(own.formula, own.always) for own in answer.possibilities] == [
        (wishes[0], False),
        (wishes[1], False),
        (wishes[2], True),
    ]
    assert arbiter(can="F (g1 & g2)").verdict == "UNREALIZABLE"


def test_a_dropped_preference_has_its_conflict_also_after_pickling():
    answer = pickle.loads(pickle.dumps(arbiter(prefer=["G !g1", "G (r2 -> g2 | X g2)"])))
    dropped, kept = answer.preferences
    assert (dropped.kept, dropped.settled, dropped.evidence) == (False, True, "counter-strategy")
    assert [source.text for source in dropped.conflict] == ["G(r1 -> F g1)"]
    assert kept.kept and not has_play(answer.machine, "F (r2 & !g2 & X !g2)")


def test_a_natural_arbiter_grants_a_lone_request_at_once_and_nothing_else():
    answer = arbiter(natural=True)
    assert answer.machine.run([{}, {"r2": True}, {}]) == [
        {"g1": False, "g2": False},
        {"g1": False, "g2": True},
        {"g1": False, "g2": False},
    ]
    assert all(own.settled and own.purpose for own in answer.preferences)


def test_words_are_covered():
    machine = arbiter(words=["{g1} {g1} {g1}", "{g2} {g2} {g2}"]).machine
    assert has_play(machine, "G[0:2] g1") and has_play(machine, "G[0:2] g2")
