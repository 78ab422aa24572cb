//! Writes a problem's formula for another solver.

use super::formula::{Encoded, Formula, with_formula};
use super::header::Header;
use crate::formats::write::output::{self, Draft};
use crate::formats::write::{dimacs, smtlib};
use crate::model::{EncodingFormat, Options, Question, Result};
use crate::runtime::supervise;
use boundsynth_encodings::{Constraints, Lit, Sink};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::Write;
use std::path::Path;

/// The first pass, which keeps only what goes before the constraints.
struct Survey {
    has_integers: bool,
    comments: Vec<String>,
}

impl Sink for Survey {
    fn clause(&mut self, _: &[Lit]) {}

    fn has_integers(&self) -> bool {
        self.has_integers
    }

    /// SMT-LIB has its comments in place; DIMACS allows them only at the top.
    fn comment(&mut self, text: std::fmt::Arguments) {
        if !self.has_integers {
            self.comments.push(text.to_string());
        }
    }
}

impl Question {
    /// Writes the question's one formula, and holds none of its constraints in memory. The path `-`
    /// is standard output, and one that ends in `.gz` is compressed. After an error or at a limit
    /// there is no file. [`decode`](crate::decode) reads a solver's reply to it.
    pub fn write_encoding(
        &self,
        format: EncodingFormat,
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<()> {
        let path = path.as_ref();
        let (draft, file) = Draft::create(path)?;
        let is_compressed = output::is_compressed(path);
        let question = self.clone();
        let written = supervise(options, move |context| {
            with_formula(context, &question, format, |formula| {
                if !is_compressed {
                    return write(&question, formula, format, file);
                }
                let mut file = GzEncoder::new(file, Compression::fast());
                write(&question, formula, format, &mut file).and_then(|()| file.try_finish())
            })
        })?;
        output::settled(path, written.or_error()?)?;
        draft.keep()
    }
}

/// Encodes twice, to count and then to write, so no clause is kept.
fn write(
    question: &Question,
    formula: Formula,
    target: EncodingFormat,
    out: impl Write,
) -> std::io::Result<()> {
    let mut survey = Constraints::new(Survey {
        has_integers: target == EncodingFormat::Smtlib,
        comments: Vec::new(),
    });
    let Encoded { layout, universal } = (formula.encode)(&mut survey);
    let size = survey.size;
    let mut comments = formula.remarks;
    comments.push(
        "`boundsynth decode` turns a solver's answer into the verdict. The \
         next line holds all that it needs."
            .into(),
    );
    comments.push(Header::new(target, size, question, layout).comment());
    comments.push("variable 1 is true".into());
    comments.append(&mut survey.sink.comments);
    if target == EncodingFormat::Smtlib {
        let mut writer = Constraints::new(smtlib::Writer::new(out, &comments));
        (formula.encode)(&mut writer);
        writer.sink.finish()
    } else {
        let mut writer = Constraints::new(dimacs::Writer::new(
            out,
            &comments,
            size.booleans,
            size.constraints,
            universal,
        ));
        (formula.encode)(&mut writer);
        writer.sink.finish()
    }
}
