//! Random models with small limits, against a walk through all their configurations.

use std::collections::BTreeSet;

use tenon_network::{Comparator, Consistency, Explain, Network, Options, Solution, Status, Value};

use super::formula::{Generator, Meaning, World};
use crate::saved::{open, save};

const VALUES: [[i64; 2]; 2] = [[0, 1], [-1, 2]];
/// The limits of the two types, and whether each has a port into the first.
const SHAPES: [([usize; 2], [bool; 2]); 7] = [
    ([3, 0], [true, true]),
    ([3, 2], [false, true]),
    ([2, 3], [false, true]),
    ([5, 1], [false, false]),
    ([2, 2], [true, true]),
    ([0, 2], [false, true]),
    ([3, 4], [false, false]),
];

fn cases() -> std::ops::Range<u64> {
    0..std::env::var("TENON_CASES").map_or(150, |count| count.parse().unwrap())
}

/// All lists of `length` of these items.
fn lists<T: Clone>(items: &[T], length: usize) -> Vec<Vec<T>> {
    let longer = |list: Vec<T>| items.iter().map(move |item| [&list[..], std::slice::from_ref(item)].concat());
    (0..length).fold(vec![Vec::new()], |lists, _| lists.into_iter().flat_map(longer).collect())
}

fn setup(seed: u64) -> (Network, Generator, Vec<World>) {
    let (mut net, (limits, ports)) = (Network::new(), SHAPES[seed as usize % SHAPES.len()]);
    let plain = net.int("plain", 0..=1).unwrap();
    let kinds = [0, 1].map(|kind| net.component(["A", "B"][kind], limits[kind] as u64).unwrap());
    let types = [0, 1].map(|kind| {
        let attribute = net.add_attribute::<i64>(kinds[kind], "x", VALUES[kind]).unwrap();
        (kinds[kind], attribute, ports[kind].then(|| net.add_port(kinds[kind], "to", kinds[0]).unwrap()))
    });
    let mut worlds = Vec::new();
    for (a, b) in (0..=limits[0]).flat_map(|a| (0..=limits[1]).map(move |b| (a, b))) {
        let rows = |kind: usize| -> Vec<[i64; 2]> {
            let targets = if ports[kind] { 1..=a as i64 } else { 0..=0 };
            targets.flat_map(|target| VALUES[kind].map(|x| [x, target])).collect()
        };
        for first in lists(&rows(0), a) {
            for second in lists(&rows(1), b) {
                worlds.extend([0, 1].map(|plain| World(plain, [first.clone(), second.clone()])));
            }
        }
    }
    let generator = Generator {
        rng: fastrand::Rng::with_seed(seed),
        plain,
        types,
        may_index: seed.is_multiple_of(3),
        bound: Vec::new(),
    };
    (net, generator, worlds)
}

fn world(generator: &Generator, solution: &Solution) -> World {
    let cell = |row: &[Value], at: usize| if let Some(&Value::Int(x)) = row.get(at) { x } else { 0 };
    let rows = |kind| solution.instances(kind).unwrap().iter().map(|row| [cell(row, 0), cell(row, 1)]).collect();
    World(solution.get(generator.plain).unwrap(), generator.types.map(|kind| rows(kind.0)))
}

/// The least renaming.
fn canonical(world: &World, is_free: [bool; 2]) -> World {
    let count = world.1[0].len();
    let mut orders = vec![(0..count).collect::<Vec<_>>()];
    let has_ports = world.1.iter().flatten().any(|row| row[1] > 0);
    if is_free[0] && has_ports {
        orders =
            lists(&orders[0], count).into_iter().filter(|order| (0..count).all(|at| order.contains(&at))).collect();
    }
    let renamed = |order: Vec<usize>| {
        let moved = |&[x, to]: &[i64; 2]| {
            [x, order.iter().position(|&old| old as i64 + 1 == to).map_or(0, |new| new as i64 + 1)]
        };
        let mut rows: [Vec<_>; 2] =
            [order.iter().map(|&old| moved(&world.1[0][old])).collect(), world.1[1].iter().map(moved).collect()];
        (0..2).filter(|&kind| is_free[kind] && (kind == 1 || !has_ports)).for_each(|kind| rows[kind].sort_unstable());
        World(world.0, rows)
    };
    orders.into_iter().map(renamed).min().unwrap()
}

fn assert_lists(net: &mut Network, generator: &Generator, expected: &[World], seed: u64) {
    let is_free = generator.types.map(|kind| tenon_network::is_interchangeable(net, kind.0).unwrap());
    let answer = net.solve_with(&Options::new().all().ignore_objective()).unwrap();
    let mut found: Vec<World> = answer.solutions().iter().map(|it| canonical(&world(generator, it), is_free)).collect();
    found.sort();
    let expected: BTreeSet<World> = expected.iter().map(|world| canonical(world, is_free)).collect();
    assert!(answer.is_complete(), "seed {seed}");
    assert!(found.iter().eq(&expected), "seed {seed}: {} listed, and there are {}", found.len(), expected.len());
}

