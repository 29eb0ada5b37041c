//! Questions about one text that do not depend on the tree around them.

use super::chart::{Chart, Claim, Regime};
use super::hash::FastMap;
use super::plan::{Plan, ProbeId, Restrictions};
use super::walk::{Gap, Pos, Positions, Walk};
use super::{MAX_TEXT, RecoveredTree};
use crate::analysis::Mode;
use crate::model::{Case, Element, Encoding, Munch, RuleId};
use crate::scan::ScanFunction;

pub(super) struct Input<'p> {
    pub plan: &'p Plan<'p>,
    pub text: &'p [u8],
    /// The tree that is looked for, if `recover` may match.
    pub recovered: Option<&'p RecoveredTree>,
    /// The matches of preferred alternatives that have been found.
    pub preferred: Vec<Claim>,
    /// How many bytes have been looked at, counting the end of the text as one more.
    inspected: usize,
    answers: FastMap<(ProbeId, Mode, Regime, Pos), Positions>,
}

impl<'p> Input<'p> {
    pub fn new(plan: &'p Plan<'p>, text: &'p [u8]) -> Self {
        assert!(text.len() <= MAX_TEXT, "the text is too long");
        Self { plan, text, recovered: None, preferred: Vec::new(), inspected: 0, answers: FastMap::default() }
    }

    /// The only way to look at a character for the first time, which keeps `inspected` true.
    pub fn char_at(&mut self, pos: Pos) -> Option<char> {
        let rest = &self.text[pos.offset()..];
        let c = match rest.first() {
            Some(0x80..) if self.plan.grammar.encoding == Encoding::Utf8 => {
                rest.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next())
            }
            byte => byte.copied().map(char::from),
        };
        self.inspected = self.inspected.max(pos.offset() + c.map_or(1, |c| self.width(c)));
        c
    }

    fn width(&self, c: char) -> usize {
        if self.plan.grammar.encoding == Encoding::Utf8 { c.len_utf8() } else { 1 }
    }

    /// Where the token ends whose opener lies from `start` to `end`.
    pub fn after_opener(&mut self, function: ScanFunction, start: Pos, end: Pos) -> Option<Pos> {
        self.inspected = self.text.len() + 1;
        let (before, rest) = self.text.split_at(end.offset());
        let taken = rest.get(..function.call(&before[start.offset()..], rest)?)?;
        let is_whole = self.plan.grammar.encoding == Encoding::Bytes || str::from_utf8(taken).is_ok();
        is_whole.then(|| Pos::new(end.offset() + taken.len()))
    }

    /// All that has been looked at, unless that includes the end.
    pub fn inspected_prefix(&self) -> Option<&'p [u8]> {
        self.text.get(..self.inspected)
    }

    /// Where a literal, a class or an `until` that starts here ends.
    pub fn scan(&mut self, token: &Element, start: Pos) -> Option<Pos> {
        let (text, encoding) = (self.text, self.plan.grammar.encoding);
        let mut end = start;
        let mut next = || {
            let c = self.char_at(end)?;
            end = Pos::new(end.offset() + self.width(c));
            Some((c, &text[start.offset()..end.offset()]))
        };
        let matched = match token {
            Element::Literal(literal) => literal.text.chars().all(|wanted| {
                next().is_some_and(|(c, _)| c == wanted || literal.case == Case::Any && c.eq_ignore_ascii_case(&wanted))
            }),
            Element::Class(class) => class.contains(next()?.0),
            Element::Until(closer) => {
                std::iter::from_fn(next).any(|(_, taken)| taken.ends_with(&encoding.encode(closer)))
            }
            _ => unreachable!("a chart matches all other elements"),
        };
        matched.then_some(end)
    }

    /// Whether a rule's own conditions let it match from `start` to `end`. Its body was read in `mode`.
    pub fn allows_rule(&mut self, id: RuleId, mode: Mode, start: Pos, end: Pos) -> bool {
        // What `recover` skips is no text of the grammar, so it cannot break a condition on a phrase.
        let stretches = self.recovered.map_or(&[][..], |tree| &tree.stretches);
        let is_skipped =
            stretches.iter().any(|it| it.end >= start.offset() || self.any_gap_ends(Pos::new(it.end)).contains(start));
        let is_phrase =
            !self.plan.in_tokens.contains(&id) || mode == Mode::Loose && !self.plan.token_rules.contains(&id);
        if is_skipped && is_phrase {
            return true;
        }
        let rule = &self.plan[id];
        let text = &self.text[start.offset()..end.offset()];
        !rule.reserved.iter().any(|keyword| keyword.matches(&self.plan.grammar.encoding.decode(text)))
            && (self.plan.grammar[id].scan.is_some() || self.allows_text_after_rule(id, end))
            && (self.plan.grammar[id].munch == Munch::Any
                || stretches.iter().any(|it| it.start == end.offset())
                || !self.goes_further(id, mode, start, end))
            && self.plan.grammar[id].when.is_none_or(|predicate| predicate.call(text))
            && !rule
                .excluded_when
                .iter()
                .any(|&(probe, when)| when.call(text) && self.matches_unrestricted(probe, start, end))
            && !rule.excluded.iter().any(|&probe| self.matches_unrestricted(probe, start, end))
    }

    /// What `recover` skips cannot break a restriction on what follows a rule.
    pub fn allows_text_after_rule(&mut self, id: RuleId, end: Pos) -> bool {
        let is_skipped = |tree: &RecoveredTree| tree.stretches.iter().any(|it| it.end >= end.offset());
        self.recovered.is_some_and(is_skipped) || self.allows_text_after(&self.plan[id].restrictions, end)
    }

    pub fn allows_text_after(&mut self, symbol: &Restrictions, end: Pos) -> bool {
        let mut probes = symbol.forbidden_texts.iter();
        probes.all(|&probe| self.ends(probe, Mode::Sealed, Regime::Full, end).next().is_none())
    }

    /// Whether the rule, its own conditions aside, matches from `start` to beyond `end`.
    pub fn goes_further(&mut self, id: RuleId, mode: Mode, start: Pos, end: Pos) -> bool {
        self.ends(self.plan[id].alone, mode, Regime::Freeing(id), start).any(|other| other > end)
    }

    pub fn matches_unrestricted(&mut self, probe: ProbeId, start: Pos, end: Pos) -> bool {
        self.ends(probe, Mode::Loose, Regime::Unrestricted, start).contains(end)
    }

    /// The ends of the probe's matches that start exactly at `start`.
    pub fn ends(&mut self, probe: ProbeId, mode: Mode, regime: Regime, start: Pos) -> Positions {
        let question = (probe, mode, regime, start);
        if let Some(&answer) = self.answers.get(&question) {
            return answer;
        }
        // A question that depends on itself has no right answer, and `check` refuses its grammar. It must still end.
        self.answers.insert(question, Positions::default());
        let expr = &self.plan[probe];
        // It is about the text alone, whatever a recovered tree has skipped.
        let recovered = self.recovered.take();
        let answer = Chart::new(self, regime, None).ends(expr, mode, Walk::new(start, Gap::Barred));
        self.recovered = recovered;
        self.answers.insert(question, answer);
        answer
    }
}
