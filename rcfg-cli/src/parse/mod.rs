//! `rcfg parse`.

mod progress;
mod refusal;
mod repair;
mod trace;
mod tree;

use std::borrow::Cow;
use std::path::Path;

use annotate_snippets::Level;
use clap::builder::styling::AnsiColor;
use rcfg_core::automaton::StateId;
use rcfg_core::grammar::{Facts, Service};
use rcfg_core::load::{Error, Parser, Start, Tree};
use rcfg_core::program::Kinds;
use rcfg_core::runtime::RawTree;
use rcfg_core::support::IdVec;
use serde_json::Value;

use crate::files::{self, FilePosition};
use crate::listing::View;
use crate::options::{Format, Parse};
use crate::output::{self, CommandError, Output, Status, counted};
use crate::{escape, source};
use progress::Progress;
use refusal::{InputError, in_tables};
use trace::Tracer;

/// A parser, with what only its grammar can tell.
struct Loaded {
    parser: Parser,
    /// What the listing calls each state, where that is not its number in the tables.
    numbers: Option<IdVec<StateId, usize>>,
    /// The kinds of a lossless tree, by their numbers.
    kinds: Vec<String>,
}

struct InputRunner<'a> {
    options: &'a Parse,
    loaded: &'a Loaded,
    start: Start<'a>,
}

/// What has become of an input.
enum Verdict<'p> {
    Whole(Tree<'p>),
    /// With the end of the match.
    Prefix(Tree<'p>, FilePosition),
    /// It has no errors if the input is valid.
    Repaired(RawTree),
    Refused(InputError),
}

impl Verdict<'_> {
    fn status(&self) -> Status {
        match self {
            Self::Refused(error) => error.status,
            Self::Repaired(tree) if !tree.errors.is_empty() => Status::Faulty,
            _ => Status::Fine,
        }
    }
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
    let loaded = if options.tables.is_some() { from_tables(origin)? } else { from_grammar(origin, options)? };
    let parser = &loaded.parser;
    if options.prefix && !parser.has_prefix() {
        let message = "cannot match a prefix; write `#[prefix]` on the rule, and make the tables again";
        return Err(CommandError::unusable(format!("{} {message}", files::name_of(origin))));
    }
    let wanted = |start: &Start<'_>| options.start.as_ref().is_none_or(|name| name == start.name());
    let known: Vec<String> = parser.starts().map(|start| format!("`{}`", start.name())).collect();
    let start = parser.starts().find(wanted).ok_or_else(|| {
        CommandError::unusable(format!("--start takes a `pub` rule of the grammar: {}", known.join(", ")))
    })?;
    let runner = InputRunner { options, loaded: &loaded, start };
    let (mut status, mut progress) = (Status::Fine, Progress::new(inputs.len()));
    for path in inputs {
        // A user may be typing there.
        if files::is_standard(path) {
            progress.clear()
        } else {
            progress.show()
        }
        let own = match files::read(path) {
            Ok(bytes) => runner.input(path, &bytes, out, &mut progress),
            Err(error) => {
                progress.clear();
                error.report()
            }
        };
        out.flush();
        progress.count(own);
        status = status.max(own);
    }
    progress.clear();
    if let (Status::Faulty, None, [first, others @ ..]) = (status, &options.start, &known[..])
        && !others.is_empty()
    {
        let message = format!("the input was parsed as {first}; --start also takes {}", others.join(", "));
        output::tell(Level::NOTE, &message);
    }
    Ok(status)
}

fn from_tables(path: &Path) -> Result<Loaded, CommandError> {
    let text = files::read_text(path)?;
    let parser = Parser::from_tables(&text).map_err(|error| {
        let first = text.lines().next().unwrap_or_default();
        let is_soap = first.split(' ').map(|word| word.parse::<usize>().is_ok()).eq([true; 3]);
        let hint = if is_soap { "; this looks like SOAP's format, so write them without `--format soap`" } else { "" };
        CommandError::faulty(format!("{}{hint}", in_tables(path, &error)))
    })?;
    Ok(Loaded { parser, numbers: None, kinds: Vec::new() })
}

fn from_grammar(path: &Path, options: &Parse) -> Result<Loaded, CommandError> {
    let selection = &options.selection;
    let source = match (options.repair, options.prefix) {
        (true, _) => source::find_one(path, selection)?.compile_with(Service::Tree, "--repair", selection)?,
        (_, true) => source::find_one(path, selection)?.compile_with(Service::Prefix, "--prefix", selection)?,
        _ => source::compile(path, selection)?,
    };
    let (built, grammar) = (source.parser()?, &source.compiled.grammar);
    let mut numbers = None;
    if let Some(soap) = &source.soap {
        numbers = Some(View::new(&source, &built.lowered, &built.construction, &built.alphabet).trace_numbers());
        if !soap.unspelled.is_empty() {
            let message =
                format!("these terminals have no spelling, so no input has them: {}", soap.unspelled.join(" "));
            output::tell(Level::WARNING, &message);
        }
    }
    Ok(Loaded {
        parser: Parser::new(built.program.clone(), source.names(&built.lowered, &built.alphabet)),
        numbers,
        kinds: if options.repair { Kinds::of(grammar, &Facts::of(grammar)).names } else { Vec::new() },
    })
}

