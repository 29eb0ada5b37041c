//! SOAP's grammars in rcfg's notation.

use std::collections::HashSet;

use super::{Draft, Namer, Stub};
use crate::soap::read::{self, SoapKind, SoapWord};
use crate::soap::spelling;
use crate::source::SourceFault;

struct SoapWriter<'s> {
    namer: Namer,
    nonterminals: HashSet<&'s str>,
    quoted: HashSet<char>,
    /// The characters that a restriction names. Each must stay a token of its own.
    restricted: HashSet<char>,
    stubs: Vec<Stub>,
}

fn characters<'w>(words: impl Iterator<Item = &'w SoapWord>) -> HashSet<char> {
    words.flat_map(|word| if let SoapKind::Quoted(text) = &word.kind { text.chars() } else { "".chars() }).collect()
}

pub(super) fn draft(text: &str) -> Result<Draft, SourceFault> {
    let soap = read::read(text)?;
    let lefts = soap.productions.iter().map(|production| &production.left);
    let mut writer = SoapWriter {
        namer: Namer::new(lefts.chain(soap.symbols()).filter_map(SoapWord::name)),
        nonterminals: soap.nonterminals(),
        quoted: characters(soap.symbols()),
        restricted: characters(soap.restrictions.iter().flat_map(|rule| rule.left.iter().chain(&rule.right))),
        stubs: Vec::new(),
    };
    let mut draft = Draft::default();
    for (index, production) in soap.productions.iter().enumerate() {
        let head = format!("{}{}", if index == 0 { "pub " } else { "" }, writer.one(&production.left));
        let alternatives = production.alternatives.iter().map(|alternative| {
            (
                writer.all(&alternative.symbols),
                alternative.action.as_ref().map(|name| format!("@ {name}")).unwrap_or_default(),
            )
        });
        draft.rule(&head, &alternatives.collect::<Vec<_>>());
    }
    if !soap.exclusions.is_empty() || !soap.restrictions.is_empty() {
        draft.body.push('\n');
    }
    for exclusion in &soap.exclusions {
        let right: Vec<String> = exclusion.right.iter().map(|word| writer.one(word)).collect();
        draft.body += &format!("{} # {};\n", writer.all(&exclusion.left), right.join(" | "));
    }
    for restriction in &soap.restrictions {
        draft.body += &format!("{} -/- {};\n", writer.all(&restriction.left), writer.all(&restriction.right));
    }
    draft.stubs(&writer.stubs);
    if soap.productions.iter().flat_map(|production| &production.alternatives).any(|one| one.action.is_some()) {
        draft.notes.push("the names of actions are kept as comments.".to_owned());
    }
    Ok(draft)
}

impl SoapWriter<'_> {
    fn all(&mut self, words: &[SoapWord]) -> String {
        let mut parts = Vec::new();
        for word in words {
            match &word.kind {
                SoapKind::Quoted(text) if text.contains(|one| self.restricted.contains(&one)) => {
                    parts.extend(text.chars().map(|one| format!("{:?}", one.to_string())))
                }
                _ => parts.push(self.one(word)),
            }
        }
        parts.join(" ")
    }

    fn one(&mut self, word: &SoapWord) -> String {
        let written = match &word.kind {
            SoapKind::Quoted(text) => return format!("{text:?}"),
            SoapKind::Name(name) if self.nonterminals.contains(name.as_str()) => return self.namer.name(name),
            SoapKind::Name(name) => name,
        };
        if let Some(character) = spelling(written).filter(|character| !self.quoted.contains(character)) {
            return format!("{:?}", character.to_string());
        }
        let name = self.namer.name(written);
        if !self.stubs.iter().any(|stub| stub.name == name) {
            self.stubs.push(Stub { label: None, name: name.clone(), text: format!("<{written}>") });
        }
        name
    }
}
