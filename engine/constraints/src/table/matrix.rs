//! Binary relations as bit matrices, revised a word at a time.
//!
//! One propagator serves all the arcs that leave a variable. While that variable has few values, the union of their
//! rows gives what is supported in all its neighbours at once. While it has many, each neighbour's value keeps the
//! word in which it last found a support (Lecoutre and Vion, "Enforcing arc consistency using bitwise operations").

use std::collections::BTreeMap;

use tenon_kernel::{Atom, Context, Lazy, Lit, Outcome, Past, Priority, Propagator, Solver, Subscriptions, View};

use crate::Rows;
use crate::bits::ones;

/// A relation between variables with wider spans than this is no matrix.
const MAX_SPAN: u64 = 2048;
/// Nor is one that takes more than this many words for each of its listed pairs, beyond a first few.
const MAX_WORDS_PER_PAIR: usize = 8;
const FREE_WORDS: usize = 1024;

/// The values `first..first + count` of a view.
#[derive(Clone, Copy)]
struct Span {
    x: View,
    first: i64,
    count: usize,
}

impl Span {
    fn words(&self) -> usize {
        self.count.div_ceil(64)
    }

    fn index(&self, value: i64) -> Option<usize> {
        usize::try_from(value.checked_sub(self.first)?).ok().filter(|&index| index < self.count)
    }

    /// The bits of `word` that stand for values.
    fn mask(&self, word: usize) -> u64 {
        u64::MAX >> (64 * (word + 1)).saturating_sub(self.count)
    }
}

/// One direction of a relation: for each value of the source, the target's values that it allows.
struct Direction {
    target: Span,
    rows: Vec<u64>,
    /// The same bits by the target's values.
    columns: Vec<u64>,
}

/// Binary relations that are posted together, so that those on one variable share a propagator.
#[derive(Default)]
pub struct Matrices {
    by_source: BTreeMap<View, (Span, Vec<Direction>)>,
}

impl Matrices {
    /// Adds that `(x, y)` is one of `pairs` if they are `allowed`, and none of them otherwise. Returns false, and adds
    /// nothing, if a matrix does not suit the relation.
    pub fn add(&mut self, solver: &Solver, x: View, y: View, pairs: &Rows, allowed: bool) -> bool {
        let (Some(xs), Some(ys)) = (self.span(solver, x), self.span(solver, y)) else { return false };
        if xs.count * ys.words() > FREE_WORDS + MAX_WORDS_PER_PAIR * pairs.iter().len() {
            return false;
        }
        let (mut by_x, mut by_y) = (vec![0; xs.count * ys.words()], vec![0; ys.count * xs.words()]);
        for pair in pairs.iter() {
            if let (Some(a), Some(b)) = (xs.index(pair[0]), ys.index(pair[1])) {
                by_x[a * ys.words() + b / 64] |= 1 << (b % 64);
                by_y[b * xs.words() + a / 64] |= 1 << (a % 64);
            }
        }
        for (matrix, span) in [(&mut by_x, ys), (&mut by_y, xs)].into_iter().filter(|_| !allowed) {
            matrix.iter_mut().enumerate().for_each(|(index, word)| *word ^= span.mask(index % span.words()));
        }
        let forward = Direction { target: ys, rows: by_x.clone(), columns: by_y.clone() };
        for (source, direction) in [(xs, forward), (ys, Direction { target: xs, rows: by_y, columns: by_x })] {
            self.by_source.entry(source.x).or_insert((source, Vec::new())).1.push(direction);
        }
        true
    }

    fn span(&self, solver: &Solver, x: View) -> Option<Span> {
        let (first, last) = solver.bounds(x);
        let new = (last.abs_diff(first) < MAX_SPAN).then(|| Span { x, first, count: (last - first) as usize + 1 });
        self.by_source.get(&x).map(|known| known.0).or(new)
    }

    /// Posts that `condition` implies all the relations.
    pub fn post(self, solver: &mut Solver, condition: Lit) {
        for (source, directions) in self.by_source.into_values() {
            solver.weigh(source.x, directions.len() as f32 - 1.0);
            solver.post_if(condition, Arcs::new(source, &directions, solver.is_editable()));
        }
    }
}

