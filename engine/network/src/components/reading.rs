//! From a solution of the ground network to a checked solution of the model.

use std::sync::Arc;

use super::store::Piece;
use super::{Configuration, Ground};
use crate::check::{Evaluator, narrow};
use crate::expr::Term;
use crate::model::{Model, Objective};
use crate::solving::Legend;
use crate::{Constraint, Error, Result, Solution};

/// The index of a generated variable.
pub(super) fn place(variable: &Term) -> usize {
    let Term::Variable(index, _) = variable else { unreachable!("counters and cells are variables") };
    *index as usize
}

/// By type: the indices of its counter, and of its cells by instance and field.
pub(super) struct Places(Vec<(usize, Vec<Vec<usize>>)>);

impl Places {
    pub fn of(ground: &Ground) -> Self {
        let row = |row: &Vec<Piece>| row.iter().map(|cell| place(&cell.term)).collect();
        Self(ground.made.iter().map(|made| (place(&made.counter.term), made.rows.iter().map(row).collect())).collect())
    }

    /// The conditions that are not generic were checked in the ground network, as they were stated.
    pub fn read(
        &self,
        model: &Model,
        legend: &Arc<Legend>,
        ground: &Solution,
        conditions: &[Term],
        objective: Option<&Objective>,
    ) -> Result<Solution> {
        let wrong = |what: &str| Error::WrongSolution(what.into());
        let row = |row: &Vec<usize>| row.iter().map(|&cell| ground.values[cell]).collect();
        let rows = self
            .0
            .iter()
            .map(|(counter, rows)| Some(rows.get(..ground.values[*counter] as usize)?.iter().map(row).collect()));
        let configuration =
            rows.collect::<Option<_>>().map(|rows| Configuration { catalog: model.catalog.clone(), rows });
        let configuration =
            configuration.filter(Configuration::is_as_declared).ok_or_else(|| wrong("a component type"))?;

        let mut evaluator = Evaluator::new(&ground.values, &ground.extras, &model.interned);
        evaluator.scope.configuration = Some(&configuration);
        for condition in conditions.iter().filter(|condition| condition.is_generic()) {
            // Where enclosures leave a comparison of reals open, the proof is that of the ground network.
            evaluator.has_guessed = false;
            if !evaluator.holds(condition)? && !evaluator.has_guessed {
                return Err(evaluator.overflow().unwrap_or_else(|| wrong("a constraint on components")));
            }
        }
        if let Some(objective) = objective.filter(|objective| !objective.is_real)
            && evaluator.value(&objective.term)?.map(narrow).transpose()? != ground.objective
        {
            return Err(wrong("the objective"));
        }
        let mut violated = Vec::new();
        for key in if model.preferences > 0 { model.constraints.keys() } else { Vec::new() } {
            if let Some((_, condition)) = model.constraints[key.index].term.as_preference()
                && !evaluator.holds(condition)?
            {
                violated.push(Constraint(key));
            }
        }
        Ok(Solution {
            values: ground.values[..legend.variables.len().min(ground.values.len())].into(),
            extras: ground.extras.clone(),
            objective: ground.objective,
            real_objective: ground.real_objective.clone(),
            is_approximate: ground.is_approximate,
            violated,
            basis: ground.basis.clone(),
            legend: legend.clone(),
            configuration: Some(Arc::new(configuration)),
        })
    }
}
