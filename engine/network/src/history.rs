//! Undoing edits.

use std::sync::Arc;

use crate::components::Catalog;
use crate::model::{Objective, Statement, Variable};
use crate::slab::Key;
use crate::values::Values;
use crate::{Comparator, Error, MonomialOrder, Network, Result};

/// One change of the model. Applying it gives the change that undoes it.
pub(crate) enum Edit {
    RemoveVariable(u32),
    RestoreVariable(Key, Box<Variable>),
    RemoveConstraint(u32),
    RestoreConstraint(Key, Statement),
    SetDomain(u32, Values),
    SetObjective(Option<Objective>),
    SetCatalog(Arc<Catalog>),
    SetComparator(Comparator),
    SetMonomialOrder(MonomialOrder),
}

#[derive(Default)]
pub(crate) struct History {
    /// What undoes each edit, oldest first. It is kept only while something may ask for it.
    inverses: Vec<Edit>,
    /// The length of `inverses` at each `push`.
    marks: Vec<usize>,
    transactions: usize,
}

impl History {
    pub fn record(&mut self, inverse: Edit) {
        if self.transactions > 0 || !self.marks.is_empty() {
            self.inverses.push(inverse);
        }
    }
}

impl Network {
    /// Marks the present state, for [`pop`](Self::pop) to return to. Marks nest, and cost nothing but the edits since.
    pub fn push(&mut self) {
        self.history.marks.push(self.history.inverses.len());
    }

    /// Undoes every edit since the matching [`push`](Self::push). The handles of what comes back work again.
    pub fn pop(&mut self) -> Result<()> {
        let mark = self.history.marks.pop().ok_or(Error::NothingToPop)?;
        self.undo_to(mark);
        Ok(())
    }

    /// Runs `edits`, and undoes them all if it fails. A `pop` among them is not undone.
    pub fn transaction<T, E>(&mut self, edits: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let (start, marks) = (self.history.inverses.len(), self.history.marks.len());
        self.history.transactions += 1;
        let result = edits(self);
        self.history.transactions -= 1;
        if result.is_err() {
            self.undo_to(start);
            self.history.marks.truncate(marks);
        }
        if self.history.transactions == 0 && self.history.marks.is_empty() {
            self.history.inverses.clear();
        }
        result
    }

    pub(crate) fn edit(&mut self, edit: Edit) {
        let inverse = self.apply(edit);
        self.history.record(inverse);
    }

    fn undo_to(&mut self, length: usize) {
        for inverse in self.history.inverses.split_off(length.min(self.history.inverses.len())).into_iter().rev() {
            self.apply(inverse);
        }
    }

    fn apply(&mut self, edit: Edit) -> Edit {
        let (model, live) = (&mut self.model, self.live.iter_mut());
        match edit {
            Edit::RemoveVariable(index) => {
                live.for_each(|live| live.remove_variable(index));
                Edit::RestoreVariable(model.variables.key(index), Box::new(model.remove_variable(index)))
            }
            Edit::RestoreVariable(key, variable) => {
                model.restore_variable(key, *variable);
                live.for_each(|live| live.add_variable(model, key.index));
                Edit::RemoveVariable(key.index)
            }
            Edit::RemoveConstraint(index) => {
                live.for_each(|live| live.remove_constraint(model, index));
                Edit::RestoreConstraint(model.constraints.key(index), model.remove_constraint(index))
            }
            Edit::RestoreConstraint(key, statement) => {
                model.restore_constraint(key, statement);
                live.for_each(|live| live.add_constraint(model, key.index));
                Edit::RemoveConstraint(key.index)
            }
            Edit::SetDomain(index, domain) => {
                let old = std::mem::replace(&mut model.variables[index].domain, domain);
                live.for_each(|live| live.change_domain(model, index));
                Edit::SetDomain(index, old)
            }
            Edit::SetCatalog(new) => {
                self.ground = None;
                Edit::SetCatalog(std::mem::replace(&mut model.catalog, new))
            }
            Edit::SetComparator(new) => Edit::SetComparator(std::mem::replace(&mut model.comparator, new)),
            Edit::SetMonomialOrder(new) => Edit::SetMonomialOrder(std::mem::replace(&mut model.ring.order, new)),
            Edit::SetObjective(objective) => Edit::SetObjective(std::mem::replace(&mut model.objective, objective)),
        }
    }
}
