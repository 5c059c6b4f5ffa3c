//! The solutions of the lowered network, against brute force over the checker.

use std::ops::ControlFlow;

use fastrand::Rng;
use tenon_ccl::{Lowered, Term};
use tenon_network::Options;

use crate::checking::brute_force;
use crate::*;

const KINDS: [&str; 7] =
    ["Equality", "Inequality", "GreaterThan", "LessThan", "GreaterThanEqual", "LessThanEqual", "Empty"];

/// Terms that meet in a slot. Ranges join the first three.
const POOLS: [&[&str]; 7] = [
    &["0", "1", "2"],
    &[
        "-1",
        "0",
        "1",
        "01",
        "1.0",
        "1.5",
        "1.50",
        "-0.5",
        "2",
        "3.0",
        "7",
        "-99999999999999999999",
        "99999999999999999999.5",
    ],
    &["1", "01", "2", "a", "9:05"],
    &["a", "b", "c"],
    &["9:05", "09:05", "10:00", "1:00 pm"],
    &["9:05", "09:05", "10:00", "noon", "0h"],
    &["a", "b", "3/4/2026"],
];

struct Generator {
    rng: Rng,
    /// The pool of most slots.
    pool: usize,
    stars: bool,
    tagged: bool,
}

impl Generator {
    fn tags(&mut self) -> String {
        ["S", "T", "U"].into_iter().filter(|_| self.tagged && self.rng.u8(..3) == 0).collect::<Vec<_>>().join(" ")
    }

    fn tuple(&mut self, pools: &[usize]) -> Vec<&'static str> {
        let mut term = |pool: &[&'static str]| match self.rng.u8(..6) {
            0 if self.stars => "*",
            _ => pool[self.rng.usize(..pool.len())],
        };
        pools.iter().map(|&pool| term(POOLS[pool])).collect()
    }

    fn offer(&mut self, pools: &[usize]) -> String {
        let tags = self.tags();
        match self.rng.u8(..4) {
            0 if pools.iter().all(|&pool| pool < 3) => {
                let lows: Vec<i64> = pools.iter().map(|_| self.rng.i64(-1..3)).collect();
                let widest = if pools.len() == 1 { 3 } else { 1 };
                let by_slot: Vec<_> =
                    lows.iter().map(|low| format!("{low}..{}", low + self.rng.i64(0..=widest))).collect();
                ranges(&by_slot.join(", "), &tags)
            }
            1 => value(&self.tuple(pools), &tags),
            _ => {
                let size = if self.rng.u8(..20) == 0 { 0 } else { self.rng.usize(1..5) };
                let tuples: String = (0..size).map(|_| format!("({}) ", self.tuple(pools).join(","))).collect();
                list(pools.len(), &tuples, &tags)
            }
        }
    }

    fn document(&mut self) -> String {
        let mut parts = Vec::new();
        let mut shapes: Vec<Vec<usize>> = Vec::new();
        for index in 0..self.rng.usize(1..5) {
            let arity = [1, 1, 2, 2, 3][self.rng.usize(..5)];
            let mut pool = || if self.rng.u8(..6) == 0 { self.rng.usize(..POOLS.len()) } else { self.pool };
            let pools: Vec<usize> = (0..arity).map(|_| pool()).collect();
            let domain: String = (0..self.rng.usize(1..4)).map(|_| self.offer(&pools)).collect();
            parts.push(variable(&format!("v{index}"), arity, &domain));
            shapes.push(pools);
        }
        for _ in 0..self.rng.usize(..5) {
            let [a, b] = [(); 2].map(|()| self.rng.usize(..shapes.len()));
            let kind = if self.rng.bool() { KINDS[0] } else { KINDS[self.rng.usize(..KINDS.len())] };
            let pairs = [1, 1, 1, 2, if shapes[a].len() == shapes[b].len() { 0 } else { 1 }][self.rng.usize(..5)];
            let mut pair =
                || format!("({},{})", self.rng.usize(1..=shapes[a].len()), self.rng.usize(1..=shapes[b].len()));
            let indices: String = (0..pairs).map(|_| pair()).collect();
            parts.push(relation(&format!("v{a} v{b}"), kind, &indices, &self.tags()));
        }
        for _ in 0..self.rng.usize(..3) {
            let index = self.rng.usize(..shapes.len());
            let pools = if self.rng.u8(..4) == 0 {
                vec![self.rng.usize(..POOLS.len()); shapes[index].len()]
            } else {
                shapes[index].clone()
            };
            parts.push(exclusion(&format!("v{index}"), &self.tuple(&pools), &self.tags()));
        }
        self.rng.shuffle(&mut parts);
        format!("<CSP>\n{}\n</CSP>", parts.join("\n"))
    }
}

/// It has one element on each line.
pub fn random_document(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    Generator { pool: rng.usize(..POOLS.len()), stars: rng.u8(..3) == 0, tagged: rng.bool(), rng }.document()
}

/// The solutions in ascending order, with any repeats.
fn solve(problem: &Problem, options: Options) -> Result<Vec<Vec<Term>>, String> {
    let mut solutions = Vec::new();
    let answer = Lowered::new(problem).unwrap().for_each_solution(options, |terms| {
        solutions.push(terms.to_vec());
        ControlFlow::Continue(())
    });
    solutions.sort();
    answer.map(|_| solutions).map_err(|error| error.to_string())
}

#[test]
fn random_documents_have_exactly_their_solutions() {
    let (mut soluble, mut insoluble) = (0, 0);
    for seed in 0..3000 {
        let text = random_document(seed);
        let problem = match read(&text) {
            Ok(document) => document.into_problem().unwrap(),
            Err(error) => {
                assert!(error.contains("order"), "{error}\n{text}");
                continue;
            }
        };
        let expected: Vec<_> = brute_force(&problem).into_iter().collect();
        let options = Options::new().presolve(seed % 4 != 0);
        assert_eq!(solve(&problem, options.clone().all()), Ok(expected.clone()), "seed {seed}:\n{text}");
        assert_eq!(solve(&problem, options).map(|one| one.len()), Ok(expected.len().min(1)), "seed {seed}:\n{text}");
        *(if expected.is_empty() { &mut insoluble } else { &mut soluble }) += 1;
    }
    assert!(soluble > 1000 && insoluble > 300, "{soluble} and {insoluble}");
}

#[test]
fn wide_ranges_stay_ranges_among_other_values() {
    let top = 4_000_000_000_000_000_000_i64;
    let wide = ranges(&format!("-{top}..{top}, 1..{top}"), "S") + &list(2, "(2.5, 07) (*, *) (-0.5, 3)", "T");
    let parts = [
        variable("x", 2, &wide),
        variable("y", 1, &list(1, &format!("{}.5", top - 2), "")),
        relation("x y", "GreaterThan", "(1,1) (2,1)", ""),
        exclusion("x", &[&format!("{top}.0"), &top.to_string()], "S"),
    ];
    let problem = problem(&parts.concat());
    let spell = |terms: &Vec<Term>| format!("{} {}", problem.terms.text(terms[0]), problem.terms.text(terms[1]));
    let found: Vec<String> = solve(&problem, Options::new().presolve(true).all()).unwrap().iter().map(spell).collect();
    let below = top - 1;
    assert_eq!(found, [format!("{below} {below}"), format!("{below} {top}"), format!("{top} {below}"), "* *".into()]);
}
