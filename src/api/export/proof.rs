//! DRAT and LRAT proofs for the CNF that a problem exports.

use super::formula::{Formula, with_formula};
use super::survey::Survey;
use crate::backend::{ProofFormat, refute_with_proof};
use crate::formats::write::output;
use crate::model::{
    Answer, EncodingFormat, Error, Options, Phase, Question, Result, Verdict, extension,
};
use crate::runtime::{Context, Ending, supervise};
use boundsynth_encodings::Constraints;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::path::Path;

impl Question {
    /// Solves it, and if the verdict rests on a refutation, writes a proof for the CNF that
    /// [`write_encoding`](Self::write_encoding) gives. It is in LRAT if the path ends in `.lrat`, and otherwise in DRAT.
    /// With `.gz` after that, it is compressed.
    pub fn solve_and_prove(&self, path: impl AsRef<Path>, options: &Options) -> Result<Answer> {
        solve_and_prove(self.clone(), options, path.as_ref())
    }
}

/// The search refutes other formulas than the exported one, so that is solved once more.
fn solve_and_prove(question: Question, options: &Options, path: &Path) -> Result<Answer> {
    let (draft, file) = question.draft(path)?;
    let own = question.clone();
    supervise(options, move |context| require_provable(context, &own))?;
    let mut answer = question.solve(options)?;
    if answer.verdict() != question.meaning().if_unsatisfiable {
        answer
            .notes
            .push(no_proof(path, "the formula was not refuted"));
        return Ok(answer);
    }
    let is_compressed = output::is_compressed(path);
    let is_lrat = extension(&if is_compressed {
        path.with_extension("")
    } else {
        path.into()
    }) == "lrat";
    let prove = move |context: &Context| {
        with_formula(context, &question, EncodingFormat::Dimacs, |formula| {
            let format = if is_lrat {
                lrat_for(&formula)
            } else {
                ProofFormat::Drat
            };
            context.timed(Phase::Solving, || {
                if !is_compressed {
                    return Ok(
                        refute_with_proof(&context.options, format, file, formula.encode)?
                            .is_some(),
                    );
                }
                let file = GzEncoder::new(file, Compression::fast());
                let packed = refute_with_proof(&context.options, format, file, formula.encode)?;
                Ok(packed.map(GzEncoder::finish).transpose()?.is_some())
            })
        })
    };
    match supervise(options, prove)? {
        Ending::Finished(Ok(true)) => draft.keep()?,
        Ending::Finished(Ok(false)) => {
            return Err(Error::internal(
                "the formula of a refuted problem is satisfiable",
            ));
        }
        Ending::Finished(Err(cause)) => output::settled(path, Err(cause))?,
        Ending::Stopped(limit) => answer.notes.push(no_proof(path, &limit)),
    }
    Ok(answer)
}

fn lrat_for(formula: &Formula) -> ProofFormat {
    let mut survey = Constraints::new(Survey::new(EncodingFormat::Dimacs));
    (formula.encode)(&mut survey);
    ProofFormat::Lrat {
        clauses: survey.size.constraints,
    }
}

/// An older file must not pass for the proof.
fn no_proof(path: &Path, cause: &str) -> String {
    let older = if path.is_file() {
        format!("; {} is left as it was", path.display())
    } else {
        String::new()
    };
    format!("no proof was written, since {cause}{older}")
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
