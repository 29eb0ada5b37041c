//! Reads the untyped style back, so that cases can be kept as text.

mod lex;

use self::lex::Lexeme;
use crate::model::{
    Adjacency, Alternative, Associativity, AtLeast, Class, Element, Encoding, Exclusion, Grammar, Munch, Polarity,
    Precedence, Repetition, Rule, RuleId, Spacing,
};
use crate::print::TYPED_COMMENT;
use crate::regex;
use crate::scan::{Predicate, ScanFunction};

type Result<T> = std::result::Result<T, String>;

/// Reads a grammar whose first rule is `S`. The header and `pub` may be left out; of the settings, only
/// `bytes` counts.
pub fn read(source: &str) -> Result<Grammar> {
    let is_bytes = source.split_once("grammar ").is_some_and(|(settings, _)| settings.contains("bytes"));
    let encoding = if is_bytes { Encoding::Bytes } else { Encoding::Utf8 };
    let lexemes = lex::lex(source, encoding)?;
    let lexemes = after_header(&lexemes);
    let heads = lexemes.split(|it| *it == Lexeme::Mark(";")).filter_map(head);
    let (names, parameters): (Vec<_>, Vec<_>) = heads.filter(|it| it.0 != "layout").unzip();
    if names.first() != Some(&"S") {
        return Err("the first rule must be `S`".to_owned());
    }
    if let Some(index) = (0..names.len()).find(|&index| names[..index].contains(&names[index])) {
        return Err(format!("`{}` is defined twice", names[index]));
    }
    let mut reader = Reader { rest: lexemes, encoding, names, parameters, scope: Vec::new() };
    let mut grammar = Grammar { encoding, ..Grammar::default() };
    while !reader.rest.is_empty() {
        reader.statement(&mut grammar)?;
        reader.expect(";")?;
        reader.scope.clear();
    }
    Ok(grammar)
}

fn layout_number(name: &str) -> Result<usize> {
    let number = if name == "default" { Some(0) } else { name.strip_prefix('L').and_then(|it| it.parse().ok()) };
    number.ok_or_else(|| format!("unknown layout `{name}`"))
}

fn after_header(lexemes: &[Lexeme]) -> &[Lexeme] {
    let is_header =
        |it: &[Lexeme]| matches!(it, [Lexeme::Name(word), Lexeme::Name(_), Lexeme::Mark(";")] if word == "grammar");
    lexemes.windows(3).position(is_header).map_or(lexemes, |index| &lexemes[index + 3..])
}

/// The name and the parameters of the rule that `lexemes` begin to define, if they do.
fn head(lexemes: &[Lexeme]) -> Option<(&str, Vec<&str>)> {
    let end = lexemes.iter().position(|it| matches!(it, Lexeme::Mark("=" | ";")))?;
    let after_attributes = lexemes[..end].rsplit(|it| *it == Lexeme::Mark("]")).next()?;
    let mut names = after_attributes.iter().filter_map(|it| match it {
        Lexeme::Name(name) if name != "pub" => Some(name.as_str()),
        _ => None,
    });
    (lexemes[end] == Lexeme::Mark("=")).then_some((names.next()?, names.collect()))
}

struct Reader<'l> {
    rest: &'l [Lexeme],
    encoding: Encoding,
    /// The rules, in the order of their definitions.
    names: Vec<&'l str>,
    /// Those of each rule.
    parameters: Vec<Vec<&'l str>>,
    /// The parameters of the rule that is being read.
    scope: Vec<&'l str>,
}

