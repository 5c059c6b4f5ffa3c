//! Integer codes for the terms of slots that are compared with each other.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domains::IntSet;

use crate::order::{Kind, Magnitude};
use crate::problem::Slot;
use crate::{Term, TermId, Terms};

/// Gives each spelling a code of its own, ascending with its [`Magnitude`].
///
/// Without ranges, the codes are 0, 1, 2 and so on. With ranges, every whole number has a code: itself, moved up by
/// the number of other terms below it. So a range stays a range, with a hole for each decimal inside it.
#[derive(Debug)]
pub(super) struct Line {
    ranged: bool,
    /// Ascending. With ranges, whole numbers are not among them.
    points: Vec<Point>,
    by_id: FxHashMap<TermId, usize>,
}

#[derive(Debug)]
struct Point {
    id: TermId,
    /// With ranges, the greatest whole number that comes before it.
    floor: i64,
    code: i64,
    /// The least code among the spellings of its value.
    value_key: i64,
    /// Its rank by code point, if the line has clock times: only they can be out of that order and still need it.
    text_key: i64,
}

/// What a comparison sees of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scale {
    /// Its code.
    Spelling,
    /// One code for `1`, `01` and `1.0`, or for `9:05` and `09:05`.
    Value,
    /// Its rank as text.
    Text,
}

impl Line {
    pub fn new(terms: &Terms, slots: &[&Slot]) -> Self {
        let ranged = slots.iter().any(|slot| !slot.ranged.is_empty());
        let mut top = slots.iter().filter_map(|slot| slot.ranged.max()).max().unwrap_or(-1);
        let mut ids = FxHashSet::default();
        for &id in slots.iter().flat_map(|slot| &slot.listed) {
            match terms.term(id) {
                Term::Whole(whole) if ranged => top = top.max(whole),
                _ => _ = ids.insert(id),
            }
        }
        let mut sorted: Vec<_> = ids.into_iter().map(|id| (Magnitude::of(terms.spelling(id)), id)).collect();
        sorted.sort_unstable();

        let mut line = Self { ranged, points: Vec::new(), by_id: FxHashMap::default() };
        for (index, (magnitude, id)) in sorted.iter().enumerate() {
            let (floor, whole) = match magnitude {
                Magnitude::Number(number) if ranged => (number.floor(), number.as_whole()),
                _ => (top, None),
            };
            top = top.max(floor);
            let code = floor + 1 + index as i64;
            let value_key = match (whole, line.points.last()) {
                (Some(whole), _) => line.whole_code(whole),
                (_, Some(previous)) if sorted[index - 1].0 == *magnitude => previous.value_key,
                _ => code,
            };
            line.points.push(Point { id: *id, floor, code, value_key, text_key: code });
            line.by_id.insert(*id, index);
        }
        if slots.iter().any(|slot| slot.kinds.has(Kind::Clock)) {
            let mut by_text: Vec<&mut Point> = line.points.iter_mut().collect();
            by_text.sort_unstable_by_key(|point| terms.spelling(point.id));
            by_text.into_iter().zip(0..).for_each(|(point, rank)| point.text_key = rank);
        }
        line
    }

    fn whole_code(&self, whole: i64) -> i64 {
        whole + self.points.partition_point(|point| point.floor < whole) as i64
    }

    /// The code of a spelling, if it has one.
    pub fn code(&self, terms: &Terms, id: TermId) -> Option<i64> {
        match terms.term(id) {
            Term::Whole(whole) if self.ranged => Some(self.whole_code(whole)),
            _ => self.by_id.get(&id).map(|&index| self.points[index].code),
        }
    }

    /// The code of a term that one of the line's slots lists.
    pub fn listed_code(&self, terms: &Terms, id: TermId) -> i64 {
        self.code(terms, id).expect("a line has all terms of its slots")
    }

    /// The term whose code is `code`.
    pub fn term(&self, terms: &Terms, code: i64) -> Term {
        match self.points.binary_search_by_key(&code, |point| point.code) {
            Ok(index) => terms.term(self.points[index].id),
            Err(below) => Term::Whole(code - below as i64),
        }
    }

    /// The code of `*`, if a slot lists it. No term comes after it.
    pub fn last_code(&self) -> Option<i64> {
        self.points.last().map(|point| point.code)
    }

    /// The codes of the whole numbers in some ranges.
    pub fn range_codes(&self, ranges: impl IntoIterator<Item = (i64, i64)>) -> IntSet {
        let mut runs = Vec::new();
        for (low, high) in ranges {
            let (mut first, last) = (self.whole_code(low), self.whole_code(high));
            for hole in &self.points[(first - low) as usize..(last - high) as usize] {
                runs.push((first, hole.code - 1));
                first = hole.code + 1;
            }
            runs.push((first, last));
        }
        IntSet::from_ranges(runs)
    }

    /// The codes of all that `slot` can hold.
    pub fn slot_codes(&self, terms: &Terms, slot: &Slot) -> IntSet {
        let listed: IntSet = slot.listed.iter().filter_map(|&id| self.code(terms, id)).collect();
        listed.union(&self.range_codes(slot.ranged.ranges().iter().copied()))
    }

    /// The codes of all spellings of the number or clock time `text`.
    pub fn value_codes(&self, terms: &Terms, text: &str) -> IntSet {
        let magnitude = Magnitude::of(text);
        let of = |point: &Point| Magnitude::of(terms.spelling(point.id));
        let from = self.points.partition_point(|point| of(point) < magnitude);
        let spelled = self.points[from..].iter().take_while(|point| of(point) == magnitude).map(|point| point.code);
        let whole = match &magnitude {
            Magnitude::Number(number) if self.ranged => number.as_whole().map(|whole| self.whole_code(whole)),
            _ => None,
        };
        spelled.chain(whole).collect()
    }

    /// The `[code, key]` of each term of `slot` that `scale` does not see as its code.
    pub fn moved(&self, slot: &Slot, scale: Scale) -> Vec<[i64; 2]> {
        let key = match scale {
            Scale::Spelling => return Vec::new(),
            Scale::Value => |point: &Point| point.value_key,
            Scale::Text => |point: &Point| point.text_key,
        };
        let points = slot.listed.iter().filter_map(|id| self.by_id.get(id)).map(|&index| &self.points[index]);
        points.map(|point| [point.code, key(point)]).filter(|[code, key]| code != key).collect()
    }
}
