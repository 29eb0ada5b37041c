//! Rewrites a random grammar so that it uses more of the language. The result is a new grammar, whose language may differ.

use super::builder::Builder;
use super::rng::Rng;
use crate::check::check;
use crate::model::{Adjacency, Alternative, Class, Element, Encoding, Grammar, Munch, Polarity, Repetition, RuleId};
use crate::scan::ScanFunction;
use crate::{analysis, regex};

/// What [`super::grammar`] seldom or never uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// A right side of `#` with layout inside.
    ExcludedPhrase,
    /// A restriction or an exclusion that tells one layout from another.
    LookAtLayout,
    NamedLayout,
    Indentation,
    When,
    /// `&x`, `!x` or `@end`.
    Look,
    Newline,
    Scan,
    ScanInLayout,
    Recover,
    Prefer,
    Bytes,
    Regex,
    Template,
}

/// How often a rewriting is tried before the grammar goes without it.
const ATTEMPTS: usize = 4;

/// What `b` and `c` may become under `bytes`: bytes that are never UTF-8, that are so together, and whole characters.
const BYTES: [[&[u8]; 2]; 5] =
    [[b"b", b"\xFF"], [b"\x7F", b"\x80"], [b"\xC3", b"\xA9"], [b"\xC9", b"\xE9"], ["é".as_bytes(), "ü".as_bytes()]];

impl Construct {
    /// In the order of the rewritings. Templates come last, since the others do not expect them.
    pub const ALL: [Self; 14] = [
        Self::ExcludedPhrase,
        Self::LookAtLayout,
        Self::NamedLayout,
        Self::Indentation,
        Self::When,
        Self::Look,
        Self::Newline,
        Self::Scan,
        Self::ScanInLayout,
        Self::Recover,
        Self::Prefer,
        Self::Bytes,
        Self::Regex,
        Self::Template,
    ];

    pub fn is_in(self, grammar: &Grammar) -> bool {
        let has = |wanted: fn(&Element) -> bool| grammar.elements().flat_map(Element::descendants).any(wanted);
        let scans_under =
            |roots: &[Element]| analysis::rules_under(grammar, roots).iter().any(|&id| grammar[id].scan.is_some());
        match self {
            Self::ExcludedPhrase => super::gaps::excludes_a_phrase(grammar),
            Self::LookAtLayout => super::gaps::looks_at_layout(grammar),
            Self::Look => has(|it| matches!(it, Element::Look(..) | Element::End)),
            Self::Newline => has(|it| *it == Element::Newline),
            Self::NamedLayout => grammar.rules.iter().any(|rule| rule.layout.is_some()),
            Self::Indentation => grammar.indents(),
            Self::When => grammar.rules.iter().any(|rule| rule.when.is_some()),
            Self::Scan => scans_under(&[Element::Rule(RuleId::START)]),
            Self::ScanInLayout => scans_under(&grammar.layout),
            Self::Recover => has(|it| *it == Element::Recover),
            Self::Prefer => grammar.rules.iter().any(|rule| rule.has_preference()),
            Self::Bytes => grammar.encoding == Encoding::Bytes,
            Self::Regex => has(|it| matches!(it, Element::Regex(_))),
            Self::Template => has(|it| matches!(it, Element::Instance(..))),
        }
    }

    /// In percent.
    fn chance(self) -> usize {
        match self {
            Self::ExcludedPhrase | Self::LookAtLayout | Self::ScanInLayout => 7,
            Self::Newline | Self::When => 8,
            Self::Scan | Self::NamedLayout | Self::Indentation => 12,
            Self::Bytes | Self::Prefer => 15,
            Self::Look | Self::Recover | Self::Regex | Self::Template => 20,
        }
    }
}

/// The seed's [`super::grammar`] with some of the [`Construct`]s, or now and then with none. It passes [`check`].
pub fn rewritten(seed: u64) -> Grammar {
    let (mut grammar, rng) = (super::grammar(seed), &mut Rng::new(!seed));
    for construct in Construct::ALL {
        if rng.percent(construct.chance()) {
            let mut drafts = (0..ATTEMPTS).map(|_| draft(&grammar, construct, rng));
            grammar = drafts.find(|draft| check(draft).is_ok()).unwrap_or(grammar);
        }
    }
    grammar
}

