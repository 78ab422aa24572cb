//! Recognizes a formula of GR(1) under strict semantics.

use boundsynth_automata::Goal;
use boundsynth_data::graph::Numbering;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Alphabet, ByPlayer, Ltl, Player};
use rustc_hash::FxHashSet;

/// Which step of a round a formula is judged at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Moment {
    /// The first of the play.
    First,
    /// The step before, so that `X` leads to the present one.
    Earlier,
    Present,
}

/// `θe → θs ∧ (ρs W ¬ρe) ∧ (G ρe ∧ ⋀ GF Je → ⋀ GF Js)`, where the θ are initial conditions, the ρ
/// invariants, and the J justice conditions.
pub struct Gr1 {
    pub(super) initial: ByPlayer<Vec<Ltl>>,
    pub(super) invariants: ByPlayer<Vec<Ltl>>,
    /// Each player has at least one.
    pub(super) justice: ByPlayer<Vec<(Ltl, Moment)>>,
    /// The signals and past formulas whose values in the step before are read.
    pub(super) latches: Numbering<Ltl>,
}

fn conjuncts(formula: &Ltl) -> Vec<Ltl> {
    match formula.syntax() {
        Syntax::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        Syntax::Constant(true) => Vec::new(),
        _ => vec![formula.clone()],
    }
}

fn under(operator: Unary, formula: &Ltl) -> Option<&Ltl> {
    match formula.syntax() {
        Syntax::Unary(own, body) if *own == operator => Some(body),
        _ => None,
    }
}

/// A condition without `X` recurs just as well a step later, where it needs no latch.
fn justice(formulas: Vec<Ltl>) -> Option<Vec<(Ltl, Moment)>> {
    let condition = |formula: &Ltl| {
        let body = under(Unary::Eventually, under(Unary::Always, formula)?)?;
        let is_present = Latches::default().add(body, Moment::Present).is_some();
        Some((
            body.clone(),
            if is_present {
                Moment::Present
            } else {
                Moment::Earlier
            },
        ))
    };
    match formulas.is_empty() {
        true => Some(vec![(Ltl::constant(true), Moment::Present)]),
        false => formulas.iter().map(condition).collect(),
    }
}

impl Gr1 {
    /// The system must move second.
    pub fn of(goal: &Goal, alphabet: &Alphabet) -> Option<Gr1> {
        let formula = goal
            .as_written()
            .filter(|_| alphabet.first == Player::Environment)?;
        let (initially, mut promised) = match formula.syntax() {
            Syntax::Binary(Binary::Implies, premise, rest) => (conjuncts(premise), conjuncts(rest)),
            _ => (Vec::new(), conjuncts(formula)),
        };
        let place = promised
            .iter()
            .position(|own| matches!(own.syntax(), Syntax::Binary(Binary::WeakUntil, ..)))?;
        let (liveness, safety) = (promised.split_off(place + 1), promised.pop()?);
        let [assert, release] = Vec::from_iter(safety.operands())[..] else {
            return None;
        };
        let require = under(Unary::Not, release)?;
        let (mut assumed, guaranteed) = match &liveness[..] {
            [only] if let Syntax::Binary(Binary::Implies, premise, rest) = only.syntax() => {
                (conjuncts(premise), conjuncts(rest))
            }
            _ => (Vec::new(), liveness),
        };
        if *require != Ltl::constant(true) {
            (under(Unary::Always, assumed.first()?)? == require).then(|| assumed.remove(0))?;
        }
        let mut parts = Gr1 {
            initial: ByPlayer {
                environment: initially,
                system: promised,
            },
            invariants: ByPlayer {
                environment: conjuncts(require),
                system: conjuncts(assert),
            },
            justice: ByPlayer {
                environment: justice(assumed)?,
                system: justice(guaranteed)?,
            },
            latches: Numbering::default(),
        };
        let mut latches = Latches::default();
        for player in [Player::Environment, Player::System] {
            parts.initial[player]
                .iter()
                .try_for_each(|own| latches.add(own, Moment::First))?;
            parts.invariants[player]
                .iter()
                .try_for_each(|own| latches.add(own, Moment::Earlier))?;
            parts.justice[player]
                .iter()
                .try_for_each(|(own, moment)| latches.add(own, *moment))?;
        }
        parts.latches = latches.found;
        Some(parts)
    }
}

#[derive(Default)]
struct Latches {
    found: Numbering<Ltl>,
    seen: FxHashSet<(usize, Moment)>,
}

impl Latches {
    /// Adds those that the formula reads. It is `None` if the formula looks past the present step.
    fn add(&mut self, formula: &Ltl, moment: Moment) -> Option<()> {
        if !self.seen.insert((formula.identity(), moment)) {
            return Some(());
        }
        let is_past = match formula.syntax() {
            Syntax::Unary(operator, _) => operator.is_past(),
            Syntax::Binary(operator, ..) => operator.is_past(),
            _ => false,
        };
        let of_operands = match (formula.syntax(), moment) {
            (Syntax::Signal(_), Moment::Earlier) => {
                self.found.number(formula.clone());
                return Some(());
            }
            (Syntax::Unary(Unary::Next, _), Moment::Earlier) => Moment::Present,
            _ if !formula.is_temporal() => moment,
            _ if !is_past => return None,
            (Syntax::Unary(Unary::Previous, _), Moment::First) => return Some(()),
            (_, Moment::First) => Moment::First,
            (Syntax::Unary(Unary::Previous, _), Moment::Present) => Moment::Earlier,
            (_, Moment::Earlier) => {
                self.found.number(formula.clone());
                return self.add(formula, Moment::Present);
            }
            (_, Moment::Present) => {
                self.found.number(formula.clone());
                Moment::Present
            }
        };
        formula
            .operands()
            .try_for_each(|operand| self.add(operand, of_operands))
    }
}
