//! What the guarantees ask of the outputs, and when.

use crate::model::{Clause, Problem};
use boundsynth_automata::formula::responses::{Response, opposite, pending, responses};
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Alphabet, Bdd, Ltl};

/// A response whose answer is up to the system.
pub struct Request {
    trigger: Ltl,
    pub answer: Ltl,
    /// The inputs that also end it, such as the `!r` of `F (g | !r)`.
    withdrawal: Ltl,
    pub may_wait: bool,
    /// The answer as a guard.
    pub answering: Bdd,
    /// Whether the answer takes an output that is set. Otherwise the system is asked to leave something.
    pub is_action: bool,
    /// Whether an input has a part in it, or it may wait. Otherwise it is a rule among the outputs.
    pub is_from_outside: bool,
}

/// As the text has them, each about a whole play.
pub fn guarantees(problem: &Problem) -> Vec<Ltl> {
    let clauses = problem
        .clauses
        .untimed(&problem.alphabet, |clause| !clause.section.is_assumption());
    clauses.iter().map(Clause::demand).collect()
}

pub fn requests(guarantees: &[Ltl], alphabet: &Alphabet) -> Vec<Request> {
    let all: Numbering<Response> = guarantees.iter().flat_map(responses).collect();
    let is_output = alphabet.output_mask();
    let nothing_set = Bdd::cube(alphabet.outputs.vars.iter().map(|&var| (var, false)));
    let has_signal = |formula: &Ltl, output: bool| {
        formula
            .signals()
            .iter()
            .any(|&var| is_output[var as usize] == output)
    };
    let request = |Response {
                       request,
                       answer,
                       may_wait,
                   }| {
        let (answers, withdrawals): (Vec<Ltl>, Vec<Ltl>) = disjuncts(&answer)
            .into_iter()
            .partition(|part| has_signal(part, true));
        let (answer, withdrawal) = (Ltl::any(answers), Ltl::any(withdrawals));
        let answering = answer.to_guard().filter(|guard| guard.top().is_some())?;
        Some(Request {
            is_action: !answering.meets(nothing_set),
            is_from_outside: may_wait
                || has_signal(&request, false)
                || has_signal(&withdrawal, false),
            trigger: request,
            answer,
            withdrawal,
            may_wait,
            answering,
        })
    };
    all.into_items().into_iter().filter_map(request).collect()
}

fn disjuncts(formula: &Ltl) -> Vec<Ltl> {
    match formula.syntax() {
        Syntax::Or(parts) => parts.iter().flat_map(disjuncts).collect(),
        Syntax::Binary(Binary::Implies, condition, then) => {
            [vec![opposite(condition)], disjuncts(then)].concat()
        }
        _ => vec![formula.clone()],
    }
}

impl Request {
    /// Whether it is always there, as in `G F b`, so that nobody makes it.
    pub fn is_standing(&self) -> bool {
        self.trigger == Ltl::constant(true) && self.withdrawal == Ltl::constant(false)
    }

    /// The signals by which it is made or withdrawn.
    pub fn causes(&self) -> Ltl {
        Ltl::all([self.trigger.clone(), self.withdrawal.clone()])
    }

    /// It is made in this step, or is left from the one before, and is not withdrawn.
    pub fn is_pending(&self) -> Ltl {
        let is_made = match self.may_wait {
            true => pending(
                &self.trigger,
                &Ltl::any([self.answer.clone(), self.withdrawal.clone()]),
            ),
            false => self.trigger.clone(),
        };
        Ltl::all([is_made, opposite(&self.withdrawal)])
    }

    fn is_left_from_before(&self) -> Ltl {
        Ltl::all([self.is_pending(), opposite(&self.answer)]).unary(Unary::Previous)
    }

    /// The system has reason to answer. One that moves first cannot know of a withdrawal in the same step.
    pub fn is_asked(&self, moves_first: bool) -> Ltl {
        match moves_first && self.may_wait && self.withdrawal != Ltl::constant(false) {
            true => self.is_left_from_before(),
            false => self.is_pending(),
        }
    }

    /// It is pending, and the system knows that when it moves.
    pub fn is_known(&self, moves_first: bool) -> Ltl {
        match moves_first {
            true => Ltl::all([self.is_left_from_before(), opposite(&self.withdrawal)]),
            false => self.is_pending(),
        }
    }
}
