//! Small grammars in which brackets, their halves, lists and recursions to one side share their tokens and rules.

use super::rng::Rng;
use crate::model::{Element, Grammar, RuleId};
use crate::read::read;

/// `<` and `>` stand for an opening and a closing token, and `R` for a rule.
const SHAPES: [&str; 14] = [
    "< R >",
    "< R >",
    "< R",
    "< R",
    "R >",
    "R >",
    "R",
    "< R > R",
    "R > R",
    "< R* >",
    "< R ++ ',' >",
    "< R (',' R)* '.'?",
    "< (R >)?",
    "< > R",
];
const RULES: [&str; 3] = ["S", "A", "B"];
/// `P` and `Q` are told apart only by what comes after their bracket, which takes noncanonical lookahead.
const FAR: &str = r#"P = "{"; Q = "{";"#;
const TEXTS: usize = 40;
const LONGEST: usize = 30;

/// A grammar, and texts that it derives.
pub fn nests(seed: u64) -> (Grammar, Vec<String>) {
    let rng = &mut Rng::new(seed);
    let rules = &RULES[..rng.between(1, RULES.len())];
    let (mut source, is_far) = (String::new(), rng.percent(15));
    for (index, name) in rules.iter().enumerate() {
        let mut alternatives: Vec<String> = (0..rng.between(1, 2)).map(|_| alternative(rng, rules)).collect();
        if index == 0 || rng.percent(30) {
            alternatives.push(if rng.percent(15) { "()".to_owned() } else { format!("\"{index}\"") });
        }
        alternatives.extend((index == 0 && is_far).then(|| r#"P S "}" | Q S "|""#.to_owned()));
        let inline = if index > 0 && rng.percent(15) { "#[inline] " } else { "" };
        source += &format!("{inline}{name} = {};", alternatives.join(" | "));
    }
    source.extend(is_far.then_some(FAR));
    source.extend(rng.percent(20).then_some(r#"layout = " ";"#));
    let grammar = read(&source).unwrap_or_else(|error| panic!("{source}: {error}"));
    let mut texts = Vec::new();
    for _ in 0..10 * TEXTS {
        let (mut text, mut fuel) = (String::new(), LONGEST);
        let is_whole = derive(&grammar, &Element::Rule(RuleId::START), rng, &mut fuel, &mut text).is_some();
        if is_whole && text.len() <= LONGEST && texts.len() < TEXTS && !texts.contains(&text) {
            texts.push(text);
        }
    }
    (grammar, texts)
}

fn alternative(rng: &mut Rng, rules: &[&str]) -> String {
    let shape = rng.pick(&SHAPES);
    let spell = |mark| match mark {
        '<' => rng.pick(&[r#""(""#, r#""(""#, r#""[""#, r#""-""#]).to_owned(),
        '>' => rng.pick(&[r#"")""#, r#""]""#, r#""!""#]).to_owned(),
        'R' => rng.pick(rules).to_owned(),
        '\'' => '"'.to_string(),
        other => other.to_string(),
    };
    shape.chars().map(spell).collect()
}

/// Adds a text of `element`, unless that takes more rules than there is `fuel` for.
fn derive(grammar: &Grammar, element: &Element, rng: &mut Rng, fuel: &mut usize, text: &mut String) -> Option<()> {
    let parts: Vec<&Element> = match element {
        Element::Literal(literal) => {
            *text += &literal.text;
            Vec::new()
        }
        Element::Rule(id) => {
            *fuel = fuel.checked_sub(1)?;
            let alternatives = &grammar[*id].alternatives;
            alternatives[rng.below(alternatives.len())].elements.iter().collect()
        }
        Element::Repeat(item, repetition) => {
            let (least, most) = repetition.bounds();
            vec![&**item; rng.between(least, most.unwrap_or(2))]
        }
        Element::Separated { item, separator, .. } => {
            [&**item, &**separator].into_iter().cycle().take(1 + 2 * rng.below(3)).collect()
        }
        sequence => sequence.parts(),
    };
    parts.into_iter().try_for_each(|part| derive(grammar, part, rng, fuel, text))
}
