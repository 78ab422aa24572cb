//! A file with those that it imports.

use super::evaluate::Evaluator;
use super::lexer::Lexer;
use crate::formats::read::faults::{Fault, Parsed, fault};
use crate::model::{Input, Result, Spec, limits};

pub fn is_spectra(text: &str) -> bool {
    let start = || {
        let mut lexer = Lexer::new(text, 0)?;
        lexer.imports()?;
        lexer
            .heading()
            .map(|is_there| is_there && lexer.is_at_declaration())
    };
    start().unwrap_or(false)
}

/// The paths that a text imports, if it starts as Spectra does.
pub fn imports(text: &str) -> Vec<String> {
    let paths = Lexer::new(text, 0).and_then(|mut lexer| lexer.imports());
    paths
        .unwrap_or_default()
        .into_iter()
        .map(|own| own.text.to_owned())
        .collect()
}

/// The files share one range of places, in which each starts here.
struct File<'a> {
    input: &'a Input,
    offset: usize,
}

pub fn read(input: &Input) -> Result<Spec> {
    let mut files = vec![File { input, offset: 0 }];
    let mut end = input.text().len() + 1;
    for (_, imported) in &input.imports {
        files.push(File {
            input: imported,
            offset: end,
        });
        end += imported.text().len() + 1;
    }
    of_files(&files).or_else(|Fault { span, message }| {
        let File { input, offset } =
            files[files.partition_point(|own| own.offset <= span.start) - 1];
        input.parse(|_| fault(span.start - offset..span.end - offset, message))
    })
}

/// As in Spectra's tool, an import gives its definitions, and neither its variables nor its own
/// imports.
fn of_files(files: &[File]) -> Parsed<Spec> {
    let (mut modules, mut notes, mut has_heading) = (Vec::new(), Vec::new(), false);
    for &File { input, offset } in files {
        let mut lexer = Lexer::new(input.text(), offset)?;
        for (number, path) in lexer
            .imports()?
            .into_iter()
            .enumerate()
            .filter(|_| offset == 0)
        {
            let cause = match input.file {
                _ if number == limits::IMPORTS => {
                    format!("it passes the limit of {} imports", limits::IMPORTS)
                }
                _ if input.imports.iter().any(|(own, _)| own == path.text) => continue,
                Some(_) => "no such file can be read, counting from the folder of this one".into(),
                None => "the specification was not read from a file".into(),
            };
            return fault(
                path.span,
                format!("`{}` cannot be imported: {cause}", path.text),
            );
        }
        has_heading |= lexer.heading()?;
        let module = lexer.module()?;
        if offset > 0 && !module.statements.is_empty() {
            notes.push(format!(
                "the variables and constraints of {} are not imported, but only its definitions",
                input.name()
            ));
        }
        modules.push(module);
    }
    let mut evaluator = Evaluator::default();
    evaluator.draft.notes = notes;
    modules
        .iter()
        .rev()
        .try_for_each(|module| evaluator.define(module))?;
    evaluator.add_statements(&modules[0])?;
    if !has_heading {
        evaluator.draft.require_variables()?;
    }
    Ok(evaluator.draft.into_spec())
}
