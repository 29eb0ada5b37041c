//! Compiles a grammar as if it had `#[tree]` or `#[prefix]`.

use annotate_snippets::Level;
use rcfg_core::grammar::{Role, Service};

use super::{CompiledFile, Found};
use crate::options::Selection;
use crate::output::{self, CommandError};

impl Found {
    /// Also tells of its errors and warnings. `option` is what has asked for the service.
    pub fn compile_with(
        mut self,
        service: Service,
        option: &str,
        selection: &Selection,
    ) -> Result<CompiledFile, CommandError> {
        let is_added = self.add(service);
        let source = self.compile(selection)?;
        source.tell_diagnostics();
        let (compiled, attribute) = (&source.compiled, format!("`#[{}]`", service.name()));
        let may_be_the_cause =
            compiled.is_well_formed || compiled.diagnostics.iter().any(|it| it.message.contains(&attribute));
        if is_added && compiled.parser.is_none() && may_be_the_cause {
            output::tell(Level::NOTE, &format!("{option} reads the grammar as if it had {attribute}"));
        }
        Ok(source)
    }

    /// Returns whether it was lacking. On one `pub` rule it fits the tables for all, and the rule with the longest
    /// name is one whose new function can clash with no other.
    fn add(&mut self, service: Service) -> bool {
        let rules = &mut self.parsed.grammar.rules;
        let is_lacking = rules.values().flat_map(|rule| &rule.attributes.services).all(|own| own.0 != service);
        let starts = rules.values_mut().filter(|rule| is_lacking && rule.role == Role::Start);
        let Some(rule) = starts.max_by_key(|rule| service.function_name(&rule.name).len()) else { return false };
        rule.attributes.services.push((service, rule.place));
        true
    }
}
