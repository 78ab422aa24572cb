//! Our side of the talk with the library's process. No step of it waits past the budget.

use super::host::{Host, READY, SATISFIABLE, SOLVE, UNSATISFIABLE};
use crate::backend::recording::Recording;
use crate::backend::solver::Solver;
use crate::model::EncodingFormat;
use boundsynth_data::budget::{self, Stop, Work};
use boundsynth_encodings::{Lit, Model, Sink, Size};
use std::io::{ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(5);
/// Clauses are sent in pieces of about so many bytes.
const PIECE: usize = 1 << 16;
const LONGEST_GREETING: usize = 1000;

pub struct Ipasir {
    library: PathBuf,
    host: Host,
    signature: String,
    unsent: Vec<u8>,
    /// A solver need not know the variables after the last that it has seen.
    last_variable: usize,
    recording: Recording,
}

fn fail(library: &Path, what: impl std::fmt::Display) -> ! {
    Stop::Failed(format!("the solver `{}` {what}", library.display())).raise()
}

impl Ipasir {
    pub fn load(library: &Path) -> Ipasir {
        // The loader would not look for a bare name in the current folder.
        let own = Path::new(".").join(library);
        let started = Host::start(if own.is_file() { &own } else { library }).and_then(|host| {
            host.channel.set_read_timeout(Some(POLL))?;
            host.channel.set_write_timeout(Some(POLL))?;
            Ok(host)
        });
        let mut solver = Ipasir {
            library: library.into(),
            host: started
                .unwrap_or_else(|cause| fail(library, format_args!("could not be run: {cause}"))),
            signature: String::new(),
            unsent: Vec::new(),
            last_variable: 0,
            recording: Recording::new(EncodingFormat::Dimacs),
        };
        let bytes = (0..LONGEST_GREETING).map(|_| solver.receive(1)[0]);
        let greeting =
            String::from_utf8_lossy(&Vec::from_iter(bytes.take_while(|&byte| byte != b'\n')))
                .into_owned();
        match greeting.strip_prefix(READY) {
            Some(signature) => solver.signature = signature.into(),
            None => fail(library, format_args!("could not be loaded: {greeting}")),
        }
        solver
    }

    /// Repeats the step until it has moved so many bytes. It gets the number that are moved already.
    fn transfer(
        &mut self,
        bytes: usize,
        mut step: impl FnMut(&UnixStream, usize) -> std::io::Result<usize>,
    ) {
        let mut moved = 0;
        while moved < bytes {
            match step(&self.host.channel, moved) {
                Ok(count @ 1..) => moved += count,
                stalled => {
                    if let Some(status) = self.host.ending() {
                        fail(&self.library, format_args!("failed ({status})"));
                    }
                    if !stalled.is_err_and(|cause| cause.kind() == ErrorKind::WouldBlock) {
                        std::thread::sleep(POLL);
                    }
                    // We cannot count the steps of another process, so its time stands for its work.
                    budget::spend(Work::of(POLL));
                }
            }
        }
    }

    fn receive(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.transfer(count, |mut channel, moved| {
            channel.read(&mut bytes[moved..])
        });
        bytes
    }

    fn send(&mut self) {
        let bytes = std::mem::take(&mut self.unsent);
        self.transfer(bytes.len(), |mut channel, moved| {
            channel.write(&bytes[moved..])
        });
    }

    fn push(&mut self, number: i32) {
        self.unsent.extend(number.to_ne_bytes());
    }

    fn push_with_zero(&mut self, literals: &[Lit]) {
        for literal in literals {
            self.last_variable = self.last_variable.max(literal.variable());
            self.push(literal.dimacs());
        }
        self.push(0);
    }
}

impl Sink for Ipasir {
    fn clause(&mut self, literals: &[Lit]) {
        self.recording.clause(literals);
        self.push_with_zero(literals);
        if self.unsent.len() > PIECE {
            self.send();
        }
    }
}

impl Solver for Ipasir {
    fn solve(&mut self, assumptions: &[Lit], size: Size) -> Option<Model> {
        self.push(SOLVE);
        self.push_with_zero(assumptions);
        self.push(self.last_variable as i32);
        self.send();
        match self.receive(1)[0] {
            SATISFIABLE => {}
            UNSATISFIABLE => return None,
            _ => budget::give_up(format!("the solver `{}` gave up", self.library.display())),
        }
        let values = self.receive(self.last_variable).into_iter();
        let model = Model {
            // A model has no variable 0.
            booleans: [0]
                .into_iter()
                .chain(values)
                .map(|value| value == 1)
                .collect(),
            integers: Vec::new(),
        };
        Some(
            self.recording
                .confirmed(model, assumptions, size, self.library.display()),
        )
    }

    fn version(&self) -> String {
        self.signature.clone()
    }
}
