//! The parts of `θe → θs ∧ (ρs W ¬ρe) ∧ (G ρe ∧ ⋀ GF Je → ⋀ GF Js)`.

use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{ByPlayer, Ltl};

pub struct Sections {
    pub initial: ByPlayer<Ltl>,
    pub invariant: ByPlayer<Ltl>,
    /// Neither list is empty.
    pub justice: ByPlayer<Vec<Ltl>>,
}

pub fn flatten<'a>(formula: &'a Ltl, conjuncts: &mut Vec<&'a Ltl>) {
    match formula.syntax() {
        Syntax::And(parts) => parts.iter().for_each(|part| flatten(part, conjuncts)),
        Syntax::Constant(true) => {}
        _ => conjuncts.push(formula),
    }
}

/// The conjuncts of the premise and of the conclusion. A formula that is no implication has no
/// premise.
fn implication(formula: &Ltl) -> [Vec<&Ltl>; 2] {
    let mut sides = [Vec::new(), Vec::new()];
    match formula.syntax() {
        Syntax::Binary(Binary::Implies, premise, conclusion) => {
            flatten(premise, &mut sides[0]);
            flatten(conclusion, &mut sides[1]);
        }
        _ => flatten(formula, &mut sides[1]),
    }
    sides
}

fn recurring(formulas: &[&Ltl]) -> Option<Vec<Ltl>> {
    let body = |formula: &&Ltl| match formula.syntax() {
        Syntax::Unary(Unary::Always, inner)
            if let Syntax::Unary(Unary::Eventually, body) = inner.syntax() =>
        {
            Some(body.clone())
        }
        _ => None,
    };
    formulas
        .iter()
        .map(body)
        .chain(formulas.is_empty().then(|| Some(Ltl::constant(true))))
        .collect()
}

impl Sections {
    /// It is for the caller to see that the parts speak only of the steps that they may.
    pub fn of(formula: &Ltl) -> Option<Sections> {
        let [initially, promised] = implication(formula);
        let (place, assert, require) =
            promised
                .iter()
                .enumerate()
                .find_map(|(place, own)| match own.syntax() {
                    Syntax::Binary(Binary::WeakUntil, assert, release)
                        if let Syntax::Unary(Unary::Not, require) = release.syntax() =>
                    {
                        Some((place, assert, require))
                    }
                    _ => None,
                })?;
        let joined = |parts: &[&Ltl]| Ltl::all(parts.iter().copied().cloned());
        let liveness = joined(&promised[place + 1..]);
        let [assumed, guaranteed] = implication(&liveness);
        let always_required = require.clone().unary(Unary::Always);
        let assumed = match *require == Ltl::constant(true) {
            true => &assumed[..],
            false => assumed.strip_prefix(&[&always_required])?,
        };
        Some(Sections {
            initial: ByPlayer {
                environment: joined(&initially),
                system: joined(&promised[..place]),
            },
            invariant: ByPlayer {
                environment: require.clone(),
                system: assert.clone(),
            },
            justice: ByPlayer {
                environment: recurring(assumed)?,
                system: recurring(&guaranteed)?,
            },
        })
    }
}
