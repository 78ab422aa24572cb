//! Writes an answer in any format.

use crate::formats::read::problems::read_synthesis;
use crate::formats::write::aiger::{self, Form};
use crate::formats::write::code::{Program, c, require_prefix, verilog};
use crate::formats::write::guards::GuardPrinter;
use crate::formats::write::picture::{self, Diagram, Extent, Pictured, page, svg};
use crate::formats::write::stamp::stamped;
use crate::formats::write::{dot, fingerprint, hoa, json_answer, kiss2, text_answer};
use crate::model::{
    Answer, Decision, Error, ErrorKind, Fingerprint, Format, Options, Result, Strategy, Witness,
    WitnessForm, limits,
};
use crate::search::{explanation, optimizer};
use boundsynth_data::{Alphabet, Controller, Machine};

impl Answer {
    /// The answer as a whole document; `None` if the format shows only witnesses and there is none.
    /// Where a format holds one machine, those of several [processes](Self::processes) follow each
    /// other.
    pub fn render(&self, format: Format) -> Result<Option<Vec<u8>>> {
        let as_usage = |error: Error| match error.kind() {
            ErrorKind::Limit => Error::usage(error.message()),
            _ => error,
        };
        self.render_within(format, &Options::default())
            .map_err(as_usage)
    }

    /// The same under these limits, since writing a large machine is work too. At a limit the
    /// error has the kind [`ErrorKind::Limit`]. Code gets the [prefix](Options::prefix) and the
    /// [header](Options::header).
    pub fn render_within(&self, format: Format, options: &Options) -> Result<Option<Vec<u8>>> {
        // A bare verdict is written without a thread, which may be just what the system refuses.
        if !self.has_witness && matches!(format, Format::Text | Format::Json) {
            return document(self, format, options);
        }
        let (answer, settings) = (self.clone(), options.clone());
        options.within_limits(
            move || match answer.has_processes && !shows_processes(format) {
                true => documents_of_processes(&answer, format, &settings).map(Some),
                false => document(&answer, format, &settings),
            },
        )
    }

    /// It needs a thread for guards.
    pub(super) fn computed_fingerprint(&self) -> Option<Fingerprint> {
        let of_witness = || match (self.witness.unpack().machines(), &self.controller) {
            ([machine], _) => Some(fingerprint::of_machine(machine, &self.alphabet)),
            (_, controller) => Some(fingerprint::of_circuit(
                controller.as_ref()?,
                &self.alphabet,
            )),
        };
        self.inherited.or_else(of_witness)
    }

    pub(super) fn stamped(&self, document: Vec<u8>, format: Format) -> Vec<u8> {
        match self.computed_fingerprint() {
            Some(fingerprint) => stamped(document, format, fingerprint),
            None => document,
        }
    }
}

impl Strategy {
    /// The strategy as a whole document. Text, JSON and HTML have a verdict too, which is unknown
    /// unless the strategy is the one witness of an answer.
    pub fn render(&self, format: Format, options: &Options) -> Result<Vec<u8>> {
        if matches!(
            format,
            Format::Aiger | Format::AigerBinary | Format::Verilog | Format::C | Format::CHeader
        ) {
            self.require_no_holes()?;
        }
        let (answer, settings) = (self.answer.clone(), options.clone());
        let document = options.within_limits(move || document(&answer, format, &settings))?;
        document.ok_or_else(|| Error::usage("this format cannot show the strategy"))
    }

    /// Sixteen hexadecimal digits that each of its documents has. A strategy that was read from
    /// such a document keeps them, unless that was edited. Machines that do the same have the same
    /// digits.
    pub fn fingerprint(&self) -> Result<String> {
        let answer = self.answer.clone();
        let fingerprint =
            Options::default().within_limits(move || Ok(answer.computed_fingerprint()))?;
        fingerprint
            .map(|own| own.to_string())
            .ok_or_else(|| Error::internal("a strategy has no fingerprint"))
    }
}

fn shows_processes(format: Format) -> bool {
    matches!(
        format,
        Format::Text | Format::Json | Format::Dot | Format::Svg | Format::Html
    )
}

fn documents_of_processes(answer: &Answer, format: Format, options: &Options) -> Result<Vec<u8>> {
    let mut documents = Vec::new();
    for part in answer.decision().witness.processes() {
        let options = super::processes::options_for(&part.process.name, options);
        documents.extend(document(&answer.of_process(part), format, &options)?.unwrap_or_default());
    }
    Ok(documents)
}

fn only_machine(decision: &Decision) -> Option<&Machine> {
    if let [only] = decision.witness.machines() {
        Some(only)
    } else {
        None
    }
}

