//! The declared names of a file, in a few large allocations that go back to the system after reading.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::value::Value;

#[derive(Default)]
pub(crate) struct Names {
    /// The names of `table`, one after another.
    text: String,
    table: HashTable<Entry>,
    /// Nearly all names of a compiled model are numbered, and those used together have numbers that are close. Finding
    /// them by number spares the cache misses of a hash table.
    numbered: Vec<Option<Value>>,
    count: usize,
}

struct Entry {
    start: usize,
    end: usize,
    value: Value,
}

impl Names {
    pub fn get(&self, name: &str) -> Option<&Value> {
        number(name).and_then(|number| self.numbered.get(number)?.as_ref()).or_else(|| {
            let entry = self.table.find(FxBuildHasher.hash_one(name), |entry| entry.name(&self.text) == name)?;
            Some(&entry.value)
        })
    }

    /// Adds `name` and returns true, unless it is already declared.
    pub fn insert(&mut self, name: &str, value: Value) -> bool {
        if self.get(name).is_some() {
            return false;
        }
        self.count += 1;
        // A number far beyond the others would waste memory.
        if let Some(number) = number(name).filter(|&number| number < 4096 + 4 * self.count) {
            self.numbered.resize(self.numbered.len().max(number + 1), None);
            self.numbered[number] = Some(value);
        } else {
            let entry = Entry { start: self.text.len(), end: self.text.len() + name.len(), value };
            self.text.push_str(name);
            let hash = |entry: &Entry| FxBuildHasher.hash_one(entry.name(&self.text));
            self.table.insert_unique(hash(&entry), entry, hash);
        }
        true
    }

    /// The names that are worth suggesting for a slip.
    pub fn spelled(&self) -> impl Iterator<Item = &str> {
        self.table.iter().map(|entry| entry.name(&self.text))
    }
}

impl Entry {
    fn name<'a>(&self, text: &'a str) -> &'a str {
        &text[self.start..self.end]
    }
}

/// The number in a name that MiniZinc made up. No two names have the same.
fn number(name: &str) -> Option<usize> {
    let digits = name.strip_prefix("X_INTRODUCED_")?.strip_suffix('_')?;
    if let [b'0'] | [b'1'..=b'9', ..] = digits.as_bytes() { digits.parse().ok() } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbered_names_are_names_like_any_other() {
        let numbers = ["9000", "0", "07", "7", "+7", "", "99999999999999999999999"].map(String::from);
        let spellings = numbers.into_iter().chain((10..9000).chain([9001]).map(|number| number.to_string()));
        let spellings: Vec<String> = spellings.map(|number| format!("X_INTRODUCED_{number}_")).collect();
        let mut names = Names::default();
        assert!((0..).zip(&spellings).all(|(index, name)| names.insert(name, Value::Int(index))));
        for (index, name) in (0..).zip(&spellings) {
            assert!(!names.insert(name, Value::Int(-1)));
            assert_eq!(names.get(name).and_then(Value::constant), Some(index));
        }
        assert!(names.get("X_INTRODUCED_8_").is_none());
    }
}
