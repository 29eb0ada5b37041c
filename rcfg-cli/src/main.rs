//! The `rcfg` command. docs/command.md is its manual.

mod check;
mod diagram;
mod files;
mod import;
mod listing;
mod options;
mod output;
mod parse;
mod run;
mod soap;
mod source;
mod states;
mod table;
mod tables;

use std::process::ExitCode;

use clap::Parser;

use options::Command;
use output::Failure;

/// `syn` reads types and actions by recursion, as deep as a chain of operators is long.
const STACK: usize = 512 << 20;

fn main() -> ExitCode {
    let command = Command::parse();
    let worker = std::thread::Builder::new().stack_size(STACK).spawn(move || run::run(&command));
    let outcome = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::unusable(format!("cannot start a thread: {error}"))),
    };
    ExitCode::from(outcome.unwrap_or_else(Failure::report) as u8)
}
