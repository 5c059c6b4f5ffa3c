//! How much the arithmetic constraints infer without search.

use std::time::{Duration, Instant};

use tenon_constraints::linear::Relation;
use tenon_constraints::{abs, comparison, division, element, extremum, if_then_else, pow, times};
use tenon_domains::{IntSet, MAX_INT, MIN_INT};
use tenon_kernel::{Ending, Limits, Lit, Search, Solver, View};

/// The domains that are left once `post` has propagated.
fn narrowed<const N: usize>(domains: [IntSet; N], post: impl Fn(&mut Solver, [View; N])) -> [IntSet; N] {
    let mut solver = Solver::fixed();
    let xs = domains.map(|values| solver.new_int(&values));
    post(&mut solver, xs);
    assert!(solver.propagate(&Limits::default()).is_ok());
    xs.map(|x| solver.report(x))
}

fn range(min: i64, max: i64) -> IntSet {
    (min..=max).into()
}

#[test]
fn products_and_powers_have_tight_bounds() {
    let product = |solver: &mut Solver, [x, y, z]: [View; 3]| times::post(solver, Lit::TRUE, x, y, z);
    let left = narrowed([range(-900, 900), range(-5, -3), range(20, 31)], product);
    assert_eq!(left, [range(-10, -4), range(-5, -3), range(20, 31)]);
    let left = narrowed([range(MIN_INT, MAX_INT), range(MIN_INT, MAX_INT), range(12, 12)], product);
    assert_eq!(left[0].ranges(), [(-12, -1), (1, 12)]);
    let square = |solver: &mut Solver, [x, z]: [View; 2]| times::post(solver, Lit::TRUE, x, x, z);
    assert_eq!(narrowed([range(MIN_INT, MAX_INT), range(-9, 1000)], square), [range(-31, 31), range(0, 961)]);
    let left = narrowed([range(MIN_INT, MAX_INT), range(1000, 2000)], |solver, [y, z]| {
        pow::post(solver, Lit::TRUE, View::constant(2), y, z);
    });
    assert_eq!(left, [range(10, 10), range(1024, 1024)]);
}

#[test]
fn division_narrows_bounds_and_small_domains() {
    let left = narrowed([range(0, 1000), range(7, 7), range(3, 4)], |solver, [x, y, z]| {
        division::post_quotient(solver, Lit::TRUE, x, y, z);
    });
    assert_eq!(left[0], range(21, 34));
    let left = narrowed([range(-9, 9), range(4, 4), [-3, 1].into()], |solver, [x, y, z]| {
        division::post_remainder(solver, Lit::TRUE, x, y, z);
    });
    assert_eq!(left[0], [-7, -3, 1, 5, 9].into());
    let left = narrowed([range(-5, 5), [2, 4, 7].into()], |solver, [x, z]| abs::post(solver, Lit::TRUE, x, z));
    assert_eq!(left, [[-4, -2, 2, 4].into(), [2, 4].into()]);
}

#[test]
fn the_only_entry_that_reaches_the_maximum_rises() {
    let left = narrowed([range(0, 4), range(1, 9), range(2, 5), range(6, 20)], |solver, [a, b, c, z]| {
        extremum::post_maximum(solver, Lit::TRUE, &[a, b, c], z);
    });
    assert_eq!(left, [range(0, 4), range(6, 9), range(2, 5), range(6, 9)]);
}

#[test]
fn element_narrows_its_index_and_its_result() {
    let left = narrowed([range(-9, 9), range(4, 5000)], |solver, [index, z]| {
        element::post(solver, Lit::TRUE, index, &[900, 3, 4000, 900, 7000].map(View::constant), z);
    });
    assert_eq!((&left[0], left[1].min(), left[1].max()), (&[1, 3, 4].into(), Some(900), Some(4000)));
    let choose = |solver: &mut Solver, [i, a, b, c, z]: [View; 5]| element::post(solver, Lit::TRUE, i, &[a, b, c], z);
    let left = narrowed([range(0, 9), range(3, 5), range(30, 40), range(4, 8), range(0, 20)], choose);
    assert_eq!((&left[0], &left[4]), (&[1, 3].into(), &range(3, 8)));
    let left = narrowed([range(0, 9), range(3, 5), [2, 6].into(), range(4, 8), range(4, 4)], choose);
    assert_eq!(left[0], [1, 3].into());
}

#[test]
fn a_result_beyond_all_its_candidates_is_refuted_without_creeping() {
    let maximum = |solver: &mut Solver, x, y, z| extremum::post_maximum(solver, Lit::TRUE, &[x, y], z);
    let choice = |solver: &mut Solver, x, y, z| {
        let test = solver.new_bool();
        if_then_else::post(solver, Lit::TRUE, test, x, y, z);
    };
    for post in [maximum, choice] {
        let mut solver = Solver::fixed();
        let [x, y, z] = [(); 3].map(|()| solver.new_int(&range(MIN_INT, MAX_INT)));
        post(&mut solver, x, y, z);
        [x, y].into_iter().for_each(|x| comparison::post(&mut solver, Lit::TRUE, x, Relation::Lt, z));
        let limits = Limits { deadline: Some(Instant::now() + Duration::from_secs(15)), cancel: None };
        let ending = solver.solve(&Search { limits, ..Search::default() }, &mut |_| panic!("there is no solution"));
        assert!(matches!(ending, Ok(Ending::Exhausted { .. })), "{ending:?}");
    }
}
