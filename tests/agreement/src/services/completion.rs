//! Completion offers each token that a valid text has at the cursor, and no literal that none has.

use rcfg_core::grammar::AmbiguityCheck;
use rcfg_core::runtime::{Expected, Suggestion, complete, shortest_ending};
use rcfg_oracle::enumerate::{Child, Tree};
use rcfg_oracle::model::{Case as LetterCase, Element, Munch};
use rcfg_oracle::random::Construct;

use super::Case;

/// Whether `suggestion` names the token of `node` that holds the byte at the cursor, or a token rule around that. It is
/// `None` if no token does.
fn names(node: &Tree, suggestion: &Suggestion) -> Option<bool> {
    let Suggestion { span, expected } = suggestion;
    let is_rule = node.is_token
        && span.start == node.span.start
        && matches!(expected, Expected::Token(name) if name.split('(').next() == Some(&node.rule));
    let inside = node.children.iter().find_map(|child| match child {
        Child::Node(inner) => names(inner, suggestion),
        Child::Token(_, own) if !own.contains(&span.end) => None,
        Child::Token(Element::Literal(literal), own) => {
            let is_same = |text: &str| {
                text == literal.text || literal.case == LetterCase::Any && text.eq_ignore_ascii_case(&literal.text)
            };
            // Bytes that are no text are named as they are written.
            Some(
                own.start == span.start
                    && match expected {
                        Expected::Literal { text, .. } => is_same(text) || !literal.text.is_ascii(),
                        _ => !literal.text.is_ascii(),
                    },
            )
        }
        // The parser may read the rules of a regular part as tokens of their own.
        Child::Token(element, own) if element.descendants().into_iter().any(|it| !std::ptr::eq(it, element)) => {
            Some(own.contains(&span.start))
        }
        Child::Token(_, own) => Some(own.start == span.start && matches!(expected, Expected::Token(_))),
    });
    inside.map(|is_inside| is_inside || is_rule)
}

impl Case<'_> {
    pub(super) fn completion(&mut self, text: &str, tree: &Tree) -> Result<(), String> {
        // The grammar does not know what a function takes.
        if self.has(Construct::Scan) || self.has(Construct::ScanInLayout) {
            return Ok(());
        }
        let bytes = self.encode(text);
        for (cursor, _) in text.char_indices().step_by(1 + text.len() / 4) {
            let cursor = self.encode(&text[..cursor]).len();
            let suggestions =
                self.parser.with_language(|language| complete(language, self.parser.text(&bytes), cursor));
            let nothing = Suggestion { span: (cursor..cursor).into(), expected: Expected::Label(String::new()) };
            if names(tree, &nothing).is_some() {
                self.tally.continuations += 1;
                if suggestions.iter().all(|suggestion| names(tree, suggestion) != Some(true)) {
                    return Err(format!("goes on at {cursor} with none of {suggestions:?}"));
                }
            }
            for suggestion in suggestions {
                self.confirm(&bytes[..cursor], &suggestion)?;
            }
        }
        Ok(())
    }

    /// Looks for a valid text that goes on with a literal. Only a restriction or a look can rule them all out.
    fn confirm(&mut self, before: &[u8], suggestion: &Suggestion) -> Result<(), String> {
        let Suggestion { span, expected: Expected::Literal { text, .. } } = suggestion else { return Ok(()) };
        let begun = [before, &text.as_bytes()[span.len()..]].concat();
        let ending = self.parser.with_language(|language| shortest_ending(language, self.parser.text(&begun)));
        self.tally.suggested += 1;
        if ending.is_some_and(|ending| self.is_valid(&[begun, ending].concat())) {
            self.tally.confirmed += 1;
        } else if self.is_unrestricted() {
            return Err(format!("is offered {suggestion:?}, with which no valid text is found to go on"));
        }
        Ok(())
    }

    fn is_unrestricted(&self) -> bool {
        let grammar = self.written;
        let is_literal_or_rule =
            |it: &Element| !matches!(it, Element::Regular(_) | Element::Until(_) | Element::Class(_));
        Construct::ALL.iter().all(|&construct| !self.has(construct))
            && grammar.exclusions.is_empty()
            && grammar.adjacencies.is_empty()
            && grammar.layout.is_empty()
            && grammar.rules.iter().all(|rule| rule.munch == Munch::Any && !rule.has_precedence())
            && grammar.elements().flat_map(Element::descendants).all(is_literal_or_rule)
            && self.parser.program.forking.is_some_and(|forking| forking.ambiguity == AmbiguityCheck::Refused)
    }
}
