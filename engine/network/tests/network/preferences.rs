//! Preferences against brute force, under both comparators.

use std::cmp::Ordering;

use fastrand::Rng;
use tenon_network::{Comparator, Constraint, Error, Expr, Language, Network, Options, Solution, Status, Var};

use crate::saved::{open, save};

type Point = [i64; 3];

/// `a·x + b·y ≤ c`, or `≠ c`, on two of the variables.
#[derive(Clone, Copy)]
struct Rule([(i64, usize); 2], bool, i64);

impl Rule {
    fn random(rng: &mut Rng) -> Self {
        Self([(); 2].map(|()| (rng.i64(-2..=2), rng.usize(..3))), rng.u32(..4) > 0, rng.i64(-2..=2))
    }

    fn holds(self, point: Point) -> bool {
        let sum: i64 = self.0.iter().map(|&(weight, x)| weight * point[x]).sum();
        if self.1 { sum <= self.2 } else { sum != self.2 }
    }

    fn expr(self, xs: [Var<i64>; 3]) -> Expr<bool> {
        let sum = Expr::sum(self.0.map(|(weight, x)| weight * xs[x]));
        if self.1 { sum.le(self.2) } else { sum.ne(self.2) }
    }
}

struct Preference {
    handle: Constraint,
    level: u32,
    weight: u64,
    rule: Rule,
}

fn beats(comparator: Comparator, preferences: &[Preference], a: Point, b: Point) -> bool {
    for level in 0..3 {
        let only = |keeper, other| {
            let own = preferences
                .iter()
                .filter(move |it| it.level == level && it.rule.holds(keeper) && !it.rule.holds(other));
            own.map(|it| it.weight).sum::<u64>()
        };
        match (comparator, only(a, b), only(b, a)) {
            (Comparator::Weighted, gain, loss) if gain.cmp(&loss) == Ordering::Equal => {}
            (Comparator::Weighted, gain, loss) => return gain > loss,
            (_, 0, 0) => {}
            (_, _, loss) => return loss == 0,
        }
    }
    false
}

#[test]
fn the_best_solutions_are_those_of_brute_force() -> Result<(), Error> {
    for seed in 0..std::env::var("TENON_CASES").map_or(60, |count| count.parse().unwrap()) {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let xs = [net.int("x", -2..=2)?, net.int("y", -2..=2)?, net.int("z", -1..=2)?];
        let hard = Rule::random(&mut rng);
        net.post(hard.expr(xs))?;
        let all = (0..100).map(|code| [code / 20 - 2, code / 4 % 5 - 2, code % 4 - 1]);
        let points: Vec<Point> = all.filter(|&point| hard.holds(point)).collect();
        let mut preferences: Vec<Preference> = Vec::new();
        for step in 0..4 {
            for _ in 0..5 {
                let (level, weight, rule) = (rng.u32(..=seed as u32 % 3), rng.u64(1..=5), Rule::random(&mut rng));
                preferences.push(Preference {
                    handle: net.prefer_weighted("", level, weight, rule.expr(xs))?,
                    level,
                    weight,
                    rule,
                });
            }
            net.retract(preferences.remove(rng.usize(..preferences.len())).handle)?;
            let comparator = if rng.bool() { Comparator::Weighted } else { Comparator::Superset };
            net.set_comparator(comparator);
            let best_by = |comparator| -> Vec<Point> {
                let is_best =
                    |&point: &Point| !points.iter().any(|&other| beats(comparator, &preferences, other, point));
                points.iter().copied().filter(is_best).collect()
            };
            let with = |point, holds| -> Vec<_> {
                preferences.iter().filter(|it| it.rule.holds(point) == holds).map(|it| it.handle).collect()
            };
            let read = |solution: &Solution| {
                let point = xs.map(|x| solution.get(x).unwrap());
                assert_eq!(solution.violated(), with(point, false));
                point
            };
            let (best, options) = (best_by(comparator), Options::new().presolve(rng.bool()));
            let place = format!("seed {seed}, step {step}");

            let answer = net.solve_with(&options.clone().all())?;
            let mut found: Vec<Point> = answer.solutions().iter().map(read).collect();
            found.sort_unstable();
            assert_eq!((&found, answer.is_complete()), (&best, true), "{place}");

            let one = net.solve_with(&options)?;
            assert_eq!(one.status(), if best.is_empty() { Status::Unsatisfiable } else { Status::Optimal }, "{place}");
            assert!(one.solutions().iter().all(|solution| best.contains(&read(solution))), "{place}");

            net.minimize(xs[0] - xs[2])?;
            assert_eq!(
                net.solve_with(&options)?.objective(),
                best.iter().map(|point| point[0] - point[2]).min(),
                "{place}"
            );
            net.clear_objective();

            let mut sets: Vec<_> = best_by(Comparator::Superset).into_iter().map(|point| with(point, true)).collect();
            sets.sort();
            sets.dedup();
            assert_eq!(net.compromises(&options)?.values(), &sets, "{place}");
            assert_eq!(open(save(&net)?)?.count(&options)?.count(), best.len() as u64, "{place}");
            assert_eq!(net.count(&options.ignore_preferences())?.count(), points.len() as u64, "{place}");
        }
    }
    Ok(())
}

#[test]
fn strings_and_reals_can_be_preferred() -> Result<(), Error> {
    let mut net = Network::new();
    let (name, price) = (net.string("name", Language::pattern("[a-c]+")?)?, net.real("price", 0.0..=10.0)?);
    net.post(price.ge(name.len().to_real() * 1.5))?;
    net.prefer("long", 0, name.starts_with("abc"))?;
    let cheap = net.prefer("cheap", 1, price.le(4.0))?;
    net.prefer("fair", 2, price.le(4.5))?;
    let answer = net.solve_with(&Options::new().presolve(true))?;
    let solution = &answer.solutions()[0];
    assert_eq!((answer.status(), solution.violated()), (Status::Optimal, &[cheap][..]));
    assert_eq!((solution.get(name)?.as_str(), solution.get(price)?.to_f64()), ("abc", 4.5));
    Ok(())
}

#[test]
fn a_preference_narrows_nothing_and_a_comparator_is_undone() -> Result<(), Error> {
    let mut net = Network::new();
    let x = net.int("x", 1..=4)?;
    net.prefer_weighted("low", 0, 1, x.le(2))?;
    net.prefer_weighted("high", 0, 3, x.ge(4))?;
    net.push();
    net.set_comparator(Comparator::Weighted);
    assert_eq!(net.count(&Options::new())?.count(), 1);
    assert_eq!(net.possible_values(x, &Options::new())?.values(), &(1..=4).into());
    assert_eq!(net.why(x.eq(4), &Options::new())?.status(), Status::Satisfiable);
    net.pop()?;
    assert_eq!(net.count(&Options::new())?.count(), 3);
    assert!(net.prefer_weighted("free", 0, 0, x.eq(1)).is_err());
    Ok(())
}

#[test]
fn a_few_solutions_do_not_wait_for_all_the_best_sets() -> Result<(), Error> {
    let mut net = Network::new();
    for _ in 0..40 {
        let on = net.bool("")?;
        net.prefer("", 0, on)?;
        net.prefer("", 0, !on)?;
    }
    let answer = net.solve_with(&Options::new().solutions(3))?;
    assert_eq!((answer.status(), answer.count(), answer.is_complete()), (Status::Optimal, 3, false));
    Ok(())
}
