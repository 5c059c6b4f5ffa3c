//! The kernel's hot paths, each through the smallest problem that lives in it.

#![allow(missing_docs, reason = "Criterion's macro makes a public function")]

use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;
use tenon::{Expr, Network, Options, Strategy, Var, table};

fn integers(net: &mut Network, count: usize, size: i64) -> Vec<Var<i64>> {
    (0..count).map(|_| net.int("", 0..=size - 1).unwrap()).collect()
}

fn pairs(xs: &[Var<i64>]) -> impl Iterator<Item = (Var<i64>, Var<i64>, i64)> + '_ {
    (0..xs.len()).flat_map(move |i| (0..i).map(move |j| (xs[i], xs[j], (i - j) as i64)))
}

fn solve(criterion: &mut Criterion, name: &str, mut net: Network, options: Options) {
    let options = options.presolve(true);
    criterion.bench_function(name, |bencher| bencher.iter(|| net.solve_with(&options).unwrap().count()));
}

fn clauses(criterion: &mut Criterion) {
    let (mut net, mut rng) = (Network::new(), Rng::with_seed(1));
    let xs: Vec<Var<bool>> = (0..170).map(|_| net.bool("").unwrap()).collect();
    for _ in 0..760 {
        net.post(Expr::any((0..3).map(|_| xs[rng.usize(..xs.len())].eq(rng.bool())))).unwrap();
    }
    solve(criterion, "clauses and analysis: random 3-SAT", net, Options::new());
}

fn bounds(criterion: &mut Criterion) {
    let mut net = Network::new();
    for (a, b, _) in pairs(&integers(&mut net, 8, 70)) {
        net.post((a + 10).le(b) | (b + 10).le(a)).unwrap();
    }
    solve(criterion, "bounds and lazy literals: an overfull machine", net, Options::new());
}

fn sums(criterion: &mut Criterion) {
    let (mut net, mut rng) = (Network::new(), Rng::with_seed(1));
    let xs = integers(&mut net, 18, 2);
    for _ in 0..3 {
        net.post(Expr::weighted_sum(xs.iter().map(|&x| (rng.i64(0..100), x))).eq(450)).unwrap();
    }
    solve(criterion, "linear sums: market split", net, Options::new());
}

fn matrices(criterion: &mut Criterion) {
    let (mut net, mut rng) = (Network::new(), Rng::with_seed(1));
    for (a, b, _) in pairs(&integers(&mut net, 16, 16)) {
        let allowed = (0..256).filter(|_| rng.u8(..100) < 66);
        net.post(table([a, b], allowed.flat_map(|pair| [pair / 16, pair % 16]).collect::<Vec<_>>()).unwrap()).unwrap();
    }
    solve(criterion, "bit matrices: a random binary problem", net, Options::new().strategy(Strategy::WeightedDegree));
}

fn enumeration(criterion: &mut Criterion) {
    let mut net = Network::new();
    for (a, b, distance) in pairs(&integers(&mut net, 9, 9)) {
        net.post(a.ne(b) & a.ne(b + distance) & a.ne(b - distance)).unwrap();
    }
    solve(criterion, "holes and enumeration: nine queens", net, Options::new().all());
}

fn retraction(criterion: &mut Criterion) {
    let mut net = Network::new();
    let xs = integers(&mut net, 100, 10_000);
    xs.windows(2).for_each(|pair| _ = net.post((pair[0] + 3).le(pair[1])).unwrap());
    criterion.bench_function("retraction: a chain of 100", |bencher| {
        bencher.iter(|| {
            let release = net.post(xs[0].ge(50)).unwrap();
            net.propagate().unwrap();
            net.retract(release).unwrap();
            net.propagate().unwrap()
        });
    });
}

criterion_group!(hot_paths, clauses, bounds, sums, matrices, enumeration, retraction);
criterion_main!(hot_paths);
