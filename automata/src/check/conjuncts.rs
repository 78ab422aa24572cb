//! Looks for a play that meets a long conjunction, taking a conjunct in only once a play has broken it. A
//! counter-strategy usually beats a few of the guarantees, whose tableau is far smaller than that of all.

use super::play_where;
use crate::ltl::{Binary, Syntax, Unary};
use crate::{Alphabet, Lasso, Ltl, Machine, Parity};

fn conjuncts(formula: &Ltl) -> Vec<Ltl> {
    match formula.syntax() {
        Syntax::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        Syntax::Unary(Unary::Always, body) => {
            conjuncts(body).into_iter().map(|part| part.unary(Unary::Always)).collect()
        }
        _ => vec![formula.clone()],
    }
}

/// Like [`play_where`].
pub fn play_meeting(machine: &Machine, formula: &Ltl, automata: &[Parity], alphabet: &Alphabet) -> Option<Lasso> {
    if let Syntax::Binary(Binary::Implies, assumed, promised) = formula.syntax() {
        return play_where(machine, &assumed.clone().negated(), automata, alphabet)
            .or_else(|| play_meeting(machine, promised, automata, alphabet));
    }
    let (mut waiting, mut taken) = (conjuncts(formula), Vec::new());
    waiting.sort_by_key(Ltl::size);
    loop {
        let play = play_where(machine, &Ltl::all(taken.clone()), automata, alphabet)?;
        let before = taken.len();
        // Growing by a share keeps the rounds few where many conjuncts are needed.
        taken.extend(waiting.extract_if(.., |conjunct| !play.satisfies(conjunct)).take(1 + before / 2));
        if taken.len() == before {
            return Some(play);
        }
    }
}
