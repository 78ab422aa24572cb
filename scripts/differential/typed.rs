//! A random specification in Spectra or Slugs, compared with its game on the plain values.

use crate::case::{Case, without_one};
use crate::conditions::{Expression, Notation, Reading, Type, Variable, Vocabulary};
use crate::fault::{Fault, require};
use crate::setups::{Setups, Witness};
use boundsynth::{Input, Specification, Strategy, Synthesis};
use fastrand::Rng;

/// So many steps of each controller are played.
const STEPS: usize = 12;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Initial,
    Invariant,
    Justice,
}

#[derive(Clone)]
struct Constraint {
    is_assumption: bool,
    kind: Kind,
    condition: Expression,
}

#[derive(Clone)]
pub struct TypedCase {
    notation: Notation,
    /// The inputs come first.
    variables: Vec<Variable>,
    inputs: usize,
    constraints: Vec<Constraint>,
}

/// All combinations of the variables' values.
fn valuations(variables: &[Variable]) -> Vec<Vec<i64>> {
    variables
        .iter()
        .fold(vec![Vec::new()], |shorter, variable| {
            let longer = |own: &Vec<i64>| {
                Vec::from_iter(
                    variable
                        .values
                        .clone()
                        .map(|value| [&own[..], &[value]].concat()),
                )
            };
            shorter.iter().flat_map(longer).collect()
        })
}

type Set = Vec<bool>;

fn fixpoint(mut set: Set, step: impl Fn(&Set) -> Set) -> Set {
    loop {
        match step(&set) {
            next if next == set => return set,
            next => set = next,
        }
    }
}

impl TypedCase {
    fn of_kind(&self, is_assumption: bool, kind: Kind) -> impl Iterator<Item = &Expression> {
        let own = move |own: &&Constraint| (own.is_assumption, own.kind) == (is_assumption, kind);
        self.constraints
            .iter()
            .filter(own)
            .map(|own| &own.condition)
    }

    /// Whether a player's rules allow the step, after the one before it if there is one.
    fn allows(&self, is_assumption: bool, before: Option<&[i64]>, step: &[i64]) -> bool {
        let kind = before.map_or(Kind::Initial, |_| Kind::Invariant);
        self.of_kind(is_assumption, kind)
            .all(|own| own.value([before.unwrap_or(step), step]) == 1)
    }

    /// By the textbook's fixpoint, on sets of valuations.
    fn is_realizable(&self) -> bool {
        let states = valuations(&self.variables);
        let answers = valuations(&self.variables[self.inputs..]).len();
        // For each input that the environment may give, the states that the system may answer with.
        let choices = |before: Option<&[i64]>| -> Vec<Vec<usize>> {
            let firsts = (0..states.len()).step_by(answers);
            let allowed = firsts.filter(|&first| self.allows(true, before, &states[first]));
            let is_answer = |&state: &usize| self.allows(false, before, &states[state]);
            allowed
                .map(|first| (first..first + answers).filter(is_answer).collect())
                .collect()
        };
        let forces = |choices: &[Vec<usize>], set: &Set| {
            choices
                .iter()
                .all(|own| own.iter().any(|&state| set[state]))
        };
        let moves = Vec::from_iter(states.iter().map(|own| choices(Some(own))));
        let [all, none] = [true, false].map(|value| vec![value; states.len()]);
        let [assumptions, guarantees] = [true, false].map(|is_assumption| {
            let set =
                |own: &Expression| Set::from_iter(states.iter().map(|at| own.value([at, at]) == 1));
            let sets = self.of_kind(is_assumption, Kind::Justice).map(set);
            Vec::from_iter(sets.chain([all.clone()]))
        });
        let each = |is_in: &dyn Fn(usize) -> bool| Set::from_iter((0..states.len()).map(is_in));
        let reaching = |guarantee: &Set, winning: &Set| {
            fixpoint(none.clone(), |closer| {
                let waiting = Vec::from_iter(assumptions.iter().map(|assumption| {
                    fixpoint(all.clone(), |staying| {
                        each(&|at| {
                            guarantee[at] && forces(&moves[at], winning)
                                || forces(&moves[at], closer)
                                || !assumption[at] && forces(&moves[at], staying)
                        })
                    })
                }));
                each(&|at| waiting.iter().any(|own| own[at]))
            })
        };
        let winning = fixpoint(all.clone(), |winning| {
            let sets = Vec::from_iter(guarantees.iter().map(|own| reaching(own, winning)));
            each(&|at| sets.iter().all(|own| own[at]))
        });
        forces(&choices(None), &winning)
    }

