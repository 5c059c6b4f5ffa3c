//! Long lists of solutions, whose subtrees are finished on packed domains, against brute force.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;
use tenon_network::{Argument, Expr, Network, Options, Status, Var, constraint, forbidden, table};

use crate::hard::queens;

type Meaning = Box<dyn Fn(&[i64]) -> bool>;

fn relation(xs: &[Var<i64>], rng: &mut Rng) -> (Expr<bool>, Meaning) {
    let ([i, j, k], c) = ([(); 3].map(|()| rng.usize(..xs.len())), rng.i64(-2..=2));
    let (x, y, z) = (xs[i], xs[j], xs[k]);
    match rng.u8(..9) {
        0 => (x.ne(y + c), Box::new(move |v| v[i] != v[j] + c)),
        1 => ((x - y).abs().ne(c + 3), Box::new(move |v| (v[i] - v[j]).abs() != c + 3)),
        2 => ((x * 2 - y).le(c + 4), Box::new(move |v| 2 * v[i] - v[j] <= c + 4)),
        3 => (x.is_in([c, 0]) | !y.gt(c), Box::new(move |v| v[i] == c || v[i] == 0 || v[j] <= c)),
        4 => (x.eq(-y + c), Box::new(move |v| v[i] == c - v[j])),
        5 => {
            let distinct = constraint("all_different", [Argument::ints([x + 0, y + 1, -z])]).unwrap();
            (distinct, Box::new(move |v| BTreeSet::from([v[i], v[j] + 1, -v[k]]).len() == 3))
        }
        kind => {
            let pairs: Vec<[i64; 2]> = (0..25).map(|_| [rng.i64(-3..=3), rng.i64(-3..=3)]).collect();
            let listed = if kind == 6 { table } else { forbidden };
            (listed([x, y], pairs.concat()).unwrap(), Box::new(move |v| pairs.contains(&[v[i], v[j]]) == (kind == 6)))
        }
    }
}

#[test]
fn each_solution_of_a_loose_binary_network_comes_once() {
    let mut long_lists = 0;
    for seed in 0..60 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let domains: Vec<Vec<i64>> =
            (0..5).map(|_| (-3..=3).filter(|&v| v == 0 || rng.u8(..6) > 0).collect()).collect();
        let xs: Vec<Var<i64>> = domains
            .iter()
            .map(|values| net.int("", values.iter().copied().collect::<tenon_network::IntSet>()).unwrap())
            .collect();
        let mut expected: Vec<Vec<i64>> = domains.iter().fold(vec![Vec::new()], |rows, values| {
            rows.iter().flat_map(|row| values.iter().map(move |&value| [&row[..], &[value]].concat())).collect()
        });
        for _ in 0..rng.usize(1..5) {
            let (condition, holds) = relation(&xs, &mut rng);
            net.post(condition).unwrap();
            expected.retain(|row| holds(row));
        }
        let answer = net.solve_with(&Options::new().all().presolve(seed % 4 != 0)).unwrap();
        let mut found: Vec<Vec<i64>> =
            answer.solutions().iter().map(|solution| xs.iter().map(|&x| solution.get(x).unwrap()).collect()).collect();
        found.sort();
        assert!(found == expected && answer.is_complete(), "seed {seed}: {} of {}", found.len(), expected.len());
        long_lists += usize::from(found.len() > 600);
    }
    assert!(long_lists > 20, "only {long_lists}");
}

#[test]
fn a_list_that_is_broken_off_inside_a_subtree_is_not_complete() {
    let mut net = Network::new();
    queens(&mut net, 10);
    let options = Options::new().all().presolve(true);
    assert_eq!(net.count(&options).unwrap().count(), 724);
    let limited = net.solve_with(&options.clone().solutions(500)).unwrap();
    assert_eq!((limited.count(), limited.is_complete()), (500, false));

    let (cancel, mut seen) = (tenon_network::Cancel::new(), 0);
    let mut net = Network::new();
    queens(&mut net, 16);
    let cancelled = net.for_each_solution(&options.cancel_on(&cancel), |_| {
        seen += 1;
        if seen == 400 {
            cancel.trigger();
        }
        ControlFlow::Continue(())
    });
    assert_eq!(cancelled.map(|answer| (answer.status(), answer.is_complete())).unwrap(), (Status::Satisfiable, false));
}
