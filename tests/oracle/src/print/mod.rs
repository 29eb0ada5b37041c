//! Writes a grammar as the body of an `rcfg!` call.

mod forms;

use std::collections::BTreeMap;
use std::fmt;

pub use self::forms::{Call, Form, Written};
use crate::model::{
    Alternative, Associativity, AtLeast, Case, Class, Element, Encoding, Grammar, Munch, Polarity, Precedence,
    Repetition, Rule, RuleId, Spacing, Style,
};
use crate::regex;
use crate::templates::Expansion;

/// Keeps [`Rule::typed`] in the text. Rust's lexer drops it.
pub(crate) const TYPED_COMMENT: &str = "/* typed */";

/// The grammar under the name `G`, with `settings` such as `method = lalr` in `#[rcfg(...)]`.
pub fn print(grammar: &Grammar, style: Style, settings: Option<&str>) -> String {
    let printer = Printer::new(grammar, style);
    let rules = grammar.rule_ids().map(|id| printer.rule(id));
    let statements = printer.layouts().into_iter().chain(rules).chain(printer.restrictions());
    statements.fold(printer.header(settings), |text, statement| text + &statement + "\n")
}

/// The untyped style, which [`crate::read::read`] takes back.
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print(self, Style::Untyped, None))
    }
}

/// Where an element stands, from the place that needs the fewest parentheses to the one that needs most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Alone,
    Branch,
    Part,
    Operand,
}

struct Printer<'g> {
    grammar: &'g Grammar,
    /// For each rule with actions, how many values each alternative has.
    actions: BTreeMap<RuleId, Vec<usize>>,
}

impl<'g> Printer<'g> {
    fn new(grammar: &'g Grammar, style: Style) -> Self {
        let actions = match style {
            Style::Untyped => BTreeMap::new(),
            Style::Typed => Expansion::of(grammar).expect("the templates are well formed").actions(),
        };
        Self { grammar, actions }
    }

