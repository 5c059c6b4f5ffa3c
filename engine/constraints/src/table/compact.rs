//! Compact table: a bitset of the rows that are still possible, and a residual support for each value (Demeulenaere
//! and others, "Compact-Table: efficiently filtering table constraints with reversible sparse bit-sets").

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Priority, Propagator, Subscriptions, View};

use crate::bits::ones;

/// One value of one column.
struct Entry {
    column: usize,
    value: i64,
    /// The words of the bitset that hold rows with this value, and those rows.
    rows: Box<[(u32, u64)]>,
    /// Where in `rows` a support was last found.
    residue: usize,
}

/// Its cells are the bitset of possible rows, then a bitset of the entries whose removal has been accounted for.
pub(super) struct Compact {
    xs: Vec<View>,
    entries: Vec<Entry>,
    /// By column: where its entries start. One more marks the end.
    starts: Vec<usize>,
    /// By row and column: the index of the entry.
    cells: Vec<u32>,
    words: usize,
}

impl Compact {
    /// The caller restricts each variable to the values of its column.
    pub fn new(xs: &[View], rows: &[&[i64]]) -> Self {
        let (mut entries, mut starts, mut cells) = (Vec::new(), vec![0], vec![0; xs.len() * rows.len()]);
        for column in 0..xs.len() {
            let mut order: Vec<usize> = (0..rows.len()).collect();
            order.sort_by_key(|&row| rows[row][column]);
            for same in order.chunk_by(|&a, &b| rows[a][column] == rows[b][column]) {
                same.iter().for_each(|&row| cells[row * xs.len() + column] = entries.len() as u32);
                let word =
                    |run: &[usize]| ((run[0] / 64) as u32, run.iter().fold(0, |bits, row| bits | 1 << (row % 64)));
                let words = same.chunk_by(|a, b| a / 64 == b / 64).map(word).collect();
                entries.push(Entry { column, value: rows[same[0]][column], rows: words, residue: 0 });
            }
            starts.push(entries.len());
        }
        Self { xs: xs.to_vec(), entries, starts, cells, words: rows.len().div_ceil(64) }
    }

    fn is_gone(&self, context: &Context<'_>, entry: usize) -> bool {
        context.cell(self.words + entry / 64) >> (entry % 64) & 1 == 1
    }

    fn mark_gone(&self, context: &mut Context<'_>, entry: usize) {
        let cell = self.words + entry / 64;
        context.set_cell(cell, context.cell(cell) | 1 << (entry % 64));
    }

    /// Takes the rows of the values that `column` has lost out of the bitset. Returns whether there were any.
    fn update(&self, context: &mut Context<'_>, column: usize) -> bool {
        let mut changed = false;
        for index in self.starts[column]..self.starts[column + 1] {
            let entry = &self.entries[index];
            if !self.is_gone(context, index) && !context.contains(self.xs[column], entry.value) {
                self.mark_gone(context, index);
                for &(word, rows) in &entry.rows {
                    context.set_cell(word as usize, context.cell(word as usize) & !rows);
                }
                changed = true;
            }
        }
        changed
    }
}

impl Propagator for Compact {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().enumerate().for_each(|(column, &x)| on.tagged(column, |on| on.change(x)));
        on.cells(self.words + self.entries.len().div_ceil(64));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let mut changed = context.is_fresh();
        if changed {
            (0..context.cells().len())
                .for_each(|cell| context.set_cell(cell, if cell < self.words { u64::MAX } else { 0 }));
            (0..self.xs.len()).for_each(|column| _ = self.update(context, column));
        }
        while let Some(column) = context.next_tag() {
            changed |= self.update(context, column);
        }
        if !changed {
            return Ok(());
        }
        for index in 0..self.entries.len() {
            if self.is_gone(context, index) {
                continue;
            }
            let entry = &mut self.entries[index];
            let is_possible = |&(word, rows): &(u32, u64)| context.cell(word as usize) & rows != 0;
            if is_possible(&entry.rows[entry.residue]) {
                continue;
            }
            if let Some(found) = entry.rows.iter().position(is_possible) {
                entry.residue = found;
            } else {
                context.set(self.xs[entry.column].ne(entry.value), Lazy(index as u32))?;
                self.mark_gone(context, index);
            }
        }
        Ok(())
    }

    /// Each row with the value is ruled out by another column. One atom that covers many rows is given once.
    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let entry = &self.entries[hint as usize];
        let mut given = vec![false; self.entries.len()];
        for &(word, rows) in &entry.rows {
            for row in ones(rows).map(|bit| word as usize * 64 + bit) {
                let row = self.cells[row * self.xs.len()..][..self.xs.len()].iter().map(|&index| index as usize);
                if row.clone().any(|index| given[index]) {
                    continue;
                }
                let atom = |index: usize| self.xs[self.entries[index].column].ne(self.entries[index].value);
                let culprit = row.filter(|&index| index != hint as usize).find(|&index| past.holds(atom(index)));
                let culprit = culprit.expect("a row that was taken out has a missing value");
                given[culprit] = true;
                reason.push(atom(culprit));
            }
        }
    }
}
