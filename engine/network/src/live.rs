//! An editable solver that follows the model edit by edit.

use tenon_constraints::member;
use tenon_domains::IntSet;
use tenon_kernel::{Group, Lit, Solver, View};

use crate::lower::Lowering;
use crate::model::Model;

pub(crate) struct Live {
    pub solver: Solver,
    /// By the index of the variable.
    pub views: Vec<View>,
    /// By the index of the variable: what narrows it from the domain that the kernel knows to the declared one.
    restrictions: rustc_hash::FxHashMap<u32, Vec<Group>>,
    /// By the index of the constraint.
    groups: Vec<Option<Group>>,
}

impl Live {
    pub fn new(model: &Model) -> Self {
        let mut live =
            Self { solver: Solver::editable(), views: Vec::new(), restrictions: <_>::default(), groups: Vec::new() };
        model.variables.keys().into_iter().for_each(|key| live.add_variable(model, key.index));
        model.constraints.keys().into_iter().for_each(|key| live.add_constraint(model, key.index));
        live
    }

    pub fn add_variable(&mut self, model: &Model, index: u32) {
        let domain = &model.variables[index].domain;
        self.views.resize(model.variables.places(), View::constant(0));
        if domain.is_empty() {
            self.views[index as usize] = View::constant(0);
            self.restrict(index, domain);
        } else {
            self.views[index as usize] = self.solver.new_int(domain);
        }
    }

    /// Its constraints must be gone.
    pub fn remove_variable(&mut self, index: u32) {
        self.lift_restrictions(index);
        self.solver.remove_variable(std::mem::replace(&mut self.views[index as usize], View::constant(0)));
    }

    pub fn add_constraint(&mut self, model: &Model, index: u32) {
        let term = &model.constraints[index].term;
        let (group, ()) =
            self.solver.group(|solver| Lowering::new(solver, &self.views, &model.interned).post(Lit::TRUE, term));
        self.groups.resize_with(model.constraints.places(), || None);
        self.groups[index as usize] = Some(group);
    }

    pub fn remove_constraint(&mut self, index: u32) {
        self.groups[index as usize].take().into_iter().for_each(|group| self.solver.retract(group));
    }

    /// Follows a change of the declared domain, which was `old`.
    pub fn change_domain(&mut self, model: &Model, index: u32, old: &IntSet) {
        let variable = &model.variables[index];
        if variable.domain.is_subset(old) {
            self.restrict(index, &variable.domain);
        } else if variable.domain.is_subset(&self.solver.values(self.views[index as usize])) {
            self.lift_restrictions(index);
            self.restrict(index, &variable.domain);
        } else {
            // Lowering takes shortcuts on a kernel variable's domain, so a wider one is a new variable.
            variable.constraints.iter().for_each(|&constraint| self.remove_constraint(constraint));
            self.remove_variable(index);
            self.add_variable(model, index);
            variable.constraints.iter().for_each(|&constraint| self.add_constraint(model, constraint));
        }
    }

    fn restrict(&mut self, index: u32, values: &IntSet) {
        let x = self.views[index as usize];
        let (group, ()) = self.solver.group(|solver| member::post(solver, Lit::TRUE, x, values));
        self.restrictions.entry(index).or_default().push(group);
    }

    fn lift_restrictions(&mut self, index: u32) {
        self.restrictions.remove(&index).into_iter().flatten().for_each(|group| self.solver.retract(group));
    }
}
