//! A game on several plays at once, which differ only in signals that cannot be seen.
//!
//! A system that cannot read some inputs writes the same outputs in all such plays. So if it wins
//! the problem, then it wins this game, where it may even read everything. The same holds for the
//! outputs of a process that nothing can tell of those inputs.

use crate::strategies::Checker;
use boundsynth_data::ltl::Words;
use boundsynth_data::process::Origin;
use boundsynth_data::{Alphabet, Bdd, Lasso, Ltl, Process, Property, Side, Var};

pub struct LookAlikes {
    /// Each side has the signals of the first play, and then those in which each other one differs.
    pub alphabet: Alphabet,
    /// By play, then by old variable.
    variables: Vec<Vec<Var>>,
    of_one_play: Property,
}

impl Checker<'_> {
    /// The plays differ in the hidden inputs.
    pub fn look_alikes(&self, plays: usize) -> LookAlikes {
        self.differing_in(&self.alphabet.hidden_vars().support(), plays)
    }

    /// The plays agree in what the process reads and writes, and likewise for each process that it
    /// reads from. `None` if they then agree in all, or need not end together.
    pub fn look_alikes_for(
        &self,
        processes: &[Process],
        number: usize,
        plays: usize,
    ) -> Option<LookAlikes> {
        let mut shared = vec![false; self.alphabet.width() as usize];
        boundsynth_data::graph::Numbering::starting_with(number).explore(
            |number: usize, sources| {
                let process = &processes[number];
                process
                    .global
                    .iter()
                    .for_each(|&var| shared[var as usize] = true);
                sources.extend(process.origins.iter().filter_map(|origin| match *origin {
                    Origin::Earlier(source) | Origin::Later(source) => Some(source),
                    Origin::Environment => None,
                }));
            },
        );
        let differing =
            Vec::from_iter((0..self.alphabet.width()).filter(|&var| !shared[var as usize]));
        let end_together =
            !matches!(self.property.words, Words::Finite { alive } if differing.contains(&alive));
        let has_inputs = self
            .alphabet
            .inputs
            .vars
            .iter()
            .any(|var| differing.contains(var));
        (end_together && has_inputs).then(|| self.differing_in(&differing, plays))
    }

    fn differing_in(&self, differing: &[Var], plays: usize) -> LookAlikes {
        let old = self.alphabet;
        // The copies of a signal stand side by side, which keeps guards small.
        let mut variables = vec![Vec::new(); plays];
        let mut next = 0;
        for var in 0..old.width() {
            let stride = Var::from(differing.contains(&var));
            for (play, own) in (0..).zip(&mut variables) {
                own.push(next + play * stride);
            }
            next += 1 + (plays as Var - 1) * stride;
        }
        let [inputs, outputs] = [&old.inputs, &old.outputs].map(|side| {
            let copied = side.vars.iter().filter(|var| differing.contains(var));
            let copies = Vec::from_iter(
                variables[1..]
                    .iter()
                    .flat_map(|own| copied.clone().map(|&var| own[var as usize])),
            );
            Side {
                names: side
                    .names
                    .iter()
                    .cloned()
                    .chain(copies.iter().map(|copy| format!("copy {copy}")))
                    .collect(),
                vars: side
                    .vars
                    .iter()
                    .map(|&var| variables[0][var as usize])
                    .chain(copies)
                    .collect(),
                ..side.clone()
            }
        });
        LookAlikes {
            alphabet: Alphabet::new(inputs, outputs, old.first),
            variables,
            of_one_play: self.hinted_property(),
        }
    }
}

impl LookAlikes {
    pub fn plays(&self) -> usize {
        self.variables.len()
    }

    /// That the first so many plays meet the specification and follow the hints.
    pub fn property(&self, plays: usize) -> Property {
        let Property {
            formula,
            words,
            automata,
        } = &self.of_one_play;
        let all = &self.variables[..plays];
        let formula_for =
            |own: &Vec<Var>| formula.map_signals(&mut |var| Ltl::signal(own[var as usize]));
        let automata_for = |own: &Vec<Var>| {
            let renamed = |guard: Bdd| guard.compose(|var| Bdd::var(own[var as usize]));
            Vec::from_iter(
                automata
                    .iter()
                    .map(|automaton| automaton.with_guards(renamed)),
            )
        };
        Property {
            formula: Ltl::all(all.iter().map(formula_for)),
            words: words.renamed(|var| self.variables[0][var as usize]),
            automata: all.iter().flat_map(automata_for).collect(),
        }
    }

    /// One of the plays that a play of the game stands for.
    pub fn play(&self, number: usize, joint: &Lasso) -> Lasso {
        let own = |&letter: &Bdd| {
            let values = self.variables[number]
                .iter()
                .map(|&var| letter.implies(Bdd::var(var)));
            Bdd::cube((0..).zip(values))
        };
        Lasso {
            letters: joint.letters.iter().map(own).collect(),
            loop_start: joint.loop_start,
        }
    }
}
