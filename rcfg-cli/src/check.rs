//! `rcfg check`.

use rcfg_core::automaton::Technique;
use rcfg_core::compile::Compiled;
use rcfg_core::grammar::{Conflicts, Method};
use rcfg_core::limits;
use rcfg_core::strategy::ProvedParser;
use serde_json::{Value, json};

use crate::listing::View;
use crate::options::{Check, Format};
use crate::output::{CommandError, Output, Status, counted};
use crate::source::{self, CompiledFile, Unread};
use crate::states::method_name;

struct Summary {
    /// `None` if only the default construction takes the grammar.
    class: Option<(Method, u8)>,
    /// Under `conflicts = yacc`, how many conflicts were settled.
    settled: Option<usize>,
    rules: usize,
    alternatives: usize,
    states: usize,
    noncanonical: usize,
    /// The states in which the parser may have to follow several readings.
    forks: usize,
}

pub fn run(options: &Check, out: &mut Output) -> Result<Status, CommandError> {
    if options.fix {
        crate::mend::run(options, out)?;
    }
    let selection = &options.target.selection;
    let found = match source::find(&options.target.path, selection) {
        Err(Unread::Syntax(file, fault)) if options.format == Format::Json => {
            writeln!(out, "{}", json!({ "grammar": null, "ok": false, "diagnostics": [file.fault_as_json(&fault)] }));
            return Ok(Status::Faulty);
        }
        found => found?,
    };
    let mut status = Status::Fine;
    for found in found {
        found.tell_configuration(selection);
        let source = found.compile(selection)?;
        let summary = source.compiled.parser.as_ref().map(|parser| Summary::of(&source, parser));
        status = status.max(if summary.is_some() { Status::Fine } else { Status::Faulty });
        match options.format {
            Format::Json => writeln!(out, "{}", as_json(&source, summary.as_ref())),
            Format::Text => {
                source.tell_diagnostics();
                summary
                    .iter()
                    .for_each(|summary| writeln!(out, "{}: {}", source.compiled.grammar.name, summary.text()));
            }
        }
        out.flush();
    }
    Ok(status)
}

fn as_json(source: &CompiledFile, summary: Option<&Summary>) -> Value {
    let mut value = json!({ "grammar": source.compiled.grammar.name, "ok": summary.is_some() });
    if let Some(summary) = summary {
        value["class"] = summary.class_name().into();
        value["method"] = summary.class.map(|(method, _)| method.name()).into();
        if let Some(settled) = summary.settled {
            value["settled_conflicts"] = settled.into();
        }
        value["rules"] = summary.rules.into();
        value["alternatives"] = summary.alternatives.into();
        value["states"] = summary.states.into();
        value["noncanonical_states"] = summary.noncanonical.into();
        value["forking_states"] = summary.forks.into();
    }
    value["diagnostics"] = source.diagnostics_as_json();
    value
}

impl Summary {
    fn of(source: &CompiledFile, parser: &ProvedParser) -> Self {
        let (grammar, states) = (&source.compiled.grammar, &parser.construction.automaton.states);
        let noncanonical = states.values().filter(|state| !state.expanded.is_empty()).count();
        let forks = states.ids().filter(|&state| parser.construction.automaton.may_fork(state)).count();
        let is_yacc = grammar.settings.conflicts == Conflicts::Yacc;
        Self {
            class: match is_yacc {
                true => Some((grammar.settings.method.unwrap_or(Method::Lalr), 1)),
                false => (forks == 0).then(|| weakest_class(&source.compiled, noncanonical > 0)).flatten(),
            },
            settled: is_yacc.then_some(parser.construction.automaton.settlements.len()),
            rules: grammar.rules.len(),
            alternatives: grammar.rules.values().map(|rule| rule.alternatives.len()).sum(),
            states: View::new(source, &parser.lowered, &parser.construction, &parser.alphabet).states.len(),
            noncanonical,
            forks,
        }
    }

    fn class_name(&self) -> String {
        self.class.map_or("default".to_owned(), |(method, tokens)| method_name(Technique::of(method, tokens)))
    }

    fn text(&self) -> String {
        let class = if self.class.is_some() { self.class_name() } else { "needs the default construction".to_owned() };
        let (rules, alternatives) = (counted(self.rules, "rule"), counted(self.alternatives, "alternative"));
        let forks = if self.forks == 0 { String::new() } else { format!(", {} with forks", self.forks) };
        let settled = self.settled.map(|count| format!(" with {} settled as by Yacc", counted(count, "conflict")));
        let class = class + &settled.unwrap_or_default();
        format!(
            "{class}; {rules}, {alternatives}, {}, {} noncanonical{forks}",
            counted(self.states, "state"),
            self.noncanonical
        )
    }
}

/// The first named method that takes the grammar. Neither longer nor noncanonical lookahead includes the other,
/// so the kind that the parser uses comes first.
fn weakest_class(compiled: &Compiled, is_noncanonical: bool) -> Option<(Method, u8)> {
    let longest = compiled.grammar.settings.lookahead.unwrap_or(0).max(limits::DEFAULT_LOOKAHEAD);
    let canonical = |tokens| [Method::Slr, Method::Lalr, Method::Lr1].map(|method| (method, tokens));
    let mut wider = [(2..=longest).flat_map(canonical).collect(), vec![(Method::Nslr, 1), (Method::Nlalr, 1)]];
    if is_noncanonical {
        wider.reverse();
    }
    let takes = |&(method, tokens): &(Method, u8)| compiled.is_taken_by(method, tokens);
    [(Method::Lr0, 1)].into_iter().chain(canonical(1)).chain(wider.concat()).find(takes)
}
