//! A grammar that is written across files, or as a module, is the same grammar.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, process};

use rcfg_core::compile::{Compiled, OnRefusal, compile_parsed};
use rcfg_core::syntax;
use rcfg_oracle::model::{Grammar, Style};
use rcfg_oracle::print::{Call, Form, Written};

use crate::interpreter::Interpreter;
use crate::judge::Judge;
use crate::{compile_text, tokens};

/// Compiles a grammar whose files have been saved.
pub fn compile_written(written: &Written) -> Compiled {
    match &written.call {
        Call::Macro(body) => compile_text(body),
        Call::Attribute { arguments, module } => compile_parsed(
            syntax::parse_module(tokens(arguments), tokens(module), Path::new(".")).0,
            OnRefusal::Explain,
        ),
    }
}

/// Writes a grammar that the default accepts in `form`, and says whether that gives a parser too. Functions are actions,
/// and a grammar with actions may be refused; but then in the macro form as well.
pub(crate) fn agree(grammar: &Grammar, form: Form, seed: u64, judge: &mut Judge<'_>) -> Result<bool, String> {
    static FOLDERS: AtomicUsize = AtomicUsize::new(0);
    let folder =
        env::temp_dir().join(format!("rcfg-forms-{}-{}", process::id(), FOLDERS.fetch_add(1, Ordering::Relaxed)));
    let style = if form.is_attribute() { Style::Typed } else { Style::Untyped };
    let written = form.write(grammar, style, None, seed, &folder);
    written.save_files().expect("the temporary folder takes files");
    let Compiled { parser, source, diagnostics, .. } = compile_written(&written);
    if !written.files.is_empty() {
        fs::remove_dir_all(&folder).expect("the folder was just made");
    }
    let is_refused_anyway =
        || compile_written(&Form::Macro.write(grammar, style, None, seed, &folder)).parser.is_none();
    let outcome = match parser {
        Some(parser) => judge.agree(&Interpreter::new(&parser.program, &source)).map(|()| true),
        None if is_refused_anyway() => Ok(false),
        None => Err(format!("it is refused: {}", diagnostics.iter().map(ToString::to_string).collect::<String>())),
    };
    outcome.map_err(|detail| format!("{detail}\nwhen written as\n{}{:#?}\nand not as", written.items(), written.files))
}
