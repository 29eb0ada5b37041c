//! The listing as text, with SOAP's markers.

use std::fmt::{self, Display, Formatter};

use super::{ItemKind, ListedItem, ListedState, Listing, Resolution};
use crate::output::counted;

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "Grammar {}, by {}.", self.view.grammar.name, self.method)?;
        self.grammar(f)?;
        for (number, state) in self.states.iter().enumerate() {
            self.state(f, number, state)?;
        }
        writeln!(f, "\nLookahead symbols deleted:")?;
        for (number, state) in self.states.iter().enumerate().filter(|(_, state)| !state.deleted.is_empty()) {
            writeln!(f, "{number:>6}: {}", state.deleted.join(", "))?;
        }
        writeln!(f, "\nPredecessors of each state:")?;
        for (number, state) in self.states.iter().enumerate() {
            writeln!(
                f,
                "{number:>6}:{}",
                state.predecessors.iter().map(|from| format!(" {from}")).collect::<String>()
            )?;
        }
        self.statistics(f)
    }
}

impl Display for ListedItem {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let flag = match self.kind {
            ItemKind::Kernel => "K--",
            ItemKind::Closure => "-C-",
            ItemKind::Noncanonical => "--N",
            ItemKind::Epsilon => "--E",
        };
        write!(f, "{flag} ({},{}) {}", number(self.rule), self.position, self.text)
    }
}

fn number(rule: Option<usize>) -> String {
    rule.map_or("-".to_owned(), |number| number.to_string())
}

impl Listing<'_> {
    fn grammar(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nSymbols:")?;
        for (index, column) in self.view.columns.iter().enumerate() {
            writeln!(f, "{index:>6} {:<2} {}", if column.is_nonterminal { "NT" } else { "T" }, column.name)?;
        }
        writeln!(f, "\nRules:")?;
        for rule in &self.view.rules {
            let action = rule.action.as_ref().filter(|_| self.view.is_soap).map(|action| format!("  @ {action}"));
            writeln!(f, "{:>6} {}{}", number(rule.number), rule.text, action.unwrap_or_default())?;
        }
        let lists = [
            ("Invisible symbols", &self.invisible),
            ("Adjacency restrictions", &self.restrictions),
            ("Exclusions", &self.exclusions),
        ];
        for (title, lines) in lists {
            writeln!(f, "\n{title}:{}", if lines.is_empty() { " none" } else { "" })?;
            lines.iter().try_for_each(|line| writeln!(f, "    {line}"))?;
        }
        Ok(())
    }

    fn state(&self, f: &mut Formatter<'_>, number: usize, state: &ListedState) -> fmt::Result {
        writeln!(f)?;
        for conflict in &state.conflicts {
            let on = format!("in state {number} on {}", conflict.symbols.join(", "));
            match conflict.resolution {
                Resolution::Lookahead => writeln!(f, "++++ Conflict {on}, resolved by more lookahead"),
                Resolution::Fork => writeln!(f, "++++ Conflict {on}, resolved by a fork"),
                Resolution::Expansion => writeln!(f, "++++ Conflict {on}, resolved by state expansion"),
                Resolution::Exclusion => writeln!(f, "---- Conflict {on}, resolved by an exclusion"),
                Resolution::Unresolved => writeln!(f, ">>>> Conflict {on}, not resolved"),
                Resolution::Origins => writeln!(f, ">>>> Conflict in state {number}: an item has too many beginnings"),
            }?;
            conflict.items.iter().try_for_each(|&item| writeln!(f, "    {}", state.items[item]))?;
        }
        writeln!(f, "State {number}:")?;
        for item in self.items(state) {
            write!(f, "    {item}")?;
            item.lookahead.iter().try_for_each(|symbols| write!(f, " {{{}}}", symbols.join(", ")))?;
            let targets: Vec<String> = item.targets.iter().map(usize::to_string).collect();
            writeln!(f, "{}{}", if targets.is_empty() { "" } else { " --> state " }, targets.join(", "))?;
        }
        state.peeks.iter().try_for_each(|(tokens, action)| writeln!(f, "    before {}: {action}", tokens.join(" ")))?;
        if !state.doubtful.is_empty() {
            writeln!(f, "    a fork also tries other ways to cut: {}", state.doubtful.join(", "))?;
        }
        if !state.forbidden.is_empty() {
            writeln!(f, "    forbidden next: {}", state.forbidden.join(", "))?;
        }
        Ok(())
    }

    fn statistics(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "\nStatistics:\n    {}", counted(self.states.len(), "state"))?;
        let inconsistent = self.inconsistent();
        writeln!(
            f,
            "    {inconsistent} {} {}",
            self.base_method(),
            if inconsistent == 1 { "inconsistency" } else { "inconsistencies" }
        )?;
        writeln!(f, "    {}", counted(self.states_with(&[Resolution::Expansion]), "noncanonical state"))?;
        writeln!(f, "    {} with unresolved conflicts", counted(self.unresolved(), "state"))?;
        writeln!(f, "\n    {:<24}{:>8}{:>10}", "Items of a state", "maximum", "average")?;
        for (title, last) in
            [("kernel", ItemKind::Kernel), ("closure", ItemKind::Closure), ("expanded", ItemKind::Epsilon)]
        {
            let (most, mean) = self.item_counts(last);
            writeln!(f, "    {title:<24}{most:>8}{mean:>10.3}")?;
        }
        for (stage, size) in &self.sizes {
            writeln!(f, "\nTable {stage}: {size}\n    {}", counted(size.shifts, "shift"))?;
            writeln!(f, "    {} on nonterminals", counted(size.nonterminal_reductions, "reduction"))?;
            writeln!(f, "    {} on terminals", counted(size.terminal_reductions, "reduction"))?;
            if size.peeks > 0 {
                writeln!(f, "    {} by more lookahead", counted(size.peeks, "decision"))?;
            }
        }
        Ok(())
    }

    /// What the method is without expansion.
    fn base_method(&self) -> &str {
        self.method.trim_start_matches('N').split(['(', ' ']).next().filter(|name| name.ends_with("LR")).unwrap_or("LR")
    }
}
