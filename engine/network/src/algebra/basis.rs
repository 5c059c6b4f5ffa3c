//! A basis as users see it.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_constraints::algebra::{Algebra, Ideal};
use tenon_domains::polynomial::{Budget, Unknown, unique_values};

use crate::live::Live;
use crate::model::Model;
use crate::slab::Key;
use crate::values::Values;
use crate::{AnyVar, Consistency, Network, Options, Real, Result, Value};

/// What the equations that hold in every solution come to, as far as propagation tells.
#[derive(Clone, Debug)]
pub struct Basis {
    consistency: Consistency,
    cause: Option<String>,
    presented: Presented,
}

impl Basis {
    /// What propagation found.
    pub fn consistency(&self) -> Consistency {
        self.consistency
    }

    /// The members, as [`Solution::basis`](crate::Solution::basis) gives them. They are `1 == 0` if the network is
    /// unsatisfiable, and none if that is unknown.
    pub fn equations(&self) -> &[String] {
        &self.presented.equations
    }

    /// The limit on size that was passed, if one was.
    pub fn cause(&self) -> Option<&str> {
        self.cause.as_deref()
    }

    /// The value of an algebraic variable, or else the equations that mention it, if the network is consistent.
    pub fn value(&self, var: impl Into<AnyVar>) -> Option<Value> {
        self.presented.values.get(&var.into().0).cloned()
    }

    /// What the variable has left, if it is algebraic.
    pub(crate) fn domain(&self, model: &Model, index: u32) -> Option<Values> {
        let rank = model.rank(index)?;
        let equations = self.presented.mentions.get(&model.variables.key(index));
        Some(Values::Algebraic(rank, Arc::new(equations.map_or(self.equations(), Vec::as_slice).into())))
    }
}

/// An ideal as text and values.
#[derive(Clone, Debug, Default)]
pub(crate) struct Presented {
    pub equations: Arc<[String]>,
    /// Of each algebraic variable.
    pub values: FxHashMap<Key, Value>,
    /// The equations that mention each algebraic variable.
    pub mentions: FxHashMap<Key, Vec<String>>,
}

impl Presented {
    /// `ideal` is consistent. The result comes with the same ideal in the model's order.
    pub fn new(model: &Model, outputs: &[Key], ideal: &Ideal, budget: &mut Budget) -> Result<(Self, Ideal), Unknown> {
        let order = model.ring.order.order();
        let ordered = ideal.in_order(order, budget)?;
        let keys: FxHashMap<u32, Key> =
            model.variables.keys().into_iter().filter_map(|key| Some((model.rank(key.index)?, key))).collect();
        let mut presented = Self::of_members(model, &keys, &ordered);

        let shown: FxHashSet<u32> = outputs.iter().filter_map(|key| model.rank(key.index)).collect();
        if shown.is_empty() {
            presented.equations = Arc::default();
        } else if ideal.scopes().flatten().any(|rank| !shown.contains(&rank)) {
            let projected = ideal.projected(&|rank| shown.contains(&rank), order, budget)?;
            let Self { equations, mut mentions, .. } = Self::of_members(model, &keys, &projected);
            presented.equations = equations;
            presented.mentions.extend(shown.iter().filter_map(|rank| mentions.remove_entry(&keys[rank])));
        }

        let values = &mut presented.values;
        values.extend(presented.mentions.iter().map(|(&key, equations)| (key, Value::Equations(equations.clone()))));
        values.extend(
            unique_values(&ideal.numeric, budget)?.into_iter().map(|(x, value)| (keys[&x], Real::exact(value).into())),
        );
        values.extend(ideal.boolean.values().into_iter().map(|(x, value)| (keys[&x], value.into())));
        Ok((presented, ordered))
    }

    /// All but the values. `keys` are those of the algebraic variables, by rank.
    fn of_members(model: &Model, keys: &FxHashMap<u32, Key>, ideal: &Ideal) -> Self {
        let name = |rank: u32| {
            model.variables[keys[&rank].index].name.as_deref().map_or_else(|| format!("_{rank}"), String::from)
        };
        let texts = ideal.numeric.equations(name).into_iter().chain(ideal.boolean.equations(name));
        let equations: Arc<[String]> = texts.map(|text| text.replacen(" = ", " == ", 1)).collect();
        let mut mentions: FxHashMap<Key, Vec<String>> = keys.values().map(|&key| (key, Vec::new())).collect();
        for (scope, equation) in ideal.scopes().zip(equations.iter()) {
            scope.iter().for_each(|rank| mentions.entry(keys[rank]).or_default().push(equation.clone()));
        }
        Self { equations, values: FxHashMap::default(), mentions }
    }
}

impl Network {
    /// Propagates within the limits of `options`, and gives the reduced basis of the equations that are then in force.
    /// Preferences, and disjunctions that are still open, add nothing to it.
    pub fn basis(&mut self, options: &Options) -> Result<Basis> {
        let (limits, outputs) = (options.limits(), crate::solving::outputs(&self.model, options)?);
        let (consistency, ideal) = self.propagate_equations(options)?;
        let interrupt = &mut || limits.reached();
        let budget = &mut options.sizes.budget().interrupted_by(interrupt);
        Ok(match ideal.and_then(|ideal| Presented::new(&self.model, &outputs, &ideal, budget)) {
            _ if consistency == Consistency::Unsatisfiable => {
                let presented = Presented { equations: ["1 == 0".into()].into(), ..Presented::default() };
                Basis { consistency, cause: None, presented }
            }
            Ok((presented, _)) => Basis { consistency, cause: None, presented },
            Err(cause) => {
                let cause = (cause != Unknown::Interrupted).then(|| cause.to_string());
                Basis { consistency: Consistency::Unknown, cause, presented: Presented::default() }
            }
        })
    }

    /// Propagates. If the network is consistent, the ideal of the equations in force comes with that.
    /// Otherwise work on it counts as interrupted, unless it passed a size.
    pub(crate) fn propagate_equations(&mut self, options: &Options) -> Result<(Consistency, Result<Ideal, Unknown>)> {
        self.model.check_stack()?;
        let limits = options.limits();
        let Some(Live { solver, .. }) = Live::ensure(&mut self.live, &self.model, &limits) else {
            return Ok((Consistency::Unknown, Err(Unknown::Interrupted)));
        };
        let algebra = Algebra::of(solver);
        algebra.begin(options.sizes);
        Ok(match crate::solving::consistency(solver.propagate(&limits))? {
            Consistency::Consistent => match algebra.ideal(&algebra.in_force(solver.domains()), &limits) {
                Ok(Some(ideal)) => (Consistency::Consistent, Ok(ideal)),
                Ok(None) => (Consistency::Unsatisfiable, Err(Unknown::Interrupted)),
                Err(cause) => (Consistency::Unknown, Err(cause)),
            },
            other => (other, Err(Unknown::Interrupted)),
        })
    }
}
