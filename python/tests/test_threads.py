"""Long calls can be followed and stopped, and calls run side by side."""

import itertools
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import boundsynth


def arbiter(clients, **keywords):
    responses = [f"G(r{client} -> F g{client})" for client in range(clients)]
    pairs = itertools.combinations(range(clients), 2)
    formula = " & ".join(responses + [f"G!(g{one} & g{other})" for one, other in pairs])
    return boundsynth.synthesize(formula, inputs=["/^r/"], minimize=True, **keywords)


def endless(**keywords):
    """A machine comes at once, and the proof that none is smaller is a pigeonhole problem."""
    return arbiter(12, **keywords)


def threads():
    return len(os.listdir("/proc/self/task"))


def wait_for_threads(count):
    """The deadline only keeps a failing test from hanging."""
    deadline = time.monotonic() + 60
    while threads() > count and time.monotonic() < deadline:
        time.sleep(0.01)
    assert threads() <= count


def test_ctrl_c_from_another_thread_stops_the_work():
    """That thread runs only because the call has released the GIL."""
    before, has_started = threads(), threading.Event()

    def interrupt():
        has_started.wait()
        time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        endless(progress=lambda _: has_started.set())
    wait_for_threads(before)
    assert arbiter(2).states == 2


def test_progress_brings_the_best_machine_and_its_exception_stops_the_work():
    class Enough(Exception):
        pass

    def stop_at_a_machine(progress):
        if progress.best:
            raise Enough(progress.best)

    with pytest.raises(Enough) as raised:
        endless(progress=stop_at_a_machine)
    (best,) = raised.value.args
    assert best.evidence == "machine" and len(best.machine.states) >= 12


def test_a_time_limit_is_no_exception():
    answer = endless(timeout=0.05)
    assert "time limit" in " ".join([answer.reason or "", *answer.notes])


def test_calls_from_several_threads_get_their_own_answers():
    sizes = [1, 2, 3, 4] * 10
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(arbiter, sizes))
    assert [len(answer.machine.states) for answer in answers] == sizes


def test_calls_leave_no_thread_behind():
    before = threads()
    for _ in range(200):
        assert arbiter(2).machine.edges
    wait_for_threads(before)
