//! Writes an answer in any format.

use crate::formats::write::aiger::{self, Form};
use crate::formats::write::code::{Program, c, verilog};
use crate::formats::write::picture::{Diagram, Extent, Pictured, dot, page, svg};
use crate::formats::write::{hoa, json_answer, text_answer};
use crate::model::{Answer, Error, ErrorKind, Format, Options, Result, Strategy, Witness, limits};
use crate::search::optimizer;

impl Answer {
    /// The answer as a whole document; `None` if the format shows only witnesses and there is none.
    pub fn render(&self, format: Format) -> Result<Option<Vec<u8>>> {
        let as_usage = |error: Error| match error.kind() {
            ErrorKind::Limit => Error::usage(error.message()),
            _ => error,
        };
        self.render_within(format, &Options::default())
            .map_err(as_usage)
    }

    /// The same under these limits, since writing a large machine is work too. At a limit the
    /// error has the kind [`ErrorKind::Limit`].
    pub fn render_within(&self, format: Format, options: &Options) -> Result<Option<Vec<u8>>> {
        // A bare verdict is written without a thread, which may be just what the system refuses.
        if !self.has_witness && matches!(format, Format::Text | Format::Json) {
            return Ok(document(self, format));
        }
        let answer = self.clone();
        options.within_limits(move || Ok(document(&answer, format)))
    }
}

impl Strategy {
    /// The strategy as a whole document. Text, JSON and HTML have a verdict too, which is unknown
    /// unless the strategy is the one witness of an answer.
    pub fn render(&self, format: Format, options: &Options) -> Result<Vec<u8>> {
        if matches!(
            format,
            Format::Aiger | Format::AigerBinary | Format::Verilog | Format::C
        ) {
            self.require_no_holes()?;
        }
        let document = self.answer.render_within(format, options)?;
        document.ok_or_else(|| Error::usage("this format cannot show the strategy"))
    }
}

fn document(answer: &Answer, format: Format) -> Option<Vec<u8>> {
    let mut decision = answer.decision();
    let alphabet = &answer.alphabet;
    let shows_states = matches!(
        format,
        Format::Text | Format::Hoa | Format::Toml | Format::Dot | Format::Svg | Format::Html
    );
    if shows_states
        && let (Witness::None, Some(controller)) = (&decision.witness, &decision.controller)
    {
        decision.witness = Witness::Machine(controller.machine(alphabet, limits::LISTED_EDGES));
    }
    let machines = decision.witness.machines();
    let only_machine = if let [only] = machines {
        Some(only)
    } else {
        None
    };
    let given = answer.given.as_ref().map(|given| given.unpack());
    let pictured = Pictured {
        witness: &decision.witness,
        alphabet,
        given: given.as_ref(),
    };
    let controller = || {
        let encoded = || only_machine.map(|machine| optimizer::plainly_encoded(machine, alphabet));
        decision.controller.clone().or_else(encoded)
    };
    let circuit = |form| controller().map(|controller| aiger::write(&controller, alphabet, form));
    let code = |write: fn(&Program) -> String| {
        let readable = only_machine.and_then(|machine| Program::of_machine(machine, alphabet));
        match readable {
            Some(program) => Some(write(&program)),
            None => Some(write(&Program::of_circuit(&controller()?, alphabet))),
        }
    };
    let text = match format {
        Format::Text => Some(text_answer::write(&decision, alphabet)),
        Format::Json => Some(json_answer::write(&decision, alphabet, &answer.statistics)),
        Format::Toml => only_machine.map(|machine| json_answer::machine_in_toml(machine, alphabet)),
        Format::Dot => Diagram::of(pictured, Extent::Whole)
            .as_ref()
            .map(dot::write),
        Format::Svg => Diagram::of(pictured, Extent::Readable)
            .as_ref()
            .map(svg::write),
        Format::Html => Some(page::write(&decision, pictured)),
        Format::Hoa if machines.is_empty() => None,
        Format::Hoa => Some(
            machines
                .iter()
                .map(|machine| hoa::write_machine(machine, alphabet))
                .collect(),
        ),
        Format::Verilog => code(verilog::write),
        Format::C => code(c::write),
        Format::Aiger => return circuit(Form::Text),
        Format::AigerBinary => return circuit(Form::Binary),
    };
    text.map(String::into_bytes)
}
