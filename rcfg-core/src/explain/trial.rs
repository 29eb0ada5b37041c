//! Tries a fix on a copy of the grammar.

use super::fix::Fix;
use crate::diagnostic::Diagnostic;
use crate::grammar::{self, Facts, Grammar};
use crate::limits;
use crate::strategy::Strategy;

/// Counts the fixes that may still be tried.
pub(super) struct Trials(usize);

impl Trials {
    pub(super) fn new() -> Self {
        Self(limits::FIX_TRIALS)
    }

    /// The changed grammar and what `judge` makes of it, unless the fix is itself a mistake.
    pub(super) fn run<T>(
        &mut self,
        grammar: &Grammar,
        fix: &Fix,
        judge: impl FnOnce(&mut Strategy<'_>) -> Option<T>,
    ) -> Option<(Grammar, T)> {
        self.0 = self.0.checked_sub(1)?;
        let changed = fix.applied(grammar);
        let (facts, mut faults) = (Facts::of(&changed), Vec::new());
        grammar::check_structure(&changed, &facts, &mut faults);
        if faults.iter().any(Diagnostic::is_error) {
            return None;
        }
        let mut strategy = Strategy::new(&changed, &facts).ok()?;
        if matches!(fix, Fix::Word(_)) && !strategy.reader.has_keywords() {
            return None;
        }
        let verdict = judge(&mut strategy)?;
        Some((changed, verdict))
    }
}
