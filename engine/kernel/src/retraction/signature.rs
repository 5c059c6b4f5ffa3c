//! A superset, in constant space, of the groups that something rests on.

use std::ops::BitOrAssign;

const WORDS: usize = 4;

/// One bit for each group. A group gets its bit when a nogood first rests on it, so a signature is exact until more
/// than 255 groups have been used. After that they share bits, and a retraction may drop more nogoods than it must.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signature([u64; WORDS]);

impl Signature {
    /// The bit that is kept for what lasts one search: objective cuts, and records of exhausted branches.
    pub const TEMPORARY: Self = Self([1, 0, 0, 0]);

    /// The bit of the `n`th group to need one.
    pub fn nth(n: usize) -> Self {
        let bit = 1 + n % (64 * WORDS - 1);
        Self(std::array::from_fn(|word| u64::from(word == bit / 64) << (bit % 64)))
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }
}

impl BitOrAssign for Signature {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(a, b)| *a |= b);
    }
}

/// Signatures by index, so that a clause or a fact holds only four bytes.
#[derive(Default)]
pub(crate) struct Signatures {
    entries: Vec<Signature>,
    free: Vec<u32>,
}

impl Signatures {
    pub fn insert(&mut self, signature: Signature) -> u32 {
        if let Some(index) = self.free.pop() {
            self.entries[index as usize] = signature;
            return index;
        }
        self.entries.push(signature);
        self.entries.len() as u32 - 1
    }

    pub fn remove(&mut self, index: u32) {
        self.free.push(index);
    }

    #[inline]
    pub fn get(&self, index: u32) -> Signature {
        self.entries[index as usize]
    }
}
