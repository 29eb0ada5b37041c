//! An example that lacks one restriction, attribute or precedence mark gets few errors, and the first says why.

use rcfg_agreement::mutants::{Mutant, examples, mutants};

/// Labels and limits have no bearing on conflicts, and Lua's two dozen marks all fail alike. The benchmark has them all.
fn is_telling(mutant: &Mutant) -> bool {
    let is_plain_operator = mutant.removed.starts_with("#[left") && mutant.removed.ends_with(" Exp");
    !mutant.removed.starts_with("#[label") && !mutant.removed.contains("max_depth") && !is_plain_operator
}

/// The search finds no ambiguous text for these, and the error names another choice that the proof has met on its way.
const UNEXPLAINED: [&str; 1] = [r#"RawClassType - / - "<" ;"#];

/// Each mutant of the last two takes seconds to build. In C, errors name the rules that stand for `Identifier`.
const LEFT_OUT: [&str; 3] = ["c", "javascript", "python"];

#[test]
fn one_missing_line_gives_few_errors_and_the_first_names_it() {
    check(|name| name != "java" && !LEFT_OUT.contains(&name));
}

#[test]
#[ignore = "it takes minutes, and `.ci/run` has it"]
fn so_it_does_in_java() {
    check(|name| name == "java");
}

fn check(is_chosen: impl Fn(&str) -> bool) {
    let (mut refused, mut misleading) = (0, Vec::new());
    for (name, grammar) in examples().into_iter().filter(|(name, _)| is_chosen(name)) {
        for mutant in mutants(&grammar).into_iter().filter(is_telling) {
            let errors = mutant.errors();
            let shown = errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n");
            let is_good = errors.is_empty() || errors.len() <= 3 && mutant.is_explained_by(&errors);
            let is_good = if UNEXPLAINED.contains(&mutant.removed.as_str()) { !is_good } else { is_good };
            misleading.extend((!is_good).then(|| format!("{name} without {}:\n{shown}", mutant.removed)));
            refused += usize::from(!errors.is_empty());
        }
    }
    assert!(misleading.is_empty(), "{}", misleading.join("\n\n"));
    assert!(refused > 10, "only {refused} were refused");
}
