//! The constraints that count values prune as much as they say.

use fastrand::Rng;
use tenon_constraints::{all_different, global_cardinality, inverse, lex, n_value, value_precede};
use tenon_domains::{IntSet, MAX_INT, MIN_INT};
use tenon_kernel::{Limits, Lit, Solver, View};

fn range(min: i64, max: i64) -> IntSet {
    (min..=max).into()
}

/// The domains after propagation, or nothing after a conflict.
fn narrowed(domains: &[IntSet], post: impl FnOnce(&mut Solver, Lit, &[View])) -> Option<Vec<IntSet>> {
    let mut solver = Solver::fixed();
    let xs: Vec<View> = domains.iter().map(|values| solver.new_int(values)).collect();
    post(&mut solver, Lit::TRUE, &xs);
    solver.propagate(&Limits::default()).ok()?;
    Some(xs.iter().map(|&x| solver.report(x)).collect())
}

fn can_differ(domains: &[IntSet], used: u32) -> bool {
    let Some((first, rest)) = domains.split_first() else { return true };
    first.iter().any(|value| used & 1 << value == 0 && can_differ(rest, used | 1 << value))
}

/// The values that are part of an assignment of different values.
fn supported(domains: &[IntSet]) -> Option<Vec<IntSet>> {
    let supports = |index: usize| {
        let others = [&domains[..index], &domains[index + 1..]].concat();
        domains[index].iter().filter(|value| can_differ(&others, 1 << value)).collect()
    };
    can_differ(domains, 0).then(|| (0..domains.len()).map(supports).collect())
}

#[test]
fn all_different_domain_leaves_only_supported_values() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1000 {
        let length = rng.i64(3..=8);
        let domains: Vec<IntSet> =
            (0..length).map(|_| (0..rng.usize(2..=4)).map(|_| rng.i64(0..=length)).collect()).collect();
        assert_eq!(narrowed(&domains, all_different::post_domain), supported(&domains), "{domains:?}");
    }
}

#[test]
fn all_different_bounds_leaves_only_supported_bounds() {
    let mut rng = Rng::with_seed(2);
    let bounds = |domains: Vec<IntSet>| domains.iter().map(|set| (set.min(), set.max())).collect::<Vec<_>>();
    for _ in 0..1000 {
        let length = rng.i64(3..=8);
        let domains: Vec<IntSet> = (0..length)
            .map(|_| (rng.i64(0..length), rng.i64(0..=3)))
            .map(|(min, more)| range(min, min + more))
            .collect();
        let found = narrowed(&domains, all_different::post_bounds);
        assert_eq!(found.map(bounds), supported(&domains).map(bounds), "{domains:?}");
    }
}

#[test]
fn a_hall_set_leaves_an_unbounded_variable() {
    let domains = [[1, 5].into(), [1, 5].into(), range(MIN_INT, MAX_INT)];
    assert_eq!(narrowed(&domains, all_different::post_domain).unwrap()[2], domains[2].difference(&domains[0]));
}

#[test]
fn all_different_counts_its_values() {
    assert_eq!(narrowed(&vec![range(1, 30); 31], all_different::post), None);
    assert_eq!(narrowed(&[vec![range(1, 30); 31], vec![range(1, 99)]].concat(), all_different::post), None);
    let domains = [[1, 3, 5].into(), [1, 3, 5].into(), [1, 3, 5].into(), range(3, 5)];
    assert_eq!(narrowed(&domains, all_different::post).unwrap()[3], [4].into());
}

#[test]
fn inverse_carries_holes_across() {
    let mut domains = vec![range(0, 9); 6];
    domains[1] = [1, 3].into();
    let found = narrowed(&domains, |solver, condition, xs| inverse::post(solver, condition, &xs[..3], &xs[3..]));
    assert_eq!(found.unwrap()[3..], [range(1, 3), [1, 3].into(), range(1, 3)]);
}

#[test]
fn counts_add_up() {
    let domains = [vec![range(1, 2); 5], vec![range(0, 2), range(0, 9)]].concat();
    let found = narrowed(&domains, |solver, condition, xs| {
        global_cardinality::post(solver, condition, &xs[..5], &[1, 2], &xs[5..]);
    });
    assert_eq!(found.unwrap()[6], range(3, 5));
}

#[test]
fn disjoint_ranges_are_different_values() {
    let domains = [range(0, 1 << 20), range(1 << 30, 1 << 40), range(MIN_INT, MAX_INT), range(0, 2)];
    let found = narrowed(&domains, |solver, condition, xs| n_value::post(solver, condition, &xs[..3], xs[3]));
    assert_eq!(found.unwrap()[2..], [range(0, 1 << 40), [2].into()]);
}

#[test]
fn a_value_is_not_repeated_when_all_are_needed() {
    let domains = [[0].into(), [1].into(), range(0, 1 << 40), [3].into()];
    let found = narrowed(&domains, |solver, condition, xs| n_value::post(solver, condition, &xs[..3], xs[3]));
    assert_eq!(found.unwrap()[2], range(2, 1 << 40));
}

#[test]
fn lex_looks_ahead() {
    let domains = [range(0, 5), range(2, 4), range(7, 9), range(0, 5), range(0, 2), range(0, 7)];
    let found = narrowed(&domains, |solver, condition, xs| lex::post_less(solver, condition, &xs[..3], &xs[3..]));
    let found = found.unwrap();
    assert_eq!([&found[0], &found[3]], [&range(0, 4), &range(1, 5)]);
}

#[test]
fn values_come_in_one_at_a_time() {
    for length in [5, 2000] {
        let values: Vec<i64> = (1..=length).collect();
        let found = narrowed(&vec![range(1, length); length as usize], |solver, condition, xs| {
            value_precede::post(solver, condition, &values, xs);
        });
        assert_eq!(found.unwrap(), values.iter().map(|&max| range(1, max)).collect::<Vec<_>>());
    }
}
