//! Boolean bases against truth tables, in which bit `row` is the value at the assignment `row`.

use fastrand::Rng;

use super::{ORDERS, name};
use crate::polynomial::{BooleanBasis, BooleanPolynomial, Budget, Order};

const VARIABLES: u32 = 6;

fn column(variable: u32) -> u64 {
    (0..64).filter(|row| row >> variable & 1 == 1).map(|row| 1 << row).sum()
}

fn table(function: &BooleanPolynomial) -> u64 {
    let conjunctions = function.conjunctions().map(|monomial| monomial.variables().fold(!0, |all, v| all & column(v)));
    conjunctions.fold(0, |sum, conjunction| sum ^ conjunction)
}

fn formula(rng: &mut Rng, depth: u32) -> (BooleanPolynomial, u64) {
    if depth == 0 {
        let variable = rng.u32(..VARIABLES);
        return (BooleanPolynomial::variable(variable), column(variable));
    }
    let ((a, left), (b, right)) = (formula(rng, depth - 1), formula(rng, depth - 1));
    match rng.u8(..4) {
        0 => (a.and(&b, &mut Budget::default()).unwrap(), left & right),
        1 => (a.or(&b, &mut Budget::default()).unwrap(), left | right),
        2 => (a.xor(&b), left ^ right),
        _ => (a.negated(), !left),
    }
}

#[test]
fn bases_agree_with_truth_tables() {
    let budget = &mut Budget::default();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let order = ORDERS[seed as usize % 3];
        let (mut basis, mut any, mut solutions) = (BooleanBasis::new(order), BooleanPolynomial::from(false), !0);
        for _ in 0..rng.u8(1..5) {
            let (function, truth) = formula(rng, 3);
            assert_eq!(table(&function), truth);
            assert_eq!(basis.implies(&function, budget), Ok(truth & solutions == 0), "seed {seed}");
            assert_eq!(table(&basis.normal_form(&function, budget).unwrap()) & solutions, truth & solutions);
            any = any.or(&function, budget).unwrap();
            basis.add(&[function], budget).unwrap();
            solutions &= !truth;
        }
        assert_eq!(basis.polynomials().fold(!0, |rows, member| rows & !table(&member)), solutions, "seed {seed}");
        assert_eq!(basis.is_inconsistent(), solutions == 0);

        let mut at_once = BooleanBasis::new(order);
        at_once.add(&[any], budget).unwrap();
        assert_eq!(basis, at_once, "seed {seed}");

        let fixed = (0..VARIABLES).filter(|&v| (solutions & column(v) == 0) != (solutions & !column(v) == 0));
        assert_eq!(basis.values(), fixed.map(|v| (v, solutions & column(v) != 0)).collect::<Vec<_>>(), "seed {seed}");
    }
}

#[test]
fn equations_are_readable() {
    let budget = &mut Budget::default();
    let [x, y, z] = [0, 1, 2].map(BooleanPolynomial::variable);
    let mut basis = BooleanBasis::new(Order::Lex);
    basis.add(&[x.xor(&y.or(&z, budget).unwrap())], budget).unwrap();
    assert_eq!(basis.equations(name), ["x = ((y and z) xor y xor z)"]);
    basis.add(&[y, x.negated()], budget).unwrap();
    assert_eq!(basis.equations(name), ["x = true", "y = false", "z = true"]);
}