fn controller(decision: &Decision, alphabet: &Alphabet) -> Option<Controller> {
    let encoded =
        || only_machine(decision).map(|machine| optimizer::plainly_encoded(machine, alphabet));
    decision.controller.clone().or_else(encoded)
}

/// Gives `write` the machine with its states, or else the circuit. It is `None` if there is
/// neither.
pub(super) fn with_program<T>(
    decision: &Decision,
    alphabet: &Alphabet,
    options: &Options,
    write: impl FnOnce(&Program) -> T,
) -> Result<Option<T>> {
    let prefix = options.prefix.as_deref();
    prefix.map_or(Ok(()), require_prefix)?;
    if options
        .header
        .as_ref()
        .is_some_and(|name| name.contains(['"', '\n', '\\']))
    {
        return Err(Error::usage(
            "C cannot include a header whose name has a quote, a backslash or a line break",
        ));
    }
    let wants_gates = options.form == WitnessForm::Circuit && decision.controller.is_some();
    let with_states = only_machine(decision)
        .filter(|_| !wants_gates)
        .and_then(|machine| Program::of_machine(&machine.with_least_answers(alphabet), alphabet));
    Ok(match with_states {
        Some(program) => Some(write(&program.named(prefix))),
        None => controller(decision, alphabet)
            .map(|own| write(&Program::of_circuit(&own, alphabet).named(prefix))),
    })
}

fn document(answer: &Answer, format: Format, options: &Options) -> Result<Option<Vec<u8>>> {
    let (mut decision, alphabet) = (answer.decision(), &*answer.alphabet);
    let fingerprint = (format != Format::Text)
        .then(|| answer.computed_fingerprint())
        .flatten();
    let shows_states = matches!(
        format,
        Format::Text
            | Format::Hoa
            | Format::Toml
            | Format::Kiss2
            | Format::Dot
            | Format::Svg
            | Format::Html
    );
    if shows_states
        && let (Witness::None, Some(controller)) = (&decision.witness, &decision.controller)
    {
        decision.witness = Witness::Machine(controller.machine(alphabet, limits::LISTED_EDGES));
    }
    let (machines, only_machine) = (decision.witness.machines(), only_machine(&decision));
    let given = answer.given.as_ref().map(|given| given.unpack());
    let pictured = Pictured {
        witness: &decision.witness,
        alphabet,
        given: given.as_ref(),
        is_mended: decision.changes.is_some(),
        fingerprint,
    };
    let circuit = |form| {
        controller(&decision, alphabet).map(|controller| aiger::write(&controller, alphabet, form))
    };
    let text = |text: Option<String>| text.map(String::into_bytes);
    let code = |write: &dyn Fn(&Program) -> String| {
        with_program(&decision, alphabet, options, write).map(text)
    };
    let document = match format {
        Format::Text => text(Some(text_answer::write(&decision, alphabet))),
        Format::Json => text(Some(json_answer::write(
            &decision,
            alphabet,
            &answer.statistics,
            fingerprint,
        ))),
        Format::Toml => {
            text(only_machine.map(|machine| json_answer::machine_in_toml(machine, alphabet)))
        }
        Format::Kiss2 => text(only_machine.map(|machine| kiss2::write(machine, alphabet))),
        Format::Dot => text(match only_machine.filter(|_| !answer.has_processes) {
            Some(machine) => Some(dot::write(
                machine,
                &|state| pictured.looks(machine, state),
                pictured.legend(machine),
                &GuardPrinter::new(alphabet),
            )),
            None => Diagram::of(pictured, Extent::Whole)
                .as_ref()
                .map(picture::dot::write),
        }),
        Format::Svg => text(
            Diagram::of(pictured, Extent::Readable)
                .as_ref()
                .map(svg::write),
        ),
        Format::Html => {
            let rules = |question: &_| {
                read_synthesis(question).map(|problem| explanation::rules(question, &problem))
            };
            let rules = answer.question.as_deref().map(rules).transpose()?;
            text(Some(page::write(
                &decision,
                pictured,
                &rules.unwrap_or_default(),
            )))
        }
        Format::Hoa if machines.is_empty() => None,
        Format::Hoa => text(Some(
            machines
                .iter()
                .map(|machine| hoa::write_machine(machine, alphabet))
                .collect(),
        )),
        Format::Verilog => code(&verilog::write)?,
        Format::C => code(&|program| c::write(program, options.header.as_deref()))?,
        Format::CHeader => code(&c::header)?,
        Format::Aiger => circuit(Form::Text),
        Format::AigerBinary => circuit(Form::Binary),
    };
    Ok(match fingerprint {
        Some(fingerprint) => document.map(|document| stamped(document, format, fingerprint)),
        None => document,
    })
}