    fn settings<'s>(&self, given: Option<&'s str>) -> Vec<&'s str> {
        let needs_bytes = self.grammar.encoding == Encoding::Bytes && given != Some("bytes");
        given.into_iter().chain(needs_bytes.then_some("bytes")).collect()
    }

    fn header(&self, settings: Option<&str>) -> String {
        match self.settings(settings).join(", ").as_str() {
            "" => "grammar G;\n".to_owned(),
            settings => format!("#[rcfg({settings})]\ngrammar G;\n"),
        }
    }

    fn layouts(&self) -> Vec<String> {
        let named = self.grammar.named_layouts.iter().zip(1..).map(|(pieces, number)| (format!(" L{number}"), pieces));
        let all = [(String::new(), &self.grammar.layout)].into_iter().chain(named).filter(|it| !it.1.is_empty());
        all.map(|(name, pieces)| format!("layout{name} = {};", self.join(pieces, " | ", Place::Branch))).collect()
    }

    fn restrictions(&self) -> impl Iterator<Item = String> {
        let exclusions =
            self.grammar.exclusions.iter().map(|it| {
                format!("{} # {};", self.grammar[it.rule].name, self.join(&it.excluded, " | ", Place::Operand))
            });
        exclusions.chain(self.grammar.adjacencies.iter().map(|it| {
            let [left, right] = [&it.left, &it.right].map(|side| self.join(side, " ", Place::Operand));
            format!("{left} -/- {right};")
        }))
    }

    /// The rule's name and parameters.
    fn name(&self, id: RuleId) -> String {
        let Rule { name, parameters, .. } = &self.grammar[id];
        let list: Vec<_> = (0..*parameters).map(Element::Parameter).collect();
        if list.is_empty() { name.clone() } else { format!("{name}({})", self.join(&list, ", ", Place::Alone)) }
    }

    /// What stands before the rule's name.
    fn qualifiers(&self, id: RuleId) -> String {
        self.attributes(&self.grammar[id]) + if id == RuleId::START { "pub " } else { "" }
    }

    fn rule(&self, id: RuleId) -> String {
        let rule = &self.grammar[id];
        let head = self.qualifiers(id) + &self.name(id);
        let alternatives = rule.alternatives.iter();
        if self.actions.contains_key(&id) {
            let line =
                |(index, it): (usize, &Alternative)| format!("    {}{},\n", marks(it), self.with_closure(id, index));
            return format!("{head}: String = {{\n{}}};", alternatives.enumerate().map(line).collect::<String>());
        }
        let bodies: Vec<_> = alternatives.map(|it| marks(it) + &self.body(it)).collect();
        if rule.has_precedence() || rule.has_preference() {
            format!("{head} = {{ {} }};", bodies.join(", "))
        } else {
            format!("{head} = {};", bodies.join(" | "))
        }
    }

    fn with_closure(&self, id: RuleId, alternative: usize) -> String {
        let (parameters, call) = self.action(id, alternative, "");
        format!("@span {} => |{parameters}| {call}", self.body(&self.grammar[id].alternatives[alternative]))
    }

    /// The parameters and the body of an alternative's action. `annotation` follows the name of each value.
    fn action(&self, id: RuleId, alternative: usize, annotation: &str) -> (String, String) {
        let (name, count) = (&self.grammar[id].name, self.actions[&id][alternative]);
        let parameters: String = (0..count).map(|n| format!(", v{n}{annotation}")).collect();
        let values: Vec<_> = (0..count).map(|n| format!("&v{n}")).collect();
        let call = format!("record({name:?}, {alternative}, span.start..span.end, &[{}])", values.join(", "));
        (format!("span: rcfg::Span{parameters}"), call)
    }

    fn body(&self, alternative: &Alternative) -> String {
        match &alternative.elements[..] {
            [] => "()".to_owned(),
            elements => self.join(elements, " ", Place::Part),
        }
    }

    fn join(&self, elements: &[Element], separator: &str, place: Place) -> String {
        let texts: Vec<_> = elements.iter().map(|it| self.element(it, place)).collect();
        texts.join(separator)
    }

    fn element(&self, element: &Element, place: Place) -> String {
        let operand = |it| self.element(it, Place::Operand);
        let (text, bare_up_to) = match element {
            Element::Literal(literal) => {
                let suffix = if literal.case == Case::Any { "i" } else { "" };
                (self.quoted(&literal.text) + suffix, Place::Operand)
            }
            Element::Class(it) => (self.class(it), Place::Operand),
            Element::Regular(inner) => (format!("< {} >", self.element(inner, Place::Alone)), Place::Operand),
            Element::Regex(inner) => {
                let pattern = regex::pattern(inner, self.grammar.encoding).expect("a regex holds only what one can");
                (format!("r\"{pattern}\""), Place::Operand)
            }
            Element::Until(end) => (format!("until({})", self.quoted(end)), Place::Operand),
            Element::Recover => ("recover".to_owned(), Place::Operand),
            Element::Look(Polarity::Listed, target) => (format!("&{}", operand(target)), Place::Part),
            Element::Look(Polarity::Negated, target) => (format!("!{}", operand(target)), Place::Part),
            Element::End => ("@end".to_owned(), Place::Operand),
            Element::Newline => ("@newline".to_owned(), Place::Operand),
            Element::Aligned => ("@aligned".to_owned(), Place::Operand),
            Element::Block(line) => (format!("@block({})", self.element(line, Place::Alone)), Place::Operand),
            Element::Instance(id, arguments) => {
                (format!("{}({})", self.grammar[*id].name, self.join(arguments, ", ", Place::Alone)), Place::Operand)
            }
            Element::Parameter(index) => (format!("X{index}"), Place::Operand),
            Element::Rule(id) => (self.grammar[*id].name.clone(), Place::Operand),
            Element::Sequence(parts) if parts.is_empty() => ("()".to_owned(), Place::Operand),
            Element::Sequence(parts) => (self.join(parts, " ", Place::Part), Place::Branch),
            Element::Choice(branches) => (self.join(branches, " | ", Place::Branch), Place::Alone),
            Element::Repeat(item, repetition) => (operand(item) + &postfix(*repetition), Place::Part),
            Element::Separated { item, separator, at_least } => {
                let operator = if *at_least == AtLeast::Zero { "**" } else { "++" };
                (format!("{} {operator} {}", operand(item), operand(separator)), Place::Part)
            }
        };
        if place <= bare_up_to { text } else { format!("({text})") }
    }

    /// Under `bytes`, a plain literal where one can stand for the bytes.
    fn quoted(&self, text: &str) -> String {
        let bytes = self.grammar.encoding.encode(text);
        str::from_utf8(&bytes).map_or_else(|_| format!("b\"{}\"", bytes.escape_ascii()), |text| format!("{text:?}"))
    }

    fn class(&self, class: &Class) -> String {
        let member = |c: char| match (self.grammar.encoding, u32::from(c)) {
            (Encoding::Bytes, byte @ 0x80..0xC0) => format!("0x{byte:X}"),
            (Encoding::Bytes, byte @ 0xC0..) => format!("b'\\x{byte:X}'"),
            _ => format!("{c:?}"),
        };
        let range = |&(low, high): &(char, char)| {
            if low == high { member(low) } else { format!("{}..={}", member(low), member(high)) }
        };
        let ranges: Vec<_> = class.ranges().iter().map(range).collect();
        match class.polarity() {
            Polarity::Listed => format!("[{}]", ranges.join(" | ")),
            Polarity::Negated if ranges.is_empty() => "[_]".to_owned(),
            Polarity::Negated => format!("[^ {}]", ranges.join(" | ")),
        }
    }

    fn attributes(&self, rule: &Rule) -> String {
        let mut text = if rule.typed { format!("{TYPED_COMMENT} ") } else { String::new() };
        text += match rule.spacing {
            Spacing::Inherited => "",
            Spacing::Tight => "#[tight] ",
            Spacing::Spaced => "#[spaced] ",
        };
        match &rule.munch {
            Munch::Any => {}
            Munch::Longest => text += "#[longest] ",
            Munch::Word { soft } if soft.is_empty() => text += "#[word] ",
            Munch::Word { soft } => {
                let words: Vec<_> = soft.iter().map(|word| self.quoted(word)).collect();
                text += &format!("#[word(soft({}))] ", words.join(", "));
            }
        }
        if let Some(function) = rule.scan {
            text += &format!("#[scan({})] ", function.name());
        }
        if let Some(predicate) = rule.when {
            text += &format!("#[when({})] ", predicate.name());
        }
        match rule.layout {
            None => {}
            Some(0) => text += "#[layout(default)] ",
            Some(number) => text += &format!("#[layout(L{number})] "),
        }
        if rule.is_watched {
            text += &format!("#[on_skip(|_, span| skipped({:?}, span.range()))] ", rule.name);
        }
        if rule.inline {
            text += "#[inline] ";
        }
        text
    }
}

fn marks(alternative: &Alternative) -> String {
    mark(alternative.precedence) + if alternative.is_preferred { "#[prefer] " } else { "" }
}

fn mark(precedence: Option<Precedence>) -> String {
    let Some(Precedence { associativity, level }) = precedence else {
        return String::new();
    };
    match associativity {
        Associativity::Left => format!("#[left({level})] "),
        Associativity::Right => format!("#[right({level})] "),
        Associativity::Nonassoc => format!("#[nonassoc({level})] "),
    }
}

pub(crate) fn postfix(repetition: Repetition) -> String {
    match repetition {
        Repetition::Optional => "?".to_owned(),
        Repetition::Star => "*".to_owned(),
        Repetition::Plus => "+".to_owned(),
        Repetition::Between(least, most) if least == most => format!("{{{least}}}"),
        Repetition::Between(least, most) => format!("{{{least},{most}}}"),
    }
}
