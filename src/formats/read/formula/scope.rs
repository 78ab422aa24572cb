//! The signals that a formula may use.

use crate::formats::read::faults::{Parsed, Span, fault};
use crate::model::limits;
use boundsynth_data::graph::Numbering;
use boundsynth_data::typed::TypedSignal;
use boundsynth_data::{Side, Var};

/// The signals that a formula may use. Each stands for the variable of its place.
#[derive(Default)]
pub struct Names {
    pub declared: Numbering<String>,
    /// Whether using a name declares it.
    pub open: bool,
    /// Their bits are among the declared signals.
    pub typed: Vec<TypedSignal>,
}

impl Names {
    /// The signals of the sides, one after the other.
    pub fn of_signals(sides: [&Side; 2]) -> Names {
        let mut names = Names::default();
        for side in sides {
            let start = names.declared.len();
            names.declared.extend(side.names.iter().cloned());
            names.typed.extend(side.typed.iter().map(|own| TypedSignal {
                bits: start + own.bits.start..start + own.bits.end,
                ..own.clone()
            }));
        }
        names
    }

    /// The signal that this one is a bit of, or else itself.
    pub fn whole_name(&self, signal: Var) -> &str {
        let mut typed = self.typed.iter().filter(|own| !own.domain.has_own_bits());
        let owner = typed.find(|own| own.bits.contains(&(signal as usize)));
        owner.map_or(&self.declared[signal as usize], |own| &own.name)
    }

    /// Declares a new name.
    pub fn add(&mut self, name: &str, span: Span) -> Parsed<Var> {
        if self.declared.len() == limits::SIGNALS {
            return fault(
                span,
                format!("the signals pass the limit of {}", limits::SIGNALS),
            );
        }
        Ok(self.declared.number(name.to_owned()) as Var)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.declared.find(name).is_some()
    }
}
