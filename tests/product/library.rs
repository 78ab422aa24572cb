//! The typed values of the library agree with each other, with the documents, and with the checker.

use boundsynth::{
    Answer, BigUint, Certificate, Circuit, Coverability, Encoding, EncodingFormat, ErrorKind,
    Evidence, Format, Formula, Guard, Input, Language, Machine, Options, PartialMachine, Question,
    Specification, Strategy, Synthesis, Trace, Tree, Verdict, WitnessForm,
};
use rustsat::solvers::{Solve, SolverResult};
use std::collections::BTreeSet;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};

const _: () = {
    const fn is_plain<T: Send + Sync + 'static>() {}
    is_plain::<(
        Machine,
        Circuit,
        Tree,
        Certificate,
        Strategy,
        Encoding,
        Formula,
    )>();
};

fn arbiter(clients: usize) -> Synthesis {
    let signal = |kind: &str, client: usize| Formula::signal(format!("{kind}{client}"));
    let mut parts = Vec::new();
    for client in 0..clients {
        parts.push(
            signal("r", client)
                .implies(signal("g", client).eventually())
                .always(),
        );
        parts.extend(
            (0..client).map(|other| (!(signal("g", client) & signal("g", other))).always()),
        );
    }
    Synthesis::new(Specification::from(Formula::all(parts)).inputs(["/^r/"]))
}

fn solved(problem: &Synthesis) -> Answer {
    problem.solve(&Options::default()).unwrap()
}

fn kitchen() -> Synthesis {
    let path = crate::support::project("benchmarks/examples/kitchen.toml");
    Synthesis::new(Specification::new(Input::from_path(path).unwrap()))
}

fn formula(text: &str) -> Synthesis {
    Synthesis::new(Specification::formula(text).inputs(["a", "b"]))
}

fn set_names<'a>(names: impl Iterator<Item = &'a String>, values: &[bool]) -> Vec<&'a str> {
    let set = names.zip(values).filter(|(_, is_set)| **is_set);
    set.map(|(name, _)| name.as_str()).collect()
}

#[test]
fn the_edges_the_gates_and_a_run_take_the_same_steps() {
    let mut random = fastrand::Rng::with_seed(1);
    let problems = [
        arbiter(3),
        formula("G(X X o <-> (a xor b)) & G(p <-> (a & Y b))"),
        formula("G(o <-> X a) & G(b -> p)"),
    ];
    for problem in problems {
        for form in [WitnessForm::Machine, WitnessForm::Circuit] {
            let mut options = Options::default();
            options.form = form;
            let answer = problem.solve(&options).unwrap();
            let (machine, circuit) = (
                answer.machine().unwrap().unwrap(),
                answer.circuit().unwrap().unwrap(),
            );
            let mut run = machine.strategy().start();
            let (mut state, mut latches) = (0, vec![false; circuit.latches().len()]);
            for _ in 0..100 {
                let values = Vec::from_iter(circuit.inputs().iter().map(|_| random.bool()));
                let read = set_names(circuit.inputs().iter(), &values);
                let holding = machine
                    .edges_from(state)
                    .iter()
                    .filter(|edge| edge.guard.holds(&read));
                assert_eq!(holding.count(), 1);
                let edge = machine.step(state, &read).unwrap();
                assert_eq!(edge.writes, run.step(&read).unwrap());
                let written = circuit.step(&mut latches, &values).unwrap();
                assert_eq!(
                    edge.writes,
                    set_names(circuit.outputs().iter().map(|(name, _)| name), &written)
                );
                state = edge.to;
            }
            assert!(circuit.step(&mut latches, &[true; 9]).is_err());
            assert!(machine.step(0, &["nothing"]).is_err());
        }
    }
}

#[test]
fn a_machine_that_is_rebuilt_from_its_edges_passes_the_checker() {
    let odd_names = ["G", "true", "a b", "x\"y", "Y", "größe", "0", "U"].map(|name| {
        let echo = Formula::signal("out")
            .next()
            .iff(Formula::signal(name))
            .always();
        Synthesis::new(Specification::from(echo).inputs([name]))
    });
    for problem in odd_names.into_iter().chain([arbiter(3), kitchen()]) {
        let machine = solved(&problem).machine().unwrap().unwrap();
        let (names, strategy) = (machine.states(), machine.strategy());
        let mut rebuilt = PartialMachine::new(&names[0]);
        for edge in machine.edges() {
            let written = match strategy.has_letters() {
                true => Guard::letter(&edge.writes[0]),
                false => Guard::values(
                    strategy
                        .writes()
                        .iter()
                        .map(|name| (name, edge.writes.contains(name))),
                ),
            };
            rebuilt = rebuilt.edge(
                &names[edge.from],
                edge.guard.clone(),
                written,
                &names[edge.to],
            );
        }
        let checked = problem.check(&rebuilt.into(), &Options::default()).unwrap();
        assert_eq!(checked.verdict(), Verdict::Holds);
    }
}

