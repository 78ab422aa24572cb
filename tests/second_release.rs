//! A program written against release c97a948. It names each public item of that with its type, and stays
//! as it is.

use boundsynth::*;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

#[allow(clippy::type_complexity)]
const _: () = {
    let _: fn(bool) -> Formula = Formula::constant;
    let _: fn(Formula) -> Formula = Formula::next;
    let _: fn(Formula) -> Formula = Formula::strong_next;
    let _: fn(Formula) -> Formula = Formula::eventually;
    let _: fn(Formula) -> Formula = Formula::always;
    let _: fn(Formula) -> Formula = Formula::previously;
    let _: fn(Formula) -> Formula = Formula::once;
    let _: fn(Formula) -> Formula = Formula::historically;
    let _: fn(Formula, Formula) -> Formula = Formula::iff;
    let _: fn(Formula, Formula) -> Formula = Formula::until;
    let _: fn(Formula, Formula) -> Formula = Formula::weak_until;
    let _: fn(Formula, Formula) -> Formula = Formula::releases;
    let _: fn(Formula, Formula) -> Formula = Formula::since;
    let _: fn() -> Trace = Trace::wanted;
    let _: fn() -> Trace = Trace::forbidden;
    let _: fn(Trace, Guard, Guard) -> Trace = Trace::step;
    let _: fn(PartialMachine, &str, Guard, Guard, &str) -> PartialMachine = PartialMachine::edge;
    let _: fn(&Question, &Options) -> Result<Encoding> = Question::encode;
    let _: fn(&Encoding) -> u32 = Encoding::variables;
    let _: fn(&Encoding) -> Meaning = Encoding::meaning;
    let _: fn(&Encoding, Option<&[i32]>, &Options) -> Result<Answer> = Encoding::decode;
    let _: fn(&Answer, Format) -> Result<Option<Vec<u8>>> = Answer::render;
    let _: fn(&Answer, Format, &Options) -> Result<Option<Vec<u8>>> = Answer::render_within;
    let _: fn(&Strategy, Format, &Options) -> Result<Vec<u8>> = Strategy::render;
    let _: fn(&Answer) -> Result<Option<Strategy>> = Answer::strategy;
    let _: fn(&Answer) -> Result<Vec<Strategy>> = Answer::environments;
    let _: fn(&Input, Option<&Specification>) -> Result<Strategy> = Strategy::read;
    let _: fn(&Input, Option<&Specification>) -> Result<Strategy> = Strategy::read_counter_strategy;
    let _: fn(&Strategy, &Input) -> Result<Traces> = Strategy::run;
    let _: fn(&Traces) -> String = Traces::to_examples;
    let _: fn(&Traces) -> String = Traces::to_vcd;
    let _: fn(&Synthesis, &Options) -> Result<Answer> = Synthesis::solve;
    let _: fn(&Synthesis, &Options) -> Result<Answer> = Synthesis::learn;
    let _: fn(&Synthesis, &Options) -> Result<Answer> = Synthesis::explain;
    let _: fn(&Synthesis, &Input, &Options) -> Result<Answer> = Synthesis::check;
    let _: fn(&Synthesis, &Input, &Options) -> Result<Answer> = Synthesis::check_counter_strategy;
    let _: fn(&Synthesis, &Options) -> Result<Answer> = Synthesis::table;
    let _: fn(&Coverability, &Options) -> Result<Answer> = Coverability::solve;
    let _: fn(&Question, &Options) -> Result<Answer> = Question::solve;
    let _: fn(&Specification, &Options) -> Result<Conversion> = Specification::to_ltl;
    let _: fn(&Specification, &Options) -> Result<Conversion> = Specification::to_hoa;
    let _: fn(Conversion) -> String = |value| value.text;
    let _: fn(Conversion) -> Vec<String> = |value| value.notes;
    let _: fn(&Answer) -> Option<Certificate> = Answer::certificate;
    let _: fn(WeightDistribution) -> usize = |value| value.branching;
    let _: fn(WeightDistribution) -> Vec<(String, BigUint)> = |value| value.weights;
    let _: fn(WeightRanking) -> usize = |value| value.memory;
    let _: fn(WeightRanking) -> Vec<Group> = |value| value.groups;
    let _: fn(Group) -> String = |value| value.state;
    let _: fn(Group) -> usize = |value| value.slot;
    let _: fn(Group) -> Vec<RankedWeight> = |value| value.nodes;
    let _: fn(Group) -> Vec<Flow> = |value| value.flows;
    let _: fn(RankedWeight) -> usize = |value| value.automaton_state;
    let _: fn(RankedWeight) -> BigUint = |value| value.weight;
    let _: fn(RankedWeight) -> BigUint = |value| value.rank;
    let _: fn(Flow) -> usize = |value| value.automaton_state;
    let _: fn(Flow) -> String = |value| value.direction;
    let _: fn(Flow) -> usize = |value| value.group;
    let _: fn(Flow) -> BigUint = |value| value.amount;
    let _ = |value| {
        matches!(
            value,
            Certificate::Distribution { .. } | Certificate::Ranking { .. }
        )
    };
    let _: fn(&Circuit) -> &[String] = Circuit::inputs;
    let _: fn(&Circuit) -> &[Wire] = Circuit::latches;
    let _: fn(&Circuit) -> &[[Wire; 2]] = Circuit::gates;
    let _: fn(&Circuit) -> &[(String, Wire)] = Circuit::outputs;
    let _: fn(&Circuit, &mut [bool], &[bool]) -> Result<Vec<bool>> = Circuit::step;
    let _: fn(&Answer) -> Result<Option<Circuit>> = Answer::circuit;
    let _: fn(&Strategy, &Options) -> Result<Circuit> = Strategy::circuit;
    let _: fn(Wire) -> Node = |value| value.node;
    let _: fn(Wire) -> bool = |value| value.is_negated;
    let _ = |value| {
        matches!(
            value,
            Node::False | Node::Input { .. } | Node::Latch { .. } | Node::Gate { .. }
        )
    };
    let _: fn(&Guard, &[&str]) -> bool = Guard::holds;
    let _ = |value| {
        matches!(
            value,
            Guard::Constant { .. }
                | Guard::Letter { .. }
                | Guard::Signal { .. }
                | Guard::Not { .. }
                | Guard::All { .. }
                | Guard::Any { .. }
        )
    };
    let _: fn(&Machine) -> &[String] = Machine::states;
    let _: fn(&Machine) -> &[Edge] = Machine::edges;
    let _: fn(&Machine, usize) -> &[Edge] = Machine::edges_from;
    let _: for<'a> fn(&'a Machine, usize, &[&str]) -> Result<&'a Edge> = Machine::step;
    let _: fn(&Machine) -> &Strategy = Machine::strategy;
    let _: fn(&Answer) -> Result<Option<Machine>> = Answer::machine;
    let _: fn(&Strategy, &Options) -> Result<Machine> = Strategy::machine;
    let _: fn(Edge) -> usize = |value| value.from;
    let _: fn(Edge) -> Guard = |value| value.guard;
    let _: fn(Edge) -> Vec<String> = |value| value.writes;
    let _: fn(Edge) -> usize = |value| value.to;
    let _: fn(Edge) -> bool = |value| value.is_learned;
    let _: fn(&Answer) -> Result<Option<Lasso>> = Answer::lasso;
    let _: fn(&Traces) -> Vec<Vec<Step>> = Traces::steps;
    let _: fn(Step) -> Vec<String> = |value| value.inputs;
    let _: fn(Step) -> Vec<String> = |value| value.outputs;
    let _: fn(Lasso) -> Vec<Step> = |value| value.prefix;
    let _: fn(Lasso) -> Vec<Step> = |value| value.cycle;
    let _: fn(&Tree) -> &str = Tree::root;
    let _: fn(&Tree) -> &[String] = Tree::directions;
    let _: fn(&Tree) -> &[TreeState] = Tree::states;
    let _: for<'a> fn(&'a Tree, usize, &str) -> Result<&'a Child> = Tree::step;
    let _: fn(&Answer) -> Option<Tree> = Answer::tree;
    let _: fn(TreeState) -> String = |value| value.name;
    let _: fn(TreeState) -> bool = |value| value.is_covering;
    let _: fn(TreeState) -> Vec<Child> = |value| value.children;
    let _: fn(Child) -> String = |value| value.label;
    let _: fn(Child) -> usize = |value| value.state;
    let _: fn(&Interruption) -> bool = Interruption::is_due;
    let _: fn() -> Vec<KnownBackend> = Backend::known;
    let _: fn(&Backend) -> Result<()> = Backend::require_available;
    let _: fn(KnownBackend) -> String = |value| value.name;
    let _: fn(KnownBackend) -> String = |value| value.place;
    let _: fn(KnownBackend) -> String = |value| value.version;
    let _: fn(KnownBackend) -> String = |value| value.abilities;
    let _: fn(&Answer) -> Verdict = Answer::verdict;
    let _: fn(&Answer) -> Evidence = Answer::evidence;
    let _: fn(&Answer) -> Option<&str> = Answer::reason;
    let _: fn(&Answer) -> &[String] = Answer::notes;
    let _: fn(&Answer) -> &[Finding] = Answer::findings;
    let _: fn(&Answer) -> bool = Answer::is_explanation;
    let _: fn(&Answer) -> Option<usize> = Answer::latches;
    let _: fn(&Answer) -> Option<usize> = Answer::gates;
    let _: fn(&Answer) -> Option<usize> = Answer::states;
    let _: fn(&Answer) -> Option<LowerBound> = Answer::lower_bound;
    let _: fn(&Answer) -> Option<&[Vec<Verdict>]> = Answer::table;
    let _: fn(&Answer) -> &Statistics = Answer::statistics;
    let _ = |value| {
        matches!(
            value,
            Certificate::Distribution { .. } | Certificate::Ranking { .. }
        )
    };
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> &str = Error::message;
    let _: fn(&Error) -> Option<(&str, usize, usize)> = Error::location;
    let _ = |value| {
        matches!(
            value,
            ErrorKind::Input
                | ErrorKind::Usage
                | ErrorKind::Solver
                | ErrorKind::Io
                | ErrorKind::Internal
                | ErrorKind::Limit
        )
    };
    let _: fn(LowerBound) -> usize = |value| value.states;
    let _: fn(LowerBound) -> Evidence = |value| value.evidence;
    let _ = |value| {
        matches!(
            value,
            Evidence::Machine
                | Evidence::CounterStrategy
                | Evidence::Lasso
                | Evidence::Proof
                | Evidence::Trusted
        )
    };
    let _: fn(Finding) -> FindingKind = |value| value.kind;
    let _: fn(Finding) -> String = |value| value.message;
    let _: fn(Finding) -> Vec<Source> = |value| value.sources;
    let _: fn(Finding) -> Vec<String> = |value| value.steps;
    let _: fn(Finding) -> Option<usize> = |value| value.step;
    let _: fn(Finding) -> Option<String> = |value| value.formula;
    let _: fn(Finding) -> Vec<String> = |value| value.signals;
    let _: fn(Finding) -> Option<bool> = |value| value.is_minimal;
    let _: fn(Finding) -> Option<bool> = |value| value.is_checked;
    let _: fn(Source) -> Option<String> = |value| value.file;
    let _: fn(Source) -> Option<usize> = |value| value.line;
    let _: fn(Source) -> String = |value| value.text;
    let _: fn(Source) -> Vec<(String, i64)> = |value| value.indices;
    let _ = |value| {
        matches!(
            value,
            FindingKind::Conflict
                | FindingKind::Story
                | FindingKind::Repair
                | FindingKind::Vacuous
                | FindingKind::UnusedAssumptions
                | FindingKind::RedundantGuarantees
                | FindingKind::DeadTriggers
                | FindingKind::ConstantOutputs
                | FindingKind::Broken
                | FindingKind::Advice
        )
    };
    let _ = |value| {
        matches!(
            value,
            Format::Text
                | Format::Json
                | Format::Hoa
                | Format::Aiger
                | Format::AigerBinary
                | Format::Dot
                | Format::Svg
                | Format::Verilog
                | Format::C
                | Format::Toml
                | Format::Html
        )
    };
    let _ = |value| {
        matches!(
            value,
            EncodingFormat::Dimacs | EncodingFormat::Smtlib | EncodingFormat::Qdimacs
        )
    };
    let _: fn(&Options) -> Option<Duration> = Options::time_left;
    let _: fn(Options) -> Backend = |value| value.backend;
    let _: fn(Options) -> Engine = |value| value.engine;
    let _: fn(Options) -> Numbers = |value| value.numbers;
    let _: fn(Options) -> Option<Duration> = |value| value.timeout;
    let _: fn(Options) -> Option<usize> = |value| value.memory_limit;
    let _: fn(Options) -> usize = |value| value.threads;
    let _: fn(Options) -> bool = |value| value.witness;
    let _: fn(Options) -> WitnessForm = |value| value.form;
    let _: fn(Options) -> Effort = |value| value.effort;
    let _: fn(Options) -> bool = |value| value.certify;
    let _: fn(Options) -> Arc<AtomicBool> = |value| value.cancel;
    let _ = |value| matches!(value, Engine::Auto | Engine::Sat | Engine::Game);
    let _ = |value| matches!(value, Numbers::Auto | Numbers::Binary | Numbers::Order);
    let _ = |value| matches!(value, Effort::Low | Effort::Normal | Effort::Max);
    let _ = |value| {
        matches!(
            value,
            WitnessForm::Machine | WitnessForm::Circuit | WitnessForm::Readable
        )
    };
    let _: fn(Input) -> Specification = Specification::new;
    let _: fn(&str) -> Specification = Specification::formula;
    let _: fn(Input) -> Specification = Specification::formula_file;
    let _: fn(Specification, Input) -> Specification = Specification::part_file;
    let _: fn(Specification) -> Specification = Specification::finite;
    let _: fn(Specification, Semantics) -> Specification = Specification::semantics;
    let _: fn(Specification) -> Synthesis = Synthesis::new;
    let _: fn(Input) -> Coverability = Coverability::new;
    let _: fn(&str) -> Coverability = Coverability::regex;
    let _: fn(&str) -> Coverability = Coverability::words;
    let _: fn(&Question) -> Meaning = Question::meaning;
    let _: fn(Synthesis) -> Specification = |value| value.specification;
    let _: fn(Synthesis) -> Option<usize> = |value| value.sys_states;
    let _: fn(Synthesis) -> Option<usize> = |value| value.env_states;
    let _: fn(Synthesis) -> bool = |value| value.weak;
    let _: fn(Synthesis) -> bool = |value| value.state_labelled;
    let _: fn(Synthesis) -> bool = |value| value.minimize;
    let _: fn(Synthesis) -> Option<Input> = |value| value.partial;
    let _: fn(Synthesis) -> Option<Input> = |value| value.examples;
    let _: fn(Synthesis) -> Option<Input> = |value| value.cover;
    let _: fn(Coverability) -> Option<usize> = |value| value.branching;
    let _: fn(Coverability) -> Option<Specification> = |value| value.specification;
    let _: fn(Coverability) -> Option<usize> = |value| value.memory;
    let _: fn(Coverability) -> Option<String> = |value| value.root_input;
    let _: fn(Coverability) -> Option<usize> = |value| value.depth;
    let _: fn(Meaning) -> Verdict = |value| value.if_satisfiable;
    let _: fn(Meaning) -> Verdict = |value| value.if_unsatisfiable;
    let _ = |value| matches!(value, Semantics::Mealy | Semantics::Moore);
    let _ = |value| {
        matches!(
            value,
            Question::Synth { .. } | Question::Cover { .. } | Question::Check { .. }
        )
    };
    let _: fn(Statistics) -> f64 = |value| value.seconds;
    let _: fn(Statistics) -> f64 = |value| value.translation_seconds;
    let _: fn(Statistics) -> f64 = |value| value.encoding_seconds;
    let _: fn(Statistics) -> f64 = |value| value.solving_seconds;
    let _: fn(Statistics) -> f64 = |value| value.game_seconds;
    let _: fn(Statistics) -> f64 = |value| value.checking_seconds;
    let _: fn(Statistics) -> u64 = |value| value.solver_calls;
    let _: fn(Statistics) -> u64 = |value| value.variables;
    let _: fn(Statistics) -> u64 = |value| value.clauses;
    let _: fn(Statistics) -> Option<String> = |value| value.solver;
    let _: fn(Statistics) -> Option<usize> = |value| value.latches;
    let _: fn(Statistics) -> Option<usize> = |value| value.gates;
    let _: fn(&Strategy) -> Option<&[String]> = Strategy::state_names;
    let _: fn(&Strategy) -> bool = Strategy::is_counter_strategy;
    let _: fn(&Strategy) -> &[String] = Strategy::reads;
    let _: fn(&Strategy) -> &[String] = Strategy::writes;
    let _: fn(&Strategy) -> bool = Strategy::has_letters;
    let _: fn(&Strategy) -> Run = Strategy::start;
    let _: fn(&Run) -> String = Run::state;
    let _: fn(&mut Run, &[&str]) -> Result<Vec<String>> = Run::step;
    let _: fn(&Run) -> Option<Vec<String>> = Run::opening;
    let _: fn(Verdict) -> Option<bool> = Verdict::truth;
    let _ = |value| {
        matches!(
            value,
            Verdict::Realizable
                | Verdict::Unrealizable
                | Verdict::Coverable
                | Verdict::Uncoverable
                | Verdict::Holds
                | Verdict::Violated
                | Verdict::Unknown
        )
    };
    let _: fn(&mut Options) = Options::start_limits;
    let _: fn(&Input, &Input, &Options) -> Result<Answer> = decode;
};

