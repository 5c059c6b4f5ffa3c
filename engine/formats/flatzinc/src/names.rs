//! The declared names of a file, in a few large allocations that go back to the system after reading.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::value::Value;

#[derive(Default)]
pub(crate) struct Names {
    spellings: Spellings,
    values: Vec<Value>,
    /// The index of each name, and its hash, so that growing reads no spelling.
    table: HashTable<(u32, u32)>,
}

/// Names, one after another.
#[derive(Default)]
struct Spellings {
    text: String,
    ends: Vec<usize>,
}

impl Spellings {
    fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }
}

impl Names {
    pub fn get(&self, name: &str) -> Option<&Value> {
        let is_it = |&(index, _): &(u32, u32)| self.spellings.get(index as usize) == name;
        self.table.find(spread(hash(name)), is_it).map(|&(index, _)| &self.values[index as usize])
    }

    /// Adds `name` and returns true, unless it is already declared.
    pub fn insert(&mut self, name: &str, value: Value) -> bool {
        let (hash, spellings) = (hash(name), &mut self.spellings);
        let is_it = |&(index, _): &(u32, u32)| spellings.get(index as usize) == name;
        let Entry::Vacant(place) = self.table.entry(spread(hash), is_it, |&(_, hash)| spread(hash)) else {
            return false;
        };
        place.insert((self.values.len() as u32, hash));
        spellings.text.push_str(name);
        spellings.ends.push(spellings.text.len());
        self.values.push(value);
        true
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.values.len()).map(|index| self.spellings.get(index))
    }
}

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name.as_bytes()) as u32
}

/// The table looks at both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}
