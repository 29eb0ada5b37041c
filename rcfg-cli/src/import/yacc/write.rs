//! Writes a Yacc grammar in rcfg's notation: for the user, or as a copy to prove things about.

use std::collections::BTreeSet;

use super::marks::Marks;
use super::model::{END, Symbol, Yacc, YaccAlternative, YaccRule, named};
use super::spelling::Spelling;
use crate::import::Draft;

/// What becomes of the conflicts.
#[derive(Clone, Copy)]
pub enum Style<'m> {
    /// These marks and restrictions take them away. A grammar with no conflict needs none.
    Marked(&'m Marks),
    /// `conflicts = yacc` settles them.
    Settled,
    /// Its levels settle some, and forks follow the rest.
    Forked,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    User,
    /// The automaton must have a reduction for each alternative of the Yacc grammar, and no other.
    Proof,
}

struct Writer<'y> {
    yacc: &'y Yacc,
    style: Style<'y>,
    purpose: Purpose,
    spelling: Spelling,
    draft: Draft,
}

/// Whether the end of the input can take part in a conflict as other tokens do.
pub fn names_the_end(yacc: &Yacc) -> bool {
    yacc.level(&named(END)).is_some() || yacc.symbols().any(|symbol| *symbol == named(END))
}

/// The rules come first in the draft, in their order.
pub fn write(yacc: &Yacc, style: Style<'_>, purpose: Purpose) -> Draft {
    let spelling = if purpose == Purpose::User { Spelling::for_users(yacc) } else { Spelling::for_proofs(yacc) };
    let mut writer = Writer { yacc, style, purpose, spelling, draft: Draft::default() };
    if purpose == Purpose::User {
        writer.layout();
    }
    if !matches!(style, Style::Marked(_)) {
        writer.declarations();
    }
    yacc.rules.iter().for_each(|rule| writer.rule(rule));
    match (purpose, style) {
        (Purpose::Proof, _) if names_the_end(yacc) => writer.ended_starts(),
        (Purpose::User, Style::Marked(_)) => writer.longest_literals(),
        _ => {}
    }
    writer.draft.stubs(&writer.spelling.stubs);
    writer.draft
}

