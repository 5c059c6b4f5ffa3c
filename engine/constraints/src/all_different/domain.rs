//! Values leave the variables that take them in no matching.
//!
//! The filtering is Régin's, "A filtering algorithm for constraints of difference in CSPs" (1994). The reasons are
//! Hall sets, as in Downing, Feydy and Stuckey, "Explaining alldifferent" (2012).

use tenon_kernel::{Atom, Context, Domains, Lazy, Outcome, Past, Priority, Propagator, Subscriptions, View};

use super::LONG_PASS;
use super::graph::{Graph, NONE};

pub(super) struct Matching {
    scope: Scope,
    /// Variables with too many values for the graph. They only lose what Hall sets of the others take.
    wide: Box<[View]>,
    graph: Graph,
    /// By value: its variable in the last complete matching. That was found in domains no wider than those behind any
    /// inference that still stands, so it matches each of their Hall sets with its values.
    owners: Vec<u32>,
}

/// What the numbers in the graph stand for.
struct Scope {
    xs: Box<[View]>,
    /// Ascending.
    values: Box<[i64]>,
}

impl Scope {
    /// The number of `value`, or of the next value above it.
    fn number(&self, value: i64) -> usize {
        let guess = value.abs_diff(self.values[0]) as usize;
        if self.values.get(guess) == Some(&value) { guess } else { self.values.partition_point(|&other| other < value) }
    }

    /// The numbers of the values that `x` had.
    fn numbers(&self, past: Past<'_>, x: View) -> impl Iterator<Item = usize> {
        let between = self.number(past.min(x))..self.number(past.max(x) + 1);
        between.filter(move |&number| past.contains(x, self.values[number]))
    }

    /// Adds that each of `members` lay within the values that they had between them, which are `taken`, ascending.
    fn confine(&self, past: Past<'_>, members: &[u32], taken: &[usize], reason: &mut Vec<Atom>) {
        let (first, last) = (taken[0], taken[taken.len() - 1]);
        for x in members.iter().map(|&member| self.xs[member as usize]) {
            if let Some(value) = past.value(x) {
                reason.push(x.eq(value));
                continue;
            }
            // Each bound is weakened for as long as that lets in only values that are taken.
            let (min, max) = (self.number(past.min(x)), self.number(past.max(x)));
            let is_taken = |number: &usize| taken.binary_search(number).is_ok();
            let low = (first..=min).rev().take_while(is_taken).last().unwrap_or(min);
            let high = (max..=last).take_while(is_taken).last().unwrap_or(max);
            reason.extend([x.ge(self.values[low]), x.le(self.values[high])]);
            reason.extend((min..max).filter(|number| !is_taken(number)).map(|number| x.ne(self.values[number])));
        }
    }
}

impl Matching {
    /// `values` are all that `narrow` may ever take, ascending.
    pub fn new(narrow: Vec<View>, wide: Vec<View>, values: Box<[i64]>) -> Self {
        Self {
            graph: Graph::new(narrow.len(), values.len()),
            owners: vec![NONE; values.len()],
            scope: Scope { xs: narrow.into(), values },
            wide: wide.into(),
        }
    }

    fn complete_matching(&mut self, context: &mut Context<'_>) -> Outcome {
        let Self { scope, graph, .. } = self;
        for (index, &x) in scope.xs.iter().enumerate() {
            graph.set_edges(index, context.values(x).map(|value| scope.number(value) as u32));
        }
        for index in 0..scope.xs.len() {
            if graph.mates()[index] != NONE {
                continue;
            }
            if scope.xs.len() > LONG_PASS {
                context.check_limits()?;
            }
            if let Err(crowd) = graph.augment(index) {
                let crowd = crowd.to_vec();
                return context.fail(|domains: &Domains, reason: &mut Vec<Atom>| {
                    let mut taken: Vec<_> = crowd[1..].iter().map(|&x| graph.mates()[x as usize] as usize).collect();
                    taken.sort_unstable();
                    scope.confine(domains.now(), &crowd, &taken, reason);
                });
            }
        }
        self.owners.fill(NONE);
        self.graph.mates().iter().zip(0..).for_each(|(&number, x)| self.owners[number as usize] = x);
        Ok(())
    }
}

impl Propagator for Matching {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.scope.xs.iter().for_each(|&x| on.change(x));
        self.wide.iter().for_each(|&x| on.fixed(x));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        self.complete_matching(context)?;
        self.graph.find_components();
        let Self { scope, graph, wide, .. } = &*self;
        for (index, x) in scope.xs.iter().enumerate() {
            for &number in graph.edges(index) {
                if graph.claimant(number).is_some_and(|component| component != graph.component(index)) {
                    context.set(x.ne(scope.values[number as usize]), Lazy(number))?;
                }
            }
        }
        for &number in graph.mates().iter().filter(|&&number| graph.claimant(number).is_some()) {
            wide.iter().try_for_each(|x| context.set(x.ne(scope.values[number as usize]), Lazy(number)))?;
        }
        Ok(())
    }

    /// The least Hall set that takes the value whose number is `hint`.
    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        let (mut members, mut taken) = (Vec::new(), vec![hint as usize]);
        let mut is_taken = vec![false; self.owners.len()];
        is_taken[hint as usize] = true;
        while let Some(&number) = taken.get(members.len()) {
            let owner = self.owners[number];
            members.push(owner);
            let numbers = self.scope.numbers(past, self.scope.xs[owner as usize]);
            taken.extend(numbers.filter(|&number| !std::mem::replace(&mut is_taken[number], true)));
        }
        taken.sort_unstable();
        self.scope.confine(past, &members, &taken, reason);
    }
}
