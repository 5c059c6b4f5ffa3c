//! Buchberger's algorithm, with the criteria of Gebauer and Möller (1988) and the sugar of Giovini et al. (1991).

use std::sync::Arc;

use super::arithmetic::degree;
use super::reduction::{Reduction, Ring, Rule, rule_for};
use super::{Budget, Monomial, Polynomial, Unknown};

/// Work that may yield a new rule.
struct Task {
    source: Source,
    /// The monomial that is rewritten first: for a pair, the least common multiple of the heads.
    top: Monomial,
    /// The degree that the result would have if the input were homogeneous. The lowest goes first.
    sugar: u32,
}

enum Source {
    Input(Arc<Rule>),
    Pair(Arc<Rule>, Arc<Rule>),
}

struct Completion {
    ring: Ring,
    /// All rules so far. One that has been replaced still rewrites, as its coefficients are often much shorter.
    rules: Vec<Arc<Rule>>,
    /// The sugar of each rule.
    sugars: Vec<u32>,
    /// The indices of the rules whose heads no other head divides.
    minimal: Vec<usize>,
    /// The next task is the last.
    tasks: Vec<Task>,
    /// The terms of all rules.
    terms: usize,
}

/// The reduced basis of a reduced basis and further equations, with the highest head first.
pub(super) fn complete(
    ring: Ring,
    basis: &[Arc<Rule>],
    equations: &[Polynomial],
    budget: &mut Budget,
) -> Result<Vec<Arc<Rule>>, Unknown> {
    let mut completion = Completion {
        ring,
        rules: basis.to_vec(),
        sugars: basis.iter().map(|rule| degree(&rule.terms)).collect(),
        minimal: (0..basis.len()).collect(),
        tasks: Vec::new(),
        terms: basis.iter().map(|rule| rule.terms.len()).sum(),
    };
    for equation in equations {
        if let Some(rule) = Reduction::exact(ring, equation, budget)?.into_rule(budget)? {
            completion.tasks.push(Task {
                top: rule.head().clone(),
                sugar: equation.degree(),
                source: Source::Input(rule),
            });
        }
    }
    completion.sort_tasks();
    while let Some(task) = completion.tasks.pop() {
        if let Some((rule, sugar)) = completion.perform(task, budget)? {
            if rule.head().degree() == 0 {
                return Ok(vec![rule]);
            }
            completion.insert(rule, sugar, budget)?;
        }
    }
    completion.into_reduced(budget)
}

impl Completion {
    fn sort_tasks(&mut self) {
        let order = self.ring.order;
        self.tasks.sort_by(|a, b| b.sugar.cmp(&a.sugar).then_with(|| order.compare(&b.top, &a.top)));
    }

    /// The new rule that a task yields, with its sugar.
    fn perform(&self, task: Task, budget: &mut Budget) -> Result<Option<(Arc<Rule>, u32)>, Unknown> {
        let (Source::Input(first) | Source::Pair(first, _)) = &task.source;
        let mut reduction = Reduction::multiple(self.ring, first, &task.top.over(first.head()), budget)?;
        if let Source::Pair(_, second) = &task.source {
            reduction.eliminate(0, second, budget)?;
        }
        let mut sugar = task.sugar;
        let sweeten = |index: usize, shift: u32| sugar = sugar.max(self.sugars[index].saturating_add(shift));
        reduction.reduce(0, &self.rules, sweeten, budget)?;
        Ok(reduction.into_rule(budget)?.map(|rule| (rule, sugar)))
    }

    fn insert(&mut self, rule: Arc<Rule>, sugar: u32, budget: &mut Budget) -> Result<(), Unknown> {
        let head = rule.head();
        budget.work((self.tasks.len() + self.rules.len()) as u64)?;
        // A pair is needless when the new head links its rules by two smaller pairs.
        self.tasks.retain(|task| match &task.source {
            Source::Input(_) => true,
            Source::Pair(a, b) => {
                !head.divides(&task.top) || head.lcm(a.head()) == task.top || head.lcm(b.head()) == task.top
            }
        });
        self.add_pairs(&rule, sugar, budget)?;
        self.sort_tasks();

        self.minimal.retain(|&old| !head.divides(self.rules[old].head()));
        self.minimal.push(self.rules.len());
        self.terms += rule.terms.len();
        self.rules.push(rule);
        self.sugars.push(sugar);
        budget.admit_terms(self.terms + self.tasks.len())
    }

    /// Pairs a new rule with the old ones whose heads overlap it, once for each minimal common multiple.
    fn add_pairs(&mut self, rule: &Arc<Rule>, sugar: u32, budget: &mut Budget) -> Result<(), Unknown> {
        let head = rule.head();
        let mut overlaps: Vec<_> = (self.minimal.iter().map(|&old| (&self.rules[old], self.sugars[old])))
            .filter(|(old, _)| old.mask & rule.mask != 0)
            .map(|(old, old_sugar)| (head.lcm(old.head()), old, old_sugar))
            .filter(|(top, old, _)| top.degree() < head.degree() + old.head().degree())
            .collect();
        // A coprime head cannot make one of these needless: it would have to divide the other old head.
        overlaps.sort_by_key(|(top, ..)| top.degree());
        let first_new = self.tasks.len();
        for (top, old, old_sugar) in overlaps {
            let accepted = &self.tasks[first_new..];
            budget.work(1 + accepted.len() as u64)?;
            if !accepted.iter().any(|task| task.top.divides(&top)) {
                let raised = |sugar: u32, head: &Monomial| sugar.saturating_add(top.degree() - head.degree());
                let sugar = raised(sugar, head).max(raised(old_sugar, old.head()));
                self.tasks.push(Task { source: Source::Pair(old.clone(), rule.clone()), top, sugar });
            }
        }
        Ok(())
    }

    /// Reduces the tails, lowest rule first. A rule that needs nothing stays shared with the basis that it came from.
    fn into_reduced(mut self, budget: &mut Budget) -> Result<Vec<Arc<Rule>>, Unknown> {
        self.rules = self.minimal.iter().map(|&index| self.rules[index].clone()).collect();
        self.rules.sort_by(|a, b| self.ring.order.compare(a.head(), b.head()));
        let mut reduced = Vec::with_capacity(self.rules.len());
        for rule in self.rules {
            budget.work((rule.terms.len() * (1 + reduced.len() / 16)) as u64)?;
            let Some(at) = rule.terms.iter().position(|term| rule_for(&reduced, &term.monomial).is_some()) else {
                reduced.push(rule);
                continue;
            };
            let mut reduction = Reduction::multiple(self.ring, &rule, &Monomial::default(), budget)?;
            reduction.reduce(at, &reduced, |_, _| {}, budget)?;
            let rewritten = reduction.into_rule(budget)?.expect("the head stays");
            self.terms = self.terms - rule.terms.len() + rewritten.terms.len();
            budget.admit_terms(self.terms)?;
            reduced.push(rewritten);
        }
        reduced.reverse();
        Ok(reduced)
    }
}
