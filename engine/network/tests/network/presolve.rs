//! Presolve keeps exactly the solutions of the constraints that it takes into views and domains.

use fastrand::Rng;
use tenon_network::{Argument, Expr, Network, Options, Value, Var, constraint};

fn simple_constraint(xs: &[Var<i64>], bs: &[Var<bool>], rng: &mut Rng) -> Expr<bool> {
    let ([x, y], [a, b]) = ([(); 2].map(|()| xs[rng.usize(..xs.len())]), [(); 2].map(|()| bs[rng.usize(..bs.len())]));
    let (weight, constant) = (rng.choice([1, 1, -1, 2]).unwrap(), rng.i64(-2..=2));
    let comparison = match rng.u8(..6) {
        0 => (x * weight).eq(constant),
        1 => (x * weight).ne(constant),
        2 => (x * weight).le(constant),
        3 => (x * weight).gt(constant),
        4 => x.ge(y),
        _ => x.is_in([constant, 0, 1]),
    };
    match rng.u8(..12) {
        0 | 1 => x.eq(y * weight + constant),
        2 => (x * weight).eq(a.to_int() + constant),
        3 => a.eq(b),
        4 => a.ne(b),
        5 => x.ne(y),
        6 if rng.bool() => comparison,
        6 => !comparison,
        7 if rng.bool() => a.into(),
        7 => !a,
        _ => a.eq(comparison),
    }
}

#[test]
fn views_and_folding_change_no_solution() {
    let mut solvable = 0;
    for seed in 0..600 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let xs: Vec<Var<i64>> = (0..3).map(|_| net.int("", rng.i64(-3..=0)..=rng.i64(0..=3)).unwrap()).collect();
        let bs: Vec<Var<bool>> = (0..3).map(|_| net.bool("").unwrap()).collect();
        (0..rng.usize(2..7)).for_each(|_| _ = net.post(simple_constraint(&xs, &bs, &mut rng)).unwrap());
        let variables = net.variables();
        let [plain, presolved] = [false, true].map(|presolve| {
            let answer = net.solve_with(&Options::new().all().presolve(presolve)).unwrap();
            let rows =
                answer.solutions().iter().map(|found| variables.iter().map(|&x| found.value(x).unwrap()).collect());
            let mut rows: Vec<Vec<Value>> = rows.collect();
            rows.sort();
            rows
        });
        assert_eq!(plain, presolved, "seed {seed}");
        solvable += usize::from(!plain.is_empty());
    }
    assert!(solvable > 200);
}

#[test]
fn the_sums_that_follow_from_several_counts_change_no_solution() {
    for seed in 0..150 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let xs: Vec<Var<i64>> = (0..4).map(|_| net.int("", rng.i64(-1..=0)..=rng.i64(1..=3)).unwrap()).collect();
        for _ in 0..rng.usize(2..6) {
            let total = if rng.bool() { xs[rng.usize(..4)] } else { net.int("", 0..=2).unwrap() };
            let [value, total] = [rng.i64(-1..=3).into(), total.into()].map(Argument::Int);
            net.post(constraint("count", [Argument::ints(&xs), value, total]).unwrap()).unwrap();
        }
        let [plain, presolved] = [false, true].map(|on| net.count(&Options::new().presolve(on)).unwrap().count());
        assert_eq!(plain, presolved, "seed {seed}");
    }
}
