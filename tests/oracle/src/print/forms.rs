//! Other ways to write the same grammar: across files, and as a module.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Printer, marks};
use crate::model::{Grammar, RuleId, Style};
use crate::random::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Macro,
    MacroWithIncludes,
    Attribute,
    AttributeWithIncludes,
}

/// A grammar as source text.
pub struct Written {
    pub call: Call,
    /// The path and the text of each included file.
    pub files: Vec<(PathBuf, String)>,
}

pub enum Call {
    /// The body of `rcfg!`.
    Macro(String),
    /// The arguments of `#[rcfg::grammar]`, and its module, `g`.
    Attribute { arguments: String, module: String },
}

/// A part of a grammar's text.
enum Piece {
    /// A statement that can stand in a file.
    Whole(String),
    /// A statement of `rules!` that gives a rule some of its alternatives.
    Part(String),
    Function(String),
}

impl Form {
    pub const ALL: [Self; 4] = [Self::Macro, Self::MacroWithIncludes, Self::Attribute, Self::AttributeWithIncludes];

    pub fn of(seed: u64) -> Self {
        Self::ALL[(seed % Self::ALL.len() as u64) as usize]
    }

    pub fn is_attribute(self) -> bool {
        matches!(self, Self::Attribute | Self::AttributeWithIncludes)
    }

    /// Writes the grammar, with any files in `folder`. `seed` chooses what goes where; the statements keep their order.
    pub fn write(self, grammar: &Grammar, style: Style, settings: Option<&str>, seed: u64, folder: &Path) -> Written {
        let (printer, rng) = (Printer::new(grammar, style), &mut Rng::new(seed));
        let mut pieces: Vec<_> = printer.layouts().into_iter().map(Piece::Whole).collect();
        for id in grammar.rule_ids() {
            if self.is_attribute() && printer.actions.contains_key(&id) && rng.percent(80) {
                pieces.extend(printer.scattered(id, rng));
            } else {
                pieces.push(Piece::Whole(printer.rule(id)));
            }
        }
        pieces.extend(printer.restrictions().map(Piece::Whole));
        let mut files = Vec::new();
        if matches!(self, Self::MacroWithIncludes | Self::AttributeWithIncludes) {
            files = move_to_files(&mut pieces, rng, folder);
        }
        let lines = pieces.into_iter().map(|piece| match piece {
            Piece::Whole(text) | Piece::Part(text) if self.is_attribute() => format!("rules! {{ {text} }}\n"),
            Piece::Whole(text) | Piece::Part(text) | Piece::Function(text) => text + "\n",
        });
        let body: String = lines.collect();
        let call = if self.is_attribute() {
            let arguments = [vec!["pub G"], printer.settings(settings)].concat().join(", ");
            Call::Attribute { arguments, module: format!("mod g {{\nuse super::*;\n{body}}}\n") }
        } else {
            Call::Macro(printer.header(settings) + &body)
        };
        Written { call, files }
    }
}

impl Written {
    pub fn save_files(&self) -> io::Result<()> {
        self.files.iter().try_for_each(|(path, text)| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(path, text)
        })
    }

    /// Rust items that bring the parser `G` into scope.
    pub fn items(&self) -> String {
        match &self.call {
            Call::Macro(body) => format!("rcfg::rcfg! {{\n{body}}}\n"),
            Call::Attribute { arguments, module } => format!("#[rcfg::grammar({arguments})]\n{module}use g::G;\n"),
        }
    }
}

impl Printer<'_> {
    /// A rule with a function or a statement for each alternative. Any one of them has its attributes.
    fn scattered(&self, id: RuleId, rng: &mut Rng) -> Vec<Piece> {
        let (rule, name) = (&self.grammar[id], self.name(id));
        let count = rule.alternatives.len();
        let (qualified, sure_function) = (rng.below(count), rng.below(count));
        let piece = |index: usize| {
            let alternative = &rule.alternatives[index];
            let head = marks(alternative) + &if index == qualified { self.qualifiers(id) } else { String::new() };
            if index != sure_function && rng.percent(40) {
                return Piece::Part(format!("{head}{name} = {};", self.with_closure(id, index)));
            }
            let (parameters, call) = self.action(id, index, ": impl std::fmt::Debug");
            let (attribute, returned, call) = match rng.below(4) {
                0 => ("try_rule", "Result<String, std::fmt::Error>", format!("Ok({call})")),
                _ => ("rule", "String", call),
            };
            let (function, body) = (format!("{}_{index}", rule.name.to_lowercase()), self.body(alternative));
            Piece::Function(format!(
                "#[{attribute}({head}{name} = @span {body})]\nfn {function}({parameters}) -> {returned} {{ {call} }}"
            ))
        };
        (0..count).map(piece).collect()
    }
}

/// Puts some runs of statements into files. A run may hold an earlier `include`, and a file may include itself.
fn move_to_files(pieces: &mut Vec<Piece>, rng: &mut Rng, folder: &Path) -> Vec<(PathBuf, String)> {
    let mut files = Vec::new();
    for number in 0..rng.between(1, 3) {
        let whole: Vec<_> = (0..pieces.len()).filter(|&index| matches!(pieces[index], Piece::Whole(_))).collect();
        let start = if whole.is_empty() { 0 } else { rng.pick(&whole) };
        let statements =
            pieces[start..].iter().map_while(|it| if let Piece::Whole(text) = it { Some(text.clone()) } else { None });
        let mut lines: Vec<_> = statements.take(rng.between(1, 3)).collect();
        let path = folder.join(format!("{number}.rcfg"));
        let include = format!("include {path:?};");
        pieces.splice(start..start + lines.len(), [Piece::Whole(include.clone())]);
        lines.extend(rng.percent(25).then_some(include));
        let text = lines.join("\n");
        files.push((path, if rng.percent(25) { format!("\u{FEFF}{}", text.replace('\n', "\r\n")) } else { text }));
    }
    files
}
