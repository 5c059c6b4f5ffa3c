//! Formulas of Boolean algebra.

use tenon_network::{AlgebraicBool, Expr};

/// A conjunction of at least one part. As a condition each part is an equation of its own, since their product may be
/// exponentially longer.
#[derive(Clone, Debug)]
pub(crate) struct BooleanFormula(Vec<Expr<AlgebraicBool>>);

impl BooleanFormula {
    pub fn of(term: impl Into<Expr<AlgebraicBool>>) -> Self {
        Self(vec![term.into()])
    }

    /// Here and below, there is at least one part.
    pub fn all(parts: Vec<Self>) -> Self {
        Self(parts.into_iter().flat_map(|part| part.0).collect())
    }

    pub fn any(parts: &[Self]) -> Self {
        Self::of(joined(&parts.iter().map(Self::term).collect::<Vec<_>>(), |left, right| left | right))
    }

    pub fn odd(parts: &[Self]) -> Self {
        Self::of(joined(&parts.iter().map(Self::term).collect::<Vec<_>>(), |left, right| left ^ right))
    }

    pub fn negated(&self) -> Self {
        Self::of(!self.term())
    }

    /// That it is true.
    pub fn equations(&self) -> Expr<bool> {
        match &self.0[..] {
            [only] => only.eq(true),
            parts => Expr::all(parts.iter().map(|part| part.eq(true))),
        }
    }

    fn term(&self) -> Expr<AlgebraicBool> {
        joined(&self.0, |left, right| left & right)
    }
}

/// By halves, so that the depth of the result is logarithmic.
fn joined<T>(terms: &[Expr<T>], join: fn(Expr<T>, Expr<T>) -> Expr<T>) -> Expr<T> {
    if let [only] = terms {
        return only.clone();
    }
    let (left, right) = terms.split_at(terms.len() / 2);
    join(joined(left, join), joined(right, join))
}
