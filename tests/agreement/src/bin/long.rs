//! The long run against the oracle: `long [GRAMMARS] [FIRST_SEED] [--refused] [--plain] [--quick]`.

use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rcfg_agreement::{SETTINGS, Thoroughness, compare_random};
use rcfg_oracle::print::Form;
use rcfg_oracle::random::{self, Construct};

/// A grammar that takes longer than this, with all the settings, is named.
const SLOW: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Totals {
    accepted: [u64; SETTINGS.len()],
    /// For each construct, the grammars that use it, and those of them that the default accepts.
    constructs: [(u64, u64); Construct::ALL.len()],
    forms: [u64; Form::ALL.len()],
    recovered: usize,
    forking: u64,
    ambiguous: u64,
    barren: u64,
    refused: u64,
    disagreements: u64,
}

fn main() -> ExitCode {
    let [shows_refused, is_plain, is_quick] =
        ["--refused", "--plain", "--quick"].map(|flag| std::env::args().any(|argument| argument == flag));
    let mut numbers = std::env::args().skip(1).filter_map(|argument| argument.parse::<u64>().ok());
    let (count, first) = (numbers.next().unwrap_or(100_000), numbers.next().unwrap_or(0));
    let (next, totals) = (AtomicU64::new(first), Mutex::new(Totals::default()));
    let work = || {
        while let Some(seed) = Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&seed| seed < first + count) {
            let started = Instant::now();
            let grammar = if is_plain { random::grammar(seed) } else { random::rewritten(seed) };
            let outcome =
                compare_random(&grammar, seed, if is_quick { Thoroughness::Quick } else { Thoroughness::All });
            if started.elapsed() > SLOW {
                println!("seed {seed} took {:.1?}", started.elapsed());
            }
            let mut totals = totals.lock().expect("no thread panics while it counts");
            let report = match outcome {
                Ok(report) => report,
                Err(disagreement) => {
                    println!("{disagreement}");
                    totals.disagreements += 1;
                    continue;
                }
            };
            totals.accepted.iter_mut().zip(report.accepted).for_each(|(total, accepted)| *total += u64::from(accepted));
            for &construct in &report.constructs {
                let (used, accepted) = &mut totals.constructs[construct as usize];
                *used += 1;
                *accepted += u64::from(report.accepted[0]);
            }
            report.form.into_iter().for_each(|form| totals.forms[form as usize] += 1);
            totals.forking += u64::from(report.forks);
            totals.recovered += report.recovered;
            match report.refusal {
                None => {}
                Some(_) if report.is_ambiguous => totals.ambiguous += 1,
                Some(_) if !report.matches_text => totals.barren += 1,
                Some(error) => {
                    totals.refused += 1;
                    if shows_refused {
                        println!("seed {seed} is refused: {error}\n{grammar}");
                    }
                }
            }
        }
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    std::thread::scope(|scope| (0..threads).for_each(|_| _ = scope.spawn(work)));

    let totals = totals.into_inner().expect("no thread panics while it counts");
    println!("{count} grammars on {threads} threads, {} disagreements", totals.disagreements);
    for (settings, accepted) in SETTINGS.iter().zip(totals.accepted) {
        println!("{accepted:>8} accepted with {}", if settings.is_empty() { "the default" } else { settings });
    }
    for (construct, (used, accepted)) in Construct::ALL.iter().zip(totals.constructs) {
        println!("{used:>8} use {construct:?}, of which the default accepts {accepted}");
    }
    for (form, accepted) in Form::ALL.iter().zip(totals.forms) {
        println!("{accepted:>8} accepted in the form {form:?}");
    }
    println!("{:>8} accepted by the default with forks", totals.forking);
    println!("{:>8} recovered trees confirmed", totals.recovered);
    println!("{:>8} refused by the default, and ambiguous", totals.ambiguous);
    println!("{:>8} refused, and matching none of the texts tried", totals.barren);
    println!("{:>8} refused, with no ambiguity among the texts tried", totals.refused);
    if totals.disagreements == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
