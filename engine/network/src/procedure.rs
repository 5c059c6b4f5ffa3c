//! Constraints that the user writes as code.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use tenon_domains::IntSet;
use tenon_kernel::{Atom, Context, Lazy, Lit, Outcome, Priority, Propagator, Solver, Stop, Subscriptions, View};

use crate::expr::{Op, terms};
use crate::{Error, Expr, MAX_INT, Result};

/// A constraint written as code that narrows domains. Turn it into an expression with [`procedure`].
///
/// It explains nothing, and still takes part in learning and retraction: Tenon takes the domains that it could read
/// as the reason for what it did.
///
/// ```
/// # use tenon_network::*;
/// /// The second variable is twice the first.
/// struct Double;
///
/// impl Procedure for Double {
///     fn narrow(&self, scope: &mut Scope<'_, '_>) -> Result<(), Failure> {
///         scope.set_min(1, 2 * scope.min(0))?;
///         scope.set_max(1, 2 * scope.max(0))
///     }
/// }
///
/// let mut net = Network::new();
/// let (x, y) = (net.int("x", 3..=9)?, net.int("y", 0..=7)?);
/// net.post(procedure(Double, [x, y]))?;
/// assert_eq!(net.solve()?.solutions()[0].get(y)?, 6);
/// # Ok::<(), Error>(())
/// ```
pub trait Procedure: Send + Sync + 'static {
    /// Removes values that are in no solution of the constraint. It runs whenever one of its variables changes.
    ///
    /// When all the variables are fixed, it must fail exactly if they violate the constraint. What it does must depend
    /// on the domains alone.
    fn narrow(&self, scope: &mut Scope<'_, '_>) -> Result<(), Failure>;

    /// What error messages call it.
    fn name(&self) -> &str {
        std::any::type_name::<Self>()
    }
}

/// The constraint that `procedure` defines on `xs`. Like any other, it can be negated and combined.
pub fn procedure(procedure: impl Procedure, xs: impl IntoIterator<Item: Into<Expr<i64>>>) -> Expr<bool> {
    Expr::apply(Op::Procedure(Arc::new(procedure)), terms(xs))
}

/// Why a [`Procedure`] stops.
#[derive(Debug)]
#[non_exhaustive]
pub enum Failure {
    /// The constraint cannot hold within these domains.
    Conflict,
    /// The procedure could not do its work. The call that ran it fails with this message, and nothing is learned.
    Error(String),
}

/// The variables of a [`Procedure`], by their index among its arguments.
pub struct Scope<'a, 'k>(Access<'a, 'k>);

