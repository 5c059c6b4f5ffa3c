//! Finding variables and constraints by name, at eight bytes each: the names themselves stay in the model.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// What a name stands for, by its index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Named {
    Variable(u32),
    Constraint(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Entry {
    fingerprint: u32,
    /// Twice the index, plus one for a constraint.
    code: u32,
}

impl Entry {
    fn new(name: &str, named: Named) -> Self {
        let code = match named {
            Named::Variable(index) => 2 * index,
            Named::Constraint(index) => 2 * index + 1,
        };
        Self { fingerprint: FxBuildHasher.hash_one(name) as u32, code }
    }

    fn named(&self) -> Named {
        if self.code.is_multiple_of(2) { Named::Variable(self.code / 2) } else { Named::Constraint(self.code / 2) }
    }

    /// The table reads both ends of a hash.
    fn hash(&self) -> u64 {
        u64::from(self.fingerprint).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
}

#[derive(Default)]
pub(crate) struct Names(HashTable<Entry>);

impl Names {
    /// The name, if there is one, must not be listed yet.
    pub fn insert(&mut self, name: Option<&str>, named: Named) {
        if let Some(entry) = name.map(|name| Entry::new(name, named)) {
            self.0.insert_unique(entry.hash(), entry, Entry::hash);
        }
    }

    pub fn remove(&mut self, name: Option<&str>, named: Named) {
        if let Some(entry) = name.map(|name| Entry::new(name, named))
            && let Ok(found) = self.0.find_entry(entry.hash(), |other| *other == entry)
        {
            found.remove();
        }
    }

    /// `name_of` tells the name of anything listed.
    pub fn find<'a>(&self, name: &str, name_of: impl Fn(Named) -> Option<&'a str>) -> Option<Named> {
        let sought = Entry::new(name, Named::Variable(0));
        let is_it = |entry: &Entry| entry.fingerprint == sought.fingerprint && name_of(entry.named()) == Some(name);
        self.0.find(sought.hash(), is_it).map(Entry::named)
    }
}
