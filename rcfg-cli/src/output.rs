//! Standard output, messages and the exit status. All that the command shows leaves here, and is escaped here.

use std::fmt;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::Style;
use rcfg_core::diagnostic::{Diagnostic, Remark};

use crate::escape;
use crate::source::File;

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
pub struct CommandError {
    status: Status,
    /// `None` if it has been told already.
    message: Option<String>,
}

impl CommandError {
    pub const TOLD: Self = Self { status: Status::Faulty, message: None };

    pub fn faulty(message: String) -> Self {
        Self { status: Status::Faulty, message: Some(message) }
    }

    pub fn unusable(message: String) -> Self {
        Self { status: Status::Unusable, message: Some(message) }
    }

    pub fn report(self) -> Status {
        if let Some(message) = self.message {
            tell(Level::ERROR, &message);
        }
        self.status
    }
}

/// Gives a message of one line.
pub fn tell(level: Level<'_>, message: &str) {
    render(Group::with_title(level.primary_title(escape::one_line(message))));
}

/// Gives a diagnostic with the lines that its places touch. The first is its own, and each may have a label.
pub fn tell_at(diagnostic: &Diagnostic, places: &[(&File, &Range<usize>, Option<&str>)]) {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let is_first_in_file = |&index: &usize| places[..index].iter().all(|it| it.0.name != places[index].0.name);
    let snippets = (0..places.len()).filter(is_first_in_file).map(|first| {
        let File { name, text, .. } = places[first].0;
        let own = places.iter().enumerate().filter(|(_, place)| place.0.name == *name);
        let annotations = own.map(|(index, (_, range, label))| {
            let [start, end] = [range.start, range.end].map(|offset| escape::in_place(&text[..offset]).len());
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(start..end).label(label.map(escape::one_line))
        });
        Snippet::source(escape::in_place(text)).path(escape::one_line(name)).annotations(annotations)
    });
    let remarks = diagnostic.remarks.iter().map(|remark| match remark {
        Remark::Note(text) => Level::NOTE.message(escape::lines(text)),
        Remark::Help(text) => Level::HELP.message(escape::lines(text)),
    });
    render(level.primary_title(escape::lines(&diagnostic.message)).elements(snippets).elements(remarks));
}

/// Writes to standard error, in colour if that is a terminal and `NO_COLOR` is not set.
fn render(report: Group<'_>) {
    _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[report]));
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
        _ = fmt::write(&mut EscapingOutput(self), text);
    }

    /// Writes `text` in `style`, if there is colour, and ends the line.
    pub fn end_line_in(&mut self, style: Style, text: &str) {
        let style = if self.has_colour { style } else { Style::new() };
        self.write_exactly(&format!("{style}{}{style:#}\n", escape::one_line(text)));
    }

    fn write_exactly(&mut self, text: &str) {
        if self.is_open() {
            self.error = self.writer.write_all(text.as_bytes()).err();
        }
    }

    pub fn is_open(&self) -> bool {
        self.error.is_none()
    }

    pub fn flush(&mut self) {
        if self.is_open() {
            self.error = self.writer.flush().err();
        }
    }

    pub fn finish(&mut self) -> Result<(), CommandError> {
        self.flush();
        match self.error.as_ref().filter(|error| error.kind() != ErrorKind::BrokenPipe) {
            Some(error) => Err(CommandError::unusable(format!("cannot write to standard output: {error}"))),
            None => Ok(()),
        }
    }
}

/// Passes each piece of a `write!` on, escaped.
struct EscapingOutput<'o>(&'o mut Output);

impl fmt::Write for EscapingOutput<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.write_exactly(&escape::lines(text));
        if self.0.is_open() { Ok(()) } else { Err(fmt::Error) }
    }
}

/// `1 state`, `2 states`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
