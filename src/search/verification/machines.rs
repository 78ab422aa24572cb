//! Machines and plays.

use super::refusal::refuse;
use crate::formats::write::guards::GuardPrinter;
use crate::model::wording::{counted, spelled};
use crate::model::{Hints, Phase, Problem};
use crate::runtime::Context;
use boundsynth_checker as checker;
use boundsynth_data::{Alphabet, Labelling, Lasso, Machine, Player, Property, Trace};

/// A machine of at most so many states is checked as it is. A larger one is checked beside its
/// shrinking, which may give one that is much sooner checked.
pub const CHECKED_FIRST: usize = 48;

/// The machine must keep to its player's bound.
pub fn require_size(machine: &Machine, bound: Option<usize>) {
    if let Some(bound) = bound.filter(|&bound| machine.states() > bound) {
        refuse(format!(
            "the {} has {}, past the bound of {bound}",
            machine.player.name(),
            counted(machine.states(), "state")
        ));
    }
}

/// The edges must make a machine with this labelling.
pub fn require_shape(machine: &Machine, alphabet: &Alphabet, labelling: Labelling) {
    if let Some(flawed) = checker::flawed_state(machine, alphabet, labelling) {
        refuse(flawed);
    }
}

/// The machine's player must win every play.
pub fn require_winning(
    context: &Context,
    machine: &Machine,
    property: &Property,
    alphabet: &Alphabet,
) {
    if let Some(play) = context.timed(Phase::Checking, || {
        checker::lost_play(machine, property, alphabet)
    }) {
        refuse(GuardPrinter::new(alphabet).lasso(&play));
    }
}

/// A play of the machine, whoever's it is, that has the property.
pub fn play_with(machine: &Machine, property: &Property, alphabet: &Alphabet) -> Option<Lasso> {
    // Those are the plays that the environment loses.
    let as_environment = Machine {
        player: Player::Environment,
        ..machine.clone()
    };
    checker::lost_play(&as_environment, property, alphabet)
}

/// The player must lose the play.
pub fn require_lost(player: Player, play: &Lasso, property: &Property) {
    if checker::meets(play, property) == (player == Player::System) {
        refuse(format!("the {} wins the play", player.name()));
    }
}

/// What a player's machine is judged by. The system's hints are checked apart, and the environment
/// also wins by making the system break one.
pub fn property_for(player: Player, problem: &Problem) -> Property {
    match player {
        Player::System => problem.property.clone(),
        Player::Environment => with_hints(&problem.property, &problem.hints, &problem.alphabet),
    }
}

/// The property, for plays that keep to the traces and the partial machine.
pub fn with_hints(property: &Property, hints: &Hints, alphabet: &Alphabet) -> Property {
    let examples = (!hints.traces.is_empty()).then(|| checker::respecting(&hints.traces));
    let partial = hints
        .partial
        .as_ref()
        .map(|partial| checker::following(partial, alphabet));
    property.and(examples.into_iter().chain(partial))
}

/// The machine must win against all opponents of at most so many states. The system's must follow
/// the hints.
pub fn verify(
    context: &Context,
    problem: &Problem,
    machine: &Machine,
    opponent_states: Option<usize>,
) {
    context.progress("checker", counted(machine.states(), "state"));
    context.timed(Phase::Checking, || {
        let alphabet = &problem.alphabet;
        require_shape(machine, alphabet, problem.labelling(machine.player));
        // A counter-strategy of the seeker's opponent may stand for many small machines at once.
        if machine.player == problem.bounds.seeker() {
            require_size(machine, problem.bounds.states[machine.player]);
        }
        let property = property_for(machine.player, problem);
        let lost = match opponent_states {
            Some(states) => {
                let labelling = problem.labelling(machine.player.opponent());
                checker::lost_bounded_play(machine, &property, alphabet, states, labelling)
            }
            None => checker::lost_play(machine, &property, alphabet),
        };
        if let Some(play) = lost {
            refuse(GuardPrinter::new(alphabet).lasso(&play));
        }
        if machine.player == Player::System
            && let Some(hint) = broken_hint(problem, machine)
        {
            refuse(hint);
        }
    });
}

/// Says which hint the system's machine breaks.
pub fn broken_hint(problem: &Problem, machine: &Machine) -> Option<String> {
    let Hints {
        traces,
        partial,
        cover,
    } = &problem.hints;
    if let Some(checker::BrokenTrace { trace, step }) = checker::broken_trace(machine, traces) {
        let Trace { wanted, line, .. } = traces[trace];
        return Some(if wanted {
            format!(
                "the machine leaves the trace on line {line} at step {}",
                step + 1
            )
        } else {
            format!("the machine produces the forbidden trace on line {line}")
        });
    }
    if let Some(partial) = partial
        && let Some(missing) = checker::missing_edge(machine, partial, &problem.alphabet)
    {
        let state = &partial.state_names()[missing.state];
        let letters =
            GuardPrinter::new(&problem.alphabet).letters(&problem.alphabet.inputs, missing.read);
        return Some(format!(
            "the machine lacks the edge that state `{state}` of the partial \
             machine has for `{letters}`"
        ));
    }
    let cover = cover.as_ref()?;
    let word = checker::missing_word(machine, cover)?;
    Some(format!(
        "the machine never produces the word {}",
        spelled(&cover.language, &word)
    ))
}

/// A refutation that names opponents holds only if each is a machine within the bound.
pub fn require_opponents(problem: &Problem, opponents: &[Machine], bound: Option<usize>) {
    for opponent in opponents {
        require_shape(
            opponent,
            &problem.alphabet,
            problem.labelling(opponent.player),
        );
        require_size(opponent, bound);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::read::machine;
    use crate::formats::read::problems::read_synthesis;
    use crate::formats::read::setting::Setting;
    use crate::model::{Error, ErrorKind, Input, Options, Specification, Synthesis};
    use crate::runtime::supervise;

    /// The refusal, if any, of a machine of two states that writes `g` in every other step.
    fn refusal(formula: &str, sys_states: Option<usize>) -> Option<Error> {
        let specification = Specification::formula(formula).outputs(["g"]);
        let question = Synthesis {
            sys_states,
            ..Synthesis::new(specification)
        };
        let edges = "initial = 'a'\nedges = [['a', 'true', 'g', 'b'], ['b', 'true', '!g', 'a']]";
        let ending = supervise(&Options::default(), move |context| {
            let problem = read_synthesis(&question)?;
            let file = machine::read_partial(
                &Input::from_text("machine", edges),
                Setting::of(&problem, Player::System),
            )?;
            verify(context, &problem, &file.machine, None);
            Ok(())
        });
        ending.err()
    }

    #[test]
    fn a_losing_or_oversized_machine_is_an_internal_error() {
        assert!(refusal("G F g", Some(2)).is_none());
        for (formula, bound, finding) in [
            ("G g", None, "for ever"),
            ("G F g", Some(1), "past the bound of 1"),
        ] {
            let error = refusal(formula, bound).unwrap();
            assert_eq!(error.kind(), ErrorKind::Internal);
            assert!(error.to_string().contains(finding), "{error}");
        }
    }
}
