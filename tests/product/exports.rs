//! Exported formulas, and the options of the built-in solvers.

use crate::support::{Folder, project};
use rustsat::solvers::{Solve, SolverResult};
use rustsat::types::{Clause, Lit};
use rustsat_batsat::BasicSolver;
use std::collections::BTreeMap;

/// An exported file, read as the manual describes it.
struct Exported {
    solver: BasicSolver,
    variables: BTreeMap<String, Vec<i32>>,
}

impl Exported {
    fn read(text: &str) -> Exported {
        let (mut solver, mut variables) = (BasicSolver::default(), BTreeMap::new());
        let numbers =
            |words: &[&str]| Vec::from_iter(words.iter().map(|word| word.parse::<i32>().unwrap()));
        for line in text.lines() {
            match &Vec::from_iter(line.split(' '))[..] {
                ["c", "var", name, "each", literals @ ..] => {
                    _ = variables.insert((*name).into(), numbers(literals));
                }
                ["c" | "p", ..] => {}
                words => {
                    let literals = numbers(words).into_iter().flat_map(Lit::from_ipasir);
                    solver.add_clause(Clause::from_iter(literals)).unwrap();
                }
            }
        }
        Exported { solver, variables }
    }

    fn require(&mut self, literal: i32) {
        self.solver
            .add_unit(Lit::from_ipasir(literal).unwrap())
            .unwrap();
    }

    fn answer(&mut self) -> String {
        if self.solver.solve().unwrap() == SolverResult::Unsat {
            return "s UNSATISFIABLE\n".into();
        }
        let model = self.solver.full_solution().unwrap();
        let literals = model
            .iter()
            .map(|literal| format!("{} ", literal.to_ipasir()));
        format!("s SATISFIABLE\nv {}0\n", String::from_iter(literals))
    }
}

#[test]
fn the_map_lets_a_user_add_constraints() {
    let folder = Folder::new();
    let text = folder
        .run("encode synth arbiter.tlsf --sys-states 3 --prefer 'G !g[0]' --prefer 'G F !g[1]'")
        .out;
    folder.write("file", &text);
    for line in [
        "c written-signal 1 g_1",
        "c class 0 !r_0 & !r_1",
        "c preference 1 G F !g[1]",
    ] {
        assert!(text.lines().any(|own| own == line), "{line}");
    }
    let mut file = Exported::read(&text);
    let mut wanted = Vec::from_iter(file.variables["out(0,0)"].iter().map(|bit| -bit));
    wanted.extend([
        file.variables["next(0,0)"][0],
        file.variables["keeps(1)"][0],
    ]);
    wanted.into_iter().for_each(|literal| file.require(literal));
    folder.write("answer", file.answer());
    folder.expect("decode file answer -o machine.toml", "REALIZABLE");
    folder.write(
        "idle.traces",
        "{!r_0, !r_1}{!g_0, !g_1} # {!r_0, !r_1}{!g_0, !g_1}",
    );
    folder.expect(
        "check arbiter.tlsf --machine machine.toml --examples idle.traces",
        "HOLDS",
    );
    file.require(file.variables["keeps(0)"][0]);
    assert_eq!(file.answer(), "s UNSATISFIABLE\n");
}

#[test]
fn a_language_to_cover_is_one_formula() {
    let folder = Folder::new();
    let delay = "-f 'G(r -> X g)' --ins r --words '({!g} {g}+)*'";
    folder.shell("sed 's/ASSUME { }/ASSUME { G water; }/' pump.tlsf > wet.tlsf");
    for (problem, verdict) in [
        (format!("{delay} --sys-states 1"), "UNREALIZABLE"),
        (format!("{delay} --sys-states 2"), "REALIZABLE"),
        (
            "-f 'G F o' --outs o --words '{!o} {!o} {o}' --sys-states 2".into(),
            "UNREALIZABLE",
        ),
        (
            "-f 'G F o' --outs o --words '{!o} {!o} {o}' --sys-states 12".into(),
            "REALIZABLE",
        ),
        (
            "wet.tlsf --cover pump-alarm.toml --sys-states 1".into(),
            "REALIZABLE",
        ),
        (
            "wet.tlsf --cover pump-alarm.toml --sys-states 1 --keep-assumptions".into(),
            "UNREALIZABLE",
        ),
    ] {
        folder.run(&format!("encode synth {problem} -o file"));
        folder.write("answer", Exported::read(&folder.read("file")).answer());
        folder.expect("decode file answer", verdict);
    }
}

#[test]
fn the_symbolic_encodings_stay_small_with_many_inputs() {
    let folder = Folder::new();
    for flags in [
        "--encoding input-symbolic",
        "--encoding functions",
        "--to qdimacs",
    ] {
        let text = folder
            .run(&format!(
                "encode synth arbiter.tlsf -p n=24 --sys-states 4 {flags}"
            ))
            .out;
        assert!(
            (10_000..500_000).contains(&text.len()),
            "{flags}: {}",
            text.len()
        );
    }
}

