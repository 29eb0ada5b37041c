//! Values that do not fit their action or their rule.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::grammar::{ActionCode, Alternative, Expr, Kind, Role, Rule, Type, Unit, Yields};

impl Checker<'_> {
    pub(super) fn values(&mut self, rule: &Rule, alternative: &Alternative) {
        let (name, body) = (&rule.name, &alternative.body);
        let arguments = self.grammar.arguments(body);
        match (&rule.yields, alternative.action) {
            (Yields::Text, Some(action)) => {
                let message = format!("`{name}` has an action but no type");
                return self.error(action.place, message, format!("say what the action returns: `{name}: Type = ...`"));
            }
            (Yields::Text | Yields::Nothing, None) => return,
            (Yields::Value(_), None) if arguments.is_empty() && self.is_known(body) => {
                let message = format!("this alternative has no value, and `{name}` needs one");
                return self.error(
                    body.place,
                    message,
                    "add an action (`=> value`), or put it in `< >` to get its text",
                );
            }
            (_, Some(action)) if action.arity.is_some_and(|arity| arity != arguments.len()) && self.is_known(body) => {
                self.report(self.wrong_arity(action, body));
            }
            _ => {}
        }
        self.choices_agree(body);
    }

    fn wrong_arity(&self, action: ActionCode, body: &Expr) -> Diagnostic {
        let line = |part: &Expr| {
            Some(format!("\n    {}: {}", self.grammar.show(part), self.spelled(&self.grammar.value_of(part)?)))
        };
        let lines: Vec<_> = body.parts().iter().filter_map(line).collect();
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let (taken, given) = (action.arity.unwrap_or(0), lines.len());
        let message =
            format!("this closure takes {}, but it receives {}", counted(taken, "argument"), counted(given, "value"));
        let mut error = Diagnostic::error(action.place, message);
        if given > 0 {
            error = error.note(format!("it receives{}", lines.concat()));
        }
        error.help(if taken > given {
            "a literal passes no value; in `< >` it passes its text"
        } else {
            "write `_` for a value that it does not need"
        })
    }

    /// A type as Rust writes it.
    fn spelled(&self, value: &Type) -> String {
        let is_text = self.grammar.settings.unit == Unit::Char;
        match value {
            Type::Text => if is_text { "&str" } else { "&[u8]" }.to_owned(),
            Type::Char => if is_text { "char" } else { "u8" }.to_owned(),
            Type::Span => "Span".to_owned(),
            Type::Written(code, arguments) => {
                let bound = arguments.iter().map(|(name, value)| format!(", where {name} is {}", self.spelled(value)));
                bound.fold((self.spelling)(*code), |text, binding| text + &binding)
            }
            Type::Tuple(parts) => format!("({})", Vec::from_iter(parts.iter().map(|it| self.spelled(it))).join(", ")),
            Type::Option(item) => format!("Option<{}>", self.spelled(item)),
            Type::Vec(item) => format!("Vec<{}>", self.spelled(item)),
        }
    }

    /// Whether the values of all the rules in `expr` are known.
    fn is_known(&self, expr: &Expr) -> bool {
        let mut known = true;
        expr.walk(&mut |inner| known &= inner.rule().is_none_or(|rule| self.grammar.rules[rule].role != Role::Broken));
        known
    }

    fn choices_agree(&mut self, expr: &Expr) {
        match &expr.kind {
            Kind::Regular(..) | Kind::Look(..) => return,
            Kind::Repeat { body, .. } => return self.choices_agree(body),
            Kind::Choice(parts) if self.is_known(expr) => {
                let first = self.grammar.value_of(&parts[0]);
                if let Some(odd) =
                    parts.iter().find(|part| !may_agree(first.as_ref(), self.grammar.value_of(part).as_ref()))
                {
                    let (a, b) = (self.grammar.show(&parts[0]), self.grammar.show(odd));
                    let message = format!("the choices `{a}` and `{b}` give different kinds of value");
                    self.error(
                        odd.place,
                        message,
                        "put the whole choice in `< >` to get its text, or make it a rule with an action for each",
                    );
                }
            }
            _ => {}
        }
        for child in expr.children() {
            self.choices_agree(child);
        }
    }
}

/// Written types are left to rustc, which knows their aliases.
fn may_agree(a: Option<&Type>, b: Option<&Type>) -> bool {
    match (a, b) {
        (Some(Type::Written(..)), Some(_)) | (Some(_), Some(Type::Written(..))) => true,
        (Some(Type::Tuple(a)), Some(Type::Tuple(b))) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| may_agree(Some(a), Some(b)))
        }
        (Some(Type::Option(a)), Some(Type::Option(b))) | (Some(Type::Vec(a)), Some(Type::Vec(b))) => {
            may_agree(Some(a), Some(b))
        }
        _ => a == b,
    }
}
