//! The table interpreter against the oracle, with every method, fused and unfused. `long` runs many more.

use rcfg_agreement::{SETTINGS, Thoroughness, compare, compare_random, compile_text, long_texts, share_of};
use rcfg_core::runtime::{Input, Memo, Scanner, Tables};
use rcfg_core::support::Id;
use rcfg_oracle::print::Form;
use rcfg_oracle::random::{self, Construct};
use rcfg_oracle::read::read;

const GRAMMARS: u64 = 1_320;
const THREADS: u64 = 2;

#[test]
fn random_grammars_agree_with_the_oracle() {
    let share = |first: u64| {
        let reports = (first..share_of(GRAMMARS))
            .step_by(THREADS as usize)
            .map(|seed| compare_random(&random::rewritten(seed), seed, Thoroughness::All));
        reports.map(|report| report.unwrap_or_else(|disagreement| panic!("{disagreement}"))).collect::<Vec<_>>()
    };
    let reports: Vec<_> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|first| scope.spawn(move || share(first))).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a grammar disagrees")).collect()
    });
    // Refusing everything would agree too.
    for (index, settings) in SETTINGS.iter().enumerate() {
        let count = reports.iter().filter(|report| report.accepted[index]).count() as u64;
        assert!(count > share_of(GRAMMARS) / if index == 0 { 3 } else { 10 }, "`{settings}` accepts only {count}");
    }
    for construct in Construct::ALL {
        let count =
            reports.iter().filter(|report| report.accepted[0] && report.constructs.contains(&construct)).count();
        assert!(count as u64 > share_of(15), "only {count} parsers use {construct:?}");
    }
    for form in Form::ALL {
        let count = reports.iter().filter(|report| report.form == Some(form)).count();
        assert!(count as u64 > share_of(50), "only {count} parsers have the form {form:?}");
    }
    let forking = reports.iter().filter(|report| report.forks).count();
    assert!(forking as u64 > share_of(40), "only {forking} parsers fork");
    let recovered: usize = reports.iter().map(|report| report.recovered).sum();
    assert!(recovered as u64 > share_of(10_000), "only {recovered} trees were recovered");
}

/// Grammars that the generator once got wrong, or that catch a fault which few random ones do.
#[test]
fn kept_grammars_agree_with_the_oracle() {
    for source in include_str!("kept.txt").lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
        let grammar = read(source).unwrap_or_else(|error| panic!("{source}: {error}"));
        for seed in 2..6 {
            if let Err(disagreement) = compare(&grammar, seed, Thoroughness::All) {
                panic!("{source}: {disagreement:?}");
            }
        }
    }
}

#[test]
fn the_memo_never_changes_what_a_scan_finds() {
    let mut long_scans = 0;
    for seed in 0..GRAMMARS / 4 {
        let grammar = random::grammar(seed);
        let Some(parser) = compile_text(&grammar.to_string()).parser else { continue };
        let (packed, set) = (parser.program.pack(), parser.program.words.index() as u32);
        for text in long_texts(&grammar, seed).iter().take(8) {
            let input = Input { tables: &Tables::new(&packed), bytes: text.as_bytes(), scan: &|_, _| None };
            let mut remembering = Scanner { input, memo: &mut Memo::new() };
            for (start, _) in text.char_indices() {
                remembering.forget_before(start);
                let (with, without) =
                    (remembering.longest(set, start), Scanner { input, memo: &mut Memo::new() }.longest(set, start));
                assert_eq!(
                    (with.found, with.reached),
                    (without.found, without.reached),
                    "{text:?} from {start}:\n{grammar}"
                );
                long_scans += usize::from(with.reached > start + 128);
            }
        }
    }
    assert!(long_scans > 100, "only {long_scans} scans were long enough to use the memo");
}
