//! Any sequence of edits gives the solutions of a fresh build, and domains at least as tight.

use fastrand::Rng;
use tenon_network::{Constraint, IntSet, Network, Options, Status, Strategy, Var};

use crate::formula::{Formula, Generator};

const PLACES: usize = 5;

struct Posted {
    formula: Formula<bool>,
    places: Vec<usize>,
    handle: Constraint,
}

struct Session {
    rng: Rng,
    net: Network,
    handles: Vec<Option<Var<i64>>>,
    domains: Vec<IntSet>,
    posted: Vec<Posted>,
}

impl Session {
    fn places(&self) -> Vec<usize> {
        (0..PLACES).filter(|&place| self.handles[place].is_some()).collect()
    }

    fn values(&mut self, count: usize) -> IntSet {
        (0..count).map(|_| if self.rng.u8(..30) == 0 { 5000 } else { self.rng.i64(-1..=4) }).collect()
    }

    fn edit(&mut self) {
        let (place, places) = (self.rng.usize(..PLACES), self.places());
        match (self.handles[place], self.rng.u8(..20)) {
            (None, _) => {
                self.domains[place] = self.values(5);
                self.handles[place] = Some(self.net.int("", self.domains[place].clone()).unwrap());
            }
            (Some(x), 0) => {
                self.net.remove(x).unwrap();
                self.posted.retain(|posted| !posted.places.contains(&place));
                (self.handles[place], self.domains[place]) = (None, [0].into());
            }
            (Some(x), 1..=2) => {
                let values = self.values(2);
                self.domains[place] = self.domains[place].union(&values);
                self.net.widen(x, values).unwrap();
            }
            (Some(x), 3) => {
                let values = self.values(9);
                self.domains[place] = self.domains[place].intersection(&values);
                self.net.narrow(x, values).unwrap();
            }
            (_, 4..=10) if self.posted.len() > 2 => {
                let posted = self.posted.swap_remove(self.rng.usize(..self.posted.len()));
                self.net.retract(posted.handle).unwrap();
            }
            _ => {
                let depth = self.rng.u32(..3);
                let mut generator = Generator { rng: &mut self.rng, places: &places, used: Vec::new() };
                let formula = generator.condition(depth);
                let handle = self.net.post((formula.build)(&self.handles)).unwrap();
                self.posted.push(Posted { formula, places: generator.used, handle });
            }
        }
    }

    fn brute_force(&self) -> Vec<Vec<i64>> {
        let mut all = vec![Vec::new()];
        for domain in &self.domains {
            all = all
                .iter()
                .flat_map(|known: &Vec<i64>| domain.iter().map(|value| [&known[..], &[value]].concat()))
                .collect();
        }
        all.retain(|values| self.posted.iter().all(|posted| (posted.formula.evaluate)(values) == Some(true)));
        all
    }

    fn options(&mut self) -> Options {
        let strategy = self.rng.choice([Strategy::Auto, Strategy::Learning, Strategy::WeightedDegree]).unwrap();
        Options::new().strategy(strategy).presolve(self.rng.u8(..4) == 0).seed(self.rng.u64(..3))
    }

    fn check_enumeration(&mut self, solutions: &[Vec<i64>]) {
        let shown: Vec<usize> = self.places().into_iter().filter(|_| self.rng.u8(..4) > 0).collect();
        let outputs: Vec<Var<i64>> = shown.iter().map(|&place| self.handles[place].unwrap()).collect();
        let options = self.options().all().outputs(&outputs);
        let answer = self.net.solve_with(&options).unwrap();
        let mut found: Vec<Vec<i64>> =
            answer.solutions().iter().map(|found| outputs.iter().map(|&x| found.get(x).unwrap()).collect()).collect();
        let mut expected: Vec<Vec<i64>> =
            solutions.iter().map(|values| shown.iter().map(|&place| values[place]).collect()).collect();
        found.sort();
        expected.sort();
        expected.dedup();
        assert_eq!(found, expected);
        assert!(answer.is_complete());
    }

    fn check_optimum(&mut self, solutions: &[Vec<i64>]) {
        let places = self.places();
        let objective = Generator { rng: &mut self.rng, places: &places, used: Vec::new() }.integer(2);
        self.net.maximize((objective.build)(&self.handles)).unwrap();
        let options = self.options();
        let answer = self.net.solve_with(&options).unwrap();
        let best = solutions.iter().filter_map(|values| (objective.evaluate)(values)).max();
        assert_eq!(answer.objective(), best, "{}", objective.text);
        assert_eq!(answer.status(), if best.is_none() { Status::Unsatisfiable } else { Status::Optimal });
        self.net.clear_objective();
    }

    fn check_domains(&mut self, solutions: &[Vec<i64>]) {
        let mut fresh = Network::new();
        let declare = |place: usize| self.handles[place].map(|_| fresh.int("", self.domains[place].clone()).unwrap());
        let handles: Vec<Option<Var<i64>>> = (0..PLACES).map(declare).collect();
        self.posted.iter().for_each(|posted| _ = fresh.post((posted.formula.build)(&handles)).unwrap());
        for place in self.places() {
            let domain = self.net.domain(self.handles[place].unwrap()).unwrap();
            let fresh = fresh.domain(handles[place].unwrap()).unwrap();
            assert!(
                solutions.iter().all(|values| domain.contains(values[place])),
                "x{place} in {domain} lost a solution"
            );
            assert!(domain.is_subset(&fresh), "x{place} is in {domain}, and afresh in {fresh}");
        }
    }

    fn step(&mut self) {
        self.edit();
        if self.places().is_empty() || self.rng.u8(..4) == 0 {
            return;
        }
        let solutions = self.brute_force();
        match self.rng.u8(..6) {
            0 => self.check_enumeration(&solutions),
            1 => self.check_optimum(&solutions),
            2 | 3 => {
                let options = self.options();
                assert_eq!(self.net.solve_with(&options).unwrap().count(), u64::from(!solutions.is_empty()));
            }
            _ => self.check_domains(&solutions),
        }
    }
}

#[test]
fn any_sequence_of_edits_equals_a_fresh_build() {
    for seed in 0..std::env::var("TENON_CASES").map_or(80, |count| count.parse().unwrap()) {
        let (handles, domains) = (vec![None; PLACES], vec![[0].into(); PLACES]);
        let mut session =
            Session { rng: Rng::with_seed(seed), net: Network::new(), handles, domains, posted: Vec::new() };
        let steps = std::panic::AssertUnwindSafe(|| (0..50).for_each(|_| session.step()));
        let passed = std::panic::catch_unwind(steps).is_ok();
        let constraints: Vec<&str> = session.posted.iter().map(|posted| posted.formula.text.as_str()).collect();
        assert!(passed, "seed {seed} fails on {:?} with {constraints:#?}", session.domains);
    }
}
