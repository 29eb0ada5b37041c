//! Prefixes, records, completion, lossless trees and repairs of random grammars. `RCFG_SERVICES=COUNT,FIRST_SEED`
//! chooses others.

use rcfg_agreement::services::{Tally, compare_random};
use rcfg_agreement::share_of;

const GRAMMARS: u64 = 900;
const THREADS: u64 = 2;

#[test]
fn services_agree_with_the_oracle() {
    let chosen = std::env::var("RCFG_SERVICES").ok().map(|chosen| {
        let (count, first) = chosen.split_once(',').expect("RCFG_SERVICES is COUNT,FIRST_SEED");
        (count.parse().expect("COUNT is a number"), first.parse().expect("FIRST_SEED is a number"))
    });
    let (count, first): (u64, u64) = chosen.unwrap_or((share_of(GRAMMARS), 0));
    let share =
        |thread: u64| Vec::from_iter((first + thread..first + count).step_by(THREADS as usize).map(compare_random));
    let outcomes: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|thread| scope.spawn(move || share(thread))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a panic is a disagreement")).collect()
    });
    let (mut tally, mut disagreements) = (Tally::default(), Vec::new());
    outcomes.into_iter().for_each(|outcome| outcome.map_or_else(|it| disagreements.push(it), |own| tally += own));
    println!("{tally:?}");
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));

    let Tally { grammars, prefixes, faulty, repaired, continuations, suggested, confirmed, records } = tally;
    assert!(grammars as u64 > count / 4, "{tally:?}");
    assert!([prefixes, faulty, continuations, suggested, records].iter().all(|&it| it > 5 * grammars), "{tally:?}");
    assert!(100 * repaired > 90 * faulty && 100 * confirmed > 90 * suggested, "{tally:?}");
}