impl Writer<'_> {
    fn layout(&mut self) {
        let is_free = |blank: &char| self.spelling.literals.iter().all(|literal| !literal.contains(*blank));
        let blanks = Vec::from_iter(" \t\r\n".chars().filter(is_free).map(|blank| format!("{blank:?}")));
        if !blanks.is_empty() {
            self.draft.body += &format!("layout = [{}];\n\n", blanks.join(" | "));
            self.draft.notes.push("the layout is a guess, since the lexer is not in this file.".to_owned());
        }
    }

    fn declarations(&mut self) {
        let (spelling, body) = (&self.spelling, &mut self.draft.body);
        declare(body, "token", spelling.stubs.iter().map(|stub| stub.name.as_str()));
        let mut seen = BTreeSet::new();
        for (tie, tokens) in &self.yacc.levels {
            let written = tokens.iter().filter(|&token| seen.insert(token)).filter_map(|token| spelling.get(token));
            declare(body, tie.directive(), written.map(as_level));
        }
        body.push('\n');
    }

    fn rule(&mut self, rule: &YaccRule) {
        let name = self.spelling.of(&named(&rule.name)).to_owned();
        let (mut alternatives, mut after) = (Vec::new(), String::new());
        for alternative in &rule.alternatives {
            let text = match self.style {
                Style::Marked(marks) => self.marked(&name, alternative, marks, &mut after),
                Style::Settled | Style::Forked => self.attributes(rule, alternative) + &self.all(&alternative.symbols),
            };
            alternatives.push((text, String::new()));
        }
        let is_wrapped = self.purpose == Purpose::Proof && names_the_end(self.yacc);
        let visibility = if self.yacc.starts.contains(&rule.name) && !is_wrapped { "pub " } else { "" };
        self.draft.rule(&format!("{visibility}{name}"), &alternatives);
        self.draft.body += &after;
    }

    fn attributes(&self, rule: &YaccRule, alternative: &YaccAlternative) -> String {
        let (yacc, wanted) = (self.yacc, self.yacc.ranking_token(alternative));
        let is_token = |symbol: &&Symbol| yacc.nonterminal(symbol).is_none() && self.spelling.of(symbol) != "@end";
        let implied = alternative.symbols.iter().rfind(is_token).filter(|token| yacc.level(token).is_some());
        let mut attributes = String::new();
        if wanted != implied || alternative.precedence.is_some() && wanted.is_some() {
            attributes = format!("#[prec({})] ", wanted.map_or("", |token| as_level(self.spelling.of(token))));
        }
        let outranks = |other: &YaccAlternative| other.rank.is_some() && other.rank < alternative.rank;
        if matches!(self.style, Style::Forked) && rule.alternatives.iter().any(outranks) {
            attributes += "#[prefer] ";
        }
        attributes
    }

    /// A restriction needs a rule to stand on, which is added to `after`.
    fn marked(&mut self, name: &str, alternative: &YaccAlternative, marks: &Marks, after: &mut String) -> String {
        let winners = marks.restrictions.get(&alternative.number);
        let mut text = self.all(&alternative.symbols);
        // One token alone could make a token rule, which has no reduction and whose restrictions layout lifts.
        if let [only] = &alternative.symbols[..]
            && (winners.is_some() || self.purpose == Purpose::Proof && self.yacc.nonterminal(only).is_none())
        {
            text += " ()";
        }
        if let Some(winners) = winners {
            let short = self.spelling.namer.fresh(&format!("{name}_short"));
            let inline = if self.purpose == Purpose::Proof { "#[inline] " } else { "" };
            *after += &format!("{inline}{short} = {text};\n{short} -/- {};\n", self.all(winners));
            text = short;
        }
        marks.precedences.get(&alternative.number).cloned().unwrap_or_default() + &text
    }

    /// Bison's own first rule, `$accept: start $end`.
    fn ended_starts(&mut self) {
        for start in &self.yacc.starts {
            let (name, symbols) = (self.spelling.namer.fresh("accept"), self.all(&[named(start), named(END)]));
            self.draft.body += &format!("pub {name} = {symbols};\n");
        }
    }

    /// A lexer takes the longest of two literals where one begins the other.
    fn longest_literals(&mut self) {
        let literals = &self.spelling.literals;
        for short in literals {
            let mut rests: Vec<&str> = literals.iter().filter_map(|long| long.strip_prefix(short.as_str())).collect();
            rests.retain(|rest| !rest.is_empty());
            rests.dedup_by(|longer, shorter| longer.starts_with(*shorter));
            if !rests.is_empty() {
                let rests = Vec::from_iter(rests.iter().map(|rest| format!("{rest:?}")));
                self.draft.body += &format!("{short:?} -/- <{}>;\n", rests.join(" | "));
            }
        }
    }

    fn all<'s>(&self, symbols: impl IntoIterator<Item = &'s Symbol>) -> String {
        let written = Vec::from_iter(symbols.into_iter().map(|symbol| self.spelling.of(symbol)));
        if written.is_empty() { "()".to_owned() } else { written.join(" ") }
    }
}

/// `@end` is no token, but its level can still be named.
fn as_level(written: &str) -> &str {
    if written == "@end" { END } else { written }
}

fn declare<'n>(body: &mut String, directive: &str, names: impl Iterator<Item = &'n str>) {
    const WIDTH: usize = 100;
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() < WIDTH => *line += &format!(" {name}"),
            _ => lines.push(name.to_owned()),
        }
    }
    if !lines.is_empty() {
        *body += &format!("%{directive} {};\n", lines.join("\n    "));
    }
}
