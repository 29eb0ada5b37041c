//! Times the errors for each example's mutants: `mutants [--errors] [EXAMPLE...]`.
//!
//! Run it without `--release`, since that is how Cargo builds a macro.

use std::time::{Duration, Instant};

use rcfg_agreement::mutants::{errors, examples, mutants};

fn main() {
    let (flags, names): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|argument| argument == "--errors");
    let timed = |grammar| {
        let started = Instant::now();
        (errors(grammar), started.elapsed())
    };
    println!("example   intact  mutants  refused  cause named  most errors  slowest");
    for (name, grammar) in examples().into_iter().filter(|(name, _)| names.is_empty() || names.contains(name)) {
        let (all, intact) = (mutants(&grammar), timed(grammar).1);
        let (count, mut refused, mut most, mut slowest) = (all.len(), 0, 0, (Duration::ZERO, String::new()));
        let mut named = 0;
        for mutant in all {
            let (errors, time) = timed(mutant.grammar.clone());
            let removed: String = mutant.removed.chars().take(50).collect();
            if !flags.is_empty() {
                println!("\nwithout {removed} ({time:.2?})");
                errors.iter().for_each(|error| println!("error: {error}"));
            }
            refused += usize::from(!errors.is_empty());
            named += usize::from(mutant.is_explained_by(&errors));
            (most, slowest) = (most.max(errors.len()), slowest.max((time, removed)));
        }
        let (intact, time) = (intact.as_secs_f64(), slowest.0.as_secs_f64());
        println!(
            "{name:<8} {intact:>5.2} s {count:>8} {refused:>8} {named:>12} {most:>12} {time:>6.2} s, without {}",
            slowest.1
        );
    }
}
