//! Times the errors for 30 mutants of each example: `mutants [--errors] [--only=PART_OF_DAMAGE] [EXAMPLE...]`.

use std::time::{Duration, Instant};

use rcfg_agreement::mutants::{Mutant, examples};

fn main() {
    let (flags, names): (Vec<_>, Vec<_>) = std::env::args().skip(1).partition(|argument| argument.starts_with("--"));
    let only = flags.iter().find_map(|flag| flag.strip_prefix("--only=")).unwrap_or_default();
    let timed = |mutant: &Mutant| {
        let started = Instant::now();
        (mutant.errors(), started.elapsed())
    };
    println!("example   intact  mutants  refused  explained  in twice  most errors  slowest");
    for (name, grammar) in examples().into_iter().filter(|(name, _)| names.is_empty() || names.contains(name)) {
        let intact = Mutant::intact(grammar);
        let (all, intact) = (intact.damaged(30), timed(&intact).1);
        let (count, mut refused, mut explained, mut quick, mut most) = (all.len(), 0, 0, 0, 0);
        let mut slowest = (Duration::ZERO, String::new());
        for mutant in all.into_iter().filter(|mutant| mutant.damage.contains(only)) {
            let (errors, time) = timed(&mutant);
            if !flags.is_empty() {
                let is_good = errors.is_empty() || mutant.is_explained_by(&errors);
                println!("\n{}{} ({time:.2?})", if is_good { "" } else { "UNEXPLAINED: " }, mutant.damage);
                errors.iter().for_each(|error| println!("error: {error}"));
            }
            if !errors.is_empty() {
                (refused, explained) = (refused + 1, explained + usize::from(mutant.is_explained_by(&errors)));
                quick += usize::from(time <= 2 * intact);
                (most, slowest) = (most.max(errors.len()), slowest.max((time, mutant.damage)));
            }
        }
        let (intact, time) = (intact.as_secs_f64(), slowest.0.as_secs_f64());
        println!(
            "{name:<8} {intact:>5.2} s {count:>8} {refused:>8} {explained:>10} {quick:>9} {most:>12} {time:>6.2} s, {}",
            slowest.1
        );
    }
}
