//! Solving a hard problem again after one small edit, beside solving the edited problem afresh.

use fastrand::Rng;
use tenon::{Constraint, Expr, Network, Options, Var};

const PROBLEMS: u64 = 8;
const EDITS: usize = 6;

/// A network, and a way to draw a constraint of the kind that edits exchange.
type Problem = (Network, Vec<Constraint>, Box<dyn Fn(&mut Rng) -> Expr<bool>>);

pub fn run() {
    for (name, make) in
        [("3-SAT at the threshold", three_sat as fn(&mut Rng) -> Problem), ("10 x 10 job shops", job_shop)]
    {
        let mut ratios = Vec::new();
        for seed in 0..PROBLEMS {
            let mut rng = Rng::with_seed(seed);
            let (mut net, mut posted, draw) = make(&mut rng);
            net.solve().unwrap();
            for _ in 0..EDITS {
                net.retract(posted.swap_remove(rng.usize(..posted.len()))).unwrap();
                posted.push(net.post(draw(&mut rng)).unwrap());
                let (again, afresh) = (net.solve().unwrap(), net.solve_with(&Options::new().presolve(true)).unwrap());
                assert_eq!((again.status(), again.objective()), (afresh.status(), afresh.objective()));
                ratios.push(again.statistics().time.div_duration_f64(afresh.statistics().time));
            }
        }
        ratios.sort_by(f64::total_cmp);
        let [low, median, high] = [1, 2, 3].map(|quarter| ratios[ratios.len() * quarter / 4]);
        println!(
            "{name}: solving again takes {median:.3} of the time afresh at the median (quartiles {low:.3}, {high:.3})"
        );
    }
}

/// An edit exchanges one clause.
fn three_sat(rng: &mut Rng) -> Problem {
    let mut net = Network::new();
    let xs: Vec<Var<bool>> = (0..200).map(|_| net.bool("").unwrap()).collect();
    let draw = move |rng: &mut Rng| Expr::any((0..3).map(|_| xs[rng.usize(..xs.len())].eq(rng.bool())));
    let posted = (0..852).map(|_| net.post(draw(rng)).unwrap()).collect();
    (net, posted, Box::new(draw))
}

/// The makespan is minimised. An edit exchanges the release date of one job.
fn job_shop(rng: &mut Rng) -> Problem {
    let mut net = Network::new();
    let makespan = net.int("makespan", 0..=10_000).unwrap();
    let (mut firsts, mut by_machine) = (Vec::new(), vec![Vec::<(Var<i64>, i64)>::new(); 10]);
    for _ in 0..10 {
        let mut route: Vec<usize> = (0..10).collect();
        rng.shuffle(&mut route);
        let starts: Vec<Var<i64>> = route.iter().map(|_| net.int("", 0..=10_000).unwrap()).collect();
        for (step, (&start, machine)) in starts.iter().zip(route).enumerate() {
            let duration = rng.i64(20..100);
            net.post((start + duration).le(*starts.get(step + 1).unwrap_or(&makespan))).unwrap();
            for &(other, length) in &by_machine[machine] {
                net.post((start + duration).le(other) | (other + length).le(start)).unwrap();
            }
            by_machine[machine].push((start, duration));
        }
        firsts.push(starts[0]);
    }
    net.minimize(makespan).unwrap();
    let draw = move |rng: &mut Rng| firsts[rng.usize(..firsts.len())].ge(rng.i64(0..100));
    let posted = (0..5).map(|_| net.post(draw(rng)).unwrap()).collect();
    (net, posted, Box::new(draw))
}
