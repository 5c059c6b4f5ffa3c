//! Random calls, posted and retracted, against enumeration.

use std::rc::Rc;

use fastrand::Rng;
use tenon::{Expr, Network, Options, Plugin, Strategy, Var};

#[tenon_sdk::plugin]
mod samples {
    use tenon_sdk::{Answer, Interval};

    /// One singleton method alone.
    #[attachment]
    pub fn scramble(x: i64, y: i64) -> i64 {
        (x * x + 3 * y).rem_euclid(7) - 3
    }

    /// Interval methods alone, in every direction.
    #[attachment]
    fn sum(x: Interval<i64>, y: Interval<i64>) -> Interval<i64> {
        Interval::new(x.min + y.min, x.max + y.max)
    }

    #[attachment(of = "sum", gives = "x")]
    fn left(value: Interval<i64>, y: Interval<i64>) -> Interval<i64> {
        Interval::new(value.min - y.max, value.max - y.min)
    }

    #[attachment(of = "sum", gives = "y")]
    fn right(value: i64, x: Interval<i64>) -> Interval<i64> {
        Interval::new(value - x.max, value - x.min)
    }

    /// Exact division, which often has no value.
    #[attachment]
    fn quotient(x: i64, y: i64) -> Answer<i64> {
        if y != 0 && x % y == 0 { Answer::Value(x / y) } else { Answer::NoValue }
    }

    #[attachment(of = "quotient")]
    fn quotient_range(x: Interval<i64>, y: Interval<i64>) -> Answer<Interval<i64>> {
        match (y.min, y.max) {
            (0, 0) => Answer::NoValue,
            (1.., _) => Answer::Value(Interval::new(x.min.min(0), x.max.max(0))),
            _ => Answer::CannotTell,
        }
    }

    #[attachment(of = "quotient", gives = "x")]
    fn product(value: i64, y: i64) -> i64 {
        value.saturating_mul(y)
    }

    /// A Boolean that has no value at zero.
    #[attachment]
    fn has_sign(x: i64, positive: bool) -> Answer<bool> {
        if x == 0 { Answer::NoValue } else { Answer::Value((x > 0) == positive) }
    }

    #[attachment(of = "has_sign", gives = "x")]
    fn side(positive: bool, value: bool) -> Interval<i64> {
        if positive == value { Interval::new(1, i64::MAX) } else { Interval::new(i64::MIN, -1) }
    }
}

type Oracle<T> = Rc<dyn Fn(&[i64]) -> T>;

struct Generator<'a> {
    rng: &'a mut Rng,
    net: &'a Network,
    plugin: &'a Plugin,
    xs: &'a [Var<i64>],
}

impl Generator<'_> {
    fn integer(&mut self, depth: u32) -> (Expr<i64>, Oracle<Option<i64>>) {
        if depth == 0 {
            let (index, constant) = (self.rng.usize(..self.xs.len() + 1), self.rng.i64(-2..=2));
            let term = self.xs.get(index).map_or(constant.into(), Expr::from);
            return (term, Rc::new(move |values| Some(*values.get(index).unwrap_or(&constant))));
        }
        let depths = [self.rng.u32(..depth), self.rng.u32(..depth)];
        let [(x, left), (y, right)] = depths.map(|depth| self.integer(depth));
        let name = ["scramble", "sum", "quotient"][self.rng.usize(..3)];
        let apply = move |x, y| match name {
            "scramble" => Some(samples::scramble(x, y)),
            "sum" => Some(x + y),
            _ => (y != 0 && x % y == 0).then(|| x / y),
        };
        (self.net.call(self.plugin, name, (x, y)).unwrap(), Rc::new(move |values| apply(left(values)?, right(values)?)))
    }

    fn condition(&mut self) -> (Expr<bool>, Oracle<bool>) {
        let depth = self.rng.u32(1..=2);
        let ((x, left), (y, right)) = (self.integer(depth), self.integer(0));
        let (condition, test): (_, fn(i64, i64) -> bool) = match self.rng.u32(..4) {
            0 => (x.eq(y), |x, y| x == y),
            1 => (x.le(y), |x, y| x <= y),
            2 => (x.ne(y), |x, y| x != y),
            _ => (self.net.call(self.plugin, "has_sign", (x, y.ge(0))).unwrap(), |x, y| x != 0 && (x > 0) == (y >= 0)),
        };
        let holds = move |values: &[i64]| left(values).zip(right(values)).is_some_and(|(x, y)| test(x, y));
        match self.rng.u32(..4) {
            0 => (!condition, Rc::new(move |values| !holds(values))),
            1 => {
                let (other, other_holds) = self.condition();
                (condition | other, Rc::new(move |values| holds(values) || other_holds(values)))
            }
            _ => (condition, Rc::new(holds)),
        }
    }
}

#[test]
fn calls_agree_with_enumeration_under_retraction() -> tenon::Result<()> {
    let points: Vec<[i64; 3]> =
        (0..343).map(|code| [code / 49, code / 7 % 7, code % 7].map(|digit| digit - 3)).collect();
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let mut net = Network::new();
        let plugin = net.linked_plugin("samples")?;
        let xs = [net.int("x", -3..=3)?, net.int("y", -3..=3)?, net.int("z", -3..=3)?];
        let mut posted = Vec::new();
        for step in 0..12 {
            if rng.usize(..5) < posted.len() {
                let (constraint, _) = posted.swap_remove(rng.usize(..posted.len()));
                net.retract(constraint)?;
            } else {
                let (condition, holds) = Generator { rng: &mut rng, net: &net, plugin: &plugin, xs: &xs }.condition();
                posted.push((net.post(condition)?, holds));
            }
            let strategy = if rng.u32(..4) == 0 { Strategy::WeightedDegree } else { Strategy::Learning };
            let options = Options::new().all().strategy(strategy).presolve(rng.u32(..4) == 0);
            let answer = net.solve_with(&options)?;
            let mut found: Vec<_> = answer.solutions().iter().map(|one| xs.map(|x| one.get(x).unwrap())).collect();
            found.sort_unstable();
            let expected = points.iter().copied().filter(|point| posted.iter().all(|(_, holds)| holds(point)));
            assert_eq!(found, expected.collect::<Vec<_>>(), "seed {seed}, step {step}");
        }
    }
    Ok(())
}

/// Retraction must leave the domains as tight as those of a network that never had the constraint.
#[test]
fn a_method_runs_again_when_what_it_gives_has_widened() -> tenon::Result<()> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("samples")?;
    let x = net.int("x", -900..=900)?;
    let tight = net.post(x.ge(50))?;
    net.propagate()?;
    net.post(net.call::<bool>(&plugin, "has_sign", (x, true))?)?;
    assert_eq!(net.domain(x)?, (50..=900).into());
    net.retract(tight)?;
    assert_eq!(net.domain(x)?, (1..=900).into());
    Ok(())
}