impl InputRunner<'_> {
    fn input(&self, path: &Path, bytes: &[u8], out: &mut Output, progress: &mut Progress) -> Status {
        let name = files::name_of(path);
        let mut begin = |out: &mut Output| {
            progress.make_way_for_results();
            if self.options.format == Format::Json {
                write!(out, r#"{{"input":{}"#, Value::from(name.as_str()));
            }
        };
        // A trace is written while the parse goes on.
        if self.options.trace {
            begin(out);
        }
        let (text, verdict) = match self.decoded(bytes) {
            Ok(text) => {
                let verdict = self.parse(&text, out).unwrap_or_else(|error| self.refusal(&error, &text));
                (text, verdict)
            }
            Err(refusal) => (Cow::default(), Verdict::Refused(refusal)),
        };
        if !self.options.trace {
            begin(out);
        }
        match self.options.format {
            Format::Text => self.as_text(&name, &text, &verdict, out),
            Format::Json => self.as_json(&text, &verdict, out),
        }
        if verdict.status() != Status::Fine && text.contains(&b'\r') && !text.contains(&b'\n') {
            out.flush();
            progress.clear();
            let message = format!("the lines of {name} end in a lone carriage return, so it counts as one line");
            output::tell(Level::NOTE, &message);
        }
        verdict.status()
    }

    fn decoded<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, [u8]>, InputError> {
        match (!self.loaded.parser.reads_bytes()).then(|| files::decode(bytes, self.options.encoding)) {
            None => Ok(bytes.into()),
            Some(Ok(Cow::Borrowed(text))) => Ok(text.as_bytes().into()),
            Some(Ok(Cow::Owned(text))) => Ok(text.into_bytes().into()),
            Some(Err((at, cause))) => {
                let message = format!("{cause}; save the file as UTF-8, or name its encoding with --encoding");
                Err(InputError::new(Status::Faulty, at, message))
            }
        }
    }

    fn parse(&self, text: &[u8], out: &mut Output) -> Result<Verdict<'_>, Error> {
        let Self { options, start, .. } = *self;
        let prefix = |(tree, end)| Verdict::Prefix(tree, self.position(text, end));
        if options.repair {
            return start.repair(text).map(Verdict::Repaired);
        } else if !options.trace {
            return if options.prefix {
                start.parse_prefix(text).map(prefix)
            } else {
                start.parse(text).map(Verdict::Whole)
            };
        }
        let mut tracer = Tracer::begin(options.format, text, self.loaded.numbers.as_ref(), out);
        let verdict = match options.prefix {
            true => start.trace_prefix(text, |step| tracer.step(step)).map(prefix),
            false => start.trace(text, |step| tracer.step(step)).map(Verdict::Whole),
        };
        tracer.end();
        verdict
    }

    /// Columns count as those of a parser's errors do.
    fn position(&self, text: &[u8], offset: usize) -> FilePosition {
        let lines = || text[..offset].split(|&byte| byte == b'\n');
        let counts = |&&byte: &&u8| self.loaded.parser.reads_bytes() || byte & 0xC0 != 0x80;
        let column = 1 + lines().next_back().unwrap_or_default().iter().filter(counts).count();
        FilePosition { line: lines().count(), column, offset }
    }

    fn refusal(&self, error: &Error, text: &[u8]) -> Verdict<'_> {
        let origin = self.options.tables.as_ref().unwrap_or(&self.options.files[0]);
        Verdict::Refused(InputError::of(error, origin, |offset| self.position(text, offset)))
    }

    fn as_text(&self, name: &str, text: &[u8], verdict: &Verdict<'_>, out: &mut Output) {
        let name = escape::one_line(name);
        match verdict {
            Verdict::Whole(tree) | Verdict::Prefix(tree, _) => {
                if self.options.tree {
                    tree::as_text(tree, text, out);
                }
                if self.options.right_parse {
                    writeln!(out, "{}", tree.right_parse().iter().map(usize::to_string).collect::<Vec<_>>().join(" "));
                }
            }
            Verdict::Repaired(tree) => {
                if self.options.tree {
                    repair::tree_as_text(tree, &self.loaded.kinds, text, out);
                }
                tree.errors.iter().for_each(|error| InputError::from(error).write(&name, out));
            }
            Verdict::Refused(error) => error.write(&name, out),
        }
        if verdict.status() == Status::Fine {
            let extent = match verdict {
                Verdict::Prefix(_, FilePosition { line, column, offset }) => {
                    format!(" up to {line}:{column}, {offset} of {}", counted(text.len(), "byte"))
                }
                _ => String::new(),
            };
            write!(out, "{name}: ");
            out.end_line_in(AnsiColor::Green.on_default(), &format!("ok{extent}"));
        }
    }

    /// A tree can be deeper than a `Value` may be, so the object is written piece by piece.
    fn as_json(&self, text: &[u8], verdict: &Verdict<'_>, out: &mut Output) {
        write!(out, r#","ok":{}"#, verdict.status() == Status::Fine);
        if let Verdict::Prefix(_, end) = verdict {
            write!(out, r#","end":{}"#, end.as_json());
        }
        match verdict {
            Verdict::Whole(tree) | Verdict::Prefix(tree, _) => {
                if self.options.tree {
                    write!(out, r#","tree":"#);
                    tree::as_json(tree, text, out);
                }
                if self.options.right_parse {
                    write!(out, r#","right_parse":{}"#, Value::from(tree.right_parse()));
                }
            }
            Verdict::Repaired(tree) => {
                if let Some(first) = tree.errors.first() {
                    write!(out, r#","error":{}"#, InputError::from(first).as_json());
                }
                write!(out, r#","errors":"#);
                repair::errors_as_json(&tree.errors, out);
                if self.options.tree {
                    write!(out, r#","tree":"#);
                    repair::tree_as_json(tree, &self.loaded.kinds, text, out);
                }
            }
            Verdict::Refused(error) => write!(out, r#","error":{}"#, error.as_json()),
        }
        writeln!(out, "}}");
    }
}
