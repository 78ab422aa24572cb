//! Turns rules `G(trigger → promise)` round, so that they look back from the step in which they are
//! decided. The result is an equivalent formula whose game has fewer latches:
//!
//! - `G(t → G[0:n] p)` is `G(O[0:n] t → p)`, and only the latest trigger matters.
//! - `G(t → F[0:n] p)` is `G ¬H[0:n] w`, where `w` is `¬p S (t ∧ ¬p)`, and only the earliest
//!   trigger that waits matters. So either takes a counter in place of n latches.
//! - `G(t → F p)` is `GF ¬w`, and `G(a → X b)` is `G(Y a → b)`. These take no latch at all if the
//!   formula speaks of `w` or `Y a` anyway, and only then are they used.

use super::responses::opposite;
use super::window::Window;
use boundsynth_data::ltl::{Binary, Syntax, Unary};
use boundsynth_data::{Bdd, Ltl, Var, tuning};
use rustc_hash::{FxHashMap, FxHashSet};

/// A rule is walked as a tree, which shared subformulas can make exponential.
const MAX_SIZE: usize = 1_000_000;

/// `None` if no rule gains by it.
pub fn looking_back(formula: &Ltl) -> Option<Ltl> {
    if formula.past_depth() == 0 && formula.depth() < 2 * tuning::counted_steps() {
        return None;
    }
    let mut turning = Turning::default();
    turning.survey(formula, &mut FxHashSet::default());
    let turned = turning.at_start(formula, &mut FxHashMap::default());
    turning
        .has_turned
        .then(|| turning.on_delayed_signals(&turned, &mut FxHashMap::default()))
}

/// `G(triggers → X[delay] promise)`.
#[derive(Clone)]
struct Rule {
    triggers: Vec<Ltl>,
    delay: usize,
    promise: Ltl,
}

/// The most `X` that stand inside each other, if there is no other future operator.
fn lookahead(formula: &Ltl) -> Option<usize> {
    match formula.syntax() {
        Syntax::Unary(Unary::Next, later) => Some(lookahead(later)? + 1),
        _ if formula.is_temporal() => formula.is_past().then_some(0),
        _ => formula
            .operands()
            .try_fold(0, |most, part| Some(most.max(lookahead(part)?))),
    }
}

/// What the formula was so many steps ago, if those have passed. It looks no further ahead.
fn earlier(formula: &Ltl, steps: usize) -> Ltl {
    match formula.syntax() {
        _ if formula.is_past() => {
            (0..steps).fold(formula.clone(), |own, _| own.unary(Unary::Previous))
        }
        Syntax::Unary(Unary::Next, later) => earlier(later, steps - 1),
        _ => formula.map_operands(|operand| earlier(operand, steps)),
    }
}

impl Rule {
    /// Rules that together are this one, with promises as small as can be.
    fn split(self, rules: &mut Vec<Rule>) {
        let mut with = |conditions: Vec<Ltl>, delay: usize, promise: &Ltl| {
            let delayed = |own: Ltl| (0..self.delay).fold(own, |own, _| own.unary(Unary::Next));
            let conditions = conditions.into_iter().map(delayed);
            Rule {
                triggers: self.triggers.iter().cloned().chain(conditions).collect(),
                delay: self.delay + delay,
                promise: promise.clone(),
            }
            .split(rules);
        };
        let is_near = |part: &Ltl| lookahead(part).is_some_and(|steps| steps <= 1);
        match self.promise.syntax() {
            _ if self.promise.is_past() || self.window().is_some() => rules.push(self),
            Syntax::And(parts) => parts.iter().for_each(|part| with(Vec::new(), 0, part)),
            Syntax::Unary(Unary::Next, later) => with(Vec::new(), 1, later),
            Syntax::Binary(Binary::Implies, premise, then) if is_near(premise) => {
                with(vec![premise.clone()], 0, then);
            }
            Syntax::Or(parts)
                if let (excuses, far) = parts.iter().partition::<Vec<_>, _>(|own| is_near(own))
                    && let [only] = far[..] =>
            {
                with(excuses.into_iter().map(opposite).collect(), 0, only);
            }
            _ => rules.push(self),
        }
    }

    fn window(&self) -> Option<Window> {
        match self.promise.syntax() {
            Syntax::Unary(Unary::Not, inner) => Window::of(inner, Unary::Next).map(|own| Window {
                is_universal: !own.is_universal,
                body: opposite(&own.body),
                ..own
            }),
            _ => Window::of(&self.promise, Unary::Next),
        }
    }

    fn as_formula(&self) -> Ltl {
        let promise = (0..self.delay).fold(self.promise.clone(), |own, _| own.unary(Unary::Next));
        Ltl::all(self.triggers.clone())
            .implying(promise)
            .unary(Unary::Always)
    }

