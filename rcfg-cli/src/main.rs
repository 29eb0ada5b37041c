//! The `rcfg` command. docs/command.md is its manual.

mod check;
mod diagram;
mod escape;
mod files;
mod import;
mod listing;
mod mend;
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
use output::CommandError;

/// `syn` reads types and actions by recursion, as deep as a chain of operators is long.
const STACK: usize = 512 << 20;

fn main() -> ExitCode {
    let command = Command::try_parse().unwrap_or_else(|error| explain(&error));
    let worker = std::thread::Builder::new().stack_size(STACK).spawn(move || run::run(&command));
    let outcome = match worker {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(CommandError::unusable(format!("cannot start a thread: {error}"))),
    };
    ExitCode::from(outcome.unwrap_or_else(CommandError::report) as u8)
}

/// Ends with the help, or with what is wrong with the command line. clap quotes arguments as they are, so it is
/// asked again about escaped ones.
fn explain(error: &clap::Error) -> ! {
    let escaped = std::env::args_os().map(|argument| escape::one_line(&argument.to_string_lossy()).into_owned());
    // They are good now if their only fault was not to be Unicode.
    Command::try_parse_from(escaped)
        .err()
        .unwrap_or_else(|| clap::Error::raw(error.kind(), format!("{}\n", error.kind())))
        .exit()
}