#[test]
fn built_formulas_mean_what_their_operators_say() {
    let (a, b) = (|| Formula::signal("a"), || Formula::signal("b"));
    let cases = [
        (a().until(b()).until(a()), "(a U b) U a"),
        (a().implies(b()).implies(a()), "(a -> b) -> a"),
        ((a() | b()) & !(a() & b()), "(a | b) & !(a & b)"),
        (
            a().weak_until(b()).releases(a().iff(b())),
            "(a W b) R (a <-> b)",
        ),
        (
            a().since(b()).previously().once().historically(),
            "H O Y (a S b)",
        ),
        (a().strong_next().next(), "X X[!] a"),
        (Formula::all([]).until(Formula::any([])), "true U false"),
    ];
    for (built, text) in cases {
        let [built, read] =
            [built.into(), Specification::formula(text)].map(|own: Specification| {
                own.finite()
                    .inputs(["a", "b"])
                    .to_ltl(&Options::default())
                    .unwrap()
                    .text
            });
        assert_eq!(built, read);
    }
    let long = Formula::all((0..20_000).map(|number| Formula::signal(format!("s{number}"))));
    assert!(
        Specification::from(long)
            .to_ltl(&Options::default())
            .is_ok()
    );
}

#[test]
fn built_traces_are_followed_and_marked() {
    let mut problem = kitchen();
    let step = |trace: Trace, meal, dish| trace.step(Guard::letter(meal), Guard::letter(dish));
    let wanted = step(step(Trace::wanted(), "lunch", "fish"), "dinner", "soup");
    problem.examples = Some(
        [wanted, step(Trace::forbidden(), "dinner", "soup")]
            .into_iter()
            .collect(),
    );
    let first_dish = |machine: &Machine, meal| machine.step(0, &[meal]).unwrap().clone();
    let machine = solved(&problem).machine().unwrap().unwrap();
    assert_eq!(first_dish(&machine, "lunch").writes, ["fish"]);
    assert_ne!(first_dish(&machine, "dinner").writes, ["soup"]);

    problem.examples = Some(
        [step(Trace::wanted(), "lunch", "fish")]
            .into_iter()
            .collect(),
    );
    let learned = problem
        .learn(&Options::default())
        .unwrap()
        .machine()
        .unwrap()
        .unwrap();
    assert!(first_dish(&learned, "lunch").is_learned);
    assert!(!first_dish(&learned, "dinner").is_learned);
}

#[test]
fn the_line_of_a_fault_in_a_built_hint_is_the_number_of_its_item() {
    let (anything, wrong) = (|| Guard::Constant(true), || Guard::signal("g7"));
    let mut problems = [arbiter(2), arbiter(2), arbiter(2)];
    let [good, bad] =
        [anything(), wrong()].map(|outputs| Trace::wanted().step(anything(), outputs));
    problems[0].examples = Some([good, bad].into_iter().collect());
    let machine = PartialMachine::new("m").edge(
        "m",
        anything(),
        Guard::values([("g0", true), ("g1", false)]),
        "n",
    );
    problems[1].partial = Some(machine.edge("n", anything(), wrong(), "m").into());
    let language = Language::new("p").state("p", anything(), ["q"]);
    problems[2].cover = Some(language.state("q", wrong(), ["p"]).into());
    for (problem, name) in problems.iter().zip(["examples", "machine", "language"]) {
        let error = problem.solve(&Options::default()).unwrap_err();
        let (file, line, _) = error.location().unwrap();
        assert_eq!((file, line), (name, 2));
        assert!(
            error.message().contains("g7") && !error.message().contains(':'),
            "{error}"
        );
    }
}

