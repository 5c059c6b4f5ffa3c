//! The live network of the instances that are made.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_kernel::Limits;

use super::grounding::{Grounder, Stop};
use super::instances::Made;
use super::store::{Id, Piece, Store};
use super::survey::{Polarity, Survey};
use super::witnesses::Claims;
use super::{Catalog, balance, implied};
use crate::expr::Term;
use crate::live::Live;
use crate::model::Model;
use crate::parts::copy_variables;
use crate::{AnyVar, Constraint, Expr, Result};

/// A type starts with enough instances for its witnesses, up to this many.
const FEW: i64 = 12;

/// What is to be grounded.
pub(super) struct Problem<'a> {
    pub conditions: &'a [Term],
    /// Terms whose values are wanted.
    pub values: Vec<&'a Term>,
    /// Terms that only steer search, so that they need not keep their meaning when instances are renamed.
    pub advice: Vec<&'a Term>,
    /// Conditions that follow from the others.
    implied: Vec<Term>,
    /// Whether the counts and sums contradict each other, once that was asked.
    is_refuted: Option<bool>,
    pub survey: Survey<'a>,
    claims: Claims,
    catalog: &'a Catalog,
}

impl<'a> Problem<'a> {
    pub fn new(model: &'a Model, conditions: &'a [Term], values: Vec<&'a Term>) -> Self {
        let mut survey = Survey::new(model);
        conditions.iter().for_each(|condition| survey.add(condition, Polarity::Positive));
        values.iter().for_each(|value| survey.add_value(value));
        let mut implied = implied::extremes(model, conditions);
        implied.iter().for_each(|condition| survey.add(condition, Polarity::Positive));
        // The others get no witnesses of their own, which would be taken from the sums that were stated.
        let claims = Claims::new(&model.catalog, &survey);
        implied.extend(implied::capacities(model, conditions));
        implied.extend(implied::tallies(model, conditions.iter().chain(values.iter().copied()).chain(&implied)));
        Self {
            conditions,
            values,
            advice: Vec::new(),
            implied,
            is_refuted: None,
            survey,
            claims,
            catalog: &model.catalog,
        }
    }

    /// The numbers of instances to start with.
    pub fn first_sizes(&self) -> Vec<i64> {
        let mut sizes: Vec<i64> = self.catalog.kinds.iter().map(|kind| kind.limit.min(1)).collect();
        loop {
            let before = sizes.clone();
            for (at, kind) in self.catalog.kinds.iter().enumerate() {
                let wanted = self.claims.demand(at, &sizes).saturating_add(self.survey.pinned[at]);
                sizes[at] = sizes[at].max(wanted.min(FEW).min(kind.limit));
            }
            if sizes == before {
                return sizes;
            }
        }
    }
}

/// A network with the variables of a model, under the same handles, and those of the instances.
pub(crate) struct Ground {
    pub(super) store: Store,
    catalog: Arc<Catalog>,
    variables: Vec<AnyVar>,
    posted: FxHashMap<Id, Constraint>,
    /// By type.
    pub(super) made: Vec<Made>,
}

impl Ground {
    fn new(model: &Model) -> Result<Self> {
        let variables: Vec<AnyVar> = model.variables.keys().into_iter().map(AnyVar).collect();
        let mut network = copy_variables(model, &variables)?;
        Live::ensure(&mut network.live, &network.model, &Default::default());
        let (posted, made) = Default::default();
        Ok(Self { store: Store::new(network), catalog: model.catalog.clone(), variables, posted, made })
    }

    /// The network in `slot`, which is built afresh if the declarations have changed.
    pub(super) fn ensure<'a>(slot: &'a mut Option<Box<Self>>, model: &Model) -> Result<&'a mut Self> {
        let kept = slot.take().filter(|ground| ground.suits(model));
        let ground = slot.insert(kept.map_or_else(|| Self::new(model).map(Box::new), Ok)?);
        ground.store.network.model.interned = model.interned.clone();
        ground.store.network.model.ring = model.ring;
        Ok(ground)
    }

    fn suits(&self, model: &Model) -> bool {
        let own = &self.store.network.model;
        Arc::ptr_eq(&self.catalog, &model.catalog)
            && !self.store.is_stale()
            && self.variables.iter().map(|var| var.0).eq(model.variables.keys())
            && self.variables.iter().all(|var| own.variables[var.0.index].domain == model.variables[var.0.index].domain)
    }

    /// The solver that has what propagation found for the variables of the model.
    pub fn live(&mut self) -> Option<&mut Live> {
        self.store.network.live.as_deref_mut()
    }

    pub(super) fn sizes(&self) -> Vec<i64> {
        self.made.iter().map(Made::size).collect()
    }

    /// Makes the network state `problem` for `sizes` instances, and gives the ground terms of its values and advice.
    ///
    /// Only the facts that differ are retracted and posted, so the nogoods that rest on the others stay.
    pub(super) fn state(
        &mut self,
        problem: &mut Problem<'_>,
        sizes: &[i64],
        limits: &Limits,
    ) -> Result<Vec<Term>, Stop> {
        self.store.begin();
        let (granted, pinned) = (problem.claims.grant(sizes, &problem.survey.pinned), problem.survey.pinned.clone());
        let mut grounder = Grounder::new(problem.catalog, &mut self.store, &mut problem.survey, limits);
        grounder.granted = granted;
        grounder.make(sizes)?;
        for condition in problem.conditions.iter().chain(&problem.implied) {
            grounder.require(condition, &mut Vec::new())?;
        }
        let values = problem.values.iter().chain(&problem.advice).map(|value| Ok(grounder.value(value)?.term));
        let values = values.collect::<Result<Vec<Term>, Stop>>()?;
        grounder.order(&pinned)?;
        let Grounder { mut facts, balances, made, .. } = grounder;
        if *problem.is_refuted.get_or_insert_with(|| balance::is_refuted(&self.store.network.model, &balances)) {
            facts = vec![self.store.constant(false)];
        }
        self.made = made;
        self.keep_only(facts, limits).map(|()| values)
    }

    fn keep_only(&mut self, facts: Vec<Piece>, limits: &Limits) -> Result<(), Stop> {
        let go_on =
            |step: usize| if step.is_multiple_of(16) && limits.reached() { Err(Stop::Interrupted) } else { Ok(()) };
        let wanted: FxHashSet<Id> = facts.iter().map(|fact| fact.id).collect();
        let mut gone: Vec<_> =
            self.posted.iter().filter(|it| !wanted.contains(it.0)).map(|it| (*it.1, *it.0)).collect();
        gone.sort_unstable();
        for (step, (constraint, id)) in gone.into_iter().rev().enumerate() {
            go_on(step)?;
            self.posted.remove(&id);
            self.store.network.retract(constraint)?;
        }
        self.store.network.clear_objective();
        self.store.remove_unused()?;
        for (step, fact) in facts.into_iter().enumerate() {
            go_on(step)?;
            if !self.posted.contains_key(&fact.id) {
                self.posted.insert(fact.id, self.store.network.post(Expr::new(fact.term))?);
            }
        }
        Ok(())
    }
}
