//! Changes whole words. Few changes to bytes get past a lexer, so they seldom reach the later phases.

use fastrand::Rng;
use libfuzzer_sys::fuzzer_mutate;

/// A mutator for `fuzz_mutator!`. One change in four is left to libFuzzer.
pub fn mutate(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let (rng, input) = (&mut Rng::with_seed(seed.into()), data[..size].to_vec());
    let mut words = split(&input);
    if words.is_empty() || rng.usize(..4) == 0 {
        return fuzzer_mutate(data, size, most);
    }
    let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
    let is_end = |word: &&[u8]| matches!(word, [b';' | b'\n']);
    let mut fresh = [b' '; 40];
    match rng.usize(..8) {
        0 => _ = words.remove(at),
        1 => words.insert(at, words[other]),
        2 => {
            let statement = rng.choice(words.split_inclusive(is_end).collect::<Vec<_>>()).unwrap_or_default().to_vec();
            let after = words[..at].iter().rposition(is_end).map_or(0, |end| end + 1);
            words.splice(after..after, statement);
        }
        // This is often an entry of the dictionary.
        3 | 4 => {
            let len = fuzzer_mutate(&mut fresh, 1, 40);
            words.insert(at, &fresh[..len]);
        }
        _ => {
            let mut alike = words.iter().cycle().skip(other).take(words.len());
            words[at] = alike.find(|&&word| kind(word) == kind(words[at]) && word != words[at]).unwrap_or(&words[at]);
        }
    }
    let changed = words.concat();
    let len = changed.len().min(most);
    data[..len].copy_from_slice(&changed[..len]);
    len
}

/// Names, numbers, quoted texts and other single bytes, each with the blanks after it.
fn split(mut rest: &[u8]) -> Vec<&[u8]> {
    let mut words = Vec::new();
    while let [first, after @ ..] = rest {
        let len = 1 + match first {
            b'"' | b'\'' => after.iter().take(16).position(|byte| byte == first).map_or(0, |close| close + 1),
            _ if first.is_ascii_alphanumeric() => after.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count(),
            _ => 0,
        };
        let blanks = rest[len..].iter().take_while(|&&byte| byte == b' ' && *first != b';').count();
        words.extend(rest.split_off(..len + blanks));
    }
    words
}

/// Words of one kind can often stand for one another.
fn kind(word: &[u8]) -> u8 {
    match word[0] {
        b'0'..=b'9' => b'0',
        b'a'..=b'z' => b'a',
        b'A'..=b'Z' | b'"' | b'\'' => b'A',
        b'*' | b'+' | b'?' | b'|' => b'*',
        other => other,
    }
}