#[test]
fn a_tree_has_every_word_and_its_weights_fit() {
    let mut problem = Coverability::regex("bbb[abc]{2}");
    problem.branching = Some(2);
    let answer = problem.solve(&Options::default()).unwrap();
    let tree = answer.tree().unwrap();
    let mut level = vec![(tree.root().to_owned(), 0)];
    for _ in 1..5 {
        let children = |(word, state): &(String, usize)| {
            Vec::from_iter(
                tree.states()[*state]
                    .children
                    .iter()
                    .map(|child| (format!("{word}{}", child.label), child.state)),
            )
        };
        level = level.iter().flat_map(children).collect();
    }
    let words = BTreeSet::from_iter(level.into_iter().map(|(word, _)| word));
    assert_eq!(
        words.iter().filter(|word| word.starts_with("bbb")).count(),
        9
    );
    assert!(tree.step(0, "sideways").is_err() && answer.machine().unwrap().is_none());
    let Some(Certificate::Distribution(distribution)) = answer.certificate() else {
        panic!()
    };
    // Nine leaves need 3 times 2 nodes above them, and those 3, 2 and 1.
    let weights = Vec::from_iter(distribution.weights.into_iter().map(|(_, weight)| weight));
    assert_eq!(weights[..3], [1u32, 2, 3].map(BigUint::from));
}

#[test]
fn the_flows_of_a_ranking_fill_its_groups() {
    let menu = Input::from_path(crate::support::project("benchmarks/examples/menu.toml")).unwrap();
    let mut problem = Coverability::new(menu);
    problem.specification = Some(kitchen().specification);
    let Some(Certificate::Ranking(ranking)) =
        problem.solve(&Options::default()).unwrap().certificate()
    else {
        panic!()
    };
    assert_eq!(ranking.groups[0].nodes[0].weight, BigUint::from(1u32));
    for group in &ranking.groups {
        for target in BTreeSet::from_iter(group.flows.iter().map(|flow| flow.group)) {
            let given = group.flows.iter().filter(|flow| flow.group == target);
            let needed = ranking.groups[target]
                .nodes
                .iter()
                .map(|nodes| &nodes.weight);
            assert!(given.map(|flow| &flow.amount).sum::<BigUint>() >= needed.sum());
        }
        assert!(group.slot < ranking.memory);
    }
}

#[test]
fn a_lasso_is_a_play_of_the_machine_that_breaks_the_specification() {
    let grants = Guard::values([("g0", true), ("g1", false)]);
    let unfair =
        Input::from(PartialMachine::new("m").edge("m", Guard::Constant(true), grants, "m"));
    let lasso = arbiter(2)
        .check(&unfair, &Options::default())
        .unwrap()
        .lasso()
        .unwrap()
        .unwrap();
    let steps = [lasso.prefix, lasso.cycle].concat();
    assert!(steps.iter().all(|step| step.outputs == ["g0"]));
    assert!(steps.iter().any(|step| step.inputs.contains(&"r1".into())));

    let strategy = Strategy::read(&unfair, Some(&arbiter(2).specification)).unwrap();
    let traces = strategy
        .run(&Input::from_text("inputs", "{r1} # {}"))
        .unwrap()
        .steps();
    assert_eq!(
        (&traces[0][0].inputs[..], &traces[0][1].outputs[..]),
        (&["r1".to_owned()][..], &["g0".to_owned()][..])
    );
    let json = strategy.render(Format::Json, &Options::default()).unwrap();
    assert!(
        String::from_utf8(json).unwrap().contains("UNKNOWN"),
        "reading proves nothing"
    );
}

#[test]
fn a_partial_machine_keeps_its_holes() {
    let grants = Guard::values([("g0", true), ("g1", false)]);
    let file = PartialMachine::new("m")
        .edge("m", Guard::signal("r0"), grants, "n")
        .into();
    let options = Options::default();
    let strategy = Strategy::read(&file, Some(&arbiter(2).specification)).unwrap();
    let machine = strategy.machine(&options).unwrap();
    assert_eq!((machine.states().len(), machine.edges().len()), (2, 1));
    assert!(machine.step(0, &["r1"]).is_err() && machine.step(1, &[]).is_err());
    for format in [
        Format::Svg,
        Format::Hoa,
        Format::Toml,
        Format::Text,
        Format::Html,
    ] {
        assert!(!strategy.render(format, &options).unwrap().is_empty());
    }
    assert_eq!(
        strategy.circuit(&options).unwrap_err().kind(),
        ErrorKind::Usage
    );
    assert_eq!(
        strategy.render(Format::C, &options).unwrap_err().kind(),
        ErrorKind::Usage
    );
}

fn model_of(encoding: &Encoding) -> Option<Vec<i32>> {
    let mut solver = rustsat_batsat::BasicSolver::default();
    encoding.add_to(&mut solver).unwrap();
    let model =
        (solver.solve().unwrap() == SolverResult::Sat).then(|| solver.full_solution().unwrap())?;
    Some(model.iter().map(|literal| literal.to_ipasir()).collect())
}

