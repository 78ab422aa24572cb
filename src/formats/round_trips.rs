//! What is printed reads back as the same thing, on seeded random values with awkward names.

use super::read::formula::{self, Names};
use super::read::reply::Reply;
use super::read::setting::Setting;
use super::read::{dimacs, machine, smtlib};
use super::write::aiger::{self, Form};
use super::write::formula_text::{self, Reader, Spelling};
use super::write::{self, hoa, json_answer};
use super::write::{dot, fingerprint, guards::GuardPrinter, kiss2, picture::Look, stamp};
use crate::model::Format;
use crate::model::{Decision, Input, Verdict, Witness};
use boundsynth_circuits::{EncodedMachine, StateCodes};
use boundsynth_data::budget::Work;
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Bdd, Controller, Lasso, Ltl, Machine, Player, Property};
use boundsynth_encodings::{Inequality, IntegerSink, Lit, Sink, Size};
use fastrand::Rng;

/// Different names, made of pieces that some format gives a meaning.
fn names(random: &mut Rng, count: usize) -> Vec<String> {
    const PIECES: [&str; 29] = [
        "Y", "S", "\u{305}", "“", "Ⓧ", "a", "A", "G", "F", "X", "U", "1", "true", "xor", "_", "\"",
        "\\", "n", "<", "&", "\n", "\r", " ", "é", "字", "[0]", "//", "/*", ",",
    ];
    let mut names = Numbering::default();
    while names.len() < count {
        names.number(
            (0..random.usize(1..4))
                .map(|_| PIECES[random.usize(..PIECES.len())])
                .collect::<String>(),
        );
    }
    names.into_items()
}

#[test]
fn formulas() {
    let mut random = Rng::with_seed(1);
    for round in 0..3000 {
        let names = names(&mut random, 3);
        let original = Ltl::random_with_past(&mut random, 3, 1 + round % 20);
        let signal = |var| formula_text::name(&names[var as usize], Reader::Boundsynth);
        let text = if round % 2 == 0 || original.past_depth() > 0 {
            formula_text::portable(&original, &names)
        } else {
            Spelling {
                signal: &signal,
                constants: formula_text::constants(&names),
                has_windows: false,
            }
            .text(&original)
        };
        let read = formula::parse(
            &text,
            &mut Names {
                declared: names.iter().cloned().collect(),
                open: false,
                ..Names::default()
            },
        );
        let read = read.unwrap_or_else(|fault| panic!("{text}: {fault:?}"));
        for word in (0..6).map(|_| Lasso::random(&mut random, 3)) {
            assert_eq!(
                word.satisfies(&read),
                word.satisfies(&original),
                "{text} over {names:?}"
            );
        }
    }
}

/// A complete machine with awkward names for its states.
fn random_machine(random: &mut Rng, alphabet: &Alphabet) -> Machine {
    let states = random.usize(1..7);
    let machine = Machine::explore(Player::System, [0], |_| {
        let mut answer = |read: Bdd| {
            (
                read & alphabet
                    .outputs
                    .code(random.usize(..alphabet.outputs.count())),
                random.usize(..states),
            )
        };
        alphabet
            .inputs
            .letters(usize::MAX)
            .into_iter()
            .map(&mut answer)
            .collect()
    });
    Machine {
        names: names(random, machine.states()),
        ..machine
    }
}

#[test]
fn machines() {
    let mut random = Rng::with_seed(2);
    for round in 0..400 {
        let mut inputs = names(&mut random, 5);
        let alphabet = if round % 3 == 0 {
            for name in &mut inputs {
                name.push('x');
            }
            Alphabet::of_letters(
                inputs.split_off(random.usize(1..5)),
                inputs,
                Player::Environment,
            )
        } else {
            let mut signals: Vec<_> = inputs.into_iter().zip(0..).collect();
            Alphabet::of_signals(
                signals.split_off(random.usize(..=5)),
                signals,
                Player::Environment,
            )
        };
        let original = random_machine(&mut random, &alphabet);
        let decision = Decision::new(Verdict::Realizable, Witness::Machine(original.clone()));
        let json = json_answer::write(&decision, &alphabet, &Default::default(), None).into_bytes();
        let own = fingerprint::of_machine(&original, &alphabet);
        let graph = dot::write(
            &original,
            &|_| vec![(Bdd::TRUE, Look::Plain)],
            None,
            &GuardPrinter::new(&alphabet),
        );
        let encoded = EncodedMachine::new(
            &original,
            &alphabet,
            &StateCodes::binary(original.states()),
            Work::UNLIMITED,
        );
        let controller = Controller {
            player: Player::System,
            circuit: encoded.circuit(),
        };
        let [text, binary] =
            [Form::Text, Form::Binary].map(|form| aiger::write(&controller, &alphabet, form));
        for (format, bytes) in [
            (Format::Json, json),
            (
                Format::Toml,
                json_answer::machine_in_toml(&original, &alphabet).into_bytes(),
            ),
            (
                Format::Hoa,
                hoa::write_machine(&original, &alphabet).into_bytes(),
            ),
            (Format::Dot, graph.into_bytes()),
            (
                Format::Kiss2,
                kiss2::write(&original, &alphabet).into_bytes(),
            ),
            (Format::Aiger, text),
            (Format::AigerBinary, binary),
        ] {
            let bytes = stamp::stamped(bytes, format, own);
            let input = Input::from_reader("machine", &bytes[..]).unwrap();
            let shown = String::from_utf8_lossy(&bytes);
            let read = machine::read_complete(
                &input,
                Setting::of_system(&alphabet, &Property::anything()),
            )
            .unwrap_or_else(|error| panic!("{error}\n{shown}"))
            .machine;
            let same_plays =
                Property::anything().and([boundsynth_checker::following(&original, &alphabet)]);
            assert_eq!(
                boundsynth_checker::lost_play(
                    &read.determinized(&alphabet),
                    &same_plays,
                    &alphabet
                ),
                None,
                "{shown}"
            );
            let has_names = !matches!(format, Format::Aiger | Format::AigerBinary);
            assert!(
                !has_names || read.names.iter().all(|name| original.names.contains(name)),
                "{shown}"
            );
            assert!(
                format == Format::Json || stamp::stamp_of(input.text()).unwrap().is_intact,
                "{shown}"
            );
            assert_eq!(
                fingerprint::of_machine(&read.determinized(&alphabet), &alphabet),
                fingerprint::of_machine(&original.determinized(&alphabet), &alphabet)
            );
        }
    }
}

