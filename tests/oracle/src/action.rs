//! What the actions of the typed style call. A compiled grammar needs [`record`] in scope.

use std::cell::RefCell;
use std::fmt::Debug;
use std::ops::Range;

thread_local! {
    static LOG: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static SKIPS: RefCell<Vec<Skip>> = const { RefCell::new(Vec::new()) };
}

/// One call of a closure of `#[on_skip]`.
#[derive(Debug)]
pub struct Skip {
    pub rule: String,
    pub span: Range<usize>,
}

pub fn skipped(rule: &str, span: Range<usize>) {
    SKIPS.with_borrow_mut(|skips| skips.push(Skip { rule: rule.to_owned(), span }));
}

/// The calls of [`skipped`] on this thread since the last time.
pub fn take_skips() -> Vec<Skip> {
    SKIPS.take()
}

/// Logs the alternative's label and returns its value, `Name#alt@start..end(value, value)`.
pub fn record(rule: &str, alternative: usize, span: Range<usize>, values: &[&dyn Debug]) -> String {
    let label = label(rule, alternative, &span);
    let value = render(&label, values);
    LOG.with_borrow_mut(|log| log.push(label));
    value
}

/// Empties this thread's log and returns what was in it.
pub fn take_log() -> Vec<String> {
    LOG.take()
}

pub(crate) fn label(rule: &str, alternative: usize, span: &Range<usize>) -> String {
    format!("{rule}#{alternative}@{span:?}")
}

pub(crate) fn render(label: &str, values: &[&dyn Debug]) -> String {
    let values: Vec<_> = values.iter().map(|value| format!("{value:?}")).collect();
    // Each enclosing `{:?}` would escape these two again, doubling the length at every level.
    format!("{label}({})", values.join(", ").replace(['"', '\\'], "`"))
}
