//! The classic algorithms against the default search, and against each other.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use tenon_network::Algorithm::{self, *};
use tenon_network::{
    Allen, Answer, ArcConsistency, Argument, Cancel, Expr, Network, Options, Status, Value, Var, Window, constraint,
};

use crate::formula::Generator;

const ALGORITHMS: [Algorithm; 5] = [Backtracking, Backjumping, ConflictDirected, ForwardChecking, FullLookAhead];
const BEFORE: [Option<ArcConsistency>; 3] = [None, Some(ArcConsistency::Ac3), Some(ArcConsistency::Ac31)];

fn all_different(xs: &[Var<i64>]) -> Expr<bool> {
    constraint("all_different", [Argument::ints(xs)]).unwrap()
}

/// A sparse network, so that there is something to jump over.
fn random_network(rng: &mut Rng) -> (Network, Vec<Var<i64>>) {
    let mut net = Network::new();
    let xs: Vec<Var<i64>> = (0..6).map(|_| net.int("", rng.i64(-1..=1)..=rng.i64(1..=3)).unwrap()).collect();
    let handles: Vec<_> = xs.iter().copied().map(Some).collect();
    for _ in 0..rng.usize(2..7) {
        let arity = rng.usize(2..=3);
        let places = rng.choose_multiple(0..xs.len(), arity);
        let (x, y) = (xs[places[0]], xs[places[1]]);
        let condition = match rng.u8(..8) {
            0 => all_different(&places.iter().map(|&place| xs[place]).collect::<Vec<_>>()),
            1 => !(x.eq(y) | x.gt(y + 1)),
            2..=4 => ((x + y * 2 + 6) % 3).ne(rng.i64(0..3)),
            _ => (Generator { rng, places: &places, used: Vec::new() }.condition(1).build)(&handles),
        };
        net.post(condition).unwrap();
    }
    (net, xs)
}

fn list(net: &mut Network, options: &Options, xs: &[Var<i64>]) -> (Answer, Vec<Vec<i64>>) {
    let mut rows = Vec::new();
    let answer = net.for_each_solution(options, |solution| {
        rows.push(xs.iter().map(|&x| solution.get(x).unwrap()).collect());
        ControlFlow::Continue(())
    });
    (answer.unwrap(), rows)
}

#[test]
fn all_agree_with_the_default_search_and_the_stronger_visit_no_more_nodes() {
    let (mut solvable, mut gains) = (0, [0; 3]);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let (mut net, mut xs) = random_network(&mut rng);
        let mut options = Options::new().all().presolve(rng.bool());
        let handles: Vec<_> = xs.iter().copied().map(Some).collect();
        let objective = match seed % 8 {
            0 => Some(Expr::max([xs[1] + 1, xs[4] - xs[0], -xs[5]])),
            1 => Some(Expr::min([xs[0] + 0, xs[2] * xs[3], 4 / xs[4]])),
            2 => {
                Some((Generator { rng: &mut rng, places: &[0, 2, 3, 5], used: Vec::new() }.integer(2).build)(&handles))
            }
            3 | 4 => {
                xs.retain(|_| rng.bool());
                options = options.outputs(xs.iter().copied());
                None
            }
            _ => None,
        };
        if let Some(objective) = &objective {
            if rng.bool() { net.minimize(objective) } else { net.maximize(objective) }.unwrap();
        }
        let (expected, rows) = list(&mut net, &options, &xs);
        let sorted: Vec<_> = rows.into_iter().collect::<BTreeSet<_>>().into_iter().collect();
        let mut sequence = objective.is_none().then_some(sorted);
        solvable += usize::from(expected.count() > 0);

        let [_, plain, resuming] = BEFORE.map(|before| {
            let work = ALGORITHMS.map(|algorithm| {
                let options = before.into_iter().fold(options.clone().algorithm(algorithm), Options::before);
                let (answer, rows) = list(&mut net, &options, &xs);
                let case = format!("seed {seed}, {algorithm:?} after {before:?}");
                assert!(answer.is_complete(), "{case}");
                assert_eq!((answer.status(), answer.objective()), (expected.status(), expected.objective()), "{case}");
                assert_eq!(&rows, sequence.get_or_insert_with(|| rows.clone()), "{case}");
                *answer.statistics()
            });
            let [bt, bj, cbj, fc, fla] = work.map(|work| work.nodes);
            for (gain, (stronger, weaker)) in gains.iter_mut().zip([(bj, bt), (cbj, bj), (fla, fc)]) {
                assert!(stronger <= weaker, "seed {seed}, after {before:?}: {:?}", [bt, bj, cbj, fc, fla]);
                *gain += usize::from(stronger < weaker);
            }
            work
        });
        for (plain, resuming) in plain.iter().zip(resuming) {
            assert!(resuming.nodes == plain.nodes && resuming.checks <= plain.checks, "seed {seed}");
        }
    }
    assert!(solvable > 100 && gains.iter().all(|&gain| gain > 10), "{solvable} solvable, gains {gains:?}");
}

