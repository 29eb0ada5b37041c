//! Says what the user is to type for a fix, in words and as edits.

use super::fix::{Fix, fresh_name, operands, uses_of};
use super::reading::quoted;
use super::vetting::Loss;
use crate::diagnostic::{Anchor, Diagnostic, Edit, Place, Suggestion};
use crate::grammar::{AlternativeRef, Associativity, Expr, Grammar, Kind, Precedence, RuleId, Yields};

/// Adds `fix` to `error` as a help, or as a note if it loses texts. `purpose` goes on after "to".
pub(super) fn advised(error: Diagnostic, grammar: &Grammar, purpose: &str, fix: &Fix, loss: &Loss) -> Diagnostic {
    let (advice, edits) = Adviser { grammar, near: error.place }.advice(fix);
    let quoted = |text| quoted(grammar.settings.unit, text);
    let message = match loss {
        Loss::Text(text) => return error.note(format!("to {purpose}, if {} need not parse, {advice}", quoted(text))),
        Loss::Accident(text) => format!("to {purpose}, {advice}; {} then no longer parses", quoted(text)),
        Loss::Nothing => format!("to {purpose}, {advice}"),
    };
    if edits.is_empty() { error.help(message) } else { error.fix(Suggestion { message, edits }) }
}

struct Adviser<'a> {
    grammar: &'a Grammar,
    /// New statements go after the one that holds this.
    near: Place,
}

fn edit(anchor: Anchor, place: Place, text: impl Into<String>) -> Edit {
    Edit { anchor, place, text: text.into() }
}

fn mark(Precedence { level, associativity, .. }: Precedence) -> String {
    match associativity {
        Associativity::Left => format!("#[left({level})]"),
        Associativity::Right => format!("#[right({level})]"),
        Associativity::None => format!("#[nonassoc({level})]"),
    }
}