    /// A play of the controller on allowed inputs, as a trace. Its values must be in range and keep
    /// the rules.
    fn played(&self, controller: &Strategy, random: &mut Rng) -> Result<String, Fault> {
        let (inputs, outputs) = self.variables.split_at(self.inputs);
        let items = |variables: &[Variable], values: &[i64]| {
            Vec::from_iter(
                variables
                    .iter()
                    .zip(values)
                    .filter_map(|(own, &value)| own.item(value)),
            )
        };
        let in_trace = |variables: &[Variable], values: &[i64]| {
            let item =
                |(own, &value): (&Variable, _)| own.item(value).unwrap_or(format!("!{}", own.name));
            format!(
                "{{{}}}",
                Vec::from_iter(variables.iter().zip(values).map(item)).join(", ")
            )
        };
        let (mut run, mut before, mut trace) = (controller.start(), None::<Vec<i64>>, Vec::new());
        for _ in 0..STEPS {
            let mut allowed = valuations(inputs);
            allowed.retain(|own| self.allows(true, before.as_deref(), own));
            let Some(read) = random.choice(allowed) else {
                break;
            };
            let listed = items(inputs, &read);
            let written = run
                .step(&Vec::from_iter(listed.iter().map(String::as_str)))
                .map_err(|error| Fault::Error(error.to_string()))?;
            let values = valuations(outputs)
                .into_iter()
                .find(|own| items(outputs, own) == written);
            let values =
                values.ok_or(Fault::Contradiction(format!("{written:?} is out of range")))?;
            trace.push(in_trace(inputs, &read) + &in_trace(outputs, &values));
            let step = [read, values].concat();
            require(self.allows(false, before.as_deref(), &step), || {
                format!("the controller breaks a guarantee in {trace:?}")
            })?;
            before = Some(step);
        }
        Ok(trace.join(" # "))
    }

    fn declaration(&self, place: usize) -> String {
        let variable = &self.variables[place];
        let Variable { name, values, kind } = variable;
        let (least, greatest, side) = (
            values.start(),
            values.end(),
            usize::from(place >= self.inputs),
        );
        let [word, section] = [["env", "[INPUT]"], ["sys", "[OUTPUT]"]][side];
        match (self.notation, kind) {
            (Notation::Slugs, Type::Boolean) => format!("{section}\n{name}\n"),
            (Notation::Slugs, _) => format!("{section}\n{name}: {least}...{greatest}\n"),
            (_, Type::Boolean) => format!("{word} boolean {name};\n"),
            (_, Type::Integer) => format!("{word} Int({least}..{greatest}) {name};\n"),
            (_, Type::Enumeration) => {
                let names = Vec::from_iter(values.clone().map(|own| variable.text_of(own)));
                format!("{word} {{{}}} {name};\n", names.join(", "))
            }
        }
    }

    fn statement(&self, constraint: &Constraint) -> String {
        let condition = constraint.condition.text(&self.variables, self.notation);
        let [word, player] =
            [["gar", "SYS"], ["asm", "ENV"]][usize::from(constraint.is_assumption)];
        let [operator, section] = match constraint.kind {
            Kind::Initial => ["ini", "INIT"],
            Kind::Invariant => ["G", "TRANS"],
            Kind::Justice => ["GF", "LIVENESS"],
        };
        match self.notation {
            Notation::Spectra => format!("{word} {operator} {condition};\n"),
            Notation::Slugs => format!("[{player}_{section}]\n{condition}\n"),
        }
    }

