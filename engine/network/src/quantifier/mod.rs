//! Universal quantification, by eliminating the bound variable.
//!
//! The condition is stated once on a placeholder. `cases` lists the ways in which it can be false, and the theory of
//! the type says of each, without the placeholder, whether some value of the domain goes that way. What is left is
//! searched for a counter-example, or stated for each value. The rest of the network never sees a quantifier.

mod bounds;
mod budget;
mod cases;
mod integers;
mod reals;
mod strings;

use std::any::TypeId;

use budget::{Budget, MAX_VALUES};
use cases::{Analysis, Case, Theory, all, any, not};
use tenon_limits::should_stop;

use crate::expr::{Term, check_depth};
use crate::value::Sort;
use crate::values::Values;
use crate::{Domain, Error, Expr, Network, Result, Status, Type, Var};

/// Up to this many values, stating a condition for each is cheaper than a search.
const FEW: usize = 64;

/// The condition that `body` holds for every one of `values`, which are integers, reals or strings.
///
/// The result is an ordinary condition on the other variables of `body`, and is true if there are no values.
/// `body` is called with a placeholder, and then perhaps with constants. The placeholder belongs to no network of
/// yours, so posting an expression that has escaped with it is an error.
///
/// These forms are decided over any domain, in any Boolean combination with each other and with conditions that do
/// not mention the bound variable. Each `e` is an expression that does not mention it.
///
/// | Bound variable | Forms |
/// | --- | --- |
/// | An integer or a real `x` | Comparisons and `is_in`, on sums of `e * x` and `e` |
/// | A string `s` | `matches`, `is_in`, `s = e`, `s ≠ e`; prefix, suffix, contains and `len` against constants; a bound on `len` by `e`, from one side |
///
/// Any other part is searched for a counter-example, for a second or two at most, if it mentions no other variable.
/// Failing that, `body` is stated for each value that the part concerns. It is an error if that makes more than
/// 100,000 values, with those of the quantifiers inside. [`Limits::time_limit`](tenon_limits::Limits::time_limit) bounds
/// all of this.
///
/// ```
/// # use tenon_network::*;
/// let mut net = Network::new();
/// let (first, last) = (net.int("first", 0..=1_000_000)?, net.int("last", 0..=1_000_000)?);
/// let covers = for_all(2_000..=900_000, |day: Expr<i64>| Ok::<_, Error>(day.ge(first) & day.le(last)))?;
/// net.post(covers)?;
/// assert_eq!(net.domain(first)?, IntSet::from(0..=2_000));
///
/// let name = net.string("name", ["a.tmp", "a.txt"])?;
/// let is_safe = for_all(Language::pattern(r".*\.tmp")?, |doomed: Expr<String>| Ok::<_, Error>(doomed.ne(name)))?;
/// net.post(is_safe)?;
/// assert_eq!(net.solve()?.solutions()[0].get(name)?, "a.txt");
/// # Ok::<(), Error>(())
/// ```
pub fn for_all<T: Type, E: From<Error>>(
    values: impl Domain<T>,
    mut body: impl FnMut(Expr<T>) -> Result<Expr<bool>, E>,
) -> Result<Expr<bool>, E> {
    let sorts =
        [(TypeId::of::<i64>(), Sort::Int), (TypeId::of::<f64>(), Sort::Real), (TypeId::of::<String>(), Sort::Text)];
    let Some((_, sort)) = sorts.into_iter().find(|known| known.0 == TypeId::of::<T>()) else {
        let cause = format!("a quantifier ranges over integers, reals or strings, not {}", T::PLURAL);
        return Err(Error::Invalid(cause).into());
    };
    let mut scratch = Network::new();
    let bound: Var<T> = scratch.declare("", sort, values.listing())?;
    let values = scratch.model.variable(bound.key)?.domain.clone();
    let quantifier = Quantifier { scratch, bound: Term::variable(bound.key), analysis: Analysis::new(bound.key) };
    let body = &mut |x| body(Expr::new(x)).map(|condition| condition.term);
    match values {
        Values::Objects(_) | Values::Starts(_) | Values::Algebraic(..) => {
            unreachable!("they have no domain that can be written")
        }
        Values::Codes(set) => quantifier.state::<integers::Integers, E>(&set, body),
        Values::Reals(set) => quantifier.state::<reals::Reals, E>(&set, body),
        Values::Strings(set) => quantifier.state::<strings::Strings, E>(&set, body),
    }
    .map(Expr::new)
}

