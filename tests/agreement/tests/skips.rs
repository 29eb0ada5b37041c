//! The closures of `#[on_skip]` hear of the oracle's pieces of layout, once and in order.

use rcfg_oracle::action::take_skips;
use rcfg_oracle::enumerate::{Oracle, Verdict};
use rcfg_oracle::model::Style;
use rcfg_oracle::random;

#[allow(deprecated, unused_imports, clippy::all)]
mod batch {
    use rcfg_oracle::action::skipped;
    use rcfg_oracle::scan::{echoes, ends_in_a, is_odd, one_byte, to_opener};

    type Accepts = fn(&[u8]) -> bool;

    include!(concat!(env!("OUT_DIR"), "/watched.rs"));
}

#[test]
fn closures_hear_of_the_oracles_pieces() {
    let mut heard = 0;
    for &(seed, source, accepts) in batch::BATCH {
        let grammar = random::rewritten(seed).with_watched_pieces().expanded().into_owned();
        let mut oracle = Oracle::new(&grammar, Style::Untyped);
        for text in random::texts(&grammar, seed) {
            let Verdict::One(tree) = oracle.verdict(&text) else { continue };
            let (is_accepted, skips) = (accepts(&grammar.encoding.encode(&text)), take_skips());
            let context = || format!("seed {seed}, on {text:?}, with {skips:?}:\n{source}");
            assert!(is_accepted, "{}", context());
            let mut rest = skips.iter().peekable();
            for piece in oracle.pieces(&text, &tree) {
                let name = rest.next_if(|skip| skip.span == piece.span).map(|skip| skip.rule.clone());
                assert!(piece.names.contains(&name), "{piece:?} is missed at {}", context());
            }
            assert!(rest.next().is_none(), "one is no piece at {}", context());
            heard += skips.len();
        }
    }
    assert!(heard > 10 * batch::BATCH.len(), "only {heard} pieces");
}