    /// The trigger and this body of the promise as past formulas, in the first step that tells
    /// both.
    fn judged(&self, body: &Ltl) -> Option<(Ltl, Ltl)> {
        let mut triggers = self.triggers.clone();
        let steps = lookahead(&Ltl::all(triggers.clone()))?.max(self.delay + lookahead(body)?);
        // A delayed formula is false until so many steps have passed, and so must the trigger be.
        if !triggers.iter().any(Ltl::is_past) {
            triggers.push(Ltl::constant(true));
        }
        let trigger = Ltl::all(triggers.iter().map(|own| earlier(own, steps)));
        Some((trigger, earlier(body, steps - self.delay)))
    }
}

/// Holds from a trigger on, until the step before its answer.
fn waiting(trigger: Ltl, answer: &Ltl) -> Ltl {
    let missing = opposite(answer);
    let start = Ltl::all([trigger, missing.clone()]);
    missing.binary(Binary::Since, start)
}

/// The operands of `S`, if they are propositional.
fn since_guards(formula: &Ltl) -> Option<(Bdd, Bdd)> {
    match formula.syntax() {
        Syntax::Binary(Binary::Since, left, right) => Some((left.to_guard()?, right.to_guard()?)),
        _ => None,
    }
}

#[derive(Default)]
struct Turning {
    /// What the formula has a latch for: signals under `Y`, and the operands of `S`.
    delayed: FxHashSet<Var>,
    since: FxHashSet<(Bdd, Bdd)>,
    has_turned: bool,
}

impl Turning {
    fn survey(&mut self, formula: &Ltl, seen: &mut FxHashSet<usize>) {
        if formula.past_depth() == 0 || !seen.insert(formula.identity()) {
            return;
        }
        if let Syntax::Unary(Unary::Previous, body) = formula.syntax()
            && let Syntax::Signal(var) = body.syntax()
        {
            self.delayed.insert(*var);
        }
        self.since.extend(since_guards(formula));
        formula.operands().for_each(|own| self.survey(own, seen));
    }

    /// A rule and its past form agree only on whole plays, so no temporal operator may be above it.
    fn at_start(&mut self, formula: &Ltl, done: &mut FxHashMap<usize, Ltl>) -> Ltl {
        if let Some(known) = done.get(&formula.identity()) {
            return known.clone();
        }
        let turned = match formula.syntax() {
            Syntax::Unary(Unary::Always, body) if body.size() <= MAX_SIZE => {
                self.always(body).unwrap_or(formula.clone())
            }
            _ if formula.is_temporal() => formula.clone(),
            _ => formula.map_operands(|operand| self.at_start(operand, done)),
        };
        done.insert(formula.identity(), turned.clone());
        turned
    }

    fn always(&mut self, body: &Ltl) -> Option<Ltl> {
        let mut rules = Vec::new();
        let whole = Rule {
            triggers: Vec::new(),
            delay: 0,
            promise: body.clone(),
        };
        whole.split(&mut rules);
        let turned = Vec::from_iter(rules.iter().map(|rule| self.turned(rule)));
        turned.iter().flatten().next()?;
        self.has_turned = true;
        let or_same =
            |(turned, rule): (Option<Ltl>, &Rule)| turned.unwrap_or_else(|| rule.as_formula());
        Some(Ltl::all(turned.into_iter().zip(&rules).map(or_same)))
    }

    fn turned(&self, rule: &Rule) -> Option<Ltl> {
        let body = if let Some(window) = rule.window() {
            let (trigger, promise) = rule.judged(&window.body)?;
            let back = |is_universal, body| Window {
                is_universal,
                step: Unary::Previous,
                body,
                ..window
            };
            match window.is_universal {
                true => back(false, trigger).written_out().implying(promise),
                false => back(true, waiting(trigger, &promise))
                    .written_out()
                    .negated(),
            }
        } else if self.delayed.is_empty() && self.since.is_empty() {
            return None;
        } else if let Syntax::Unary(Unary::Eventually, answer) = rule.promise.syntax() {
            let (trigger, answer) = rule.judged(answer)?;
            let waits = waiting(trigger, &answer);
            since_guards(&waits).filter(|own| self.since.contains(own))?;
            waits.negated().unary(Unary::Eventually)
        } else {
            let (trigger, promise) = rule.judged(&rule.promise)?;
            let body = trigger.implying(promise);
            (body.past_depth() > 0 && self.takes_no_latch(&body)).then_some(body)?
        };
        Some(body.unary(Unary::Always))
    }

    fn is_delayed(&self, body: &Ltl) -> bool {
        body.past_depth() == 0
            && body.is_past()
            && body.signals().iter().all(|var| self.delayed.contains(var))
    }

