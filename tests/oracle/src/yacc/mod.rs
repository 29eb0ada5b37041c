//! Random grammars with `conflicts = yacc`. Their language is that of an automaton, so they have an oracle of their own.

mod parser;

pub use parser::YaccParser;

use crate::model::Style;
use crate::random::Rng;

/// How each token is written in the grammar, and one of its texts. The last has an action.
const TOKENS: [(&str, &str); 7] =
    [("\"+\"", "+"), ("\"++\"", "++"), ("\"(\"", "("), ("\"if\"", "if"), ("\"iff\"", "iff"), ("W", "i"), ("N", "12")];
const NUMBER: Token = Token(TOKENS.len() - 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Token(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rule(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Token(Token),
    Rule(Rule),
}

struct Production {
    left: Rule,
    right: Vec<Symbol>,
    /// What its `#[prec]` names.
    ranked_as: Option<Token>,
}

pub struct YaccGrammar {
    /// Those of one rule stand together. The first rule is the start.
    productions: Vec<Production>,
    /// From the lowest up: the directive, and its tokens.
    levels: Vec<(&'static str, Vec<Token>)>,
}

impl YaccGrammar {
    pub fn random(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let mut tokens = Vec::from_iter((0..TOKENS.len()).map(Token));
        rng.shuffle(&mut tokens);
        tokens.truncate(rng.between(2, 5));
        let mut ranked = tokens[rng.below(2)..].to_vec();
        let mut levels = Vec::new();
        while !ranked.is_empty() && rng.percent(90) {
            let own = ranked.split_off(ranked.len().saturating_sub(rng.between(1, 2)));
            levels.push((rng.pick(&["left", "left", "right", "nonassoc", "precedence"]), own));
        }
        let (rules, mut productions) = (rng.between(1, 4), Vec::new());
        for left in (0..rules).map(Rule) {
            let token = |rng: &mut Rng| Symbol::Token(rng.pick(&tokens));
            let rule = |rng: &mut Rng| Symbol::Rule(if rng.percent(50) { left } else { Rule(rng.below(rules)) });
            // The first alternative gives the rule a text, and the next rule a use.
            let next = (left.0 + 1 < rules).then_some(Symbol::Rule(Rule(left.0 + 1)));
            let first =
                Vec::from_iter((next.is_none() || rng.percent(50)).then(|| token(&mut rng)).into_iter().chain(next));
            let mut rights = vec![first];
            for _ in 0..rng.between(1, 4) {
                rights.push(match rng.below(7) {
                    0 | 1 => vec![rule(&mut rng), token(&mut rng), rule(&mut rng)],
                    2 => vec![token(&mut rng), rule(&mut rng)],
                    3 => vec![rule(&mut rng), token(&mut rng)],
                    4 => vec![token(&mut rng)],
                    _ => (0..rng.below(5))
                        .map(|_| if rng.percent(50) { token(&mut rng) } else { rule(&mut rng) })
                        .collect(),
                });
            }
            rng.shuffle(&mut rights);
            for right in rights {
                let ranked_as = (!levels.is_empty() && rng.percent(15)).then(|| rng.pick(&levels).1[0]);
                productions.push(Production { left, right, ranked_as });
            }
        }
        Self { productions, levels }
    }

    /// With [`Style::Typed`], a rule's value is the numbers of its tree's productions, children first.
    pub fn source(&self, style: Style, settings: &str) -> String {
        let [shift_reduce, reduce_reduce] = YaccParser::of(self).open_conflicts;
        let mut source = format!(
            "#[rcfg(conflicts = yacc, expect = {shift_reduce}, expect_rr = {reduce_reduce}, {settings})] grammar G;\n\
             layout = [' '];\n%token W N;\n"
        );
        for (directive, tokens) in &self.levels {
            let names = Vec::from_iter(tokens.iter().map(|token| TOKENS[token.0].0));
            source += &format!("%{directive} {};\n", names.join(" "));
        }
        let (mut number, value_type) = (0, if style == Style::Typed { ": Vec<usize>" } else { "" });
        for own in self.productions.chunk_by(|a, b| a.left == b.left) {
            source += &format!("{}R{}{value_type} = {{\n", if number == 0 { "pub " } else { "" }, own[0].left.0);
            for production in own {
                number += 1;
                source += &format!("    {},\n", production.source(style, number));
            }
            source += "};\n";
        }
        source
            + "#[allow(unused)] #[word] W = <['f' | 'i']+>;\n\
                  #[allow(unused)] #[longest] N: Vec<usize> = <['0'..='9']+> => |_| Vec::new();\n"
    }

    /// Whether a parser without actions may read this production's text as a token, and never reduce it.
    pub fn is_one_token(&self, number: usize) -> bool {
        self.productions.get(number - 1).is_none_or(|it| matches!(it.right[..], [Symbol::Token(_)]))
    }

    /// Derived from the rules, which the parser may or may not take, and damaged copies.
    pub fn sentences(&self, seed: u64) -> Vec<Vec<Token>> {
        let (mut rng, mut sentences) = (Rng::new(!seed), Vec::new());
        for _ in 0..100 {
            let (mut sentence, mut pending) = (Vec::new(), vec![Symbol::Rule(Rule(0))]);
            for _ in 0..60 {
                match pending.pop() {
                    Some(Symbol::Token(token)) => sentence.push(token),
                    Some(Symbol::Rule(rule)) => {
                        let own = Vec::from_iter(self.productions.iter().filter(|it| it.left == rule));
                        pending.extend(rng.pick(&own).right.iter().rev());
                    }
                    None => break,
                }
            }
            sentences.push(sentence.clone());
            if !sentence.is_empty() {
                let (token, at) = (sentence.remove(rng.below(sentence.len())), rng.below(sentence.len() + 1));
                sentences.push(sentence.clone());
                sentence.insert(at, token);
                sentences.push(sentence);
            }
        }
        sentences.sort();
        sentences.dedup();
        sentences
    }
}

impl Production {
    fn source(&self, style: Style, number: usize) -> String {
        let mut source = self.ranked_as.map_or(String::new(), |token| format!("#[prec({})] ", TOKENS[token.0].0));
        let mut values = Vec::new();
        for &symbol in &self.right {
            match symbol {
                Symbol::Token(token) => source += &format!("{} ", TOKENS[token.0].0),
                Symbol::Rule(rule) => source += &format!("R{} ", rule.0),
            }
            match symbol {
                Symbol::Token(token) if TOKENS[token.0].0 == "W" => values.push("_".to_owned()),
                Symbol::Token(NUMBER) | Symbol::Rule(_) => values.push(format!("v{}", values.len())),
                Symbol::Token(_) => {}
            }
        }
        source += if self.right.is_empty() { "()" } else { "" };
        let children = String::from_iter(values.iter().filter(|name| *name != "_").map(|name| format!("{name}, ")));
        let action = format!(" => |{}| [{children}vec![{number}]].concat()", values.join(", "));
        source + if style == Style::Typed { &action } else { "" }
    }
}

/// A bracket needs no blank after it.
pub fn text_of(sentence: &[Token]) -> String {
    String::from_iter(sentence.iter().map(|token| format!("{} ", TOKENS[token.0].1))).replace("( ", "(")
}