fn draft(grammar: &Grammar, construct: Construct, rng: &mut Rng) -> Grammar {
    let mut letters = super::texts::alphabet(grammar);
    letters.retain(|c| !" #\t\r\n".contains(*c));
    letters.extend(letters.is_empty().then_some('a'));
    let mut builder = Builder { rng, grammar: grammar.clone(), letters };
    match construct {
        Construct::ExcludedPhrase => builder.exclude_phrase(),
        Construct::LookAtLayout => builder.look_at_layout(),
        Construct::Look => builder.looks(),
        Construct::Newline => builder.newlines(),
        Construct::NamedLayout => builder.named_layout(),
        Construct::Indentation => builder.indentation(),
        Construct::When => builder.when(),
        Construct::Scan => builder.scan(),
        Construct::ScanInLayout => builder.scan_in_layout(),
        Construct::Recover => builder.recover(),
        Construct::Prefer => builder.prefer(),
        Construct::Bytes => builder.bytes(),
        Construct::Regex => builder.regexes(),
        Construct::Template => (0..builder.rng.between(1, 3)).for_each(|_| builder.template()),
    }
    let mut grammar = builder.grammar;
    for (index, rule) in grammar.rules.iter_mut().enumerate().filter(|(_, rule)| rule.name.is_empty()) {
        rule.name = format!("N{index}");
    }
    grammar[RuleId::START].typed = true;
    grammar
}

