//! All the solutions of random formulas, compared with trying every short string.

use std::ops::{ControlFlow, RangeInclusive};

use fastrand::Rng;
use tenon_constraints::strings::Strings;
use tenon_domains::language::Budget;
use tenon_kernel::{Ending, Goal, Limits, Lit, Search, Solver, Strategy};

use crate::formula::{Formula, Generator, Point, Values, Views};

const INTEGERS: RangeInclusive<i64> = -1..=2;

type Solution = (Vec<String>, Vec<i64>);

/// `TENON_SCALE=20` makes the tests that many times as long.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("TENON_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// Some variables, and every assignment of them.
struct Space {
    generator: Generator,
    longest: usize,
    points: Vec<Values>,
}

impl Space {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (strings, integers, longest) = [(1, 2, 3), (2, 1, 2), (2, 0, 3), (3, 0, 1), (1, 0, 4)][rng.usize(..5)];
        let mut texts = vec![String::new()];
        for index in 0.. {
            let Some(text) = texts.get(index).filter(|text| text.len() < longest).cloned() else { break };
            texts.extend("ab1".chars().map(|next| format!("{text}{next}")));
        }
        let numbers = tuples(&INTEGERS.collect::<Vec<_>>(), integers);
        let points = tuples(&texts, strings).into_iter().flat_map(|strings| {
            numbers.iter().map(move |integers| Point { strings: strings.clone(), integers: integers.clone() })
        });
        Self { points: points.collect(), generator: Generator { rng, strings, integers }, longest }
    }

    fn declare(&self, solver: &mut Solver, pattern: &str) -> Views {
        let strings = Strings::of(solver);
        let declared = strings.with_store(|store| store.parse(pattern).unwrap());
        Point {
            strings: (0..self.generator.strings).map(|_| strings.variable(solver, declared)).collect(),
            integers: (0..self.generator.integers).map(|_| solver.new_int(&INTEGERS.into())).collect(),
        }
    }

    fn declare_short(&self, solver: &mut Solver) -> Views {
        self.declare(solver, &format!("[ab1]{{0,{}}}", self.longest))
    }

    fn expected<'a>(&self, formulas: impl Iterator<Item = &'a Formula> + Clone) -> Vec<Solution> {
        let points = self.points.iter().filter(|point| formulas.clone().all(|formula| formula.holds(point)));
        let mut all: Vec<_> = points.map(|point| (point.strings.clone(), point.integers.clone())).collect();
        all.sort();
        all
    }
}

fn tuples<T: Clone>(items: &[T], size: usize) -> Vec<Vec<T>> {
    (0..size).fold(vec![vec![]], |shorter, _| {
        shorter
            .iter()
            .flat_map(|start| items.iter().map(move |item| [&start[..], std::slice::from_ref(item)].concat()))
            .collect()
    })
}

/// The sorted solutions, up to `limit` of them.
fn solve(solver: &mut Solver, views: &Views, seed: u64, limit: usize) -> (Vec<Solution>, Ending) {
    let strings = Strings::of(solver);
    let lengths: Vec<_> = views.strings.iter().map(|&string| strings.length(solver, string)).collect();
    let search = Search {
        goal: Goal::Enumerate([&views.strings[..], &lengths, &views.integers].concat()),
        strategy: [Strategy::Learning, Strategy::Weighted, Strategy::Alternating(50)][seed as usize % 3],
        max_work: (limit < usize::MAX).then_some(30_000),
        ..Search::default()
    };
    let mut all = Vec::new();
    let ending = solver.solve(&search, &mut |domains| {
        let text = |&string| strings.text(domains.value(string).unwrap()).unwrap().to_string();
        all.push((views.strings.iter().map(text).collect(), views.integers.iter().map(|&x| domains.min(x)).collect()));
        if all.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    all.sort();
    (all, ending.unwrap())
}

#[test]
fn a_fixed_solver_lists_each_solution_once() {
    let mut solvable = 0;
    for seed in seeds(60) {
        let (mut space, mut solver) = (Space::new(seed), Solver::fixed());
        let views = space.declare_short(&mut solver);
        let formulas: Vec<_> = (0..=seed % 4).map(|_| space.generator.formula(2)).collect();
        formulas.iter().for_each(|formula| formula.post(&mut solver, &views, Lit::TRUE, true));
        let (found, ending) = solve(&mut solver, &views, seed, usize::MAX);
        assert!(matches!(ending, Ending::Exhausted { .. }), "seed {seed}: {ending:?} for {formulas:?}");
        assert_eq!(found, space.expected(formulas.iter()), "seed {seed}: {formulas:?}");
        solvable += usize::from(!found.is_empty());
    }
    assert!(solvable > 15);
}

#[test]
fn an_editable_solver_follows_additions_and_retractions() {
    for seed in seeds(6) {
        let (mut space, mut solver) = (Space::new(seed), Solver::editable());
        let (views, strings) = (space.declare_short(&mut solver), Strings::of(&mut solver));
        let mut posted = Vec::new();
        for step in 0..12 {
            if space.generator.rng.usize(..4) < posted.len() {
                let (group, _) = posted.swap_remove(space.generator.rng.usize(..posted.len()));
                solver.retract(group);
            } else {
                let formula = space.generator.formula(2);
                posted.push((solver.group(|solver| formula.post(solver, &views, Lit::TRUE, true)).0, formula));
            }
            let formulas: Vec<_> = posted.iter().map(|entry| &entry.1).collect();
            let expected = space.expected(formulas.iter().copied());
            let is_consistent = solver.propagate(&Limits::default()).is_ok();
            assert!(is_consistent || expected.is_empty(), "seed {seed}, step {step}: {formulas:?}");
            for (index, &string) in views.strings.iter().enumerate().filter(|_| is_consistent) {
                let language = strings.language(solver.domains(), string);
                for text in expected.iter().map(|solution| &solution.0[index]) {
                    let is_shown = strings.with_store(|store| store.contains(language, text, &mut Budget::default()));
                    assert_eq!(is_shown, Ok(true), "seed {seed}, step {step}: {text:?} in {formulas:?}");
                }
            }
            let (found, ending) = solve(&mut solver, &views, seed, usize::MAX);
            assert!(matches!(ending, Ending::Exhausted { .. }), "seed {seed}, step {step}: {ending:?}");
            assert_eq!(found, expected, "seed {seed}, step {step}: {formulas:?}");
        }
    }
}

#[test]
fn answers_over_all_strings_are_right_and_nearly_always_found() {
    let mut undecided = Vec::new();
    for seed in seeds(100) {
        let (mut space, mut solver) = (Space::new(seed), Solver::fixed());
        let views = space.declare(&mut solver, ".*");
        let formulas: Vec<_> = (0..=seed % 4).map(|_| space.generator.formula(2)).collect();
        formulas.iter().for_each(|formula| formula.post(&mut solver, &views, Lit::TRUE, true));
        match solve(&mut solver, &views, 0, 1) {
            (_, Ending::Exhausted { .. }) => {
                assert_eq!(space.expected(formulas.iter()), [], "seed {seed}: {formulas:?}")
            }
            (mut found, Ending::Stopped) => {
                let (strings, integers) = found.remove(0);
                let point = Point { strings, integers };
                assert!(formulas.iter().all(|formula| formula.holds(&point)), "seed {seed}: {formulas:?}");
            }
            _ => undecided.push((seed, formulas)),
        }
    }
    assert!(undecided.len() as u64 * 50 <= seeds(100).end, "{undecided:?}");
}
