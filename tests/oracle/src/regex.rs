//! Regular parts in the syntax of the regex crate: a printer, and a reader of what that prints.

use crate::model::{AtLeast, Case, Class, Element, Encoding, Literal, Polarity, Repetition};
use crate::print::postfix;

const ANY: &str = "(?s:.)";

/// The regex that matches what `inside` does, unless that uses a rule or `until`. It is read from its own pattern, so
/// that two regexes are equal exactly if they are written alike.
pub(crate) fn of(inside: &Element, encoding: Encoding) -> Option<Element> {
    let once = read(&pattern(inside, encoding)?, encoding)?;
    read(&pattern(once.parts()[0], encoding)?, encoding)
}

pub(crate) fn pattern(element: &Element, encoding: Encoding) -> Option<String> {
    let grouped = |it| Some(format!("(?:{})", pattern(it, encoding)?));
    let operand = |it: &Element| match it {
        Element::Class(_) => pattern(it, encoding),
        Element::Literal(literal) if literal.text.chars().count() == 1 => pattern(it, encoding),
        // A group that captures means no more than one that does not.
        _ => Some(format!("({})", pattern(it, encoding)?)),
    };
    Some(match element {
        Element::Literal(Literal { text, case }) => {
            let bytes = encoding.encode(text);
            let whole = str::from_utf8(&bytes).map(|text| (text, Encoding::Utf8));
            let (text, encoding) = whole.unwrap_or((text, encoding));
            // Beyond ASCII, a regex knows more cases than a literal does.
            let cased = |c: char| match case {
                Case::Any if c.is_ascii_alphabetic() => format!("(?i:{c})"),
                _ => character(c, encoding),
            };
            text.chars().map(cased).collect()
        }
        Element::Class(class) if class.ranges().is_empty() => ANY.to_owned(),
        Element::Class(class) => {
            let range = |&(low, high): &(char, char)| match [low, high].map(|c| character(c, encoding)) {
                [low, high] if low == high => low,
                [low, high] => format!("{low}-{high}"),
            };
            let negation = if class.polarity() == Polarity::Negated { "^" } else { "" };
            format!("[{negation}{}]", class.ranges().iter().map(range).collect::<String>())
        }
        Element::Regular(inner) | Element::Regex(inner) => grouped(inner)?,
        Element::Sequence(parts) => {
            let part = |it| if matches!(it, &Element::Choice(_)) { grouped(it) } else { pattern(it, encoding) };
            parts.iter().map(part).collect::<Option<_>>()?
        }
        Element::Choice(branches) => {
            branches.iter().map(|it| pattern(it, encoding)).collect::<Option<Vec<_>>>()?.join("|")
        }
        Element::Repeat(item, repetition) => operand(item)? + &postfix(*repetition),
        Element::Separated { item, separator, at_least } => {
            let (item, separator) = (operand(item)?, operand(separator)?);
            format!("({item}({separator}{item})*){}", if *at_least == AtLeast::Zero { "?" } else { "" })
        }
        Element::Until(_) | Element::Recover | Element::Rule(_) | Element::Instance(..) | Element::Parameter(_) => {
            return None;
        }
        Element::Look(..) | Element::End | Element::Newline | Element::Aligned | Element::Block(_) => return None,
    })
}

fn character(c: char, encoding: Encoding) -> String {
    let is_plain = if c.is_ascii() { c.is_ascii_alphanumeric() || c == ' ' } else { encoding == Encoding::Utf8 };
    if is_plain { c.to_string() } else { format!("\\x{:02X}", u32::from(c)) }
}

pub(crate) fn read(pattern: &str, encoding: Encoding) -> Option<Element> {
    let mut reader = PatternReader { rest: pattern, encoding };
    let inside = reader.choice()?;
    reader.rest.is_empty().then(|| Element::Regex(Box::new(inside)))
}

struct PatternReader<'p> {
    rest: &'p str,
    encoding: Encoding,
}

impl PatternReader<'_> {
    fn choice(&mut self) -> Option<Element> {
        let mut branches = Vec::new();
        while branches.is_empty() || self.eat("|") {
            let mut parts = Vec::new();
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let atom = self.atom()?;
                parts.push(self.repetition().into_iter().fold(atom, Element::repeat));
            }
            branches.push(Element::sequence(parts));
        }
        Some(Element::choice(branches))
    }

    fn repetition(&mut self) -> Option<Repetition> {
        let counted = self.rest.strip_prefix('{').and_then(|it| it.split_once('}')).and_then(|(counts, _)| {
            let (least, most) = counts.split_once(',').unwrap_or((counts, counts));
            Some(Repetition::Between(least.parse().ok()?, most.parse().ok()?))
        });
        [Repetition::Optional, Repetition::Star, Repetition::Plus]
            .into_iter()
            .chain(counted)
            .find(|&it| self.eat(&postfix(it)))
    }

    fn atom(&mut self) -> Option<Element> {
        if self.eat(ANY) {
            return Some(Element::Class(Class::of([], Polarity::Negated)));
        }
        if self.eat("[") {
            let polarity = if self.eat("^") { Polarity::Negated } else { Polarity::Listed };
            let mut ranges = Vec::new();
            while !self.eat("]") {
                let low = self.character()?.parse().ok()?;
                ranges.push((low, if self.eat("-") { self.character()?.parse().ok()? } else { low }));
            }
            return Some(Element::Class(Class::new(ranges, polarity)));
        }
        let inside = if self.eat("(?i:") {
            Element::Literal(Literal { text: self.character()?, case: Case::Any })
        } else if self.eat("(?:") || self.eat("(") {
            self.choice()?
        } else {
            return self.character().map(Element::literal);
        };
        self.eat(")").then_some(inside)
    }

    /// One character, which under `bytes` may be several of the grammar's.
    fn character(&mut self) -> Option<String> {
        if self.eat("\\x") {
            let digits;
            (digits, self.rest) = self.rest.split_at_checked(2)?;
            return Some(char::from(u8::from_str_radix(digits, 16).ok()?).to_string());
        }
        let c = self.rest.chars().next().filter(|c| !c.is_ascii_punctuation())?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(self.encoding.decode(c.to_string().as_bytes()).into_owned())
    }

    fn eat(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }
}
