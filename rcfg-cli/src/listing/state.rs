//! Gathers the items and conflicts of one state from its moves.

use rcfg_core::automaton::{self, Choice, ConflictKind, ItemSource, Order, StateId};
use rcfg_core::flat::{ItemId, Provenance, Symbol};
use rcfg_core::support::IdSet;

use super::{ItemKind, ListedConflict, ListedItem, ListedState, Resolution, View};

/// An item while its moves are gathered.
struct Gathered {
    kind: ItemKind,
    /// Items of one state differ in their slot or in their production.
    key: (Option<usize>, ItemId),
    shifts: IdSet<Symbol>,
    targets: Vec<usize>,
    /// Its lookahead, and what that was before conflicts were settled.
    reduces: Option<(IdSet<Symbol>, IdSet<Symbol>)>,
}

pub(super) fn state(view: &View<'_>, id: StateId, useless: &IdSet<Symbol>) -> ListedState {
    let (own, gathered) = (&view.built.automaton.states[id], gather(view, id));
    let peeks = decisions(view, id, own.peeks.iter().map(|&(atom, peek)| (atom, Choice::Peek(peek))).collect());
    let transitions = view
        .transitions(id)
        .into_iter()
        .map(|(symbols, target)| (view.symbol_names(&symbols), view.number_of[&target]));
    ListedState {
        conflicts: conflicts(view, id, &gathered),
        items: gathered.into_iter().map(|item| finished(view, item)).collect(),
        transitions: transitions.collect(),
        peeks,
        forbidden: view.symbol_names(&own.guarded),
        doubtful: view
            .symbol_names(&view.terminals.aspects.atoms(&own.doubtful, &view.terminals.aspects.all.ids().collect())),
        deleted: view.symbol_names(useless),
        predecessors: Vec::new(),
    }
}

fn gather(view: &View<'_>, id: StateId) -> Vec<Gathered> {
    let (flat, state) = (view.flat, &view.built.automaton.states[id]);
    let mut items: Vec<Gathered> = Vec::new();
    let mut find = |source: ItemSource, kind: ItemKind, change: &mut dyn FnMut(&mut Gathered)| {
        let item = view.built.graph.nodes[state.node(source)].item;
        let production = flat.items[item].production;
        let slot = if let ItemSource::Slot(slot) = source { Some(slot) } else { None };
        let is_start = flat.form_of(production).origin == Provenance::Start || view.has_markers(production);
        let (key, kind) = ((slot, item), if slot.is_some() || is_start { ItemKind::Kernel } else { kind });
        let index = items.iter().position(|known| known.key == key && known.kind == kind).unwrap_or_else(|| {
            items.push(Gathered { kind, key, shifts: IdSet::default(), targets: Vec::new(), reduces: None });
            items.len() - 1
        });
        change(&mut items[index]);
    };
    (0..state.slots.len()).for_each(|slot| find(ItemSource::Slot(slot), ItemKind::Kernel, &mut |_| {}));
    for transition in &state.transitions {
        for arrival in &transition.arrivals {
            let kind = if arrival.order == Order::Ahead { ItemKind::Noncanonical } else { ItemKind::Closure };
            find(arrival.from, kind, &mut |item| {
                item.shifts.add_all(&transition.symbols);
                item.targets.extend(view.number_of.get(&transition.target));
            });
        }
    }
    for reduction in &state.reductions {
        let kind = if reduction.order == Order::Ahead { ItemKind::Epsilon } else { ItemKind::Closure };
        for &(source, _) in &reduction.sources {
            find(source, kind, &mut |item| match view.fold.filter(|fold| fold.written == reduction.production) {
                Some(fold) => {
                    item.shifts.add_all(&reduction.lookahead);
                    item.targets.extend(view.number_of.get(&fold.accepting));
                }
                None => item.reduces = Some((reduction.lookahead.clone(), reduction.wanted.clone())),
            });
        }
    }
    items.retain(|item| item.key.0.is_some() || !view.is_folded(flat.items[item.key.1].production));
    // Kernel items stay in the order of their counts in a trace.
    items.sort_by_key(|item| (item.kind, item.key.0, view.rule_of.get(&flat.items[item.key.1].production)));
    items
}

