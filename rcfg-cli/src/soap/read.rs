//! Reads the input format of SOAP, the parser generator of Salomon's thesis (appendix F.2).

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::source::SourceFault;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SoapKind {
    Name(String),
    /// Each of its characters is a terminal.
    Quoted(String),
}

#[derive(Clone, Debug)]
pub struct SoapWord {
    pub kind: SoapKind,
    pub range: Range<usize>,
}

pub struct SoapProduction {
    pub left: SoapWord,
    pub alternatives: Vec<SoapAlternative>,
}

pub struct SoapAlternative {
    pub symbols: Vec<SoapWord>,
    pub action: Option<String>,
    pub range: Range<usize>,
}

/// An exclusion, whose left side is one symbol, or an adjacency restriction.
pub struct Relation {
    pub left: Vec<SoapWord>,
    pub right: Vec<SoapWord>,
    pub range: Range<usize>,
}

/// A grammar without its `<BOF>` and `<EOF>`. The first production is that of the start symbol.
#[derive(Default)]
pub struct Soap {
    pub productions: Vec<SoapProduction>,
    pub exclusions: Vec<Relation>,
    pub restrictions: Vec<Relation>,
}

const OPERATORS: [&str; 5] = ["=", "|", "@", "#", "-/-"];

impl SoapWord {
    pub fn name(&self) -> Option<&str> {
        if let SoapKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    fn is(&self, name: &str) -> bool {
        self.name() == Some(name)
    }

    fn fault(&self, message: impl Into<String>) -> SourceFault {
        SourceFault::new(self.range.clone(), message)
    }
}

/// Whether the first line that is no comment names SOAP's format.
pub fn is_soap(text: &str) -> bool {
    let mut words = text.lines().flat_map(|line| line.split('!').next().unwrap_or_default().split_whitespace());
    words.next().is_some_and(|word| word.eq_ignore_ascii_case("soap"))
        && words.next().is_some_and(|word| word.starts_with(|first: char| first.is_ascii_digit()))
}

pub fn read(text: &str) -> Result<Soap, SourceFault> {
    let mut statements = statements(text)?.into_iter();
    let header = statements.next().unwrap_or_default();
    match &header[..] {
        [format, version] if format.name().is_some_and(|name| name.eq_ignore_ascii_case("soap")) => {
            // The thesis has grammars of version 1.1 too, in the same form.
            if !version.is("1") && !version.is("1.1") {
                return Err(version.fault("the known versions of SOAP's format are 1 and 1.1"));
            }
        }
        _ => return Err(SourceFault::new(range_of(&header), "a SOAP grammar begins with the line `SOAP 1`")),
    }
    let mut soap = Soap::default();
    statements.try_for_each(|words| soap.statement(&words))?;
    if soap.productions.is_empty() {
        return Err(SourceFault::new(range_of(&header), "this grammar has no production"));
    }
    soap.drop_marker("<BOF>", |_| 0);
    soap.drop_marker("<EOF>", |len| len.saturating_sub(1));
    soap.check()?;
    Ok(soap)
}

fn range_of(words: &[SoapWord]) -> Range<usize> {
    words.first().zip(words.last()).map_or(0..0, |(first, last)| first.range.start..last.range.end)
}

/// A rule begins in the first column.
fn statements(text: &str) -> Result<Vec<Vec<SoapWord>>, SourceFault> {
    let (mut statements, mut rest): (Vec<Vec<SoapWord>>, _) = (Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let start = text.len() - rest.len();
        if rest.starts_with('!') {
            rest = rest.trim_start_matches(|character| character != '\n').trim_start();
            continue;
        }
        let (kind, len) = if rest.starts_with('"') { quoted(rest, start)? } else { name(rest) };
        let word = SoapWord { kind, range: start..start + len };
        match statements.last_mut() {
            Some(statement) if !text[..start].ends_with('\n') => statement.push(word),
            _ => statements.push(vec![word]),
        }
        rest = rest[len..].trim_start();
    }
    Ok(statements)
}

fn name(rest: &str) -> (SoapKind, usize) {
    let ends =
        |&(at, character): &(usize, char)| character.is_whitespace() || character == '!' && !rest[..at].ends_with('\\');
    let len = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
    (SoapKind::Name(rest[..len].to_owned()), len)
}

fn quoted(rest: &str, start: usize) -> Result<(SoapKind, usize), SourceFault> {
    let (mut text, mut characters) = (String::new(), rest.char_indices().skip(1));
    while let Some((at, character)) = characters.next() {
        text.push(match character {
            '"' if text.is_empty() => {
                return Err(SourceFault::new(start..start + 2, "a quoted symbol needs a character"));
            }
            '"' => return Ok((SoapKind::Quoted(text), at + 1)),
            '\n' => break,
            '\\' => match characters.next().map(|(_, escaped)| escaped) {
                Some('n') => '\n',
                Some('f') => '\u{C}',
                Some('t') => '\t',
                Some('s') => ' ',
                Some(itself @ ('"' | '\\')) => itself,
                _ => {
                    return Err(SourceFault::new(
                        start + at..start + at + 1,
                        r#"the escapes are \n, \f, \t, \s, \" and \\"#,
                    ));
                }
            },
            _ => character,
        });
    }
    Err(SourceFault::new(start..start + 1, "this quote is not closed on its line"))
}

fn symbols(words: &[SoapWord]) -> Result<Vec<SoapWord>, SourceFault> {
    match words.iter().find(|word| OPERATORS.iter().any(|operator| word.is(operator))) {
        Some(operator) => Err(operator.fault("this cannot stand here; as a symbol it needs quotes or a backslash")),
        None => Ok(words.to_vec()),
    }
}

impl Soap {
    fn statement(&mut self, words: &[SoapWord]) -> Result<(), SourceFault> {
        let range = range_of(words);
        match words {
            [left, operator, right @ ..] if operator.is("=") || operator.is("#") => {
                if symbols(&words[..1])?[0].name().is_none() {
                    return Err(left.fault("a quoted symbol is a terminal, and cannot be a left part"));
                } else if operator.is("=") {
                    self.productions
                        .push(SoapProduction { left: left.clone(), alternatives: alternatives(operator, right)? });
                    return Ok(());
                }
                let one = |side: &[SoapWord]| match symbols(side)?.as_slice() {
                    [only] => Ok(only.clone()),
                    _ => Err(SourceFault::new(range.clone(), "each right part of an exclusion is one symbol")),
                };
                let right = right.split(|word| word.is("|")).map(one).collect::<Result<_, _>>()?;
                self.exclusions.push(Relation { left: vec![left.clone()], right, range });
            }
            _ => {
                let at = words.iter().position(|word| word.is("-/-")).filter(|&at| at > 0 && at + 1 < words.len());
                let expected =
                    "expected `A = ...`, `A # ...` or `A -/- B`; a line that goes on a rule begins with a blank";
                let at = at.ok_or_else(|| SourceFault::new(range.clone(), expected))?;
                self.restrictions.push(Relation {
                    left: symbols(&words[..at])?,
                    right: symbols(&words[at + 1..])?,
                    range,
                });
            }
        }
        Ok(())
    }

