//! The lines of a stream, of which only one block is in memory.

use crate::formats::read::decoding::decode_lines;
use crate::formats::read::faults::{Fault, Span};
use crate::model::limits::{FILE_BYTES, LOG_LINE};
use crate::model::{Error, ErrorKind, Input, Log, Result};
use boundsynth_data::budget;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::Read;

const BLOCK: u64 = 1 << 20;

pub struct Lines {
    pub name: String,
    pub clock: Option<String>,
    /// It gives UTF-8 for UTF-16, and any other bytes as they are.
    reader: Box<dyn Read>,
    /// Whole lines, and the bytes that were read after them.
    block: String,
    pending: Vec<u8>,
    /// The present line in the block, and where the next starts.
    line: Span,
    next: usize,
    /// That of the present line, from 1.
    pub number: usize,
}

impl Lines {
    pub fn new(
        Log {
            name,
            reader,
            clock,
        }: Log,
    ) -> Lines {
        let reader = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .build(reader);
        Lines {
            name,
            clock,
            reader: Box::new(reader),
            block: String::new(),
            pending: Vec::new(),
            line: 0..0,
            next: 0,
            number: 0,
        }
    }

    /// The unread lines of the block. It is empty only at the end.
    pub fn ahead(&mut self) -> Result<&str> {
        while self.next >= self.block.len() {
            budget::checkpoint();
            let read = (&mut self.reader)
                .take(BLOCK)
                .read_to_end(&mut self.pending);
            let is_last =
                read.map_err(|cause| Error::io(self.name.as_ref(), cause))? < BLOCK as usize;
            if self.pending.is_empty() {
                return Ok("");
            }
            // A carriage return at the very end may be the first half of a line end.
            let all_but_last = &self.pending[..self.pending.len() - 1];
            let is_end = |at: &usize| {
                self.pending[*at] == b'\n'
                    || self.pending[*at] == b'\r' && self.pending[at + 1] != b'\n'
            };
            let end = if is_last {
                Some(self.pending.len())
            } else {
                (0..all_but_last.len()).rfind(is_end).map(|at| at + 1)
            };
            if let Some(end) = end {
                let rest = self.pending.split_off(end);
                (self.block, self.line, self.next) = (
                    decode_lines(std::mem::replace(&mut self.pending, rest)),
                    0..0,
                    0,
                );
            } else if self.pending.len() > LOG_LINE {
                let message = format!(
                    "{}:{}: the line passes the limit of {} MB",
                    self.name,
                    self.number + 1,
                    LOG_LINE >> 20
                );
                return Err(Error::new(ErrorKind::Input, message));
            }
        }
        Ok(&self.block[self.next..])
    }

    /// Goes on to the next line, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let ahead = self.ahead()?;
        let Some(length) = ahead
            .split('\n')
            .next()
            .filter(|_| !ahead.is_empty())
            .map(str::len)
        else {
            return Ok(false);
        };
        self.line = self.next..self.next + length;
        self.next = self.line.end + 1;
        self.number += 1;
        Ok(true)
    }

    pub fn line(&self) -> &str {
        &self.block[self.line.clone()]
    }

    /// An error at these bytes of the present line.
    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        let message = message.into();
        if self.line().trim().is_empty() {
            return Error::new(
                ErrorKind::Input,
                format!("{}:{}: {message}", self.name, self.number.max(1)),
            );
        }
        Input::from_text(&self.name, self.line()).locate(Fault { span, message }, self.number)
    }

    /// All that is unread, for a format that is not read as a stream.
    pub fn into_input(self) -> Result<Input> {
        let unread = self.block.as_bytes().get(self.next..).unwrap_or_default();
        Input::read_at_most(
            self.name,
            unread.chain(&self.pending[..]).chain(self.reader),
            FILE_BYTES,
        )
    }
}
