//! A grammar with `conflicts = yacc` means what Bison's automaton for it does, so it may hold only what Bison's can.

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Alternative, AmbiguityCheck, Conflicts, Ends, Expr, Extent, Fusing, Inlining, Kind, Method, Role, Rule, RuleId,
    Spacing,
};
use crate::support::Set;

const UNDER: &str = "under `conflicts = yacc`";

impl Checker<'_> {
    pub(super) fn yacc(&mut self) {
        let (grammar, symbols) = (self.grammar, &self.facts.yacc);
        let alternatives = || grammar.rules.values().flat_map(|rule| &rule.alternatives);
        if grammar.settings.conflicts != Conflicts::Yacc {
            let marks = alternatives().filter_map(|it| it.level.as_ref()).map(|mark| mark.place);
            if let Some(place) = grammar.declarations.iter().map(|it| it.place).chain(marks).next() {
                let message = "Yacc's tokens and levels need `#[rcfg(conflicts = yacc)]` before the grammar's name";
                self.error(place, message.to_owned(), "without it, operators are ranked by marks such as `#[left(1)]`");
            }
            return;
        }
        self.yacc_settings();
        self.declarations();
        symbols.tokens.iter().for_each(|id| self.declared_token(id));
        symbols.nonterminals.iter().for_each(|id| self.nonterminal(id));
        for mark in alternatives().filter_map(|it| it.precedence) {
            let message = format!("a precedence mark cannot stand {UNDER}");
            self.error(mark.place, message, "give the operator a level, as in `%left \"+\";`");
        }
        for right in grammar.restrictions.iter().flat_map(|it| &it.right).filter(|right| right.is_symbol()) {
            let help = format!("restrict the text, with `<{}>`, or let levels decide", grammar.show(right));
            self.error(right.place, format!("a restriction between symbols cannot stand {UNDER}"), help);
        }
        for named in &grammar.named_layouts {
            self.error(named.place, format!("a named layout cannot stand {UNDER}"), "keep to one layout");
        }
    }

    fn yacc_settings(&mut self) {
        let settings = &self.grammar.settings;
        if !matches!(settings.method, None | Some(Method::Lalr | Method::Lr1))
            || settings.lookahead.is_some_and(|tokens| tokens > 1)
            || settings.fusing == Fusing::Characters
        {
            let message = format!("{UNDER} the automaton is LALR(1), or LR(1) with `method = lr1`, over whole tokens");
            self.error(self.grammar.place, message, "remove the other `method`, `lookahead` or `fuse`");
        }
    }

    fn declarations(&mut self) {
        let (grammar, symbols) = (self.grammar, &self.facts.yacc);
        let mut used: Set<String> = symbols.tokens.iter().map(|id| grammar.rules[id].name.clone()).collect();
        for alternative in grammar.rules.values().flat_map(|rule| &rule.alternatives) {
            alternative.body.walk_outside_tokens(&mut |it| used.extend(symbols.is_token(it).then(|| grammar.show(it))));
            let Some((mark, name)) = alternative.level.as_ref().and_then(|it| Some((it, it.name.as_ref()?))) else {
                continue;
            };
            used.insert(name.clone());
            if symbols.level(name).is_none() && self.complete {
                let help = format!("give it one, as in `%precedence {name};`, or write `#[prec()]` for none");
                self.error(mark.place, format!("`{name}` has no level"), help);
            }
        }
        let mut ranked = Set::default();
        for (tie, name) in grammar.declarations.iter().flat_map(|it| it.names.iter().map(move |name| (it.tie, name))) {
            if tie.is_some() && !ranked.insert(&name.shown) {
                self.error(name.place, format!("`{}` has a level already", name.shown), "remove one of the two");
            } else if self.complete && !used.contains(&name.shown) {
                let message = format!("`{}` is no token of this grammar, and no `#[prec]` names it", name.shown);
                self.report(Diagnostic::warning(name.place, message).help("check its spelling, or remove it"));
            }
        }
    }

    fn declared_token(&mut self, id: RuleId) {
        let rule = &self.grammar.rules[id];
        if rule.role != Role::Broken && (!self.facts.token.contains(id) || self.facts.nullable.contains(id)) {
            let message = format!("`{}` is declared as a token, so it must be one, and never empty", rule.name);
            self.error(rule.place, message, "put its right part in `< >`, or take it out of the declaration");
        }
    }

    fn nonterminal(&mut self, id: RuleId) {
        let grammar = self.grammar;
        let Rule { name, place, attributes, alternatives, .. } = &grammar.rules[id];
        let is_lexical = attributes.extent != Extent::Any
            || attributes.scan.is_some()
            || attributes.when.is_some()
            || (attributes.spacing, attributes.ends) != (Spacing::Inherited, Ends::Spaced)
            || grammar.excluded_from(id).next().is_some()
            || grammar.restrictions.iter().flat_map(|it| &it.left).any(|left| left.rule() == Some(id));
        if is_lexical {
            let message = format!("{UNDER} only a token can have such an attribute, exclusion or restriction");
            self.error(*place, message, format!("if `{name}` is one, declare it: `%token {name};`"));
        } else if attributes.inlining == Inlining::Always || attributes.layout.is_some() {
            self.error(*place, format!("`#[inline]` and `#[layout]` cannot stand {UNDER}"), "remove the attribute");
        }
        for Alternative { body, preference, .. } in alternatives {
            self.plain_sequence(body);
            if let (Some(place), AmbiguityCheck::Refused) = (preference, grammar.settings.ambiguity) {
                let message = format!("`#[prefer]` needs `ambiguity = run_time` {UNDER}");
                self.error(*place, message, "without that, the alternative that is written first wins");
            }
        }
    }

    fn plain_sequence(&mut self, expr: &Expr) {
        match &expr.kind {
            Kind::Sequence(parts) => parts.iter().for_each(|part| self.plain_sequence(part)),
            Kind::Rule(_) | Kind::Span | Kind::End => {}
            _ if self.facts.yacc.is_token(expr) && !self.facts.is_nullable(expr) => {}
            _ => self.error(
                expr.place,
                format!("{UNDER} an alternative is a plain sequence of rules and of tokens that are not empty"),
                format!("write `{}` with rules of its own", self.grammar.show(expr)),
            ),
        }
    }
}
