//! The ledger under loss, duplicates and reordering. A part is a range of points, each of which has a cost.

use fastrand::Rng;

use super::*;

type Points = Range<usize>;

/// Searches a random share of `part`, and cuts the rest at a random place. Gives the points that it searched.
fn work(part: &Points, rng: &mut Rng) -> (Points, Vec<Points>) {
    let reached = rng.usize(part.start..=part.end);
    let cut = rng.usize(reached..=part.end);
    (part.start..reached, [reached..cut, cut..part.end].into_iter().filter(|rest| !rest.is_empty()).collect())
}

/// Delivers parts and reports at random, any number of times, until the ledger is settled.
fn simulate<R: Clone>(
    size: usize,
    rng: &mut Rng,
    mut search: impl FnMut(&Points, &mut Rng) -> R,
    mut receive: impl FnMut(&mut Ledger<Points>, u64, R),
) {
    let (mut ledger, mut in_flight) = (Ledger::new(0..size), Vec::new());
    while !ledger.is_settled() {
        let number = *rng.choice(ledger.open.keys().collect::<Vec<_>>()).unwrap();
        let report = search(ledger.part(number).unwrap(), rng);
        in_flight.extend(std::iter::repeat_n((number, report), rng.usize(..3)));
        while !in_flight.is_empty() && rng.bool() {
            let (number, report) = in_flight.swap_remove(rng.usize(..in_flight.len()));
            receive(&mut ledger, number, report);
        }
    }
    in_flight.into_iter().for_each(|(number, report)| receive(&mut ledger, number, report));
    assert!(ledger.is_complete());
}

#[test]
fn each_point_is_counted_once() {
    let mut refused = 0;
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let mut counts = vec![0; rng.usize(1..200)];
        simulate(counts.len(), &mut rng, work, |ledger, number, (searched, rest)| {
            match ledger.close(number, Account { rest, bound: None, doubt: None }, None) {
                Ok(_) => searched.for_each(|point| counts[point] += 1),
                Err(_) => refused += 1,
            }
            assert_eq!(ledger.is_settled(), counts.iter().all(|&count| count == 1), "seed {seed}");
        });
    }
    assert!(refused > 0);
}

#[test]
fn an_optimum_never_rests_on_a_solution_that_was_lost() {
    let mut unbacked = 0;
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let costs: Vec<i64> = (0..rng.usize(1..200)).map(|_| rng.i64(-1000..1000)).collect();
        let (mut bounds, mut best) = ([None; 3], None);
        let search = |part: &Points, rng: &mut Rng| {
            let ((searched, rest), bound) = (work(part, rng), &mut bounds[rng.usize(..3)]);
            *bound = costs[searched].iter().copied().chain(*bound).min();
            (bound.filter(|_| rng.bool()), Account { rest, bound: *bound, doubt: None })
        };
        simulate(costs.len(), &mut rng, search, |ledger, number, (solution, account)| {
            best = best.into_iter().chain(solution).min();
            unbacked += u32::from(ledger.close(number, account, best) == Err(Refusal::UnbackedBound));
            assert!(!ledger.is_settled() || best == costs.iter().copied().min(), "seed {seed}");
        });
    }
    assert!(unbacked > 0);
}

#[test]
fn one_part_in_doubt_leaves_the_whole_incomplete() {
    let mut ledger = Ledger::new(0..2);
    let account = |rest, doubt: Option<&str>| Account { rest, bound: None, doubt: doubt.map(String::from) };
    assert_eq!(ledger.close(0, account(vec![0..1, 1..2], None), None), Ok(1..3));
    assert_eq!(ledger.close(1, account(Vec::new(), Some("too hard")), None), Ok(3..3));
    assert_eq!(ledger.close(2, account(Vec::new(), None), None), Ok(3..3));
    assert_eq!((ledger.is_settled(), ledger.is_complete(), ledger.doubt()), (true, false, Some("too hard")));
}
