//! What of a problem is lowered: all of it, or some of its relations and exclusions.

use crate::{Exclusion, Problem, Relation, Stated, Values, Variable};

#[derive(Debug)]
pub(crate) struct Part<'a> {
    pub problem: &'a Problem,
    /// Each with its index in the problem, ascending.
    pub variables: Vec<(usize, &'a Variable)>,
    pub relations: Vec<&'a Relation>,
    pub exclusions: Vec<&'a Exclusion>,
}

impl<'a> Part<'a> {
    pub fn whole(problem: &'a Problem) -> Self {
        let variables = problem.variables.iter().enumerate().collect();
        let (relations, exclusions) = (problem.relations.iter().collect(), problem.exclusions.iter().collect());
        Self { problem, variables, relations, exclusions }
    }

    /// The part that has a solution exactly if `constraints` can hold together.
    ///
    /// It leaves out a variable that they do not mention, if that has a value whichever sources are chosen.
    pub fn of(problem: &'a Problem, constraints: impl IntoIterator<Item = Stated<'a>>) -> Self {
        let lacks_free_value = |variable: &Variable| variable.offers.iter().all(|offer| !offer.tags.is_empty());
        let mut is_needed: Vec<bool> = problem.variables.iter().map(lacks_free_value).collect();
        let (mut relations, mut exclusions) = (Vec::new(), Vec::new());
        for constraint in constraints {
            constraint.variables().iter().for_each(|&variable| is_needed[variable] = true);
            match constraint {
                Stated::Relation(relation) => relations.push(relation),
                Stated::Exclusion(exclusion) => exclusions.push(exclusion),
            }
        }
        let variables = problem.variables.iter().enumerate().filter(|&(index, _)| is_needed[index]).collect();
        Self { problem, variables, relations, exclusions }
    }

    /// The number of terms that it lists, and the number of its slots and constraints.
    pub fn size(&self) -> (usize, usize) {
        let offers = self.variables.iter().flat_map(|(_, variable)| &variable.offers);
        let offered = offers.map(|offer| if let Values::Listed(list) = &offer.values { list.len() } else { 1 });
        let terms = offered.chain(self.exclusions.iter().map(|exclusion| exclusion.values.len())).sum();
        let slots: usize = self.variables.iter().map(|(_, variable)| variable.arity()).sum();
        (terms, slots + self.relations.len() + self.exclusions.len())
    }
}
