//! From the equations that search has put in force to the checked basis of a solution.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use tenon_constraints::algebra::{Algebra, Equation, Id, Ideal};
use tenon_domains::polynomial::{Budget, Unknown};
use tenon_kernel::{Solver, View};

use super::Solution;
use super::search::Request;
use crate::algebra::{Checker, Presented, expand};
use crate::expr::{Node, Op, Term};
use crate::slab::Key;
use crate::{AnyVar, Result, Value};

/// An equation of a constraint, a preference or an assumption.
struct Stated<'a> {
    node: &'a Arc<Node>,
    expanded: Option<Result<Equation, Unknown>>,
}

pub(super) struct Bases<'a> {
    request: &'a Request<'a>,
    algebra: Algebra,
    /// The solver's equations. One that is conditional has a position among the watched views.
    posted: Vec<(Id, Option<usize>)>,
    stated: Vec<Stated<'a>>,
    /// The ideal that the next two belong to.
    ideal: Option<Ideal>,
    pub presented: Presented,
    /// The addresses of the stated equations that hold.
    pub holding: FxHashSet<usize>,
    outputs: Vec<Key>,
    /// The outputs of the solutions so far, if two assignments that search lists may agree on them.
    listed: Option<FxHashSet<Vec<Value>>>,
}

impl<'a> Bases<'a> {
    /// Adds the literals of the conditional equations to `watched`, and to `listed` if they tell solutions apart.
    pub fn new(
        request: &'a Request<'a>,
        solver: &mut Solver,
        watched: &mut Vec<View>,
        listed: Option<&mut Vec<View>>,
    ) -> Self {
        let (model, algebra, first) = (request.model, Algebra::of(solver), watched.len());
        algebra.begin(request.options.sizes);
        let mut watch = |view: View| {
            watched.push(view);
            watched.len() - 1
        };
        let posted = algebra.equations().into_iter().map(|(id, lit)| (id, lit.map(|lit| watch(lit.into())))).collect();
        let (outputs, mut may_repeat) = (request.outputs(), false);
        if let Some(listed) = listed.filter(|_| outputs.iter().any(|key| model.rank(key.index).is_some())) {
            listed.extend(watched[first..].iter().filter(|&&view| solver.constant(view).is_none()));
            may_repeat = watched.len() > first;
        }
        Self {
            request,
            algebra,
            posted,
            stated: stated(&request.conjuncts),
            ideal: None,
            presented: Presented::default(),
            holding: FxHashSet::default(),
            outputs,
            listed: may_repeat.then(FxHashSet::default),
        }
    }

    /// Turns to the assignment in which the watched view at each position has the value that `code` gives. Returns
    /// whether its equations have a solution.
    pub fn read(&mut self, code: &impl Fn(usize) -> i64) -> Result<bool, Unknown> {
        let Request { model, options, limits, .. } = self.request;
        let in_force = self.posted.iter().filter(|(_, position)| position.is_none_or(|at| code(at) == 1));
        let ids: Vec<Id> = in_force.map(|posted| posted.0).collect();
        let Some(ideal) = self.algebra.ideal(&ids, limits)? else { return Ok(false) };
        if self.ideal.as_ref() == Some(&ideal) {
            return Ok(true);
        }
        self.ideal = None;
        self.holding.clear();
        let interrupt = &mut || limits.reached();
        let budget = &mut options.sizes.budget().interrupted_by(interrupt);
        let (presented, ordered) = Presented::new(model, &self.outputs, &ideal, budget)?;
        let mut checker = Checker::new(model, &ordered, limits);
        let rank = |index| model.rank(index).expect("expressions are typed");
        for Stated { node, expanded } in &mut self.stated {
            let holds = match expanded.get_or_insert_with(|| expand(node, &rank, budget)) {
                Err(Unknown::Interrupted) => return Err(Unknown::Interrupted),
                // It is not in force, or there would be no ideal.
                Err(_) => false,
                Ok(equation) if ideal.contains(equation, budget)? => {
                    checker.accepts(node).ok_or(Unknown::Interrupted)?
                }
                // Ranking puts in force every preference that it can, and so all that are implied.
                Ok(equation) => {
                    options.ignores_preferences && model.preferences > 0 && is_implied(&ideal, equation, budget)?
                }
            };
            self.holding.extend(holds.then(|| Arc::as_ptr(node).addr()));
        }
        (self.presented, self.ideal) = (presented, Some(ideal));
        Ok(true)
    }

    /// Whether `solution`, the last that was read, differs from all before it.
    pub fn is_new(&mut self, solution: &Solution) -> Result<bool> {
        let Some(listed) = &mut self.listed else { return Ok(true) };
        let value = |&key: &Key| match self.presented.mentions.get(&key) {
            Some(equations) => Ok(Value::Equations(equations.clone())),
            None => solution.value(AnyVar(key)),
        };
        Ok(listed.insert(self.outputs.iter().map(value).collect::<Result<_>>()?))
    }
}

/// Whether a power of `equation` reduces to zero.
fn is_implied(ideal: &Ideal, equation: &Equation, budget: &mut Budget) -> Result<bool, Unknown> {
    if let Equation::Numeric(polynomial) = equation { ideal.numeric.implies(polynomial, budget) } else { Ok(false) }
}

fn stated<'a>(conditions: &[&'a Term]) -> Vec<Stated<'a>> {
    let (mut pending, mut seen, mut found) = (conditions.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        match term {
            _ if !term.has_algebra() || term.shared().is_some_and(|identity| !seen.insert(identity)) => {}
            Term::Node(node) if matches!(node.op, Op::Algebra(_)) => found.push(Stated { node, expanded: None }),
            Term::Node(node) => pending.extend(&node.arguments),
            _ => {}
        }
    }
    found
}
