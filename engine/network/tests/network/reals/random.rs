//! Random formulas over two reals and an integer, against their exact values on a grid of rationals.

use std::time::Duration;

use fastrand::Rng;
use num_traits::{Signed, ToPrimitive, Zero};
use tenon_domains::real::{Rational, integer};
use tenon_network::{Constraint, Expr, Network, Options, Real, Result, Status, Var};

/// `x`, `y` and `n`.
type Point = [Rational; 3];
/// An expression, and its exact value at a point.
type Both<T, V> = (Expr<T>, Exact<V>);
type Exact<V> = Box<dyn Fn(&Point) -> V>;

struct Case {
    rng: Rng,
    reals: [Var<f64>; 2],
    n: Var<i64>,
}

fn real(value: &Rational) -> Real {
    value.to_string().parse().unwrap()
}

fn tenths(count: i64) -> Rational {
    integer(count) / integer(10)
}

impl Case {
    fn term(&mut self, depth: u32) -> Both<f64, Option<Rational>> {
        if depth == 0 || self.rng.u8(..5) == 0 {
            return match self.rng.usize(..7) {
                pick @ ..4 => (self.reals[pick % 2].into(), Box::new(move |at| Some(at[pick % 2].clone()))),
                4 => (self.n.to_real(), Box::new(|at| Some(at[2].clone()))),
                _ => {
                    let value = tenths(self.rng.choice([-10, -3, 0, 1, 5, 10, 20]).unwrap());
                    (real(&value).into(), Box::new(move |_| Some(value.clone())))
                }
            };
        }
        let ((a, f), (b, g)) = (self.term(depth - 1), self.term(depth - 1));
        let (expr, exact): (_, fn(Rational, Rational) -> Option<Rational>) = match self.rng.u8(..16) {
            0..3 => (a + b, |a, b| Some(a + b)),
            3..6 => (a - b, |a, b| Some(a - b)),
            6 | 7 => (a * b, |a, b| Some(a * b)),
            8 => (a / b, |a, b| (!b.is_zero()).then(|| a / b)),
            9 => (a.min_with(b), |a, b| Some(a.min(b))),
            10 => (a.abs().max_with(b), |a, b| Some(a.abs().max(b))),
            11 => (a.powi(3) - &b * &b, |a, b| Some(a.pow(3) - &b * &b)),
            12 => (a.powi(-2) + b, |a, b| (!a.is_zero()).then(|| a.pow(-2) + b)),
            13 => (a.sqrt().powi(2) + b, |a, b| (!a.is_negative()).then(|| a + b)),
            14 => {
                let [a, b] = [a, b].map(|x| x.min_with(9.0).max_with(-9.0));
                (a.floor().to_real() - b.ceil().to_real(), |a, b| {
                    let [a, b] = [a, b].map(|x| x.clamp(integer(-9), integer(9)));
                    Some(a.floor() - b.ceil())
                })
            }
            _ => {
                let pick = move |at: &Point| [&f, &g].get(at[2].to_usize()?.checked_sub(1)?)?(at);
                return (Expr::element(self.n, [a, b]), Box::new(pick));
            }
        };
        (expr, Box::new(move |at| exact(f(at)?, g(at)?)))
    }

    fn condition(&mut self, depth: u32) -> Both<bool, bool> {
        if depth == 0 || self.rng.bool() {
            let ((a, f), (b, g)) = (self.term(2), self.term(1));
            let (expr, holds): (_, fn(&Rational, &Rational) -> bool) = match self.rng.u8(..6) {
                0 => (a.eq(b), PartialEq::eq),
                1 => (a.ne(b), PartialEq::ne),
                2 => (a.lt(b), PartialOrd::lt),
                3 => (a.le(b), PartialOrd::le),
                4 => (a.gt(b), PartialOrd::gt),
                _ => (a.ge(b), PartialOrd::ge),
            };
            return (expr, Box::new(move |at| f(at).zip(g(at)).is_some_and(|(a, b)| holds(&a, &b))));
        }
        let ((a, f), (b, g)) = (self.condition(depth - 1), self.condition(depth - 1));
        match self.rng.u8(..3) {
            0 => (a | b, Box::new(move |at| f(at) || g(at))),
            1 => (!(a & b), Box::new(move |at| !(f(at) && g(at)))),
            _ => (a.eq(b), Box::new(move |at| f(at) == g(at))),
        }
    }

