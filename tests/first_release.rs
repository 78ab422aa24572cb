//! A program written against the first release. It uses each public item of that, and stays as it is.

use boundsynth::{
    Answer, Backend, Coverability, Engine, Error, ErrorKind, Format, Input, Options, Semantics,
    Specification, Synthesis, Verdict,
};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

const ARBITER: &str = "G(r1 -> F g1) & G(r2 -> F g2) & G!(g1 & g2)";

fn options() -> Result<Options, Error> {
    let mut options = Options::default();
    options.backend = "cadical".parse::<Backend>()?;
    options.engine = Engine::Sat;
    options.timeout = Some(Duration::from_secs(600));
    options.memory_limit = None;
    options.threads = 1;
    options.witness = true;
    options.cancel = Arc::new(AtomicBool::new(false));
    Ok(options)
}

fn arbiter() -> Synthesis {
    let specification = Specification::formula(ARBITER)
        .inputs(["r1", "r2"])
        .outputs(vec![String::from("g1"), "g2".into()]);
    Synthesis::new(specification.semantics(Semantics::Mealy))
}

#[test]
fn it_synthesizes_writes_and_checks() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let mut problem = arbiter();
    problem.minimize = true;
    let answer: Answer = problem.solve(&options()?)?;
    assert_eq!(
        (answer.verdict().truth(), answer.states()),
        (Some(true), Some(2))
    );
    assert_eq!(answer.verdict().to_string(), "REALIZABLE");
    let (reason, notes): (Option<&str>, &[String]) = (answer.reason(), answer.notes());
    assert!(reason.is_none() && !notes.is_empty());
    for format in [Format::Text, Format::Dot, Format::Svg] {
        assert!(answer.render(format)?.is_some());
    }
    for format in [
        Format::Json,
        Format::Hoa,
        Format::Aiger,
        Format::AigerBinary,
    ] {
        let document: Vec<u8> = answer.render(format)?.unwrap();
        let machine = Input::from_reader("machine", &document[..])?;
        assert_eq!(
            arbiter().check(&machine, &options()?)?.verdict(),
            Verdict::Holds
        );
    }
    Ok(())
}

#[test]
fn it_sets_bounds_and_hints() -> Result<(), Error> {
    let mut problem = arbiter();
    (problem.sys_states, problem.env_states) = (Some(1), None);
    (problem.weak, problem.state_labelled) = (false, false);
    (problem.partial, problem.cover) = (None::<Input>, None::<Input>);
    assert_eq!(problem.solve(&options()?)?.verdict(), Verdict::Unrealizable);

    let mut problem = Synthesis::new(problem.specification);
    problem.examples = Some(Input::from_text("traces", "{r1, r2}{g1, !g2}"));
    assert_eq!(
        problem.learn(&Options::default())?.verdict(),
        Verdict::Realizable
    );

    let file = Input::from_path(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/benchmarks/examples/arbiter.tlsf"
    ))?;
    let stored = serde_json::to_string(&Synthesis::new(Specification::new(file).parameter("n", 2)));
    let problem: Synthesis = serde_json::from_str(&stored.unwrap()).unwrap();
    assert_eq!(
        problem.solve(&Options::default())?.verdict(),
        Verdict::Realizable
    );
    Ok(())
}

#[test]
fn it_covers() -> Result<(), Error> {
    let mut problem = Coverability::regex("bb[a-e]");
    (problem.branching, problem.depth) = (Some(2), Some(1));
    (problem.memory, problem.root_input) = (None, None::<String>);
    problem.specification = None::<Specification>;
    assert_eq!(problem.solve(&options()?)?.verdict(), Verdict::Uncoverable);
    let language = "initial = 'q'\nstates.q = { label = 'a', next = ['q'] }";
    let problem = Coverability::new(Input::from_text("language", language));
    assert_eq!(problem.solve(&options()?)?.verdict(), Verdict::Coverable);
    Ok(())
}

#[test]
fn it_handles_errors() {
    let problem = Synthesis::new(Specification::formula("G(r ->").inputs(["r"]));
    let error = problem.solve(&Options::default()).unwrap_err();
    let status = match error.kind() {
        ErrorKind::Input | ErrorKind::Usage => 2,
        ErrorKind::Solver | ErrorKind::Io => 4,
        _ => 5,
    };
    assert_eq!((status, error.location()), (2, Some(("formula", 1, 7))));
}

/// These compile only if the types keep their traits.
const _: () = {
    const fn is_shareable<T: Clone + std::fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe>() {
    }
    const fn is_a_choice<T: Copy + Eq + clap::ValueEnum>() {}
    is_shareable::<(
        Answer,
        Backend,
        Coverability,
        Error,
        Input,
        Options,
        Specification,
        Synthesis,
    )>();
    is_a_choice::<Engine>();
    is_a_choice::<Format>();
    is_a_choice::<Semantics>();
};