impl<'l> Reader<'l> {
    fn statement(&mut self, grammar: &mut Grammar) -> Result<()> {
        match self.rest {
            [Lexeme::Name(name), Lexeme::Mark("="), rest @ ..] if name == "layout" => {
                self.rest = rest;
                grammar.layout = self.branches()?;
            }
            [Lexeme::Name(name), Lexeme::Name(own), Lexeme::Mark("="), rest @ ..] if name == "layout" => {
                self.rest = rest;
                grammar.named_layouts.push(self.branches()?);
                if layout_number(own)? != grammar.named_layouts.len() {
                    return Err("the named layouts must be `L1`, `L2` and so on".to_owned());
                }
            }
            [Lexeme::Name(name), Lexeme::Mark("#"), rest @ ..] => {
                self.rest = rest;
                let rule = self.rule_id(name)?;
                grammar.exclusions.push(Exclusion { rule, excluded: self.branches()? });
            }
            _ if head(self.rest).is_some() => grammar.rules.push(self.rule()?),
            _ => {
                let left = self.elements()?;
                self.expect("-/-")?;
                grammar.adjacencies.push(Adjacency { left, right: self.elements()? });
            }
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<Rule> {
        let mut rule = Rule { typed: self.eat(TYPED_COMMENT), ..Rule::default() };
        while self.eat("#[") {
            match self.name()? {
                "tight" => rule.spacing = Spacing::Tight,
                "spaced" => rule.spacing = Spacing::Spaced,
                "longest" => rule.munch = Munch::Longest,
                "word" => rule.munch = Munch::Word { soft: self.soft_words()? },
                "scan" => rule.scan = Some(self.argument(ScanFunction::named)?),
                "when" => rule.when = Some(self.argument(Predicate::named)?),
                "layout" => rule.layout = Some(self.argument(|name| layout_number(name).ok())?),
                "inline" => rule.inline = true,
                other => return Err(format!("unknown rule attribute `{other}`")),
            }
            self.expect("]")?;
        }
        rule.name = match self.name()? {
            "pub" => self.name()?.to_owned(),
            name => name.to_owned(),
        };
        if self.eat("(") {
            self.scope = self.list(",", Self::name)?;
            rule.parameters = self.scope.len();
            self.expect(")")?;
        }
        self.expect("=")?;
        if self.eat("{") {
            while !self.eat("}") {
                rule.alternatives.extend(self.list("|", Self::alternative)?);
                self.eat(",");
            }
        } else {
            rule.alternatives = self.list("|", Self::alternative)?;
        }
        Ok(rule)
    }

    /// A name in brackets, which `find` knows.
    fn argument<T>(&mut self, find: impl Fn(&str) -> Option<T>) -> Result<T> {
        self.expect("(")?;
        let name = self.name()?;
        self.expect(")")?;
        find(name).ok_or_else(|| format!("unknown argument `{name}`"))
    }

    fn soft_words(&mut self) -> Result<Vec<String>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        if self.name()? != "soft" {
            return Err("expected `soft`".to_owned());
        }
        self.expect("(")?;
        let words = self.list(",", Self::text)?;
        self.expect(")")?;
        self.expect(")")?;
        Ok(words)
    }

    fn alternative(&mut self) -> Result<Alternative> {
        let (mut precedence, mut is_preferred) = (None, false);
        while self.eat("#[") {
            let associativity = match self.name()? {
                "prefer" => {
                    is_preferred = true;
                    self.expect("]")?;
                    continue;
                }
                "left" => Associativity::Left,
                "right" => Associativity::Right,
                "nonassoc" => Associativity::Nonassoc,
                other => return Err(format!("unknown alternative attribute `{other}`")),
            };
            self.expect("(")?;
            precedence = Some(Precedence { associativity, level: self.number()? });
            self.expect(")")?;
            self.expect("]")?;
        }
        Ok(Alternative { precedence, is_preferred, ..Alternative::new(self.elements()?) })
    }

    fn branches(&mut self) -> Result<Vec<Element>> {
        self.list("|", |reader| reader.elements().map(Element::sequence))
    }

    fn elements(&mut self) -> Result<Vec<Element>> {
        let mut elements = vec![self.element()?];
        while !matches!(self.rest, [] | [Lexeme::Mark(";" | "|" | ")" | ">" | "}" | "," | "-/-"), ..]) {
            elements.push(self.element()?);
        }
        Ok(elements)
    }

    fn element(&mut self) -> Result<Element> {
        let atom = self.atom()?;
        Ok(if self.eat("?") {
            atom.repeat(Repetition::Optional)
        } else if self.eat("*") {
            atom.repeat(Repetition::Star)
        } else if self.eat("+") {
            atom.repeat(Repetition::Plus)
        } else if self.eat("**") {
            atom.separated(self.atom()?, AtLeast::Zero)
        } else if self.eat("++") {
            atom.separated(self.atom()?, AtLeast::One)
        } else if self.eat("{") {
            let least = self.number()?;
            let most = if self.eat(",") { self.number()? } else { least };
            self.expect("}")?;
            if most < least {
                return Err(format!("{{{least},{most}}} runs backwards"));
            }
            atom.repeat(Repetition::Between(least as usize, most as usize))
        } else {
            atom
        })
    }

    fn atom(&mut self) -> Result<Element> {
        let (element, closer) = match self.next()? {
            Lexeme::Text(literal) => return Ok(Element::Literal(literal.clone())),
            Lexeme::Char(c) => return Ok(Element::literal(*c)),
            Lexeme::Name(name) if name == "until" && self.eat("(") => (Element::Until(self.text()?), ")"),
            Lexeme::Regex(pattern) => {
                return regex::read(pattern, self.encoding).ok_or_else(|| format!("unknown syntax in r\"{pattern}\""));
            }
            Lexeme::Name(name) if name == "recover" => return Ok(Element::Recover),
            Lexeme::Name(name) => return self.reference(name),
            Lexeme::Mark("&") => return Ok(Element::Look(Polarity::Listed, Box::new(self.element()?))),
            Lexeme::Mark("!") => return Ok(Element::Look(Polarity::Negated, Box::new(self.element()?))),
            Lexeme::Mark("@") => match self.name()? {
                "end" => return Ok(Element::End),
                "newline" => return Ok(Element::Newline),
                "aligned" => return Ok(Element::Aligned),
                "block" if self.eat("(") => (Element::Block(Box::new(Element::choice(self.branches()?))), ")"),
                other => return Err(format!("unknown element `@{other}`")),
            },
            Lexeme::Mark("(") if self.eat(")") => return Ok(Element::NOTHING),
            Lexeme::Mark("(") => (Element::choice(self.branches()?), ")"),
            Lexeme::Mark("<") => (Element::choice(self.branches()?).regular(), ">"),
            Lexeme::Mark("[") => (Element::Class(self.class()?), "]"),
            other => return Err(format!("expected an element, found {other:?}")),
        };
        self.expect(closer)?;
        Ok(element)
    }

    fn reference(&mut self, name: &str) -> Result<Element> {
        if let Some(index) = self.scope.iter().position(|it| *it == name) {
            return Ok(Element::Parameter(index));
        }
        let id = self.rule_id(name)?;
        if self.parameters[id.0].is_empty() {
            return Ok(Element::Rule(id));
        }
        self.expect("(")?;
        let arguments = self.list(",", |reader| reader.branches().map(Element::choice))?;
        self.expect(")")?;
        Ok(Element::Instance(id, arguments))
    }

    fn class(&mut self) -> Result<Class> {
        if self.eat("_") {
            return Ok(Class::of([], Polarity::Negated));
        }
        let polarity = if self.eat("^") { Polarity::Negated } else { Polarity::Listed };
        let ranges = self.list("|", |reader| {
            let low = reader.char()?;
            Ok((low, if reader.eat("..=") { reader.char()? } else { low }))
        })?;
        Ok(Class::new(ranges, polarity))
    }

    fn list<T>(&mut self, separator: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn rule_id(&self, name: &str) -> Result<RuleId> {
        let index = self.names.iter().position(|it| *it == name);
        index.map(RuleId).ok_or_else(|| format!("unknown rule `{name}`"))
    }

    fn name(&mut self) -> Result<&'l str> {
        match self.next()? {
            Lexeme::Name(name) => Ok(name),
            other => Err(format!("expected a name, found {other:?}")),
        }
    }

    fn number(&mut self) -> Result<u32> {
        match self.next()? {
            Lexeme::Number(number) => Ok(*number),
            other => Err(format!("expected a number, found {other:?}")),
        }
    }

    fn char(&mut self) -> Result<char> {
        match self.next()? {
            Lexeme::Char(c) => Ok(*c),
            other => Err(format!("expected a character, found {other:?}")),
        }
    }

    fn text(&mut self) -> Result<String> {
        match self.next()? {
            Lexeme::Text(literal) => Ok(literal.text.clone()),
            other => Err(format!("expected a string, found {other:?}")),
        }
    }

    fn next(&mut self) -> Result<&'l Lexeme> {
        let (first, rest) = self.rest.split_first().ok_or("the grammar ends too soon")?;
        self.rest = rest;
        Ok(first)
    }

    fn eat(&mut self, mark: &str) -> bool {
        let found = matches!(self.rest, [Lexeme::Mark(first), ..] if *first == mark);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        match self.next()? {
            Lexeme::Mark(found) if *found == mark => Ok(()),
            other => Err(format!("expected `{mark}`, found {other:?}")),
        }
    }
}
