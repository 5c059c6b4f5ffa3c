//! Algebraic variables, against truth tables and systems with known roots.

mod answers;
mod booleans;
mod limits;
mod roots;

use tenon_network::{Algebraic, Expr, MonomialOrder, Network, Options, Var};

const ORDERS: [MonomialOrder; 3] = [MonomialOrder::Lex, MonomialOrder::GradedLex, MonomialOrder::GradedReverseLex];

fn numbers<const N: usize>(net: &mut Network, names: [&str; N]) -> [Var<Algebraic>; N] {
    names.map(|name| net.algebraic(name).unwrap())
}

/// The bases of all solutions, sorted, each as one line. Presolve must not change them.
fn bases(net: &mut Network) -> Vec<String> {
    let [live, presolved] = [false, true].map(|presolve| {
        let answer = net.solve_with(&Options::new().all().presolve(presolve)).unwrap();
        assert!(answer.is_complete(), "{answer:?}");
        let mut bases: Vec<_> = answer.solutions().iter().map(|solution| solution.basis().join("; ")).collect();
        bases.sort();
        bases
    });
    assert_eq!(live, presolved);
    live
}

fn cyclic(size: usize) -> Network {
    let mut net = Network::new();
    let xs: Vec<_> = (0..size).map(|i| net.algebraic(&format!("x{i}")).unwrap()).collect();
    let product = |start, length| (start..start + length).fold(Algebraic::constant(1), |all, i| all * xs[i % size]);
    for length in 1..size {
        net.post((0..size).map(|start| product(start, length)).sum::<Expr<Algebraic>>().eq(0)).unwrap();
    }
    net.post(product(0, size).eq(1)).unwrap();
    net
}
