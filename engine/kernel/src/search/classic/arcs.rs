//! Arc consistency for constraints of any arity: AC-3 (Mackworth, 1977) and AC-3.1 (Zhang and Yap, 2001).

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{ArcConsistency, Classic, Walk};
use crate::Halt;

/// An arc with several other open variables waits until they have at most this many tuples.
const MAX_TUPLES: u64 = 10_000;

/// Values for the other variables of an arc's constraint.
type Support = SmallVec<[i64; 2]>;

/// A variable, and a constraint in which its values need support.
#[derive(Clone, Copy)]
struct Arc {
    variable: usize,
    constraint: usize,
    is_queued: bool,
}

/// A moment to which the supports can be put back.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize);

pub(super) struct Arcs {
    arcs: Vec<Arc>,
    /// By variable: the arcs of each constraint that it shares with others.
    around: Vec<Vec<Range<usize>>>,
    queue: VecDeque<usize>,
    /// For AC-3.1, by arc and value: the first support in lexicographic order when it was last sought.
    supports: FxHashMap<(usize, i64), Support>,
    replaced: Vec<((usize, i64), Option<Support>)>,
}

impl Arcs {
    pub fn new(problem: &Classic) -> Self {
        let (mut arcs, mut around) = (Vec::new(), vec![Vec::new(); problem.domains.len()]);
        for (constraint, scope) in problem.scopes.iter().enumerate().filter(|(_, scope)| scope.len() > 1) {
            scope.iter().for_each(|&variable| around[variable].push(arcs.len()..arcs.len() + scope.len()));
            arcs.extend(scope.iter().map(|&variable| Arc { variable, constraint, is_queued: false }));
        }
        Self { arcs, around, queue: VecDeque::new(), supports: FxHashMap::default(), replaced: Vec::new() }
    }

    /// Here and below, only the variables from `future` on are revised.
    pub fn enqueue_all(&mut self, future: usize) {
        (0..self.arcs.len()).for_each(|arc| self.enqueue(arc, future));
    }

    /// Queues the arcs that may have lost a support in `variable`, which `cause` has narrowed. If that is a binary
    /// constraint, the values that it removed supported nothing in it.
    pub fn enqueue_around(&mut self, variable: usize, cause: Option<usize>, future: usize) {
        for at in 0..self.around[variable].len() {
            let arcs = self.around[variable][at].clone();
            if arcs.len() == 2 && Some(self.arcs[arcs.start].constraint) == cause {
                continue;
            }
            for arc in arcs {
                if self.arcs[arc].variable != variable {
                    self.enqueue(arc, future);
                }
            }
        }
    }

    fn enqueue(&mut self, arc: usize, future: usize) {
        if self.arcs[arc].variable >= future && !std::mem::replace(&mut self.arcs[arc].is_queued, true) {
            self.queue.push_back(arc);
        }
    }

    /// Revises arcs until none is queued. Returns whether every variable has a value left.
    pub fn propagate(&mut self, walk: &mut Walk<'_>, future: usize) -> Result<bool, Halt> {
        while let Some(arc) = self.queue.pop_front() {
            self.arcs[arc].is_queued = false;
            let Arc { variable, constraint, .. } = self.arcs[arc];
            let size = walk.size(variable);
            if !self.revise(walk, arc)? {
                return Ok(false);
            }
            if walk.size(variable) < size {
                self.enqueue_around(variable, Some(constraint), future);
            }
        }
        Ok(true)
    }

    pub fn mark(&self) -> Mark {
        Mark(self.replaced.len())
    }

    /// Also empties the queue.
    pub fn undo_to(&mut self, mark: Mark) {
        self.queue.drain(..).for_each(|arc| self.arcs[arc].is_queued = false);
        for (key, support) in self.replaced.drain(mark.0..).rev() {
            match support {
                Some(support) => self.supports.insert(key, support),
                None => self.supports.remove(&key),
            };
        }
    }

    /// Removes the values that have no support. Returns whether any is left.
    fn revise(&mut self, walk: &mut Walk<'_>, arc: usize) -> Result<bool, Halt> {
        walk.poll()?;
        let (Arc { variable, constraint, .. }, problem) = (self.arcs[arc], walk.problem);
        let others = problem.scopes[constraint].iter().copied().filter(|&other| other != variable);
        if is_too_wide(others.clone().map(|other| walk.size(other))) {
            return Ok(true);
        }
        let others: SmallVec<[usize; 4]> = others.collect();
        // A bound tightens, so what supported it once may not do so now.
        if problem.before == Some(ArcConsistency::Ac31) && !problem.bounding().contains(&constraint) {
            return walk.retain(variable, |walk| self.resume(walk, arc, &others));
        }
        walk.retain(variable, |walk| {
            rewind(walk, &others);
            seek(walk, constraint, &others)
        })
    }

    /// Whether the value in hand has a support, given that none comes before the one that it had.
    fn resume(&mut self, walk: &mut Walk<'_>, arc: usize, others: &[usize]) -> Result<bool, Halt> {
        let key = (arc, walk.values[self.arcs[arc].variable]);
        if let Some(support) = self.supports.get(&key) {
            let tuple = || others.iter().copied().zip(support.iter().copied());
            let Some(lost) = tuple().position(|(other, value)| !walk.contains(other, value)) else { return Ok(true) };
            if !advance(walk, others, &support[..=lost]) {
                return Ok(false);
            }
        } else {
            rewind(walk, others);
        }
        let is_supported = seek(walk, self.arcs[arc].constraint, others)?;
        if is_supported {
            self.replaced.push((key, self.supports.insert(key, in_hand(walk, others))));
        }
        Ok(is_supported)
    }
}

fn is_too_wide(sizes: impl Iterator<Item = u64>) -> bool {
    let mut open = sizes.filter(|&size| size > 1);
    let first = open.next().unwrap_or(1);
    open.try_fold(first, |tuples, size| tuples.checked_mul(size).filter(|&tuples| tuples <= MAX_TUPLES)).is_none()
}

/// Goes from the tuple in hand to the first that `constraint` allows. Returns whether there is one.
fn seek(walk: &mut Walk<'_>, constraint: usize, others: &[usize]) -> Result<bool, Halt> {
    while !walk.check(constraint)? {
        if !advance(walk, others, &in_hand(walk, others)) {
            return Ok(false);
        }
    }
    Ok(true)
}

fn in_hand(walk: &Walk<'_>, variables: &[usize]) -> Support {
    variables.iter().map(|&variable| walk.values[variable]).collect()
}

/// Takes the first tuple in hand.
fn rewind(walk: &mut Walk<'_>, variables: &[usize]) {
    variables.iter().for_each(|&variable| walk.values[variable] = walk.min(variable));
}

/// Takes in hand the first tuple after all that start with `prefix`, whose values but the last must be in their
/// domains. Returns whether there is one.
fn advance(walk: &mut Walk<'_>, variables: &[usize], prefix: &[i64]) -> bool {
    let next = (0..prefix.len()).rev().find_map(|at| Some((at, walk.next_value(variables[at], prefix[at] + 1)?)));
    let Some((at, value)) = next else { return false };
    variables[..at].iter().zip(prefix).for_each(|(&variable, &kept)| walk.values[variable] = kept);
    walk.values[variables[at]] = value;
    rewind(walk, &variables[at + 1..]);
    true
}
