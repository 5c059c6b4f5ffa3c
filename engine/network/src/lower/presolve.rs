//! Choosing the kernel's variables for a fixed model.
//!
//! A constraint on one variable goes into its domain. Variables that differ by a sign and an offset, as a Boolean and
//! its integer do, become views of one. A Boolean that only names a comparison with a constant becomes the literal of
//! that atom.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tenon_constraints::linear::{self, Relation, Sum};
use tenon_constraints::stride;
use tenon_domains::IntSet;
use tenon_kernel::{Limits, Solver, View};

use super::time::stride_of;
use crate::expr::{Op, Term};
use crate::model::Model;
use crate::values::Values;

/// Only sums with at most this many variables are looked into.
const MAX_TERMS: usize = 4;
/// Variables further apart than this stay separate, which keeps all offsets far from overflow.
const MAX_OFFSET: i128 = 1 << 30;

/// Makes a view for each variable, and returns them with the conjuncts that they do not account for.
pub(super) fn presolve<'t>(
    model: &Model,
    conjuncts: &[&'t Term],
    solver: &mut Solver,
    limits: &Limits,
) -> Option<(Vec<View>, Vec<&'t Term>)> {
    let keys = model.variables.keys();
    let mut classes = Classes {
        links: (0..model.variables.places() as u32).map(Link::to).collect(),
        domains: Vec::new(),
        views: Vec::new(),
        exclusions: FxHashMap::default(),
    };
    classes.domains.resize(classes.links.len(), [0].into());
    classes.views.resize(classes.links.len(), None);
    for key in &keys {
        match &model.variables[key.index].domain {
            Values::Codes(codes) => classes.domains[key.index as usize].clone_from(codes),
            Values::Starts(starts) => classes.domains[key.index as usize] = starts.hull(),
            other => classes.views[key.index as usize] = Some(other.declare(solver)),
        }
    }

    let mut rest = conjuncts.to_vec();
    // What the first pass fixes leaves more constraints on one or two variables for the second.
    for _ in 0..2 {
        rest.retain(|term| !classes.absorb(term));
        classes.apply_exclusions();
        if limits.reached() {
            return None;
        }
    }
    rest.retain(|term| !classes.name_atom(term, solver));
    let mut views = vec![View::constant(0); classes.links.len()];
    keys.iter().for_each(|key| views[key.index as usize] = classes.view(key.index, solver));
    let strides = keys.iter().filter_map(|key| match &model.variables[key.index].domain {
        Values::Starts(starts) => Some(stride_of(views[key.index as usize], starts)),
        _ => None,
    });
    stride::post(solver, strides);
    Some((views, rest))
}

/// `sign * root + offset`.
#[derive(Clone, Copy)]
struct Link {
    root: u32,
    sign: i64,
    offset: i64,
}

impl Link {
    fn to(root: u32) -> Self {
        Self { root, sign: 1, offset: 0 }
    }

    /// The same value in terms of the root that `next` gives for this one's.
    fn then(self, next: Self) -> Self {
        Self { root: next.root, sign: self.sign * next.sign, offset: self.sign * next.offset + self.offset }
    }

    /// The values of the root for which this is one of `values`.
    fn preimage(self, values: &IntSet) -> IntSet {
        IntSet::from_ranges(values.ranges().iter().map(|run| {
            let [a, b] = [run.0, run.1].map(|value| value.saturating_sub(self.offset).saturating_mul(self.sign));
            (a.min(b), a.max(b))
        }))
    }
}

/// `Σ weight * root + constant`, over different roots that are not fixed.
#[derive(Default)]
struct Linear {
    terms: SmallVec<[(i128, u32); MAX_TERMS]>,
    constant: i128,
}

/// All by the index of the variable. Domains and views are those of roots.
struct Classes {
    links: Vec<Link>,
    domains: Vec<IntSet>,
    views: Vec<Option<View>>,
    /// Values to take out all at once: one by one they would cost quadratic time.
    exclusions: FxHashMap<u32, Vec<(i64, i64)>>,
}

