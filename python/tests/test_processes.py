"""The package works in child processes, and outlives the system's refusals."""

import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import boundsynth

ARBITER = "G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)"
HUNGRY = "boundsynth.synthesize('G(o <-> X[40] i)', inputs='i', engine='sat', {})"


def arbiter(_=None, **keywords):
    return boundsynth.synthesize(ARBITER, inputs=["r1", "r2"], minimize=True, **keywords)


def copy(value):
    return pickle.loads(pickle.dumps(value))


def in_interpreter(code):
    command = [sys.executable, "-c", f"import boundsynth, resource\n{code}"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


def test_a_pool_of_forked_processes_returns_answers():
    arbiter()
    with multiprocessing.get_context("fork").Pool(2) as pool:
        answers = pool.map_async(arbiter, range(4)).get(60)
    assert [len(answer.machine.states) for answer in answers] == [2] * 4


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_child_inherits_no_lock_from_a_call_in_another_thread():
    is_over = threading.Event()

    def keep_calling():
        while not is_over.is_set():
            arbiter()

    threads = [threading.Thread(target=keep_calling) for _ in range(3)]
    for thread in threads:
        thread.start()
    try:
        for _ in range(300):
            child = multiprocessing.get_context("fork").Process(target=arbiter, daemon=True)
            child.start()
            child.join(60)
            assert child.exitcode == 0
    finally:
        is_over.set()
        for thread in threads:
            thread.join()


def test_every_kind_of_answer_is_pickled_whole():
    ignoring = [("idle", "*", "!g1 & !g2", "idle")]
    for answer in [
        arbiter(),
        arbiter(circuit=True),
        arbiter(sys_states=1, env_states=2),
        boundsynth.explain("G(g <-> X r)", inputs="r"),
        boundsynth.check(ARBITER, ignoring, inputs=["r1", "r2"]),
        boundsynth.learn("G(r -> F g)", "{r}{g}", inputs="r"),
        boundsynth.cover(regex="bb[ab]", depth=2),
    ]:
        for format in "json", "html", "aiger":
            assert copy(answer).render(format) == answer.render(format)
        assert copy(answer.findings) == answer.findings and copy(answer.tree) == answer.tree


@pytest.mark.parametrize("circuit", [False, True])
def test_a_pickled_machine_goes_on_where_it_was(circuit):
    machine = boundsynth.synthesize("!o & G(X o <-> i)", inputs="i", circuit=circuit).machine
    machine.step(["i"])
    assert copy(machine).step([]) == {"o": True}
    assert copy(machine.start()).step([]) == {"o": False}
    assert copy(machine).edges == machine.edges


def test_a_stored_pickle_opens_and_a_damaged_one_does_not():
    stored = (Path(__file__).parent / "answer.pickle").read_bytes()
    assert boundsynth.check(ARBITER, pickle.loads(stored).machine, inputs=["r1", "r2"]).truth
    with pytest.raises(boundsynth.InputError):
        pickle.loads(stored[:200] + bytes([stored[200] ^ 1]) + stored[201:])


def test_the_memory_of_one_call_does_not_help_or_hinder_the_next():
    code = f"""
def megabytes():
    return int(open("/proc/self/statm").read().split()[1]) * {os.sysconf("SC_PAGESIZE")} >> 20
before = megabytes()
print({HUNGRY.format("memory_limit=300")}.verdict)
print(boundsynth.synthesize({ARBITER!r}, inputs="r1,r2", memory_limit=30).verdict)
print(megabytes() - before < 150)
"""
    assert in_interpreter(code) == ["UNKNOWN", "REALIZABLE", "True"]


@pytest.mark.parametrize(("megabytes", "error"), [(8, "LimitError"), (200, "OutOfMemoryError")])
def test_a_refusal_by_the_system_is_an_exception(megabytes, error):
    code = f"""
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + ({megabytes} << 20), resource.RLIM_INFINITY))
try:
    {HUNGRY.format("")}
except boundsynth.Error as error:
    print(type(error).__name__)
resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY,) * 2)
print(boundsynth.synthesize({ARBITER!r}, inputs="r1,r2").verdict)
"""
    assert in_interpreter(code) == [error, "REALIZABLE"]
