//! Yacc's and Bison's grammars in rcfg's notation.

use std::collections::{BTreeSet, HashSet};

use super::precedence::Ranker;
use super::yacc_read::{self, Symbol, Yacc};
use super::{Draft, Namer};
use crate::source::SourceFault;

/// What a directive or a kind of action leaves to be said.
const NOTES: [(&str, &str); 10] = [
    ("{}", "actions and types were dropped."),
    ("{}.", "an action in the middle of a rule was dropped, with the empty rule that it stood for."),
    ("error", "`error` became `recover`, which only the `_recovering` parse functions use."),
    ("end", "the token for the end of the input became an empty rule that no token may follow."),
    ("glr-parser", "`%glr-parser` has no counterpart: an ambiguous grammar is refused."),
    ("dprec", "`%dprec` was dropped; an exclusion or a restriction can often say the same."),
    ("merge", "`%merge` was dropped: a text has one tree."),
    ("?", "a semantic predicate was dropped."),
    ("expect", "`%expect` has no counterpart: no conflict is settled by a default."),
    ("no-default-prec", "`%no-default-prec` was ignored: a rule still has the precedence of its last token."),
];

const END: &str = "YYEOF";

struct YaccWriter<'y> {
    yacc: &'y Yacc,
    namer: Namer,
    nonterminals: HashSet<&'y str>,
    stubs: Vec<(String, String, String)>,
    /// The characters of all the literals, which cannot be layout.
    characters: HashSet<char>,
    features: HashSet<String>,
}

pub(super) fn draft(text: &str) -> Result<Draft, SourceFault> {
    let yacc = yacc_read::read(text)?;
    let symbols = || yacc.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|alternative| &alternative.symbols);
    let names = symbols().filter_map(|symbol| if let Symbol::Name(name) = symbol { Some(name.as_str()) } else { None });
    let defined = || yacc.rules.iter().map(|rule| rule.name.as_str());
    let mut writer = YaccWriter {
        yacc: &yacc,
        namer: Namer::new(defined().chain(names)),
        nonterminals: defined().collect(),
        stubs: Vec::new(),
        characters: HashSet::new(),
        features: yacc.features.clone(),
    };
    let (mut draft, mut ranker) = (Draft::default(), Ranker::new(&yacc));
    writer.rules(&mut ranker, &mut draft);
    if writer.features.contains("end") {
        writer.end_of_input(&mut draft);
    }
    draft.stubs(&writer.stubs);
    let blanks = " \t\r\n".chars().filter(|blank| !writer.characters.contains(blank)).map(|blank| format!("{blank:?}"));
    let blanks = blanks.collect::<Vec<_>>().join(" | ");
    if !blanks.is_empty() {
        draft.body.insert_str(0, &format!("layout = [{blanks}];\n\n"));
        draft.notes.push("the layout is a guess, since the lexer is not in this file.".to_owned());
    }
    draft.notes.extend(NOTES.iter().filter(|note| writer.features.contains(note.0)).map(|note| note.1.to_owned()));
    let ranked =
        yacc.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|one| one.symbols.iter().chain(&one.precedence));
    let mut lost: Vec<String> =
        ranked.filter(|token| yacc.ranks.contains_key(token) && !ranker.carried.contains(token)).map(shown).collect();
    lost.sort_unstable();
    lost.dedup();
    if !lost.is_empty() {
        let lost = lost.join(", ");
        draft.notes.push(format!(
            "the precedence of {lost} was dropped: it ranks no alternatives that begin and end with their own rule."
        ));
    }
    draft.notes.extend(ranker.notes);
    Ok(draft)
}

fn shown(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Name(name) => name.clone(),
        Symbol::Character(text) | Symbol::Text(text) => format!("{text:?}"),
        _ => String::new(),
    }
}

impl<'y> YaccWriter<'y> {
    fn rules(&mut self, ranker: &mut Ranker<'y>, draft: &mut Draft) {
        for rule in &self.yacc.rules {
            let (name, mut alternatives, mut after) = (self.namer.name(&rule.name), Vec::new(), String::new());
            for (alternative, mark) in rule.alternatives.iter().zip(ranker.marks(rule)) {
                let mut text = self.all(&alternative.symbols);
                let winners = ranker.yields_to(rule, alternative);
                if !winners.is_empty() && mark.is_none() {
                    let (short, winners) = (self.namer.fresh(&format!("{name}_short")), self.all(winners));
                    // One symbol alone could make a token rule, whose restrictions layout lifts.
                    let padding = if alternative.symbols.len() == 1 { " ()" } else { "" };
                    after += &format!("{short} = {text}{padding};\n{short} -/- {winners};\n");
                    text = short;
                } else if !winners.is_empty() {
                    let winners = self.all(winners);
                    ranker
                        .notes
                        .push(format!("`{name} = {text}` should not end before {winners}, which its mark cannot say."));
                }
                alternatives.push((mark.unwrap_or_default() + &text, String::new()));
            }
            draft.rule(
                &format!("{}{name}", if self.yacc.starts.contains(&rule.name) { "pub " } else { "" }),
                &alternatives,
            );
            draft.body += &after;
        }
    }

    fn end_of_input(&mut self, draft: &mut Draft) {
        let (yacc, end, mut tokens) = (self.yacc, self.namer.name(END), BTreeSet::new());
        // A restriction may name only the literals of rules that are used.
        let (mut pending, mut seen) = (Vec::from_iter(&yacc.starts), HashSet::new());
        while let Some(name) = pending.pop() {
            let rules = yacc.rules.iter().filter(|rule| rule.name == *name);
            for symbol in rules.flat_map(|rule| &rule.alternatives).flat_map(|alternative| &alternative.symbols) {
                match symbol {
                    Symbol::Name(used) if self.nonterminals.contains(used.as_str()) => {
                        pending.extend(seen.insert(used).then_some(used))
                    }
                    _ => _ = tokens.insert(self.one(symbol)),
                }
            }
        }
        tokens.retain(|token| *token != end && token != "recover");
        draft.body += &format!("{end} = ();\n");
        if !tokens.is_empty() {
            draft.body += &format!("{end} -/- {};\n", Vec::from_iter(tokens).join(" "));
        }
    }

    fn all(&mut self, symbols: impl IntoIterator<Item = &'y Symbol>) -> String {
        symbols.into_iter().map(|symbol| self.one(symbol)).collect::<Vec<_>>().join(" ")
    }

    fn one(&mut self, symbol: &Symbol) -> String {
        let alias = self.yacc.aliases.get(symbol);
        // An alias with no letter or digit is the token's spelling. Any other may be a description.
        let spelling = match symbol {
            _ if self.yacc.ends.contains(symbol) => {
                self.features.insert("end".to_owned());
                return self.namer.name(END);
            }
            Symbol::Name(name) if self.nonterminals.contains(name.as_str()) => return self.namer.name(name),
            Symbol::Name(name) if name == "error" || name == "YYerror" => {
                self.features.insert("error".to_owned());
                return "recover".to_owned();
            }
            Symbol::Character(text) | Symbol::Text(text) => Some(text),
            _ => alias.filter(|alias| !alias.is_empty() && !alias.contains(char::is_alphanumeric)),
        };
        if let Some(text) = spelling {
            self.characters.extend(text.chars());
            return format!("{text:?}");
        }
        let written = shown(symbol);
        let name = self.namer.name(&written);
        if !self.stubs.iter().any(|stub| stub.1 == name) {
            let label = alias.map(|alias| format!("#[label({alias:?})]\n")).unwrap_or_default();
            self.stubs.push((label, name.clone(), format!("<{written}>")));
        }
        name
    }
}
