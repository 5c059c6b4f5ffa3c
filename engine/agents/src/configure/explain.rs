//! Turning a view that an agent cannot accept into a nogood.
//!
//! The agent describes the view by facts, finds a minimal conflict among them, and weakens what is left. Each step is
//! taken only when the local solver has refuted its result, so a generic nogood is proved and never guessed. A step
//! that takes too much work is left out, which costs only generality.

use std::collections::{BTreeMap, BTreeSet};

use tenon_network::{Answer, Status, work_of};

use super::declaration::{Declaration, Directory, Values};
use super::local::Local;
use super::nogood::{Bound, Fact, Nogood, Nogoods, Reference, Scene};
use super::weaken::{dials, without_test};
use super::{Result, describe};

/// The work that one step may take, beyond a multiple of what it took to refute the view itself.
const STEP_WORK: u64 = 500_000;
/// Steps look at this many instances of a type at least.
const LEAST_HORIZON: i64 = 8;

/// A view that the local problem refutes.
pub struct Conflict<'a> {
    pub local: &'a Local,
    pub scene: Scene<'a>,
    /// The names that other agents own.
    pub names: &'a BTreeSet<String>,
    /// By type: how many instances its owner has announced.
    pub made: &'a BTreeMap<String, i64>,
    /// The view, as ground facts.
    pub given: Vec<Fact>,
    pub proof: &'a Answer,
}

struct Prover<'a> {
    local: &'a Local,
    scene: Scene<'a>,
    /// Bounds on the numbers of instances, with room to spare over those in the view. They are assumed until the last
    /// step, so that no other has to look as far as a large limit.
    fences: Vec<Fact>,
    max_work: u64,
}

impl Conflict<'_> {
    pub fn nogood(self, kind: Nogoods) -> Result<Nogood> {
        let Self { local, scene, names, made, mut given, proof } = self;
        let made = |name: &str| made.get(name).copied().unwrap_or_default().max(scene.count(name));
        let horizon = |name: &str| made(name).max(2 * scene.count(name)).max(LEAST_HORIZON);
        let fenced = names.iter().filter(|name| horizon(name) < scene.directory.limit(name));
        let fences = fenced.map(|name| Fact::counter(name, Bound::AtMost(horizon(name)))).collect();
        let max_work = STEP_WORK.saturating_add(work_of(proof).saturating_mul(4));
        let mut prover = Prover { local, scene, fences, max_work };

        let relevant = prover.narrow(&mut given, names)?;
        let generic = if kind == Nogoods::Generic { prover.generic_conflict(&relevant)? } else { None };
        let mut facts = generic.unwrap_or(given);
        prover.minimise(&mut facts)?;
        (0..facts.len()).try_for_each(|at| prover.weaken(&mut facts, at))?;
        prover.lift_fences(&mut facts, made)?;

        let mut references = local.grounds(&facts, proof)?;
        let rests_on = |name: &&String| facts.contains(&Fact::counter(name, Bound::AtMost(made(name))));
        let no_more = |name: &String| Reference::NoMore { component: name.clone(), made: made(name) };
        references.extend(names.iter().filter(rests_on).map(no_more));
        Ok(Nogood { facts, references })
    }
}