struct Quantifier {
    /// Its one variable is the placeholder.
    scratch: Network,
    bound: Term,
    analysis: Analysis,
}

impl Quantifier {
    fn state<T: Theory, E: From<Error>>(
        mut self,
        domain: &T::Set,
        body: &mut dyn FnMut(Term) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let budget = Budget::enter();
        // A body that fails on the placeholder may still do with constants, as one that has a quantifier inside may.
        let general = body(self.bound.clone()).and_then(|condition| {
            let cause = "equations over algebraic variables can be stated only for each of a few values";
            if condition.has_algebra() { Err(Error::Invalid(cause.into()).into()) } else { Ok(condition) }
        });
        let (decided, left, failure) = match general {
            Ok(condition) if let Err(error) = check_depth(condition.depth()) => return Err(error.into()),
            Ok(condition) => match self.eliminate::<T>(&condition, domain, &budget) {
                (decided, None) => return Ok(decided),
                (decided, Some(left)) => (decided, left, None),
            },
            Err(failure) => (Term::Constant(1), domain.clone(), Some(failure)),
        };
        let Some(values) = T::members(&left, budget.values()) else {
            check_time()?;
            return Err(failure.unwrap_or_else(|| undecided().into()));
        };
        budget.spend_values(values.len());
        let mut instances = Vec::with_capacity(values.len());
        for (count, value) in (1..).zip(values) {
            if count % FEW == 0 {
                check_time()?;
            }
            instances.push(body(value)?);
        }
        Ok(all(instances.into_iter().chain([decided])))
    }

    /// A condition without the placeholder, and the values for which `condition` must hold besides.
    fn eliminate<T: Theory>(&mut self, condition: &Term, domain: &T::Set, budget: &Budget) -> (Term, Option<T::Set>) {
        let Some(cases) = self.analysis.cases::<T>(condition, false) else {
            return (Term::Constant(1), Some(domain.clone()));
        };
        let (mut failures, mut left) = (Vec::new(), Vec::new());
        for (count, mut case) in (1..).zip(cases) {
            if count % FEW == 0 && should_stop() {
                return (Term::Constant(1), Some(domain.clone()));
            }
            let set = case.set.take().map_or_else(|| domain.clone(), |set| T::intersection(set, domain));
            let exists =
                if case.opaque.is_empty() { T::exists(&set, &case.tests) } else { self.search(&case, &set, budget) };
            match exists.map(|exists| all(case.conditions.into_iter().chain([exists]))) {
                Some(Term::Constant(1)) => return (Term::Constant(0), None),
                Some(failure) => failures.push(failure),
                None => left.push(set),
            }
        }
        (not(any(failures)), (!left.is_empty()).then(|| T::union(left)))
    }

    /// Whether some member of `set` passes the opaque parts of `case`, if that rests on nothing else and search finds out.
    fn search<T: Theory>(&mut self, case: &Case<T>, set: &T::Set, budget: &Budget) -> Option<Term> {
        let is_closed = case.tests.is_empty() && !case.opaque.iter().any(|part| self.analysis.uses(part).outside);
        if !is_closed || T::members(set, FEW).is_some() {
            return None;
        }
        let example = all(case.opaque.iter().cloned().chain([T::member(self.bound.clone(), set)]));
        let constraint = self.scratch.post(Expr::new(example)).ok()?;
        let status = budget.search(&self.scratch);
        self.scratch.retract(constraint).ok()?;
        match status? {
            Status::Satisfiable => Some(Term::Constant(1)),
            Status::Unsatisfiable => Some(Term::Constant(0)),
            _ => None,
        }
    }
}

fn check_time() -> Result<()> {
    if should_stop() { Err(Error::Interrupted) } else { Ok(()) }
}

fn undecided() -> Error {
    Error::Invalid(format!(
        "this condition cannot be decided for all values. Up to {MAX_VALUES} values are tried one by one. Over more, \
         use linear comparisons and `in` for a number, and for a string `matches`, `in`, `==`, `!=`, bounds on `len`, \
         or a constant prefix, suffix or part"
    ))
}
