//! Boxes in `D` dimensions that do not overlap: what `disjunctive` and `no_overlap_2d` share.
//!
//! Each way for a pair to be apart gets a Boolean, since search and learning gain most from those. Where the pairs are
//! too many, propagators that need linear memory stand in.

mod apart;
mod meeting;

use smallvec::SmallVec;
use tenon_kernel::{Atom, Lit, Solver, Subscriptions, View};

use crate::clause::{implying, post_all, post_any};
use crate::linear::{self, Relation, Sum};

/// Up to this many boxes get Booleans for each pair.
const MAX_DECOMPOSED: usize = 160;

/// The extent of a box along one axis, or of a task in time.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub start: View,
    pub length: View,
}

impl Span {
    pub fn zip(starts: &[View], lengths: &[View]) -> impl Iterator<Item = Self> {
        starts.iter().zip(lengths).map(|(&start, &length)| Self { start, length })
    }

    /// How far this ends after `other` starts.
    fn overrun(self, other: Self) -> Sum {
        Sum::of([self.start, self.length, -other.start])
    }
}

/// Where a box with a side of length 0 may lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Empty {
    /// Not inside another box.
    Outside,
    /// Anywhere.
    Anywhere,
}

pub(crate) struct Boxes<const D: usize> {
    pub spans: Vec<[Span; D]>,
    pub empty: Empty,
}

impl<const D: usize> Boxes<D> {
    /// Posts that `condition` implies that no two boxes overlap.
    pub fn post_apart(self, solver: &mut Solver, condition: Lit) {
        if self.spans.len() > MAX_DECOMPOSED {
            return solver.post_if(condition, apart::Apart::new(self));
        }
        self.pairs().for_each(|pair| self.post_pair_apart(solver, condition, pair));
    }

    /// Posts that `condition` implies that some two boxes overlap.
    pub fn post_meeting(self, solver: &mut Solver, condition: Lit) {
        if self.spans.len() > MAX_DECOMPOSED {
            return solver.post_if(condition, meeting::Meeting::new(self));
        }
        let mut meetings = Vec::new();
        for pair in self.pairs() {
            if !self.is_always_apart(solver, pair) {
                meetings.push(implying(solver, |solver, meets| {
                    post_all(solver, meets, self.exempting_lengths(pair).map(|length| length.ne(0)));
                    self.orders(pair).for_each(|(a, b)| linear::post(solver, meets, a.overrun(b), Relation::Gt));
                }));
            }
        }
        post_any(solver, condition, meetings);
    }

    fn post_pair_apart(&self, solver: &mut Solver, condition: Lit, pair: (usize, usize)) {
        if self.is_always_apart(solver, pair) {
            return;
        }
        let mut ways: SmallVec<[Atom; 8]> = self.exempting_lengths(pair).map(|length| length.eq(0)).collect();
        ways.push((!condition).into());
        ways.retain(|way| solver.truth(*way) != Some(false));
        let overruns = self.orders(pair).map(|(a, b)| a.overrun(b));
        let overruns: SmallVec<[Sum; 4]> = overruns.filter(|overrun| overrun.bounds(solver).0 <= 0).collect();
        let choices: SmallVec<[Lit; 4]> = match (ways.len(), overruns.len()) {
            (0, 1) => [Lit::TRUE].into_iter().collect(),
            (0, 2) => {
                let is_first = solver.new_bool();
                [is_first, !is_first].into_iter().collect()
            }
            (_, count) => (0..count).map(|_| solver.new_bool()).collect(),
        };
        for (overrun, &choice) in overruns.into_iter().zip(&choices) {
            linear::post(solver, choice, overrun, Relation::Le);
            ways.push(choice.into());
        }
        solver.add_clause(ways);
    }

    fn is_always_apart(&self, solver: &Solver, pair: (usize, usize)) -> bool {
        self.exempting_lengths(pair).any(|length| solver.constant(length) == Some(0))
            || self.orders(pair).any(|(a, b)| a.overrun(b).bounds(solver).1 <= 0)
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<D> {
        (0..self.spans.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
    }

    /// The pair is apart if, in one of these, the first span ends by the start of the second.
    fn orders(&self, (a, b): (usize, usize)) -> impl Iterator<Item = (Span, Span)> {
        self.spans[a].iter().zip(&self.spans[b]).flat_map(|(&a, &b)| [(a, b), (b, a)])
    }

    /// The pair is also apart if one of these is 0.
    fn exempting_lengths(&self, (a, b): (usize, usize)) -> impl Iterator<Item = View> {
        let count = if self.empty == Empty::Anywhere { 2 * D } else { 0 };
        self.spans[a].iter().chain(&self.spans[b]).take(count).map(|span| span.length)
    }

    fn subscribe_to(&self, index: usize, on: &mut Subscriptions) {
        for span in self.spans[index] {
            on.bounds(span.start);
            on.bounds(span.length);
        }
    }
}
