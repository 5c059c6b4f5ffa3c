//! From the kernel's assignments to checked solutions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_constraints::reals::Witness;
use tenon_domains::polynomial::Unknown;
use tenon_domains::real::Number;
use tenon_kernel::{Solver, View};

use super::Solution;
use super::answer::Legend;
use super::bases::Bases;
use super::search::Request;
use crate::attachments::Thing;
use crate::attachments::declaration::Datum;
use crate::check::{Evaluator, narrow};
use crate::lower::calls;
use crate::reals::Reading;
use crate::value::Sort;
use crate::values::Values;
use crate::{Constraint, Error, Real, RealSet, Result, Value};

pub(super) struct Reader<'a, Text> {
    request: &'a Request<'a>,
    /// Gives the string that has a code.
    text: Text,
    /// By the index of the variable.
    things: FxHashMap<usize, Arc<Thing>>,
    /// Absent in a model with no algebra.
    pub bases: Option<Bases<'a>>,
    /// Why an assignment had no basis to show.
    pub unknown: Option<Unknown>,
    solution: Solution,
}

impl<'a, Text: Fn(i64) -> Option<String>> Reader<'a, Text> {
    pub fn new(request: &'a Request<'a>, text: Text, solver: &mut Solver, views: &[View]) -> Self {
        let legend = Arc::new(Legend::of(request.model));
        let variables = &legend.variables;
        let objects = (0..variables.len()).filter(|&index| variables[index].1 == Sort::Object);
        let things = objects.map(|index| (index, calls::thing(solver, views[index]))).collect();
        let solution = Solution {
            values: vec![0; variables.len()],
            extras: Vec::new(),
            objective: None,
            real_objective: None,
            is_approximate: false,
            violated: Vec::new(),
            basis: None,
            legend,
            configuration: None,
        };
        Self { request, text, things, bases: None, unknown: None, solution }
    }

    /// The solution in which the variable at each index has the value `code` gives, and the reals those of `witness`.
    /// There is none if it was read before, or if its basis is [`unknown`](Self::unknown).
    pub fn read(
        &mut self,
        views: &[View],
        code: impl Fn(usize) -> i64,
        witness: Option<&Witness>,
        is_approximate: bool,
    ) -> Result<Option<&Solution>> {
        let solution = &mut self.solution;
        if let Some(bases) = &mut self.bases {
            match bases.read(&code) {
                Ok(true) => solution.basis = Some(bases.presented.equations.clone()),
                Ok(false) => return Err(Error::WrongSolution("the algebraic equations".into())),
                Err(cause) => {
                    self.unknown = Some(cause);
                    return Ok(None);
                }
            }
        }
        solution.extras.clear();
        solution.is_approximate = is_approximate;
        for key in &self.request.variables {
            let (index, value) = (key.index as usize, code(key.index as usize));
            let extra = match &self.request.model.variables[key.index].domain {
                Values::Codes(codes) if codes.contains(value) => {
                    solution.values[index] = value;
                    continue;
                }
                Values::Starts(starts) if starts.contains(value) => {
                    solution.values[index] = value;
                    continue;
                }
                Values::Strings(language)
                    if let Some(text) = (self.text)(value)
                        && language.contains(&text)? =>
                {
                    Value::String(text)
                }
                Values::Reals(set)
                    if let Some(value) = member(set, witness.and_then(|of| of.values.get(&views[index]))) =>
                {
                    Value::Real(value)
                }
                Values::Objects(_)
                    if let thing = &self.things[&index]
                        && let Some(object) = thing.table.object(value)
                        && thing.instance.fits_type(thing.kind, &Datum::Object(object.clone()))? =>
                {
                    Value::Object(object)
                }
                Values::Algebraic(..) if let Some(bases) = &self.bases => bases.presented.values[key].clone(),
                _ => return Err(Error::WrongSolution("a declared domain".into())),
            };
            solution.values[index] = solution.extras.len() as i64;
            solution.extras.push(extra);
        }
        self.check(witness)?;
        let is_new = self.bases.as_mut().map_or(Ok(true), |bases| bases.is_new(&self.solution))?;
        Ok(is_new.then_some(&self.solution))
    }

    /// Evaluates the constraints, the assumptions and the objective.
    fn check(&mut self, witness: Option<&Witness>) -> Result<()> {
        let (Request { model, options, constraints, objective, .. }, solution) = (self.request, &mut self.solution);
        let mut evaluator = Evaluator::new(&solution.values, &solution.extras, &model.interned);
        evaluator.claims = witness.map(|witness| &witness.claims);
        evaluator.equations = self.bases.as_ref().map(|bases| &bases.holding);
        let stated = constraints.iter().map(|key| (&model.constraints[key.index].term, Some(key.index)));
        for (term, index) in stated.chain(options.assumptions.iter().map(|assumption| (&assumption.term, None))) {
            if !evaluator.holds(term)? {
                let violated = index.map_or("an assumption".into(), |index| model.describe(index));
                return Err(evaluator.overflow().unwrap_or(Error::WrongSolution(violated)));
            }
        }
        solution.violated.clear();
        for &key in constraints.iter().filter(|_| model.preferences > 0) {
            if let Some((_, condition)) = model.constraints[key.index].term.as_preference()
                && !evaluator.holds(condition)?
            {
                solution.violated.push(Constraint(key));
            }
        }
        let undefined = || Error::WrongSolution("the objective".into());
        match objective {
            Some(objective) if objective.is_real => match (evaluator.real(&objective.term)?, evaluator.overflow()) {
                (_, Some(overflow)) => return Err(overflow),
                (Reading::Undefined, _) => return Err(undefined()),
                (Reading::Defined(value) | Reading::Doubtful(value), _) => {
                    solution.real_objective = Some(Real::new(value))
                }
            },
            Some(objective) => {
                solution.objective = Some(narrow(evaluator.value(&objective.term)?.ok_or_else(undefined)?)?)
            }
            None => {}
        }
        Ok(())
    }
}

/// The value that search gave a real, unless it is outside `declared`. With none, any member will do.
fn member(declared: &RealSet, value: Option<&Number>) -> Option<Real> {
    let Some(value) = value else { return declared.simplest() };
    let span = value.span();
    declared.spans().iter().any(|other| !other.intersection(&span).is_empty()).then(|| Real::new(value.clone()))
}
