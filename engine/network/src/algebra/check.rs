//! Checking that an equation, as it was stated, reduces to zero by a basis. It shares no arithmetic with the theory.
//!
//! Exact division by a lexicographic basis can take far longer than finding the basis did, so numbers are taken modulo
//! a prime near 2³². A correct basis always passes. Booleans are taken modulo 2, which is exact.

use std::collections::BTreeMap;

use num_integer::Integer;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use tenon_constraints::algebra::Ideal;
use tenon_domains::polynomial::Monomial;
use tenon_domains::real::Rational;
use tenon_kernel::Limits;

use super::{AlgebraOp, MonomialOrder};
use crate::expr::{Node, Op, Term};
use crate::model::Model;

/// The greatest prime below 2³².
const FIRST_PRIME: u64 = 4_294_967_291;

/// Exponents by the rank of the variable.
type Powers = BTreeMap<u32, u64>;
/// Coefficients and powers, by a key that sorts as the monomial order does.
type Residue = BTreeMap<Vec<(i64, i64)>, (u64, Powers)>;

enum Stop {
    /// The prime divides a denominator.
    Unlucky,
    Interrupted,
}

pub(crate) struct Checker<'a> {
    model: &'a Model,
    limits: &'a Limits,
    /// In the model's order.
    ideal: &'a Ideal,
    /// By the modulus.
    bases: FxHashMap<u64, Vec<Residue>>,
}

impl<'a> Checker<'a> {
    pub fn new(model: &'a Model, ideal: &'a Ideal, limits: &'a Limits) -> Self {
        Self { model, limits, ideal, bases: FxHashMap::default() }
    }

    /// Whether `equation` reduces to zero, unless a limit comes first.
    pub fn accepts(&mut self, equation: &Node) -> Option<bool> {
        let mut modulus = if matches!(equation.op, Op::Algebra(AlgebraOp::Equal)) { FIRST_PRIME } else { 2 };
        loop {
            match self.reduces_to_zero(equation, &Field { model: self.model, limits: self.limits, modulus }) {
                Ok(is_zero) => return Some(is_zero),
                Err(Stop::Interrupted) => return None,
                Err(Stop::Unlucky) => modulus = (3..modulus).rfind(|&n| (2..=n.isqrt()).all(|d| n % d != 0))?,
            }
        }
    }

    fn reduces_to_zero(&mut self, equation: &Node, field: &Field<'_>) -> Result<bool, Stop> {
        if !self.bases.contains_key(&field.modulus) {
            self.bases.insert(field.modulus, field.basis(self.ideal)?);
        }
        let (basis, shared) = (&self.bases[&field.modulus], &mut FxHashMap::default());
        let mut rest = field.evaluate(&equation.arguments[0], shared)?;
        field.add(&mut rest, field.modulus - 1, &Powers::new(), &field.evaluate(&equation.arguments[1], shared)?)?;
        while let Some((coefficient, head)) = rest.values().next_back() {
            let mut quotients = basis.iter().filter_map(|member| {
                let (_, divisor) = member.values().next_back()?;
                let divides = divisor.iter().all(|(variable, exponent)| head.get(variable) >= Some(exponent));
                let lowered = head.iter().map(|(&x, exponent)| (x, exponent - divisor.get(&x).unwrap_or(&0)));
                divides.then(|| (member, lowered.filter(|power| power.1 > 0).collect::<Powers>()))
            });
            let (Some((member, quotient)), factor) = (quotients.next(), field.modulus - coefficient) else {
                return Ok(false);
            };
            field.add(&mut rest, factor, &quotient, member)?;
        }
        Ok(true)
    }
}

/// Polynomials modulo a prime. Modulo 2, each variable equals its square.
struct Field<'a> {
    model: &'a Model,
    limits: &'a Limits,
    modulus: u64,
}

