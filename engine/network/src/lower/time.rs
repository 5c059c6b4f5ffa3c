//! Lowering relations between events, and what follows from many of them together.

use tenon_constraints::disjunctive;
use tenon_constraints::linear::{Relation, Sum};
use tenon_constraints::stride::{self, Stride};
use tenon_kernel::{Limits, Lit, Solver, View};

use super::Lowering;
use super::boolean::Plan;
use crate::model::Model;
use crate::time::{Allen, Fact, Graph, Pair, Starts, Window};

/// Up to this many events are made fully path consistent.
const MAX_COMPLETE: usize = 24;

impl Lowering<'_> {
    /// The lag of the two starts lies in the runs that `relations` allow. That is a precedence for each outer end, and a
    /// choice of two for each gap.
    pub(super) fn allen_plan<'t>(&self, relations: Allen, pair: &Pair, [first, second]: [View; 2]) -> Plan<'t> {
        let lag =
            |relation, bound: i128| self.linear_plan(Sum::constant(-bound).plus(1, second).plus(-1, first), relation);
        // The ends of each run. One that only the windows set is absent.
        let mut runs: Vec<(Option<i128>, Option<i128>)> = Vec::new();
        let mut previous = None;
        for (relation, (from, to)) in pair.pieces(pair.lags()) {
            let is_allowed = relations.contains(relation);
            match (previous, runs.last_mut()) {
                (None | Some((false, _)), _) if is_allowed => runs.push((previous.map(|_| from), None)),
                (Some((true, end)), Some(run)) if !is_allowed => run.1 = Some(end),
                _ => {}
            }
            previous = Some((is_allowed, to));
        }
        let (least, most) = match runs[..] {
            [] => return Plan::Atom(Lit::FALSE.into()),
            [(Some(least), Some(most))] if least == most => return lag(Relation::Eq, least),
            [(least, most)] | [(least, _), .., (_, most)] => (least, most),
        };
        let gaps = runs.windows(2).filter_map(|runs| runs[0].1.zip(runs[1].0));
        let gaps = gaps.map(|(below, above)| Plan::Any(vec![lag(Relation::Le, below), lag(Relation::Ge, above)]));
        let ends = [least.map(|least| lag(Relation::Ge, least)), most.map(|most| lag(Relation::Le, most))];
        let mut parts: Vec<Plan<'t>> = ends.into_iter().flatten().chain(gaps).collect();
        if parts.len() == 1 { parts.remove(0) } else { Plan::All(parts) }
    }

    /// Posts what `facts` imply together: the relations that path consistency narrows, the common step of events
    /// that move together, and edge finding over events that exclude each other.
    ///
    /// The constraints behind the facts are posted as any others are. At a limit, only a part is posted.
    pub fn post_consequences(&mut self, model: &Model, facts: impl IntoIterator<Item = Fact>, limits: &Limits) {
        let mut graph = Graph::new(model, facts.into_iter().take_while(|_| !limits.reached()), limits);
        let (stated, sets): (Vec<Fact>, _) = (graph.facts().collect(), graph.exclusive_sets());
        if !graph.close(MAX_COMPLETE) {
            return self.solver.add_clause([Lit::FALSE]);
        } else if limits.reached() {
            return;
        }
        let views = self.views;
        let window = |event: u32| model.window(event).expect("facts are about events");
        for Fact { events, .. } in stated.into_iter().filter(|fact| graph.relations(fact.events) != fact.relations) {
            let pair = Pair(window(events[0]), window(events[1]));
            let plan = self.allen_plan(graph.relations(events), &pair, events.map(|event| views[event as usize]));
            self.enforce(Lit::TRUE, plan);
        }
        for set in graph.rigid_sets() {
            let x = views[set[0].0 as usize];
            let stepped = set.into_iter().map(|(event, lag)| (window(event), lag)).filter(|(of, _)| of.step > 1);
            let stride = |(of, lag): (Window, i128)| {
                let origin = (i128::from(of.earliest_start) - lag).rem_euclid(of.step.into()) as i64;
                Stride { x, origin, step: of.step }
            };
            stride::post(self.solver, stepped.map(stride));
        }
        for set in sets {
            let (starts, durations): (Vec<View>, Vec<View>) =
                set.into_iter().map(|event| (views[event as usize], View::constant(window(event).duration))).unzip();
            disjunctive::post_edge_finding(self.solver, Lit::TRUE, &starts, &durations);
        }
    }
}

/// A new variable over `starts`.
pub(crate) fn declare(solver: &mut Solver, starts: &Starts) -> View {
    let x = solver.new_int(&starts.hull());
    stride::post(solver, [stride_of(x, starts)]);
    x
}

/// That `x` keeps to the step of `starts`.
pub(super) fn stride_of(x: View, starts: &Starts) -> Stride {
    Stride { x, origin: starts.ranges().first().map_or(0, |run| run.0), step: starts.step() }
}