fn arbiter() -> Synthesis {
    let [r1, r2, g1, g2] = ["r1", "r2", "g1", "g2"].map(Formula::signal);
    let answered = |request: Formula, grant: &Formula| request.implies(grant.clone().eventually());
    let parts = [answered(r1, &g1), answered(r2, &g2), !(g1 & g2)];
    let formula = Formula::all(parts) | Formula::any([]);
    Synthesis::new(Specification::from(formula.always()).inputs(["r1", "r2"]))
}

fn options(engine: &str) -> Result<Options> {
    let mut options = Options::default();
    options.engine = engine.parse()?;
    options.numbers = "binary".parse()?;
    options.effort = "normal".parse()?;
    options.certify = true;
    options.on_progress(|progress: &Progress| {
        assert!(progress.best.is_none_or(|best| best.states() >= Some(2)));
    });
    Ok(options)
}

#[test]
fn a_least_machine_is_found_stepped_and_checked_by_each_group_of_engines() -> Result<()> {
    for engine in ["auto", "sat", "game"] {
        let (mut problem, options) = (arbiter(), options(engine)?);
        problem.minimize = true;
        let answer = problem.solve(&options)?;
        let bound = answer.lower_bound().unwrap();
        assert_eq!(
            (answer.states(), bound.states, bound.evidence),
            (Some(2), 2, Evidence::Proof)
        );
        let mut run = answer.strategy()?.unwrap().start();
        let mut granted = [run.step(&["r1", "r2"])?, run.step(&["r1", "r2"])?].concat();
        granted.sort();
        assert_eq!(granted, ["g1", "g2"]);
        let text = String::from_utf8(answer.render(Format::Aiger)?.unwrap()).unwrap();
        let checked = arbiter().check(&Input::from_text("machine", &text), &options)?;
        assert_eq!(
            (checked.verdict(), checked.evidence()),
            (Verdict::Holds, Evidence::Machine)
        );
    }
    Ok(())
}

