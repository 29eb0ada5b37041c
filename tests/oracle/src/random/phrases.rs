//! The rules of a random grammar, before layout and restrictions.

use super::builder::Builder;
use crate::analysis;
use crate::model::{Alternative, Associativity, Element, Precedence, Repetition, RuleId};

/// What alternatives are made of.
#[derive(Clone, Copy)]
pub(super) struct Palette {
    most_rules: usize,
    most_token_rules: usize,
    /// The chance, in percent, that an element is a group.
    groups: usize,
    /// The chance that a terminal is any token, rather than one letter.
    tokens: usize,
}

impl Palette {
    pub const PLAIN: Self = Self { most_rules: 4, most_token_rules: 0, groups: 0, tokens: 0 };
    pub const REGULAR: Self = Self { most_rules: 3, most_token_rules: 1, groups: 45, tokens: 15 };
    pub const LEXICAL: Self = Self { most_rules: 2, most_token_rules: 3, groups: 20, tokens: 60 };
}

/// Grammars whose decisions need context. The letters are replaced at random.
const FAR_DECISIONS: [&str; 14] = [
    // Left context that LALR merges away.
    "S = 'x' A 'x' | 'x' B 'y' | 'y' A 'y' | 'y' B 'x'; A = 'z'; B = 'z';",
    "S = 'x' C | 'y' D; C = A 'x' | B 'y'; D = A 'y' | B 'x'; A = 'z' A | 'z'; B = 'z' B | 'z';",
    "S = A 'x' B | B; A = 'y' B | 'z'; B = A;",
    // A bounded stretch of right context.
    "S = A C | B D; A = 'z'; B = 'z'; C = 'x' 'x'; D = 'x' 'y';",
    "S = A 'z' 'x' | B 'z' 'y'; A = (); B = ();",
    "S = A 'x' 'x' 'y' | B 'x' 'x' 'z' | 'y' A; A = 'z'; B = 'z';",
    "S = 'x' A B 'x'; A = 'z' | 'z' 'y' A; B = () | 'y';",
    "S = A 'x' 'y' | 'x' 'z'; A = () | 'y';",
    "S = S A | A; A = 'z' 'x' B; B = () | B 'z';",
    // An unbounded one.
    "S = A 'x' | B 'y'; A = C A | C; B = D B | D; C = 'z'; D = 'z';",
    "S = A C 'x' | B C 'y'; A = 'z'; B = 'z'; C = 'z' C | 'z';",
    "S = A C | B D; A = 'x'; B = 'x'; C = 'z' C | 'x'; D = 'z' D | 'y';",
    "S = A C 'x' | B C 'y'; A = 'z'; B = 'z'; C = 'x' C 'y' | ();",
    "S = A E 'x' | B 'y' | 'y' E C; A = C C; B = D D; C = 'z'; D = 'z'; E = () | 'y' 'y';",
];

