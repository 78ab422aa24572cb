"""Solvers that are objects of Python, and the other ways to set a solver up."""

import pytest
from pysat.solvers import Cadical153, Glucose4, Solver

import boundsynth


def arbiter(clients, **keywords):
    rules = [f"G(r{own} -> F g{own})" for own in range(clients)]
    rules += [f"G!(g{own} & g{other})" for own in range(clients) for other in range(own)]
    return boundsynth.synthesize(" & ".join(rules), inputs=["/r/"], **keywords)


class Plain:
    """It has the three methods, and nothing else."""

    def __init__(self):
        self.solver = Solver(name="minisat22")

    def add_clause(self, clause):
        self.solver.add_clause(clause)

    def solve(self, assumptions):
        return self.solver.solve(assumptions)

    def get_model(self):
        return self.solver.get_model()


@pytest.mark.parametrize("backend", [Glucose4, Cadical153, Plain, Plain(), Solver(name="g3")])
def test_a_class_or_one_solver_for_all_calls_finds_the_minimum(backend):
    for clients in (3, 5):
        answer = arbiter(clients, backend=backend, minimize=True)
        assert answer.states == answer.lower_bound == clients
        assert answer.statistics["solver"] == "a solver in Python"
    assert arbiter(2, backend=backend, sys_states=1, env_states=2).verdict == "UNREALIZABLE"
    assert arbiter(3, backend=backend, sys_states=2, certify=True).evidence == "proof"


def test_the_deadline_holds_for_pysat_and_for_a_solver_that_never_answers():
    class Undecided(Plain):
        def solve(self, assumptions):
            return None

    assert arbiter(16, backend=Glucose4, sys_states=15, timeout=0.5).verdict == "UNKNOWN"
    assert arbiter(2, backend=Undecided, sys_states=2, timeout=0.2).verdict == "UNKNOWN"


def test_a_solver_that_raises_or_lies_gives_no_answer():
    class Raising(Plain):
        def solve(self, assumptions):
            raise KeyError("mine")

    class Denying(Plain):
        def solve(self, assumptions):
            return False

    class Boasting(Plain):
        def solve(self, assumptions):
            return True

        def get_model(self):
            return [1]

    with pytest.raises(KeyError, match="mine"):
        arbiter(2, backend=Raising)
    with pytest.raises(boundsynth.SolverError, match="unsatisfiable"):
        arbiter(2, backend=Denying, sys_states=2, certify=True)
    with pytest.raises(boundsynth.SolverError, match="false model"):
        arbiter(2, backend=Boasting, sys_states=2)
    with pytest.raises(TypeError, match="add_clause"):
        arbiter(2, backend=3)


def test_calls_are_recorded_under_a_seed_and_options(tmp_path):
    settings = {"solver_seed": 3, "solver_options": {"phase": True}, "record": tmp_path}
    assert arbiter(2, encoding="explicit", sys_states=2, **settings).states == 2
    assert all("p inccnf" in file.read_text() for file in tmp_path.iterdir())
    assert list(tmp_path.iterdir())
    with pytest.raises(boundsynth.UsageError, match="does not take"):
        arbiter(2, solver_options={"nonsense": 1})


def test_an_encoding_chooses_its_format_and_words_go_with_a_bound(tmp_path):
    file = tmp_path / "formula"
    posed = {"inputs": ["r"], "sys_states": 1, "words": "{g} {!g}"}
    boundsynth.encode("G(r -> F g)", encoding="functions", output=file, **posed)
    assert "(set-logic UFLIA)" in file.read_text()
    assert boundsynth.encode("G(r -> F g)", **posed).if_satisfiable == "REALIZABLE"
