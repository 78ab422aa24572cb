//! DRAT proofs for the CNF that a problem exports.

use super::formula::with_formula;
use crate::backend::refute_with_proof;
use crate::formats::write::output::{self, Draft};
use crate::model::{Answer, EncodingFormat, Error, Options, Question, Result, Verdict};
use crate::runtime::{Context, Ending, supervise};
use flate2::write::GzEncoder;
use std::io::Write;
use std::path::Path;

impl Question {
    /// Solves it, and if the verdict rests on a refutation, writes a DRAT proof for the CNF that
    /// [`write_encoding`](Self::write_encoding) gives. A path that ends in `.gz` is compressed.
    pub fn solve_and_prove(&self, path: impl AsRef<Path>, options: &Options) -> Result<Answer> {
        solve_and_prove(self.clone(), options, path.as_ref())
    }
}

/// The search refutes other formulas than the exported one, so that is solved once more.
fn solve_and_prove(question: Question, options: &Options, path: &Path) -> Result<Answer> {
    let (draft, file) = Draft::create(path)?;
    let own = question.clone();
    supervise(options, move |context| require_provable(context, &own))?;
    let mut answer = question.solve(options)?;
    if answer.verdict() != question.meaning().if_unsatisfiable {
        answer
            .notes
            .push("no proof was written, since the formula was not refuted".into());
        return Ok(answer);
    }
    // The solver writes only to a file that it opens itself, so a proof to be compressed goes
    // through a second one.
    let plain = output::is_compressed(path)
        .then(|| Draft::create(&path.with_extension("plain")))
        .transpose()?;
    let location = plain.as_ref().map_or(&draft, |(plain, _)| plain).location();
    let location = location
        .to_str()
        .ok_or_else(|| Error::io(path, "the name is not UTF-8"))?
        .to_owned();
    let is_compressed = plain.is_some();
    let path = path.to_owned();
    let prove = move |context: &Context| {
        let is_refuted = with_formula(context, &question, EncodingFormat::Dimacs, |formula| {
            refute_with_proof(&location, |encoder| _ = (formula.encode)(encoder))
        })?;
        if is_refuted && is_compressed {
            compress(location.as_ref(), file).map_err(|cause| Error::io(&path, cause))?;
        }
        Ok(is_refuted)
    };
    match supervise(options, prove)? {
        Ending::Finished(true) => draft.keep()?,
        Ending::Finished(false) => {
            return Err(Error::internal(
                "the formula of a refuted problem is satisfiable",
            ));
        }
        Ending::Stopped(limit) => answer.notes.push(format!("no proof was written: {limit}")),
    }
    Ok(answer)
}

/// Fails unless the problem has a CNF whose refutation proves a verdict.
fn require_provable(context: &Context, question: &Question) -> Result<()> {
    if question.meaning().if_unsatisfiable == Verdict::Unknown {
        return Err(Error::usage(
            "--proof: a weight-ranking's formula proves nothing by being unsatisfiable",
        ));
    }
    let with_flag = |error: Error| {
        if error.location().is_some() {
            error
        } else {
            Error::usage(format!("--proof: {error}"))
        }
    };
    with_formula(context, question, EncodingFormat::Dimacs, |_| ()).map_err(with_flag)
}

fn compress(plain: &Path, out: impl Write) -> std::io::Result<()> {
    let mut packed = GzEncoder::new(out, flate2::Compression::fast());
    std::io::copy(&mut std::fs::File::open(plain)?, &mut packed)?;
    packed.finish()?.flush()
}
