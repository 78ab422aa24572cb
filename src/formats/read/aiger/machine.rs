//! A circuit's file as a player's strategy.

use super::circuit::{Listing, Source, read_circuit};
use super::lines::Reader;
use super::ports::{self, Input};
use super::symbols::{self, Symbols, read_symbols};
use crate::formats::read::faults::{Parsed, fault};
use crate::formats::read::ports::Ports;
use crate::formats::read::setting::Setting;
use crate::formats::read::signal_map::SignalMap;
use crate::formats::write::formula_text::variable_names;
use crate::model::wording::counted;
use boundsynth_data::circuit::{Builder, Circuit, Wire};
use boundsynth_data::{Controller, Player};

/// A reset is held for at most so many steps.
const RESET_STEPS: usize = 16;

/// A circuit as a file gives it. It is one strategy for each choice of its open initial values.
pub struct CircuitFile {
    listing: Listing,
    /// The gates, each after its operands.
    order: Vec<usize>,
    player: Player,
    /// How many signals the player reads.
    reads: usize,
    inputs: Vec<Input>,
    outputs: Vec<Option<usize>>,
    /// The place of `alive` among the signals written, if the file marks the last step there instead.
    last_step: Option<usize>,
    /// Of each latch; `None` is open.
    initial: Vec<Option<bool>>,
    /// The names of the registers that have no initial value: first the inputs that stand for one,
    /// and then the latches.
    pub open_registers: Vec<String>,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

fn listed(text: &str) -> Parsed<(Listing, Symbols)> {
    let mut reader = Reader {
        whole: text,
        rest: text,
        span: 0..0,
    };
    let listing = read_circuit(&mut reader)?;
    let symbols = read_symbols(&mut reader, &listing)?;
    Ok((listing, symbols))
}

/// By the symbol table, or else `i0`, `i1`, … and `o0`, `o1`, ….
pub fn ports(text: &str) -> Parsed<Ports> {
    let (_, symbols) = listed(text)?;
    Ok(Ports {
        reads: symbols::names(&symbols.inputs, 'i'),
        writes: symbols::names(&symbols.outputs, 'o'),
        are_letters: false,
    })
}

pub fn read(text: &str, setting: Setting) -> Parsed<CircuitFile> {
    let (mut listing, symbols) = listed(text)?;
    let order = listing
        .renumber()
        .and_then(|()| listing.evaluation_order())
        .or_else(|message| fault(0..3, message))?;
    let map = SignalMap::new(setting);
    let inputs = ports::inputs(&listing, &symbols.inputs, setting, &map)?;
    let outputs = ports::outputs(&symbols.outputs, setting, &map)?;
    let output_names = symbols::names(&symbols.outputs, 'o');
    let marks_last_step = |output: &Option<usize>| {
        output.is_some_and(|output| map.marks_last_step(&output_names[output]))
    };
    let mut file = CircuitFile {
        initial: listing.latches.iter().map(|latch| latch.initial).collect(),
        listing,
        order,
        player: setting.player,
        reads: setting.role().reads.vars.len(),
        last_step: outputs.iter().position(marks_last_step),
        inputs,
        outputs,
        open_registers: Vec::new(),
        notes: Vec::new(),
    };
    file.note_ports(&symbols, setting);
    file.reset_if_open();
    file.name_open_registers(&symbols);
    Ok(file)
}

impl CircuitFile {
    fn note_ports(&mut self, symbols: &Symbols, setting: Setting) {
        let named = self.inputs.iter().zip(&symbols.inputs);
        self.notes
            .extend(named.filter_map(|(input, symbol)| input.note(&symbol.as_ref()?.name)));
        let names = variable_names(setting.alphabet);
        for (output, &var) in self.outputs.iter().zip(&setting.role().writes.vars) {
            if output.is_none() {
                let name = &names[var as usize];
                self.notes.push(format!("the circuit does not write `{name}`, which the specification does not mention; it is taken as false"));
            }
        }
        if self.listing.assertions > 0 {
            let assertions = counted(self.listing.assertions, "bad state");
            self.notes.push(format!(
                "the circuit's {assertions} beside its outputs played no part"
            ));
        }
    }

    /// A design that has a reset, but not all initial values, is meant to start from that reset.
    fn reset_if_open(&mut self) {
        let during_reset = Vec::from_iter(self.inputs.iter().map(|input| match *input {
            Input::Reset { active } => Some(active),
            _ => None,
        }));
        let is_open = self.initial.contains(&None) || self.inputs.contains(&Input::InitialValue);
        if !is_open || during_reset.iter().all(Option::is_none) {
            return;
        }
        for _ in 0..RESET_STEPS {
            self.initial = self
                .listing
                .ternary_step(&self.order, &during_reset, &self.initial);
            if !self.initial.contains(&None) {
                break;
            }
        }
        // Yosys reads these in the very first step alone.
        for input in self
            .inputs
            .iter_mut()
            .filter(|input| **input == Input::InitialValue)
        {
            *input = Input::Unread;
        }
        self.notes.push(
            "some registers have no initial value, so the circuit starts as its reset leaves it"
                .into(),
        );
    }

    fn name_open_registers(&mut self, symbols: &Symbols) {
        let inputs = symbols::names(&symbols.inputs, 'i')
            .into_iter()
            .zip(&self.inputs);
        let of_inputs = inputs.filter(|(_, input)| **input == Input::InitialValue);
        self.open_registers
            .extend(of_inputs.map(|(name, _)| name.trim_start_matches("init:").to_owned()));
        let latches = symbols::names(&symbols.latches, 'l')
            .into_iter()
            .zip(&self.initial);
        self.open_registers
            .extend(latches.filter_map(|(name, initial)| initial.is_none().then_some(name)));
    }

    /// The strategy in which the open registers start with these values.
    pub fn controller(&self, open_values: &[bool]) -> Controller {
        let mut open_values = open_values.iter().copied();
        let mut chosen = || open_values.next().expect("each open register has a value");
        let sources = Vec::from_iter(self.inputs.iter().map(|input| match *input {
            Input::Signal(place) => Source::Read(place),
            Input::Unread => Source::Constant(false),
            Input::Reset { active } => Source::Constant(!active),
            Input::InitialValue => Source::Constant(chosen()),
        }));
        let initial = Vec::from_iter(
            self.initial
                .iter()
                .map(|value| value.unwrap_or_else(&mut chosen)),
        );
        let mut circuit = self
            .listing
            .graph(&self.order, &sources, self.reads, &initial);
        let wire =
            |output: &Option<usize>| output.map_or(Wire::FALSE, |output| circuit.outputs[output]);
        circuit.outputs = self.outputs.iter().map(wire).collect();
        if let Some(output) = self.last_step {
            circuit = alive_until(&circuit, output);
        }
        Controller {
            player: self.player,
            circuit,
        }
    }
}

/// The circuit in which this output holds up to and including the first step in which it did.
fn alive_until(circuit: &Circuit, output: usize) -> Circuit {
    let mut builder = Builder::new(circuit.inputs, circuit.latches() + 1);
    let has_ended = builder.latch(circuit.latches());
    let mut step = circuit.step(&mut builder, (1..circuit.first_gate()).map(Wire::of));
    step.next.push(builder.or(has_ended, step.outputs[output]));
    step.outputs[output] = !has_ended;
    builder.finish_whole(step.outputs, step.next)
}
