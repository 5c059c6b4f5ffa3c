//! The network, and editing it.

use std::fmt;

use crate::components::Ground;
use crate::history::{Edit, History};
use crate::live::Live;
use crate::model::{Model, Objective, variables_of};
use crate::names::Named;
use crate::value::{Listing, Sort};
use crate::values::{Combination, Values};
use crate::{AnyVar, Constraint, Domain, Error, Expr, Result, Symbol, Tuple, Type, Var};

/// Variables and constraints, which can be added and removed at any time.
///
/// After any sequence of edits a network has the solutions of one built afresh. An edit undoes only what rested on the
/// thing removed. A network can move between threads.
///
/// Variables and constraints share one space of names. The empty name is no name.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let start = net.int("start", 0..=10)?;
/// let end = net.int("end", 0..=10)?;
/// net.post((start + 3).le(end))?;
///
/// let deadline = net.post(end.le(5))?;
/// assert_eq!(net.domain(start)?, IntSet::from(0..=2));
/// net.retract(deadline)?;
/// assert_eq!(net.domain(start)?, IntSet::from(0..=7));
/// # Ok::<(), Error>(())
/// ```
#[derive(Default)]
pub struct Network {
    pub(crate) model: Model,
    /// Made when it is first needed, so that a network that is only solved with presolve never pays for it.
    pub(crate) live: Option<Box<Live>>,
    /// The instances of components that search has made.
    pub(crate) ground: Option<Box<Ground>>,
    pub(crate) history: History,
}

impl fmt::Debug for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Network").finish_non_exhaustive()
    }
}

impl Network {
    /// An empty network.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an integer variable. Its values lie within [`MIN_INT`](crate::MIN_INT)`..=`[`MAX_INT`](crate::MAX_INT).
    pub fn int(&mut self, name: &str, values: impl Domain<i64>) -> Result<Var<i64>> {
        self.declare(name, Sort::Int, values.listing())
    }

    /// Adds a Boolean variable.
    pub fn bool(&mut self, name: &str) -> Result<Var<bool>> {
        self.declare(name, Sort::Bool, Listing::Ints((0..=1).into()))
    }

    /// Adds a variable whose value is one of `names`.
    pub fn symbol(&mut self, name: &str, names: impl Domain<Symbol>) -> Result<Var<Symbol>> {
        self.declare(name, Sort::Symbol, names.listing())
    }

    /// Adds a variable whose value is one of `rows`. The first row tells which slots hold integers, and which symbols.
    pub fn tuple(&mut self, name: &str, rows: impl Domain<Tuple>) -> Result<Var<Tuple>> {
        let rows = rows.listing();
        self.declare(name, rows.tuple_sort()?, rows)
    }

    pub(crate) fn declare<T>(&mut self, name: &str, sort: Sort, values: Listing) -> Result<Var<T>> {
        let domain = values.encode(&sort, &mut self.model.interned)?;
        self.add_variable(name, sort, domain)
    }

    pub(crate) fn add_variable<T>(&mut self, name: &str, sort: Sort, domain: Values) -> Result<Var<T>> {
        let key = self.model.add_variable(name, sort, domain)?;
        self.live.iter_mut().for_each(|live| live.add_variable(&self.model, key.index));
        self.history.record(Edit::RemoveVariable(key.index));
        Ok(Var::new(key))
    }

    /// Removes a variable, with the constraints that mention it, and the objective if that does.
    pub fn remove(&mut self, var: impl Into<AnyVar>) -> Result<()> {
        let key = var.into().0;
        for constraint in self.model.variable(key)?.constraints.clone().into_iter().rev() {
            self.retract(Constraint(self.model.constraints.key(constraint)))?;
        }
        if self.model.objective.as_ref().is_some_and(|objective| variables_of(&objective.term).contains(&key.index)) {
            self.clear_objective();
        }
        self.edit(Edit::RemoveVariable(key.index));
        Ok(())
    }

    /// Adds `values` to the declared domain of `var`.
    pub fn widen<T>(&mut self, var: Var<T>, values: impl Domain<T>) -> Result<()> {
        self.redeclare(var, values, Combination::Union)
    }

    /// Keeps only `values` in the declared domain of `var`.
    pub fn narrow<T>(&mut self, var: Var<T>, values: impl Domain<T>) -> Result<()> {
        self.redeclare(var, values, Combination::Intersection)
    }

    /// Takes `values` out of the declared domain of `var`.
    pub fn exclude<T>(&mut self, var: Var<T>, values: impl Domain<T>) -> Result<()> {
        self.redeclare(var, values, Combination::Difference)
    }

