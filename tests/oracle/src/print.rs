//! Writes a grammar as the body of an `rcfg!` call.

use std::fmt;

use crate::analysis::{self, RuleSet};
use crate::model::{
    Alternative, Associativity, AtLeast, Case, Class, Element, Grammar, Munch, Polarity, Precedence, Repetition, Rule,
    RuleId, Spacing, Style,
};

/// Keeps [`Rule::typed`] in the text. Rust's lexer drops it.
pub(crate) const TYPED_COMMENT: &str = "/* typed */";

/// The grammar under the name `G`, with `settings` such as `method = lalr` in `#[rcfg(...)]`.
pub fn print(grammar: &Grammar, style: Style, settings: Option<&str>) -> String {
    let printer = Printer { grammar, acting: analysis::rules_with_actions(grammar, style) };
    let mut lines = Vec::new();
    lines.extend(settings.map(|settings| format!("#[rcfg({settings})]")));
    lines.push("grammar G;".to_owned());
    if !grammar.layout.is_empty() {
        lines.push(format!("layout = {};", printer.join(&grammar.layout, " | ", Place::Branch)));
    }
    lines.extend(grammar.rule_ids().map(|id| printer.rule(id)));
    for exclusion in &grammar.exclusions {
        let excluded = printer.join(&exclusion.excluded, " | ", Place::Operand);
        lines.push(format!("{} # {excluded};", grammar[exclusion.rule].name));
    }
    for adjacency in &grammar.adjacencies {
        let [left, right] = [&adjacency.left, &adjacency.right].map(|side| printer.join(side, " ", Place::Operand));
        lines.push(format!("{left} -/- {right};"));
    }
    lines.join("\n") + "\n"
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
    acting: RuleSet,
}

impl Printer<'_> {
    fn rule(&self, id: RuleId) -> String {
        let rule = &self.grammar[id];
        let visibility = if id == RuleId::START { "pub " } else { "" };
        let head = format!("{}{visibility}{}", attributes(rule), rule.name);
        let alternatives = rule.alternatives.iter();
        if self.acting.contains(&id) {
            let lines = alternatives.enumerate().map(|(index, it)| self.acting_alternative(&rule.name, index, it));
            return format!("{head}: String = {{\n{}}};", lines.collect::<String>());
        }
        let bodies: Vec<_> = alternatives.map(|it| mark(it.precedence) + &self.body(it)).collect();
        if rule.has_precedence() {
            format!("{head} = {{ {} }};", bodies.join(", "))
        } else {
            format!("{head} = {};", bodies.join(" | "))
        }
    }

    fn acting_alternative(&self, name: &str, index: usize, alternative: &Alternative) -> String {
        let count = alternative.elements.iter().filter(|it| analysis::has_value(it)).count();
        let parameters: String = (0..count).map(|n| format!(", v{n}")).collect();
        let values: Vec<_> = (0..count).map(|n| format!("&v{n}")).collect();
        format!(
            "    {}@span {} => |span: rcfg::Span{parameters}| record({name:?}, {index}, span.start..span.end, &[{}]),\n",
            mark(alternative.precedence),
            self.body(alternative),
            values.join(", "),
        )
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
                (format!("{:?}{suffix}", literal.text), Place::Operand)
            }
            Element::Class(it) => (class(it), Place::Operand),
            Element::Regular(inner) => (format!("< {} >", self.element(inner, Place::Alone)), Place::Operand),
            Element::Until(end) => (format!("until({end:?})"), Place::Operand),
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
}

fn attributes(rule: &Rule) -> String {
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
            let words: Vec<_> = soft.iter().map(|word| format!("{word:?}")).collect();
            text += &format!("#[word(soft({}))] ", words.join(", "));
        }
    }
    if rule.inline {
        text += "#[inline] ";
    }
    text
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

fn postfix(repetition: Repetition) -> String {
    match repetition {
        Repetition::Optional => "?".to_owned(),
        Repetition::Star => "*".to_owned(),
        Repetition::Plus => "+".to_owned(),
        Repetition::Between(least, most) if least == most => format!("{{{least}}}"),
        Repetition::Between(least, most) => format!("{{{least},{most}}}"),
    }
}

fn class(class: &Class) -> String {
    let range = |&(low, high): &(char, char)| {
        if low == high { format!("{low:?}") } else { format!("{low:?}..={high:?}") }
    };
    let ranges: Vec<_> = class.ranges().iter().map(range).collect();
    match class.polarity() {
        Polarity::Listed => format!("[{}]", ranges.join(" | ")),
        Polarity::Negated if ranges.is_empty() => "[_]".to_owned(),
        Polarity::Negated => format!("[^ {}]", ranges.join(" | ")),
    }
}
