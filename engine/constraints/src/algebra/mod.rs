//! Polynomial equations over the complex numbers, and Boolean equations.
//!
//! Their variables are unknown to the kernel. Each equation is a literal, and the theory keeps a Gröbner basis of the
//! true ones. It is in the graded reverse lexicographic order, since consistency does not depend on the order.

mod ideal;
mod theory;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use ideal::{Equation, Ideal};
use tenon_domains::polynomial::{Budget, Unknown};
use tenon_kernel::{
    Atom, Branch, Context, Domains, Halt, Limits, Lit, Outcome, Priority, Propagator, Solver, Subscriptions, Turn,
};
use tenon_limits::Limit;
pub use theory::Id;
use theory::{Theory, Verdict};

/// Equations are judged before the other theories choose values.
const RANK: u8 = 0;

/// Multiplies an equation out. That can explode, so it waits until there are limits to obey.
pub type Expansion = Box<dyn Fn(&mut Budget) -> Result<Equation, Unknown> + Send>;

/// How large polynomials may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sizes {
    /// The terms that are needed at once.
    pub terms: usize,
    /// The total degree of a term.
    pub degree: u32,
    /// The bits of a numerator or a denominator.
    pub bits: u64,
}

impl Default for Sizes {
    fn default() -> Self {
        let terms = Limit::BasisTerms.get().try_into().unwrap_or(usize::MAX);
        Self { terms, degree: Limit::BasisDegree.get() as u32, bits: Limit::BasisBits.get() }
    }
}

impl Sizes {
    /// A budget for one computation.
    pub fn budget<'a>(self) -> Budget<'a> {
        Budget::new(self.terms, self.degree, self.bits)
    }
}

/// A handle to the equations of one solver.
#[derive(Clone)]
pub struct Algebra(Arc<Mutex<Theory>>);

impl Algebra {
    /// The equations of `solver`.
    pub fn of(solver: &mut Solver) -> Self {
        Self(solver.shared())
    }

    fn lock(&self) -> MutexGuard<'_, Theory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Puts an equation in force exactly when `condition` is true. It belongs to the open group.
    pub fn post(&self, solver: &mut Solver, condition: Lit, expansion: Expansion) {
        if solver.truth(condition) == Some(false) {
            return;
        }
        // A literal of its own makes every reason that has the equation go with its group.
        let lit = solver.new_bool();
        solver.add_clause([!condition, lit]);
        solver.add_clause([condition, !lit]);
        let id = self.lock().add(lit, condition != Lit::TRUE, expansion);
        solver.post(Watcher { algebra: self.clone(), id, lit });
    }

    /// Sets the sizes for the propagation or the search that follows.
    pub fn begin(&self, sizes: Sizes) {
        self.lock().begin(sizes);
    }

    /// Each equation, oldest first, with its literal unless it is always in force.
    pub fn equations(&self) -> Vec<(Id, Option<Lit>)> {
        self.lock().entries.iter().map(|(&id, entry)| (id, entry.is_conditional.then_some(entry.lit))).collect()
    }

    /// The equations whose literals are true, oldest first.
    pub fn in_force(&self, domains: &Domains) -> Vec<Id> {
        self.lock().in_force(domains)
    }

    /// The ideal of these equations, oldest first, unless they have no solution.
    pub fn ideal(&self, ids: &[Id], limits: &Limits) -> Result<Option<Ideal>, Unknown> {
        Ok(match self.lock().judge(ids, limits)? {
            Verdict::Consistent(ideal) => Some(ideal),
            Verdict::Refuted(_) => None,
        })
    }
}

/// Lives as long as its equation, and takes it out when it is dropped.
struct Watcher {
    algebra: Algebra,
    id: Id,
    lit: Lit,
}

fn reason(theory: &Theory, core: &[Id]) -> Vec<Atom> {
    core.iter().map(|id| theory.entries[id].lit.into()).collect()
}

impl Propagator for Watcher {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.min(self.lit.into());
        on.priority(Priority::Slow);
        on.branches(Turn::Late(RANK));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let mut theory = self.algebra.lock();
        // What the layers hold is consistent, and any other true equation wakes a watcher of its own.
        if !context.is_true(self.lit) || theory.entries[&self.id].is_held {
            return Ok(());
        }
        let ids = theory.in_force(context);
        if theory.explosion_within(&ids).is_some() {
            return Ok(());
        }
        match theory.judge(&ids, context.limits()) {
            Ok(Verdict::Refuted(core)) => context.fail(&reason(&theory, &core)[..]),
            Err(Unknown::Interrupted) => context.check_limits(),
            Ok(Verdict::Consistent(_)) | Err(_) => Ok(()),
        }
    }

    fn branch(&mut self, domains: &Domains, limits: &Limits) -> Branch {
        let mut theory = self.algebra.lock();
        // The first equation speaks for all.
        if theory.entries.keys().next() != Some(&self.id) {
            return Branch::Settled;
        }
        let ids = theory.in_force(domains);
        match theory.judge(&ids, limits) {
            Ok(Verdict::Consistent(_)) => Branch::Settled,
            Ok(Verdict::Refuted(core)) => Branch::Fail(reason(&theory, &core)),
            Err(Unknown::Interrupted) => Branch::Halt(Halt::Interrupted),
            Err(cause) => Branch::Stuck(cause.to_string()),
        }
    }

    fn branch_ahead(&mut self, _: &Domains, _: &Limits) -> Branch {
        Branch::Settled
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.algebra.lock().remove(self.id);
    }
}
