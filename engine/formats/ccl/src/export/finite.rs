//! Finite domains for the variables of a network, and the tuples that some of its conditions allow.

use std::ops::{Bound, ControlFlow};

use tenon_network::{
    Algebraic, AlgebraicBool, AnyVar, Conjunct, Error, Explain, Expr, Language, Network, Object, Options, RealSet,
    Result, Status, Type, Value, Var, with_only,
};
use tenon_text::quoted;

use super::groups::Group;
use super::{check_time, max_terms};
use crate::terms::LARGEST_WHOLE;

/// A wider range of integers is narrowed by propagation before its tuples are listed.
const MAX_DECLARED: u64 = 1000;

/// A copy of a network, in which a domain that is too large gives way to what propagation leaves of it.
pub(super) struct Finite(Network);

impl Finite {
    pub fn new(network: &Network, conjuncts: &[Conjunct]) -> Result<Self> {
        let mut copy = with_only(network, &network.variables())?;
        conjuncts.iter().try_for_each(|conjunct| copy.post(&conjunct.condition).and(check_time()))?;
        Ok(Self(copy))
    }

    pub fn network(&self) -> &Network {
        &self.0
    }

    /// Makes the domain of `var` finite, or says why it is not.
    pub fn bound(&mut self, var: AnyVar) -> Result<()> {
        let is_few = |language: &Language| language.strings(max_terms()).is_ok_and(|texts| texts.is_some());
        let are_points = |set: &RealSet| {
            set.exact_intervals().iter().all(|ends| matches!(ends, (Bound::Included(a), Bound::Included(b)) if a == b))
        };
        let cause = if let Ok(int) = self.0.typed::<i64>(var) {
            self.narrow(int, |set| set.len() <= MAX_DECLARED)?;
            let is_bounded = self.0.declared(int)?.is_subset(&(-LARGEST_WHOLE..=LARGEST_WHOLE).into());
            (!is_bounded).then_some("it is an integer with no bounds: give it a range".into())
        } else if let Ok(text) = self.0.typed::<String>(var) {
            let cause = format!("it is a string with infinitely many values, or over {}", max_terms());
            (!self.narrow(text, is_few)?).then_some(cause)
        } else if let Ok(real) = self.0.typed::<f64>(var) {
            (!self.narrow(real, are_points)?).then_some("it is a real with infinitely many values".into())
        } else if self.0.typed::<Algebraic>(var).is_ok() || self.0.typed::<AlgebraicBool>(var).is_ok() {
            Some("it is algebraic, and CCL has lists of values but no equations".into())
        } else {
            self.0
                .typed::<Object>(var)
                .is_ok()
                .then_some("it is an object, and only its plugin knows its values".into())
        };
        cause
            .map_or(Ok(()), |cause| Err(Error::Invalid(format!("{} cannot be exported: {cause}", label(&self.0, var)))))
    }

    /// Whether the domain of `var` is small, if need be after propagation.
    fn narrow<T: Type<Set: tenon_network::Domain<T>>>(
        &mut self,
        var: Var<T>,
        is_small: impl Fn(&T::Set) -> bool,
    ) -> Result<bool> {
        if is_small(&self.0.declared(var)?) {
            return Ok(true);
        }
        let left = self.0.domain(var)?;
        let is_small = is_small(&left);
        self.0.narrow(var, left).map(|()| is_small)
    }

    /// The values of `shown` under which `conjuncts`, which are about `variables`, can hold: ascending, row after row.
    /// `None` if there are more than `room`.
    pub fn rows(
        &self,
        variables: &[AnyVar],
        shown: &[AnyVar],
        conjuncts: &[&Conjunct],
        room: usize,
    ) -> Result<Option<Vec<Value>>> {
        let (mut rows, mut is_exact) = (Vec::new(), true);
        let options = options().all().outputs(shown.iter().copied());
        let answer = self.part(variables, conjuncts)?.for_each_solution(&options, |solution| {
            is_exact &= !solution.is_approximate();
            rows.push(shown.iter().map(|&var| solution.value(var)).collect::<Result<Vec<_>>>());
            if rows.len() * shown.len() > room { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if rows.len() * shown.len() > room {
            return Ok(None);
        } else if !answer.is_complete() || !is_exact {
            let names: Vec<String> = shown.iter().map(|&var| label(&self.0, var)).collect();
            let cause = answer.cause().unwrap_or("a condition on them cannot be decided");
            return Err(Error::Invalid(format!("the values of {} cannot be listed: {cause}", names.join(", "))));
        }
        let mut rows = rows.into_iter().collect::<Result<Vec<_>>>()?;
        rows.sort_unstable();
        rows.dedup();
        Ok(Some(rows.concat()))
    }

    /// Whether it is known that no values of its variables break `group`.
    pub fn always_holds(&self, group: &Group) -> Result<bool> {
        if group.variables.len() > group.shown.len() {
            return Ok(false);
        }
        let broken = !Expr::all(group.conjuncts.iter().map(|conjunct| &conjunct.condition));
        Ok(self.part(&group.variables, &[])?.solve_with(&options().assume(broken))?.status() == Status::Unsatisfiable)
    }

    pub fn can_hold(&self, group: &Group) -> Result<bool> {
        match self.part(&group.variables, &group.conjuncts)?.solve_with(&options())?.status() {
            Status::Unsatisfiable => Ok(false),
            Status::Satisfiable => Ok(true),
            _ => Err(Error::Invalid("a condition on no variable cannot be decided".into())),
        }
    }

    fn part(&self, variables: &[AnyVar], conjuncts: &[&Conjunct]) -> Result<Network> {
        check_time()?;
        let mut part = with_only(&self.0, variables)?;
        conjuncts.iter().try_for_each(|conjunct| part.post(&conjunct.condition).map(drop)).map(|()| part)
    }
}

fn options() -> Options {
    Options::new().explain(Explain::No)
}

/// What messages call `var`.
pub(super) fn label(network: &Network, var: AnyVar) -> String {
    network.variable_name(var).ok().filter(|name| !name.is_empty()).map_or("a variable with no name".into(), quoted)
}
