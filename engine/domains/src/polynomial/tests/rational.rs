//! Bases over the rationals, against textbook division and known solutions.

use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::{ORDERS, name};
use crate::polynomial::gcd::gcd;
use crate::polynomial::{Basis, Budget, Monomial, Order, Polynomial, Unknown};

fn fraction(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn times(a: &Polynomial, b: &Polynomial) -> Polynomial {
    a.times(b, &mut Budget::default()).unwrap()
}

fn random(rng: &mut Rng) -> Polynomial {
    (0..rng.u8(2..5)).fold(0.into(), |sum, _| {
        let coefficient = fraction(rng.i64(-9..10), rng.i64(1..4)).into();
        &sum + &(0..rng.u8(..4)).fold(coefficient, |term, _| times(&term, &Polynomial::variable(rng.u32(..3))))
    })
}

fn basis_of(order: Order, equations: &[Polynomial]) -> Basis {
    let mut basis = Basis::new(order);
    basis.add(equations, &mut Budget::default()).unwrap();
    basis
}

fn lead(polynomial: &Polynomial, order: Order) -> (BigRational, Monomial) {
    let (coefficient, monomial) = polynomial.terms().max_by(|a, b| order.compare(a.1, b.1)).unwrap();
    (coefficient, monomial.clone())
}

fn raised(polynomial: &Polynomial, top: &Monomial, order: Order) -> Polynomial {
    times(polynomial, &Polynomial::monomial(top.over(&lead(polynomial, order).1)))
}

fn remainder(mut rest: Polynomial, divisors: &[Polynomial], order: Order) -> Polynomial {
    let mut kept = Polynomial::from(0);
    while !rest.is_zero() {
        let (coefficient, top) = lead(&rest, order);
        if let Some(divisor) = divisors.iter().find(|divisor| lead(divisor, order).1.divides(&top)) {
            rest = &rest - &raised(divisor, &top, order).scaled(&coefficient);
        } else {
            let term = Polynomial::monomial(top).scaled(&coefficient);
            (kept, rest) = (&kept + &term, &rest - &term);
        }
    }
    kept
}

#[test]
fn bases_are_reduced_confluent_and_canonical() {
    let budget = &mut Budget::default();
    for seed in 0..240 {
        let rng = &mut Rng::with_seed(seed);
        let order = ORDERS[seed as usize % 3];
        let mut equations: Vec<_> = (0..rng.u8(2..4)).map(|_| random(rng)).collect();
        let basis = basis_of(order, &equations);
        let members: Vec<_> = basis.polynomials().collect();
        for (index, a) in members.iter().enumerate() {
            assert_eq!(lead(a, order).0, fraction(1, 1));
            let mut others = members.clone();
            others.remove(index);
            assert_eq!(&remainder(a.clone(), &others, order), a, "seed {seed}");
            for b in &members[..index] {
                let top = lead(a, order).1.lcm(&lead(b, order).1);
                let critical = &raised(a, &top, order) - &raised(b, &top, order);
                assert!(remainder(critical, &members, order).is_zero(), "seed {seed}");
            }
        }
        assert!(equations.iter().all(|equation| remainder(equation.clone(), &members, order).is_zero()), "seed {seed}");
        let probe = random(rng);
        assert_eq!(basis.normal_form(&probe, budget), Ok(remainder(probe, &members, order)), "seed {seed}");

        rng.shuffle(&mut equations);
        assert_eq!(basis_of(order, &equations), basis, "seed {seed}");
        let mut stepwise = Basis::new(order);
        equations.chunks(1).for_each(|equation| stepwise.add(equation, budget).unwrap());
        assert_eq!(stepwise, basis, "seed {seed}");
        let other = basis_of(ORDERS[(seed as usize + 1) % 3], &equations);
        assert!(members.iter().all(|member| other.contains(member, budget).unwrap()), "seed {seed}");
    }
}

#[test]
fn values_and_implications_see_through_powers() {
    let budget = &mut Budget::default();
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    let one = Polynomial::from(1);
    let offset = &x - &fraction(2, 3).into();
    let cube = offset.power(3, budget).unwrap();
    for order in ORDERS {
        let curve = basis_of(order, &[cube.clone(), &times(&(&y - &one), &z) - &x]);
        assert_eq!(curve.values(budget), Ok(vec![(0, fraction(2, 3))]));
        assert_eq!((curve.contains(&offset, budget), curve.implies(&offset, budget)), (Ok(false), Ok(true)));
        assert_eq!(curve.implies(&z, budget), Ok(false));
        assert_eq!(basis_of(order, &[&x - &y]).values(budget), Ok(vec![]));
        assert_eq!(basis_of(order, &[&x - &times(&y, &z)]).values(budget), Ok(vec![]));
        assert_eq!(
            basis_of(order, &[&times(&x, &x) - &one, times(&y, &y)]).values(budget),
            Ok(vec![(1, fraction(0, 1))])
        );
        assert_eq!(basis_of(order, &[x.clone(), &x - &one]).values(budget), Ok(vec![]));
    }
}

#[test]
fn a_spent_budget_gives_its_cause_and_changes_nothing() {
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    let sum = &(&x + &y) + &z.scaled(&fraction(1000, 7));
    let equations = [&sum.power(3, &mut Budget::default()).unwrap() - &x, &times(&x, &z) - &y];
    for order in ORDERS {
        let before = basis_of(order, &[&times(&y, &y) - &sum]);
        let mut stop = || true;
        for (mut budget, cause) in [
            (Budget::new(12, 99, 9999), Unknown::Terms(12)),
            (Budget::new(9999, 2, 9999), Unknown::Degree(2)),
            (Budget::new(9999, 99, 31), Unknown::Bits(31)),
            (Budget::default().interrupted_by(&mut stop), Unknown::Interrupted),
        ] {
            let mut basis = before.clone();
            assert_eq!(basis.add(&equations, &mut budget), Err(cause));
            assert_eq!(basis, before);
        }
    }
    assert_eq!(x.power(u64::MAX, &mut Budget::new(9, u32::MAX, 9)), Err(Unknown::Degree(1 << 30)));
    assert_eq!(Polynomial::from(2).power(u64::MAX, &mut Budget::default()), Err(Unknown::Bits(32_768)));
}

#[test]
fn equations_are_readable() {
    let [x, y, z] = [0, 1, 2].map(Polynomial::variable);
    let line = &(&x.scaled(&fraction(2, 1)) + &times(&y, &y)) - &(&y.scaled(&fraction(2, 1)) - &Polynomial::from(3));
    assert_eq!(basis_of(Order::Lex, &[line, z]).equations(name), ["x = -1/2*y^2 + y - 3/2", "z = 0"]);
    assert_eq!(basis_of(Order::Lex, &[5.into()]).equations(name), ["1 = 0"]);
}

#[test]
fn common_divisors_agree_with_reduced_fractions() {
    let mut rng = Rng::with_seed(1);
    let mut number = || (0..rng.u8(..12)).fold(BigInt::from(1), |n, _| (n << rng.u8(..64)) + rng.u32(..));
    for _ in 0..2000 {
        let common = number();
        let (a, b) = (-number() * &common, number() * &common);
        assert_eq!(gcd(&a, &b), &b / BigRational::new(a.clone(), b.clone()).denom());
    }
}

fn cyclic(n: u32) -> Vec<Polynomial> {
    let run = |from: u32, length: u32| {
        (from..from + length).fold(1.into(), |run, v| times(&run, &Polynomial::variable(v % n)))
    };
    let sums = (1..n).map(|length| (0..n).fold(0.into(), |sum, from| &sum + &run(from, length)));
    sums.chain([&run(0, n) - &Polynomial::from(1)]).collect()
}

#[test]
fn cyclic_systems_fit_the_default_budget() {
    assert_eq!(basis_of(Order::GradedReverseLex, &cyclic(6)).polynomials().len(), 45);
    let lex = basis_of(Order::Lex, &cyclic(5)).equations(|variable| format!("x{variable}"));
    assert_eq!((lex.len(), lex[10].as_str()), (11, "x4^15 = -122*x4^10 + 122*x4^5 + 1"));
}