#[test]
fn hints_that_are_built_in_code_are_followed() -> Result<()> {
    let idle = Guard::values([("r1", false), ("r2", false)]);
    let nothing = !Guard::signal("g1") & !Guard::signal("g2");
    let mut problem = arbiter();
    problem.examples = Some(Input::from_iter([
        Trace::wanted().step(idle.clone(), nothing.clone())
    ]));
    let learned = problem.learn(&options("auto")?)?;
    assert!(learned.strategy()?.unwrap().start().step(&[])?.is_empty());
    problem.partial = Some(
        PartialMachine::new("idle")
            .edge("idle", idle, nothing, "idle")
            .into(),
    );
    let machine = problem.solve(&options("game")?)?.machine()?.unwrap();
    assert_eq!(machine.states()[0], "idle");
    Ok(())
}

#[test]
fn clauses_are_exported_and_weights_are_read() -> Result<()> {
    let mut problem = arbiter();
    problem.sys_states = Some(1);
    let options = Options::default();
    let encoding = Question::Synth(problem).encode(&options)?;
    assert!(encoding.clauses().count() > 1);
    assert_eq!(
        encoding.decode(None, &options)?.verdict(),
        Verdict::Unrealizable
    );
    let mut problem = Coverability::regex("ab[cde]");
    problem.branching = Some(2);
    let Some(Certificate::Distribution(found)) = problem.solve(&options)?.certificate() else {
        panic!("there is no weight distribution")
    };
    assert_eq!(found.branching, 2);
    Ok(())
}