impl Builder<'_> {
    pub fn phrases(&mut self, palette: Palette) {
        let count = self.rng.between(palette.most_rules / 2, palette.most_rules);
        for _ in 0..count {
            self.add_rule(Vec::new());
        }
        for _ in 0..self.rng.between(palette.most_token_rules / 2, palette.most_token_rules) {
            let first = if self.rng.percent(20) { 1 } else { count };
            let usable: Vec<_> = self.grammar.rule_ids().skip(first).collect();
            self.token_rule(&usable);
        }
        for id in (0..count).map(RuleId) {
            for _ in 0..self.rng.pick(if palette.groups == 0 { &[1, 2, 2, 3] } else { &[1, 1, 2, 2] }) {
                let alternative = self.alternative(id, palette);
                self.grammar[id].alternatives.push(alternative);
            }
        }
        for id in self.grammar.rule_ids() {
            if !analysis::needed_rules(&self.grammar).contains(&id) {
                self.plant(Element::Rule(id), id.min(RuleId(count)));
            }
        }
    }

    fn alternative(&mut self, owner: RuleId, palette: Palette) -> Alternative {
        let count = self.grammar.rules.len();
        // Mostly later rules: free recursion is nearly always ambiguous.
        let mut atom = |builder: &mut Self| match builder.rng.below(20) {
            0..8 if owner.0 + 1 < count => Element::Rule(RuleId(builder.rng.between(owner.0 + 1, count - 1))),
            8 | 9 => Element::Rule(RuleId(builder.rng.between(0, owner.0))),
            _ if builder.rng.percent(palette.tokens) => builder.token(),
            _ => builder.letter(),
        };
        let length =
            self.rng.pick(if owner == RuleId::START { &[1, 2, 2, 2, 3, 3, 3] } else { &[0, 1, 1, 2, 2, 2, 3] });
        let elements =
            (0..length).map(|_| if self.rng.percent(palette.groups) { self.group(2, &mut atom) } else { atom(self) });
        Alternative::new(elements.collect())
    }

    pub fn far_decision(&mut self) {
        let mut letters = ['a', 'b', 'c'];
        self.rng.shuffle(&mut letters);
        let mut source = self.rng.pick(&FAR_DECISIONS).to_owned();
        for (hole, letter) in ['x', 'y', 'z'].into_iter().zip(letters) {
            source = source.replace(hole, &letter.to_string());
        }
        self.letters = letters.to_vec();
        self.grammar = crate::read::read(&source).expect("the templates are well formed");
        for _ in 0..self.rng.between(1, 3) {
            self.mutate();
        }
    }

    fn mutate(&mut self) {
        let end = RuleId(self.grammar.rules.len());
        let id = RuleId(self.rng.below(end.0));
        let index = self.rng.below(self.grammar[id].alternatives.len());
        let symbol = if self.rng.percent(50) { self.letter() } else { Element::Rule(self.some_rule()) };
        let mut elements = self.grammar[id].alternatives[index].elements.clone();
        let cut = self.rng.between(0, elements.len());
        match self.rng.below(5) {
            0 => self.plant(symbol, end),
            1 => {
                // A common prefix.
                elements.truncate(cut);
                elements.push(symbol);
                self.grammar[id].alternatives.push(Alternative::new(elements));
            }
            2 => {
                let helper = self.add_rule(vec![Vec::new(), vec![symbol]]);
                self.plant(Element::Rule(helper), end);
            }
            _ => {
                // A stretch, perhaps an empty one, becomes a rule that must be reduced.
                let stretch = elements.drain(cut..self.rng.between(cut, elements.len())).collect();
                elements.insert(cut, Element::Rule(self.add_rule(vec![stretch])));
                self.grammar[id].alternatives[index] = Alternative::new(elements);
            }
        }
    }

    pub fn operators(&mut self) {
        self.letters = vec!['a', 'b', 'c', '+'];
        let start = self.add_rule(Vec::new());
        let id = if self.rng.percent(70) { start } else { self.add_rule(Vec::new()) };
        let own = Element::Rule(id);
        if id != start {
            let elements = match self.rng.below(3) {
                0 => vec![own.clone()],
                1 => vec![own.clone(), self.letter()],
                _ => vec![self.letter(), own.clone(), self.letter(), own.clone()],
            };
            self.grammar[start].alternatives.push(Alternative::new(elements));
        }
        let kinds = [
            Associativity::Left,
            Associativity::Left,
            Associativity::Right,
            Associativity::Right,
            Associativity::Nonassoc,
        ];
        let levels = [1, 2, 3].map(|level| Precedence { associativity: self.rng.pick(&kinds), level });
        let mut signs = ["b", "c", "+"];
        self.rng.shuffle(&mut signs);
        let mut alternatives = Vec::new();
        for index in 0..self.rng.between(1, 4) {
            let sign = if self.rng.percent(10) { self.literal() } else { Element::literal(signs[index % 3]) };
            let elements = self.operator(&own, sign);
            let precedence = self.rng.percent(90).then(|| self.rng.pick(&levels));
            alternatives.push(Alternative { precedence, ..Alternative::new(elements) });
        }
        let mut operand = Element::literal("a");
        if self.rng.percent(20) {
            // Operators reached through another rule.
            let nested = vec![Element::literal(signs[2]), own.clone()];
            let more = self.rng.pick(&[
                nested.clone(),
                nested.iter().rev().cloned().collect(),
                [&nested[..], &nested[..1]].concat(),
            ]);
            operand = Element::Rule(self.add_rule(vec![vec![operand], more]));
        }
        alternatives.push(Alternative::new(vec![operand]));
        alternatives.extend(self.rng.percent(15).then(|| Alternative::new(Vec::new())));
        self.rng.shuffle(&mut alternatives);
        self.grammar[id].alternatives = alternatives;
        if self.rng.percent(45) {
            (0..self.rng.between(1, 3)).for_each(|_| self.pass_on(id));
        }
    }

    /// Moves some operators of `id` into a rule that is passed on, or has a rule pass on some of their operands.
    fn pass_on(&mut self, id: RuleId) {
        let marked: Vec<_> = self.grammar.rule_ids().filter(|&it| self.grammar[it].has_precedence()).collect();
        let source = if marked.is_empty() { id } else { self.rng.pick(&marked) };
        let new = self.add_rule(Vec::new());
        let Self { grammar, rng, .. } = self;
        if rng.percent(70) {
            let moved = grammar[source].alternatives.extract_if(.., |_| rng.percent(50)).collect::<Vec<_>>();
            if moved.is_empty() {
                grammar.rules.pop();
            } else {
                grammar[new].alternatives = moved;
                match &mut grammar[source].alternatives[..] {
                    [.., Alternative { elements, .. }]
                        if matches!(elements[..], [Element::Rule(_)]) && rng.percent(30) =>
                    {
                        elements[0] = Element::Choice(vec![elements[0].clone(), Element::Rule(new)]);
                    }
                    _ => grammar[source].alternatives.push(Alternative::new(vec![Element::Rule(new)])),
                }
            }
        } else {
            // An operand becomes wider than the operators' rule, or narrower.
            let passed = Element::Rule(if rng.percent(75) { id } else { source });
            let other = rng.percent(30).then(|| Element::literal("aa"));
            grammar[new].alternatives =
                [passed].into_iter().chain(other).map(|it| Alternative::new(vec![it])).collect();
            let operators = grammar[source].alternatives.iter_mut().filter(|it| it.elements.len() > 1);
            for element in operators.flat_map(|it| &mut it.elements).filter(|it| **it == Element::Rule(id)) {
                if rng.percent(60) {
                    *element = Element::Rule(new);
                }
            }
        }
    }

    fn operator(&mut self, own: &Element, sign: Element) -> Vec<Element> {
        let own = || own.clone();
        let other = Element::literal(self.rng.pick(&self.letters[1..]));
        match self.rng.below(24) {
            0..8 => vec![own(), sign, own()],
            8..12 => vec![sign, own()],
            12..16 => vec![own(), sign],
            16 | 17 => vec![own(), sign, own(), other, own()],
            18 => vec![sign, own(), other],
            19 => vec![own(), own()],
            20 => vec![own(), Element::Rule(self.add_rule(vec![vec![sign], vec![other]])), own()],
            21 => vec![own(), Element::Choice(vec![sign, other]), own()],
            22 => vec![own(), sign, own().repeat(Repetition::Optional)],
            _ => vec![sign, own(), Element::Sequence(vec![other, own()]).repeat(Repetition::Optional)],
        }
    }
}