#[test]
fn clauses_in_memory_are_those_of_the_file_and_decode_to_the_same_verdict() {
    let options = Options::default();
    let mut questions = Vec::new();
    for size in 1..4 {
        let (mut synthesis, mut checked, mut cover) =
            (arbiter(2), arbiter(2), Coverability::regex("a[bc]"));
        (synthesis.sys_states, checked.env_states, cover.branching) =
            (Some(size), Some(size), Some(size));
        let grants = Guard::values([("g0", true), ("g1", false)]);
        let unfair = PartialMachine::new("m").edge("m", Guard::Constant(true), grants, "m");
        questions.extend([
            Question::Synth(synthesis),
            Question::Cover(cover),
            Question::Check(checked, unfair.into()),
        ]);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("formula.cnf");
    for question in questions {
        let encoding = question.encode(&options).unwrap();
        question
            .write_encoding(EncodingFormat::Dimacs, &path, &options)
            .unwrap();
        let file = std::fs::read_to_string(&path).unwrap();
        let lines = file.lines().filter(|line| !line.starts_with(['c', 'p']));
        let numbers = lines
            .flat_map(str::split_whitespace)
            .map(|word| word.parse::<i32>().unwrap());
        assert!(
            numbers.eq(encoding
                .clauses()
                .flat_map(|clause| [clause, &[0]].concat()))
        );

        let model = model_of(&encoding);
        let answer = encoding.decode(model.as_deref(), &options).unwrap();
        assert_eq!(
            answer.verdict(),
            question.solve(&options).unwrap().verdict()
        );
        assert_eq!(answer.evidence() == Evidence::Trusted, model.is_none());
        assert_eq!(
            encoding.decode(Some(&[]), &options).unwrap_err().kind(),
            ErrorKind::Input
        );
    }
    assert_eq!(
        Question::Synth(arbiter(2))
            .encode(&options)
            .unwrap_err()
            .kind(),
        ErrorKind::Usage
    );
}

#[test]
fn a_false_refutation_is_caught_when_certifying() {
    let mut problem = arbiter(2);
    problem.sys_states = Some(2);
    let mut options = Options::default();
    options.certify = true;
    let encoding = Question::Synth(problem).encode(&options).unwrap();
    assert!(
        encoding
            .decode(None, &options)
            .unwrap_err()
            .message()
            .contains("is false")
    );
}

/// Its first machine comes at once, and the proof that none is smaller is a pigeonhole problem.
fn hard_to_minimize() -> Synthesis {
    let mut problem = arbiter(16);
    problem.minimize = true;
    problem
}

#[test]
fn progress_brings_the_best_machine_so_far_on_the_callers_thread() {
    let mut options = Options::default();
    let (cancel, caller) = (options.cancel.clone(), std::thread::current().id());
    let heard = Arc::new(Mutex::new(Vec::new()));
    let reports = heard.clone();
    options.on_progress(move |progress| {
        assert_eq!(std::thread::current().id(), caller);
        reports
            .lock()
            .unwrap()
            .push((progress.best.cloned(), progress.is_last));
        cancel.fetch_or(progress.best.is_some(), Ordering::Relaxed);
    });
    let answer = hard_to_minimize().solve(&options).unwrap();
    let heard = heard.lock().unwrap();
    let [.., (Some(best), false), (None, true)] = &heard[..] else {
        panic!("{heard:?}")
    };
    assert!(answer.states().unwrap() <= best.states().unwrap());
    assert!(answer.lower_bound().unwrap().states < answer.states().unwrap());
    let machine =
        Input::from_reader("best", &best.render(Format::Hoa).unwrap().unwrap()[..]).unwrap();
    assert_eq!(
        arbiter(16)
            .check(&machine, &Options::default())
            .unwrap()
            .verdict(),
        Verdict::Holds
    );
}

#[test]
fn work_without_a_verdict_ends_in_an_error_at_a_limit() {
    let options = Options::default();
    options.cancel.store(true, Ordering::Relaxed);
    let (_sender, never) = std::sync::mpsc::channel::<()>();
    let error = options.within_limits(move || Ok(never.recv())).unwrap_err();
    assert_eq!(
        (error.kind(), error.message()),
        (ErrorKind::Limit, "the run was interrupted")
    );
}

#[test]
fn tables_and_statistics_are_data() {
    let mut problem = arbiter(2);
    (problem.sys_states, problem.env_states) = (Some(2), Some(1));
    let answer = problem.table(&Options::default()).unwrap();
    assert_eq!(
        answer.table().unwrap(),
        [[Verdict::Unrealizable], [Verdict::Realizable]]
    );
    assert!(answer.statistics().solver_calls > 0 && answer.statistics().solvers().count() > 0);
}
