//! Asking when an event can start, and how two events can relate.

use rustc_hash::FxHashSet;
use tenon_domains::IntSet;
use tenon_kernel::{Limits, Lit};

use super::{Allen, Event, Fact, Graph, Pair, Starts, facts};
use crate::live::Live;
use crate::lower::{Lowering, conjuncts};
use crate::solving::consistency;
use crate::{Consistency, Explain, Network, Options, Possible, Result, Status};

/// A query about up to this many connected events makes them fully path consistent.
const MAX_COMPLETE: usize = 100;

impl Network {
    /// The starts that `event` has left after [`propagate`](Self::propagate); none if the network is unsatisfiable.
    pub fn starts(&mut self, event: Event) -> Result<Starts> {
        self.model.variable(event.key)?;
        let times = match (
            self.propagate()?,
            self.ground.as_mut().and_then(|ground| ground.live()).or(self.live.as_deref_mut()),
        ) {
            (Consistency::Unsatisfiable, _) | (_, None) => IntSet::new(),
            (_, Some(live)) => live.solver.report(live.views[event.key.index as usize]),
        };
        Ok(event.window().starts_in(&times))
    }

    /// The relations of `a` to `b` that are left without search: the windows allow each, it survives path consistency,
    /// and propagation does not refute it. No other is in a solution, but one of these may be in none.
    pub fn relations(&mut self, a: Event, b: Event) -> Result<Allen> {
        self.relations_with(a, b, &Options::new())
    }

    /// [`relations`](Self::relations), within the time limit of `options` and until it is cancelled. What was not
    /// refuted by then stays.
    pub fn relations_with(&mut self, a: Event, b: Event, options: &Options) -> Result<Allen> {
        self.model.variable(a.key).and(self.model.variable(b.key))?;
        let limits = options.limits();
        if self.propagate_with(&options.within(&limits))? == Consistency::Unsatisfiable {
            return Ok(Allen::NONE);
        }
        let mut left = if a == b { Allen::EQUALS } else { self.path_consistent([a.key.index, b.key.index], &limits) };
        let Some(Live { solver, views, .. }) = Live::ensure(&mut self.live, &self.model, &limits) else {
            return Ok(left);
        };
        for relation in left.iter().take_while(|_| !limits.reached()) {
            let term = a.relates(relation, b).term;
            let (group, ()) =
                solver.group(|solver| Lowering::new(solver, views, &self.model.interned).post(Lit::TRUE, &term));
            let outcome = consistency(solver.propagate(&limits));
            solver.retract(group);
            if outcome? == Consistency::Unsatisfiable {
                left = left & !relation;
            }
        }
        Ok(left)
    }

    /// Exactly the relations of `a` to `b` that hold in some solution, under the assumptions and limits of `options`.
    /// The objective plays no part.
    pub fn possible_relations(&mut self, a: Event, b: Event, options: &Options) -> Result<Possible<Allen>> {
        let (pair, limits) = (Pair(a.window(), b.window()), options.limits());
        let mut found = Allen::NONE;
        loop {
            let one = options.within(&limits).explain(Explain::No).ignore_objective().ignore_preferences().solutions(1);
            let answer = self.solve_with(&one.assume(a.relates(!found, b)))?;
            let Some(solution) = answer.solution().filter(|solution| !solution.is_approximate()) else {
                return Ok(Possible { values: found, complete: answer.status() == Status::Unsatisfiable });
            };
            let [first, second] = [a, b].map(|event| solution.values[event.key.index as usize].into());
            found = found | pair.relation_at(first, second);
        }
    }

    /// What path consistency leaves between two different events.
    fn path_consistent(&self, events: [u32; 2], limits: &Limits) -> Allen {
        let asked = Fact { events, relations: Allen::ALL };
        let known = self.facts_around(events, limits).into_iter().take_while(|_| !limits.reached());
        let mut graph = Graph::new(&self.model, known.chain([asked]), limits);
        if graph.close(MAX_COMPLETE) { graph.relations(events) } else { Allen::NONE }
    }

    /// The facts about all events that are connected to these.
    fn facts_around(&self, events: [u32; 2], limits: &Limits) -> Vec<Fact> {
        let (mut reached, mut read) = (FxHashSet::from_iter(events), FxHashSet::default());
        let (mut pending, mut found) = (events.to_vec(), Vec::new());
        while let Some(event) = pending.pop().filter(|_| !limits.reached()) {
            let unread = self.model.variables[event].constraints.iter().filter(|&&index| read.insert(index));
            let terms: Vec<_> = unread.map(|&index| &self.model.constraints[index].term).collect();
            for fact in facts(&self.model, conjuncts(terms.into_iter())) {
                pending.extend(fact.events.into_iter().filter(|&other| reached.insert(other)));
                found.push(fact);
            }
        }
        found
    }
}
