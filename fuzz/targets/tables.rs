//! The reader of tables. A refusal must name a line, and tables that load must run to an end.

#![no_main]

use rcfg_core::load::{Parser, Step};
use rcfg_fuzz::{file_and_texts, grown_texts, outcome, reloaded};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    rcfg_fuzz::words::mutate(data, size, most, seed)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((tables, texts)) = file_and_texts(input) else { return };
    let parser = match Parser::from_tables(tables) {
        Ok(parser) => parser,
        Err(error) => {
            return assert!(error.line().is_some_and(|line| line <= tables.lines().count().max(1)), "{error}");
        }
    };
    let again = reloaded(&parser);
    for (start, again) in parser.starts().zip(again.starts()).take(3) {
        for text in texts.iter().chain(&grown_texts(start, input.len())) {
            let parsed = start.trace(text, |step| look_at(step, text));
            for (_, node) in parsed.iter().flat_map(|tree| tree.walk()) {
                let range = node.span().range();
                assert!(
                    text.get(range.clone()).is_some_and(|part| parser.reads_bytes() || str::from_utf8(part).is_ok())
                );
            }
            assert_eq!(outcome(parsed).ok(), outcome(again.parse(text)).ok());
        }
    }
});

fn look_at(step: &Step<'_>, text: &[u8]) {
    assert!(step.offset() <= text.len());
    std::hint::black_box((step.stack().next_back(), step.lookahead_stack().next(), step.lookahead()));
}