    fn takes_no_latch(&self, formula: &Ltl) -> bool {
        match formula.syntax() {
            Syntax::Unary(Unary::Previous, body) => self.is_delayed(body),
            _ => !formula.is_temporal() && formula.operands().all(|own| self.takes_no_latch(own)),
        }
    }

    /// Moves `Y` inwards to the signals, where each of those has a latch already.
    fn on_delayed_signals(&self, formula: &Ltl, done: &mut FxHashMap<usize, Ltl>) -> Ltl {
        if formula.past_depth() == 0 {
            return formula.clone();
        }
        if let Some(known) = done.get(&formula.identity()) {
            return known.clone();
        }
        let moved = match formula.syntax() {
            // The first link of a window must stay as the others are.
            _ if Window::of(formula, Unary::Previous).is_some() => formula.clone(),
            Syntax::Unary(Unary::Previous, body)
                if self.is_delayed(body)
                    && let Some(guard) = body.to_guard() =>
            {
                // In the first step all latches are false, and so must the whole be.
                let all_false = Bdd::cube(guard.support().into_iter().map(|var| (var, false)));
                let has_begun = guard
                    .meets(all_false)
                    .then(|| Ltl::constant(true).unary(Unary::Previous));
                let inwards = body.map_signals(&mut |var| Ltl::signal(var).unary(Unary::Previous));
                Ltl::all(has_begun.into_iter().chain([inwards]))
            }
            _ => formula.map_operands(|operand| self.on_delayed_signals(operand, done)),
        };
        done.insert(formula.identity(), moved.clone());
        moved
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Goal;
    use crate::formula::window::without_deadlines;
    use boundsynth_data::{Alphabet, Lasso, Player, Property};
    use fastrand::Rng;

    /// A formula with at most one `X` above each signal, and perhaps a `Y`.
    fn condition(random: &mut Rng) -> Ltl {
        let mut literal = || {
            let signal = Ltl::signal(random.u32(..3));
            let timed = match random.u8(..6) {
                0 => signal.unary(Unary::Next),
                1 => signal.unary(Unary::Previous),
                _ => signal,
            };
            timed.with_value(random.bool())
        };
        let parts = [literal(), literal()];
        Ltl::junction(random.bool(), parts.into_iter().take(random.usize(1..=2)))
    }

    fn rule(random: &mut Rng) -> Ltl {
        let (trigger, body) = (condition(random), condition(random));
        let promise = match random.u8(..5) {
            0 => body.clone().unary(Unary::Eventually),
            1 => body.clone(),
            _ => Window {
                is_universal: random.bool(),
                step: if random.u8(..4) == 0 {
                    Unary::Previous
                } else {
                    Unary::Next
                },
                last: tuning::counted_steps() + random.usize(..3),
                body: body.clone(),
            }
            .written_out()
            .with_value(random.u8(..4) > 0),
        };
        let promise = (0..random.u8(..3)).fold(promise, |own, _| own.unary(Unary::Next));
        let rule = match random.u8(..5) {
            0 => Ltl::any([promise, trigger.clone().negated()]),
            1 => promise,
            _ => trigger.clone().implying(promise),
        };
        let latch = Ltl::any([waiting(trigger, &body), Ltl::constant(true)]);
        Ltl::all([rule.unary(Unary::Always), latch])
    }

    /// Signals change seldom, so that windows are filled.
    fn play(random: &mut Rng) -> Lasso {
        let mut values = [random.bool(), random.bool(), random.bool()];
        let length = random.usize(1..30);
        let letters = (0..length).map(|_| {
            values
                .iter_mut()
                .for_each(|own| *own ^= random.u8(..8) == 0);
            Bdd::cube((0..).zip(values))
        });
        Lasso {
            letters: letters.collect(),
            loop_start: random.usize(..length),
        }
    }

    #[test]
    fn turned_rules_and_their_counters_hold_on_the_same_plays() {
        let mut random = Rng::with_seed(1);
        let alphabet = Alphabet::numbered(1, 2, Player::Environment);
        let (mut turned, mut met) = (0, 0);
        for _ in 0..1500 {
            let formula = rule(&mut random);
            let past = looking_back(&formula);
            turned += usize::from(past.is_some());
            let past = past.unwrap_or(formula.clone());
            let goal = Goal::new(&Property::from(past.clone()), &alphabet);
            let weaker = without_deadlines(&formula);
            for _ in 0..8 {
                let play = play(&mut random);
                let holds = play.satisfies(&formula);
                assert_eq!(play.satisfies(&past), holds, "{formula:?} {play:?}");
                let violation = goal.violation_by(&play.machine(), &alphabet);
                assert_eq!(violation.is_none(), holds, "{formula:?} {play:?}");
                assert!(!holds || weaker.iter().all(|own| play.satisfies(own)));
                met += usize::from(holds);
            }
        }
        assert!(
            turned > 700 && (3000..9000).contains(&met),
            "{turned} {met}"
        );
    }
}
