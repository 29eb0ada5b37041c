//! A grammar expands to the same bytes in every process.

use std::path::Path;
use std::process::Command;

use rcfg_agreement::is_thorough;
use rcfg_agreement::mutants::{LARGE_EXAMPLES, examples};

#[test]
fn each_example_expands_to_the_same_code_twice() {
    let examples = examples();
    assert!(examples.len() >= 7, "only {} examples were found", examples.len());
    for (name, grammar) in
        examples.into_iter().filter(|(name, _)| is_thorough() || !LARGE_EXAMPLES.contains(&name.as_str()))
    {
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.rcfg"));
        std::fs::write(&file, grammar.to_string()).unwrap();
        let [first, second] = [(); 2].map(|()| Command::new(env!("CARGO_BIN_EXE_expand")).arg(&file).output().unwrap());
        assert!(String::from_utf8_lossy(&first.stdout).contains("__RCFG_TABLES"), "{name} gives no parser");
        assert!(first.stdout == second.stdout, "{name} expands in two ways");
    }
}