impl Prover<'_> {
    fn status(&self, facts: &[Fact]) -> Result<Status> {
        Ok(self.local.decide(&[facts, &self.fences].concat(), self.max_work)?.status())
    }

    /// Replaces `facts` with `weaker` if those are refuted too.
    fn adopt(&self, facts: &mut Vec<Fact>, weaker: Vec<Fact>) -> Result<bool> {
        let is_refuted = self.status(&weaker)? == Status::Unsatisfiable;
        if is_refuted {
            *facts = weaker;
        }
        Ok(is_refuted)
    }

    /// Takes whole attributes, but not ports, out of the ground `facts`, and returns the declarations of what is left.
    /// In a description, the others could stand in for a counter, and the nogood would come again for each value.
    fn narrow(&self, facts: &mut Vec<Fact>, names: &BTreeSet<String>) -> Result<Directory> {
        let mut relevant = Directory::default();
        for name in names {
            let mut shared = self.scene.directory.0[name].clone();
            if let Declaration::Component { attributes, .. } = &mut shared.declaration {
                for at in (0..attributes.len()).rev() {
                    let (attribute, values) = &attributes[at];
                    let is_other = |fact: &&Fact| fact.subject() != name || fact.attribute() != Some(attribute);
                    let rest: Vec<Fact> = facts.iter().filter(is_other).cloned().collect();
                    if !matches!(values, Values::Port(_)) && (rest.len() == facts.len() || self.adopt(facts, rest)?) {
                        attributes.remove(at);
                    }
                }
            }
            relevant.0.insert(name.clone(), shared);
        }
        Ok(relevant)
    }

    /// The first generic description that is refuted. There may be none where constraints tell instances apart.
    fn generic_conflict(&self, relevant: &Directory) -> Result<Option<Vec<Fact>>> {
        for facts in describe::generic(Scene { directory: relevant, ..self.scene }) {
            if self.status(&facts)? == Status::Unsatisfiable {
                return Ok(Some(facts));
            }
        }
        Ok(None)
    }

    /// Tries to do without a block of facts, later ones first, and halves a block that is needed.
    fn minimise(&self, facts: &mut Vec<Fact>) -> Result<()> {
        let mut blocks = Vec::from_iter(Some(0..facts.len()).filter(|all| !all.is_empty()));
        while let Some(block) = blocks.pop() {
            let rest = [&facts[..block.start], &facts[block.end..]].concat();
            if !self.adopt(facts, rest)? && block.len() > 1 {
                let middle = block.start.midpoint(block.end);
                blocks.extend([block.start..middle, middle..block.end]);
            }
        }
        Ok(())
    }

    fn replace(&self, facts: &mut Vec<Fact>, at: usize, fact: Fact) -> Result<bool> {
        let mut weaker = facts.clone();
        weaker[at] = fact;
        self.adopt(facts, weaker)
    }

    /// Takes the tests that are not needed out of one fact, and turns its dials as far as they go.
    fn weaken(&self, facts: &mut Vec<Fact>, at: usize) -> Result<()> {
        let mut nth = 0;
        while let Some(fact) = without_test(&facts[at], nth) {
            nth += usize::from(!self.replace(facts, at, fact)?);
        }
        (0..dials(&mut facts[at], self.scene.directory).len()).try_for_each(|nth| self.turn(facts, at, nth))
    }

    /// Tries the end first, then takes steps that double, and bisects once one has failed.
    fn turn(&self, facts: &mut Vec<Fact>, at: usize, nth: usize) -> Result<()> {
        let (mut reached, mut failed) = {
            let dial = dials(&mut facts[at], self.scene.directory).swap_remove(nth);
            (*dial.value, dial.end)
        };
        let mut attempt = |value| {
            let mut fact = facts[at].clone();
            *dials(&mut fact, self.scene.directory)[nth].value = value;
            self.replace(facts, at, fact)
        };
        if reached == failed || attempt(failed)? {
            return Ok(());
        }
        let mut step = 1_i64;
        while reached.abs_diff(failed) > 1 {
            let distance = step.min((reached.abs_diff(failed) / 2) as i64);
            let next = if reached < failed { reached + distance } else { reached - distance };
            if attempt(next)? {
                (reached, step) = (next, step.saturating_mul(2));
            } else {
                failed = next;
            }
        }
        Ok(())
    }

    /// Makes `facts` a conflict by themselves. If it is not known whether a fence is needed, the nogood holds only for
    /// the instances that have been made.
    fn lift_fences(&mut self, facts: &mut Vec<Fact>, made: impl Fn(&str) -> i64) -> Result<()> {
        while let Some(fence) = self.fences.pop() {
            match self.status(facts)? {
                Status::Unsatisfiable => {}
                Status::Satisfiable => {
                    facts.push(fence);
                    let last = facts.len() - 1;
                    self.turn(facts, last, 0)?;
                }
                _ => facts.push(Fact::counter(fence.subject(), Bound::AtMost(made(fence.subject())))),
            }
        }
        Ok(())
    }
}
