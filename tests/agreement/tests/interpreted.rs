//! The table interpreter against the oracle, with every method, fused and unfused. `long` runs many more.

use rcfg_agreement::{SETTINGS, compare, compare_random};
use rcfg_oracle::read::read;

const GRAMMARS: u64 = 1_100;
const THREADS: u64 = 2;

#[test]
fn random_grammars_agree_with_the_oracle() {
    let share = |first: u64| {
        let reports = (first..GRAMMARS).step_by(THREADS as usize).map(compare_random);
        reports
            .map(|report| report.unwrap_or_else(|disagreement| panic!("{disagreement}")).accepted)
            .collect::<Vec<_>>()
    };
    let accepted: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|first| scope.spawn(move || share(first))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a grammar disagrees")).collect()
    });
    // Refusing everything would agree too.
    for (index, settings) in SETTINGS.iter().enumerate() {
        let count = accepted.iter().filter(|accepted| accepted[index]).count() as u64;
        assert!(count > GRAMMARS / if index == 0 { 3 } else { 10 }, "`{settings}` accepts only {count}");
    }
}

/// Grammars that the generator once got wrong, or that catch a fault which few random ones do.
#[test]
fn kept_grammars_agree_with_the_oracle() {
    for source in include_str!("kept.txt").lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
        let grammar = read(source).unwrap_or_else(|error| panic!("{source}: {error}"));
        for seed in 2..5 {
            if let Err(disagreement) = compare(&grammar, seed) {
                panic!("{source}: {disagreement:?}");
            }
        }
    }
}
