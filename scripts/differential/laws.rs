//! Relations between synthesis problems, which need no oracle.

use crate::fault::{Fault, require};
use crate::formula::Formula;
use crate::setups::{Setups, Witness};
use crate::synthesis::{Property, SynthesisCase};
use boundsynth::{Answer, ErrorKind, Format};

/// The law, a related problem, and whether that must be realizable.
type Consequence = (&'static str, SynthesisCase, bool);

pub fn require_all(
    case: &SynthesisCase,
    is_realizable: bool,
    setups: &Setups,
) -> Result<(), Fault> {
    let mut consequences = if is_realizable {
        easier(case)
    } else {
        harder(case)
    };
    consequences.extend(renamed(case).map(|other| ("renaming the signals", other, is_realizable)));
    consequences.extend(dual(case).map(|other| ("the dual game", other, !is_realizable)));
    for (law, other, expected) in consequences {
        require(other.truth(setups)? != Some(!expected), || {
            format!(
                "{law} changes the winner: {} on {:?}",
                other.command(),
                other.files()
            )
        })?;
    }
    require_same_by_learning(case, is_realizable, setups)?;
    require_same_by_explaining(case, is_realizable, setups)?;
    if !case.weak {
        require_true_minimum(case, setups)?;
    }
    Ok(())
}

/// Which preferences are kept, if all are settled.
fn fates(answer: &Answer) -> Option<Vec<bool>> {
    answer
        .preferences()
        .iter()
        .map(|own| own.settled.then_some(own.kept))
        .collect()
}

/// The user's own preferences must be kept as by adding them to the guarantees one by one. The
/// natural ones must have the same fates if the user gives them as they are printed.
pub fn require_best_preferences(
    case: &SynthesisCase,
    answers: &[Answer],
    setups: &Setups,
) -> Result<(), Fault> {
    let mut settled = answers
        .iter()
        .filter_map(|answer| Some((answer, fates(answer).filter(|fates| !fates.is_empty())?)));
    let Some((answer, kept)) = settled.next() else {
        return Ok(());
    };
    require(settled.all(|(_, other)| other == kept), || {
        "two setups keep different preferences".into()
    })?;
    let mut so_far =
        case.with(|case| (case.wishes.prefer, case.wishes.natural) = (Vec::new(), false));
    for (preference, &is_kept) in case.wishes.prefer.iter().zip(&kept) {
        let mut with_it = so_far.clone();
        let (Property::Formula(formula) | Property::Finite(formula)) = &mut with_it.property else {
            break;
        };
        *formula = formula.guaranteeing(preference.clone());
        require(with_it.truth(setups)? != Some(!is_kept), || {
            format!("the preferences have the fates {kept:?}, but not as guarantees")
        })?;
        if is_kept {
            so_far = with_it;
        }
    }
    if case.wishes.natural {
        let mut copied = case.question();
        (copied.prefer, copied.natural) = (
            answer
                .preferences()
                .iter()
                .map(|own| own.formula.clone())
                .collect(),
            false,
        );
        let again = fates(&setups.certified(|options| copied.solve(options))?);
        require(
            again.is_none_or(|again| again.is_empty() || again == kept),
            || "the printed preferences have other fates".into(),
        )?;
    }
    Ok(())
}

fn easier(case: &SynthesisCase) -> Vec<Consequence> {
    let mut easier = Vec::new();
    if let Some(states) = case.sys_states {
        easier.push((
            "a larger system",
            case.with(|case| case.sys_states = Some(states + 1)),
        ));
        easier.push((
            "an unbounded system",
            case.with(|case| case.sys_states = None),
        ));
    }
    if case.env_states != Some(1) {
        easier.push((
            "a smaller environment",
            case.with(|case| case.env_states = Some(1)),
        ));
    }
    if case.is_plain() && !case.weak {
        easier.push((
            "a system for each environment",
            case.with(|case| case.weak = true),
        ));
    }
    for hints in case.hints.weaker() {
        easier.push(("a hint less", case.with(|case| case.hints = hints)));
    }
    for wishes in case.wishes.weaker() {
        easier.push(("a wish less", case.with(|case| case.wishes = wishes)));
    }
    easier
        .into_iter()
        .map(|(law, other)| (law, other, true))
        .collect()
}

fn harder(case: &SynthesisCase) -> Vec<Consequence> {
    let mut harder = Vec::new();
    if case.sys_states != Some(1) {
        harder.push((
            "a smaller system",
            case.with(|case| case.sys_states = Some(1)),
        ));
    }
    if case.env_states.is_some() {
        harder.push((
            "an unbounded environment",
            case.with(|case| case.env_states = None),
        ));
    }
    let mut with_guarantee = case.clone();
    if let Property::Formula(formula) | Property::Finite(formula) = &mut with_guarantee.property {
        *formula = formula.guaranteeing(case.further_guarantee.clone());
        harder.push(("one more guarantee", with_guarantee));
    }
    harder
        .into_iter()
        .map(|(law, other)| (law, other, false))
        .collect()
}

/// Each side's signals in the reverse order, negated, and under other names.
fn renamed(case: &SynthesisCase) -> Option<SynthesisCase> {
    let mut other = case.clone();
    let (Property::Formula(formula) | Property::Finite(formula)) = &mut other.property else {
        return None;
    };
    let inputs = case.inputs.len();
    *formula = formula.with_signals(&|signal| {
        let side = if signal < inputs {
            0..inputs
        } else {
            inputs..inputs + case.outputs.len()
        };
        Formula::Signal(side.end - 1 - (signal - side.start)).unary("!")
    });
    for (name, prefix) in other.inputs.iter_mut().zip(["z", "y", "x"]) {
        name.insert_str(0, prefix);
    }
    case.is_plain().then_some(other)
}

/// The players change places, and so do their quantifiers.
fn dual(case: &SynthesisCase) -> Option<SynthesisCase> {
    let Property::Formula(formula) = &case.property else {
        return None;
    };
    let outputs = case.outputs.len();
    let signals = case.inputs.len() + outputs;
    let swapped = formula.with_signals(&|signal| Formula::Signal((signal + outputs) % signals));
    case.is_plain().then(|| SynthesisCase {
        inputs: case.outputs.clone(),
        outputs: case.inputs.clone(),
        property: Property::Formula(swapped.unary("!")),
        is_moore: !case.is_moore,
        sys_states: case.env_states,
        env_states: case.sys_states,
        weak: !case.weak,
        wishes: Default::default(),
        ..case.clone()
    })
}

fn require_same_by_learning(
    case: &SynthesisCase,
    is_realizable: bool,
    setups: &Setups,
) -> Result<(), Fault> {
    let hints = &case.hints;
    let has_examples = !hints.traces.is_empty() || hints.partial.is_some();
    if !has_examples || hints.cover.is_some() || case.sys_states.or(case.env_states).is_some() {
        return Ok(());
    }
    let learned = setups.agreeing(Witness::Machine, |options| {
        let mut options = options.clone();
        options.queries = 2;
        case.question().learn(&options)
    })?;
    let agrees = |answer: &Answer| answer.verdict().truth() == Some(is_realizable);
    require(learned.iter().all(agrees), || {
        "`learn` and `synth --examples` differ".into()
    })
}

/// An explanation and its page must also come without an error.
fn require_same_by_explaining(
    case: &SynthesisCase,
    is_realizable: bool,
    setups: &Setups,
) -> Result<(), Fault> {
    let truth = setups.truth_with_witness(|options| {
        let answer = case.question().explain(options)?;
        answer.render(Format::Html).map(|_| answer)
    })?;
    require(truth != Some(!is_realizable), || {
        "`explain` and `synth` differ".into()
    })
}

/// The bound of the proved minimum has a machine, and the one below has none that keeps the same
/// preferences.
fn require_true_minimum(case: &SynthesisCase, setups: &Setups) -> Result<(), Fault> {
    let mut question = case.question();
    question.minimize = true;
    let answer = setups.certified(|options| question.solve(options))?;
    let is_proved = answer
        .notes()
        .iter()
        .any(|note| note.contains("is the proved minimum"));
    let Some(least) = answer.states().filter(|_| is_proved) else {
        return Ok(());
    };
    if answer.verdict().truth() == Some(false) {
        return require_least_environment(case, least, setups);
    }
    for states in (least - 1).max(1)..=least {
        let bounded = case.with(|case| case.sys_states = Some(states));
        let truth = match fates(&answer) {
            Some(best) if best.is_empty() => bounded.truth(setups)?,
            best => {
                let other = setups.certified(|options| bounded.question().solve(options))?;
                let is_as_good = best.zip(fates(&other)).map(|(best, own)| best == own);
                other.verdict().truth().and(is_as_good)
            }
        };
        require(truth != Some(states < least), || {
            format!("the proved minimum is {least}, but --sys-states {states} says otherwise")
        })?;
    }
    Ok(())
}

/// No smaller environment beats every system, so each of those has a system of its own.
fn require_least_environment(
    case: &SynthesisCase,
    least: usize,
    setups: &Setups,
) -> Result<(), Fault> {
    let mut question = case.question();
    (question.weak, question.sys_states) = (true, None);
    for states in (least - 1).max(1)..=least {
        question.env_states = Some(states);
        let truth = setups.truth(|options| match question.solve(options) {
            // Hints and wishes are refused with `weak`.
            Err(error) if error.kind() == ErrorKind::Usage => Ok(Answer::unknown("refused")),
            answer => answer,
        })?;
        require(truth != Some(states == least), || {
            format!(
                "the least environment has {least} states, but --weak --env-states {states} says otherwise"
            )
        })?;
    }
    Ok(())
}