/// Constraints as a sink receives them.
#[derive(Debug, Default, PartialEq)]
struct Received(Vec<(Vec<Lit>, Option<Inequality>)>);

impl Sink for Received {
    fn clause(&mut self, literals: &[Lit]) {
        self.0.push((literals.to_vec(), None));
    }

    fn integers(&mut self) -> Option<&mut dyn IntegerSink> {
        Some(self)
    }
}

impl IntegerSink for Received {
    fn inequality(&mut self, literals: &[Lit], inequality: &Inequality) {
        self.0.push((literals.to_vec(), Some(inequality.clone())));
    }
}

fn send_random_constraints(seed: u64, with_integers: bool, sink: &mut dyn Sink) {
    let mut random = Rng::with_seed(seed);
    for _ in 0..20 {
        let mut literals: Vec<Lit> = (0..random.usize(1..5))
            .map(|_| Lit(random.i32(1..500) * if random.bool() { 1 } else { -1 }))
            .collect();
        if with_integers && random.bool() {
            literals.pop();
            let terms = (0..random.usize(1..4))
                .map(|_| (random.i64(..), random.u32(..50)))
                .collect();
            sink.integers().unwrap().inequality(
                &literals,
                &Inequality {
                    terms,
                    bound: random.i128(..).into(),
                },
            );
        } else {
            sink.clause(&literals);
        }
    }
}

#[test]
fn constraints() {
    for seed in 0..200 {
        let comments = names(&mut Rng::with_seed(seed), 4);
        let mut cnf = Vec::new();
        let mut smt = Vec::new();
        let mut writer = write::dimacs::Writer::new(&mut cnf, &comments, 500, 20, None);
        send_random_constraints(seed, false, &mut writer);
        writer.finish().unwrap();
        let mut writer = write::smtlib::Writer::new(&mut smt, &comments, false);
        send_random_constraints(seed, true, &mut writer);
        writer.finish(Default::default()).unwrap();
        for (bytes, with_integers) in [(cnf, false), (smt, true)] {
            let mut sent = Received::default();
            let mut read = Received::default();
            send_random_constraints(seed, with_integers, &mut sent);
            let read_line = if with_integers {
                smtlib::read_line
            } else {
                dimacs::read_line
            };
            let text = String::from_utf8(bytes).unwrap();
            assert!(
                text.lines()
                    .filter(|line| !line.starts_with(['c', ';']))
                    .all(|line| read_line(line, &mut read).is_some())
            );
            assert_eq!(read, sent);
        }
    }
}

#[test]
fn models() {
    let mut random = Rng::with_seed(3);
    let size = Size {
        booleans: 30,
        integers: 0,
        constraints: 0,
    };
    for _ in 0..100 {
        let values: Vec<bool> = (0..=30)
            .map(|variable| variable > 0 && random.bool())
            .collect();
        let numbered = || values.iter().zip(0..).skip(1);
        let literals: String = numbered()
            .map(|(&value, at)| format!("v {}\n", if value { at } else { -at }))
            .collect();
        let functions: String = numbered()
            .map(|(value, at)| format!("(define-fun b{at} () Bool\n {value})"))
            .collect();
        for reply in [
            dimacs::read_reply(&format!("s SATISFIABLE\n{literals}v 0"), size),
            smtlib::read_reply(&format!("sat\n({functions})"), size),
        ] {
            assert!(matches!(reply, Ok(Reply::Satisfiable(model)) if model.booleans == values));
        }
    }
}
