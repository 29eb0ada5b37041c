//! An example with one mistake gets few errors, and the first shows an ambiguous text at that mistake.

use rcfg_agreement::is_thorough;
use rcfg_agreement::mutants::{LARGE_EXAMPLES, Mutant, examples};
use rcfg_core::diagnostic::Diagnostic;

/// Some of these are refused without being ambiguous, such as those with a nested comment that would have to fork.
#[test]
fn one_mistake_in_a_small_example_is_marked() {
    let is_shown =
        |mutant: &Mutant, errors: &[Diagnostic]| mutant.is_marked_by(&errors[0]) || mutant.is_named_by(&errors[0]);
    check(is_shown, |name| if LARGE_EXAMPLES.contains(&name) { 0 } else { 12 });
}

/// The benchmark has 30 mutants of each.
#[test]
fn so_it_is_in_a_large_one() {
    check(Mutant::is_explained_by, |name| match name {
        "c" => 20,
        "java" if is_thorough() => 20,
        "javascript" | "python" if is_thorough() => 2,
        _ => 0,
    });
}

fn check(is_good: impl Fn(&Mutant, &[Diagnostic]) -> bool, count: impl Fn(&str) -> usize) {
    let (mut refused, mut misleading) = (0, Vec::new());
    for (name, grammar) in examples().into_iter().filter(|(name, _)| count(name) > 0) {
        for mutant in Mutant::intact(grammar).damaged(count(&name)) {
            let errors = mutant.errors();
            let shown = format!(
                "{name}, {}:\n{}",
                mutant.damage,
                Vec::from_iter(errors.iter().map(ToString::to_string)).join("\n")
            );
            assert!(errors.len() <= 3, "{shown}");
            misleading.extend((!errors.is_empty() && !is_good(&mutant, &errors)).then_some(shown));
            refused += usize::from(!errors.is_empty());
        }
    }
    assert!(20 * misleading.len() <= refused, "of {refused}:\n{}", misleading.join("\n\n"));
    assert!(refused > 10, "only {refused} were refused");
}
