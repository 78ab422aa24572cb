"""Hidden inputs, and systems of several processes."""

import pickle

import boundsynth


def test_a_hidden_input_is_not_read():
    lamp = "G(flame <-> X warm) -> G(flame <-> X lamp)"
    answer = boundsynth.synthesize(lamp, outputs="lamp", unobservable_ins="flame")
    assert all("flame" not in edge.guard for edge in answer.machine.edges)
    assert not boundsynth.synthesize(lamp, outputs="lamp", unobservable_ins="flame,warm").truth
    needless = boundsynth.explain("G(r -> F g)", inputs="r", sensors=True).findings[0]
    assert (needless.kind, needless.signals) == ("needless-inputs", ["r"])


def test_each_process_is_a_machine():
    processes = ["a: r -> wire", "b: wire -> g"]
    answer = boundsynth.synthesize("G(r <-> X X g)", inputs="r", process=processes, sys_states=2)
    first, second = pickle.loads(pickle.dumps(answer)).processes.values()
    word = [{"r": bit} for bit in (True, False, True, True, False)]
    assert [step["g"] for step in second.run(first.run(word))][2:] == [True, False, True]