impl Field<'_> {
    fn basis(&self, ideal: &Ideal) -> Result<Vec<Residue>, Stop> {
        let term = |coefficient, monomial: &Monomial| {
            self.term(coefficient, monomial.powers().iter().map(|&(x, exponent)| (x, exponent.into())).collect())
        };
        if self.modulus == 2 {
            let members = ideal.boolean.polynomials();
            return Ok(members.map(|member| member.conjunctions().flat_map(|x| term(1, x)).collect()).collect());
        }
        let mut basis = Vec::new();
        for member in ideal.numeric.polynomials() {
            let mut residue = Residue::new();
            for (coefficient, monomial) in member.terms() {
                residue.extend(term(self.number(&coefficient)?, monomial));
            }
            basis.push(residue);
        }
        Ok(basis)
    }

    fn number(&self, value: &Rational) -> Result<u64, Stop> {
        let [numerator, mut base] =
            [value.numer(), value.denom()].map(|part| part.mod_floor(&self.modulus.into()).to_u64().unwrap_or(0));
        if base == 0 {
            return Err(Stop::Unlucky);
        }
        // By Fermat's little theorem, this power is the inverse.
        let (mut quotient, mut exponent) = (numerator, self.modulus - 2);
        while exponent > 0 {
            quotient = if exponent % 2 == 1 { quotient * base % self.modulus } else { quotient };
            (base, exponent) = (base * base % self.modulus, exponent / 2);
        }
        Ok(quotient)
    }

    fn key(&self, powers: &Powers) -> Vec<(i64, i64)> {
        let degree = [(0, powers.values().sum::<u64>() as i64)].into_iter();
        let pairs = powers.iter().map(|(&variable, &exponent)| (-i64::from(variable), exponent as i64));
        match self.model.ring.order {
            MonomialOrder::Lex => pairs.collect(),
            MonomialOrder::GradedLex => degree.chain(pairs).collect(),
            MonomialOrder::GradedReverseLex => degree.chain(pairs.rev().map(|pair| (pair.0, -pair.1))).collect(),
        }
    }

    fn term(&self, coefficient: u64, powers: Powers) -> Residue {
        (coefficient != 0).then(|| (self.key(&powers), (coefficient, powers))).into_iter().collect()
    }

    /// Adds `factor * monomial * addend` to `sum`.
    fn add(&self, sum: &mut Residue, factor: u64, monomial: &Powers, addend: &Residue) -> Result<(), Stop> {
        if self.limits.reached() {
            return Err(Stop::Interrupted);
        }
        for (coefficient, powers) in addend.values() {
            let mut powers = powers.clone();
            for (&variable, exponent) in monomial {
                let own = powers.entry(variable).or_default();
                *own = if self.modulus == 2 { 1 } else { *own + exponent };
            }
            let key = self.key(&powers);
            let total = (sum.remove(&key).map_or(0, |term| term.0) + factor * coefficient) % self.modulus;
            sum.extend((total != 0).then_some((key, (total, powers))));
        }
        Ok(())
    }

    fn times(&self, a: &Residue, b: &Residue) -> Result<Residue, Stop> {
        let mut product = Residue::new();
        a.values().try_for_each(|(factor, monomial)| self.add(&mut product, *factor, monomial, b)).map(|()| product)
    }

    fn evaluate(&self, term: &Term, shared: &mut FxHashMap<usize, Residue>) -> Result<Residue, Stop> {
        let (op, arguments) = match term {
            &Term::Variable(x, _) => return Ok(self.term(1, self.model.rank(x).map(|x| (x, 1)).into_iter().collect())),
            _ if let Some(known) = term.shared().and_then(|at| shared.get(&at)) => return Ok(known.clone()),
            Term::Node(node) if let Op::Algebra(op) = &node.op => (op, &node.arguments),
            _ => unreachable!("expressions are typed"),
        };
        let one = Powers::new();
        let start = match op {
            AlgebraOp::Number(value) => self.number(value)?,
            AlgebraOp::Truth(true) | AlgebraOp::Multiply | AlgebraOp::And | AlgebraOp::Power(_) => 1,
            _ => 0,
        };
        let mut value = self.term(start, Powers::new());
        for argument in arguments {
            let part = self.evaluate(argument, shared)?;
            match op {
                AlgebraOp::Multiply | AlgebraOp::And => value = self.times(&value, &part)?,
                AlgebraOp::Negate => self.add(&mut value, self.modulus - 1, &one, &part)?,
                AlgebraOp::Or => {
                    let both = self.times(&value, &part)?;
                    [both, part].iter().try_for_each(|addend| self.add(&mut value, 1, &one, addend))?;
                }
                AlgebraOp::Power(exponent) => {
                    for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                        value = self.times(&value, &value)?;
                        value = if (exponent >> bit) % 2 == 1 { self.times(&value, &part)? } else { value };
                    }
                }
                _ => self.add(&mut value, 1, &one, &part)?,
            }
        }
        shared.extend(term.shared().map(|at| (at, value.clone())));
        Ok(value)
    }
}