#[test]
fn a_question_with_no_single_formula_points_to_its_calls() {
    let folder = Folder::new();
    folder.refuse("encode synth arbiter.tlsf --minimize", "--record FOLDER");
    let recorded = |problem: &str| {
        let ran = folder.run(&format!("encode {problem} --record calls"));
        assert!(
            ran.out
                .contains("recorded in calls; the verdict is REALIZABLE"),
            "{}{}",
            ran.out,
            ran.errors
        );
        folder.path("calls").read_dir().unwrap().count()
    };
    let first = recorded("synth arbiter.tlsf --minimize");
    assert!(first >= 2 && recorded("synth arbiter.tlsf --minimize") >= first + 2);
    folder.run("export arbiter.tlsf -o formulas --record more");
    assert!(
        folder
            .read("formulas/index.csv")
            .contains("more/1-arbiter-tlsf")
    );
    assert!(
        folder
            .shell("cat more/1-arbiter-tlsf/*.icnf")
            .out
            .contains("c call 1 sat")
    );
}

#[test]
fn flags_that_do_not_go_together_are_refused() {
    let folder = Folder::new();
    for (command, message) in [
        (
            "synth arbiter.tlsf --encoding input-symbolic --backend cadical",
            "needs a QBF solver",
        ),
        (
            "synth arbiter.tlsf --encoding functions --backend varisat",
            "needs an SMT solver",
        ),
        (
            "encode synth arbiter.tlsf --sys-states 2 --encoding functions --to dimacs",
            "does not suit --encoding",
        ),
        (
            "encode synth arbiter.tlsf --sys-states 2 --env-states 2 --encoding input-symbolic",
            "only the explicit encoding",
        ),
        (
            "encode cover menu.toml --branching 2 --encoding functions",
            "only for `synth`",
        ),
        (
            "cover menu.toml --encoding functions --backend smtlib:true",
            "has only its own",
        ),
        (
            "synth arbiter.tlsf --solver-option nonsense=1",
            "cadical does not take `nonsense=1`",
        ),
        (
            "synth arbiter.tlsf --solver-option phase=7",
            "does not take",
        ),
        (
            "synth arbiter.tlsf --solver-option factor=1",
            "does not take",
        ),
        (
            "synth arbiter.tlsf --backend varisat --solver-option vsids_decay=7",
            "varisat does not take",
        ),
        (
            "synth arbiter.tlsf --backend varisat --solver-option phase=1",
            "varisat does not take",
        ),
        (
            "synth arbiter.tlsf --backend dimacs:true --solver-option phase=1",
            "for the built-in solvers",
        ),
        ("synth arbiter.tlsf --record arbiter.json", "arbiter.json"),
    ] {
        folder.refuse(command, message);
    }
}

#[test]
fn options_and_seeds_reach_the_solver() {
    let folder = Folder::new();
    let machine = |flags: &str| {
        let posed = "synth arbiter.tlsf -p n=5 --sys-states 6 --can 'G g[0]' --engine bounded-synthesis --effort low --threads 1";
        folder.expect(&format!("{posed} {flags}"), "REALIZABLE").out
    };
    assert_ne!(machine("--solver-option phase=true"), machine(""));
    let random = |seed| {
        machine(&format!(
            "--solver-option randec=1 --solver-option randecinit=2 --solver-seed {seed}"
        ))
    };
    assert!((2..8).any(|seed| random(seed) != random(1)));
    machine("--backend varisat --solver-option vsids_decay=0.6 --solver-seed 4");
    folder.write("solver", "echo $1 > seed; echo s UNKNOWN");
    folder.expect(
        "synth arbiter.tlsf --sys-states 2 --backend 'dimacs:sh solver {seed}' --solver-seed 42",
        "UNKNOWN",
    );
    assert_eq!(folder.read("seed"), "42\n");
}

#[test]
fn no_wrong_number_in_a_stored_annotation_makes_decoding_panic() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(30));
    for name in ["symbolic.qdimacs", "functions.smt2"] {
        let file = project("tests/stored/version-3")
            .join(name)
            .display()
            .to_string();
        let clean = folder
            .shell(&format!(
                "zcat '{file}.gz'; echo =====; zcat '{file}.answer.gz'"
            ))
            .out;
        let layout = clean.find("\"layout\"").unwrap()..clean.find("variable 1 is true").unwrap();
        let digits = Vec::from_iter(layout.filter(|&at| clean.as_bytes()[at].is_ascii_digit()));
        let accepted = (0..300).filter(|_| {
            let mut bytes = clean.clone().into_bytes();
            let at = digits[random.usize(..digits.len())];
            bytes.splice(at..=at, random.u8(..20).to_string().into_bytes());
            boundsynth::fuzzing::parse("encoding", &bytes)
        });
        let accepted = accepted.count();
        assert!((1..300).contains(&accepted), "{name}: {accepted}");
    }
}
