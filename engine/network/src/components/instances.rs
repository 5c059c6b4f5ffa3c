//! The variables of the instances that are made, and the order that keeps search from trying their renamings.

use tenon_constraints::linear::Relation;
use tenon_domains::IntSet;
use tenon_limits::Limit;

use super::Column;
use super::grounding::{Grounder, Stop};
use super::store::{Label, Piece};
use super::witnesses::Claimant;
use crate::expr::Op;

/// The variables of one type.
pub(super) struct Made {
    pub counter: Piece,
    /// By instance and field.
    pub rows: Vec<Vec<Piece>>,
}

impl Made {
    pub fn size(&self) -> i64 {
        self.rows.len() as i64
    }
}

impl Grounder<'_, '_> {
    pub fn exists(&mut self, kind: usize, index: i64) -> Piece {
        self.store.test(&self.made[kind].counter, Relation::Ge, index)
    }

    /// Whether there are instances that are not made, unless there can be none.
    pub fn has_more(&mut self, kind: usize) -> Option<Piece> {
        let size = self.made[kind].size();
        (size < self.catalog.kinds[kind].limit).then(|| self.exists(kind, size + 1))
    }

    /// The least of these is the value in an instance that does not exist. For a port that is 0.
    pub fn cell_values(&self, column: &Column) -> IntSet {
        let needs_zero = column.target.is_some() || column.values.is_empty();
        if needs_zero { column.values.union(&(0..=0).into()) } else { column.values.clone() }
    }

    /// Makes `sizes` instances of the types.
    pub fn make(&mut self, sizes: &[i64]) -> Result<(), Stop> {
        if sizes.iter().any(|&size| size > Limit::ComponentTerms.get() as i64) {
            return Err(Stop::TooLarge);
        }
        let catalog = self.catalog;
        for kind in &catalog.kinds {
            let most = if kind.columns.iter().any(|column| column.values.is_empty()) { 0 } else { kind.limit };
            let counter = self.store.variable(Label::Counter(kind.component), None, 0..=most);
            self.made.push(Made { counter, rows: Vec::new() });
        }
        for (kind, &size) in sizes.iter().enumerate() {
            for index in 1..=size {
                self.step()?;
                let row =
                    (0..catalog.kinds[kind].columns.len()).map(|at| self.make_cell(kind, at, index, sizes)).collect();
                self.made[kind].rows.push(row);
            }
        }
        Ok(())
    }

    fn make_cell(&mut self, kind: usize, at: usize, index: i64, sizes: &[i64]) -> Piece {
        let column = &self.catalog.kinds[kind].columns[at];
        let values = self.cell_values(column);
        let least = values.min().unwrap_or(0);
        let cell = self.store.variable(Label::Cell(column.id, index), None, values);
        let (exists, is_unused) = (self.exists(kind, index), self.store.test(&cell, Relation::Le, least));
        let fact = self.store.any([exists.clone(), is_unused]);
        self.state(fact);
        if let Some(target) = column.target.map(|target| self.catalog.position(target)) {
            let is_connected = self.store.test(&cell, Relation::Ge, 1);
            self.state_if(&exists, is_connected);
            let target_exists = self.store.compare(&cell, Relation::Le, &self.made[target].counter);
            self.state(target_exists);
            if self.granted.contains_key(&Claimant::Port(kind, at)) {
                let target_is_made = self.store.test(&cell, Relation::Le, sizes[target]);
                self.state(target_is_made);
            }
        }
        cell
    }

    /// Requires that swapping two neighbours, past the `pinned` ones, gives no configuration that comes earlier in a
    /// dictionary (Crawford, Ginsberg, Luks and Roy, "Symmetry-breaking predicates for search problems").
    ///
    /// All types use one order of the variables, so their requirements agree: the attributes and then the ports, each
    /// by type, instance and field.
    pub fn order(&mut self, pinned: &[i64]) -> Result<(), Stop> {
        for (kind, &pinned) in pinned.iter().enumerate() {
            for index in pinned + 1..self.made[kind].size() {
                self.step()?;
                let pairs = self.swapped(kind, index);
                if !pairs.is_empty() {
                    let (both_exist, is_ordered) = (self.exists(kind, index + 1), self.store.lex_order(pairs)?);
                    self.state_if(&both_exist, is_ordered);
                }
            }
        }
        Ok(())
    }

    /// Terms that compare as the variables do with their values after instance `index` is swapped with the next.
    fn swapped(&mut self, kind: usize, index: i64) -> Vec<[Piece; 2]> {
        let (catalog, store, made) = (self.catalog, &mut *self.store, &self.made);
        let (first, second) = (&made[kind].rows[index as usize - 1], &made[kind].rows[index as usize]);
        let attributes = catalog.kinds[kind].columns.iter().enumerate().filter(|(_, column)| column.target.is_none());
        let mut pairs: Vec<[Piece; 2]> = attributes.map(|(at, _)| [first[at].clone(), second[at].clone()]).collect();
        for (source, owner) in catalog.kinds.iter().enumerate() {
            let ports = owner.columns.iter().enumerate().filter_map(|(at, column)| Some((at, column.target?)));
            let ports: Vec<_> = ports.map(|(at, target)| (at, target == catalog.kinds[kind].component)).collect();
            let has_incoming = ports.iter().any(|port| port.1);
            let own = index..=if source == kind { index } else { 0 };
            for row in if has_incoming { 1..=made[source].size() } else { own } {
                for &(at, is_incoming) in &ports {
                    let cell = &made[source].rows[row as usize - 1][at];
                    let mut points_at = |port: &Piece| [index + 1, index].map(|i| store.test(port, Relation::Eq, i));
                    match (if source == kind { row - index } else { -1 }, is_incoming) {
                        (0, false) => pairs.push([cell.clone(), second[at].clone()]),
                        (0, true) => {
                            let [down, up] = points_at(&second[at]);
                            let image = store.apply(Op::Weighted([1, 1, -1].into()), [second[at].clone(), up, down]);
                            pairs.push([cell.clone(), image]);
                        }
                        // The second of the two is tied if the first is.
                        (1, _) | (_, false) => {}
                        (_, true) => pairs.push(points_at(cell)),
                    }
                }
            }
        }
        pairs
    }
}
