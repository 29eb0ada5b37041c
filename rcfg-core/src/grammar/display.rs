//! Writes elements back in the grammar's own notation, for messages.

use super::{Case, Count, Expr, Grammar, Kind, Literal, Polarity, RuleId, Unit};

impl Literal {
    pub fn show(&self, unit: Unit) -> String {
        let suffix = if self.case == Case::Any { "i" } else { "" };
        if unit == Unit::Byte && self.units.iter().any(|&byte| byte > 0x7F) {
            let bytes: Vec<u8> = self.units.iter().map(|&byte| byte as u8).collect();
            return format!("b\"{}\"{suffix}", bytes.escape_ascii());
        }
        let text: String = self.units.iter().copied().filter_map(char::from_u32).collect();
        format!("{text:?}{suffix}")
    }
}

impl Grammar {
    pub fn show(&self, expr: &Expr) -> String {
        show(expr, self.settings.unit, &|rule| self.rules[rule].name.clone())
    }
}

pub(super) fn show(expr: &Expr, unit: Unit, name: &dyn Fn(RuleId) -> String) -> String {
    let plain = |inner: &Expr| show(inner, unit, name);
    let grouped = |inner: &Expr| match &inner.kind {
        Kind::Sequence(parts) if parts.len() > 1 => format!("({})", plain(inner)),
        Kind::Choice(_) | Kind::Repeat { separator: Some(_), .. } => format!("({})", plain(inner)),
        _ => plain(inner),
    };
    match &expr.kind {
        Kind::Literal(literal) => literal.show(unit),
        Kind::Class(_, written) | Kind::Regular(_, Some(written)) => written.clone(),
        Kind::Regular(inner, None) => format!("<{}>", plain(inner)),
        Kind::Until(end) => format!("until({})", end.show(unit)),
        Kind::Rule(rule) => name(*rule),
        Kind::Sequence(parts) if parts.is_empty() => "()".to_owned(),
        Kind::Sequence(parts) => {
            let part = |part: &Expr| if matches!(part.kind, Kind::Repeat { .. }) { plain(part) } else { grouped(part) };
            parts.iter().map(part).collect::<Vec<_>>().join(" ")
        }
        Kind::Choice(parts) => parts.iter().map(plain).collect::<Vec<_>>().join(" | "),
        Kind::Optional(inner) => format!("{}?", grouped(inner)),
        Kind::Repeat { body, count, separator } => {
            let operator = match *count {
                Count { min: 0, max: None } => "*".to_owned(),
                Count { min: 1, max: None } => "+".to_owned(),
                Count { min, max: None } => format!("{{{min},}}"),
                Count { min, max: Some(max) } if min == max => format!("{{{min}}}"),
                Count { min, max: Some(max) } => format!("{{{min},{max}}}"),
            };
            match separator {
                Some(separator) => format!("{} {operator}{operator} {}", grouped(body), grouped(separator)),
                None => format!("{}{operator}", grouped(body)),
            }
        }
        Kind::Span => "@span".to_owned(),
        Kind::Recover => "recover".to_owned(),
        Kind::Look(Polarity::Present, target) => format!("&{}", grouped(target)),
        Kind::Look(Polarity::Absent, target) => format!("!{}", grouped(target)),
        Kind::End => "@end".to_owned(),
        Kind::Newline => "@newline".to_owned(),
        Kind::Aligned => "@aligned".to_owned(),
        Kind::Block(body) => format!("@block({})", plain(body)),
    }
}
