//! Storage whose keys can never reach an entry that took the place of their own.

use std::sync::atomic::{AtomicU64, Ordering};

/// A place, and a stamp that no other entry of any slab in the process ever has. Keys sort by age.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Key {
    pub stamp: u64,
    pub index: u32,
}

static NEXT_STAMP: AtomicU64 = AtomicU64::new(1);

/// A number that nothing else in the process has, and that is greater than all before it.
pub(crate) fn new_stamp() -> u64 {
    NEXT_STAMP.fetch_add(1, Ordering::Relaxed)
}

pub(crate) struct Slab<T> {
    entries: Vec<Option<(u64, T)>>,
    free: Vec<u32>,
}

impl<T> Default for Slab<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), free: Vec::new() }
    }
}

impl<T> Slab<T> {
    pub fn insert(&mut self, value: T) -> Key {
        let stamp = new_stamp();
        let index = self.free.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.entries[index as usize] = Some((stamp, value));
        Key { stamp, index }
    }

    pub fn get(&self, key: Key) -> Option<&T> {
        self.entries.get(key.index as usize)?.as_ref().filter(|entry| entry.0 == key.stamp).map(|entry| &entry.1)
    }

    /// The entry at a place that is known to be taken.
    pub fn remove(&mut self, index: u32) -> T {
        self.free.push(index);
        self.entries[index as usize].take().expect("the place is taken").1
    }

    /// Puts back an entry that was removed, whose place must be free.
    pub fn restore(&mut self, key: Key, value: T) {
        self.free.iter().rposition(|&index| index == key.index).map(|at| self.free.swap_remove(at));
        self.entries[key.index as usize] = Some((key.stamp, value));
    }

    /// The key of a place that is known to be taken.
    pub fn key(&self, index: u32) -> Key {
        Key { stamp: self.entries[index as usize].as_ref().expect("the place is taken").0, index }
    }

    /// One more than the greatest index.
    pub fn places(&self) -> usize {
        self.entries.len()
    }

    /// All keys, oldest first.
    pub fn keys(&self) -> Vec<Key> {
        let taken =
            self.entries.iter().zip(0..).filter_map(|(entry, index)| Some(Key { stamp: entry.as_ref()?.0, index }));
        let mut keys: Vec<Key> = taken.collect();
        keys.sort_unstable();
        keys
    }
}

impl<T> std::ops::Index<u32> for Slab<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        &self.entries[index as usize].as_ref().expect("the place is taken").1
    }
}

impl<T> std::ops::IndexMut<u32> for Slab<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.entries[index as usize].as_mut().expect("the place is taken").1
    }
}
