//! Finds the mistakes that need no automaton, all in one pass.

mod cycles;
mod lines;
mod looks;
mod precedence;
mod services;
mod values;
mod yacc;

use super::{
    AmbiguityCheck, CodeId, Conflicts, Expr, Extent, Facts, Grammar, Inlining, Kind, Reference, Restriction, Role,
    Rule, RuleId, Unused,
};
use crate::diagnostic::{Diagnostic, Place};
use crate::support::{IdSet, Map};

struct Checker<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    /// How a type of the user's is written.
    spelling: &'a dyn Fn(CodeId) -> String,
    /// Whether every rule was read whole, so that what no rule mentions is really missing.
    is_read: bool,
    /// Whether every name was found too, so that what no `pub` rule leads to is really unused.
    complete: bool,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// Returns the places at which values do not fit, where rustc would only say so again.
pub fn check(
    written: &Grammar<Reference>,
    grammar: &Grammar,
    facts: &Facts,
    spelling: &dyn Fn(CodeId) -> String,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Place> {
    let is_read = written.rules.values().all(|rule| rule.role != Role::Broken);
    let complete = !diagnostics.iter().any(Diagnostic::is_error);
    let mut checker = Checker { grammar, facts, spelling, is_read, complete, diagnostics };
    let mut misfits = Vec::new();
    checker.yacc();
    for (id, rule) in grammar.rules.iter().filter(|(_, rule)| rule.role != Role::Broken) {
        checker.productive(id, rule);
        checker.attributes(id, rule);
        checker.preference(id, rule);
        for alternative in &rule.alternatives {
            let known = checker.diagnostics.len();
            checker.values(rule, alternative);
            misfits.extend((checker.diagnostics.len() > known).then_some(alternative.body.place));
            if facts.spaced.contains(id) && facts.has_layout {
                alternative.body.walk_outside_tokens(&mut |expr| checker.forgotten_brackets(expr));
            }
        }
    }
    checker.precedence();
    checker.layout();
    checker.lines();
    checker.looks();
    checker.restrictions();
    if checker.complete {
        checker.usage();
        checker.template_usage(written);
        checker.idle_marks();
    }
    checker.services();
    checker.function_names();
    // Otherwise the construction runs, and shows a cycle with a text.
    let allows_two_trees = grammar.settings.ambiguity == AmbiguityCheck::RunTime
        || grammar.rules.values().any(|rule| rule.preference().is_some());
    let may_be_settled = grammar.settings.conflicts == Conflicts::Yacc;
    if allows_two_trees || !may_be_settled && checker.diagnostics.iter().any(Diagnostic::is_error) {
        checker.cycles();
    }
    misfits
}

/// Those of the checks that a change to attributes or restrictions can fail.
pub(crate) fn check_structure(grammar: &Grammar, facts: &Facts, diagnostics: &mut Vec<Diagnostic>) {
    let mut checker =
        Checker { grammar, facts, spelling: &|_| String::new(), is_read: true, complete: true, diagnostics };
    for (id, rule) in grammar.rules.iter() {
        checker.attributes(id, rule);
        checker.preference(id, rule);
    }
    if grammar.rules.values().any(|rule| rule.preference().is_some()) {
        checker.cycles();
    }
    checker.looks();
    checker.precedence();
    checker.restrictions();
    checker.yacc();
}

impl Checker<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        if !self
            .diagnostics
            .iter()
            .any(|known| known.place == diagnostic.place && (known.is_error() || !diagnostic.is_error()))
        {
            self.diagnostics.push(diagnostic);
        }
    }

    fn error(&mut self, place: Place, message: String, help: impl Into<String>) {
        self.report(Diagnostic::error(place, message).help(help));
    }

    /// Only the innermost rules that match nothing are at fault.
    fn productive(&mut self, id: RuleId, rule: &Rule) {
        let barren = self.facts.below[id].difference(&self.facts.productive);
        let innermost = barren.iter().all(|other| self.facts.below[other].contains(id));
        if !self.facts.productive.contains(id) && innermost && barren.first().is_none_or(|first| first == id) {
            let message = format!("`{}` matches no text: every alternative needs another `{0}` inside it", rule.name);
            self.error(rule.place, message, "add an alternative that ends the recursion");
        }
    }

    fn attributes(&mut self, id: RuleId, rule: &Rule) {
        let (name, attributes) = (&rule.name, &rule.attributes);
        let lexical = match (&attributes.extent, attributes.scan) {
            (Extent::Word { .. }, _) => Some("#[word]"),
            (Extent::Longest, _) => Some("#[longest]"),
            (Extent::Any, scan) => scan.map(|_| "#[scan]").or(attributes.when.map(|_| "#[when]")),
        };
        if let Some(attribute) = lexical {
            let spaced_inside =
                self.facts.below[id].iter().any(|rule| self.grammar.rules[rule].attributes.opens_gaps());
            let regular = rule.alternatives.iter().all(|alternative| self.facts.is_regular(&alternative.body));
            if !self.facts.token.contains(id) {
                let message = format!("`{attribute}` needs a token rule, and `{name}` is not one");
                self.error(rule.place, message, "put its right part in `< >`, or mark it `#[tight]`");
            } else if !regular || spaced_inside {
                let message = format!(
                    "`{attribute}` needs a rule with no recursion, layout, `@newline`, `#[scan]` or `#[when]` inside, and `{name}` has one"
                );
                self.error(
                    rule.place,
                    message,
                    "write the recursion with `*` or `+`, or say what may not follow with `-/-`",
                );
            }
        }
        if attributes.inlining == Inlining::Always && self.facts.is_recursive(id) && self.inlines_itself(id) {
            let message = format!("`{name}` cannot be `#[inline]`, because it would be written out inside itself");
            self.error(rule.place, message, "remove `#[inline]`");
        }
    }

    fn preference(&mut self, id: RuleId, rule: &Rule) {
        let Some(place) = rule.preference() else { return };
        let name = &rule.name;
        if rule.alternatives.iter().all(|alternative| alternative.preference.is_some()) {
            let message = format!("this `#[prefer]` can never apply: `{name}` has no alternative without one");
            self.error(place, message, "a marked alternative wins over the unmarked ones of its rule");
        } else if rule.attributes.inlining == Inlining::Always {
            let message = format!("`{name}` cannot be `#[inline]`, because it has a `#[prefer]`");
            self.error(place, message, "remove `#[inline]`");
        } else if !self.facts.in_tree.contains(id) && self.complete {
            let message = format!("this `#[prefer]` can never apply: `{name}` is no part of any tree");
            self.error(place, message, "inside `< >` and in layout, it does not matter how a text is matched");
        }
    }

    fn inlines_itself(&self, id: RuleId) -> bool {
        let (mut seen, mut pending) = (IdSet::default(), vec![id]);
        while let Some(rule) = pending.pop() {
            self.grammar.rules[rule].walk(&mut |expr| match expr.rule() {
                Some(used) if self.grammar.rules[used].attributes.inlining == Inlining::Always && seen.insert(used) => {
                    pending.push(used)
                }
                _ => {}
            });
        }
        seen.contains(id)
    }

    fn forgotten_brackets(&mut self, expr: &Expr) {
        let Kind::Repeat { body, count, separator: None } = &expr.kind else { return };
        if count.max.is_none_or(|max| max > 1) && self.is_only_classes(body, &mut IdSet::default()) {
            let (whole, one) = (self.grammar.show(expr), self.grammar.show(body));
            let spaced = whole.replacen(&one, &format!("<{one}>"), 1);
            let message = format!("`{whole}` allows layout between its characters");
            self.error(
                expr.place,
                message,
                format!("write `<{whole}>` for one token, or `{spaced}` if blanks between them are meant"),
            );
        }
    }

    fn is_only_classes(&self, expr: &Expr, entered: &mut IdSet<RuleId>) -> bool {
        match &expr.bare().kind {
            Kind::Class(..) => true,
            Kind::Choice(parts) => parts.iter().all(|part| self.is_only_classes(part, entered)),
            Kind::Rule(id) if self.facts.is_recursive(*id) || self.grammar.rules[*id].alternatives.is_empty() => false,
            Kind::Rule(id) => {
                !entered.insert(*id)
                    || self.grammar.rules[*id]
                        .alternatives
                        .iter()
                        .all(|alternative| self.is_only_classes(&alternative.body, entered))
            }
            _ => false,
        }
    }

    fn layout(&mut self) {
        for piece in self.grammar.pieces().filter(|piece| self.facts.is_nullable(piece)) {
            let message = format!("the layout piece `{}` can match the empty text", self.grammar.show(piece));
            self.error(
                piece.place,
                message,
                "layout is optional and repeats by itself, so write one piece: `[' ']`, not `[' ']*`",
            );
        }
    }

    fn restrictions(&mut self) {
        for exclusion in self.grammar.exclusions.iter().filter(|exclusion| exclusion.rule.rule().is_none()) {
            let message = "only a rule can stand left of `#`".to_owned();
            self.error(exclusion.rule.place, message, "give this a name, and exclude from that");
        }
        for left in self.grammar.exclusions.iter().map(|exclusion| &exclusion.rule) {
            let mut inside = left.rule().into_iter().flat_map(|rule| self.facts.below[rule].iter());
            if let Some(scanned) = inside.find(|&rule| self.grammar.rules[rule].attributes.scan.is_some()) {
                let (outer, inner) = (self.grammar.show(left), &self.grammar.rules[scanned].name);
                let message = format!(
                    "nothing can be excluded from `{outer}`: the grammar does not know the text of `{inner}`, a `#[scan]` token in it"
                );
                self.error(
                    left.place,
                    message,
                    "exclude from a rule without that token, or check the text in an action",
                );
            }
        }
        for restriction in &self.grammar.restrictions {
            for left in restriction.left.iter().filter(|left| !left.is_symbol()) {
                let message = "only a rule or a literal can stand left of `-/-`".to_owned();
                self.error(left.place, message, "give this a name, and restrict that");
            }
            for side in restriction.left.iter().chain(&restriction.right) {
                if self.is_read && matches!(side.kind, Kind::Literal(_)) && !self.is_used_as_token(side) {
                    let shown = self.grammar.show(side);
                    let message = format!("this restriction can never apply: {shown} is not used as a token");
                    self.error(side.place, message, format!("a literal here means its uses outside `< >` and layout; on the right, `<{shown}>` means the text"));
                }
            }
            self.forbidden_alternatives(restriction);
            self.across_layout(restriction);
            for right in restriction.right.iter().filter(|right| !right.is_symbol()) {
                if !self.facts.is_token(right) || !self.facts.is_regular(right) {
                    let message =
                        "only rules, literals, classes and regular parts with no recursion can stand right of `-/-`"
                            .to_owned();
                    self.error(right.place, message, "list them side by side, or put this in `< >` to mean its text");
                } else if self.facts.is_nullable(right) {
                    let message =
                        format!("`{}` matches the empty text, which follows everything", self.grammar.show(right));
                    self.error(right.place, message, "make it match at least one character");
                }
            }
        }
    }

    /// Warns of the alternatives that put side by side what `restriction` keeps apart.
    fn forbidden_alternatives(&mut self, Restriction { left, right, .. }: &Restriction) {
        let (grammar, facts) = (self.grammar, self.facts);
        let is_among = |all: &[Expr], part: &Expr| all.iter().any(|known| known.is_same_symbol(&part.kind));
        let is_forbidden = |pair: &&[Expr]| {
            let may_be_lifted = facts.is_token(&pair[0]) && facts.has_layout;
            is_among(left, &pair[0]) && is_among(right, &pair[1]) && !may_be_lifted
        };
        let rules = facts.in_tree.iter().map(|id| &grammar.rules[id]);
        for rule in rules.filter(|rule| rule.attributes.unused == Unused::Warn) {
            for body in rule.alternatives.iter().map(|alternative| &alternative.body) {
                let Some([a, b]) = body.parts().windows(2).find(is_forbidden) else { continue };
                let (a, b) = (grammar.show(a), grammar.show(b));
                let message = format!("this alternative never matches, because `{a} -/- {b}` forbids it");
                let help = format!("remove one of the two, or mark `{}` `#[allow(unused)]`", rule.name);
                self.diagnostics.push(Diagnostic::warning(body.place, message).help(help));
            }
        }
    }

    /// Warns of a symbol that stands only in layout, if none on the other side of `restriction` stands there at all.
    fn across_layout(&mut self, Restriction { left, right, .. }: &Restriction) {
        let (grammar, facts) = (self.grammar, self.facts);
        let in_layout = grammar.pieces().fold(IdSet::default(), |all, piece| all.union(&facts.rules_in(piece)));
        let elsewhere = grammar.starts().fold(facts.in_tree.clone(), |all, start| all.union(&facts.below[start]));
        let is_in_layout = |side: &Expr| side.rule().is_some_and(|rule| in_layout.contains(rule));
        for (own, other) in [(left, right), (right, left)] {
            let is_out_of_reach = other.iter().any(Expr::is_symbol) && !other.iter().any(is_in_layout);
            for side in
                own.iter().filter(|side| self.complete && is_out_of_reach && is_in_layout(side)).collect::<Vec<_>>()
            {
                if side.rule().is_some_and(|rule| !elsewhere.contains(rule)) {
                    let message = format!(
                        "`{}` stands only in layout, and `-/-` between symbols does not cross the ends of a piece",
                        grammar.show(side)
                    );
                    self.report(
                        Diagnostic::warning(side.place, message)
                            .help("restrict the text, with a class or `< >` on the right"),
                    );
                }
            }
        }
    }

    fn is_used_as_token(&self, literal: &Expr) -> bool {
        let mut used = false;
        let rules = self.grammar.rules.iter().filter(|&(id, _)| !self.complete || self.facts.in_tree.contains(id));
        for alternative in rules.flat_map(|(_, rule)| &rule.alternatives) {
            alternative.body.walk_outside_tokens(&mut |expr| used |= literal.is_same_symbol(&expr.kind));
        }
        used
    }

    fn function_names(&mut self) {
        let (grammar, mut owners) = (self.grammar, Map::default());
        let recovers = grammar.recovers();
        for rule in grammar.starts().map(|rule| &grammar.rules[rule]) {
            let recovering = recovers.then(|| super::recovering_function_name(&rule.name));
            let served = rule.attributes.services.iter().map(|(service, _)| service.function_name(&rule.name));
            for function in [super::function_name(&rule.name)].into_iter().chain(recovering).chain(served) {
                let owner = *owners.entry(function.clone()).or_insert(&rule.name);
                if *owner != rule.name {
                    let message = format!("`{owner}` and `{}` would both have the function `{function}`", rule.name);
                    self.error(rule.place, message, "rename one of them");
                }
            }
        }
    }

    fn usage(&mut self) {
        let grammar = self.grammar;
        if grammar.starts().next().is_none() {
            let message = format!("the grammar `{}` has no `pub` rule, so it has no parse function", grammar.name);
            return self.error(grammar.place, message, "write `pub` before the rule that a whole text must match");
        }
        let mut used: IdSet<RuleId> = grammar.starts().collect();
        for start in grammar.starts() {
            used.add_all(&self.facts.below[start]);
        }
        let excluded = grammar.exclusions.iter().flat_map(|exclusion| &exclusion.excluded);
        let texts =
            grammar.restrictions.iter().flat_map(|restriction| &restriction.right).filter(|right| !right.is_symbol());
        for expr in grammar.pieces().chain(excluded).chain(texts) {
            used.add_all(&self.facts.rules_in(expr));
        }
        let allowed = grammar
            .rules
            .iter()
            .filter(|(_, rule)| rule.attributes.unused == Unused::Allow || rule.name.starts_with('_'));
        for (id, _) in allowed {
            used.insert(id);
            used.add_all(&self.facts.below[id]);
        }
        for (_, rule) in grammar.rules.iter().filter(|&(id, _)| !used.contains(id)) {
            let warning = Diagnostic::warning(rule.place, format!("the rule `{}` is never used", rule.name));
            self.report(warning.help("use it, make it `pub`, or mark it `#[allow(unused)]`"));
        }
        self.idle_actions(&used);
    }

    fn idle_actions(&mut self, used: &IdSet<RuleId>) {
        let (grammar, facts) = (self.grammar, self.facts);
        let mut running = facts.in_tree.clone();
        for (id, rule) in grammar.rules.iter() {
            if rule.attributes.unused == Unused::Allow || rule.name.starts_with('_') {
                running.extend(facts.below[id].iter().chain([id]));
            }
        }
        // The copies of a template share their place.
        let running: IdSet<Place> = running.iter().map(|id| grammar.rules[id].place).collect();
        for rule in used.iter().map(|id| &grammar.rules[id]).filter(|rule| !running.contains(rule.place)) {
            let Some(action) = rule.alternatives.iter().find_map(|alternative| alternative.action) else { continue };
            let message = format!("this action never runs: `{}` is no part of any tree", rule.name);
            let help = "inside `< >`, layout, looks and restrictions only the text counts; a `#[tight]` rule runs actions, and `#[on_skip]` sees a piece of layout";
            self.report(Diagnostic::warning(action.place, message).help(help));
        }
    }

    /// A template with no use leaves no trace in the resolved grammar.
    fn template_usage(&mut self, written: &Grammar<Reference>) {
        let is_watched =
            |rule: &&Rule<Reference>| rule.attributes.unused == Unused::Warn && !rule.name.starts_with('_');
        for template in written.rules.values().filter(|rule| !rule.parameters.is_empty()).filter(is_watched) {
            if self.grammar.rules.values().all(|rule| rule.place != template.place) {
                let warning =
                    Diagnostic::warning(template.place, format!("the template `{}` is never used", template.name));
                self.report(warning.help("use it, or mark it `#[allow(unused)]`"));
            }
        }
    }
}