impl Adviser<'_> {
    /// A command, and the edits that carry it out. There are none where types or actions would have to change too.
    fn advice(&self, fix: &Fix) -> (String, Vec<Edit>) {
        let grammar = self.grammar;
        let (body, show) = (|at: AlternativeRef| &grammar.alternative(at).body, |expr: &Expr| grammar.show(expr));
        let line = |line: String| (format!("add the line `{line}`"), vec![edit(Anchor::NewStatement, self.near, line)]);
        match fix {
            Fix::Rank(marks) => {
                let lines = marks.iter().map(|&(at, own)| format!("\n    {} {}", mark(own), show(body(at))));
                let which = if marks.len() == 1 { "this alternative" } else { "these alternatives" };
                let advice = format!("give {which} a precedence (the levels are a guess; a higher one binds tighter):");
                let edits = marks.iter().map(|&(at, own)| edit(Anchor::OnAlternative, body(at).place, mark(own)));
                (advice + &String::from_iter(lines), edits.collect())
            }
            Fix::Prefer(at) => (
                format!("write `#[prefer]` before the alternative `{}` of `{}`", show(body(*at)), self.name(at.rule)),
                vec![edit(Anchor::OnAlternative, body(*at).place, "#[prefer]")],
            ),
            Fix::Look(at, index, token) => {
                let (mut parts, look) = (self.parts(*at), format!("!{}", show(token)));
                parts.insert(*index, look.clone());
                let edit = match body(*at).parts().get(*index) {
                    Some(next) => edit(Anchor::Before, next.place, look + " "),
                    None => edit(Anchor::After, body(*at).place, format!(" {look}")),
                };
                (format!("write the alternative of `{}` as `{}`", self.name(at.rule), parts.join(" ")), vec![edit])
            }
            Fix::Insist(at, token) => self.insisting(*at, &show(token)),
            Fix::Narrow(at) => {
                let (mut parts, atom) = (self.parts(*at), fresh_name(grammar, "Atom"));
                parts.pop();
                let (own, parts) = (grammar.alternative(*at).precedence.map(mark), parts.join(" "));
                let narrow = format!("{} {parts} {atom}", own.unwrap_or_default());
                let moved = Vec::from_iter(operands(grammar, at.rule).map(|it| show(body(it)))).join(" | ");
                let name = self.name(at.rule);
                let advice = format!(
                    "narrow the operand to `{}`, and let `{name}` use the rule `{atom} = {moved};`",
                    narrow.trim()
                );
                (advice, Vec::new())
            }
            Fix::Word(rule) => {
                let (advice, edits) = self.attribute("#[word]", &[*rule]);
                (advice + ": it then takes all it can, and the literals that it matches are keywords", edits)
            }
            Fix::Longest(rule) => self.attribute("#[longest]", &[*rule]),
            Fix::Inline(rules) => self.attribute("#[inline]", rules),
            Fix::NamedLongest(token) => {
                let name = fresh_name(grammar, "Token");
                let rule = format!("#[longest] {name} = {};", show(token));
                let uses = uses_of(grammar, token).into_iter().map(|place| edit(Anchor::Instead, place, &name));
                let edits = uses.chain([edit(Anchor::NewStatement, self.near, &rule)]).collect();
                (format!("use a rule in place of this token: `{rule}`"), edits)
            }
            Fix::Restrict(left, right) => line(format!("{} -/- {};", show(left), show(right))),
            Fix::Exclude(rule, excluded) => line(format!("{} # {};", grammar.rules[*rule].name, show(excluded))),
            Fix::Rewrite { old, new } => {
                let edits = self.is_free(old).then(|| edit(Anchor::Instead, old.place, show(new)));
                (format!("replace `{}` by `{}`", show(old), show(new)), Vec::from_iter(edits))
            }
            Fix::Lookahead(tokens) => {
                (format!("set `#[rcfg(lookahead = {tokens})]` above the grammar's name"), Vec::new())
            }
            Fix::DefaultMethod => {
                ("remove `method` from `#[rcfg(...)]`: the default is stronger".to_owned(), Vec::new())
            }
        }
    }

    /// As it is defined, so without a template's arguments.
    fn name(&self, rule: RuleId) -> &str {
        self.grammar.rules[rule].name.split('(').next().unwrap_or_default()
    }

    /// Its elements, each as it stands in a sequence.
    fn parts(&self, at: AlternativeRef) -> Vec<String> {
        let alone = |part: &Expr| Expr { kind: Kind::Sequence(vec![part.clone()]), place: part.place };
        self.grammar.alternative(at).body.parts().iter().map(|part| self.grammar.show(&alone(part))).collect()
    }

    fn attribute(&self, attribute: &str, rules: &[RuleId]) -> (String, Vec<Edit>) {
        let names = Vec::from_iter(rules.iter().map(|&rule| format!("the rule `{}`", self.name(rule))));
        let edits = rules.iter().map(|&rule| edit(Anchor::OnRule, self.grammar.rules[rule].place, attribute));
        (format!("write `{attribute}` before {}", names.join(" and ")), edits.collect())
    }

    fn insisting(&self, at: AlternativeRef, token: &str) -> (String, Vec<Edit>) {
        let (mut parts, last) = (self.parts(at), self.grammar.alternative(at).body.parts().last());
        let Some(optional @ Expr { kind: Kind::Optional(end), place }) = last else { return Default::default() };
        let (end, _) = (self.grammar.show(end), parts.pop());
        if self.is_free(optional) {
            let choice = format!("({end} | !{token})");
            let advice = format!("replace `{}` by `{choice}`", self.grammar.show(optional));
            return (advice, vec![edit(Anchor::Instead, *place, choice)]);
        }
        (format!("make two alternatives of this one: `{0} {end}` and `{0} !{token}`", parts.join(" ")), Vec::new())
    }

    /// Whether `expr` can be written anew from what is known of it: no value comes from it, and no template holds it.
    fn is_free(&self, expr: &Expr) -> bool {
        let is_it = |inner: &Expr| inner.place == expr.place;
        self.grammar.rules.values().filter(|rule| rule.any(&is_it)).all(|rule| {
            let mut has_value = false;
            rule.alternatives.iter().for_each(|it| it.body.walk_outside_tokens(&mut |inner| has_value |= is_it(inner)));
            !rule.name.contains('(') && (rule.yields == Yields::Text || !has_value)
        })
    }
}
