//! Compares the strategies in two files.

use super::solve::answer_with;
use crate::formats::read::setting::Setting;
use crate::formats::read::{common_alphabet, machine, own_alphabet, spec};
use crate::formats::write::fingerprint;
use crate::formats::write::stamp::stamp_of;
use crate::model::{
    Answer, Clause, Decision, Fingerprint, Implementation, Input, Options, Phase, Result, Spec,
    Specification, Verdict, Witness,
};
use crate::runtime::Context;
use crate::search::equivalence;
use boundsynth_data::{Ltl, Property};

/// Whether two machines or circuits do the same: [`Verdict::Same`], or [`Verdict::Different`] with
/// a shortest [input](Answer::difference). What one of them leaves open is no difference. With a
/// specification, only the plays count that keep its assumptions.
///
/// Code and pictures are not read. They are the same as another file if both have one fingerprint,
/// and have not been edited.
///
/// ```
/// use boundsynth::{Input, Options, Verdict, diff};
///
/// let copy = Input::from_text("copy", "digraph { a -> a [label=\"r / g\\n!r / !g\"] }");
/// let always = Input::from_text("always", ".i 1\n.o 1\n- a a 1");
/// let answer = diff(&copy, &always, None, &Options::default())?;
/// assert_eq!(answer.verdict(), Verdict::Different);
/// assert_eq!(answer.difference().unwrap()[0].reads, "!r");
/// # Ok::<(), boundsynth::Error>(())
/// ```
pub fn diff(
    first: &Input,
    second: &Input,
    specification: Option<&Specification>,
    options: &Options,
) -> Result<Answer> {
    let (files, specification) = ([first.clone(), second.clone()], specification.cloned());
    answer_with(options, move |context| {
        let files = files.each_ref();
        match files.iter().any(|file| is_known_by_stamp(file)) {
            true => by_fingerprints(files).map(Answer::without_letters),
            false => by_behaviour(context, files, specification.as_ref()),
        }
    })
}

fn is_known_by_stamp(file: &Input) -> bool {
    machine::unread_format(file.text()).is_some() && stamp_of(file.text()).is_some()
}

fn by_behaviour(
    context: &Context,
    files: [&Input; 2],
    specification: Option<&Specification>,
) -> Result<Answer> {
    let player = own_alphabet::player_of(files[0].text());
    let (alphabet, property, assumed) = match specification.map(spec::read).transpose()? {
        None => (
            common_alphabet::read(files, player)?,
            Property::anything(),
            None,
        ),
        Some(Spec {
            alphabet,
            property,
            clauses,
            ..
        }) => {
            let assumptions = clauses.resolved(&alphabet, |clause| clause.section.is_assumption());
            let assumed = property.alike(Ltl::all(assumptions.iter().map(Clause::demand)));
            (
                alphabet,
                property,
                clauses.has_assumptions().then_some(assumed),
            )
        }
    };
    let setting = Setting {
        alphabet: &alphabet,
        property: &property,
        player,
    };
    let [first, second] = files.map(|file| {
        let (strategy, notes) =
            context.timed(Phase::Reading, || machine::read_strategy(file, setting))?;
        context.add_notes(&Vec::from_iter(
            notes.iter().map(|note| format!("{}: {note}", file.name())),
        ));
        Ok(strategy)
    });
    let decision = equivalence::compare(
        context,
        [first?, second?],
        files.map(Input::name),
        &alphabet,
        assumed,
    );
    Ok(Answer::new(decision, &alphabet))
}

/// `None` for code or a picture that was edited.
fn fingerprint_of(file: &Input) -> Result<Option<Fingerprint>> {
    match stamp_of(file.text()) {
        Some(stamp) if stamp.is_intact => return Ok(Some(stamp.fingerprint)),
        _ if is_known_by_stamp(file) => return Ok(None),
        _ => {}
    }
    let player = own_alphabet::player_of(file.text());
    let alphabet = &file.parse(|text| own_alphabet::read(text, player))?;
    let setting = Setting {
        alphabet,
        property: &Property::anything(),
        player,
    };
    Ok(Some(match machine::read_strategy(file, setting)?.0 {
        Implementation::Machine(machine) => fingerprint::of_machine(&machine, alphabet),
        Implementation::Circuit(controller) => fingerprint::of_circuit(&controller, alphabet),
    }))
}

/// Different fingerprints prove nothing, since two circuits may do the same with other gates.
fn by_fingerprints(files: [&Input; 2]) -> Result<Decision> {
    let reason = match [fingerprint_of(files[0])?, fingerprint_of(files[1])?] {
        [Some(first), Some(second)] if first == second => {
            let note = format!(
                "both are as they were written from the controller with the fingerprint {first}"
            );
            return Ok(Decision::new(Verdict::Same, Witness::None).noting(note));
        }
        [Some(first), Some(second)] => format!(
            "they were written from different controllers, with the fingerprints {first} and {second}"
        ),
        [first, _] => format!(
            "{} was edited after it was written",
            files[usize::from(first.is_some())].name()
        ),
    };
    Ok(Decision::because(
        Verdict::Unknown,
        format!("{reason}; code and pictures are compared only by their fingerprints"),
    ))
}
