//! `rcfg states`.

use rcfg_core::automaton::{Context, Technique};
use rcfg_core::program::Useless;
use rcfg_core::strategy;

use crate::listing::{Listing, View, dot, json};
use crate::options::{ListingFormat, StatesOptions};
use crate::output::{CommandError, Output, Status};
use crate::source::{self, CompiledFile};

pub fn run(options: &StatesOptions, out: &mut Output) -> Result<Status, CommandError> {
    let source = source::compile(&options.target.path, &options.target.selection)?;
    let (text, status) = match &source.compiled.parser {
        Some(parser) => {
            let view = View::new(&source, &parser.lowered, &parser.construction, &parser.alphabet);
            (list(options, &view, parser.technique, &parser.pruned), Status::Fine)
        }
        None => (list_refused(options, &source).ok_or(CommandError::TOLD)?, Status::Faulty),
    };
    options.destination.write(&text, &options.target.path, out)?;
    Ok(status)
}

/// The automaton of the first attempt, if the grammar got as far as one.
fn list_refused(options: &StatesOptions, source: &CompiledFile) -> Option<String> {
    let (strategy::Failure::Refused(lowered, obstacle), alphabet) = source.compiled.failure.as_ref()? else {
        return None;
    };
    let (built, technique) = (obstacle.construction()?, strategy::technique_of(&source.compiled.grammar));
    let view = View::new(source, lowered, built, alphabet);
    Some(list(options, &view, technique, &built.automaton.states.map(|_| Default::default())))
}

fn list(options: &StatesOptions, view: &View<'_>, technique: Technique, pruned: &Useless) -> String {
    let listing = Listing { kernel_only: options.kernel, ..Listing::new(view, method_name(technique), pruned) };
    match options.format {
        ListingFormat::Text => listing.to_string(),
        ListingFormat::Json => format!("{}\n", json::json(&listing)),
        ListingFormat::Dot => dot::dot(&listing),
    }
}

pub fn method_name(Technique { context, tokens, noncanonical }: Technique) -> String {
    let family = match context {
        _ if tokens == 0 => "LR",
        Context::Simple => "SLR",
        Context::Merged => "LALR",
        Context::Canonical => "LR",
        Context::AsNeeded => return "the default construction".to_owned(),
    };
    format!("{}{family}({tokens})", if noncanonical { "N" } else { "" })
}
