//! Reads a solver's reply to an exported file, and holds it to that file.

use super::decode::{Decoder, unsatisfiable};
use super::header::{Header, Layout};
use crate::api::solve::answer_with;
use crate::formats::read::faults::{Parsed, fault, span_in};
use crate::formats::read::reply::{ModelCheck, Reply};
use crate::formats::read::{dimacs, smtlib};
use crate::model::{Answer, EncodingFormat, Input, Options, Phase, Result};
use crate::runtime::Context;
use boundsynth_data::budget::{Budget, Stop};
use boundsynth_encodings::{Lit, Model};

/// The answer that a solver's output gives for a file from
/// [`Question::write_encoding`](crate::Question::write_encoding).
///
/// The reply is not trusted: its model must satisfy the file, and the witness in it goes before the
/// checker. "Unsatisfiable" is taken on trust unless [`Options::certify`] is set.
pub fn decode(file: &Input, reply: &Input, options: &Options) -> Result<Answer> {
    let (file, reply) = (file.clone(), reply.clone());
    answer_with(options, move |context| decode_in(context, &file, &reply))
}

/// For work that already runs under limits.
pub fn decode_in(context: &Context, file: &Input, reply: &Input) -> Result<Answer> {
    let header = context.timed(Phase::Reading, || file.parse(Header::read))?;
    let read_reply = if header.target == EncodingFormat::Smtlib {
        smtlib::read_reply
    } else {
        dimacs::read_reply
    };
    let mut model = match context.timed(Phase::Reading, || {
        reply.parse(|text| read_reply(text, header.size()))
    })? {
        Reply::Satisfiable(model) => model,
        Reply::Unknown => return Ok(Answer::unknown("the solver gave up")),
        Reply::Unsatisfiable => {
            // The solver's word counts only if the file is whole.
            file.parse(|text| broken_constraint(text, &header, &Model::default()))?;
            return unsatisfiable(context, &header.question, reply);
        }
    };
    let broken = context.timed(Phase::Checking, || {
        file.parse(|text| broken_constraint(text, &header, &model))
    })?;
    if header.target == EncodingFormat::Qdimacs {
        // A QBF solver gives only the outer variables, and leaves out those that do not matter.
        if let Some(truth) = model.booleans.get_mut(Lit::TRUE.variable()) {
            *truth = true;
        }
    } else if let Some(number) = broken {
        let name = file.name();
        return Err(reply.error(format!(
            "this model breaks constraint {number} of {name}: it is false, or for another file"
        )));
    }
    let is_whole_model =
        header.target != EncodingFormat::Qdimacs && !matches!(header.layout, Layout::Outline(_));
    let decoder = Decoder {
        context,
        file,
        model,
    };
    match Budget::current().run(|| decoder.answer(&header.question, &header.layout)) {
        Ok(answer) => answer,
        // The model of a formula with quantifiers has not passed all its constraints before the checker's test.
        Err(Stop::Internal(refusal)) if !is_whole_model => Err(reply.error(format!(
            "this model is false, or for another file: {refusal}"
        ))),
        Err(stop) => stop.raise(),
    }
}

/// The number of the first constraint that the model breaks. It is a fault if the file lacks any.
fn broken_constraint(text: &str, header: &Header, model: &Model) -> Parsed<Option<u64>> {
    let read_line = if header.target == EncodingFormat::Smtlib {
        smtlib::read_line
    } else {
        dimacs::read_line
    };
    let mut check = ModelCheck::new(model);
    for line in text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['c', ';']))
    {
        if read_line(line, &mut check).is_none() {
            return fault(span_in(text, line), "this line is damaged");
        }
    }
    let found = check.checked;
    let expected = header.size().constraints;
    if found != expected {
        return fault(
            text.len()..text.len(),
            format!("the file is truncated or changed: it has {found} of {expected} constraints"),
        );
    }
    Ok(check.broken)
}
