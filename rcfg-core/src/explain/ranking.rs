//! Guesses precedence marks for the operators that lack one, from their usual meaning and the marks around them.

use std::cmp::Ordering;

use crate::grammar::{AlternativeRef, Associativity, Expr, Grammar, Kind, Operators, Precedence};

/// How operators bind in most languages, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum OperatorFamily {
    /// `"if" E "then" E`, which reaches as far right as it can.
    Clause,
    Assignment,
    Conditional,
    Or,
    And,
    Comparison,
    BitOr,
    Unknown,
    BitAnd,
    Shift,
    Joining,
    Sum,
    Product,
    Prefix,
    Power,
    Application,
    Postfix,
}

impl OperatorFamily {
    fn of(grammar: &Grammar, operators: &Operators, at: AlternativeRef) -> Option<Self> {
        let parts = grammar.alternative(at).body.parts();
        let operands = parts.iter().filter(|part| is_operand(operators, at, part)).count();
        let mut signs = Vec::new();
        for part in parts.iter().filter(|part| !is_operand(operators, at, part)) {
            let mut note = |inner: &Expr| match &inner.kind {
                Kind::Literal(literal) => {
                    signs.push(String::from_iter(literal.units.iter().filter_map(|&it| char::from_u32(it))))
                }
                Kind::Span | Kind::Look(..) | Kind::End | Kind::Newline | Kind::Aligned => {}
                _ => signs.push(String::new()),
            };
            match part.rule() {
                Some(rule) => grammar.rules[rule].walk(&mut note),
                None => part.walk(&mut note),
            }
        }
        let sign = signs.iter().find(|sign| !sign.is_empty());
        Some(match open_ends(grammar, operators, at) {
            [false, false] => return None,
            [true, false] => Self::Postfix,
            [false, true] if operands > 1 || parts.len() > 3 => Self::Clause,
            [false, true] => Self::Prefix,
            [true, true] if signs.is_empty() => Self::Application,
            [true, true] => sign.map_or(Self::Unknown, |sign| Self::of_infix(sign)),
        })
    }

    fn of_infix(sign: &str) -> Self {
        match sign.to_ascii_lowercase().as_str() {
            "=" | ":=" | "+=" | "-=" | "*=" | "/=" => Self::Assignment,
            "?" | "->" | "=>" | "if" => Self::Conditional,
            "||" | "or" => Self::Or,
            "&&" | "and" => Self::And,
            "==" | "!=" | "~=" | "<>" | "<" | "<=" | ">" | ">=" | "in" => Self::Comparison,
            "|" => Self::BitOr,
            "&" => Self::BitAnd,
            "<<" | ">>" => Self::Shift,
            ".." | "++" | "::" => Self::Joining,
            "+" | "-" => Self::Sum,
            "*" | "/" | "//" | "%" | "div" | "mod" => Self::Product,
            "^" | "**" => Self::Power,
            _ => Self::Unknown,
        }
    }

    fn associativity(self) -> Associativity {
        match self {
            Self::Clause | Self::Assignment | Self::Conditional | Self::Joining | Self::Prefix | Self::Power => {
                Associativity::Right
            }
            _ => Associativity::Left,
        }
    }
}

fn is_operand(operators: &Operators, at: AlternativeRef, part: &Expr) -> bool {
    part.rule().is_some_and(|rule| operators.passes_on(rule, at.rule))
}

/// Whether an alternative begins with an operand, and whether it ends with one.
pub(super) fn open_ends(grammar: &Grammar, operators: &Operators, at: AlternativeRef) -> [bool; 2] {
    let mut parts = grammar.alternative(at).body.parts().iter().filter(|it| !matches!(it.kind, Kind::Span));
    [parts.next(), parts.next_back()].map(|end| end.is_some_and(|end| is_operand(operators, at, end)))
}

/// Whether each of two alternatives can be an operand of the other.
pub(super) fn can_nest(grammar: &Grammar, operators: &Operators, a: AlternativeRef, b: AlternativeRef) -> bool {
    [(a, b), (b, a)].into_iter().all(|(outer, inner)| {
        let mut parts = grammar.alternative(outer).body.parts().iter();
        parts.any(|part| is_operand(operators, outer, part) && is_operand(operators, inner, part))
    })
}

/// A mark for each operator that can nest with `operator` and has none, in the order written.
pub(super) fn marks(
    grammar: &Grammar,
    operators: &Operators,
    operator: AlternativeRef,
) -> Vec<(AlternativeRef, Precedence)> {
    let (mut known, mut unmarked) = (Vec::new(), Vec::new());
    let all = grammar
        .rules
        .iter()
        .flat_map(|(rule, it)| (0..it.alternatives.len()).map(move |index| AlternativeRef { rule, index }));
    for at in all.filter(|&at| can_nest(grammar, operators, operator, at)) {
        match (OperatorFamily::of(grammar, operators, at), grammar.alternative(at).precedence) {
            (Some(family), Some(mark)) => known.push((family, mark)),
            (Some(family), None) => unmarked.push((family, at)),
            (None, _) => {}
        }
    }
    unmarked.sort();
    let mut marks = Vec::new();
    for (family, at) in unmarked {
        let level = level(family, &known);
        // One level has one associativity.
        let on_level = known.iter().find(|(_, mark)| mark.level == level);
        let associativity = on_level.map_or(family.associativity(), |(_, mark)| mark.associativity);
        let mark = Precedence { level, associativity, place: grammar.alternative(at).body.place };
        known.push((family, mark));
        marks.push((at, mark));
    }
    marks.sort_by_key(|mark| mark.0);
    marks
}

/// The level of the family if it has one, or else the one above the families that bind more loosely.
fn level(family: OperatorFamily, known: &[(OperatorFamily, Precedence)]) -> u32 {
    let levels = |order| known.iter().filter(move |it| it.0.cmp(&family) == order).map(|it| it.1.level);
    let (looser, tighter) = (levels(Ordering::Less).max(), levels(Ordering::Greater).min());
    (levels(Ordering::Equal).next())
        .or(looser.map(|level| level.saturating_add(1)))
        .unwrap_or_else(|| tighter.map_or(1, |level| level.saturating_sub(1)))
}