/// Up to 64 values of one neighbour.
#[derive(Clone, Copy)]
struct Lane {
    y: View,
    first: i64,
    mask: u64,
    /// The index of its first value among all the lanes' values.
    start: u32,
}

struct Arcs {
    source: Span,
    lanes: Vec<Lane>,
    /// By the source's value and the lane: the values that it supports.
    rows: Vec<u64>,
    /// By the lanes' value and the source's word: its supports.
    columns: Vec<u64>,
    /// By the lanes' value: the source's word in which it last had a support.
    residues: Vec<u8>,
    /// While the source has more values than this, every value of every neighbour has a support.
    most_conflicts: u64,
    names_targets: bool,
    domain: Vec<u64>,
    supported: Vec<u64>,
}

impl Arcs {
    fn new(source: Span, directions: &[Direction], names_targets: bool) -> Self {
        let (mut lanes, mut columns) = (Vec::new(), Vec::new());
        for Direction { target, columns: own, .. } in directions {
            let start = columns.len() / source.words();
            lanes.extend((0..target.words()).map(|word| Lane {
                y: target.x,
                first: target.first + 64 * word as i64,
                mask: target.mask(word),
                start: (start + 64 * word) as u32,
            }));
            columns.extend(own);
        }
        let mut rows = Vec::with_capacity(source.count * lanes.len());
        for value in 0..source.count {
            directions.iter().for_each(|to| rows.extend(&to.rows[value * to.target.words()..][..to.target.words()]));
        }
        let supports =
            columns.chunks(source.words()).map(|column| column.iter().map(|word: &u64| word.count_ones()).sum());
        let most_conflicts = source.count as u64 - u64::from(supports.min().unwrap_or(0u32));
        let residues = vec![0; columns.len() / source.words()];
        let (domain, supported) = (vec![0; source.words()], vec![0; lanes.len()]);
        Self { source, lanes, rows, columns, residues, most_conflicts, names_targets, domain, supported }
    }

    fn unite_rows(&mut self) {
        self.supported.fill(0);
        for (word, &bits) in self.domain.iter().enumerate() {
            for value in ones(bits) {
                let row = &self.rows[(64 * word + value) * self.lanes.len()..][..self.lanes.len()];
                self.supported.iter_mut().zip(row).for_each(|(supported, bits)| *supported |= bits);
            }
        }
    }

    fn follow_residues(&mut self, context: &Context<'_>) {
        for (lane, supported) in self.lanes.iter().zip(&mut self.supported) {
            *supported = lane.mask;
            for value in ones(context.word(lane.y, lane.first) & lane.mask) {
                let index = lane.start as usize + value;
                let column = &self.columns[index * self.domain.len()..][..self.domain.len()];
                let residue = usize::from(self.residues[index]);
                if column[residue] & self.domain[residue] == 0 {
                    match column.iter().zip(&self.domain).position(|(supports, left)| supports & left != 0) {
                        Some(word) => self.residues[index] = word as u8,
                        None => *supported ^= 1 << value,
                    }
                }
            }
        }
    }
}

impl Propagator for Arcs {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.change(self.source.x);
        if self.names_targets {
            self.lanes.iter().for_each(|lane| on.fixed(lane.y));
        }
        on.priority(Priority::Linear);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let size = context.size(self.source.x);
        if size > self.most_conflicts {
            return Ok(());
        }
        for (word, bits) in self.domain.iter_mut().enumerate() {
            *bits = context.word(self.source.x, self.source.first + 64 * word as i64);
        }
        if size <= 64 {
            self.unite_rows()
        } else {
            self.follow_residues(context)
        }
        for (lane, &supported) in
            self.lanes.iter().zip(&self.supported).filter(|(lane, supported)| **supported != lane.mask)
        {
            for value in ones(context.word(lane.y, lane.first) & lane.mask & !supported) {
                context.set(lane.y.ne(lane.first + value as i64), Lazy(lane.start + value as u32))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let Span { x, first, .. } = self.source;
        if let Some(value) = past.value(x) {
            return reason.push(x.eq(value));
        }
        let column = &self.columns[hint as usize * self.domain.len()..][..self.domain.len()];
        for (word, &supports) in column.iter().enumerate() {
            reason.extend(ones(supports).map(|value| x.ne(first + (64 * word + value) as i64)));
        }
    }
}
