//! The scheduling, packing and routing constraints prune as much as they claim to, with no search.

use std::ops::ControlFlow;

use tenon_constraints::{Argument, Arguments, Definition};
use tenon_domains::IntSet;
use tenon_kernel::{Domains, Goal, Limits, Lit, Search, Solver, Strategy, View};

/// Posts a constraint on arrays of variables with these values and on `rest`, and returns the values that are left.
fn propagate(name: &str, arrays: &[Vec<IntSet>], rest: Option<Argument<View>>) -> Option<Vec<Vec<IntSet>>> {
    let mut solver = Solver::fixed();
    let views: Vec<Vec<View>> =
        arrays.iter().map(|array| array.iter().map(|values| solver.new_int(values)).collect()).collect();
    let arguments = Arguments(views.iter().cloned().map(Argument::Many).chain(rest).collect());
    (Definition::named(name).unwrap().post)(&mut solver, Lit::TRUE, &arguments);
    solver.propagate(&Limits::default()).ok()?;
    Some(views.iter().map(|array| array.iter().map(|&x| solver.report(x)).collect()).collect())
}

fn ranges(bounds: &[(i64, i64)]) -> Vec<IntSet> {
    bounds.iter().map(|&(min, max)| (min..=max).into()).collect()
}

fn fixed(values: &[i64]) -> Vec<IntSet> {
    values.iter().map(|&value| (value..=value).into()).collect()
}

fn sets(values: &[&[i64]]) -> Vec<IntSet> {
    values.iter().map(|set| set.iter().copied().collect()).collect()
}

fn cumulative(tasks: &[Vec<IntSet>], capacity: i64) -> Option<Vec<Vec<IntSet>>> {
    propagate("cumulative", tasks, Some(Argument::One(View::constant(capacity))))
}

#[test]
fn a_short_task_jumps_a_long_plateau_from_either_side() {
    const LONG: i64 = 1 << 50;
    let starts = ranges(&[(0, 0), (0, 0), (0, 2 * LONG), (-9, LONG - 1)]);
    let left = cumulative(&[starts, fixed(&[LONG, LONG, 1, 2]), fixed(&[1; 4])], 2).unwrap();
    assert_eq!(left[0][2..], ranges(&[(LONG, 2 * LONG), (-9, -2)]));
}

#[test]
fn durations_and_demands_shrink_to_the_room_that_is_left() {
    let durations = ranges(&[(4, 4), (4, 4), (1, 20), (2, 2)]);
    let demands = ranges(&[(2, 2), (2, 2), (2, 2), (0, 5)]);
    let left = cumulative(&[ranges(&[(5, 5), (5, 5), (1, 2), (6, 7)]), durations, demands], 5).unwrap();
    assert_eq!([left[1][2].max(), left[2][3].max()], [Some(4), Some(1)]);
}

#[test]
fn tasks_that_never_fit_together_are_checked_for_overload() {
    assert_eq!(cumulative(&[ranges(&[(0, 8); 5]), fixed(&[3; 5]), fixed(&[3, 3, 3, 2, 1])], 4), None);
}

#[test]
fn edge_finding_moves_a_task_past_a_set_in_both_directions() {
    let left = |last| propagate("disjunctive", &[ranges(&[(1, 8), (1, 8), (1, 8), last]), fixed(&[3; 4])], None);
    assert_eq!(left((0, 30)).unwrap()[0][3], (10..=30).into());
    assert_eq!(left((-30, 9)).unwrap()[0][3], (-30..=-1).into());
}

#[test]
fn rectangles_that_share_a_column_must_fit_in_it() {
    let arrays = [ranges(&[(0, 1); 3]), ranges(&[(0, 3); 3]), fixed(&[2; 3]), fixed(&[2; 3])];
    assert_eq!(propagate("no_overlap_2d", &arrays, None), None);
}

#[test]
fn an_item_stays_out_of_a_bin_that_is_too_full() {
    for count in [3, 400] {
        let (loads, mut bins) = (ranges(&vec![(0, 5); count]), ranges(&vec![(1, count as i64); count]));
        bins[0] = (1..=1).into();
        let left = propagate("bin_packing", &[loads, bins], Some(Argument::Constants(vec![3; count].into()))).unwrap();
        assert_eq!((left[0][0].min(), left[1][1].min()), (Some(3), Some(2)));
    }
}

#[test]
fn a_chain_does_not_close_early() {
    let left = propagate("circuit", &[ranges(&[(2, 2), (3, 3), (1, 6), (1, 6), (1, 6), (1, 6)])], None).unwrap();
    assert_eq!(left[0][2], (4..=6).into());
}

#[test]
fn nodes_that_the_tour_cannot_reach_or_return_from_are_left_out() {
    let one_way_in = sets(&[&[2, 3, 4], &[1, 3], &[1, 2], &[4, 5, 6], &[4, 5, 6], &[4, 5, 6]]);
    let one_way_out = sets(&[&[2, 3], &[1, 3], &[1, 2], &[1, 4, 5, 6], &[4, 5, 6], &[4, 5, 6]]);
    for graph in [[one_way_in], [one_way_out]] {
        assert_eq!(propagate("circuit", &graph, None), None);
        assert_eq!(propagate("subcircuit", &graph, None).unwrap()[0][3..], fixed(&[4, 5, 6]));
    }
}

/// The harness's domains are too narrow to refute a reason that widens a time window too far.
#[test]
fn widened_reasons_hold_for_every_schedule() {
    const HORIZON: i64 = 9;
    let mut checked = 0;
    for seed in 0..24 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut solver = Solver::fixed();
        let starts: Vec<View> = (0..4).map(|_| solver.new_int(&(0..=HORIZON).into())).collect();
        let mut sizes = |most| Argument::Many((0..4).map(|_| View::constant(rng.i64(1..=most))).collect());
        // A capacity of 1 makes a disjunctive.
        let (most_demand, capacity) = if seed % 2 == 0 { (1, 1) } else { (2, 3) };
        let rest = [sizes(4), sizes(most_demand), Argument::One(View::constant(capacity))];
        let arguments = Arguments([Argument::Many(starts.clone())].into_iter().chain(rest).collect());
        (Definition::named("cumulative").unwrap().post)(&mut solver, Lit::TRUE, &arguments);
        if solver.propagate(&Limits::default()).is_err() {
            continue;
        }
        let mut inferences = Vec::new();
        for _ in 0..20 {
            let bound = |_| {
                let (start, time) = (starts[rng.usize(..4)], rng.i64(0..=HORIZON));
                if rng.bool() { start.ge(time) } else { start.le(time) }
            };
            inferences.extend(solver.replay(&(0..10).map(bound).collect::<Vec<_>>()));
        }
        assert!(inferences.iter().all(|inference| inference.premises_held), "seed {seed}");
        let search = Search { goal: Goal::Enumerate(starts), strategy: Strategy::Weighted, ..Search::default() };
        let mut bear_out = |domains: &Domains| {
            for inference in inferences.iter().filter(|step| step.premises.iter().all(|&atom| domains.holds(atom))) {
                assert!(domains.holds(inference.conclusion), "seed {seed}: a schedule refutes {inference:?}");
                checked += 1;
            }
            ControlFlow::Continue(())
        };
        solver.solve(&search, &mut bear_out).unwrap();
    }
    assert!(checked > 0);
}
