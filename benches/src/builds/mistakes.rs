//! How long the errors take for the examples' grammars, each with one mistake.

use crate::system::{self, Result};
use crate::{Settings, table};

pub fn measure(_: &Settings) -> Result {
    let arguments = [
        "run",
        "--profile",
        "test",
        "--package",
        "rcfg-agreement",
        "--bin",
        "mutants",
        "c",
        "java",
        "javascript",
        "python",
    ];
    let report = system::stdout(system::cargo(&system::in_package("..")).args(arguments))?;
    let row = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [example, intact, "s", mutants, refused, explained, quick, most_errors, slowest, "s,", ..] => {
            Ok([example, mutants, refused, explained, quick, most_errors, intact, slowest].map(str::to_owned).to_vec())
        }
        _ => Err(format!("`mutants` printed a line of an unknown form: {line}")),
    };
    let rows = report.lines().skip(1).map(row).collect::<std::result::Result<Vec<_>, _>>()?;
    let header = [
        "Example",
        "Damaged grammars",
        "Refused",
        "Explained",
        "In twice the time",
        "Most errors",
        "Intact, seconds",
        "Slowest, seconds",
    ];
    table::print("Explaining a mistake", &header, &rows);
    Ok(())
}
