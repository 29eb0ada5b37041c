//! Makes a failing grammar smaller, one edit at a time.

use crate::analysis;
use crate::check::check;
use crate::model::{Alternative, AtLeast, Case, Element, Encoding, Grammar, Munch, Repetition, Rule, RuleId, Spacing};
use crate::regex;
use crate::templates::{self, Expansion};

/// A grammar that still fails, and that no single edit makes smaller and still failing.
///
/// If the given grammar passes [`check`], so does each one that `still_fails` sees.
pub fn shrink(grammar: &Grammar, mut still_fails: impl FnMut(&Grammar) -> bool) -> Grammar {
    let is_flawed = check(grammar).is_err();
    let is_fit = |it: &Grammar| if is_flawed { Expansion::of(it).is_ok() } else { check(it).is_ok() };
    let mut best = grammar.clone();
    loop {
        let mut smaller = edits(&best);
        smaller.iter_mut().for_each(tidy);
        smaller.retain(|it| it.rules[0].parameters == 0);
        let limit = size(&best);
        smaller.retain(|it| size(it) < limit);
        smaller.sort_by_cached_key(size);
        smaller.dedup();
        match smaller.into_iter().find(|it| is_fit(it) && still_fails(it)) {
            Some(found) => best = found,
            None => return best,
        }
    }
}

/// Every step lowers this, so shrinking ends.
fn size(grammar: &Grammar) -> (usize, usize, usize) {
    let is_notation = |it: &&Element| matches!(it, Element::Regex(_) | Element::Instance(..));
    let notation = grammar.elements().flat_map(Element::descendants).filter(is_notation).count();
    let alternatives: usize = grammar.rules.iter().map(|it| it.alternatives.len()).sum();
    let elements = grammar.elements().flat_map(Element::descendants).count();
    (notation, grammar.rules.len() + alternatives + elements, format!("{grammar:?}").len())
}

fn tidy(grammar: &mut Grammar) {
    grammar.exclusions.retain(|it| !it.excluded.is_empty());
    grammar.adjacencies.retain(|it| !it.left.is_empty() && !it.right.is_empty());
    analysis::prune(grammar);
    for alternative in grammar.rules.iter_mut().flat_map(|it| &mut it.alternatives) {
        alternative.elements = Alternative::new(std::mem::take(&mut alternative.elements)).elements;
    }
}

fn edits(grammar: &Grammar) -> Vec<Grammar> {
    let mut all = Vec::new();
    let mut add = |edit: &dyn Fn(&mut Grammar)| {
        let mut copy = grammar.clone();
        edit(&mut copy);
        all.push(copy);
    };
    add(&|it| it.encoding = Encoding::Utf8);
    add(&|it| *it = templates::written_out(it));
    for layout in without_one(&grammar.layout) {
        add(&|it| it.layout.clone_from(&layout));
    }
    for (index, pieces) in grammar.named_layouts.iter().enumerate() {
        without_one(pieces).for_each(|fewer| add(&|it| it.named_layouts[index].clone_from(&fewer)));
    }
    add(&|it| _ = it.named_layouts.pop());
    for (index, exclusion) in grammar.exclusions.iter().enumerate() {
        for excluded in without_one(&exclusion.excluded) {
            add(&|it| it.exclusions[index].excluded.clone_from(&excluded));
        }
    }
    for (index, adjacency) in grammar.adjacencies.iter().enumerate() {
        for left in without_one(&adjacency.left) {
            add(&|it| it.adjacencies[index].left.clone_from(&left));
        }
        for right in without_one(&adjacency.right) {
            add(&|it| it.adjacencies[index].right.clone_from(&right));
        }
    }
    for id in grammar.rule_ids() {
        for rule in simpler_rules(&grammar[id]) {
            add(&|it| it[id].clone_from(&rule));
        }
        for other in grammar.rule_ids().filter(|&other| other != id) {
            add(&|it| it.renumber(|used| if used == id { other } else { used }));
        }
        add(&|it| {
            it[RuleId::START] = Rule { name: grammar[RuleId::START].name.clone(), ..grammar[id].clone() };
            it.renumber(|used| if used == id { RuleId::START } else { used });
        });
    }
    let in_rules = grammar.rules.iter().flat_map(Rule::elements).count() + grammar.pieces().count();
    for (index, element) in grammar.elements().enumerate() {
        // A side of a restriction must stay a single symbol or token.
        let fits = |it: &Element| {
            index < in_rules
                || matches!(it, Element::Rule(_) | Element::Instance(..))
                || analysis::is_token(it, &Default::default())
        };
        for simpler in simpler_elements(grammar, element).into_iter().filter(fits) {
            add(&|it| it.elements_mut().nth(index).expect("the copy has it too").clone_from(&simpler));
        }
    }
    all.retain(|it| {
        it.adjacencies
            .iter()
            .flat_map(|it| &it.left)
            .all(|it| matches!(it, Element::Rule(_) | Element::Instance(..) | Element::Literal(_)))
    });
    all
}

fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|index| [&items[..index], &items[index + 1..]].concat())
}

fn simpler_rules(rule: &Rule) -> Vec<Rule> {
    let mut all = vec![
        Rule { spacing: Spacing::Inherited, ..rule.clone() },
        Rule { munch: Munch::Any, ..rule.clone() },
        Rule { scan: None, ..rule.clone() },
        Rule { when: None, ..rule.clone() },
        Rule { layout: None, ..rule.clone() },
        Rule { inline: false, ..rule.clone() },
        Rule { typed: false, ..rule.clone() },
    ];
    if let Munch::Word { soft } = &rule.munch {
        all.extend(without_one(soft).map(|soft| Rule { munch: Munch::Word { soft }, ..rule.clone() }));
    }
    let fewer = without_one(&rule.alternatives).filter(|it| !it.is_empty());
    all.extend(fewer.map(|alternatives| Rule { alternatives, ..rule.clone() }));
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        let Alternative { elements, precedence, is_preferred } = alternative.clone();
        let spliced = elements.iter().flat_map(|it| match it {
            Element::Sequence(parts) => parts.clone(),
            other => vec![other.clone()],
        });
        let shorter = without_one(&elements).chain([spliced.collect()]).map(|elements| Alternative {
            elements,
            precedence,
            is_preferred,
        });
        for simpler in shorter.chain([Alternative::new(elements.clone())]) {
            let mut copy = rule.clone();
            copy.alternatives[index] = simpler;
            all.push(copy);
        }
    }
    all
}

fn simpler_elements(grammar: &Grammar, element: &Element) -> Vec<Element> {
    let mut all: Vec<_> = element.parts().into_iter().cloned().collect();
    match element {
        Element::Literal(literal) => {
            let chars: Vec<_> = literal.text.chars().collect();
            all.extend(
                without_one(&chars).filter(|it| !it.is_empty()).map(|it| Element::literal(String::from_iter(it))),
            );
            all.extend((literal.case == Case::Any).then(|| Element::literal(&literal.text)));
        }
        Element::Class(class) => {
            all.extend(class.ranges().iter().flat_map(|&(low, high)| [low, high]).chain(['a']).map(Element::literal));
        }
        Element::Until(closer) => all.push(Element::literal(closer)),
        Element::Rule(id) => {
            all.extend(grammar[*id].alternatives.iter().map(|it| Element::sequence(it.elements.clone())));
            all.push(Element::literal("a"));
        }
        Element::Sequence(parts) => all.extend(without_one(parts).map(Element::sequence)),
        Element::Choice(branches) => all.extend(without_one(branches).map(Element::choice)),
        Element::Repeat(item, _) => {
            all.extend([Repetition::Optional, Repetition::Plus].map(|it| (**item).clone().repeat(it)));
        }
        Element::Separated { item, at_least, .. } => {
            let repetition = if *at_least == AtLeast::Zero { Repetition::Star } else { Repetition::Plus };
            all.push((**item).clone().repeat(repetition));
        }
        Element::Regex(inner) => {
            let simpler =
                simpler_elements(grammar, inner).into_iter().filter_map(|it| regex::of(&it, grammar.encoding));
            return simpler.chain([Element::Regular(inner.clone())]).collect();
        }
        Element::Instance(..) | Element::Parameter(_) | Element::Recover => all.push(Element::literal("a")),
        Element::Look(..) | Element::End | Element::Newline | Element::Aligned => all.push(Element::NOTHING),
        Element::Regular(_) | Element::Block(_) => {}
    }
    for (index, part) in element.parts().into_iter().enumerate() {
        for simpler in simpler_elements(grammar, part) {
            let mut copy = element.clone();
            *copy.parts_mut()[index] = simpler;
            all.push(copy);
        }
    }
    all
}
