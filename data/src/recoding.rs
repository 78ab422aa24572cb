//! Carries guards from one numbering of named letters to another.

use crate::bdd::HasGuards;
use crate::graph::Numbering;
use crate::{Alphabet, Bdd, Machine, Side};

pub struct Recoding<'a> {
    inputs: Letters<'a>,
    outputs: Letters<'a>,
}

/// The letters of an old side, each with its new guard.
struct Letters<'a> {
    old: &'a Side,
    images: Vec<Bdd>,
}

impl<'a> Letters<'a> {
    fn new(old: &'a Side, new: &Side) -> Result<Self, &'a str> {
        let names = Numbering::from_iter(new.names.iter().map(String::as_str));
        let image =
            |name: &'a String| Ok(new.letter(names.find(name.as_str()).ok_or(name.as_str())?));
        let images = old.names.iter().map(image).collect::<Result<_, &str>>()?;
        Ok(Letters { old, images })
    }

    /// Each old letter in the guard, with its image.
    fn among(&self, guard: Bdd) -> impl Iterator<Item = (Bdd, Bdd)> {
        let letters = self.old.occurring(guard, usize::MAX).into_iter();
        letters.map(|letter| (letter, self.images[self.old.number(letter)]))
    }
}

impl<'a> Recoding<'a> {
    /// The error is a letter that the new alphabet lacks.
    pub fn new(old: &'a Alphabet, new: &Alphabet) -> Result<Self, &'a str> {
        Ok(Recoding {
            inputs: Letters::new(&old.inputs, &new.inputs)?,
            outputs: Letters::new(&old.outputs, &new.outputs)?,
        })
    }

    pub fn guard(&self, guard: Bdd) -> Bdd {
        let with_outputs = |(input, image): (Bdd, Bdd)| {
            let outputs = self.outputs.among(guard.given(input));
            image & Bdd::any(outputs.map(|(_, image)| image))
        };
        let inputs = guard.exists(self.outputs.old.cube()) & self.inputs.old.proper();
        Bdd::any(self.inputs.among(inputs).map(with_outputs))
    }

    pub fn machine(&self, mut machine: Machine) -> Machine {
        machine.each_guard(&mut |moves| *moves = self.guard(*moves));
        machine
    }
}