#[test]
fn statuses_optima_lists_and_domains_are_right() {
    for seed in cases() {
        let (mut net, mut generator, mut worlds) = setup(seed);
        for _ in 0..=seed % 2 {
            let (condition, holds) = generator.condition(3);
            net.post(condition).unwrap();
            worlds.retain(|world| holds(world, &[]));
            assert_eq!(net.solve().unwrap().status() == Status::Unsatisfiable, worlds.is_empty(), "seed {seed}");
        }
        assert_lists(&mut net, &generator, &worlds, seed);

        let values: BTreeSet<i64> = worlds.iter().map(|world| world.0).collect();
        let possible = net.possible_values(generator.plain, &Options::new()).unwrap();
        assert!(possible.is_complete() && possible.values().iter().eq(values.iter().copied()), "seed {seed}");
        assert!(worlds.is_empty() || net.propagate().unwrap() == Consistency::Consistent, "seed {seed}");
        let (domain, counts) =
            (net.domain(generator.plain).unwrap(), net.domain_of(&generator.types[0].0.count()).unwrap());
        assert!(worlds.iter().all(|it| domain.contains(it.0) && counts.contains(it.1[0].len() as i64)), "seed {seed}");

        let (objective, value) = generator.integer(2);
        net.maximize(objective).unwrap();
        let best = worlds.iter().filter_map(|world| value(world, &[])).max();
        let text = save(&net).unwrap();
        let mut copy = open(&text).unwrap();
        assert_eq!(save(&copy).unwrap(), text, "seed {seed}");
        for answer in [net.solve().unwrap(), copy.solve().unwrap()] {
            assert_eq!((answer.objective(), answer.is_complete()), (best, true), "seed {seed}");
        }
    }
}

#[test]
fn reasoning_on_whole_types_loses_no_configuration() {
    for seed in cases() {
        let (mut net, mut generator, mut worlds) = setup(seed);
        for (condition, holds) in [generator.capacity(), generator.ratio()] {
            net.post(condition).unwrap();
            worlds.retain(|world| holds(world, &[]));
            assert_lists(&mut net, &generator, &worlds, seed);
        }
    }
}

#[test]
fn conflicts_over_constraints_and_assumptions_are_minimal() {
    let mut conflicts = 0;
    for seed in cases() {
        let (mut net, mut generator, worlds) = setup(seed);
        let posted: Vec<_> =
            (0..2).map(|_| generator.condition(2)).map(|(it, holds)| (net.post(it).unwrap(), holds)).collect();
        let is_possible =
            |parts: &[&Meaning<bool>]| worlds.iter().any(|world| parts.iter().all(|holds| holds(world, &[])));
        for _ in 0..3 {
            let assumed = [generator.condition(2), generator.condition(2)];
            let options = Options::new().assume(&assumed[0].0).assume(&assumed[1].0).explain(Explain::Minimal);
            let answer = net.solve_with(&options).unwrap();
            let all: Vec<_> = posted.iter().map(|it| &it.1).chain(assumed.iter().map(|it| &it.1)).collect();
            assert_eq!(answer.status() == Status::Satisfiable, is_possible(&all), "seed {seed}");
            let Some(conflict) = answer.conflict() else { continue };
            let named = posted.iter().filter(|it| conflict.constraints().contains(&it.0)).map(|it| &it.1);
            let parts: Vec<_> = named.chain(conflict.assumptions().iter().map(|&at| &assumed[at].1)).collect();
            assert!(conflict.is_minimal() && !is_possible(&parts), "seed {seed}");
            assert!((0..parts.len()).all(|at| is_possible(&[&parts[..at], &parts[at + 1..]].concat())), "seed {seed}");
            conflicts += 1;
        }
    }
    assert!(conflicts > 20);
}

#[test]
fn the_most_preferred_are_best_among_all_sizes() {
    for seed in cases().step_by(2) {
        let (mut net, mut generator, mut worlds) = setup(seed);
        let is_weighted = seed.is_multiple_of(4);
        net.set_comparator(if is_weighted { Comparator::Weighted } else { Comparator::Superset });
        let wishes = [0, 0, 1].map(|level| {
            let (condition, holds) = generator.condition(2);
            net.prefer("", level, condition).unwrap();
            holds
        });
        let kept = |world: &World| [0, 1, 2].map(|at| u8::from(wishes[at](world, &[])));
        let beats = |a: &[u8; 3], b: &[u8; 3]| match (is_weighted, a[..2] == b[..2]) {
            (true, _) => (a[0] + a[1], a[2]) > (b[0] + b[1], b[2]),
            (_, true) => a[2] > b[2],
            _ => a[0] >= b[0] && a[1] >= b[1],
        };
        let sets: BTreeSet<[u8; 3]> = worlds.iter().map(kept).collect();
        worlds.retain(|world| !sets.iter().any(|other| beats(other, &kept(world))));
        let answer = net.solve().unwrap();
        assert_eq!(answer.status(), Status::Optimal, "seed {seed}");
        assert!(worlds.contains(&world(&generator, &answer.solutions()[0])), "seed {seed}");
        assert_lists(&mut net, &generator, &worlds, seed);
    }
}
