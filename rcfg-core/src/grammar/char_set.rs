use super::Unit;

/// A set of characters or bytes, as sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CharSet(Vec<(u32, u32)>);

impl CharSet {
    pub fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut sorted: Vec<_> = ranges.into_iter().collect();
        sorted.sort_unstable();
        let mut merged: Vec<(u32, u32)> = Vec::new();
        for (first, last) in sorted {
            match merged.last_mut() {
                Some(previous) if first <= previous.1 + 1 => previous.1 = previous.1.max(last),
                _ => merged.push((first, last)),
            }
        }
        Self(merged)
    }

    /// Everything that an input can hold.
    pub fn all(unit: Unit) -> Self {
        match unit {
            Unit::Char => Self(vec![(0, 0xD7FF), (0xE000, 0x10_FFFF)]),
            Unit::Byte => Self(vec![(0, 0xFF)]),
        }
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, unit: u32) -> bool {
        let index = self.0.partition_point(|range| range.1 < unit);
        self.0.get(index).is_some_and(|range| range.0 <= unit)
    }

    pub fn complement(&self, unit: Unit) -> Self {
        let mut gaps = Vec::new();
        for (mut next, end) in Self::all(unit).0 {
            for &(first, last) in self.0.iter().filter(|range| range.0 <= end) {
                if first > next {
                    gaps.push((next, first - 1));
                }
                next = next.max(last + 1);
            }
            if next <= end {
                gaps.push((next, end));
            }
        }
        Self(gaps)
    }
}
