//! Formulas about the present and the past of a play, each with the length of its description.

use boundsynth_data::Ltl;
use boundsynth_data::budget::{self, Work};
use boundsynth_data::ltl::{Binary, Unary};

/// A description length. One bit more makes a hypothesis half as plausible.
pub type Bits = f32;

/// The bits that name one of so many things.
pub fn choice_among(count: usize) -> Bits {
    (count.max(1) as Bits).log2()
}

/// When in a step a value is known. A rule reads only what is known before its own variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Past,
    /// The inputs of a Mealy machine.
    EarlyInputs,
    /// A control state that alone decides the outputs of its step.
    EarlyState,
    /// The output variable at this place.
    Output(usize),
    /// The inputs of a Moore machine.
    LateInputs,
    /// A control state that is only remembered for the next step.
    LateState,
}

/// One formula, or one for each element of a bus.
#[derive(Clone)]
pub struct Term {
    pub formulas: Vec<Ltl>,
    pub stage: Stage,
    pub cost: Bits,
    /// Whether it says that an input is set, or which state the controller is in.
    pub is_circumstance: bool,
    /// For the log.
    pub name: String,
}

impl Term {
    pub fn width(&self) -> usize {
        self.formulas.len()
    }

    /// One formula stands for all elements.
    pub fn at(&self, element: usize) -> Ltl {
        self.formulas[if self.width() == 1 { 0 } else { element }].clone()
    }

    /// A term of some width that reads what this one reads, and costs so much more.
    pub fn derived(
        &self,
        name: String,
        cost: Bits,
        width: usize,
        at: impl Fn(usize) -> Ltl,
    ) -> Term {
        let formula = |element| {
            let formula = at(element);
            budget::spend(Work::nanos(60) * (1 + formula.operands().count()));
            formula
        };
        Term {
            formulas: (0..width).map(formula).collect(),
            stage: self.stage,
            cost: self.cost + cost,
            is_circumstance: false,
            name,
        }
    }

    /// Element by element.
    pub fn combined(
        &self,
        other: &Term,
        name: String,
        cost: Bits,
        combine: impl Fn(Ltl, Ltl) -> Ltl,
    ) -> Term {
        let width = self.width().max(other.width());
        Term {
            stage: self.stage.max(other.stage),
            ..self.derived(name, other.cost + cost, width, |at| {
                combine(self.at(at), other.at(at))
            })
        }
    }

    pub fn negated(&self, cost: Bits) -> Term {
        self.derived(format!("!{}", self.name), cost, self.width(), |at| {
            self.at(at).negated()
        })
    }

    pub fn previous(&self, cost: Bits) -> Term {
        Term {
            stage: Stage::Past,
            ..self.derived(format!("Y {}", self.name), cost, self.width(), |at| {
                previous(self.at(at))
            })
        }
    }

    /// Whether some element holds.
    pub fn any(&self, cost: Bits) -> Term {
        self.derived(format!("any({})", self.name), cost, 1, |_| {
            Ltl::any(self.formulas.clone())
        })
    }

    pub fn element(&self, element: usize) -> Term {
        let name = format!("{}[{element}]", self.name);
        Term {
            is_circumstance: self.is_circumstance,
            ..self.derived(name, choice_among(self.width()), 1, |_| self.at(element))
        }
    }
}

pub fn previous(formula: Ltl) -> Ltl {
    formula.unary(Unary::Previous)
}

/// True from `set` until `reset`. Where both hold, it is set.
pub fn latch(set: Ltl, reset: Ltl) -> Ltl {
    reset.negated().binary(Binary::Since, set)
}