    fn file(&self) -> (&'static str, String) {
        let (name, heading) = match self.notation {
            Notation::Spectra => ("problem.spectra", "module Problem\n"),
            Notation::Slugs => ("problem.structuredslugs", ""),
        };
        let declarations = (0..self.variables.len()).map(|place| self.declaration(place));
        let statements = self.constraints.iter().map(|own| self.statement(own));
        (
            name,
            heading.to_owned() + &String::from_iter(declarations.chain(statements)),
        )
    }
}

impl Case for TypedCase {
    fn random(random: &mut Rng) -> Self {
        let notation = if random.bool() {
            Notation::Spectra
        } else {
            Notation::Slugs
        };
        let inputs = random.usize(1..=2);
        let variables = Vec::from_iter(
            ["a", "b", "c"].map(|name| Variable::random(random, name.into(), notation)),
        );
        let constraint = |_| {
            let is_assumption = random.u8(..5) < 2;
            let kinds = [Kind::Initial, Kind::Justice, Kind::Invariant];
            let kind = kinds[random.usize(..4).min(2)];
            // An assumption does not see the answer to the inputs that it is about.
            let latest = if is_assumption {
                inputs
            } else {
                variables.len()
            };
            let (now, next) = match kind {
                Kind::Initial => (latest, 0),
                Kind::Invariant => (variables.len(), latest),
                Kind::Justice => (variables.len(), 0),
            };
            let readings =
                |count, is_next| (0..count).map(move |variable| Reading { variable, is_next });
            let vocabulary = Vocabulary {
                variables: &variables,
                readings: readings(now, false).chain(readings(next, true)).collect(),
                notation,
            };
            let depth = random.usize(..2) + usize::from(kind == Kind::Invariant);
            let condition = vocabulary.condition(random, depth);
            Constraint {
                is_assumption,
                kind,
                condition,
            }
        };
        let constraints = (0..6).map(constraint).collect();
        TypedCase {
            notation,
            variables,
            inputs,
            constraints,
        }
    }

    fn examine(&self, setups: &Setups) -> Result<(), Fault> {
        let (name, text) = self.file();
        let question = Synthesis::new(Specification::new(Input::from_text(name, &text)));
        let (is_realizable, mut random) = (self.is_realizable(), Rng::with_seed(0));
        let mut example = None;
        for answer in setups.agreeing(Witness::Machine, |options| question.solve(options))? {
            require(answer.verdict().truth() == Some(is_realizable), || {
                format!("{}, against the game on the values", answer.verdict())
            })?;
            let strategy = answer
                .strategy()
                .map_err(|error| Fault::Error(error.to_string()))?;
            if let Some(controller) = strategy.filter(|_| is_realizable) {
                let states = controller.state_names().map(<[String]>::len);
                let trace = self.played(&controller, &mut random)?;
                example = example.or(states.zip(Some(trace).filter(|own| !own.is_empty())));
            }
        }
        // That controller is a witness within its own size, and for its own play.
        if let Some((states, trace)) = example {
            let mut hinted = question.clone();
            hinted.examples = Some(Input::from_text("play.traces", &trace));
            hinted.sys_states = Some(states);
            let truth = setups.truth_with_witness(|options| hinted.solve(options))?;
            require(truth != Some(false), || {
                format!("no {states} states play {trace}")
            })?;
        }
        Ok(())
    }

    fn simpler(&self) -> Vec<Self> {
        let with = |constraints| TypedCase {
            constraints,
            ..self.clone()
        };
        without_one(&self.constraints).map(with).collect()
    }

    fn files(&self) -> Vec<(&'static str, String)> {
        vec![self.file()]
    }

    fn command(&self) -> String {
        format!("boundsynth synth {}", self.file().0)
    }
}
