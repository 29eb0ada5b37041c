//! Shows what each profile yields, and how long the oracle takes: `survey [GRAMMARS]`.

use std::time::Instant;

use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::random::{self, Profile};

fn main() -> Result<(), std::num::ParseIntError> {
    let count: u64 = std::env::args().nth(1).map_or(Ok(11_000), |it| it.parse())?;
    println!("profile     grammars  unambiguous  no text  texts each  accepted each  seconds");
    for profile in Profile::ALL {
        let started = Instant::now();
        let [mut grammars, mut unambiguous, mut barren, mut texts, mut accepted] = [0; 5];
        for seed in (0..count).filter(|&seed| Profile::of(seed) == profile) {
            let grammar = random::grammar(seed);
            let mut oracle = Oracle::new(&grammar, Style::Typed);
            let verdicts: Vec<_> = random::texts(&grammar, seed).iter().map(|text| oracle.verdict(text)).collect();
            let good = verdicts.iter().filter(|it| **it != Verdict::Rejected).count();
            grammars += 1;
            texts += verdicts.len();
            accepted += good;
            barren += usize::from(good == 0);
            unambiguous += usize::from(good > 0 && !verdicts.iter().any(|it| matches!(it, Verdict::Ambiguous(..))));
        }
        let name = format!("{profile:?}");
        let [texts, accepted] = [texts, accepted].map(|total| total / grammars.max(1));
        let seconds = started.elapsed().as_secs_f64();
        println!("{name:<10} {grammars:>9} {unambiguous:>12} {barren:>8} {texts:>11} {accepted:>14} {seconds:>8.1}");
    }
    Ok(())
}
