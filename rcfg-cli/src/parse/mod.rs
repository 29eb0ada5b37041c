//! `rcfg parse`.

mod trace;
mod tree;

use std::borrow::Cow;
use std::path::Path;

use annotate_snippets::Level;
use clap::builder::styling::AnsiColor;
use rcfg_core::automaton::StateId;
use rcfg_core::load::{Error, Parser, Start, TablesError, Tree};
use rcfg_core::support::IdVec;
use serde_json::{Value, json};

use crate::files::{self, FilePosition};
use crate::listing::View;
use crate::options::{Format, Parse};
use crate::output::{self, CommandError, Output, Status};
use crate::{escape, source};
use trace::Tracer;

struct InputRunner<'a> {
    options: &'a Parse,
    start: Start<'a>,
    reads_bytes: bool,
    /// What the listing calls each state, where that is not its number in the tables.
    numbers: Option<IdVec<StateId, usize>>,
}

/// Why an input has no tree.
struct InputError {
    status: Status,
    at: FilePosition,
    message: String,
    expected: Vec<String>,
}

pub fn run(options: &Parse, out: &mut Output) -> Result<Status, CommandError> {
    let (origin, inputs) = match &options.tables {
        Some(tables) => (tables, &options.files[..]),
        None => (&options.files[0], &options.files[1..]),
    };
    if inputs.is_empty() {
        return Err(CommandError::unusable("name an input after the grammar; `-` is standard input".to_owned()));
    } else if inputs.iter().chain([origin]).filter(|path| files::is_standard(path)).count() > 1 {
        return Err(CommandError::unusable("standard input can be read only once".to_owned()));
    }
    let (parser, numbers) =
        if options.tables.is_some() { (from_tables(origin)?, None) } else { from_grammar(origin, options)? };
    let wanted = |start: &Start<'_>| options.start.as_ref().is_none_or(|name| name == start.name());
    let known: Vec<String> = parser.starts().map(|start| format!("`{}`", start.name())).collect();
    let start = parser.starts().find(wanted).ok_or_else(|| {
        CommandError::unusable(format!("--start takes a `pub` rule of the grammar: {}", known.join(", ")))
    })?;
    let runner = InputRunner { options, start, reads_bytes: parser.reads_bytes(), numbers };
    let mut status = Status::Fine;
    for path in inputs {
        status =
            status.max(files::read(path).map_or_else(CommandError::report, |bytes| runner.input(path, &bytes, out)));
        out.flush();
    }
    if let (Status::Faulty, None, [first, others @ ..]) = (status, &options.start, &known[..])
        && !others.is_empty()
    {
        let message = format!("the input was parsed as {first}; --start also takes {}", others.join(", "));
        output::tell(Level::NOTE, &message);
    }
    Ok(status)
}

fn from_tables(path: &Path) -> Result<Parser, CommandError> {
    let text = files::read_text(path)?;
    Parser::from_tables(&text).map_err(|error| {
        let first = text.lines().next().unwrap_or_default();
        let is_soap = first.split(' ').map(|word| word.parse::<usize>().is_ok()).eq([true; 3]);
        let hint = if is_soap { "; this looks like SOAP's format, so write them without `--format soap`" } else { "" };
        CommandError::faulty(format!("{}{hint}", in_tables(path, &error)))
    })
}

fn in_tables(path: &Path, error: &TablesError) -> String {
    let line = error.line().map(|line| format!(":{line}"));
    format!("{}{}: {}", files::name_of(path), line.unwrap_or_default(), error.message())
}

fn from_grammar(path: &Path, options: &Parse) -> Result<(Parser, Option<IdVec<StateId, usize>>), CommandError> {
    let source = source::compile(path, &options.selection)?;
    let built = source.parser()?;
    let mut numbers = None;
    if let Some(soap) = &source.soap {
        numbers = Some(View::new(&source, &built.lowered, &built.construction, &built.alphabet).trace_numbers());
        if !soap.unspelled.is_empty() {
            let message =
                format!("these terminals have no spelling, so no input has them: {}", soap.unspelled.join(" "));
            output::tell(Level::WARNING, &message);
        }
    }
    Ok((Parser::new(built.program.clone(), source.names(&built.lowered, &built.alphabet)), numbers))
}

