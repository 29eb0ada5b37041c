//! Timing parsers against one another.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::system::Result;
use crate::table;

/// Times `parse`, but not the dropping of what it returns. `None` is a refusal.
pub fn time<T>(parse: impl FnOnce() -> Option<T>) -> Option<Duration> {
    let start = Instant::now();
    let output = black_box(parse());
    let time = start.elapsed();
    output.map(|_| time)
}

/// A named parser with its input.
pub struct Entrant<'a> {
    pub name: &'static str,
    run: Box<dyn Fn() -> Result<Duration> + 'a>,
}

impl<'a> Entrant<'a> {
    pub fn new<T>(name: &'static str, parse: impl Fn() -> Option<T> + 'a) -> Self {
        Self::self_timed(name, move || time(&parse).ok_or_else(|| format!("{name} refused the input").into()))
    }

    pub fn self_timed(name: &'static str, run: impl Fn() -> Result<Duration> + 'a) -> Self {
        Self { name, run: Box::new(run) }
    }
}

/// How long to go on measuring.
#[derive(Clone, Copy)]
pub struct Effort {
    pub least_rounds: usize,
    pub least_time: Duration,
}

impl Effort {
    pub const FULL: Self = Self { least_rounds: 10, least_time: Duration::from_secs(5) };
    pub const ONCE: Self = Self { least_rounds: 1, least_time: Duration::ZERO };

    /// For each of several small races.
    pub fn shared_by(self, races: u32) -> Self {
        Self { least_time: self.least_time / races, ..self }
    }
}

/// Each entrant's best time in seconds. They take turns, so that a slow spell of the machine falls on all alike.
pub fn race(entrants: &[Entrant], effort: Effort) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; entrants.len()];
    let (start, mut round) = (Instant::now(), 0);
    while round < effort.least_rounds || start.elapsed() < effort.least_time {
        for (entrant, best) in entrants.iter().zip(&mut best) {
            // The first run leaves the heap and the caches as this entrant does, not as the one before it did.
            for _ in 0..effort.least_rounds.min(2) {
                *best = best.min((entrant.run)()?.as_secs_f64());
            }
        }
        round += 1;
    }
    Ok(best)
}

/// Runs one entrant alone, for a profiler.
pub fn repeat(entrants: &[Entrant], name: &str, times: usize) -> Result {
    let names: Vec<_> = entrants.iter().map(|entrant| entrant.name).collect();
    let entrant = entrants.iter().find(|entrant| entrant.name == name);
    let entrant = entrant.ok_or_else(|| format!("no parser {name:?} here; choose from {names:?}"))?;
    let mut best = Duration::MAX;
    for _ in 0..times {
        best = best.min((entrant.run)()?);
    }
    println!("{name}: best of {times}, {best:?}");
    Ok(())
}

/// Prints the outcome of a race on so many bytes, in which rcfg was the first entrant.
#[cfg(any(feature = "languages", feature = "trees"))]
pub fn print_speeds(title: &str, bytes: usize, entrants: &[Entrant], times: &[f64]) {
    let row = |(entrant, time): (&Entrant, &f64)| {
        let (milliseconds, ratio) = (format!("{:.1}", time * 1e3), format!("{:.2}", time / times[0]));
        vec![entrant.name.to_owned(), milliseconds, speed(bytes, *time), ratio]
    };
    let rows: Vec<_> = entrants.iter().zip(times).map(row).collect();
    table::print(title, &["Parser", "ms", "MB/s", "Time over rcfg's"], &rows);
}

/// In millions of bytes a second.
pub fn speed(bytes: usize, seconds: f64) -> String {
    table::grouped((bytes as f64 / seconds / 1e6).round() as usize)
}

/// Parses each text, and drops its tree off the clock.
#[cfg(any(feature = "languages", feature = "trees"))]
pub fn time_each<'a, T>(texts: &'a [String], mut parse: impl FnMut(&'a str) -> Option<T>) -> Option<Duration> {
    texts.iter().map(|text| time(|| parse(text))).sum()
}
