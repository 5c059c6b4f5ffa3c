//! Propagating a model with components. It holds for configurations of every size, since it rests on the relaxation.

use super::Ground;
use super::ground::Problem;
use super::grounding::Stop;
use crate::expr::Term;
use crate::{Network, Options, Result};

impl Network {
    /// The ground network for a few instances, and what `value` is in it. There is none if a limit comes first.
    pub(crate) fn relaxation(
        &mut self,
        value: Option<&Term>,
        options: &Options,
    ) -> Result<Option<(&mut Self, Vec<Term>)>> {
        let model = &self.model;
        let stated = model.constraints.keys().into_iter().map(|key| &model.constraints[key.index].term);
        let conditions: Vec<Term> = stated.filter(|term| term.as_preference().is_none()).cloned().collect();
        let mut problem = Problem::new(model, &conditions, value.into_iter().collect());
        let sizes = problem.first_sizes();
        match Ground::ensure(&mut self.ground, model)?.state(&mut problem, &sizes, &options.limits()) {
            Ok(values) => Ok(self.ground.as_mut().map(|ground| (&mut ground.store.network, values))),
            Err(stop) => {
                self.ground = None;
                if let Stop::Failed(error) = stop { Err(error) } else { Ok(None) }
            }
        }
    }
}
