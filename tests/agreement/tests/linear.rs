//! Work is linear in the text, whether it is valid, damaged or recovered from. Steps are counted, not time.
//!
//! Few of the oracle's grammars can make a parser read a long stretch twice. So each one is set in a list with
//! `recover`, beside some *hazards*: tokens and layout that look far ahead. A text repeats some of its pieces n times,
//! and then ten times as often.

use rcfg_agreement::{compile_text, share_of};
use rcfg_core::runtime::{self, Input, Tables, steps_of};
use rcfg_oracle::random;

const GRAMMARS: u64 = 240;
const TEXTS: usize = 10;
const REPEATS: usize = 200;
/// Ten times the text may take this many times the steps. Quadratic work takes nearly a hundred times as many.
const GROWTH: usize = 18;

/// The rule `Top`, and its `recover`, around the alternatives of `Entry`.
const LISTS: [&str; 5] = [
    r#"pub Top = Part*; Part = Entry ";" | recover ";";"#,
    r#"pub Top = Part*; Part = Entry ";" | recover;"#,
    r#"pub Top = Chain; Chain = () | Part Chain; Part = Entry ";" | "{" Chain "}" | recover ";";"#,
    r#"pub Top = Chain; Chain = () | Part Chain; Part = Entry ";" | "{" Chain "}" | "{" recover "}" | recover "!";"#,
    r#"pub Top = Chain (";" "!")?; Chain = Entry | Entry ";" Chain | recover ";" Chain;"#,
];

struct Hazard {
    /// An alternative of `Entry`, or a piece of layout.
    element: &'static str,
    rules: &'static str,
    /// The pieces of a text that calls on it, in order.
    pieces: &'static [&'static str],
    /// A text without faults, whose middle may be repeated.
    valid: [&'static str; 3],
}

