//! The reduction from ∃x ∀y of a disjunction of terms to (n, m)-realizability (Theorem 10).
//!
//! First each player shows every letter that it will need, which uses up its states and so fixes
//! its values of the variables. Then the terms are tried in turn. Whoever leaves this script loses.

use super::instances::{Instances, automaton, edge, realizable};

/// For each variable, the value that a term needs, if any; the existential variables come first.
type Term = Vec<Option<bool>>;

pub fn problems(out: &mut Instances, size: usize) {
    for truth in [true, false] {
        let terms = loop {
            let mut literal = || (out.random.usize(..size + 2) < 2).then(|| out.random.bool());
            let terms: Vec<Term> = (0..size)
                .map(|_| (0..2 * size).map(|_| literal()).collect())
                .collect();
            let depends_on_universals = size == 1
                || terms
                    .iter()
                    .all(|term| term[size..].iter().any(Option::is_some));
            if depends_on_universals && is_true(&terms, size) == truth {
                break terms;
            }
        };
        let file = out.file(&format!("-{truth}.toml"), script(&terms, size));
        let states = 3 * size + 1;
        let bounds = format!("--sys-states {states} --env-states {states}");
        out.problem(
            realizable(truth),
            format!("synth {file} --semantics moore --state-labelled {bounds}"),
        );
    }
}

fn is_true(terms: &[Term], size: usize) -> bool {
    let variables_at = |term: &Term, value: bool| -> usize {
        let places = (0..term.len()).filter(|&variable| term[variable] == Some(value));
        places.map(|variable| 1 << variable).sum()
    };
    let masks = Vec::from_iter(
        terms
            .iter()
            .map(|term| [false, true].map(|value| variables_at(term, value))),
    );
    let some_term_holds = |values: usize| {
        masks
            .iter()
            .any(|[unset, set]| values & unset == 0 && !values & set == 0)
    };
    (0..1 << size).any(|existential| {
        (0..1 << size).all(|universal| some_term_holds(universal << size | existential))
    })
}

/// The letters that a player may write in one step: one mark, or the two values of a variable.
type Choice = Vec<String>;

fn values(variable: char, number: usize) -> Choice {
    vec![
        format!("not_{variable}{number}"),
        format!("{variable}{number}"),
    ]
}

/// All that one player shows in the opening: each of its variables, and two marks for each term.
fn opening(variable: char, mark: char, size: usize) -> Vec<Choice> {
    let marks = (1..=size).flat_map(|term| {
        [
            vec![format!("{mark}{term}")],
            vec![format!("{mark}{term}'")],
        ]
    });
    (0..size)
        .map(|number| values(variable, number))
        .chain(marks)
        .collect()
}

struct Script {
    inputs: Vec<String>,
    edges: Vec<[String; 4]>,
}

impl Script {
    /// The system has no edge off the script, and an input off it leads to `won`. `next` gets the
    /// value of the variable that the step shows.
    fn add_step(
        &mut self,
        state: &str,
        outputs: &[String],
        inputs: &[String],
        next: impl Fn(bool) -> String,
    ) {
        for (output_place, output) in outputs.iter().enumerate() {
            for input in &self.inputs {
                let target = match inputs.iter().position(|expected| expected == input) {
                    Some(input_place) => next(output_place + input_place == 1),
                    None => "won".into(),
                };
                self.edges
                    .push([state.into(), input.clone(), output.clone(), target]);
            }
        }
    }

    /// Each variable's owner shows it, while the other writes the term's mark. A wrong value leads
    /// to the next term.
    fn add_term(&mut self, term: &Term, number: usize, size: usize) {
        let failed = format!("failed{number}");
        for (place, &needed) in term.iter().enumerate() {
            let (outputs, inputs) = if place < size {
                (values('x', place), vec![format!("d{number}")])
            } else {
                (vec![format!("c{number}")], values('y', place - size))
            };
            let onward = if place + 1 == term.len() {
                "won".into()
            } else {
                format!("t{number}.{}", place + 1)
            };
            let next = |value: bool| {
                if needed == Some(!value) {
                    failed.clone()
                } else {
                    onward.clone()
                }
            };
            self.add_step(&format!("t{number}.{place}"), &outputs, &inputs, next);
        }
        self.add_step(
            &failed,
            &[format!("c{number}'")],
            &[format!("d{number}'")],
            |_| format!("t{}.0", number + 1),
        );
    }
}

fn script(terms: &[Term], size: usize) -> String {
    let system = opening('x', 'c', size);
    let environment = opening('y', 'd', size);
    // What each writes while the other shows its letters.
    let system_waits = vec!["c0".to_owned()];
    let environment_waits = vec!["d0".to_owned()];
    let inputs = [environment.concat(), environment_waits.clone()].concat();
    let outputs = [system.concat(), system_waits.clone()].concat();
    let mut script = Script {
        inputs,
        edges: vec![edge("won", "*", "*", "won")],
    };

    let system_shows = system.iter().map(|shown| (shown, &environment_waits));
    let environment_shows = environment.iter().map(|shown| (&system_waits, shown));
    let steps = system.len() + environment.len();
    for (step, (outputs, inputs)) in system_shows.chain(environment_shows).enumerate() {
        let next = if step + 1 == steps {
            "t1.0".into()
        } else {
            format!("s{}", step + 1)
        };
        script.add_step(&format!("s{step}"), outputs, inputs, |_| next.clone());
    }
    for (term, number) in terms.iter().zip(1..) {
        script.add_term(term, number, size);
    }
    automaton(&script.inputs, &outputs, &["won"], &script.edges)
}
