//! Named layouts, and the elements that are about lines.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Expr, Kind};

impl Checker<'_> {
    pub(super) fn lines(&mut self) {
        let (grammar, facts) = (self.grammar, self.facts);
        self.layout_names();
        let indents = |expr: &Expr| matches!(expr.kind, Kind::Aligned | Kind::Block(_));
        for piece in grammar.pieces() {
            if facts.reaches(grammar, piece, &|expr| indents(expr) || matches!(expr.kind, Kind::Newline)) {
                let message = "a piece of layout cannot hold `@newline`, `@aligned` or `@block`".to_owned();
                self.error(piece.place, message, "they are about the gaps between tokens, and a piece has none");
            }
        }
        let mut visit = |expr: &Expr| match &expr.kind {
            Kind::Regular(inner, _) if facts.reaches(grammar, inner, &indents) => {
                let message = "a regular part cannot hold `@aligned` or `@block`".to_owned();
                self.error(expr.place, message, "it has no layout inside; a `#[tight]` rule may hold them");
            }
            Kind::Block(body) if facts.is_nullable(body) => {
                let message = format!("`{}` can match the empty text, which begins no line", grammar.show(body));
                self.error(body.place, message, "for a block that may be missing, write `@block(...)?`");
            }
            _ => {}
        };
        grammar.rules.values().for_each(|rule| rule.walk(&mut visit));
    }

    fn layout_names(&mut self) {
        let grammar = self.grammar;
        for (id, rule) in grammar.rules.iter().filter(|_| self.is_read).collect::<Vec<_>>() {
            if let (Some((name, place)), None) = (&rule.attributes.layout, grammar.layout_of(id)) {
                let help = format!("define it, `layout {name} = ...;`, or write `#[layout(default)]`");
                self.error(*place, format!("there is no layout named `{name}`"), help);
            }
        }
        for named in grammar.named_layouts.iter().filter(|named| !named.name.starts_with('_')) {
            let mut users = grammar.rules.values().filter_map(|rule| rule.attributes.layout.as_ref());
            if self.complete && users.all(|(name, _)| *name != named.name) {
                let warning = Diagnostic::warning(named.place, format!("the layout `{}` is never used", named.name));
                self.report(warning.help(format!("write `#[layout({})]` on a rule", named.name)));
            }
        }
    }
}
