//! The decimal numerals of a range of integers.

use std::ops::RangeInclusive;

use super::{Language, Store};

impl Store {
    /// The integers of the range in decimal, padded with zeros to at least `width` characters.
    ///
    /// They are written as `format!("{n:0width$}")` writes them: a minus sign comes first and counts towards the width,
    /// and a width of 0 pads nothing.
    pub fn numerals(&mut self, range: RangeInclusive<i64>, width: u64) -> Language {
        if range.is_empty() {
            return Language::EMPTY;
        }
        let (low, high) = range.into_inner();
        let mut signs = Vec::new();
        if high >= 0 {
            signs.push(self.magnitudes(low.max(0).unsigned_abs(), high.unsigned_abs(), width));
        }
        if low < 0 {
            let minus = self.literal("-");
            let digits = self.magnitudes(high.min(-1).unsigned_abs(), low.unsigned_abs(), width.saturating_sub(1));
            signs.push(self.concat(minus, digits));
        }
        self.union(signs)
    }

    fn magnitudes(&mut self, low: u64, high: u64, width: u64) -> Language {
        let digits_of = |number: u64| number.checked_ilog10().map_or(1, |log| log + 1);
        let zero = self.literal("0");
        let mut lengths = Vec::new();
        for digits in digits_of(low)..=digits_of(high) {
            let first = if digits == 1 { low } else { low.max(10_u64.pow(digits - 1)) };
            let body = self.digits_between(first, high.min(10_u64.pow(digits) - 1), digits);
            let missing = width.saturating_sub(digits.into());
            let padding = self.counted(zero, missing, missing);
            lengths.push(self.concat(padding, body));
        }
        self.union(lengths)
    }

    /// The numbers from `low` to `high`, each written with exactly `digits` digits. It recurses at most 19 deep.
    fn digits_between(&mut self, low: u64, high: u64, digits: u32) -> Language {
        if low == 0 && high == 10_u64.pow(digits) - 1 {
            let digit = self.class(['0'..='9']);
            return self.counted(digit, digits.into(), digits.into());
        }
        let unit = 10_u64.pow(digits - 1);
        let mut branches = Vec::new();
        let mut from = low;
        while from <= high {
            // Leading digits that allow every continuation share one branch.
            let whole_units = if from.is_multiple_of(unit) { (high - from + 1) / unit } else { 0 };
            let to = high.min((from / unit + whole_units.max(1)) * unit - 1);
            let leading = |number: u64| char::from(b'0' + (number / unit) as u8);
            let head = self.class([leading(from)..=leading(to)]);
            let tail = self.digits_between(from % unit, to % unit, digits - 1);
            branches.push(self.concat(head, tail));
            from = to + 1;
        }
        self.union(branches)
    }
}