impl Classes {
    fn find(&mut self, variable: u32) -> Link {
        loop {
            let link = self.links[variable as usize];
            let next = self.links[link.root as usize];
            if next.root == link.root {
                return link;
            }
            // Halving the whole path keeps a long chain of equalities near linear.
            let mut at = variable;
            while self.links[at as usize].root != at {
                let link = self.links[at as usize];
                self.links[at as usize] = link.then(self.links[link.root as usize]);
                at = self.links[at as usize].root;
            }
        }
    }

    /// Takes `term` into the domains and the classes, if that says all that it does.
    fn absorb(&mut self, term: &Term) -> bool {
        let (op, arguments) = match term {
            Term::Variable(index, _) => return self.restrict(*index, &[1].into()),
            Term::Node(node) => (&node.op, &node.arguments[..]),
            Term::Constant(_) => return false,
        };
        match (op, arguments) {
            (Op::Not, &[Term::Variable(index, _)]) => self.restrict(index, &[0].into()),
            (Op::Not, [Term::Node(inner)]) => match (&inner.op, &inner.arguments[..]) {
                (Op::In(set), &[Term::Variable(index, _)]) => self.exclude(index, set),
                _ => false,
            },
            (Op::In(set), &[Term::Variable(index, _)]) => self.restrict(index, set),
            (&Op::Compare(relation), [left, right]) => {
                self.difference(left, right).is_some_and(|linear| self.absorb_linear(&linear, relation))
            }
            _ => false,
        }
    }

    fn absorb_linear(&mut self, linear: &Linear, relation: Relation) -> bool {
        match (&linear.terms[..], relation) {
            (&[(weight @ (1 | -1), x)], _) => {
                let bound = linear::saturate(-linear.constant);
                let values = IntSet::from(match relation {
                    Relation::Eq | Relation::Ne => bound..=bound,
                    Relation::Le => i64::MIN..=bound,
                    Relation::Lt => i64::MIN..=bound - 1,
                    Relation::Ge => bound..=i64::MAX,
                    Relation::Gt => bound + 1..=i64::MAX,
                });
                let values = Link { root: x, sign: weight as i64, offset: 0 }.preimage(&values);
                if relation == Relation::Ne { self.exclude(x, &values) } else { self.restrict(x, &values) }
            }
            (&[(a, x), (b, y)], Relation::Eq) if a.abs() == b.abs() && linear.constant % a == 0 => {
                self.merge(x, y, -b / a, -linear.constant / a)
            }
            (&[(a, x), (b, y)], Relation::Ne) if a == -b && linear.constant == 0 => {
                let is_boolean = |root: u32| self.domains[root as usize].ranges() == [(0, 1)];
                is_boolean(x) && is_boolean(y) && self.merge(x, y, -1, 1)
            }
            _ => false,
        }
    }

    fn restrict(&mut self, variable: u32, values: &IntSet) -> bool {
        let link = self.find(variable);
        let domain = &mut self.domains[link.root as usize];
        *domain = domain.intersection(&link.preimage(values));
        true
    }

    fn exclude(&mut self, variable: u32, values: &IntSet) -> bool {
        self.exclusions.entry(variable).or_default().extend(values.ranges());
        true
    }

    fn apply_exclusions(&mut self) {
        for (variable, runs) in std::mem::take(&mut self.exclusions) {
            let link = self.find(variable);
            let domain = &mut self.domains[link.root as usize];
            *domain = domain.difference(&link.preimage(&IntSet::from_ranges(runs)));
        }
    }

