//! Warns of what is no error, and yet is seldom meant.

use crate::model::wording::nearest;
use crate::model::{Clauses, Input};
use boundsynth_data::Ltl;
use boundsynth_data::ltl::{Binary, Syntax, Unary};

/// Every name is compared with every other, up to this many.
const MAX_COMPARED: usize = 2000;
const MAX_WARNINGS: usize = 10;

/// FRET and the tools for pure-past LTL mean a formula for each step, or for the last one. Here
/// it is about the first, which has no past.
pub fn warn_of_past_at_first_step(clauses: &Clauses, input: &Input) {
    let mut at_first_step = clauses
        .list
        .iter()
        .filter(|clause| !clause.section.is_invariant());
    if let Some(clause) = at_first_step.find(|clause| looks_back_at_once(&clause.formula)) {
        let line = input
            .text()
            .bytes()
            .take(clause.span.start)
            .filter(|&byte| byte == b'\n')
            .count()
            + 1;
        log::warn!(
            "{}:{line}: a past operator is under no future one, so it looks at the first step \
             alone; write `G(…)` to ask it of every step",
            input.name()
        );
    }
}

/// Whether only Boolean operators stand above some past operator.
fn looks_back_at_once(formula: &Ltl) -> bool {
    match formula.syntax() {
        _ if formula.past_depth() == 0 => false,
        Syntax::And(_)
        | Syntax::Or(_)
        | Syntax::Unary(Unary::Not, _)
        | Syntax::Binary(Binary::Implies | Binary::Iff | Binary::Xor, ..) => {
            formula.operands().any(looks_back_at_once)
        }
        Syntax::Unary(operator, _) => operator.is_past(),
        Syntax::Binary(operator, ..) => operator.is_past(),
        Syntax::Constant(_) | Syntax::Signal(_) => false,
    }
}

/// A misspelled state is a new one without edges. The initial state comes first.
pub fn warn_of_misspelled_states(names: &[String], has_edges: impl Fn(usize) -> bool) {
    let with_edges = || {
        (0..names.len())
            .filter(|&state| has_edges(state))
            .map(|state| names[state].as_str())
    };
    if !has_edges(0) && with_edges().next().is_some() {
        let hint = nearest(&names[0], with_edges())
            .map_or(String::new(), |meant| format!("; did you mean `{meant}`?"));
        log::warn!(
            "the initial state `{}` has no edges, so it leads to none of the others{hint}",
            names[0]
        );
    }
    let without_edges =
        (1..names.len()).filter(|&state| !has_edges(state) && names.len() <= MAX_COMPARED);
    let slips = without_edges.filter_map(|state| {
        let odd = &names[state];
        Some((odd, with_edges().find(|meant| look_alike(odd, meant))?))
    });
    for (odd, meant) in slips.take(MAX_WARNINGS) {
        log::warn!("the state `{odd}` has no edges; did you mean `{meant}`?");
    }
}

/// With one list of signals, a misspelled name quietly becomes a new signal of the other player.
/// The first `listed` names were given by the user; the formula has brought in the others.
pub fn warn_of_slips(names: &[String], listed: usize, formula: &Ltl) {
    let (given, others) = names.split_at(listed);
    let uses = count_uses(formula, names.len());
    let unused = given
        .iter()
        .zip(&uses)
        .find(|&(_, &uses)| uses == 0 && !others.is_empty());
    if let Some((name, _)) = unused {
        let hint = match nearest(name, others.iter().map(String::as_str)) {
            _ if name.contains(' ') => "; put commas between names".into(),
            Some(other) => format!("; did you mean `{other}`?"),
            None => String::new(),
        };
        log::warn!("the formula does not mention `{name}`{hint}");
    }
    if names.len() > MAX_COMPARED {
        return;
    }
    // Of two names that look alike, the odd one out is not listed, and is used less or is used
    // later.
    let is_better_known =
        |other: usize, odd: usize| other < listed || (uses[other], odd) > (uses[odd], other);
    let slips = (listed..names.len()).filter_map(|odd| {
        let mut used = (0..names.len()).filter(|&other| uses[other] > 0 && other != odd);
        let meant = used
            .find(|&other| is_better_known(other, odd) && look_alike(&names[odd], &names[other]))?;
        Some((&names[odd], &names[meant]))
    });
    for (odd, meant) in slips.take(MAX_WARNINGS) {
        log::warn!(
            "`{odd}` and `{meant}` are two signals; if that is meant, give both --ins and --outs"
        );
    }
}

fn count_uses(formula: &Ltl, signals: usize) -> Vec<usize> {
    let mut uses = vec![0; signals];
    let mut todo = vec![formula];
    while let Some(part) = todo.pop() {
        match part.syntax() {
            Syntax::Signal(signal) => uses[*signal as usize] += 1,
            _ => todo.extend(part.operands()),
        }
    }
    uses
}

/// Whether the names differ by one slip of the keyboard. Members of a family do not: they differ in
/// a digit, or in a letter that stands first, last or alone, as `g1` and `g2`, `ready` and
/// `hready`, or `go_a_on` and `go_b_on` do.
fn look_alike(first: &str, second: &str) -> bool {
    if first.len().abs_diff(second.len()) > 4 || first.len().max(second.len()) < 3 {
        return false;
    }
    if first.to_lowercase() == second.to_lowercase() {
        return true;
    }
    let (first, second): (Vec<char>, Vec<char>) =
        (first.chars().collect(), second.chars().collect());
    let (short, long) = if first.len() <= second.len() {
        (first, second)
    } else {
        (second, first)
    };
    let head = short.iter().zip(&long).take_while(|(a, b)| a == b).count();
    let tail = short[head..]
        .iter()
        .rev()
        .zip(long.iter().rev())
        .take_while(|(a, b)| a == b)
        .count();
    let is_letter = |place: Option<usize>| {
        place
            .and_then(|place| long.get(place))
            .is_some_and(|it| it.is_alphabetic())
    };
    let letter_before = is_letter(head.checked_sub(1));
    let letter_after = is_letter(Some(long.len() - tail));
    match (
        &short[head..short.len() - tail],
        &long[head..long.len() - tail],
    ) {
        ([], [extra]) => {
            long.len() >= 4
                && (extra.is_lowercase() && letter_before || *extra == '_' && tail > 0 && head > 0)
        }
        ([one], [other]) => {
            long.len() >= 5
                && one.is_lowercase()
                && other.is_lowercase()
                && letter_before
                && letter_after
        }
        ([a, b], [c, d]) => {
            (a, b) == (d, c) && a.is_lowercase() && b.is_lowercase() && letter_before
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::look_alike;

    #[test]
    fn slips_look_alike_and_families_do_not() {
        for pair in [
            "grant grnt",
            "grant garnt",
            "grant Grant",
            "grant gront",
            "grant grantt",
            "ack akc",
            "req_0 req0",
        ] {
            let (first, second) = pair.split_once(' ').unwrap();
            assert!(look_alike(first, second), "{pair}");
        }
        for pair in [
            "grant1 grant2",
            "grant_1 grant_11",
            "req red",
            "ready hready",
            "floora floorb",
            "go_a_on go_b_on",
            "p P",
        ] {
            let (first, second) = pair.split_once(' ').unwrap();
            assert!(!look_alike(first, second), "{pair}");
        }
    }
}