impl InputRunner<'_> {
    fn input(&self, path: &Path, bytes: &[u8], out: &mut Output) -> Status {
        let name = files::name_of(path);
        if self.options.format == Format::Json {
            write!(out, r#"{{"input":{}"#, Value::from(name.as_str()));
        }
        let text = self.decoded(bytes);
        let (text, outcome) = match text {
            Ok(text) => {
                let outcome = self.parse(&text, out).map_err(|error| self.refusal(error, &text));
                (text, outcome)
            }
            Err(refusal) => (Cow::default(), Err(refusal)),
        };
        match self.options.format {
            Format::Text => self.as_text(&name, &text, &outcome, out),
            Format::Json => self.as_json(&text, &outcome, out),
        }
        if outcome.is_err() && text.contains(&b'\r') && !text.contains(&b'\n') {
            out.flush();
            let message = format!("the lines of {name} end in a lone carriage return, so it counts as one line");
            output::tell(Level::NOTE, &message);
        }
        outcome.map_or_else(|refusal| refusal.status, |_| Status::Fine)
    }

    fn decoded<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, [u8]>, InputError> {
        match (!self.reads_bytes).then(|| files::decode(bytes, self.options.encoding)) {
            None => Ok(bytes.into()),
            Some(Ok(Cow::Borrowed(text))) => Ok(text.as_bytes().into()),
            Some(Ok(Cow::Owned(text))) => Ok(text.into_bytes().into()),
            Some(Err((at, cause))) => {
                let message = format!("{cause}; save the file as UTF-8, or name its encoding with --encoding");
                Err(InputError { status: Status::Faulty, at, message, expected: Vec::new() })
            }
        }
    }

    fn parse(&self, text: &[u8], out: &mut Output) -> Result<Tree<'_>, Error> {
        if !self.options.trace {
            return self.start.parse(text);
        }
        let mut tracer = Tracer::begin(self.options.format, text, self.numbers.as_ref(), out);
        let outcome = self.start.trace(text, |step| tracer.step(step));
        tracer.end();
        outcome
    }

    fn refusal(&self, error: Error, text: &[u8]) -> InputError {
        let at = |offset| FilePosition { offset, ..FilePosition::after(&String::from_utf8_lossy(&text[..offset])) };
        let (status, at, message, expected) = match &error {
            Error::Refused(error) => {
                let at = FilePosition { line: error.line(), column: error.column(), offset: error.offset() };
                (Status::Faulty, at, error.message().to_string(), error.expected().to_vec())
            }
            // The input may well be valid.
            Error::NeedsScan { span, .. } | Error::NeedsClosure { span, .. } => {
                (Status::Unusable, at(span.start), error.to_string(), Vec::new())
            }
            Error::Tables(error) => {
                let origin = self.options.tables.as_ref().unwrap_or(&self.options.files[0]);
                (Status::Faulty, at(0), format!("the tables are faulty: {}", in_tables(origin, error)), Vec::new())
            }
            _ => (Status::Faulty, at(0), error.to_string(), Vec::new()),
        };
        InputError { status, at, message, expected }
    }

    fn as_text(&self, name: &str, text: &[u8], outcome: &Result<Tree<'_>, InputError>, out: &mut Output) {
        let name = escape::one_line(name);
        match outcome {
            Ok(tree) => {
                if self.options.tree {
                    tree::as_text(tree, text, out);
                }
                if self.options.right_parse {
                    writeln!(out, "{}", tree.right_parse().iter().map(usize::to_string).collect::<Vec<_>>().join(" "));
                }
                write!(out, "{name}: ");
                out.end_line_in(AnsiColor::Green.on_default(), "ok");
            }
            Err(InputError { at, message, .. }) => {
                write!(out, "{name}:{}:{}: ", at.line, at.column);
                out.end_line_in(AnsiColor::Red.on_default(), message);
            }
        }
    }

    /// A tree can be deeper than a `Value` may be, so the object is written piece by piece.
    fn as_json(&self, text: &[u8], outcome: &Result<Tree<'_>, InputError>, out: &mut Output) {
        write!(out, r#","ok":{}"#, outcome.is_ok());
        match outcome {
            Ok(tree) => {
                if self.options.tree {
                    write!(out, r#","tree":"#);
                    tree::as_json(tree, text, out);
                }
                if self.options.right_parse {
                    write!(out, r#","right_parse":{}"#, Value::from(tree.right_parse()));
                }
            }
            Err(InputError { at: FilePosition { line, column, offset }, message, expected, .. }) => {
                let error = json!({ "line": line, "column": column, "offset": offset, "message": message, "expected": expected });
                write!(out, r#","error":{error}"#);
            }
        }
        writeln!(out, "}}");
    }
}