fn finished(view: &View<'_>, Gathered { kind, key: (_, item), mut targets, reduces, .. }: Gathered) -> ListedItem {
    let production = view.flat.items[item].production;
    targets.sort_unstable();
    targets.dedup();
    let lookahead = reduces.map(|(lookahead, _)| view.symbol_names(&lookahead));
    let lookahead = lookahead.or((view.flat.items[item].edges.is_empty() && targets.is_empty()).then(Vec::new));
    let (rule, position, text) = match view.fold.filter(|fold| fold.added == production) {
        Some(fold) => {
            let rule = &view.rules[view.rule_of[&fold.written]];
            (rule, view.flat.form_of(fold.written).shape.leaves().len() + 2, format!("{} .", rule.text))
        }
        None => {
            (&view.rules[view.rule_of[&production]], view.position(item), view.production_text(production, Some(item)))
        }
    };
    ListedItem { kind, rule: rule.number, position, text, targets, lookahead }
}

fn conflicts(view: &View<'_>, id: StateId, items: &[Gathered]) -> Vec<ListedConflict> {
    let (automaton, mut conflicts) = (&view.built.automaton, Vec::new());
    let state = &automaton.states[id];
    let mut add = |resolution, symbols: &IdSet<Symbol>| {
        let wants = |item: &Gathered| {
            item.shifts.intersects(symbols)
                || item.reduces.as_ref().is_some_and(|(_, wanted)| wanted.intersects(symbols))
        };
        let involved = (0..items.len()).filter(|&index| items[index].kind <= ItemKind::Closure && wants(&items[index]));
        if !symbols.is_empty() {
            conflicts.push(ListedConflict {
                resolution,
                symbols: view.symbol_names(symbols),
                items: involved.collect(),
            });
        }
    };
    let (mut unresolved, mut crowded) = (IdSet::default(), Vec::new());
    for automaton::Conflict { cause, .. } in automaton.conflicts.iter().filter(|conflict| conflict.state == id) {
        match cause {
            ConflictKind::Actions { symbols, .. } => _ = unresolved.add_all(symbols),
            ConflictKind::Origins(node) => crowded.push(view.flat.items[view.built.graph.nodes[*node].item].production),
        }
    }
    // A lookahead that one reduction lost to another, and that was no conflict any more, went to an excluded rule.
    let (mut lost, mut taken) = (IdSet::default(), IdSet::default());
    for reduction in state.reductions.iter().filter(|reduction| reduction.order == Order::Canonical) {
        lost.add_all(&reduction.wanted.difference(&reduction.lookahead));
        taken.add_all(&reduction.lookahead);
    }
    add(Resolution::Exclusion, &lost.intersection(&taken).difference(&state.contested));
    let forked = automaton.may_fork_on(id).difference(&unresolved).difference(&state.expanded);
    add(Resolution::Lookahead, &state.peeks.iter().map(|peek| peek.0).filter(|&atom| !forked.contains(atom)).collect());
    add(Resolution::Fork, &forked);
    add(Resolution::Expansion, &state.expanded.difference(&unresolved));
    add(Resolution::Unresolved, &unresolved);
    if !crowded.is_empty() {
        let involved =
            (0..items.len()).filter(|&index| crowded.contains(&view.flat.items[items[index].key.1].production));
        conflicts.push(ListedConflict {
            resolution: Resolution::Origins,
            symbols: Vec::new(),
            items: involved.collect(),
        });
    }
    conflicts
}

fn grouped<T: PartialEq>(pairs: impl Iterator<Item = (Symbol, T)>) -> Vec<(IdSet<Symbol>, T)> {
    let mut groups: Vec<(IdSet<Symbol>, T)> = Vec::new();
    for (symbol, value) in pairs {
        match groups.iter_mut().find(|group| group.1 == value) {
            Some(group) => _ = group.0.insert(symbol),
            None => groups.push((IdSet::of(symbol), value)),
        }
    }
    groups
}

/// The strings of tokens that begin with these branches, each with the action that it chooses.
fn decisions(view: &View<'_>, id: StateId, branches: Vec<(Symbol, Choice)>) -> Vec<(Vec<String>, String)> {
    let automaton = &view.built.automaton;
    let onward = |choice| match choice {
        Choice::Peek(next) => decisions(view, id, automaton.peeks[next].branches.clone()),
        Choice::Fork => vec![(Vec::new(), "fork".to_owned())],
        Choice::Shift => vec![(Vec::new(), "shift".to_owned())],
        Choice::Reduce(index) => {
            let production = automaton.states[id].reductions[index].production;
            vec![(Vec::new(), format!("reduce {}", view.rules[view.rule_of[&production]].text))]
        }
    };
    let shown = branches.into_iter().filter(|&(atom, _)| view.column(atom).is_some());
    let mut all = Vec::new();
    for (atoms, rests) in grouped(shown.map(|(atom, choice)| (atom, onward(choice)))) {
        let first = [view.symbol_names(&atoms).join("|")];
        all.extend(rests.into_iter().map(|(rest, action)| ([&first[..], &rest].concat(), action)));
    }
    all
}
