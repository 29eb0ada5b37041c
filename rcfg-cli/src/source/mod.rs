//! Finds the grammars of a file, and compiles them.

mod conditions;
mod configuration;
mod edits;
mod report;
mod rust;
mod service;
mod stored;

use std::ops::Range;
use std::path::Path;

use rcfg_core::compile::{Compiled, OnRefusal, compile_parsed};
use rcfg_core::diagnostic::Place;
use rcfg_core::grammar::{Fusing, Method, Pruning, Settings};
use rcfg_core::load::names::Names;
use rcfg_core::strategy::{Lowered, ProvedParser};
use rcfg_core::support::IdVec;
use rcfg_core::syntax::Parsed;
use rcfg_core::tokens::Alphabet;

pub use configuration::CfgOption;
pub use edits::Change;
pub use report::{File, SourceFault};

use crate::options::{ConstructionOptions, Selection};
use crate::output::CommandError;
use crate::{files, soap};

/// Where each place of a grammar is.
#[derive(Default)]
pub struct Places {
    /// The grammar's file, and then those that it includes.
    pub files: Vec<File>,
    pub ranges: IdVec<Place, (usize, Range<usize>)>,
}

/// A grammar that has been read.
pub struct Found {
    pub parsed: Parsed,
    pub places: Places,
    pub soap: Option<soap::Extras>,
}

/// A grammar that has been compiled, with or without errors.
pub struct CompiledFile {
    pub compiled: Compiled,
    pub places: Places,
    pub soap: Option<soap::Extras>,
}

/// Why a file has no grammar to compile.
pub enum Unread {
    Syntax(File, SourceFault),
    Other(CommandError),
}

impl From<CommandError> for Unread {
    fn from(failure: CommandError) -> Self {
        Self::Other(failure)
    }
}

impl From<Unread> for CommandError {
    fn from(unread: Unread) -> Self {
        match unread {
            Unread::Syntax(file, fault) => file.refuse(&fault),
            Unread::Other(failure) => failure,
        }
    }
}

/// The grammars of a file, or the one that is asked for. There is at least one.
pub fn find(path: &Path, selection: &Selection) -> Result<Vec<Found>, Unread> {
    let file = File::new(path, files::read_text(path)?);
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let configuration = selection.configuration();
    let found = match extension.to_str() {
        Some("rs") => rust::calls(&file, path, &configuration),
        Some("y" | "yy") => {
            let message = format!("{} is a Yacc grammar; `rcfg import` translates it", file.name);
            return Err(CommandError::unusable(message).into());
        }
        _ if extension == "soap" || soap::is_soap(&file.text) => soap::found(&file, path).map(|found| vec![found]),
        _ => rust::body(&file, path, &configuration).map(|found| vec![found]),
    };
    let mut found = found.map_err(|fault| Unread::Syntax(file.clone(), fault))?;
    let all = names(&found);
    if found.is_empty() {
        let message = format!("{} has no `rcfg!` call and no `#[rcfg::grammar]` module", file.name);
        return Err(CommandError::unusable(message).into());
    } else if let Some(name) = &selection.name {
        found.retain(|found| found.parsed.grammar.name == *name);
        if found.is_empty() {
            return Err(CommandError::unusable(format!("{} has no grammar `{name}`, only {all}", file.name)).into());
        }
    }
    Ok(found)
}

fn names(found: &[Found]) -> String {
    found.iter().map(|found| format!("`{}`", found.parsed.grammar.name)).collect::<Vec<_>>().join(", ")
}

/// The one grammar that is meant.
pub fn find_one(path: &Path, selection: &Selection) -> Result<Found, CommandError> {
    let [only] = <[Found; 1]>::try_from(find(path, selection)?).map_err(|several| {
        let message = format!("{} has the grammars {}; pick one with --grammar", path.display(), names(&several));
        CommandError::unusable(message)
    })?;
    only.tell_configuration(selection);
    Ok(only)
}

/// Compiles it, and tells of its errors and warnings.
pub fn compile(path: &Path, selection: &Selection) -> Result<CompiledFile, CommandError> {
    let source = find_one(path, selection)?.compile(selection)?;
    source.tell_diagnostics();
    Ok(source)
}

impl Found {
    pub fn compile(mut self, selection: &Selection) -> Result<CompiledFile, CommandError> {
        let grammar = &mut self.parsed.grammar;
        selection.construction.apply(&mut grammar.settings)?;
        if selection.no_prune {
            grammar.settings.pruning = Pruning::Off;
        }
        if selection.ignore_exclusions {
            grammar.exclusions.clear();
        }
        if selection.ignore_restrictions {
            grammar.restrictions.clear();
        }
        Ok(CompiledFile {
            compiled: compile_parsed(self.parsed, OnRefusal::Explain),
            places: self.places,
            soap: self.soap,
        })
    }
}

impl ConstructionOptions {
    pub fn apply(&self, settings: &mut Settings) -> Result<(), CommandError> {
        settings.method = self.method.or(settings.method);
        settings.lookahead = self.lookahead.or(settings.lookahead);
        if self.no_fuse {
            settings.fusing = Fusing::Characters;
        }
        match (settings.method, self.lookahead) {
            (Some(method @ (Method::Lr0 | Method::Nslr | Method::Nlalr)), Some(2..)) => {
                Err(CommandError::unusable(format!("--lookahead widens slr, lalr and lr1, but not {}", method.name())))
            }
            _ => Ok(()),
        }
    }
}

impl CompiledFile {
    pub fn parser(&self) -> Result<&ProvedParser, CommandError> {
        self.compiled.parser.as_ref().ok_or(CommandError::TOLD)
    }

    pub fn names(&self, lowered: &Lowered, alphabet: &Alphabet) -> Names {
        let mut names = Names::of(&self.compiled.grammar, lowered, alphabet);
        if self.soap.is_some() {
            soap::rename(&mut names, &self.compiled.grammar);
        }
        names
    }
}

/// A name for the grammar of a file that gives none: `calc-2.y` has `Calc2`.
pub fn name_from(path: &Path) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let words = stem.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic()) && name != "Self";
    if is_name { name } else { format!("Grammar{name}") }
}
