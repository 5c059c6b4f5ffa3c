//! The values that an expression has left.

use std::sync::Arc;

use tenon_domains::{MAX_INT, MIN_INT};

use super::{Consistency, Options};
use crate::attachments::{Objects, object_type};
use crate::live::Live;
use crate::lower::Lowering;
use crate::value::Sort;
use crate::values::{Combination, Values};
use crate::{Algebraic, AlgebraicBool, Error, Expr, Language, Network, Result, Type};

impl Network {
    /// The values that `expr` has left after [`propagate`](Self::propagate), supposing that it is defined. This is how
    /// to look at an attribute.
    pub fn domain_of<T: Type>(&mut self, expr: &Expr<T>) -> Result<T::Set> {
        if [Algebraic::PLURAL, AlgebraicBool::PLURAL].contains(&T::PLURAL) {
            return Err(Error::values_of_algebraic());
        }
        crate::algebra::refuse(&expr.term)?;
        self.model.admit(&expr.term)?;
        if !self.model.catalog.is_empty()
            && let Some((ground, mut values)) = self.relaxation(Some(&expr.term), &Options::new())?
        {
            return ground.domain_of(&Expr::<T>::new(values.remove(0)));
        }
        let widest = match object_type(&self.model, &expr.term)? {
            Some((plugin, kind)) => {
                Values::Objects(Arc::new(Objects { plugin: plugin.clone(), kind, name: String::new(), keys: None }))
            }
            None if T::PLURAL == f64::PLURAL => return self.real_domain(expr),
            None if T::PLURAL == String::PLURAL => Values::Strings(Language::all()),
            None => Values::Codes((MIN_INT..=MAX_INT).into()),
        };
        self.model.check_stack()?;
        let limits = super::thread_limits();
        let Live { solver, views, .. } =
            Live::ensure(&mut self.live, &self.model, &limits).ok_or(Error::Interrupted)?;
        let (group, x) =
            solver.group(|solver| Lowering::new(solver, views, &self.model.interned).objective(&expr.term));
        let outcome = super::consistency(solver.propagate(&limits));
        let values = match (&outcome, &widest) {
            (Ok(Consistency::Unsatisfiable) | Err(_), _) => widest.none(),
            (_, Values::Codes(_)) => widest.report(solver, x).combine(Combination::Intersection, &widest),
            _ => widest.report(solver, x),
        };
        solver.retract(group);
        outcome.map(|_| T::set(values, &self.model.interned))
    }

    /// A real expression has no variable of its own, so it gets one for a moment.
    fn real_domain<T: Type>(&mut self, expr: &Expr<T>) -> Result<T::Set> {
        self.push();
        let line = Values::Reals(Box::new((..).into()));
        let values = self
            .add_variable::<T>("", Sort::Real, line)
            .and_then(|x| self.post(x.eq(expr)).and_then(|_| self.domain(x)));
        self.pop().and(values)
    }
}
