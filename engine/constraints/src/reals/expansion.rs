//! Expressions as polynomials, in which each term that is not polynomial is one more unknown.

use rustc_hash::FxHashMap;
use tenon_domains::polynomial::{Budget, Polynomial, Unknown};
use tenon_domains::real::{Binary, Unary};

use super::builder::{Builder, Id, Node};

/// An expression, multiplied out. The number of an unknown is that of its [`Id`].
pub(super) struct Expansion {
    pub value: Polynomial,
    /// What is zero wherever the expression is defined: it ties quotients, roots and magnitudes to their arguments.
    pub ties: Vec<Polynomial>,
}

impl Expansion {
    /// The expansion of `root`, unless a choice is left in it, whose entries need not be defined.
    pub fn new(builder: &Builder, root: Id, budget: &mut Budget) -> Result<Option<Self>, Unknown> {
        let (mut values, mut ties): (FxHashMap<Id, Polynomial>, _) = (FxHashMap::default(), Vec::new());
        for part in builder.parts([root]) {
            let own = Polynomial::variable(part.0 as u32);
            let tie = match *builder.node(part) {
                Node::Choice(..) => return Ok(None),
                Node::Binary(Binary::Quotient, x, y) => Some(&own.times(&values[&y], budget)? - &values[&x]),
                Node::Unary(Unary::Power(exponent @ ..0), x) => {
                    let inverse = values[&x].power(exponent.unsigned_abs().into(), budget)?;
                    Some(&own.times(&inverse, budget)? - &Polynomial::from(1))
                }
                Node::Unary(Unary::Sqrt, x) => Some(&own.power(2, budget)? - &values[&x]),
                Node::Unary(Unary::Abs, x) => Some(&own.power(2, budget)? - &values[&x].power(2, budget)?),
                _ => None,
            };
            ties.extend(tie);
            let value = match *builder.node(part) {
                Node::Sum(ref terms, ref constant) => {
                    let scaled = terms.iter().map(|(x, weight)| values[x].times(&weight.clone().into(), budget));
                    scaled.chain([Ok(constant.clone().into())]).collect::<Result<Vec<_>, _>>()?.iter().sum()
                }
                Node::Binary(Binary::Product, x, y) => values[&x].times(&values[&y], budget)?,
                Node::Unary(Unary::Power(exponent @ 0..), x) => {
                    values[&x].power(exponent.unsigned_abs().into(), budget)?
                }
                _ => own,
            };
            values.insert(part, value);
        }
        Ok(values.remove(&root).map(|value| Self { value, ties }))
    }
}
