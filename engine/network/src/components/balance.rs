//! Refuting linear comparisons of counts and sums that hold for no numbers at all, such as `cards ≤ 8 racks < cards`.
//!
//! Propagation would move their bounds one step at a time, up to the limits. Fourier–Motzkin elimination does not
//! depend on the limits. It gives up when the inequalities become many.

use std::collections::{BTreeMap, BTreeSet};

use tenon_constraints::linear::Relation;

use super::implied::expand;
use crate::expr::{Op, Term};
use crate::model::Model;

const MAX_ROWS: usize = 200;

/// The weighted sum of the variables with these indices, plus the constant, is at most zero.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    weights: BTreeMap<u32, i128>,
    constant: i128,
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Row {
    /// `left - right`, if both are linear.
    fn difference(left: &Term, right: &Term) -> Option<Self> {
        let (mut addends, mut row) = (Vec::new(), Self::default());
        expand(1, left, &mut addends)?;
        expand(-1, right, &mut addends)?;
        for (weight, term) in addends {
            match term {
                Term::Constant(value) => row.constant += i128::from(weight.checked_mul(value)?),
                Term::Variable(index, _) => *row.weights.entry(index).or_default() += i128::from(weight),
                Term::Node(_) => return None,
            }
        }
        Some(row)
    }

    fn negated(&self) -> Self {
        Self { weights: self.weights.iter().map(|(&x, &weight)| (x, -weight)).collect(), constant: -self.constant }
    }

    /// The same for integers in lowest terms, unless a product of two of its numbers might overflow.
    fn reduced(mut self) -> Option<Self> {
        self.weights.retain(|_, weight| *weight != 0);
        let divisor = self.weights.values().fold(0, |divisor, &weight| gcd(divisor, weight)).max(1);
        self.weights.values_mut().for_each(|weight| *weight /= divisor);
        self.constant = -(-self.constant).div_euclid(divisor);
        let is_small = self.weights.values().chain([&self.constant]).all(|number| number.abs() < 1 << 62);
        is_small.then_some(self)
    }

    /// The sum of this, where `x` has a positive weight, and `other`, where it has a negative one, in which it cancels.
    fn cancel(&self, other: &Self, x: u32) -> Option<Self> {
        let mut sum = Self::default();
        for (row, factor) in [(self, -other.weights[&x]), (other, self.weights[&x])] {
            row.weights.iter().for_each(|(&y, &weight)| *sum.weights.entry(y).or_default() += factor * weight);
            sum.constant += factor * row.constant;
        }
        sum.reduced()
    }
}

/// The inequalities of those `facts` that are linear, and the least value of each variable that is never negative.
fn rows(model: &Model, facts: &[Term]) -> BTreeSet<Row> {
    let mut rows = Vec::new();
    for fact in facts {
        if let Term::Node(node) = fact
            && let (&Op::Compare(relation), [left, right]) = (&node.op, &node.arguments[..])
            && let Some(row) = Row::difference(left, right)
        {
            let strict = |row: Row| Row { constant: row.constant + 1, ..row };
            match relation {
                Relation::Le => rows.push(row),
                Relation::Lt => rows.push(strict(row)),
                Relation::Ge => rows.push(row.negated()),
                Relation::Gt => rows.push(strict(row.negated())),
                Relation::Eq => rows.extend([row.negated(), row]),
                Relation::Ne => {}
            }
        }
    }
    for x in rows.iter().flat_map(|row| row.weights.keys()).copied().collect::<BTreeSet<u32>>() {
        let least = model.variables[x].domain.codes().and_then(|codes| codes.min()).filter(|&least| least >= 0);
        rows.extend(least.map(|least| Row { weights: [(x, -1)].into(), constant: least.into() }));
    }
    rows.into_iter().filter_map(Row::reduced).collect()
}

/// Whether `facts`, on the variables of `model`, are proved to contradict each other.
pub(super) fn is_refuted(model: &Model, facts: &[Term]) -> bool {
    let mut rows = rows(model, facts);
    while !rows.iter().any(|row| row.weights.is_empty() && row.constant > 0) {
        // By variable: the rows that bound it from above, and from below.
        let mut uses = BTreeMap::<u32, [Vec<&Row>; 2]>::new();
        for row in &rows {
            row.weights.iter().for_each(|(&x, &weight)| uses.entry(x).or_default()[usize::from(weight < 0)].push(row));
        }
        let equation = rows.iter().find(|row| !row.weights.is_empty() && rows.contains(&row.negated()));
        let candidates = uses.iter().filter(|(x, _)| equation.is_none_or(|row| row.weights.contains_key(x)));
        let Some((&x, [upper, lower])) = candidates.min_by_key(|(_, sides)| sides[0].len() * sides[1].len()) else {
            return false;
        };
        if rows.len() > MAX_ROWS || equation.is_none() && upper.len() * lower.len() > MAX_ROWS {
            return false;
        }
        // An equation is substituted, so only the pairs with one of its halves are needed.
        let halves = equation.map(|row| [row.clone(), row.negated()]);
        let pairs = upper.iter().flat_map(|&a| lower.iter().map(move |&b| (a, b)));
        let pairs = pairs.filter(|(a, b)| halves.as_ref().is_none_or(|it| it.contains(a) || it.contains(b)));
        let others = rows.iter().filter(|row| !row.weights.contains_key(&x)).cloned();
        rows = pairs.filter_map(|(a, b)| a.cancel(b, x)).chain(others).collect();
    }
    true
}
