//! Problems too large for brute force, with enough conflicts to restart, forget nogoods and move clauses.

use fastrand::Rng;
use tenon_network::{Constraint, Expr, Network, Options, Status, Strategy, Var};

const STRATEGIES: [Strategy; 3] = [Strategy::Auto, Strategy::Learning, Strategy::WeightedDegree];

pub fn queens(net: &mut Network, n: i64) -> Vec<Var<i64>> {
    let rows: Vec<Var<i64>> = (0..n).map(|_| net.int("", 1..=n).unwrap()).collect();
    for (i, &a) in rows.iter().enumerate() {
        for (distance, &b) in (1..).zip(&rows[i + 1..]) {
            net.post(a.ne(b) & a.ne(b + distance) & a.ne(b - distance)).unwrap();
        }
    }
    rows
}

/// One more pigeon than holes, stated so that no clique is seen.
pub fn pigeons(net: &mut Network, holes: i64) -> Vec<Constraint> {
    let pigeons: Vec<Var<i64>> = (0..=holes).map(|_| net.int("", 1..=holes).unwrap()).collect();
    let pairs = pigeons.iter().enumerate().flat_map(|(i, a)| pigeons[..i].iter().map(move |b| a.lt(b) | a.gt(b)));
    pairs.map(|apart| net.post(apart).unwrap()).collect()
}

#[test]
fn nine_queens_have_352_solutions() {
    for (strategy, presolve) in STRATEGIES.into_iter().flat_map(|strategy| [(strategy, false), (strategy, true)]) {
        let mut net = Network::new();
        queens(&mut net, 9);
        assert_eq!(net.count(&Options::new().strategy(strategy).presolve(presolve)).unwrap().count(), 352);
    }
}

#[test]
fn a_long_proof_goes_with_any_of_its_constraints() {
    let mut net = Network::new();
    let apart = pigeons(&mut net, 9);
    let answer = net.solve().unwrap();
    assert_eq!(answer.status(), Status::Unsatisfiable);
    assert!(answer.statistics().conflicts > 5000, "too easy to forget any nogood: {:?}", answer.statistics());
    net.retract(apart[11]).unwrap();
    assert_eq!(net.solve().unwrap().status(), Status::Satisfiable);
}

#[test]
fn a_proof_survives_the_retraction_of_what_it_does_not_use() {
    let mut net = Network::new();
    pigeons(&mut net, 5);
    let (x, y) = (net.int("x", 0..=9).unwrap(), net.int("y", 0..=9).unwrap());
    let unrelated = net.post(x.lt(y)).unwrap();
    assert!(net.solve().unwrap().statistics().conflicts > 50);
    net.retract(unrelated).unwrap();
    let again = net.solve().unwrap();
    assert_eq!((again.status(), again.statistics().conflicts), (Status::Unsatisfiable, 0));
}

pub fn random_disjunction(xs: &[Var<i64>], rng: &mut Rng) -> Expr<bool> {
    Expr::any((0..3).map(|_| {
        let [x, y, z] = [(); 3].map(|()| xs[rng.usize(..xs.len())]);
        match rng.u8(..5) {
            0 => x.le(rng.i64(2..=5)),
            1 => x.ge(rng.i64(4..=7)),
            2 => (x + rng.i64(0..=2)).le(y),
            3 => (x + y).le(z + rng.i64(0..=4)),
            _ => x.eq(rng.i64(0..=9)),
        }
    }))
}

#[test]
fn a_live_network_at_the_threshold_answers_as_presolve_does() {
    let mut conflicts = 0;
    for seed in 0..std::env::var("TENON_CASES").map_or(3, |count| count.parse::<u64>().unwrap() / 50) {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let xs: Vec<Var<i64>> = (0..16).map(|_| net.int("", 0..=9).unwrap()).collect();
        let mut posted: Vec<Constraint> =
            (0..80).map(|_| net.post(random_disjunction(&xs, &mut rng)).unwrap()).collect();
        net.minimize(Expr::sum(&xs[..4])).unwrap();
        for _ in 0..40 {
            let live = net.solve().unwrap();
            let fresh = net.solve_with(&Options::new().presolve(true)).unwrap();
            assert_eq!((live.status(), live.objective()), (fresh.status(), fresh.objective()), "seed {seed}");
            conflicts += live.statistics().conflicts;
            for _ in 0..if live.count() == 0 { 4 } else { 1 } {
                net.retract(posted.swap_remove(rng.usize(..posted.len()))).unwrap();
            }
            posted.extend(
                (0..if live.count() == 0 { 1 } else { 4 })
                    .map(|_| net.post(random_disjunction(&xs, &mut rng)).unwrap()),
            );
        }
    }
    assert!(conflicts > 2000, "only {conflicts} conflicts");
}

#[test]
fn cliques_and_symmetry_never_change_whether_a_graph_has_a_colouring() {
    let mut outcomes = [0; 2];
    for seed in 0..200 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let colours = rng.i64(2..=5);
        let xs: Vec<Var<i64>> =
            (0..10).map(|_| net.int("", 1..=colours + i64::from(rng.u8(..40) == 0)).unwrap()).collect();
        for (i, j) in (0..xs.len()).flat_map(|i| (0..i).map(move |j| (i, j))).filter(|_| rng.i64(..) % 8 < colours - 4)
        {
            net.post(xs[i].ne(xs[j])).unwrap();
        }
        if seed % 3 == 0 {
            net.post(xs[0].gt(xs[1])).unwrap();
        }
        let plain = net.solve().unwrap().count();
        assert_eq!(net.solve_with(&Options::new().presolve(true)).unwrap().count(), plain, "seed {seed}");
        outcomes[plain as usize] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 20), "{outcomes:?}");
}

/// Nogoods are of no use on these, so search goes without them for most of its turns.
#[test]
fn equations_over_bits_have_the_solutions_that_brute_force_finds() {
    const BITS: usize = 20;
    for seed in 0..4 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let xs: Vec<Var<i64>> = (0..BITS).map(|_| net.int("", 0..=1).unwrap()).collect();
        let rows: [Vec<i64>; 3] = [(); 3].map(|()| (0..BITS).map(|_| rng.i64(1..100)).collect());
        let totals = [0, 1].map(|row| rows[row].iter().sum::<i64>() / 2);
        for (row, total) in rows.iter().zip(totals) {
            net.post(Expr::weighted_sum(row.iter().copied().zip(&xs)).eq(total)).unwrap();
        }
        let mut sums = vec![[0; 3]];
        for bit in 0..BITS {
            sums.extend_from_within(..);
            sums[1 << bit..].iter_mut().for_each(|sum| (0..3).for_each(|row| sum[row] += rows[row][bit]));
        }
        sums.retain(|sum| sum[..2] == totals);

        let options = Options::new().presolve(seed % 2 == 0);
        assert_eq!(net.count(&options).unwrap().count(), sums.len() as u64, "seed {seed}");
        net.minimize(Expr::weighted_sum(rows[2].iter().copied().zip(&xs))).unwrap();
        let least = sums.iter().map(|sum| sum[2]).min();
        assert_eq!(net.solve_with(&options).unwrap().objective(), least, "seed {seed}");
        assert_eq!(net.solve_with(&options.threads(2)).unwrap().objective(), least, "seed {seed}");
    }
}
