"""A program written against release c97a948. It stays as it is."""

import inspect

import pytest

import boundsynth

ARBITER = "G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)"

# Each public name, with its members or its named parameters.
INTERFACE = {
    "Answer": "verdict evidence reason notes states lower_bound truth machine "
    "counter_strategy environments lasso tree certificate findings "
    "statistics table render",
    "Child": "label state",
    "Circuit": "inputs latches gates outputs",
    "Edge": "source guard writes target",
    "Encoding": "clauses variables if_satisfiable if_unsatisfiable",
    "Error": "cause file line column",
    "FileError": "",
    "Finding": "kind message sources steps step formula signals is_minimal is_checked",
    "Flow": "automaton_state direction group amount",
    "Forbidden": "steps",
    "Group": "state slot nodes flows",
    "InputError": "",
    "InputWarning": "",
    "Lasso": "prefix cycle",
    "LimitError": "",
    "Machine": "reads writes has_letters is_counter_strategy states edges "
    "learned_edges circuit step state reset start run render to_hoa",
    "Progress": "seconds activity best",
    "RankedWeight": "automaton_state weight rank",
    "Run": "state step",
    "SolverError": "",
    "Source": "file line text indices",
    "Step": "inputs outputs",
    "Tree": "root directions states word",
    "TreeState": "name is_covering children",
    "UsageError": "",
    "WeightDistribution": "branching weights",
    "WeightRanking": "memory groups",
    "Wire": "kind place is_negated",
    "check": "spec machine counter_strategy proof",
    "cover": "language spec proof",
    "decode": "encoding reply",
    "encode": "spec language machine to output",
    "explain": "spec",
    "learn": "spec examples",
    "read_machine": "machine spec counter_strategy",
    "synthesize": "spec table proof",
}


@pytest.mark.parametrize("name", INTERFACE)
def test_each_name_keeps_its_members_and_parameters(name):
    item, expected = getattr(boundsynth, name), INTERFACE[name].split()
    if inspect.isfunction(item):
        present = [own for own in inspect.signature(item).parameters if own in expected]
        assert present == expected
    else:
        assert set(expected) <= {*dir(item), *getattr(item, "__annotations__", {})}


@pytest.mark.parametrize("engine", ["auto", "sat", "game"])
def test_a_least_machine_is_found_run_and_checked(engine):
    solving = {"engine": engine, "backend": "cadical", "numbers": "order", "effort": "normal"}
    limits = {"timeout": 600, "memory_limit": 900, "threads": 1, "certify": True, "circuit": True}
    answer = boundsynth.synthesize(
        ARBITER, inputs=["r1", "r2"], minimize=True, sys_states=3, **solving, **limits
    )
    assert (answer.verdict, answer.states, answer.evidence) == ("REALIZABLE", 2, "machine")
    steps = answer.machine.run([{"r1": True, "r2": True}] * 2)
    assert sorted(step["g1"] for step in steps) == [False, True]
    assert boundsynth.check(ARBITER, answer.machine, inputs=["r1", "r2"], env_states=2).truth


def test_the_other_questions_are_answered():
    idle = {"r1": False, "r2": False}, {"g1": False, "g2": False}
    learned = boundsynth.learn(ARBITER, inputs=["r1", "r2"], examples=[[idle]]).machine
    assert boundsynth.read_machine(learned.to_hoa()).step(idle[0]) == idle[1]
    assert boundsynth.cover(["abc", "abd", "abe"], branching=2).certificate.branching == 2
    findings = boundsynth.explain("G(r -> g) & G !g", inputs=["r"]).findings
    assert findings[0].kind == "conflict"
    encoding = boundsynth.encode(ARBITER, inputs=["r1", "r2"], sys_states=1)
    assert boundsynth.decode(encoding, None).verdict == "UNREALIZABLE"
    with pytest.raises(boundsynth.InputError):
        boundsynth.synthesize("G(", inputs=["r"])
