//! The equations of one solver, and the basis of those in force.

use std::cell::Cell;
use std::collections::BTreeMap;

use tenon_domains::polynomial::{Budget, Unknown};
use tenon_kernel::{Domains, Limits, Lit};

use super::{Equation, Expansion, Ideal, Sizes};

/// After a search has seen this many sets of equations explode, it takes all their supersets to do so too.
const MAX_EXPLOSIONS: usize = 4;
/// Shrinking a conflict may poll its budget this often, and [`SHRINKING_FACTOR`] times as often as finding it did.
const SHRINKING_POLLS: u64 = 2_000;
const SHRINKING_FACTOR: u64 = 4;

/// Names an equation of one solver. No two ever have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(u64);

pub(super) struct Entry {
    /// True exactly while the equation is in force.
    pub lit: Lit,
    pub is_conditional: bool,
    /// Whether a layer has it.
    pub is_held: bool,
    expansion: Expansion,
    expanded: Option<Equation>,
}

/// Equations that came into force together, and the ideal of those and all below, which is consistent.
struct Layer {
    ids: Vec<Id>,
    ideal: Ideal,
}

pub(super) enum Verdict {
    Consistent(Ideal),
    /// These cannot hold together.
    Refuted(Vec<Id>),
}

#[derive(Default)]
pub(super) struct Theory {
    pub entries: BTreeMap<Id, Entry>,
    pub sizes: Sizes,
    next: u64,
    /// Nothing undoes them on backtracking or retraction: the next question drops those that no longer apply.
    layers: Vec<Layer>,
    /// Ascending lists of equations that passed the sizes, newest last.
    explosions: Vec<(Vec<Id>, Unknown)>,
    explosions_in_search: usize,
}

fn is_subset(part: &[Id], whole: &[Id]) -> bool {
    part.iter().all(|id| whole.binary_search(id).is_ok())
}

impl Theory {
    pub fn add(&mut self, lit: Lit, is_conditional: bool, expansion: Expansion) -> Id {
        self.next += 1;
        self.entries.insert(Id(self.next), Entry { lit, is_conditional, is_held: false, expansion, expanded: None });
        Id(self.next)
    }

    pub fn remove(&mut self, id: Id) {
        self.entries.remove(&id);
        self.explosions.retain(|(ids, _)| ids.binary_search(&id).is_err());
    }

    pub fn begin(&mut self, sizes: Sizes) {
        let kept = if sizes == self.sizes { MAX_EXPLOSIONS } else { 0 };
        self.explosions.drain(..self.explosions.len().saturating_sub(kept));
        (self.sizes, self.explosions_in_search) = (sizes, 0);
    }

    /// The equations whose literals are true, ascending.
    pub fn in_force(&self, domains: &Domains) -> Vec<Id> {
        self.entries.iter().filter(|(_, entry)| domains.is_true(entry.lit)).map(|(&id, _)| id).collect()
    }

    /// Why a part of `ids` has no basis, if that is known.
    pub fn explosion_within(&self, ids: &[Id]) -> Option<Unknown> {
        self.explosions.iter().find(|(part, _)| is_subset(part, ids)).map(|explosion| explosion.1)
    }

    /// Decides `ids`, which ascend.
    pub fn judge(&mut self, ids: &[Id], limits: &Limits) -> Result<Verdict, Unknown> {
        let known = self.explosions.iter().find(|explosion| explosion.0 == ids).map(|explosion| explosion.1);
        let feared = || self.explosion_within(ids).filter(|_| self.explosions_in_search >= MAX_EXPLOSIONS);
        if let Some(cause) = known.or_else(feared) {
            return Err(cause);
        }
        let kept = self.layers.iter().take_while(|layer| is_subset(&layer.ids, ids)).count();
        for layer in self.layers.split_off(kept) {
            self.mark(&layer.ids, false);
        }
        let (old, new): (Vec<Id>, Vec<Id>) = ids.iter().partition(|id| self.entries[id].is_held);
        let below = self.layers.last().map_or_else(Ideal::default, |layer| layer.ideal.clone());
        if new.is_empty() {
            return Ok(Verdict::Consistent(below));
        }
        let mut polls = 0;
        let interrupt = &mut || {
            polls += 1;
            limits.reached()
        };
        let outcome = self.extend(below, &new, &mut self.sizes.budget().interrupted_by(interrupt));
        match outcome {
            Ok(ideal) if ideal.is_inconsistent() => {
                let allowance = SHRINKING_POLLS + SHRINKING_FACTOR * polls;
                Ok(Verdict::Refuted(self.shrink([new, old].concat(), allowance, limits)))
            }
            Ok(ideal) => {
                self.mark(&new, true);
                self.layers.push(Layer { ids: new, ideal: ideal.clone() });
                Ok(Verdict::Consistent(ideal))
            }
            Err(cause) => {
                if cause != Unknown::Interrupted {
                    self.explosions.push((ids.into(), cause));
                    self.explosions_in_search += 1;
                }
                Err(cause)
            }
        }
    }

    fn mark(&mut self, ids: &[Id], is_held: bool) {
        ids.iter().for_each(|id| _ = self.entries.get_mut(id).map(|entry| entry.is_held = is_held));
    }

    /// An equation that is too large to expand does not hide a contradiction among the others.
    fn extend(&mut self, ideal: Ideal, ids: &[Id], budget: &mut Budget) -> Result<Ideal, Unknown> {
        let (mut equations, mut failure) = (Vec::new(), None);
        for id in ids {
            let entry = self.entries.get_mut(id).expect("only equations that are there are judged");
            match entry.expanded.take().map_or_else(|| (entry.expansion)(budget), Ok) {
                Ok(equation) => equations.push(entry.expanded.insert(equation).clone()),
                Err(Unknown::Interrupted) => return Err(Unknown::Interrupted),
                Err(cause) => failure = Some(cause),
            }
        }
        let ideal = ideal.with(equations, budget)?;
        failure.filter(|_| !ideal.is_inconsistent()).map_or(Ok(ideal), Err)
    }

    /// An inconsistent part of `candidates`, which is minimal unless the allowance runs out. Each round adds them to
    /// the core until that fails: the last one is needed, and those after it are not.
    fn shrink(&mut self, mut candidates: Vec<Id>, allowance: u64, limits: &Limits) -> Vec<Id> {
        let polls = Cell::new(0);
        let is_spent = || polls.replace(polls.get() + 1) > allowance || limits.reached();
        let interrupt = &mut || is_spent();
        let budget = &mut self.sizes.budget().interrupted_by(interrupt);
        let (mut core, mut of_core) = (Vec::new(), Ideal::default());
        'rounds: while !of_core.is_inconsistent() {
            let (mut ideal, mut count) = (of_core.clone(), 0);
            while !ideal.is_inconsistent() && count + 1 < candidates.len() {
                match self.extend(ideal, &candidates[count..=count], budget) {
                    Ok(next) if !is_spent() => (ideal, count) = (next, count + 1),
                    _ => break 'rounds,
                }
            }
            if ideal.is_inconsistent() {
                candidates.truncate(count);
            }
            let Some(needed) = candidates.pop() else { break };
            core.push(needed);
            match self.extend(of_core, &[needed], budget) {
                Ok(next) if next.is_inconsistent() => return core,
                Ok(next) => of_core = next,
                Err(_) => break,
            }
        }
        [core, candidates].concat()
    }
}