enum Access<'a, 'k> {
    Kernel { context: &'a mut Context<'k>, xs: &'a [View], stop: Option<Stop> },
    Assignment { values: &'a [i64], violated: bool },
}

impl Scope<'_, '_> {
    /// The number of variables.
    pub fn arity(&self) -> usize {
        match &self.0 {
            Access::Kernel { xs, .. } => xs.len(),
            Access::Assignment { values, .. } => values.len(),
        }
    }

    /// The least value of variable `index`.
    pub fn min(&self, index: usize) -> i64 {
        match &self.0 {
            Access::Kernel { context, xs, .. } => context.min(xs[index]),
            Access::Assignment { values, .. } => values[index],
        }
    }

    /// The greatest value of variable `index`.
    pub fn max(&self, index: usize) -> i64 {
        match &self.0 {
            Access::Kernel { context, xs, .. } => context.max(xs[index]),
            Access::Assignment { values, .. } => values[index],
        }
    }

    /// The value of variable `index`, if it has one left.
    pub fn value(&self, index: usize) -> Option<i64> {
        Some(self.min(index)).filter(|&min| min == self.max(index))
    }

    /// Whether variable `index` can be `value`.
    pub fn contains(&self, index: usize, value: i64) -> bool {
        match &self.0 {
            Access::Kernel { context, xs, .. } => context.contains(xs[index], value),
            Access::Assignment { values, .. } => values[index] == value,
        }
    }

    /// All the values of variable `index`.
    pub fn domain(&self, index: usize) -> IntSet {
        match &self.0 {
            Access::Kernel { context, xs, .. } => context.domain(xs[index]),
            Access::Assignment { values, .. } => [values[index]].into(),
        }
    }

    /// Removes the values of variable `index` below `min`. Like its siblings, it fails if that leaves none.
    pub fn set_min(&mut self, index: usize, min: i64) -> Result<(), Failure> {
        self.require(index, |x| x.ge(min), |value| value >= min)
    }

    /// Removes the values of variable `index` above `max`.
    pub fn set_max(&mut self, index: usize, max: i64) -> Result<(), Failure> {
        self.require(index, |x| x.le(max), |value| value <= max)
    }

    /// Removes all values of variable `index` but `value`.
    pub fn fix(&mut self, index: usize, value: i64) -> Result<(), Failure> {
        self.require(index, |x| x.eq(value), |other| other == value)
    }

    /// Removes `value` from variable `index`.
    pub fn remove(&mut self, index: usize, value: i64) -> Result<(), Failure> {
        self.require(index, |x| x.ne(value), |other| other != value)
    }

    fn require(
        &mut self,
        index: usize,
        atom: impl Fn(View) -> Atom,
        holds: impl Fn(i64) -> bool,
    ) -> Result<(), Failure> {
        // A conflict stands even if the procedure ignores it and goes on.
        let failed = match &mut self.0 {
            Access::Kernel { context, xs, stop } => {
                *stop = stop.take().or_else(|| context.set(atom(xs[index]), Lazy(0)).err());
                stop.is_some()
            }
            Access::Assignment { values, violated } => {
                *violated |= !holds(values[index]);
                *violated
            }
        };
        if failed { Err(Failure::Conflict) } else { Ok(()) }
    }
}

/// Whether the procedure ran to its end.
fn run(procedure: &dyn Procedure, scope: &mut Scope<'_, '_>) -> Result<bool> {
    let cause = match catch_unwind(AssertUnwindSafe(|| procedure.narrow(scope))) {
        Ok(Ok(())) => return Ok(true),
        Ok(Err(Failure::Conflict)) => return Ok(false),
        Ok(Err(Failure::Error(message))) => message,
        Err(panic) => {
            let text =
                panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
            format!("it panicked: {}", text.unwrap_or("no message"))
        }
    };
    Err(Error::Procedure { name: procedure.name().into(), cause })
}

/// Whether the constraint holds for these values.
pub(crate) fn accepts(procedure: &dyn Procedure, values: &[i64]) -> Result<bool> {
    let mut scope = Scope(Access::Assignment { values, violated: false });
    Ok(run(procedure, &mut scope)? && matches!(scope.0, Access::Assignment { violated: false, .. }))
}

/// Posts that `condition` implies that the constraint `holds`, or that it does not.
pub(crate) fn post(solver: &mut Solver, condition: Lit, procedure: &Arc<dyn Procedure>, xs: Vec<View>, holds: bool) {
    solver.post_if(condition, Adapter { procedure: procedure.clone(), xs, holds });
}

struct Adapter {
    procedure: Arc<dyn Procedure>,
    xs: Vec<View>,
    holds: bool,
}

impl Propagator for Adapter {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().for_each(|&x| if self.holds { on.change(x) } else { on.fixed(x) });
        on.priority(Priority::Last);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let succeeded = if self.holds {
            let mut scope = Scope(Access::Kernel { context, xs: &self.xs, stop: None });
            match (run(self.procedure.as_ref(), &mut scope), scope.0) {
                (Ok(_), Access::Kernel { stop: Some(stop), .. }) => return Err(stop),
                (result, _) => result,
            }
        } else {
            let in_range = |value: &i64| value.abs() <= MAX_INT;
            let values: Option<Vec<i64>> = self.xs.iter().map(|&x| context.value(x).filter(in_range)).collect();
            values.map_or(Ok(true), |values| accepts(self.procedure.as_ref(), &values).map(|accepted| !accepted))
        };
        match succeeded {
            Ok(true) => Ok(()),
            Ok(false) => context.fail(Lazy(0)),
            Err(error) => context.abort(Box::new(error)),
        }
    }
}
