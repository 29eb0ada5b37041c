//! Templates mean what substitution gives: each use with new arguments is one more rule.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::analysis;
use crate::check::Flaw;
use crate::model::{Alternative, Element, Grammar, Rule, RuleId, Style};

const MOST_RULES: usize = 40;
/// The most elements in an argument.
const MOST_ELEMENTS: usize = 60;

/// A grammar with no templates. The rules that come of one template all have its name.
pub(crate) struct Expansion {
    pub grammar: Grammar,
    /// For each rule, the written one and its arguments.
    origins: Vec<(RuleId, Vec<Element>)>,
}

impl Grammar {
    /// The same grammar with a rule for each use of a template, as the oracle needs it.
    ///
    /// # Panics
    ///
    /// If a template is misused, which [`crate::check::check`] tells.
    pub fn expanded(&self) -> Cow<'_, Self> {
        if self.rules.iter().all(|rule| rule.parameters == 0) {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Expansion::of(self).expect("the templates are well formed").grammar)
    }
}

/// The expanded grammar with a name of its own for each rule, so that it can be printed.
pub(crate) fn written_out(written: &Grammar) -> Grammar {
    let Ok(Expansion { mut grammar, origins }) = Expansion::of(written) else { return written.clone() };
    for (index, _) in origins.iter().enumerate().filter(|(_, (_, arguments))| !arguments.is_empty()) {
        grammar.rules[index].name += &format!("_{index}");
    }
    grammar
}

impl Expansion {
    pub fn of(written: &Grammar) -> Result<Self, Flaw> {
        let plain = written.rule_ids().filter(|&id| written[id].parameters == 0);
        let origins = plain.map(|id| (id, Vec::new())).collect();
        let mut grammar = Grammar { rules: Vec::new(), ..written.clone() };
        let mut this = Self { grammar: Grammar::default(), origins };
        for element in grammar.elements_mut() {
            this.substitute(written, element, &[])?;
        }
        for exclusion in &mut grammar.exclusions {
            exclusion.rule = this.rule(written, exclusion.rule, Vec::new())?;
        }
        while let Some((id, arguments)) = this.origins.get(grammar.rules.len()).cloned() {
            let mut rule = Rule { parameters: 0, ..written[id].clone() };
            for element in rule.alternatives.iter_mut().flat_map(|it| &mut it.elements) {
                this.substitute(written, element, &arguments)?;
            }
            grammar.rules.push(rule);
        }
        Ok(Self { grammar, ..this })
    }

    fn substitute(&mut self, written: &Grammar, element: &mut Element, arguments: &[Element]) -> Result<(), Flaw> {
        for part in element.parts_mut() {
            self.substitute(written, part, arguments)?;
        }
        match element {
            Element::Parameter(index) => *element = arguments.get(*index).ok_or("a parameter is unknown")?.clone(),
            Element::Rule(id) => *id = self.rule(written, *id, Vec::new())?,
            Element::Instance(id, given) => *element = Element::Rule(self.rule(written, *id, std::mem::take(given))?),
            _ => {}
        }
        Ok(())
    }

    fn rule(&mut self, written: &Grammar, id: RuleId, arguments: Vec<Element>) -> Result<RuleId, Flaw> {
        if written[id].parameters != arguments.len() {
            return Err("a rule has the wrong number of arguments");
        }
        if self.origins.len() > MOST_RULES || arguments.iter().any(|it| it.descendants().count() > MOST_ELEMENTS) {
            return Err("a template expands too far");
        }
        let origin = (id, arguments);
        Ok(RuleId(self.origins.iter().position(|it| *it == origin).unwrap_or_else(|| {
            self.origins.push(origin);
            self.origins.len() - 1
        })))
    }

    /// For each rule, the written one, and how many values each alternative has if it has actions in the typed style.
    fn value_counts(&self) -> impl Iterator<Item = (RuleId, Option<Vec<usize>>)> {
        let acting = analysis::rules_with_actions(&self.grammar, Style::Typed);
        let count = |it: &Alternative| it.elements.iter().filter(|it| analysis::has_value(it)).count();
        self.grammar.rule_ids().map(move |id| {
            (
                self.origins[id.0].0,
                acting.contains(&id).then(|| self.grammar[id].alternatives.iter().map(count).collect()),
            )
        })
    }

    /// For each written rule with actions in the typed style, how many values each alternative has.
    pub fn actions(&self) -> BTreeMap<RuleId, Vec<usize>> {
        self.value_counts().filter_map(|(id, counts)| Some((id, counts?))).collect()
    }

    /// All the uses of a template share its actions.
    pub fn check_actions(&self) -> Result<(), Flaw> {
        let actions = self.actions();
        let fit = self.value_counts().all(|(id, counts)| actions.get(&id) == counts.as_ref());
        if fit { Ok(()) } else { Err("the uses of a template need different actions") }
    }
}