    /// A parser has both markers by itself. One may stand in a rule that is used only at that end of the text.
    fn drop_marker(&mut self, marker: &str, edge: fn(usize) -> usize) {
        let mut uses: HashMap<String, usize> = HashMap::new();
        self.symbols().filter_map(SoapWord::name).for_each(|name| *uses.entry(name.to_owned()).or_default() += 1);
        let (mut next, mut seen) = (Some(0), HashSet::new());
        while let Some(index) = next.filter(|&index| seen.insert(index)) {
            let [only] = &mut self.productions[index].alternatives[..] else { return };
            let at = edge(only.symbols.len());
            let Some(name) = only.symbols.get(at).and_then(SoapWord::name).map(str::to_owned) else { return };
            if name == marker {
                only.symbols.remove(at);
            }
            next = self.productions.iter().position(|production| production.left.is(&name) && uses[&name] == 1);
        }
    }

    /// The symbols of all right parts of productions.
    pub fn symbols(&self) -> impl Iterator<Item = &SoapWord> {
        self.productions
            .iter()
            .flat_map(|production| &production.alternatives)
            .flat_map(|alternative| &alternative.symbols)
    }

    pub fn nonterminals(&self) -> HashSet<&str> {
        self.productions.iter().filter_map(|production| production.left.name()).collect()
    }

    fn check(&self) -> Result<(), SourceFault> {
        let related =
            || self.exclusions.iter().chain(&self.restrictions).flat_map(|rule| rule.left.iter().chain(&rule.right));
        if let Some(marker) = self.symbols().chain(related()).find(|word| word.is("<BOF>") || word.is("<EOF>")) {
            return Err(marker.fault("`<BOF>` can only begin the start symbol's one right part, and `<EOF>` end it"));
        }
        let start = &self.productions[0].left;
        if let Some(used) = self.symbols().find(|word| word.kind == start.kind) {
            return Err(used.fault("the start symbol may not stand in a right part; add `S' = <BOF> S <EOF>` above"));
        }
        let mut defined = HashSet::new();
        if let Some(again) = self.productions.iter().find(|production| !defined.insert(production.left.name())) {
            return Err(again.left.fault("this has a production already; join their right parts with `|`"));
        }
        let known: HashSet<&str> = self.symbols().filter_map(SoapWord::name).chain(self.nonterminals()).collect();
        match related().find(|word| word.name().is_some_and(|name| !known.contains(name))) {
            Some(unknown) => Err(unknown.fault("this symbol stands in no production")),
            None => Ok(()),
        }
    }
}

/// `@ action @` holds for the right parts after it too, until one names another.
fn alternatives(equals: &SoapWord, words: &[SoapWord]) -> Result<Vec<SoapAlternative>, SourceFault> {
    let (mut alternatives, mut repeated) = (Vec::new(), None);
    let mut operators = [equals].into_iter().chain(words.iter().filter(|word| word.is("|")));
    for part in words.split(|word| word.is("|")) {
        let (right, tail) = part.split_at(part.iter().position(|word| word.is("@")).unwrap_or(part.len()));
        let action = match tail {
            [] => repeated.clone(),
            [_, name, again @ ..]
                if symbols(&tail[1..2]).is_ok()
                    && name.name().is_some()
                    && again.len() <= 1
                    && again.iter().all(|word| word.is("@")) =>
            {
                let action = name.name().filter(|&name| name != "Default").map(str::to_owned);
                repeated = action.clone().filter(|_| !again.is_empty());
                action
            }
            _ => return Err(SourceFault::new(range_of(tail), "expected `@ action` or `@ action @`")),
        };
        let operator = operators.next().unwrap_or(equals);
        let range = if right.is_empty() { operator.range.clone() } else { range_of(right) };
        alternatives.push(SoapAlternative { symbols: symbols(right)?, action, range });
    }
    Ok(alternatives)
}