    /// Makes the root `x` equal `sign * y + offset`.
    fn merge(&mut self, x: u32, y: u32, sign: i128, offset: i128) -> bool {
        if offset.abs() > MAX_OFFSET {
            return false;
        }
        // The older variable stays the root: it is more likely to be one that the model's author declared.
        let (child, link) = match (sign as i64, offset as i64) {
            (sign, offset) if y < x => (x, Link { root: y, sign, offset }),
            (sign, offset) => (y, Link { root: x, sign, offset: -sign * offset }),
        };
        self.links[child as usize] = link;
        let values = std::mem::take(&mut self.domains[child as usize]);
        self.restrict(child, &values)
    }

    /// `left - right`, if that is a short linear sum.
    fn difference(&mut self, left: &Term, right: &Term) -> Option<Linear> {
        let mut linear = Linear::default();
        self.add(&mut linear, 1, left)?;
        self.add(&mut linear, -1, right)?;
        linear.terms.retain(|term| term.0 != 0);
        Some(linear)
    }

    fn add(&mut self, linear: &mut Linear, weight: i128, term: &Term) -> Option<()> {
        match term {
            _ if weight.abs() > MAX_OFFSET || term.depth() > 3 => return None,
            Term::Constant(value) => linear.constant += weight * i128::from(*value),
            Term::Variable(index, _) => {
                let link = self.find(*index);
                linear.constant += weight * i128::from(link.offset);
                let weight = weight * i128::from(link.sign);
                match (
                    self.domains[link.root as usize].ranges(),
                    linear.terms.iter().position(|term| term.1 == link.root),
                ) {
                    (&[(first, last)], _) if first == last => linear.constant += weight * i128::from(first),
                    (_, Some(known)) => linear.terms[known].0 += weight,
                    _ if linear.terms.len() < MAX_TERMS => linear.terms.push((weight, link.root)),
                    _ => return None,
                }
            }
            Term::Node(node) => {
                let factor = |index: usize| match &node.op {
                    Op::Add => Some(1),
                    Op::Negate => Some(-1),
                    Op::Weighted(weights) => Some(i128::from(weights[index])),
                    _ => None,
                };
                node.is_linear().then_some(())?;
                for (index, argument) in node.arguments.iter().enumerate() {
                    self.add(linear, weight * factor(index)?, argument)?;
                }
            }
        }
        Some(())
    }

    /// If `term` says that a Boolean with no view yet is true exactly when an atom holds, makes it that atom's literal.
    fn name_atom(&mut self, term: &Term, solver: &mut Solver) -> bool {
        let Term::Node(node) = term else { return false };
        let (
            Op::Compare(Relation::Eq),
            [Term::Variable(index, _), Term::Node(inner)] | [Term::Node(inner), Term::Variable(index, _)],
        ) = (&node.op, &node.arguments[..])
        else {
            return false;
        };
        let (&Op::Compare(relation), [left, right]) = (&inner.op, &inner.arguments[..]) else { return false };
        let link = self.find(*index);
        let truth_values = link.preimage(&(0..=1).into());
        let Some(Linear { terms, constant }) = self.difference(left, right) else { return false };
        let &[(weight, x)] = &terms[..] else { return false };
        if x == link.root
            || self.views[link.root as usize].is_some()
            || self.domains[link.root as usize] != truth_values
        {
            return false;
        }
        let sum = Sum::constant(constant).plus(weight, self.view(x, solver));
        let Some(atom) = linear::as_atom(solver, &sum, relation) else { return false };
        let lit = solver.literal(atom).is(link.sign > 0);
        self.views[link.root as usize] = truth_values.min().and_then(|least| solver.shifted(lit.into(), least));
        true
    }

    fn view(&mut self, variable: u32, solver: &mut Solver) -> View {
        let Link { root, sign, offset } = self.find(variable);
        let x = *self.views[root as usize].get_or_insert_with(|| solver.new_int(&self.domains[root as usize]));
        // Only a class with no values, whose view is never read, can be out of range.
        solver.shifted(if sign < 0 { -x } else { x }, offset).unwrap_or(x)
    }
}
