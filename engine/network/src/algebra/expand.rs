//! Multiplying an equation out.

use rustc_hash::FxHashMap;
use tenon_constraints::algebra::Equation;
use tenon_domains::polynomial::{BooleanPolynomial, Budget, Polynomial, Unknown};

use super::AlgebraOp;
use crate::expr::{Node, Op, Term};

/// `rank` gives the number in polynomials of the variable at an index.
pub(crate) fn expand(equation: &Node, rank: &dyn Fn(u32) -> u32, budget: &mut Budget) -> Result<Equation, Unknown> {
    let mut expander = Expander { rank, budget, numbers: FxHashMap::default(), booleans: FxHashMap::default() };
    let (left, right) = (&equation.arguments[0], &equation.arguments[1]);
    Ok(match equation.op {
        Op::Algebra(AlgebraOp::Equal) => Equation::Numeric(&expander.number(left)? - &expander.number(right)?),
        _ => Equation::Boolean(expander.boolean(left)?.xor(&expander.boolean(right)?)),
    })
}

struct Expander<'a, 'b> {
    rank: &'a dyn Fn(u32) -> u32,
    budget: &'a mut Budget<'b>,
    /// What the nodes that occur more than once became.
    numbers: FxHashMap<usize, Polynomial>,
    booleans: FxHashMap<usize, BooleanPolynomial>,
}

impl Expander<'_, '_> {
    fn number(&mut self, term: &Term) -> Result<Polynomial, Unknown> {
        let node = match term {
            &Term::Variable(index, _) => return Ok(Polynomial::variable((self.rank)(index))),
            _ if let Some(known) = term.shared().and_then(|at| self.numbers.get(&at)) => return Ok(known.clone()),
            Term::Node(node) => node,
            Term::Constant(_) => unreachable!("expressions are typed"),
        };
        let parts = node.arguments.iter().map(|part| self.number(part)).collect::<Result<Vec<_>, _>>()?;
        let one = Polynomial::from(1);
        let value = match &node.op {
            Op::Algebra(AlgebraOp::Number(value)) => Polynomial::from((**value).clone()),
            // The product shows the sum to the budget.
            Op::Algebra(AlgebraOp::Add) => parts.iter().sum::<Polynomial>().times(&one, self.budget)?,
            Op::Algebra(AlgebraOp::Negate) => -&parts[0],
            Op::Algebra(AlgebraOp::Multiply) => parts.iter().try_fold(one, |all, x| all.times(x, self.budget))?,
            &Op::Algebra(AlgebraOp::Power(exponent)) => parts[0].power(exponent.into(), self.budget)?,
            _ => unreachable!("expressions are typed"),
        };
        self.numbers.extend(term.shared().map(|at| (at, value.clone())));
        Ok(value)
    }

    fn boolean(&mut self, term: &Term) -> Result<BooleanPolynomial, Unknown> {
        let node = match term {
            &Term::Variable(index, _) => return Ok(BooleanPolynomial::variable((self.rank)(index))),
            _ if let Some(known) = term.shared().and_then(|at| self.booleans.get(&at)) => return Ok(known.clone()),
            Term::Node(node) => node,
            Term::Constant(_) => unreachable!("expressions are typed"),
        };
        let mut value =
            BooleanPolynomial::from(matches!(node.op, Op::Algebra(AlgebraOp::And | AlgebraOp::Truth(true))));
        for part in &node.arguments {
            let part = self.boolean(part)?;
            value = match node.op {
                Op::Algebra(AlgebraOp::And) => value.and(&part, self.budget)?,
                Op::Algebra(AlgebraOp::Or) => value.or(&part, self.budget)?,
                // The conjunction shows the sum to the budget.
                _ => value.xor(&part).and(&true.into(), self.budget)?,
            };
        }
        self.booleans.extend(term.shared().map(|at| (at, value.clone())));
        Ok(value)
    }
}
