//! Hands a command line to the module of its command.

use crate::options::Command;
use crate::output::{CommandError, Output, Status};
use crate::{check, diagram, import, parse, states, tables};

pub fn run(command: &Command) -> Result<Status, CommandError> {
    let out = &mut Output::new();
    let outcome = match command {
        Command::Check(options) => check::run(options, out),
        Command::Parse(options) => parse::run(options, out),
        Command::States(options) => states::run(options, out),
        Command::Tables(options) => tables::run(options, out),
        Command::Diagram(options) => diagram::run(options, out),
        Command::Import(options) => import::run(options, out),
    };
    out.finish().and(outcome)
}
