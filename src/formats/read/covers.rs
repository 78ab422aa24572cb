//! The languages that a machine must cover, as one union over its outputs.

use super::faults::Parsed;
use super::language::{self, LanguageFile};
use super::{regex, words};
use crate::model::{GivenLanguage, Input, Result, Source, Synthesis};
use boundsynth_data::cover::{Language, OutputLanguage};
use boundsynth_data::graph::Numbering;
use boundsynth_data::{Alphabet, Bdd};

/// State 0 of its result stands before the first letter.
type Reader = fn(&str) -> Parsed<LanguageFile>;

/// The union, unless there is no language, and its members.
pub fn read(
    question: &Synthesis,
    alphabet: &Alphabet,
) -> Result<(Option<OutputLanguage>, Vec<GivenLanguage>)> {
    let mut members: Vec<(Input, Reader, Source)> = Vec::new();
    for file in question.cover.iter().chain(&question.further_covers) {
        members.push((
            file.clone(),
            below_root,
            Source::worded(Some(file.name()), "the language to cover"),
        ));
    }
    for (flag, texts, reader) in [
        ("--words", &question.words, words::read as Reader),
        ("--regex", &question.regex, regex::read),
    ] {
        members.extend(texts.iter().map(|text| {
            (
                Input::from_text(flag, text),
                reader,
                Source::worded(Some(flag), text),
            )
        }));
    }
    let mut union = Union::default();
    let mut given = Vec::new();
    for (input, reader, source) in members {
        let mut file = input.parse(reader)?;
        let outputs = input.parse(|_| file.as_outputs(alphabet))?;
        let firsts = union.add(file.language, &outputs);
        given.push(GivenLanguage { source, firsts });
    }
    let cover = OutputLanguage {
        language: union.language,
        outputs: union.outputs.into_items(),
    };
    Ok(((!given.is_empty()).then_some(cover), given))
}

fn below_root(text: &str) -> Parsed<LanguageFile> {
    let file = language::read(text)?;
    Ok(LanguageFile {
        language: file.language.below_new_root(),
        ..file
    })
}

/// Labels that stand for the same outputs are one.
#[derive(Default)]
struct Union {
    language: Language,
    outputs: Numbering<Bdd>,
}

impl Union {
    /// Returns the states of its first letters.
    fn add(&mut self, member: Language, outputs: &[Bdd]) -> Vec<usize> {
        let union = &mut self.language;
        let mut labels = Vec::new();
        for (name, &guard) in member.labels.into_iter().zip(outputs) {
            labels.push(self.outputs.number(guard));
            union.labels.resize(self.outputs.len(), name);
        }
        // All share state 0.
        let (offset, skipped) = (union.states().saturating_sub(1), union.states().min(1));
        let shifted =
            |states: &Vec<usize>| Vec::from_iter(states.iter().map(|state| state + offset));
        let firsts = shifted(&member.next[0]);
        if let Some(earlier) = union.next.first_mut() {
            earlier.extend(&firsts);
        }
        union.names.extend(member.names.into_iter().skip(skipped));
        union.label.extend(
            member
                .label
                .iter()
                .skip(skipped)
                .map(|&label| labels[label]),
        );
        union
            .next
            .extend(member.next.iter().skip(skipped).map(shifted));
        firsts
    }
}
