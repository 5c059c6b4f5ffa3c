//! Recording what root events and nogoods rest on.

use super::facts::{Facts, Kind};
use super::{Groups, Signature};
use crate::learning::Source;
use crate::state::Reason;
use crate::{Atom, Solver, Subscriptions};

/// A propagator with more subscriptions than this is not asked to explain each root event, which could take quadratic
/// time. The events of one run rest together on the whole of its domains.
const MAX_EXPLAINED_SUBSCRIPTIONS: u32 = 32;

impl Solver {
    /// Turns the events on the trail, all at the root, into facts.
    pub(crate) fn record_facts(&mut self) {
        let Some(mut facts) = self.facts.take() else { return };
        let (mut atoms, mut antecedents, mut superseded) = (Vec::new(), Vec::new(), Vec::new());
        // The propagator that made the latest events, and the junction that they rest on.
        let mut run: Option<(u32, u32)> = None;
        for position in 1..self.domains.trail.end() {
            let effect = self.domains.effect(position);
            self.changes.note(&self.domains, effect);
            let mut learned = None;
            antecedents.clear();
            match self.domains.trail.events[position as usize].reason {
                Reason::Lazy { propagator, .. }
                    if self.subscription_count(propagator) > MAX_EXPLAINED_SUBSCRIPTIONS =>
                {
                    let junction = match run {
                        Some((last, junction)) if last == propagator => junction,
                        _ => self.add_junction(&mut facts, propagator, position),
                    };
                    run = Some((propagator, junction));
                    antecedents.push(junction);
                }
                _ => {
                    let source = self.explain(position, effect, &mut atoms).expect("root events have reasons");
                    if source != Source::Domains {
                        run = None;
                    }
                    if let Source::Clause(clause) = source
                        && self.clauses.is_learned(clause)
                    {
                        learned = Some(facts.signatures.get(self.clauses.support(clause)));
                    }
                    self.find_antecedents(&facts, source, &mut atoms, &mut antecedents);
                }
            }
            let id = facts.add(Kind::Fact(effect), &antecedents);
            superseded.extend(facts.superseded_by(id));
            if let Some(signature) = learned {
                facts.mark_learned(id, signature);
            }
        }
        facts.prune(superseded);
        self.facts = Some(facts);
    }

    /// Adds a node that rests on `propagator` and on all that it could read before `position`.
    fn add_junction(&self, facts: &mut Facts, propagator: u32, position: u32) -> u32 {
        let (mut on, mut atoms, mut antecedents) = (Subscriptions::default(), Vec::new(), Vec::new());
        self.propagators[propagator as usize].iter().for_each(|posted| posted.propagator.subscribe(&mut on));
        let past = self.domains.before(position);
        on.entries.iter().for_each(|entry| past.describe(entry.0, &mut atoms));
        past.describe(self.scheduler.condition(propagator).into(), &mut atoms);
        self.find_antecedents(facts, Source::Propagator(propagator), &mut atoms, &mut antecedents);
        facts.add(Kind::Junction, &antecedents)
    }

    /// Finds the nodes for `source` and `atoms`, and empties `atoms`.
    fn find_antecedents(&self, facts: &Facts, source: Source, atoms: &mut Vec<Atom>, antecedents: &mut Vec<u32>) {
        for atom in atoms.drain(..) {
            self.domains.locate(atom, |_, premise| antecedents.extend(facts.find(premise, &self.domains)));
        }
        antecedents.extend(self.owner(source));
        antecedents.sort_unstable();
        antecedents.dedup();
    }

    /// The node of the group that posted `source`, if one did.
    fn owner(&self, source: Source) -> Option<u32> {
        let node = match source {
            Source::Clause(clause) if !self.clauses.is_learned(clause) => self.clauses.support(clause),
            Source::Propagator(propagator) => self.propagators[propagator as usize].as_ref()?.owner,
            _ => return None,
        };
        (node != Groups::PERMANENT).then_some(node)
    }

    /// Adds the groups that `source` rests on to `support`.
    #[inline]
    pub(crate) fn add_support(&mut self, source: Source, support: &mut Signature) {
        if self.facts.is_none() {
            return;
        }
        match (source, self.owner(source), &mut self.facts) {
            (_, Some(node), Some(facts)) => *support |= facts.signature(node),
            (Source::Clause(clause), None, Some(facts)) if self.clauses.is_learned(clause) => {
                *support |= facts.signatures.get(self.clauses.support(clause));
            }
            _ => {}
        }
    }
}
