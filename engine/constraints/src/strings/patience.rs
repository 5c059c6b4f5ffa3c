//! Noticing a search that may never end.
//!
//! Work is counted from the last solution or edit. When a count passes its limit the leaf is given up, and a small
//! share of the limit is left for each later one.

use tenon_kernel::{Domains, View};

/// Lengths are decided before all else this often, and a few times more for each variable.
const EARLY_DECISIONS: usize = 200;
/// No more gaps than this are skipped in unbounded lengths.
const MAX_GAPS: usize = 4_000;
/// Strings may grow by this many characters for nothing. Past that, each new set of lengths costs the square of the
/// growth, up to a point.
const FREE_GROWTH: i64 = 8;
const MAX_GROWTH_COST: usize = 6_000;
const MAX_LENGTH_COST: usize = 1_000_000;
/// What trying a text costs, alone and when other strings hang on it, and what all tries may cost.
const COST_ALONE: usize = 1;
const COST_LINKED: usize = 10;
const MAX_TEXT_COST: usize = 1_000_000;
/// Where longer strings could be tried instead, no more texts of one length than this are tried in vain.
const MAX_TRIES_AT_LENGTH: usize = 2_000;
/// A later leaf gets one part in this many of a limit.
const LATER_SHARE: usize = 200;
/// A length whose bounds are further apart than this cannot be walked through.
pub(super) const WIDE: i64 = 1 << 16;

#[derive(Default)]
pub(super) struct Patience {
    gaps: usize,
    early_decisions: usize,
    /// Whether a length has been decided that had no bound of its own.
    pub is_unbounded: bool,
    /// The length of the longest variable when search began, and the sum of all when they were last looked at.
    first_longest: Option<i64>,
    last_total: i64,
    length_cost: usize,
    text_cost: usize,
}

impl Patience {
    /// Whether to raise `length` past a gap, which is not so once it seems to be pushed up by turns for ever.
    pub fn skips_gap(&mut self, domains: &Domains, length: View) -> bool {
        self.gaps += 1;
        self.gaps <= MAX_GAPS || !is_wide(domains, length)
    }

    /// Whether to give up because so many gaps were skipped, and one of `lengths` has no end in sight.
    pub fn is_creeping(&mut self, domains: &Domains, mut lengths: impl Iterator<Item = View>) -> bool {
        self.gaps > MAX_GAPS && lengths.any(|length| is_wide(domains, length)) && exhausts(&mut self.gaps, 0, MAX_GAPS)
    }

    /// Whether to give up because the variables, with these least lengths, keep growing.
    pub fn is_diverging(&mut self, lengths: impl ExactSizeIterator<Item = i64>) -> bool {
        let limit = MAX_LENGTH_COST + 4 * lengths.len() * MAX_GROWTH_COST;
        let (longest, total) = lengths.fold((0, 0_i64), |(max, sum), one| (one.max(max), sum.wrapping_add(one)));
        let growth = (longest - *self.first_longest.get_or_insert(longest) - FREE_GROWTH).max(0) as usize;
        let cost = growth.saturating_pow(2).min(MAX_GROWTH_COST);
        let has_moved = std::mem::replace(&mut self.last_total, total) != total;
        self.is_unbounded && has_moved && exhausts(&mut self.length_cost, cost, limit)
    }

    pub fn may_decide_early(&self, variables: usize) -> bool {
        self.early_decisions <= EARLY_DECISIONS + 4 * variables
    }

    pub fn count_early_decision(&mut self) {
        self.early_decisions += 1;
    }

    /// Whether to try another text, when `listed` of its length have been named.
    pub fn tries_text(&mut self, is_linked: bool, listed: usize, strings: usize) -> bool {
        let in_vain = listed.min(self.text_cost / COST_LINKED);
        let cost = if is_linked { COST_LINKED } else { COST_ALONE };
        let should_move_on = is_linked && self.is_unbounded && in_vain > MAX_TRIES_AT_LENGTH;
        !(should_move_on || exhausts(&mut self.text_cost, cost, MAX_TEXT_COST + 4 * COST_LINKED * strings))
    }
}

pub(super) fn is_wide(domains: &Domains, length: View) -> bool {
    domains.max(length) - domains.min(length) > WIDE
}

/// Counts `amount`, and returns whether that passes `limit`.
fn exhausts(spent: &mut usize, amount: usize, limit: usize) -> bool {
    *spent += amount;
    let is_exhausted = *spent > limit;
    if is_exhausted {
        *spent = limit - limit / LATER_SHARE;
    }
    is_exhausted
}