const TOKENS: [Hazard; 8] = [
    // It never closes.
    Hazard { element: r#"<"[" [^ ']']* "]">"#, rules: "", pieces: &["[;", "]"], valid: ["[", ";", "];"] },
    // It holds the token that recovery goes on at.
    Hazard { element: r#""p" <[';' | 'P']+> "!""#, rules: "", pieces: &[";", "P"], valid: ["p", ";P", "!;"] },
    // It falls back to its first character.
    Hazard {
        element: "Far+",
        rules: r#"#[longest] Far = <"f" ("f"* "F")?>;"#,
        pieces: &["f", ";"],
        valid: ["", "f", ";"],
    },
    // What may follow it is long.
    Hazard { element: "Shy+", rules: r#"Shy = "g"; Shy -/- <"g"* "G">;"#, pieces: &["g", ";"], valid: ["", "g", ";"] },
    // Recovery does not skip it whole, since it can begin with a blank.
    Hazard {
        element: r#"<[' ' | '<'] [^ '>']* ">"> "k""#,
        rules: "",
        pieces: &["<", ">", "~", "?"],
        valid: ["<", "<", ">k;"],
    },
    // The parser reads it, and it never closes.
    Hazard {
        element: r#""t" Tight"#,
        rules: r#"#[tight] Tight: () = "T" [^ 'U']* "U" => |_| ();"#,
        pieces: &["T", "U"],
        valid: ["tT", "T", "U;"],
    },
    // It holds the opener of a recursive piece.
    Hazard { element: r#""q" "k" | "k" "q$""#, rules: "", pieces: &["q$", "%"], valid: ["", "qk;", ""] },
    // A lookahead of two tokens, at the end of a right recursion, passes a long gap.
    Hazard {
        element: r#"Run "," "y" | "j" Run "," "z""#,
        rules: r#"Run = "r" | "r" Run | "r" "," "w";"#,
        pieces: &["r", ",", "~", "y;"],
        valid: ["", "r", ",y;"],
    },
];

const LAYOUTS: [Hazard; 4] = [
    Hazard { element: r#""~""#, rules: "", pieces: &["~"], valid: ["e", "~", ";"] },
    Hazard { element: r##""~" | r"#(#*@)?""##, rules: "", pieces: &["#"], valid: ["e", "#", ";"] },
    Hazard { element: r#""~" | "^" until("&&")"#, rules: "", pieces: &["^;", "&&"], valid: ["e^", ";", "&&;"] },
    Hazard {
        element: r#""~" | Nest"#,
        rules: r#"Nest = "$" (Nest | [^ '$' | '%'])* "%";"#,
        pieces: &["$", "%"],
        valid: ["e$", "$%", "%;"],
    },
];

/// A xorshift generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 32) as usize % limit
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// The pieces of a text, each with whether it is repeated.
type Pattern<'s> = Vec<(&'s str, bool)>;

/// A grammar, and the pieces that its texts are made of.
struct Subject {
    source: String,
    stories: Vec<Vec<String>>,
    /// Patterns without faults, which chance alone would seldom give.
    valid: Vec<Pattern<'static>>,
}

fn subject(seed: u64, dice: &mut Dice) -> Subject {
    let (mut source, mut entries, mut stories) = ("grammar G;\n".to_owned(), vec![r#""e""#], Vec::new());
    if seed.is_multiple_of(2) {
        let grammar = random::grammar(seed / 2);
        source = grammar.to_string();
        entries.push(r#""s" S"#);
        for text in random::texts(&grammar, seed).iter().rev().take(3) {
            let letters: Vec<char> = text.chars().collect();
            let mut cuts = [0; 4].map(|_| dice.below(letters.len() + 1));
            cuts.sort_unstable();
            let middle = cuts.windows(2).map(|cut| String::from_iter(&letters[cut[0]..cut[1]]));
            let (first, last) = (String::from_iter(&letters[..cuts[0]]), String::from_iter(&letters[cuts[3]..]));
            stories.push([format!("s{first}")].into_iter().chain(middle).chain([format!("{last};")]).collect());
            stories.push(vec![format!("s{text};")]);
        }
    }
    let mut hazards = vec![dice.pick(&TOKENS)];
    entries.push(hazards[0].element);
    if !source.contains("layout =") && (stories.is_empty() || dice.below(4) == 0) {
        hazards.push(dice.pick(&LAYOUTS));
        source += &format!("layout = {};\n", hazards[1].element);
    }
    let (list, mut valid) = (dice.pick(&LISTS), Vec::new());
    let ending = if list.contains(r#"(";" "!")?"#) { "!" } else { "" };
    for hazard in hazards {
        let [head, middle, tail] = hazard.valid;
        valid.push(vec![(head, false), (middle, true), (tail, false), (ending, false)]);
        source += hazard.rules;
        stories.push(hazard.pieces.iter().map(|&piece| piece.to_owned()).collect());
    }
    stories.push(["e;", "{", "};"].map(str::to_owned).into());
    source += &format!("\nEntry = {};\n{list}\n", entries.join(" | "));
    Subject { source, stories, valid }
}

/// Some pieces of the stories are left out, and some faults are put in.
fn pattern<'s>(stories: &'s [Vec<String>], dice: &mut Dice) -> Pattern<'s> {
    let mut pattern = Vec::new();
    for _ in 0..=dice.below(2) {
        pattern.extend((dice.below(2) == 0).then(|| (*dice.pick(&["?", "?", "?;"]), dice.below(3) == 0)));
        for piece in dice.pick(stories) {
            pattern.extend((dice.below(5) > 0).then(|| (piece.as_str(), dice.below(3) > 0)));
        }
    }
    pattern.extend((dice.below(3) == 0).then_some(("?", false)));
    pattern
}

#[test]
fn ten_times_the_text_takes_about_ten_times_the_steps() {
    let (mut grammars, mut valid, mut damaged, mut much_recovered) = (0, 0, 0, 0);
    for seed in 0..share_of(GRAMMARS) {
        let dice = &mut Dice((seed + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let Subject { source, stories, valid: faultless } = subject(seed, dice);
        let compiled = compile_text(&source);
        let Some(parser) = &compiled.parser else { continue };
        let (packed, lists) = (parser.program.pack(), &parser.program.recovery);
        let start = parser.program.starts.iter().position(|name| name == "Top").expect("`Top` is `pub`") as u32;
        grammars += 1;
        for pattern in (0..TEXTS).map(|_| pattern(&stories, dice)).chain(faultless) {
            let [(small, _), (large, errors)] = [REPEATS, 10 * REPEATS].map(|repeats| {
                let text: String =
                    pattern.iter().map(|&(piece, pumped)| piece.repeat(if pumped { repeats } else { 1 })).collect();
                let input = Input { tables: &Tables::new(&packed), bytes: text.as_bytes(), scan: &|_, _| Some(0) };
                let (mut first, mut errors) = (None, Vec::new());
                let plain = steps_of(|| {
                    first = runtime::interpret(input, start, &mut ())
                        .err()
                        .map(|_| runtime::diagnose::<String>(input, start));
                });
                let recovering = steps_of(|| {
                    errors = runtime::interpret_recovering(input, start, &lists.guide(), &mut ()).errors(input, None);
                });
                assert_eq!(errors.first(), first.as_ref(), "seed {seed}: {pattern:?}\n{source}");
                // A parse that gives up early at n may read on at 10n.
                ([plain, recovering].map(|steps| steps + text.len()), errors.len())
            });
            assert!(
                small.iter().zip(large).all(|(small, large)| large <= GROWTH * small),
                "seed {seed}: {small:?} steps (plain, recovering), then {large:?}, for {pattern:?}\n{source}"
            );
            valid += u64::from(errors == 0);
            damaged += u64::from(errors > 0);
            much_recovered += u64::from(errors > REPEATS);
        }
    }
    // Refusing every grammar, or every text at its first character, would be linear too.
    let counts = [2 * grammars, valid, damaged, much_recovered];
    assert!(counts.iter().all(|&count| count > share_of(GRAMMARS) / 2), "too little was tried: {counts:?}");
}
