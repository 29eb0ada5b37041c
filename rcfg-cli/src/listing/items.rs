//! Writes productions and items. In a regular right part the dot stands after the symbol just passed.

use std::collections::HashMap;

use rcfg_core::flat::{ItemId, LeafId, ProductionId, Provenance, Shape, Text};
use rcfg_core::grammar::CharSet;
use rcfg_core::load::names::show_set;
use rcfg_core::support::Id;

use super::View;

struct Speller {
    leaves: HashMap<LeafId, String>,
    dot: Option<LeafId>,
}

impl View<'_> {
    /// With the dot of `item`, if there is one.
    pub fn production_text(&self, production: ProductionId, item: Option<ItemId>) -> String {
        let (flat, form) = (self.flat, self.flat.form_of(production));
        let leaf = |item: ItemId| flat.items[item].passed.map(|(_, leaf)| leaf);
        // The copies of a symbol that restrictions make share a leaf. It goes by the one that was just passed.
        let named = flat.items_of(production).chain(item).filter_map(|item| Some((leaf(item)?, item)));
        let leaves = HashMap::<_, _>::from_iter(named).into_iter().map(|(leaf, item)| (leaf, self.passed_name(item)));
        let speller = Speller { leaves: leaves.collect(), dot: item.and_then(leaf) };
        let mut words = vec![self.names.nonterminals[flat.productions[production].left].clone()];
        words.push(if let Provenance::Excluded(_) = form.origin { "#" } else { "=" }.to_owned());
        words.extend(self.has_markers(production).then(|| "<BOF>".to_owned()));
        words.extend(item.filter(|&item| leaf(item).is_none()).map(|_| ".".to_owned()));
        match (form.origin, &form.shape) {
            // Its right part is an automaton that no expression was kept for.
            (Provenance::Token(_), Shape::Loop { .. }) => {
                let passed = item.filter(|&item| leaf(item).is_some());
                words.extend(passed.map(|item| format!("... {} .", self.passed_name(item))));
                words.extend(item.is_none_or(|item| !flat.items[item].edges.is_empty()).then(|| "...".to_owned()));
            }
            (_, shape) => words.extend(speller.words(shape)),
        }
        words.extend(self.has_markers(production).then(|| "<EOF>".to_owned()));
        words.join(" ")
    }

    fn passed_name(&self, item: ItemId) -> String {
        let reads = &self.terminals.reads[item];
        let (Some(token), Some(first)) = (self.flat.token_before(item), reads.first()) else {
            return reads.first().map_or("[]", |symbol| self.names.symbol(symbol)).to_owned();
        };
        let source = &self.flat.sources[token.source];
        let is_spelled = source.shown.starts_with('"')
            || matches!(self.flat.form_of(self.flat.items[item].production).origin, Provenance::Token(_));
        let sets: Option<Vec<&CharSet>> =
            reads.iter().map(|atom| self.names.characters[self.terminals.lexeme(atom)].as_ref()).collect();
        let is_one = reads.iter().all(|atom| self.terminals.lexeme(atom) == self.terminals.lexeme(first));
        match sets.filter(|_| is_spelled) {
            Some(_) if is_one => self.names.symbol(first).to_owned(),
            Some(sets) => {
                let all = CharSet::from_ranges(sets.into_iter().flat_map(CharSet::ranges).copied());
                show_set(&all, self.grammar.settings.unit)
            }
            None if matches!(token.text, Text::Pattern(_) | Text::Block(_)) => source.shown.clone(),
            None => self.names.symbol(first).to_owned(),
        }
    }

    /// How many symbols of the right part, as it is written, lie before the dot.
    pub fn position(&self, item: ItemId) -> usize {
        let production = self.flat.items[item].production;
        let first = self.flat.form_of(production).shape.leaves().start as usize;
        let passed = self.flat.items[item].passed.map_or(0, |(_, leaf)| leaf.index() + 1 - first);
        passed + usize::from(self.has_markers(production))
    }
}

impl Speller {
    fn words(&self, shape: &Shape) -> Vec<String> {
        match shape {
            Shape::Leaf(leaf) => {
                let name = self.leaves.get(leaf).map_or("[]", String::as_str).to_owned();
                [name].into_iter().chain((self.dot == Some(*leaf)).then(|| ".".to_owned())).collect()
            }
            Shape::Choice(parts) => {
                let mut choices: Vec<Vec<String>> = parts.iter().map(|part| self.words(part)).collect();
                choices.dedup();
                match <[_; 1]>::try_from(choices) {
                    Ok([only]) => only,
                    Err(choices) => {
                        let shown = choices
                            .iter()
                            .map(|words| if words.is_empty() { "()".to_owned() } else { words.join(" ") });
                        vec![format!("({})", shown.collect::<Vec<_>>().join(" | "))]
                    }
                }
            }
            Shape::Optional(inner) => match unwrapped(inner) {
                Shape::Loop { body, separator } => self.repeated(body, separator.as_deref(), '*'),
                inner => vec![self.grouped(inner) + "?"],
            },
            Shape::Loop { body, separator } => self.repeated(body, separator.as_deref(), '+'),
            _ => shape.children().into_iter().flat_map(|child| self.words(child)).collect(),
        }
    }

    fn repeated(&self, body: &Shape, separator: Option<&Shape>, operator: char) -> Vec<String> {
        match separator {
            Some(separator) => vec![self.grouped(body), format!("{operator}{operator}"), self.grouped(separator)],
            None => vec![format!("{}{operator}", self.grouped(body))],
        }
    }

    fn grouped(&self, shape: &Shape) -> String {
        match self.words(shape).as_slice() {
            [only] => only.clone(),
            words => format!("({})", words.join(" ")),
        }
    }
}

fn unwrapped(shape: &Shape) -> &Shape {
    match shape {
        Shape::Sequence(parts) if parts.len() == 1 => unwrapped(&parts[0]),
        _ => shape,
    }
}