fn queens(n: i64) -> Network {
    let mut net = Network::new();
    let rows: Vec<Var<i64>> = (0..n).map(|_| net.int("", 1..=n).unwrap()).collect();
    for (j, &y) in rows.iter().enumerate() {
        for (i, &x) in rows[..j].iter().enumerate() {
            net.post((x - y).abs().is_in([0, (j - i) as i64]).eq(false)).unwrap();
        }
    }
    net
}

/// The figures are those of Kondrak and van Beek, "A theoretical evaluation of selected backtracking algorithms".
#[test]
fn eight_queens_take_the_known_numbers_of_checks() {
    for (algorithm, checks) in
        [(Backtracking, 46752), (Backjumping, 41862), (ConflictDirected, 41128), (ForwardChecking, 13024)]
    {
        let answer = queens(8).count(&Options::new().algorithm(algorithm)).unwrap();
        assert_eq!((answer.count(), answer.statistics().checks), (92, checks), "{algorithm:?}");
    }
}

#[test]
fn limits_end_the_search() {
    let mut net = Network::new();
    let pigeons: Vec<Var<i64>> = (0..30).map(|_| net.int("", 1..=29).unwrap()).collect();
    net.post(all_different(&pigeons)).unwrap();
    let cancel = Cancel::new();
    cancel.trigger();
    for algorithm in ALGORITHMS {
        for options in [Options::new().time_limit(Duration::from_millis(20)), Options::new().cancel_on(&cancel)] {
            assert_eq!(net.solve_with(&options.algorithm(algorithm)).unwrap().status(), Status::Unknown);
        }
        let answer = queens(6).solve_with(&Options::new().solutions(3).algorithm(algorithm)).unwrap();
        assert_eq!((answer.count(), answer.is_complete()), (3, false));
    }
}

#[test]
fn depth_needs_no_stack() {
    let mut net = Network::new();
    let xs: Vec<Var<i64>> = (0..20_000).map(|_| net.int("", 0..=2).unwrap()).collect();
    xs.windows(2).for_each(|pair| _ = net.post(pair[0].ne(pair[1])).unwrap());
    for algorithm in ALGORITHMS {
        assert_eq!(net.solve_with(&Options::new().presolve(true).algorithm(algorithm)).unwrap().count(), 1);
    }
}

#[test]
fn what_cannot_be_walked_is_refused_by_name() {
    let refusal = |declare: fn(&mut Network)| {
        let mut net = Network::new();
        declare(&mut net);
        net.solve_with(&Options::new().algorithm(ForwardChecking)).unwrap_err().to_string()
    };
    assert!(refusal(|net| _ = net.int("n", 0..=1_000_000)).contains("`n` has more than 1000000"));
    assert!(refusal(|net| _ = net.event("e", Window::new(0, 1 << 40, 1).step(2))).contains("`e` has more than"));
    assert!(refusal(|net| _ = net.real("r", 0.0..=1.0)).contains("`r` ranges over reals"));
    assert!(refusal(|net| _ = net.string("s", ["a", "b"])).contains("`s` ranges over strings"));
    assert!(Network::new().solve_with(&Options::new().before(ArcConsistency::Ac3)).is_err());
}

#[test]
fn hidden_variables_do_not_multiply_solutions() {
    let mut net = Network::new();
    let (hidden, x) = (net.int("?link", 0..=5).unwrap(), net.int("x", 3..=9).unwrap());
    net.post(x.le(hidden)).unwrap();
    for options in ALGORITHMS.map(|algorithm| Options::new().algorithm(algorithm)).into_iter().chain([Options::new()]) {
        assert_eq!(net.count(&options).unwrap().count(), 3);
    }
}

#[test]
fn events_start_on_their_steps() {
    let mut net = Network::new();
    let (a, b) =
        (net.event("a", Window::new(0, 3000, 5).step(7)).unwrap(), net.event("b", Window::new(0, 40, 4)).unwrap());
    net.post(a.relates(Allen::MEETS, b)).unwrap();
    for algorithm in ALGORITHMS {
        let answer = net.solve_with(&Options::new().all().algorithm(algorithm)).unwrap();
        let rows: Vec<Value> = answer.solutions().iter().map(|solution| solution.value(a).unwrap()).collect();
        assert_eq!(rows, [0, 7, 14, 21, 28].map(|start| Value::Event { start, end: start + 5 }));
    }
}
