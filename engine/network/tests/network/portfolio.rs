//! Several threads answer as one does.

use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use tenon_network::{Cancel, Expr, Network, Options, Status, Var};

use crate::hard::{pigeons, queens, random_disjunction};

#[test]
fn shared_bounds_and_nogoods_change_no_status_and_no_optimum() {
    let (mut outcomes, mut conflicts) = ([0; 2], 0);
    for seed in 0..std::env::var("TENON_CASES").map_or(60, |count| count.parse().unwrap()) {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let xs: Vec<Var<i64>> = (0..20).map(|_| net.int("", 0..=9).unwrap()).collect();
        (0..rng.usize(90..190)).for_each(|_| _ = net.post(random_disjunction(&xs, &mut rng)).unwrap());
        match seed % 3 {
            0 => net.minimize(Expr::sum(&xs[..8])).unwrap(),
            1 => net.maximize(Expr::sum(&xs[..8])).unwrap(),
            _ => {}
        }
        let one = net.solve().unwrap();
        let many = net.solve_with(&Options::new().threads(2 + seed as usize % 4)).unwrap();
        assert_eq!((many.status(), many.objective()), (one.status(), one.objective()), "seed {seed}");
        assert_eq!(many.solutions().len(), one.solutions().len(), "seed {seed}");
        outcomes[one.solutions().len()] += 1;
        conflicts += many.statistics().conflicts;
    }
    assert!(outcomes.iter().all(|&count| count > 5) && conflicts > 3000, "{outcomes:?}, {conflicts} conflicts");
}

#[test]
fn a_long_proof_is_shared() {
    let mut net = Network::new();
    pigeons(&mut net, 7);
    assert_eq!(net.solve_with(&Options::new().threads(3)).unwrap().status(), Status::Unsatisfiable);
}

#[test]
fn each_solution_that_is_shown_is_better_than_the_last() {
    let mut net = Network::new();
    let rows = queens(&mut net, 8);
    let cost = Expr::weighted_sum((1..).map(|weight| weight * weight).zip(&rows));
    net.maximize(cost).unwrap();
    let mut values = Vec::new();
    let answer = net.for_each_solution(&Options::new().threads(4), |solution| {
        values.push(solution.objective().unwrap());
        ControlFlow::Continue(())
    });
    assert!(values.is_sorted_by(|a, b| a < b), "{values:?}");
    assert_eq!(answer.unwrap().objective(), net.solve().unwrap().objective());
}

#[test]
fn a_list_of_solutions_is_whole() {
    let mut net = Network::new();
    queens(&mut net, 7);
    assert_eq!(net.count(&Options::new().threads(2)).unwrap().count(), 40);
}

#[test]
fn a_limit_stops_every_thread() {
    let (mut net, cancel) = (Network::new(), Cancel::new());
    pigeons(&mut net, 30);
    cancel.trigger();
    for options in [Options::new().time_limit(Duration::from_millis(50)), Options::new().cancel_on(&cancel)] {
        assert_eq!(net.solve_with(&options.threads(3)).unwrap().status(), Status::Unknown);
    }
}

#[test]
fn the_number_of_threads_is_checked() {
    for threads in [0, Options::MAX_THREADS + 1] {
        let error = Network::new().solve_with(&Options::new().threads(threads)).unwrap_err();
        assert!(error.to_string().contains(&format!("1 to 256 threads, not {threads}")), "{error}");
    }
}
