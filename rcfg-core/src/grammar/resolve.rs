//! Looks up names and expands templates. Afterwards no rule has parameters.

use super::{
    Alternative, Exclusion, Expr, Grammar, Kind, NamedLayout, Reference, Restriction, Role, Rule, RuleId, Type, Yields,
    display, values,
};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::support::{Id, IdVec, Map};

/// What each parameter of the template being expanded stands for.
type Bindings = Vec<(String, Expr)>;

struct Resolver<'a> {
    written: &'a Grammar<Reference>,
    by_name: Map<&'a str, RuleId>,
    /// The rules of the result by name. That of a template includes the arguments, and different ones may print alike.
    instances: Map<String, Vec<RuleId>>,
    rules: IdVec<RuleId, Rule>,
    /// For each rule of the result, its definition and arguments.
    sources: IdVec<RuleId, (RuleId, Bindings)>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// A name that cannot be resolved becomes a broken rule, so that later checks still run.
pub fn resolve(written: &Grammar<Reference>, diagnostics: &mut Vec<Diagnostic>) -> Grammar {
    let mut resolver = Resolver {
        written,
        by_name: Map::default(),
        instances: Map::default(),
        rules: IdVec::default(),
        sources: IdVec::default(),
        diagnostics,
    };
    resolver.declare();
    let layout = resolver.all(&written.layout, &Vec::new());
    let mut named_layouts = Vec::new();
    for NamedLayout { name, place, pieces } in &written.named_layouts {
        named_layouts.push(NamedLayout {
            name: name.clone(),
            place: *place,
            pieces: resolver.all(pieces, &Vec::new()),
        });
    }
    let mut exclusions = Vec::new();
    for Exclusion { rule, excluded, place } in &written.exclusions {
        let rule = resolver.expr(rule, &Vec::new());
        exclusions.push(Exclusion { rule, excluded: resolver.all(excluded, &Vec::new()), place: *place });
    }
    let mut restrictions = Vec::new();
    for Restriction { left, right, place } in &written.restrictions {
        let left = resolver.all(left, &Vec::new());
        restrictions.push(Restriction { left, right: resolver.all(right, &Vec::new()), place: *place });
    }
    let mut next = 0;
    while next < resolver.rules.len() {
        resolver.define(RuleId::new(next));
        next += 1;
    }
    let (name, settings) = (written.name.clone(), written.settings.clone());
    Grammar {
        name,
        place: written.place,
        settings,
        rules: resolver.rules,
        layout,
        named_layouts,
        exclusions,
        restrictions,
        declarations: written.declarations.clone(),
    }
}

