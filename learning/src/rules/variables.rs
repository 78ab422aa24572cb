//! The signals in the groups in which a person thinks of them: buses, and outputs that exclude each other.

use super::sample::Sample;
use super::term::{Stage, Term, choice_among, previous};
use boundsynth_data::{Bdd, Ltl, Role, Side, Var};
use std::ops::Range;

/// What one list of rules decides.
#[derive(Clone)]
pub struct Variable {
    pub kind: Kind,
    /// Its signals, or its letters but the first.
    pub term: Term,
    /// The rules give each part one of its values, as a cube. Value 0 sets no signal.
    pub parts: Vec<Vec<Bdd>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// One signal, or a bus whose elements are each decided by the same rules.
    Switches,
    /// At most one of several signals is set.
    Selector,
    /// Memory that no signal shows.
    ControlState,
}

impl Variable {
    fn switches(term: Term, vars: &[Var]) -> Variable {
        let values = |&var: &Var| vec![!Bdd::var(var), Bdd::var(var)];
        Variable {
            kind: Kind::Switches,
            term,
            parts: vars.iter().map(values).collect(),
        }
    }

    fn selector(term: Term, vars: &[Var]) -> Variable {
        let value = |set: Option<Var>| Bdd::cube(vars.iter().map(|&var| (var, Some(var) == set)));
        let members = vars.iter().map(|&var| value(Some(var)));
        Variable {
            kind: Kind::Selector,
            term,
            parts: vec![[value(None)].into_iter().chain(members).collect()],
        }
    }

    /// Each state but the initial one is a variable, from `first` on.
    pub fn control_state(states: usize, first: Var, stage: Stage) -> Variable {
        let vars = Vec::from_iter((first..).take(states - 1));
        let term = Term {
            formulas: vars.iter().map(|&var| Ltl::signal(var)).collect(),
            stage,
            is_circumstance: false,
            cost: 0.0,
            name: "state".into(),
        };
        Variable {
            kind: Kind::ControlState,
            ..Variable::selector(term, &vars)
        }
    }

    /// For each value of the part, the formula that the part has it.
    pub fn values(&self, part: usize) -> Vec<Ltl> {
        self.values_by(part, |signal| signal)
    }

    /// Likewise that it had it a step ago. Before the first step it had value 0.
    pub fn former_values(&self, part: usize) -> Vec<Ltl> {
        self.values_by(part, previous)
    }

    fn values_by(&self, part: usize, when: fn(Ltl) -> Ltl) -> Vec<Ltl> {
        let members = match self.kind {
            Kind::Switches => vec![when(self.term.at(part))],
            _ => self.term.formulas.iter().cloned().map(when).collect(),
        };
        [vec![Ltl::any(members.clone()).negated()], members].concat()
    }
}

pub struct Signals {
    /// A term of several formulas is a bus.
    pub inputs: Vec<Term>,
    /// In the order in which they are decided, which is that of their declaration.
    pub outputs: Vec<Variable>,
}

impl Signals {
    pub fn new(role: Role, sample: &Sample) -> Signals {
        let stage = if role.first {
            Stage::LateInputs
        } else {
            Stage::EarlyInputs
        };
        let groups = buses(role.reads);
        let input = |places: &Range<usize>| Term {
            cost: choice_among(groups.len()),
            is_circumstance: true,
            ..term(role.reads, places.clone(), stage)
        };
        Signals {
            inputs: groups.iter().map(input).collect(),
            outputs: outputs(role.writes, sample),
        }
    }

    /// When all these variables are known.
    pub fn stage_of(&self, vars: &[Var]) -> Stage {
        let groups = self
            .inputs
            .iter()
            .chain(self.outputs.iter().map(|variable| &variable.term));
        let is_read = |group: &&Term| {
            group
                .formulas
                .iter()
                .any(|formula| formula.signals().iter().any(|var| vars.contains(var)))
        };
        groups
            .filter(is_read)
            .map(|group| group.stage)
            .max()
            .unwrap_or(Stage::Past)
    }
}

fn term(side: &Side, places: Range<usize>, stage: Stage) -> Term {
    let formula = |place: usize| match side.lettered {
        true => Ltl::from_guard(side.letter(place)),
        false => Ltl::signal(side.vars[place]),
    };
    Term {
        name: match &side.names[places.clone()] {
            [first, .., last] => format!("{first}..{last}"),
            few => few.concat(),
        },
        formulas: places.map(formula).collect(),
        stage,
        cost: 0.0,
        is_circumstance: false,
    }
}

fn outputs(side: &Side, sample: &Sample) -> Vec<Variable> {
    if side.lettered {
        return vec![Variable {
            kind: Kind::Selector,
            term: term(side, 1..side.count(), Stage::Output(0)),
            parts: vec![(0..side.count()).map(|letter| side.code(letter)).collect()],
        }];
    }
    let possible = Bdd::any(
        sample
            .steps
            .iter()
            .map(|step| step.possible_moves | step.output),
    );
    let are_exclusive = |places: Range<usize>| {
        let vars = &side.vars[places];
        let clashes = |(place, &var): (usize, &Var)| {
            (possible & Bdd::var(var))
                .meets(Bdd::any(vars[..place].iter().map(|&other| Bdd::var(other))))
        };
        !vars.iter().enumerate().any(clashes)
    };
    // Single signals join a run of single signals that they exclude.
    let mut groups: Vec<(Range<usize>, bool)> = Vec::new();
    for places in buses(side) {
        let is_single = places.len() == 1;
        match groups.last_mut() {
            Some((run, true)) if is_single && are_exclusive(run.start..places.end) => {
                run.end = places.end;
            }
            _ => groups.push((places, is_single)),
        }
    }
    let variable = |(number, (places, _)): (usize, &(Range<usize>, bool))| {
        let term = Term {
            cost: choice_among(groups.len()),
            ..term(side, places.clone(), Stage::Output(number))
        };
        let vars = &side.vars[places.clone()];
        match vars.len() > 1 && are_exclusive(places.clone()) {
            true => Variable::selector(term, vars),
            false => Variable::switches(term, vars),
        }
    };
    groups.iter().enumerate().map(variable).collect()
}

/// Splits the signals into runs with one stem and consecutive numbers, such as `r_0, r_1`, and single ones.
fn buses(side: &Side) -> Vec<Range<usize>> {
    let numbered = |place: usize| {
        let name = side.names[place].trim_end_matches(']');
        let stem = name.trim_end_matches(|mark: char| mark.is_ascii_digit());
        Some((stem, name[stem.len()..].parse::<u32>().ok()? as u64))
    };
    let places = Vec::from_iter(0..side.names.len());
    let runs = places.chunk_by(|&place, &next| {
        numbered(place).is_some_and(|(stem, number)| numbered(next) == Some((stem, number + 1)))
    });
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}
