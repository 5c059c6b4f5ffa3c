//! What a graph of disequalities says as a whole.
//!
//! A clique with fewer values than variables has no solution, and one with exactly as many uses each. Where values are
//! interchangeable and one solution is enough, a clique can take the first values, and the rest come in order.

use rustc_hash::FxHashSet;
use tenon_constraints::linear::Relation;
use tenon_constraints::{clause, comparison, not_equal};
use tenon_domains::IntSet;
use tenon_kernel::{Limits, Lit, Solver, View};

/// The search for cliques looks at about this many neighbours in all.
const CLIQUE_BUDGET: usize = 3_000_000;
/// Values are put in order over this many variables after the clique. Search has used them all long before the rest.
const MAX_ORDERED_VARIABLES: usize = 32;
const MAX_ORDERED_VALUES: usize = 16;

#[derive(Default)]
pub(super) struct Disequalities {
    /// By the index of the variable.
    neighbours: Vec<Vec<u32>>,
}

impl Disequalities {
    pub fn add(&mut self, x: u32, y: u32) {
        self.neighbours.resize(self.neighbours.len().max(x.max(y) as usize + 1), Vec::new());
        self.neighbours[x as usize].push(y);
        self.neighbours[y as usize].push(x);
    }

    pub fn is_empty(&self) -> bool {
        self.neighbours.is_empty()
    }

    /// `is_entangled` tells, by variable, whether its values may not be renamed.
    pub fn post(mut self, solver: &mut Solver, views: &[View], is_entangled: &[bool], limits: &Limits) {
        for (x, neighbours) in self.neighbours.iter_mut().enumerate() {
            neighbours.sort_unstable();
            neighbours.dedup();
            post_edges(solver, views[x], neighbours.iter().map(|&y| views[y as usize]));
        }
        let mut search = CliqueSearch { graph: &self, scores: vec![0; self.neighbours.len()], budget: CLIQUE_BUDGET };
        for component in self.components() {
            let domain = |x: u32| solver.values(views[x as usize]);
            let values = domain(component[0]);
            // Presolve may have made the two sides of a disequality between Booleans one variable.
            let is_plain = |x: u32| !is_entangled[x as usize] && domain(x) == values;
            let is_symmetric = values.len() > 2 && component.iter().all(|&x| is_plain(x));
            let (mut largest, mut seen) = (Vec::new(), FxHashSet::default());
            for &seed in component.iter().take_while(|_| !limits.reached()) {
                let degree = self.neighbours[seed as usize].len();
                let may_be_tight = degree as u64 + 1 >= solver.values(views[seed as usize]).len();
                if !(may_be_tight || is_symmetric && degree >= largest.len()) {
                    continue;
                }
                let Some(mut clique) = search.grow(seed) else { break };
                if clique.len() > largest.len() {
                    largest.clone_from(&clique);
                }
                clique.sort_unstable();
                if clique.len() > 2 && seen.insert(clique.clone()) {
                    count_values(solver, &clique.iter().map(|&x| views[x as usize]).collect::<Vec<_>>());
                }
            }
            if is_symmetric {
                self.break_symmetry(solver, views, &component, &largest, &values);
            }
        }
    }

    /// The connected parts that have an edge, each by falling degree.
    fn components(&self) -> Vec<Vec<u32>> {
        let mut is_reached: Vec<bool> = self.neighbours.iter().map(Vec::is_empty).collect();
        let mut components = Vec::new();
        for start in 0..is_reached.len() {
            if std::mem::replace(&mut is_reached[start], true) {
                continue;
            }
            let (mut component, mut next) = (vec![start as u32], 0);
            while let Some(&x) = component.get(next) {
                let neighbours = self.neighbours[x as usize].iter();
                component.extend(neighbours.filter(|&&y| !std::mem::replace(&mut is_reached[y as usize], true)));
                next += 1;
            }
            component.sort_by_key(|&x| std::cmp::Reverse(self.neighbours[x as usize].len()));
            components.push(component);
        }
        components
    }

    fn break_symmetry(&self, solver: &mut Solver, views: &[View], component: &[u32], clique: &[u32], values: &IntSet) {
        clique.iter().zip(values.iter()).for_each(|(&x, value)| solver.add_clause([views[x as usize].eq(value)]));
        let others = component.iter().filter(|x| !clique.contains(x)).take(MAX_ORDERED_VARIABLES);
        let others: Vec<View> = others.map(|&x| views[x as usize]).collect();
        let free: Vec<i64> = values.iter().skip(clique.len()).take(MAX_ORDERED_VALUES).collect();
        for pair in free.windows(2) {
            let mut is_used = Lit::FALSE;
            for x in &others {
                clause::post_any(solver, !is_used, [x.ne(pair[1])]);
                is_used = clause::any(solver, [is_used.into(), x.eq(pair[0])]);
            }
        }
    }
}

fn post_edges(solver: &mut Solver, x: View, neighbours: impl Iterator<Item = View>) {
    let is_special = |x: View| x.as_lit().is_some() || not_equal::is_wide(solver, x);
    let (simple, others): (Vec<View>, Vec<View>) = neighbours.partition(|&y| is_special(x) || is_special(y));
    simple.into_iter().filter(|&y| x <= y).for_each(|y| comparison::post(solver, Lit::TRUE, x, Relation::Ne, y));
    if !others.is_empty() {
        not_equal::post_outgoing(solver, x, others);
    }
}

/// Posts what follows if variables that all differ have no values to spare.
fn count_values(solver: &mut Solver, xs: &[View]) {
    let values = xs.iter().fold(IntSet::new(), |values, &x| values.union(&solver.values(x)));
    match values.len().cmp(&(xs.len() as u64)) {
        std::cmp::Ordering::Less => solver.add_clause([Lit::FALSE]),
        std::cmp::Ordering::Equal => values.iter().for_each(|value| solver.add_clause(xs.iter().map(|x| x.eq(value)))),
        std::cmp::Ordering::Greater => {}
    }
}

struct CliqueSearch<'a> {
    graph: &'a Disequalities,
    /// By variable: 1 while it is a candidate, and otherwise 0.
    scores: Vec<u32>,
    budget: usize,
}

impl CliqueSearch<'_> {
    /// Grows a clique from `seed`, each time by the candidate that keeps the most others. Ends with the budget.
    fn grow(&mut self, seed: u32) -> Option<Vec<u32>> {
        let neighbours = |x: u32| &self.graph.neighbours[x as usize];
        let (mut clique, mut candidates) = (vec![seed], neighbours(seed).clone());
        self.budget = self.budget.checked_sub(1)?;
        while !candidates.is_empty() {
            candidates.iter().for_each(|&x| self.scores[x as usize] = 1);
            let kept = |x: u32| neighbours(x).iter().map(|&y| self.scores[y as usize]).sum::<u32>();
            let mut ranked: Vec<(u32, u32)> = candidates.iter().map(|&x| (kept(x), x)).collect();
            self.budget = self.budget.saturating_sub(candidates.iter().map(|&x| neighbours(x).len()).sum());
            candidates.iter().for_each(|&x| self.scores[x as usize] = 0);
            ranked.sort_by_key(|entry| std::cmp::Reverse(entry.0));
            // Those that are joined to all the others can come in at once.
            let certain = ranked.iter().take_while(|entry| entry.0 as usize + 1 == candidates.len()).count();
            for &(_, x) in &ranked[..certain.max(1)] {
                clique.push(x);
                candidates.retain(|y| neighbours(x).binary_search(y).is_ok());
            }
        }
        Some(clique)
    }
}
