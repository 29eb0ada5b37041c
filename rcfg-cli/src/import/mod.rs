//! `rcfg import`.

mod soap;
mod yacc;

use std::collections::{HashMap, HashSet};

use annotate_snippets::Level;

use crate::files;
use crate::options::Import;
use crate::output::{self, CommandError, Output, Status};
use crate::source::{File, name_from};

/// How many stubs the note lists.
const NAMED_STUBS: usize = 12;

/// A grammar in rcfg's notation, without its header.
#[derive(Default)]
struct Draft {
    body: String,
    /// What its `#[rcfg(...)]` must hold.
    settings: Vec<String>,
    /// What could not be carried over.
    notes: Vec<String>,
}

/// A token rule for the user to fill in.
struct Stub {
    label: Option<String>,
    name: String,
    /// What stands in for its spelling.
    text: String,
}

/// Gives each symbol a name of its own that rcfg takes.
#[derive(Default)]
struct Namer {
    names: HashMap<String, String>,
    taken: HashSet<String>,
}

pub fn run(options: &Import, out: &mut Output) -> Result<Status, CommandError> {
    let (name, asked) = header(options)?;
    let file = File::new(&options.path, files::read_old_text(&options.path)?);
    let is_soap =
        options.path.extension().is_some_and(|extension| extension == "soap") || crate::soap::is_soap(&file.text);
    let draft = if is_soap { soap::draft(&file.text) } else { yacc::draft(&file.text) };
    let Draft { body, settings, notes } = draft.map_err(|fault| file.refuse(&fault))?;
    if !settings.is_empty() && !asked.is_empty() {
        let message = format!("{} needs `conflicts = yacc`, which allows no other construction", file.name);
        return Err(CommandError::unusable(message));
    }
    let settings = [settings, asked].concat().join(", ");
    let attribute = if settings.is_empty() { settings } else { format!("#[rcfg({settings})]\n") };
    let header = format!("{attribute}pub grammar {name};\n");
    let comments: String = notes.iter().map(|note| format!("// Note: {note}\n")).collect();
    let mut text = format!("{comments}{}{header}\n{body}", if notes.is_empty() { "" } else { "\n" });
    if options.destination.file().is_some_and(|path| path.extension().is_some_and(|extension| extension == "rs")) {
        let lines: String = text.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n").collect();
        text = format!("rcfg::rcfg! {{\n{lines}}}\n");
    }
    options.destination.write(&text, &options.path, out)?;
    if options.destination.file().is_some() {
        notes.iter().for_each(|note| output::tell(Level::NOTE, note));
    }
    Ok(Status::Fine)
}

/// The name and the settings that the options ask for.
fn header(Import { construction, name, path, .. }: &Import) -> Result<(String, Vec<String>), CommandError> {
    construction.apply(&mut Default::default())?;
    let name = name.clone().unwrap_or_else(|| name_from(path));
    if identifier(&name) != name {
        return Err(CommandError::unusable(format!("`{name}` cannot name a grammar")));
    }
    let settings = [
        construction.method.map(|method| format!("method = {}", method.name())),
        construction.lookahead.map(|tokens| format!("lookahead = {tokens}")),
        construction.no_fuse.then(|| "fuse = false".to_owned()),
    ];
    Ok((name, settings.into_iter().flatten().collect()))
}

fn identifier(written: &str) -> String {
    const RESERVED: [&str; 13] = [
        "layout", "until", "recover", "grammar", "include", "pub", "true", "false", "self", "Self", "super", "crate",
        "_",
    ];
    let name: String = written.chars().map(|one| if one.is_ascii_alphanumeric() { one } else { '_' }).collect();
    match name.trim_matches('_') {
        _ if RESERVED.contains(&written) => format!("{written}_"),
        "" => "symbol".to_owned(),
        inner if inner.starts_with(|first: char| first.is_ascii_digit()) => format!("n{inner}"),
        _ => name,
    }
}

impl Namer {
    /// The names that need no change keep it, whatever else would become the same.
    fn new<'n>(written: impl Iterator<Item = &'n str>) -> Self {
        let mut namer = Self::default();
        written.filter(|&name| identifier(name) == name).for_each(|name| _ = namer.name(name));
        namer
    }

    fn name(&mut self, written: &str) -> String {
        if !self.names.contains_key(written) {
            let fresh = self.fresh(written);
            self.names.insert(written.to_owned(), fresh);
        }
        self.names[written].clone()
    }

    fn fresh(&mut self, like: &str) -> String {
        let base = identifier(like);
        let mut candidates = (1..).map(|count| if count == 1 { base.clone() } else { format!("{base}{count}") });
        candidates.find(|name| self.taken.insert(name.clone())).unwrap_or(base)
    }
}

impl Draft {
    /// Each alternative comes with its comment, which may be empty.
    fn rule(&mut self, head: &str, alternatives: &[(String, String)]) {
        let texts: Vec<&str> = alternatives.iter().map(|one| if one.0.is_empty() { "()" } else { &one.0 }).collect();
        let line = format!("{head} = {};\n", texts.join(" | "));
        if line.len() <= 80 && alternatives.iter().all(|one| one.1.is_empty() && !one.0.starts_with('#')) {
            self.body += &line;
            return;
        }
        self.body += &format!("{head} = {{\n");
        for (text, (_, comment)) in texts.iter().zip(alternatives) {
            self.body += &format!("    {text},{}{comment}\n", if comment.is_empty() { "" } else { " // " });
        }
        self.body += "};\n";
    }

    fn stubs(&mut self, stubs: &[Stub]) {
        if stubs.is_empty() {
            return;
        }
        self.body += "\n// Stubs: give each token its spelling, such as `#[longest] Number = <['0'..='9']+>;`.\n";
        for Stub { label, name, text } in stubs {
            let attribute = label.as_ref().map(|label| format!("#[label({label:?})]\n")).unwrap_or_default();
            self.body += &format!("{attribute}{name} = {text:?}; // stub\n");
        }
        let names: Vec<&str> = stubs.iter().map(|stub| stub.name.as_str()).take(NAMED_STUBS).collect();
        let more =
            if stubs.len() > names.len() { format!(" and {} more", stubs.len() - names.len()) } else { String::new() };
        self.notes.push(format!("these tokens are stubs to fill in: {}{more}.", names.join(", ")));
    }
}
