//! Standard output, messages and the exit status.

use std::fmt;
use std::io::{self, BufWriter, ErrorKind, Write};

use annotate_snippets::{Group, Level, Renderer};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    /// A faulty grammar, or a refused input.
    Faulty = 1,
    /// Misuse, or a file that cannot be read or written.
    Unusable = 2,
}

/// What ends a command early.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    /// `None` if it has been told already.
    message: Option<String>,
}

impl Failure {
    pub const TOLD: Self = Self { status: Status::Faulty, message: None };

    pub fn faulty(message: String) -> Self {
        Self { status: Status::Faulty, message: Some(message) }
    }

    pub fn unusable(message: String) -> Self {
        Self { status: Status::Unusable, message: Some(message) }
    }

    pub fn report(self) -> Status {
        if let Some(message) = self.message {
            tell(&[Group::with_title(Level::ERROR.primary_title(message))]);
        }
        self.status
    }
}

/// Writes to standard error, in colour if that is a terminal and `NO_COLOR` is not set.
pub fn tell(report: &[Group<'_>]) {
    _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(report));
}

/// Standard output. A reader that has closed the pipe wants no more, but the status should still be right.
pub struct Output {
    writer: BufWriter<io::Stdout>,
    has_colour: bool,
    error: Option<io::Error>,
}

impl Output {
    pub fn new() -> Self {
        let has_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        Self { writer: BufWriter::new(io::stdout()), has_colour, error: None }
    }

    /// What `write!` calls.
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        if self.is_open() {
            self.error = self.writer.write_fmt(text).err();
        }
    }

    pub fn is_open(&self) -> bool {
        self.error.is_none()
    }

    pub fn painted(&self, style: Style, text: &str) -> String {
        if self.has_colour { format!("{style}{text}{style:#}") } else { text.to_owned() }
    }

    pub fn flush(&mut self) {
        if self.is_open() {
            self.error = self.writer.flush().err();
        }
    }

    pub fn finish(&mut self) -> Result<(), Failure> {
        self.flush();
        match self.error.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => Err(Failure::unusable(format!("cannot write to standard output: {error}"))),
            None => Ok(()),
        }
    }
}

/// `1 state`, `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
