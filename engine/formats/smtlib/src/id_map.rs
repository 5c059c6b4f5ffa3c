//! A map from terms that keeps neighbours in a script near each other in memory.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use crate::terms::Id;

pub(crate) type IdMap<T> = HashMap<Id, T, BuildHasherDefault<IdHasher>>;

/// Terms are visited nearly in the order of their numbers, so the low bits, which choose the bucket, are the number
/// itself. The high bits, which tell the keys in a group of buckets apart, are scrambled.
#[derive(Default)]
pub(crate) struct IdHasher(u32);

impl Hasher for IdHasher {
    fn write(&mut self, _: &[u8]) {
        unreachable!("an `Id` is hashed as one `u32`")
    }

    fn write_u32(&mut self, id: u32) {
        self.0 = id;
    }

    fn finish(&self) -> u64 {
        u64::from(self.0.wrapping_mul(0x9e37_79b9)) << 32 | u64::from(self.0)
    }
}