    /// Compares what the network says with `holds`, which covers the declared domains too.
    fn compare(&mut self, net: &mut Network, holds: &dyn Fn(&Point) -> bool, seen: &mut Vec<Status>) -> Result<()> {
        let axis = [-20, -10, -3, 0, 1, 5, 10, 15, 20].map(tenths);
        let pairs = axis.iter().flat_map(|x| axis.iter().map(move |y| (x, y)));
        let grid: Vec<Point> = pairs.flat_map(|(x, y)| (0..3).map(|n| [x.clone(), y.clone(), integer(n)])).collect();
        let solutions: Vec<&Point> = grid.iter().filter(|at| holds(at)).collect();
        for (place, x) in self.reals.into_iter().enumerate() {
            let domain = net.domain(x)?;
            assert!(solutions.iter().all(|at| domain.contains(&real(&at[place]))), "{domain} has lost a solution");
        }
        let options = Options::new().time_limit(Duration::from_millis(200)).presolve(self.rng.bool());
        for at in self.rng.choose_multiple(&grid, 2).into_iter().chain(self.rng.choice(solutions.iter().copied())) {
            let [x, y] = [0, 1].map(|place| self.reals[place].eq(real(&at[place])));
            let pinned = super::options().assume(x & y & self.n.eq(at[2].to_i64().unwrap()));
            let expected = if holds(at) { Status::Satisfiable } else { Status::Unsatisfiable };
            assert_eq!(net.solve_with(&pinned)?.status(), expected, "at {at:?}");
        }

        let per_integer = net.solve_with(&options.clone().all().outputs([self.n]))?;
        let mut listed = Vec::new();
        for solution in per_integer.solutions() {
            let [x, y] = self.reals.map(|x| solution.get(x).unwrap().fraction()?.parse().ok());
            let n = integer(solution.get(self.n)?);
            assert!(!listed.contains(&n), "{n} is listed twice");
            listed.push(n.clone());
            let at = x.zip(y).filter(|_| !solution.is_approximate()).map(|(x, y)| [x, y, n]);
            assert!(at.is_none_or(|at| holds(&at)), "{solution:?} is no solution");
        }
        assert!(!per_integer.is_complete() || solutions.iter().all(|at| listed.contains(&at[2])));

        let (objective, value) = self.term(1);
        net.minimize_real(objective)?;
        let best = net.solve_with(&options.gap(1e-3))?;
        net.clear_objective();
        let least = solutions.iter().filter_map(|at| value(at)).min();
        match (best.status(), least) {
            (Status::Unsatisfiable, least) => assert_eq!(least, None),
            (Status::Optimal, Some(least)) => {
                let bound = best.real_objective().unwrap().lower() - best.gap().unwrap();
                assert!(bound <= real(&least).upper(), "{best:?} is beaten by {least}");
            }
            _ => {}
        }
        seen.extend([per_integer.status(), best.status()]);
        Ok(())
    }
}

#[test]
fn answers_agree_with_exact_rationals_under_edits() -> Result<()> {
    let mut seen = Vec::new();
    for seed in 0..std::env::var("TENON_SEEDS").map_or(25, |count| count.parse().unwrap()) {
        println!("seed {seed}");
        let mut net = Network::new();
        let (reals, n) = (super::reals(&mut net, -0.3..=1.0), net.int("n", 0..=2)?);
        let mut case = Case { rng: Rng::with_seed(seed), reals, n };
        let mut posted: Vec<(Constraint, Exact<bool>)> = Vec::new();
        let mut ranges = [(); 2].map(|()| tenths(-3)..=tenths(10));
        for _ in 0..5 {
            match case.rng.usize(..8) {
                place @ ..2 => {
                    net.widen(reals[place], -2.0..=2.0)?;
                    ranges[place] = tenths(-20)..=tenths(20);
                }
                2 if !posted.is_empty() => net.retract(posted.swap_remove(case.rng.usize(..posted.len())).0)?,
                _ => {
                    let (condition, holds) = case.condition(2);
                    posted.push((net.post(condition)?, holds));
                }
            }
            let is_declared = |at: &Point| ranges.iter().zip(at).all(|(range, value)| range.contains(value));
            case.compare(&mut net, &|at| is_declared(at) && posted.iter().all(|(_, holds)| holds(at)), &mut seen)?;
        }
    }
    let count = |status| seen.iter().filter(|&&other| other == status).count();
    let counts = [Status::Satisfiable, Status::Optimal, Status::Unsatisfiable, Status::Approximate].map(count);
    println!("{counts:?} of {}", seen.len());
    assert!(counts[..3].iter().all(|&count| count > 0), "the cases are too alike");
    Ok(())
}
