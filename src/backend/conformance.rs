//! What every backend must do.

use super::registry::BUILT_IN;
use super::session::{Refutation, Session};
use super::solver::Load;
use crate::model::{Backend, Numbers, Options};
use crate::runtime::{Ending, supervise};
use boundsynth_encodings::{Int, Lit};
use num_bigint::BigUint;
use rustsat_batsat::BasicSolver as BatSat;

/// The backend for Debian's libcadical-dev, which has only a static library.
fn shared_cadical(folder: &std::path::Path) -> String {
    let link = "c++ -shared -o libsat.so -Wl,--whole-archive $(c++ -print-file-name=libcadical.a) -Wl,--no-whole-archive";
    let linked = std::process::Command::new("sh")
        .args(["-c", link])
        .current_dir(folder)
        .status();
    assert!(linked.unwrap().success());
    format!("ipasir:{}", folder.join("libsat.so").display())
}

/// A build with all features is tested where the outside solvers are installed too.
fn on_each_backend(test: fn(Session)) {
    let outside = [
        "dimacs:cadical",
        "dimacs:cryptominisat5",
        "dimacs:minisat",
        "smtlib:z3 -in",
        "smtlib:cvc5 --lang smt2",
        "qdimacs:depqbf",
    ];
    let has_outside = cfg!(all(feature = "z3", feature = "kissat"));
    let folder = tempfile::tempdir().unwrap();
    let library = has_outside.then(|| shared_cadical(folder.path()));
    let built_in = BUILT_IN
        .iter()
        .filter(|solver| solver.make.is_some())
        .map(|solver| solver.name);
    let installed = outside
        .into_iter()
        .filter(|_| has_outside)
        .chain(library.as_deref());
    let named = built_in
        .map(|name| name.parse().unwrap())
        .chain(installed.map(|name| name.parse().unwrap()));
    let plugins = [
        Backend::rustsat(|_| BatSat::default()),
        Backend::rustsat_restarting(|_| BatSat::default()),
    ];
    for backend in named.chain(plugins) {
        let options = Options {
            backend,
            certify: true,
            ..Options::default()
        };
        let ended = supervise(&options, move |context| {
            for refutation in [Refutation::Incidental, Refutation::Decisive] {
                test(Session::for_load(context, refutation, Load::Sums));
            }
            Ok(())
        });
        assert_eq!(
            ended.map_err(|error| error.to_string()),
            Ok(Ending::Finished(())),
            "{:?}",
            options.backend
        );
    }
}

#[test]
fn clauses_accumulate_and_assumptions_do_not() {
    on_each_backend(|mut session| {
        let (choice, _unused) = session.encode(|encoder| (encoder.choice(3), encoder.boolean()));
        assert!(session.solve(&[choice[0], choice[1]]).is_none());
        assert!(
            session
                .solve(&[!choice[0], !choice[1]])
                .unwrap()
                .holds(choice[2])
        );
        session.encode(|encoder| encoder.require(&[choice[2]], &[]));
        assert!(session.solve(&[!choice[0]]).unwrap().holds(choice[1]));
        session.encode(|encoder| encoder.require(&[], &[Lit::FALSE]));
        assert!(session.solve(&[]).is_none());
    });
}

#[test]
fn arithmetic_is_exact_beyond_64_bits() {
    on_each_backend(|mut session| {
        let wanted = BigUint::from(3u8).pow(50);
        let number = session.encode(|encoder| {
            let number = encoder.integer(90);
            let five_times = encoder.times(&number, 5);
            let one = encoder.constant(1u8);
            let sum = encoder.sum(&[&five_times, &number, &one]);
            encoder.require_equal(Lit::TRUE, &sum, &encoder.constant(&wanted * 6u8 + 1u8));
            number
        });
        assert_eq!(session.solve(&[]).unwrap().value(&number), wanted);
    });
}

#[test]
fn ranks_allow_a_chain_but_no_cycle() {
    on_each_backend(|mut session| {
        for length in [4, 20] {
            let closed = session.encode(|encoder| {
                let (ranks, closed): (Vec<Int>, _) = (
                    (0..=length).map(|_| encoder.rank(length)).collect(),
                    encoder.boolean(),
                );
                for pair in ranks.windows(2) {
                    encoder.require_above(&[], &pair[1], &pair[0]);
                }
                encoder.require_at_least(&[closed], &ranks[0], &ranks[length]);
                closed
            });
            assert!(session.solve(&[]).is_some() && session.solve(&[closed]).is_none());
        }
    });
}

#[test]
fn small_numbers_add_and_compare_in_each_encoding() {
    for numbers in [Numbers::Binary, Numbers::Order] {
        let options = Options {
            numbers,
            ..Options::default()
        };
        let ended = supervise(&options, |context| {
            let mut random = fastrand::Rng::with_seed(1);
            for _ in 0..300 {
                let mut session = Session::for_load(context, Refutation::Incidental, Load::Sums);
                let widths = [(); 3].map(|()| random.usize(..7));
                let values = widths.map(|width| random.u64(..1 << width));
                let factor = random.u64(1..7);
                let expected = factor * values[0] + values[1] + values[2];
                let (sum, is_more) = session.encode(|encoder| {
                    let parts = widths.map(|width| encoder.integer(width));
                    for (part, value) in parts.iter().zip(values) {
                        encoder.require_equal(Lit::TRUE, part, &encoder.constant(value));
                    }
                    let multiple = encoder.times(&parts[0], factor);
                    let sum = encoder.sum(&[&multiple, &parts[1], &parts[2]]);
                    let is_more = encoder.boolean();
                    encoder.require_above(&[is_more], &sum, &encoder.constant(expected));
                    (sum, is_more)
                });
                assert_eq!(session.solve(&[]).unwrap().value(&sum), expected.into());
                assert!(session.solve(&[is_more]).is_none());
            }
            Ok(())
        });
        assert_eq!(
            ended.map_err(|error| error.to_string()),
            Ok(Ending::Finished(()))
        );
    }
}