    fn redeclare<T>(&mut self, var: Var<T>, values: impl Domain<T>, how: Combination) -> Result<()> {
        let sort = self.model.variable(var.key)?.sort.clone();
        let values = values.listing().encode(&sort, &mut self.model.interned)?;
        let old = &self.model.variables[var.key.index].domain;
        let new = old.combine(how, &values);
        if let Values::Strings(language) = &new {
            language.check_depth()?;
        }
        if new != *old {
            self.edit(Edit::SetDomain(var.key.index, new));
        }
        Ok(())
    }

    /// The values that `var` was declared with, as widened and narrowed since.
    pub fn declared<T: Type>(&self, var: Var<T>) -> Result<T::Set> {
        Ok(T::set(self.model.variable(var.key)?.domain.clone(), &self.model.interned))
    }

    /// Adds a constraint with no name.
    pub fn post(&mut self, condition: impl Into<Expr<bool>>) -> Result<Constraint> {
        self.post_named("", condition)
    }

    /// Adds a constraint.
    pub fn post_named(&mut self, name: &str, condition: impl Into<Expr<bool>>) -> Result<Constraint> {
        let key = self.model.add_constraint(name, condition.into().term)?;
        self.live.iter_mut().for_each(|live| live.add_constraint(&self.model, key.index));
        self.history.record(Edit::RemoveConstraint(key.index));
        Ok(Constraint(key))
    }

    /// Removes a constraint, and all that was inferred from it.
    pub fn retract(&mut self, constraint: Constraint) -> Result<()> {
        self.model.constraints.get(constraint.0).ok_or(Error::UnknownConstraint)?;
        self.edit(Edit::RemoveConstraint(constraint.0.index));
        Ok(())
    }

    /// Makes search look for the least value of `objective`, in place of any earlier objective.
    pub fn minimize(&mut self, objective: impl Into<Expr<i64>>) -> Result<()> {
        self.set_objective(Objective { term: objective.into().term, maximize: false, is_real: false })
    }

    /// Makes search look for the greatest value of `objective`, in place of any earlier objective.
    pub fn maximize(&mut self, objective: impl Into<Expr<i64>>) -> Result<()> {
        self.set_objective(Objective { term: objective.into().term, maximize: true, is_real: false })
    }

    /// What is minimised or maximised, if an integer is.
    pub fn objective(&self) -> Option<Expr<i64>> {
        self.model
            .objective
            .as_ref()
            .filter(|objective| !objective.is_real)
            .map(|objective| Expr::new(objective.term.clone()))
    }

    /// Whether anything is minimised or maximised.
    pub fn has_objective(&self) -> bool {
        self.model.objective.is_some()
    }

    /// Removes the objective, if there is one.
    pub fn clear_objective(&mut self) {
        self.edit(Edit::SetObjective(None));
    }

    pub(crate) fn set_objective(&mut self, objective: Objective) -> Result<()> {
        crate::algebra::refuse(&objective.term)?;
        self.model.admit(&objective.term)?;
        self.edit(Edit::SetObjective(Some(objective)));
        Ok(())
    }

    /// All variables, oldest first.
    pub fn variables(&self) -> Vec<AnyVar> {
        self.model.variables.keys().into_iter().map(AnyVar).collect()
    }

    /// All constraints, oldest first.
    pub fn constraints(&self) -> Vec<Constraint> {
        self.model.constraints.keys().into_iter().map(Constraint).collect()
    }

    /// The variables that `constraint` mentions, oldest first.
    pub fn variables_of(&self, constraint: Constraint) -> Result<Vec<AnyVar>> {
        let term = &self.model.constraints.get(constraint.0).ok_or(Error::UnknownConstraint)?.term;
        let mut vars: Vec<AnyVar> =
            variables_of(term).iter().map(|&index| AnyVar(self.model.variables.key(index))).collect();
        vars.sort_unstable();
        Ok(vars)
    }

    /// The variable called `name`.
    pub fn variable_named(&self, name: &str) -> Option<AnyVar> {
        let Named::Variable(index) = self.model.named(name)? else { return None };
        Some(AnyVar(self.model.variables.key(index)))
    }

    /// The constraint called `name`.
    pub fn constraint_named(&self, name: &str) -> Option<Constraint> {
        let Named::Constraint(index) = self.model.named(name)? else { return None };
        Some(Constraint(self.model.constraints.key(index)))
    }

    /// The name of `var`.
    pub fn variable_name(&self, var: impl Into<AnyVar>) -> Result<&str> {
        Ok(self.model.variable(var.into().0)?.name.as_deref().unwrap_or_default())
    }

    /// The name of `constraint`.
    pub fn constraint_name(&self, constraint: Constraint) -> Result<&str> {
        Ok(self
            .model
            .constraints
            .get(constraint.0)
            .ok_or(Error::UnknownConstraint)?
            .name
            .as_deref()
            .unwrap_or_default())
    }
}