impl Resolver<'_> {
    fn declare(&mut self) {
        for (id, rule) in self.written.rules.iter() {
            if self.by_name.contains_key(rule.name.as_str()) {
                let error = Diagnostic::error(rule.place, format!("the rule `{}` is defined twice", rule.name));
                self.report(
                    error
                        .help("give a rule all its alternatives at once: `A = x | y;` or `A: T = { x => f, y => g };`"),
                );
                continue;
            }
            self.by_name.insert(&rule.name, id);
            if rule.parameters.is_empty() {
                self.instantiate(id, rule.name.clone(), Vec::new());
            }
        }
    }

    fn instantiate(&mut self, source: RuleId, name: String, bindings: Bindings) -> RuleId {
        let written = &self.written.rules[source];
        let yields = match &written.yields {
            Yields::Value(Type::Written(code, _)) => {
                let of_rule = |rule: RuleId| self.rules[rule].yields.value();
                let argument = |expr| values::value_of(expr, &of_rule).unwrap_or(Type::Tuple(Vec::new()));
                let types = bindings.iter().map(|(name, expr)| (name.clone(), argument(expr)));
                Yields::Value(Type::Written(*code, types.collect()))
            }
            other => other.clone(),
        };
        let id = self.rules.push(Rule {
            name: name.clone(),
            place: written.place,
            parameters: Vec::new(),
            role: written.role,
            yields,
            alternatives: Vec::new(),
            attributes: written.attributes.clone(),
        });
        self.sources.push((source, bindings));
        self.instances.entry(name).or_default().push(id);
        id
    }

    fn define(&mut self, id: RuleId) {
        if self.rules[id].role == Role::Broken {
            return;
        }
        let (source, bindings) = self.sources[id].clone();
        for Alternative { body, action, precedence, preference, level } in &self.written.rules[source].alternatives {
            let body = self.expr(body, &bindings);
            self.rules[id].alternatives.push(Alternative {
                body,
                action: *action,
                precedence: *precedence,
                preference: *preference,
                level: level.clone(),
            });
        }
    }

    fn all(&mut self, exprs: &[Expr<Reference>], bindings: &Bindings) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr, bindings)).collect()
    }

    fn expr(&mut self, expr: &Expr<Reference>, bindings: &Bindings) -> Expr {
        let mut boxed = |inner: &Expr<Reference>| Box::new(self.expr(inner, bindings));
        let kind = match &expr.kind {
            Kind::Literal(literal) => Kind::Literal(literal.clone()),
            Kind::Class(set, written) => Kind::Class(set.clone(), written.clone()),
            Kind::Regular(inner, written) => Kind::Regular(boxed(inner), written.clone()),
            Kind::Until(end) => Kind::Until(end.clone()),
            Kind::Optional(inner) => Kind::Optional(boxed(inner)),
            Kind::Repeat { body, count, separator } => {
                Kind::Repeat { body: boxed(body), count: *count, separator: separator.as_deref().map(boxed) }
            }
            Kind::Sequence(parts) => Kind::Sequence(self.all(parts, bindings)),
            Kind::Choice(parts) => Kind::Choice(self.all(parts, bindings)),
            Kind::Span => Kind::Span,
            Kind::Recover => Kind::Recover,
            Kind::Look(polarity, target) => Kind::Look(*polarity, boxed(target)),
            Kind::End => Kind::End,
            Kind::Newline => Kind::Newline,
            Kind::Aligned => Kind::Aligned,
            Kind::Block(body) => Kind::Block(boxed(body)),
            Kind::Rule(reference) => match bindings.iter().find(|(name, _)| *name == reference.name) {
                Some((name, _)) if !reference.arguments.is_empty() => {
                    let error =
                        Diagnostic::error(expr.place, format!("`{name}` is a parameter, and takes no arguments"));
                    self.report(
                        error.help("give the template its arguments where it is passed in: `Outer(Inner(a, b))`"),
                    );
                    Kind::Rule(self.placeholder(name, expr.place))
                }
                Some((_, argument)) => return argument.clone(),
                None => Kind::Rule(self.reference(reference, expr.place, bindings).unwrap_or_else(|error| {
                    self.report(error);
                    self.placeholder(&reference.name, expr.place)
                })),
            },
        };
        Expr { kind, place: expr.place }
    }

    fn reference(&mut self, reference: &Reference, place: Place, bindings: &Bindings) -> Result<RuleId, Diagnostic> {
        let Reference { name, arguments } = reference;
        let Some(&source) = self.by_name.get(name.as_str()) else {
            // The file may well have defined it.
            let is_excused = self.by_name.contains_key(super::UNREAD_FILE);
            return if is_excused { Ok(self.placeholder(name, place)) } else { Err(self.unknown(name, place)) };
        };
        let parameters = &self.written.rules[source].parameters;
        if parameters.len() != arguments.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            let plural = if wanted == 1 { "" } else { "s" };
            let error =
                Diagnostic::error(place, format!("`{name}` takes {wanted} argument{plural}, and is given {given}"));
            return Err(error.note(match wanted {
                0 => "only a template, such as `List(X) = ...;`, takes arguments".to_owned(),
                _ => format!("it is defined as `{name}({})`", parameters.join(", ")),
            }));
        }
        if arguments.is_empty() {
            return Ok(self.instances[name][0]);
        }
        let arguments = self.all(arguments, bindings);
        let show = |expr| display::show(expr, self.written.settings.unit, &|rule| self.rules[rule].name.clone());
        let full_name = format!("{name}({})", arguments.iter().map(show).collect::<Vec<_>>().join(", "));
        let has_arguments = |id: &&RuleId| self.sources[**id].1.iter().zip(&arguments).all(|((_, a), b)| a.is_same(b));
        if let Some(&known) = self.instances.get(&full_name).into_iter().flatten().find(has_arguments) {
            return Ok(known);
        }
        // An argument that grows with each expansion shows first in the name.
        let too_large = full_name.len() > limits::ELEMENTS
            || full_name.matches(['(', '<', '?', '*', '+']).count() > 4 * limits::NESTING;
        if too_large || self.rules.len() > self.written.rules.len() + limits::TEMPLATE_USES {
            let error = Diagnostic::error(place, format!("the template `{name}` expands too far"));
            return Err(error.note(format!(
                "a template that uses itself with a larger argument never ends; the limit is {} different uses",
                limits::TEMPLATE_USES
            )));
        }
        Ok(self.instantiate(source, full_name, parameters.iter().cloned().zip(arguments).collect()))
    }

    fn unknown(&self, name: &str, place: Place) -> Diagnostic {
        let error = Diagnostic::error(place, format!("there is no rule named `{name}`"));
        let distances = self.written.rules.values().map(|rule| (edit_distance(name, &rule.name), &rule.name));
        match distances.min_by_key(|&(distance, _)| distance) {
            Some((distance, nearest)) if distance <= name.len().div_ceil(3) && distance < name.len() => {
                error.help(format!("did you mean `{nearest}`?"))
            }
            _ if matches!(name.to_lowercase().as_str(), "eof" | "eoi" | "soi") => error
                .help("a parse function always reads the whole input, so its ends need no rule; `@end` asks for one"),
            _ => error.help(format!("define it, `{name} = ...;`, or write `\"{name}\"` for that text")),
        }
    }

    fn placeholder(&mut self, name: &str, place: Place) -> RuleId {
        self.sources.push(Default::default());
        self.rules.push(Rule {
            name: name.to_owned(),
            place,
            parameters: Vec::new(),
            role: Role::Broken,
            yields: Yields::Text,
            alternatives: Vec::new(),
            attributes: Default::default(),
        })
    }

    /// A template's body is read once for each use, but its faults are told once.
    fn report(&mut self, error: Diagnostic) {
        if !self.diagnostics.contains(&error) {
            self.diagnostics.push(error);
        }
    }
}

/// Insertions, deletions and replacements between two names, letter case aside.
fn edit_distance(a: &str, b: &str) -> usize {
    let b: Vec<char> = b.to_lowercase().chars().collect();
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (done, letter) in a.to_lowercase().chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (index, &other) in b.iter().enumerate() {
            let best = (diagonal + usize::from(letter != other)).min(row[index] + 1).min(row[index + 1] + 1);
            diagonal = std::mem::replace(&mut row[index + 1], best);
        }
    }
    row[b.len()]
}
