//! Arc consistency against its definition.

use fastrand::Rng;

use super::*;

/// The tuples that each constraint allows.
struct Tables<'a> {
    scopes: &'a [Vec<usize>],
    rows: &'a [Vec<Vec<i64>>],
}

impl Referee for Tables<'_> {
    fn allows(&mut self, constraint: usize, values: &[i64]) -> Result<bool, Fault> {
        Ok(self.rows[constraint].contains(&self.scopes[constraint].iter().map(|&x| values[x]).collect()))
    }

    fn found(&mut self, _: &[i64]) -> Result<ControlFlow<()>, Fault> {
        unreachable!("nothing is searched")
    }
}

/// The largest domains in which every value is in a row of each of its tables, unless one is empty.
fn closure(mut domains: Vec<Vec<i64>>, tables: &Tables<'_>) -> Option<Vec<Vec<i64>>> {
    loop {
        let before = domains.clone();
        for (scope, rows) in tables.scopes.iter().zip(tables.rows) {
            let is_live = |row: &&Vec<i64>| scope.iter().zip(*row).all(|(&x, value)| before[x].contains(value));
            for (at, &x) in scope.iter().enumerate() {
                domains[x].retain(|&value| rows.iter().filter(is_live).any(|row| row[at] == value));
            }
        }
        if domains == before {
            return domains.iter().all(|values| !values.is_empty()).then_some(domains);
        }
    }
}

#[test]
fn both_kinds_leave_the_closure_and_the_later_needs_no_more_checks() {
    let (mut narrowed, mut cheaper) = (0, 0);
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let spacing = rng.choice([1, 3, 5000]).unwrap();
        let values: Vec<i64> = (-2..3).map(|value| value * spacing).collect();
        let mut scopes: Vec<Vec<usize>> = Vec::new();
        let mut rows: Vec<Vec<Vec<i64>>> = Vec::new();
        for _ in 0..rng.usize(2..7) {
            let arity = rng.usize(1..=3);
            let mut scope = rng.choose_multiple(0..5, arity);
            scope.sort_unstable();
            scopes.push(scope);
            let row = |_| (0..arity).map(|_| values[rng.usize(..5)]).collect();
            rows.push((0..10 * arity - 4).map(row).collect());
        }
        let mut tables = Tables { scopes: &scopes, rows: &rows };
        let expected = closure(vec![values.clone(); 5], &tables);
        let [plain, resuming] = [ArcConsistency::Ac3, ArcConsistency::Ac31].map(|kind| {
            let problem = Classic {
                domains: vec![values.iter().copied().collect(); 5],
                scopes: scopes.clone(),
                bounds: 0,
                outputs: 0,
                algorithm: rng.choice([Algorithm::Backtracking, Algorithm::FullLookAhead]).unwrap(),
                before: Some(kind),
                limits: Limits::default(),
            };
            let mut walk = Walk::new(&problem, &mut tables);
            let is_consistent = problem.prepare(&mut walk).is_ok();
            let left = |x| values.iter().copied().filter(|&value| walk.contains(x, value)).collect();
            assert_eq!(is_consistent.then(|| (0..5).map(left).collect()), expected, "seed {seed}, {kind:?}");
            walk.effort.checks
        });
        assert!(resuming <= plain, "seed {seed}");
        cheaper += usize::from(resuming < plain);
        narrowed += usize::from(expected.is_some_and(|domains| domains.iter().any(|left| left.len() < 5)));
    }
    assert!(narrowed > 100 && cheaper > 100, "{narrowed} narrowed, {cheaper} cheaper");
}
