//! Remembered results of one plugin's methods, within a bound.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::declaration::{Datum, Input, Verdict};
use super::instance::MethodId;

/// About the bytes that one generation holds. When it is full, the one before it is dropped.
const GENERATION: usize = 16 << 20;
const BYTES_PER_ENTRY: usize = 160;
/// The most values that search can have proposed and not yet had checked.
const MAX_PROPOSALS: usize = 1 << 16;

struct Entry {
    method: MethodId,
    inputs: Box<[Input]>,
    verdict: Verdict,
}

#[derive(Default)]
pub struct Cache {
    recent: HashTable<Entry>,
    older: HashTable<Entry>,
    bytes: usize,
    /// By relation and arguments: the value that search found, where no method computes one.
    proposals: FxHashMap<(usize, Vec<Datum>), Datum>,
}

impl Cache {
    pub fn get(&mut self, method: MethodId, inputs: &[Input]) -> Option<Verdict> {
        let (hash, is_it) = (hash(method, inputs), |entry: &Entry| entry.method == method && *entry.inputs == *inputs);
        if let Some(entry) = self.recent.find(hash, is_it) {
            return Some(entry.verdict.clone());
        }
        let (Entry { verdict, .. }, _) = self.older.find_entry(hash, is_it).ok()?.remove();
        self.insert(method, inputs, verdict.clone());
        Some(verdict)
    }

    pub fn insert(&mut self, method: MethodId, inputs: &[Input], verdict: Verdict) {
        let bytes = BYTES_PER_ENTRY + inputs.iter().map(input_bytes).sum::<usize>() + verdict_bytes(&verdict);
        if bytes > GENERATION {
            return;
        }
        if self.bytes + bytes > GENERATION {
            (self.older, self.bytes) = (std::mem::take(&mut self.recent), 0);
        }
        self.bytes += bytes;
        let entry = Entry { method, inputs: inputs.into(), verdict };
        self.recent.insert_unique(hash(method, inputs), entry, |entry| hash(entry.method, &entry.inputs));
    }

    pub fn propose(&mut self, relation: usize, arguments: Vec<Datum>, value: Datum) {
        if self.proposals.len() >= MAX_PROPOSALS {
            self.proposals.clear();
        }
        self.proposals.insert((relation, arguments), value);
    }

    pub fn proposal(&self, relation: usize, arguments: &[Datum]) -> Option<Datum> {
        self.proposals.get(&(relation, arguments.to_vec())).cloned()
    }
}

fn hash(method: MethodId, inputs: &[Input]) -> u64 {
    FxBuildHasher.hash_one((method, inputs))
}

fn bytes<'a>(data: impl IntoIterator<Item = &'a Datum>) -> usize {
    let beyond = |datum: &Datum| match datum {
        Datum::Text(text) => text.len(),
        Datum::Object(_) => BYTES_PER_ENTRY,
        _ => 0,
    };
    data.into_iter().map(|datum| size_of::<Datum>() + beyond(datum)).sum()
}

fn input_bytes(input: &Input) -> usize {
    let pattern_bytes = |patterns: &[String]| patterns.iter().map(String::len).sum::<usize>();
    size_of::<Input>()
        + match input {
            Input::One(value) => bytes([value]),
            Input::Set(members) => bytes(&**members),
            Input::Interval(..) => 0,
            Input::Language(pattern) => pattern_bytes(&pattern.all_of),
            Input::Known(known) => {
                let pattern = known.pattern.as_ref().map_or(0, |pattern| pattern_bytes(&pattern.all_of));
                BYTES_PER_ENTRY + bytes(known.values.iter().flatten()) + pattern
            }
        }
}

fn verdict_bytes(verdict: &Verdict) -> usize {
    match verdict {
        Verdict::One(value) => bytes([value]),
        Verdict::Set(members) => bytes(members),
        Verdict::Integers(set) => size_of_val(set.ranges()),
        Verdict::Language(pattern) => pattern.len(),
        _ => 0,
    }
}
