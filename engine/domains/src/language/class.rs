//! Interned sets of characters.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A set of characters in [`Classes`]. Equal sets have equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Class(u32);

impl Class {
    pub const NONE: Self = Self(0);
    pub const ANY: Self = Self(1);
}

/// The boundaries of all scalar values: the code points without the surrogates.
const SCALARS: [u32; 4] = [0, 0xD800, 0xE000, 0x11_0000];

/// All characters, from the most to the least welcome in a string that a person reads.
const PREFERRED: [(char, char); 11] = [
    ('a', 'z'),
    ('0', '9'),
    ('A', 'Z'),
    ('!', '/'),
    (':', '@'),
    ('[', '`'),
    ('{', '~'),
    (' ', ' '),
    ('\u{A1}', char::MAX),
    ('\u{7F}', '\u{A0}'),
    ('\0', '\u{1F}'),
];

/// A character, ordered by preference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ranked {
    tier: u8,
    pub character: char,
}

impl Ranked {
    pub fn new(character: char) -> Self {
        let tier = PREFERRED.iter().take_while(|&&(first, last)| !(first..=last).contains(&character)).count();
        Self { tier: tier as u8, character }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Both,
    Either,
    OnlyLeft,
}

/// Each class is its rising boundaries: a code point is in it when an odd number of them are at or below it.
pub(super) struct Classes {
    boundaries: Vec<Arc<[u32]>>,
    index: FxHashMap<Arc<[u32]>, Class>,
    results: FxHashMap<(Operation, Class, Class), Class>,
    bytes: usize,
}

impl Classes {
    pub fn new() -> Self {
        let mut classes =
            Self { boundaries: Vec::new(), index: FxHashMap::default(), results: FxHashMap::default(), bytes: 0 };
        classes.intern(&[]);
        classes.intern(&SCALARS);
        classes
    }

    pub fn count(&self) -> usize {
        self.boundaries.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes + 32 * self.results.len()
    }

    /// Forgets all but the first `count` classes.
    pub fn truncate(&mut self, count: usize) {
        self.results = FxHashMap::default();
        for boundaries in self.boundaries.drain(count..) {
            self.bytes -= footprint(&boundaries);
            self.index.remove(&boundaries);
        }
    }

    fn intern(&mut self, boundaries: &[u32]) -> Class {
        if let Some(&class) = self.index.get(boundaries) {
            return class;
        }
        let class = Class(u32::try_from(self.boundaries.len()).expect("memory ends before 2³² classes"));
        self.bytes += footprint(boundaries);
        let shared: Arc<[u32]> = boundaries.into();
        self.boundaries.push(shared.clone());
        self.index.insert(shared, class);
        class
    }

    fn get(&self, class: Class) -> &[u32] {
        &self.boundaries[class.0 as usize]
    }

    pub fn of_character(&mut self, character: char) -> Class {
        self.intern(&[character as u32, character as u32 + 1])
    }

    pub fn of_ranges(&mut self, ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Class {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        let mut boundaries = Vec::new();
        for range in ranges {
            let (start, end) = (*range.start() as u32, *range.end() as u32 + 1);
            match boundaries.last_mut() {
                Some(last) if start <= *last => *last = end.max(*last),
                _ => boundaries.extend([start, end]),
            }
        }
        self.intern(&sweep(Operation::Both, &boundaries, &SCALARS))
    }

    pub fn intersection(&mut self, left: Class, right: Class) -> Class {
        match (left.min(right), left.max(right)) {
            (Class::NONE, _) => Class::NONE,
            (low, high) if low == Class::ANY || low == high => high,
            (low, high) => self.combine(Operation::Both, low, high),
        }
    }

    pub fn union(&mut self, left: Class, right: Class) -> Class {
        match (left.min(right), left.max(right)) {
            (Class::ANY, _) => Class::ANY,
            (low, high) if low == Class::NONE || low == high => high,
            (low, high) => self.combine(Operation::Either, low, high),
        }
    }

    pub fn difference(&mut self, left: Class, right: Class) -> Class {
        self.combine(Operation::OnlyLeft, left, right)
    }

    fn combine(&mut self, operation: Operation, left: Class, right: Class) -> Class {
        if let Some(&class) = self.results.get(&(operation, left, right)) {
            return class;
        }
        let class = self.intern(&sweep(operation, self.get(left), self.get(right)));
        self.results.insert((operation, left, right), class);
        class
    }

    pub fn contains(&self, class: Class, character: char) -> bool {
        self.get(class).partition_point(|&boundary| boundary <= character as u32) % 2 == 1
    }

    /// The class's character, if it has exactly one.
    pub fn single(&self, class: Class) -> Option<char> {
        match *self.get(class) {
            [start, end] if start + 1 == end => char::from_u32(start),
            _ => None,
        }
    }

    /// The first and last character of each range, in rising order.
    pub fn ranges(&self, class: Class) -> impl Iterator<Item = (char, char)> {
        self.get(class).chunks_exact(2).filter_map(|pair| char::from_u32(pair[0]).zip(char::from_u32(pair[1] - 1)))
    }

    /// The most preferred character of the class, among those that come after `after`.
    pub fn preferred(&self, class: Class, after: Option<Ranked>) -> Option<Ranked> {
        let boundaries = self.get(class);
        (after.map_or(0, |after| after.tier)..PREFERRED.len() as u8).find_map(|tier| {
            let (first, last) = PREFERRED[usize::from(tier)];
            let from = after.filter(|after| after.tier == tier).map_or(first as u32, |at| at.character as u32 + 1);
            let passed = boundaries.partition_point(|&boundary| boundary <= from);
            let found = if passed % 2 == 1 { from } else { *boundaries.get(passed)? };
            char::from_u32(found).filter(|&found| found <= last).map(|character| Ranked { tier, character })
        })
    }
}

fn footprint(boundaries: &[u32]) -> usize {
    96 + size_of_val(boundaries)
}

fn sweep(operation: Operation, left: &[u32], right: &[u32]) -> Vec<u32> {
    let mut result = Vec::new();
    let (mut i, mut j) = (0, 0);
    while let Some(&point) = left.get(i).into_iter().chain(right.get(j)).min() {
        i += usize::from(left.get(i) == Some(&point));
        j += usize::from(right.get(j) == Some(&point));
        let inside = match operation {
            Operation::Both => i % 2 == 1 && j % 2 == 1,
            Operation::Either => i % 2 == 1 || j % 2 == 1,
            Operation::OnlyLeft => i % 2 == 1 && j % 2 == 0,
        };
        if inside != (result.len() % 2 == 1) {
            result.push(point);
        }
    }
    result
}