impl Builder<'_> {
    /// Adds a `#[scan]` rule whose opener begins with `mark`.
    fn scan_rule(&mut self, mark: Element) -> RuleId {
        let (opener, munch) = match self.rng.below(8) {
            0 | 1 => (mark.repeat(Repetition::Plus).regular(), Munch::Longest),
            2 => (
                Element::Sequence(vec![mark, self.letter().repeat(Repetition::Star), self.letter()]).regular(),
                Munch::Any,
            ),
            _ => (mark, Munch::Any),
        };
        let id = self.add_rule(vec![vec![opener]]);
        self.grammar[id].munch = munch;
        self.grammar[id].scan = Some(self.rng.pick(&ScanFunction::ALL));
        id
    }

    /// Marks an alternative, mostly after giving one a rival that matches some of the same texts.
    fn prefer(&mut self) {
        let id = self.some_rule();
        let mut marked = self.rng.below(self.grammar[id].alternatives.len());
        if self.rng.percent(70) {
            let (own, other) =
                (self.grammar[id].alternatives[marked].elements.clone(), vec![self.letter(), self.letter()]);
            let bodies = if self.rng.percent(50) { vec![own, other] } else { vec![own] };
            let rival = self.add_rule(bodies);
            if self.rng.percent(50) {
                marked = self.grammar[id].alternatives.len();
            }
            self.grammar[id].alternatives.push(Alternative::new(vec![Element::Rule(rival)]));
        }
        self.grammar[id].alternatives[marked].is_preferred = true;
    }

    fn scan(&mut self) {
        let id = self.some_rule();
        if analysis::token_rules(&self.grammar).contains(&id) && self.rng.percent(50) {
            self.grammar[id].scan = Some(self.rng.pick(&ScanFunction::ALL));
            return;
        }
        let mark = if self.rng.percent(60) { Element::literal("q") } else { self.literal() };
        let id = self.scan_rule(mark);
        self.grammar[id].typed = self.rng.percent(20);
        self.plant(Element::Rule(id), id);
        if self.rng.percent(30) {
            let right = vec![if self.rng.percent(50) { self.class() } else { self.regular_part(&[]) }];
            self.grammar.adjacencies.push(Adjacency { left: vec![Element::Rule(id)], right });
        }
    }

    fn scan_in_layout(&mut self) {
        let mark = if self.rng.percent(85) { Element::literal("%") } else { self.literal() };
        let id = self.scan_rule(mark);
        self.grammar.layout.push(Element::Rule(id));
    }

    /// Adds alternatives that begin like another of their rule, and may end like it.
    fn recover(&mut self) {
        for _ in 0..self.rng.pick(&[1, 1, 2]) {
            let id = RuleId(self.rng.below(self.grammar.rules.len()));
            let model = self.rng.pick(&self.grammar[id].alternatives).elements;
            let cut = self.rng.between(0, model.len());
            let ending = match self.rng.below(4) {
                0 => Vec::new(),
                1 => vec![self.letter()],
                _ => model[self.rng.between(cut, model.len())..].to_vec(),
            };
            let elements = [&model[..cut], &[Element::Recover], &ending].concat();
            let alternatives = &mut self.grammar[id].alternatives;
            alternatives.insert(self.rng.between(0, alternatives.len()), Alternative::new(elements));
        }
    }

    fn bytes(&mut self) {
        let [b, c] = self.rng.pick(&BYTES);
        let respell = |text: &str| {
            let bytes = text.bytes().flat_map(|byte| match byte {
                b'b' => b.to_vec(),
                b'c' => c.to_vec(),
                other => vec![other],
            });
            bytes.map(char::from).collect::<String>()
        };
        self.grammar.encoding = Encoding::Bytes;
        self.grammar.rewrite(|element| match element {
            Element::Literal(literal) => literal.text = respell(&literal.text),
            Element::Until(closer) => *closer = respell(closer),
            Element::Class(class) => {
                let members: String = class.ranges().iter().flat_map(|&(low, high)| low..=high).collect();
                *class = Class::of(respell(&members).chars(), class.polarity());
            }
            _ => {}
        });
        for rule in &mut self.grammar.rules {
            if let Munch::Word { soft } = &mut rule.munch {
                soft.iter_mut().for_each(|word| *word = respell(word));
            }
        }
    }

    fn regexes(&mut self) {
        let has_regular =
            self.grammar.elements().flat_map(Element::descendants).any(|it| matches!(it, Element::Regular(_)));
        if !has_regular || self.rng.percent(25) {
            let inside = Element::Sequence(vec![self.letter(), self.group(2, &mut Self::token)]);
            self.plant(inside.regular(), RuleId(self.grammar.rules.len()));
        }
        let Self { grammar, rng, .. } = self;
        let encoding = grammar.encoding;
        let mut convert = |element: &mut Element| {
            if let Some(regex) = regex::of(element, encoding).filter(|_| rng.percent(80)) {
                *element = regex;
            }
        };
        grammar.layout.iter_mut().for_each(&mut convert);
        grammar.rewrite(|element| {
            if matches!(element, Element::Regular(_)) {
                convert(element);
            }
        });
    }

    /// Gives a rule one more parameter, in place of one of its elements.
    fn template(&mut self) {
        if self.grammar.rules.len() == 1 {
            let alternative = &mut self.grammar[RuleId::START].alternatives[0];
            let elements = std::mem::replace(&mut alternative.elements, vec![Element::Rule(RuleId(1))]);
            self.add_rule(vec![elements]);
        }
        let id = RuleId(self.rng.between(1, self.grammar.rules.len() - 1));
        let mut candidates = Vec::new();
        let mut pending: Vec<_> = self.grammar[id].elements().collect();
        while let Some(element) = pending.pop() {
            let is_own = |it: &Element| match it {
                Element::Rule(used) | Element::Instance(used, _) => *used == id,
                other => matches!(other, Element::Parameter(_)),
            };
            candidates.extend((!element.descendants().any(is_own)).then(|| element.clone()));
            pending.extend(element.parts().into_iter().filter(|_| !matches!(element, Element::Regex(_))));
        }
        if candidates.is_empty() || self.grammar.exclusions.iter().any(|it| it.rule == id) {
            return;
        }
        let argument = self.rng.pick(&candidates);
        let parameter = Element::Parameter(self.grammar[id].parameters);
        self.grammar[id].parameters += 1;
        let mut own = std::mem::take(&mut self.grammar[id].alternatives);
        for element in own.iter_mut().flat_map(|it| &mut it.elements) {
            replace(element, &argument, &parameter);
            element.rewrite(&mut |it| pass(it, id, || parameter.clone()));
        }
        if self.grammar[id].parameters == 1 && self.rng.percent(40) {
            self.plant(Element::Rule(id), RuleId(1));
        }
        let other = self.similar(&argument);
        let Self { grammar, rng, .. } = self;
        grammar.rewrite(|it| pass(it, id, || if rng.percent(35) { &other } else { &argument }.clone()));
        grammar[id].alternatives = own;
    }

    /// Another element, which has a value if this one does.
    fn similar(&mut self, element: &Element) -> Element {
        let mut other = element.clone();
        if matches!(element, Element::Rule(_) | Element::Regex(_) | Element::Instance(..)) {
            return Element::Sequence(vec![self.letter(), other]);
        }
        other.rewrite(&mut |it| match it {
            Element::Literal(_) => *it = self.letter(),
            Element::Class(_) => *it = Element::Class(Class::of(self.text(1, 2).chars(), Polarity::Listed)),
            _ => {}
        });
        other
    }
}

/// Replaces `old` wherever it stands outside a regex.
fn replace(element: &mut Element, old: &Element, new: &Element) {
    if element == old {
        element.clone_from(new);
    } else if !matches!(element, Element::Regex(_)) {
        element.parts_mut().into_iter().for_each(|part| replace(part, old, new));
    }
}

/// Gives `element` one more argument, if it is a use of `template`.
fn pass(element: &mut Element, template: RuleId, argument: impl FnOnce() -> Element) {
    match element {
        Element::Rule(id) if *id == template => *element = Element::Instance(template, vec![argument()]),
        Element::Instance(id, arguments) if *id == template => arguments.push(argument()),
        _ => {}
    }
}
