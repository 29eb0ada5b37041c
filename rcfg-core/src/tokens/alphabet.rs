use crate::grammar::{CharSet, Expr, Grammar, Kind, Unit};
use crate::runtime::LINE_BREAKS;
use crate::support::{Id, IdSet, IdVec, Interner, Set, ids};

ids! {
    /// A class of characters that every literal and class of the grammar treats alike.
    Letter,
}

#[derive(Clone, Debug)]
pub struct Alphabet {
    pub unit: Unit,
    /// Where each run of one letter begins, in ascending order from 0.
    pub runs: Vec<(u32, Letter)>,
    members: IdVec<Letter, CharSet>,
}

impl Alphabet {
    pub fn of(grammar: &Grammar) -> Self {
        let unit = grammar.settings.unit;
        let sets = sets_in(grammar);
        let all = CharSet::all(unit);
        let bounds = sets.iter().chain([&all]).flat_map(CharSet::ranges).flat_map(|&(first, last)| [first, last + 1]);
        let mut starts: Vec<u32> = bounds.collect();
        starts.sort_unstable();
        starts.dedup();

        let mut holders: Vec<Vec<usize>> = vec![Vec::new(); starts.len()];
        for (index, set) in sets.iter().enumerate() {
            for &(first, last) in set.ranges() {
                let covered =
                    starts.partition_point(|&start| start < first)..starts.partition_point(|&start| start <= last);
                holders[covered].iter_mut().for_each(|holders| holders.push(index));
            }
        }
        let mut letters: Interner<Letter, Vec<usize>> = Interner::default();
        let mut members: IdVec<Letter, Vec<(u32, u32)>> = IdVec::default();
        let mut runs: Vec<(u32, Letter)> = Vec::new();
        for (bounds, holders) in starts.windows(2).zip(holders).filter(|(bounds, _)| all.contains(bounds[0])) {
            let letter = letters.intern(holders);
            if letter == members.next_id() {
                members.push(Vec::new());
            }
            members[letter].push((bounds[0], bounds[1] - 1));
            if runs.last().is_none_or(|run| run.1 != letter) {
                runs.push((bounds[0], letter));
            }
        }
        Self { unit, runs, members: members.map(|ranges| CharSet::from_ranges(ranges.iter().copied())) }
    }

    pub fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..self.members.len()).map(Letter::new)
    }

    pub fn letter_of(&self, unit: u32) -> Letter {
        self.runs[self.runs.partition_point(|run| run.0 <= unit) - 1].1
    }

    /// The letters of a set that stands in the grammar.
    pub fn letters_in(&self, set: &CharSet) -> IdSet<Letter> {
        if let [(first, last)] = set.ranges()
            && first == last
        {
            return IdSet::of(self.letter_of(*first));
        }
        self.letters().filter(|&letter| set.contains(self.members[letter].ranges()[0].0)).collect()
    }

    pub fn members(&self, letter: Letter) -> &CharSet {
        &self.members[letter]
    }

    /// The character that stands for `letter` in examples, and how plain it looks (lower is plainer).
    pub fn sample(&self, letter: Letter) -> (u32, usize) {
        let members = &self.members[letter];
        let plain = (b'a'..=b'z').chain(b'1'..=b'9').chain(b'A'..=b'Z').chain(b' '..=b'~').chain(*b"\n\t");
        let found = plain.map(u32::from).enumerate().find(|&(_, unit)| members.contains(unit));
        found.map_or((members.ranges()[0].0, usize::MAX), |(rank, unit)| (unit, rank))
    }
}

fn sets_in(grammar: &Grammar) -> Vec<CharSet> {
    let (mut sets, mut seen) = (Vec::new(), Set::default());
    let mut add = |set: CharSet| {
        if seen.insert(set.clone()) {
            sets.push(set);
        }
    };
    let mut visit = |expr: &Expr| match &expr.kind {
        Kind::Newline | Kind::Aligned | Kind::Block(_) => {
            let units = LINE_BREAKS.into_iter().chain([' ', '\t']).map(u32::from);
            let units = units.filter(|&unit| grammar.settings.unit == Unit::Char || unit < 0x80);
            units.for_each(|unit| add(CharSet::from_ranges([(unit, unit)])));
        }
        Kind::Literal(literal) | Kind::Until(literal) => literal.sets().for_each(&mut add),
        Kind::Class(set, _) => add(set.clone()),
        _ => {}
    };
    let alternatives = grammar.rules.values().flat_map(|rule| &rule.alternatives).map(|alternative| &alternative.body);
    for expr in alternatives.chain(grammar.declared()) {
        expr.walk(&mut visit);
    }
    sets
}
