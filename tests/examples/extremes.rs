//! Texts that are very long, very deep or damaged.

/// More links than [`on_small_stack`] could drop recursively.
pub const LONG: usize = 6000;

pub fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

/// Every text that is `sample` cut short, or with one character left out.
pub fn damaged(sample: &str) -> impl Iterator<Item = String> {
    sample.char_indices().flat_map(|(at, lost)| {
        let (before, after) = (&sample[..at], &sample[at + lost.len_utf8()..]);
        [before.to_string(), format!("{before}{after}")]
    })
}

/// `open` and `close` around `core`, as many times as `parse` allows before it gives the error of `max_depth`.
pub fn deepest(open: &str, core: &str, close: &str, parse: impl Fn(&str) -> Option<String>) -> usize {
    let nested = |depth: usize| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    let depths: Vec<usize> = (0..2000).collect();
    let limit = depths.partition_point(|&depth| parse(&nested(depth)).is_none());
    for depth in [limit, 10 * limit] {
        let error = parse(&nested(depth)).unwrap_or_default();
        assert!(error.contains("max_depth"), "{open} at depth {depth}: {error}");
    }
    limit - 1
}
