//! Attachments over strings and reals, in every form.

use std::rc::Rc;
use std::time::Duration;

use fastrand::Rng;
use tenon::{Expr, Language, MAX_INT, MIN_INT, Network, Options, Plugin, Result, Status, Strategy, Var};

/// Its reals are whole hundredths, so that the tests can count in integers.
#[tenon_sdk::plugin]
mod post {
    use tenon_sdk::{Answer, AtLeast, Interval, Known, Language, Set};

    #[attachment]
    pub fn reversed(s: &str) -> String {
        s.chars().rev().collect()
    }

    #[attachment(of = "reversed", gives = "s")]
    fn reversed_back(value: Set<String>) -> Set<String> {
        value.iter().map(|text| reversed(text)).collect()
    }

    #[attachment(of = "reversed")]
    fn reversed_end(s: Language) -> Language {
        Language::new(format!("(?s:.*){}", Language::escape(&reversed(s.prefix()))))
    }

    #[attachment]
    pub fn tail(s: &str) -> Answer<String> {
        Answer::or_no_value(s.strip_prefix('a').map(String::from))
    }

    #[attachment(of = "tail", gives = "s")]
    fn with_head(value: Language) -> Language {
        Language::new(format!("a(?:{})", value.patterns()[0]))
    }

    #[attachment]
    pub fn vowels(s: &str) -> i64 {
        s.matches('a').count() as i64
    }

    #[attachment(of = "vowels")]
    fn fewest_vowels(s: Known<String>) -> AtLeast<i64> {
        let listed = s.values.and_then(|texts| texts.iter().map(|text| vowels(text)).min());
        AtLeast(listed.or(s.language.map(|language| vowels(language.prefix()))).unwrap_or(0))
    }

    #[attachment(of = "vowels", gives = "s")]
    fn with_vowels(value: i64) -> Answer<Language> {
        if value < 0 { Answer::NoValue } else { Answer::Value(Language::new(format!("[^a]*(a[^a]*){{{value}}}"))) }
    }

    #[attachment]
    pub fn weight(s: &str) -> f64 {
        (10 * vowels(s) + 5 * s.len() as i64) as f64 / 100.0
    }

    #[attachment(of = "weight")]
    fn weights(s: Set<String>) -> Set<f64> {
        s.iter().map(|text| weight(text)).collect()
    }

    #[attachment]
    pub fn fee(x: f64) -> f64 {
        ((x * 100.0).round() + 15.0) / 100.0
    }

    #[attachment(of = "fee")]
    fn fee_range(x: Interval<f64>) -> Interval<f64> {
        Interval::new(fee(x.min), fee(x.max))
    }

    #[attachment(of = "fee", gives = "x")]
    fn fee_back(value: Interval<f64>) -> Interval<f64> {
        let slack = |end: f64| 0.01 + end.abs() * 1e-9;
        Interval::new(value.min - 0.15 - slack(value.min), value.max - 0.15 + slack(value.max))
    }

    #[attachment]
    pub fn class(x: f64) -> Answer<String> {
        Answer::or_no_value((x >= 0.0).then(|| if x <= 0.2 { "a" } else { "ba" }.into()))
    }

    #[attachment(of = "class")]
    fn heavy(x: Known<f64>) -> Language {
        Language::new(if x.min.is_some_and(|min| min > 0.2) { "ba" } else { "b?a" })
    }

    #[attachment(of = "class", gives = "x")]
    fn of_class(value: Language) -> AtLeast<f64> {
        AtLeast(if value.matches("a") { 0.0 } else { 0.2 })
    }

    #[attachment]
    fn same(x: f64) -> f64 {
        x
    }

    #[attachment]
    fn letters(n: i64) -> String {
        "x".repeat(n.clamp(0, 1000) as usize)
    }

    /// A disc that only a test of points describes.
    #[attachment]
    pub fn serves(x: f64, y: f64) -> bool {
        (x - 37.3).hypot(y + 12.8) <= 4.0
    }

    /// A tiny one that boxes can be tested against.
    #[attachment]
    pub fn delivers(x: f64, y: f64) -> bool {
        (x - 37.31234).hypot(y + 12.84321) <= 1e-4
    }

    #[attachment(of = "delivers")]
    fn delivers_in(x: Interval<f64>, y: Interval<f64>) -> Interval<bool> {
        Interval::new(false, delivers(37.31234f64.clamp(x.min, x.max), (-12.84321f64).clamp(y.min, y.max)))
    }
}

fn options() -> Options {
    Options::new().time_limit(Duration::from_secs(20))
}

fn network() -> Result<(Network, Plugin)> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("post")?;
    Ok((net, plugin))
}

/// Two strings and an integer.
type Point = (String, String, i64);
/// An expression, and its value worked out by hand: for a real, in hundredths.
type Twin<T, V> = (Expr<T>, Rc<dyn Fn(&Point) -> Option<V>>);

const TEXTS: [&str; 7] = ["", "a", "b", "aa", "ab", "ba", "bb"];

fn value_of<T>(answer: tenon_sdk::Answer<T>) -> Option<T> {
    if let tenon_sdk::Answer::Value(value) = answer { Some(value) } else { None }
}

fn hundredths(x: f64) -> i64 {
    (x * 100.0).round() as i64
}

struct Generator {
    rng: Rng,
    net: Network,
    plugin: Plugin,
    strings: [Var<String>; 2],
    n: Var<i64>,
    /// They have no bounds of their own, and equal `reversed(s)` and `fee(n / 10)`.
    echo: Var<String>,
    cost: Var<f64>,
}

impl Generator {
    fn new(seed: u64) -> Result<Self> {
        let (mut net, plugin) = network()?;
        let strings = [net.string("s", Language::pattern("[ab]{0,2}")?)?, net.string("t", TEXTS)?];
        let (n, echo, cost) = (net.int("n", -1..=3)?, net.string("echo", Language::all())?, net.real("cost", ..)?);
        net.post(echo.eq(net.call::<String>(&plugin, "reversed", (strings[0],))?))?;
        net.post(cost.eq(net.call::<f64>(&plugin, "fee", (n.to_real() / 10.0,))?))?;
        Ok(Self { rng: Rng::with_seed(seed), net, plugin, strings, n, echo, cost })
    }

    fn text(&mut self, depth: u32) -> Result<Twin<String, String>> {
        Ok(match self.rng.u32(..if depth == 0 { 4 } else { 9 }) {
            0 => (self.strings[0].into(), Rc::new(|point| Some(point.0.clone()))),
            1 => (self.strings[1].into(), Rc::new(|point| Some(point.1.clone()))),
            2 => (self.echo.into(), Rc::new(|point| Some(post::reversed(&point.0)))),
            3 => {
                let text = TEXTS[self.rng.usize(..TEXTS.len())];
                (text.into(), Rc::new(move |_| Some(text.into())))
            }
            4 => {
                let ((left, first), (right, second)) = (self.text(depth - 1)?, self.text(depth - 1)?);
                (left + right, Rc::new(move |point| Some(first(point)? + second(point)?.as_str())))
            }
            5 | 6 => {
                let (s, of) = self.text(depth - 1)?;
                (
                    self.net.call(&self.plugin, "reversed", (s,))?,
                    Rc::new(move |point| Some(post::reversed(&of(point)?))),
                )
            }
            7 => {
                let (s, of) = self.text(depth - 1)?;
                (self.net.call(&self.plugin, "tail", (s,))?, Rc::new(move |point| value_of(post::tail(&of(point)?))))
            }
            _ => {
                let (x, of) = self.real(depth - 1)?;
                let class = move |point: &Point| value_of(post::class(of(point)? as f64 / 100.0));
                (self.net.call(&self.plugin, "class", (x,))?, Rc::new(class))
            }
        })
    }

    fn real(&mut self, depth: u32) -> Result<Twin<f64, i64>> {
        Ok(match self.rng.u32(..if depth == 0 { 3 } else { 7 }) {
            0 => (self.n.to_real() / 10.0, Rc::new(|point| Some(10 * point.2))),
            1 => (self.cost.into(), Rc::new(|point| Some(10 * point.2 + 15))),
            2 => {
                let value = 5 * self.rng.i64(0..8);
                ((value as f64 / 100.0).into(), Rc::new(move |_| Some(value)))
            }
            3 => {
                let ((left, first), (right, second)) = (self.real(depth - 1)?, self.real(depth - 1)?);
                (left - right, Rc::new(move |point| Some(first(point)? - second(point)?)))
            }
            4 => {
                let (x, of) = self.real(depth - 1)?;
                (self.net.call(&self.plugin, "fee", (x,))?, Rc::new(move |point| Some(of(point)? + 15)))
            }
            _ => {
                let (s, of) = self.text(depth - 1)?;
                let weight = move |point: &Point| Some(hundredths(post::weight(&of(point)?)));
                (self.net.call(&self.plugin, "weight", (s,))?, Rc::new(weight))
            }
        })
    }

    /// A comparison, which has no value where it is false for want of one.
    fn comparison(&mut self) -> Result<Twin<bool, bool>> {
        Ok(match self.rng.u32(..7) {
            0 | 1 => {
                let ((left, first), (right, second)) = (self.text(2)?, self.text(1)?);
                (left.eq(right), Rc::new(move |point| Some(first(point)? == second(point)?)))
            }
            2 => {
                let ((whole, first), (part, second)) = (self.text(2)?, self.text(1)?);
                (whole.starts_with(part), Rc::new(move |point| Some(first(point)?.starts_with(&second(point)?))))
            }
            3 => {
                let (s, of) = self.text(2)?;
                let vowels = self.net.call::<i64>(&self.plugin, "vowels", (s,))?;
                (vowels.eq(self.n), Rc::new(move |point| Some(post::vowels(&of(point)?) == point.2)))
            }
            4 => {
                let (s, of) = self.text(2)?;
                (s.len().le(self.n), Rc::new(move |point| Some(of(point)?.len() as i64 <= point.2)))
            }
            _ => {
                let ((left, first), (right, second), kind) = (self.real(2)?, self.real(1)?, self.rng.usize(..3));
                let expr = [left.eq(right.clone()), left.lt(right.clone()), left.le(right)][kind].clone();
                (
                    expr,
                    Rc::new(move |point| first(point).zip(second(point)).map(|(a, b)| [a == b, a < b, a <= b][kind])),
                )
            }
        })
    }

    fn condition(&mut self) -> Result<Twin<bool, bool>> {
        let ((left, first), (right, second)) = (self.comparison()?, self.comparison()?);
        Ok(match self.rng.u32(..3) {
            0 => (left, first),
            1 => (!left, Rc::new(move |point| Some(first(point) != Some(true)))),
            _ => (left | right, Rc::new(move |point| Some(first(point) == Some(true) || second(point) == Some(true)))),
        })
    }

    fn solutions(&mut self, options: Options) -> Result<Vec<Point>> {
        let ([s, t], n) = (self.strings, self.n);
        let answer = self.net.solve_with(&options.all().outputs([tenon::AnyVar::from(s), t.into(), n.into()]))?;
        assert!(answer.is_complete(), "{:?}", answer.cause());
        let all = answer.solutions().iter().map(|solution| Ok((solution.get(s)?, solution.get(t)?, solution.get(n)?)));
        all.collect::<Result<Vec<Point>>>().map(sorted)
    }
}

fn sorted(mut points: Vec<Point>) -> Vec<Point> {
    points.sort();
    points
}

#[test]
fn random_edits_agree_with_brute_force() -> Result<()> {
    let pairs = TEXTS.into_iter().flat_map(|s| TEXTS.map(|t| (s, t)));
    let points = sorted(pairs.flat_map(|(s, t)| (-1..=3).map(move |n| (s.into(), t.into(), n))).collect());
    for seed in 0..std::env::var("TENON_SCALE").map_or(1, |scale| scale.parse().unwrap()) * 3 {
        let (mut generator, mut posted) = (Generator::new(seed)?, Vec::new());
        for step in 0..8 {
            if generator.rng.usize(1..5) < posted.len() {
                let (constraint, _) = posted.swap_remove(generator.rng.usize(..posted.len()));
                generator.net.retract(constraint)?;
            } else {
                let (condition, holds) = generator.condition()?;
                posted.push((generator.net.post(condition)?, holds));
            }
            let holds = |point: &&Point| posted.iter().all(|entry| entry.1(point) == Some(true));
            let expected: Vec<Point> = points.iter().filter(holds).cloned().collect();
            let strategy = [Strategy::Learning, Strategy::Guided][(seed + step / 2) as usize % 2];
            let found = generator.solutions(options().presolve(step % 3 == 2).strategy(strategy))?;
            assert_eq!(found, expected, "seed {seed}, step {step}");
        }
    }
    Ok(())
}

#[test]
fn a_language_from_a_method_comes_and_goes() -> Result<()> {
    let (mut net, plugin) = network()?;
    let (s, t) = (net.string("s", Language::all())?, net.string("t", Language::all())?);
    net.post(t.eq(net.call::<String>(&plugin, "reversed", (s,))?))?;
    let start = net.post(s.starts_with("abc"))?;
    assert_eq!(net.domain(t)?.shortest()?.as_deref(), Some("cba"));
    net.post(s.starts_with("a"))?;
    net.retract(start)?;
    assert_eq!(net.domain(t)?.shortest()?.as_deref(), Some("a"));
    net.post(t.ends_with("b"))?;
    assert_eq!(net.solve_with(&options())?.status(), Status::Unsatisfiable);
    Ok(())
}

#[test]
fn results_are_computed_and_not_guessed() -> Result<()> {
    let (mut net, plugin) = network()?;
    let [z, y] = ["z", "y"].map(|name| net.string(name, Language::all()).unwrap());
    let (s, size) = (net.string("s", Language::pattern("[p-z]{12}[0-9]")?)?, net.int("size", MIN_INT..=MAX_INT)?);
    net.post(z.eq(net.call::<String>(&plugin, "letters", (y.len() * 30,))?))?;
    net.post(y.eq(net.call::<String>(&plugin, "reversed", (s,))? + s))?;
    net.post(size.eq(net.call::<i64>(&plugin, "vowels", (y + "aa",))? + 1_000_000))?;
    for presolve in [false, true] {
        let answer = net.solve_with(&options().presolve(presolve))?;
        let solution = answer.solution().unwrap_or_else(|| panic!("{:?}", answer.cause()));
        assert_eq!((solution.get(z)?.len(), solution.get(size)?), (780, 1_000_002));
        assert!(answer.statistics().decisions < 100, "{:?}", answer.statistics());
    }
    Ok(())
}

#[test]
fn a_result_is_not_taken_to_have_its_least_length() -> Result<()> {
    let (mut net, plugin) = network()?;
    let s = net.string("s", Language::pattern("[ab]{3}")?)?;
    let word = net.call::<String>(&plugin, "letters", (net.call::<i64>(&plugin, "vowels", (s,))?,))?;
    net.post((word + s).matches(&Language::pattern("x+a..|b{4}")?))?;
    for presolve in [false, true] {
        assert_eq!(net.count(&options().presolve(presolve))?.count(), 4);
    }
    Ok(())
}

#[test]
fn a_vast_integer_is_chosen_before_what_it_gives() -> Result<()> {
    let (mut net, plugin) = network()?;
    let (n, s, x) = (net.int("n", 7..=MAX_INT)?, net.string("s", Language::all())?, net.real("x", ..)?);
    net.post((s + "x").eq(net.call::<String>(&plugin, "letters", (n,))?))?;
    net.post(x.eq(net.call::<f64>(&plugin, "same", (n.to_real() / 3.0,))?))?;
    let answer = net.solve_with(&options())?;
    assert_eq!(answer.solutions()[0].get(s)?, "xxxxxx");
    assert_eq!(answer.solutions()[0].get(x)?.to_string(), "2.3333333333333335");
    Ok(())
}

#[test]
fn a_point_of_a_region_is_found_and_is_short() -> Result<()> {
    for (function, test) in [("serves", post::serves as fn(f64, f64) -> bool), ("delivers", post::delivers)] {
        let (mut net, plugin) = network()?;
        let (x, y) = (net.real("x", -180.0..=180.0)?, net.real("y", -90.0..=90.0)?);
        net.post(net.call::<bool>(&plugin, function, (x, y))?)?;
        for presolve in [false, true] {
            let answer = net.solve_with(&options().presolve(presolve))?;
            let solution = answer.solution().unwrap_or_else(|| panic!("{function}: {:?}", answer.cause()));
            let (x, y) = (solution.get(x)?, solution.get(y)?);
            assert!(test(x.to_f64(), y.to_f64()) && !solution.is_approximate(), "{function}: {x}, {y}");
            assert!(x.to_string().len() <= 12 && y.to_string().len() <= 13, "{function}: {x}, {y}");
        }
        net.post(x.le(30.0))?;
        let expected = if function == "serves" { Status::Unknown } else { Status::Unsatisfiable };
        assert_eq!(net.solve_with(&options())?.status(), expected, "{function}");
    }
    Ok(())
}

#[test]
fn an_argument_is_the_nearest_double_with_ties_to_even() -> Result<()> {
    let base = 1_i64 << 53;
    for (excess, rounded) in [(1, 0), (2, 2), (3, 4), (5, 4)] {
        let (mut net, plugin) = network()?;
        let (x, n, seen) = (net.real("x", ..)?, net.int("n", base..=base + 9)?, net.int("seen", base..=base + 9)?);
        net.post(x.eq(n.to_real()) & n.eq(base + excess))?;
        net.post(seen.to_real().eq(net.call::<f64>(&plugin, "same", (x,))?))?;
        let answer = net.solve_with(&options().all().outputs([seen]))?;
        assert_eq!((answer.count(), answer.solutions()[0].get(seen)? - base), (1, rounded));
    }
    Ok(())
}

#[test]
fn arguments_follow_their_equations() -> Result<()> {
    let (mut net, plugin) = network()?;
    let [x, y, z, w] = ["x", "y", "z", "w"].map(|name| net.real(name, -100.0..=100.0).unwrap());
    net.post(w.eq(net.call::<f64>(&plugin, "same", (z + y,))?))?;
    net.post(z.eq(net.call::<f64>(&plugin, "fee", (x,))?))?;
    let sums = net.post((x + y).eq(19.99) & (x - y).eq(0.01))?;
    let answer = net.solve_with(&options())?;
    assert_eq!(answer.solution().map(|solution| solution.get(w).unwrap().to_string()).as_deref(), Some("20.14"));

    net.retract(sums)?;
    net.post((x * x).eq(2.0) & x.gt(0.0))?;
    let answer = net.solve_with(&options())?;
    assert!((answer.solutions()[0].get(z)?.to_f64() - 1.56).abs() < 1e-12);
    Ok(())
}

#[test]
fn a_real_argument_can_be_optimised() -> Result<()> {
    let (mut net, plugin) = network()?;
    let x = net.real("x", 0.0..)?;
    net.post(net.call::<f64>(&plugin, "fee", (x,))?.le(19.99))?;
    net.maximize_real(x)?;
    let answer = net.solve_with(&options())?;
    assert_eq!(answer.status(), Status::Optimal, "{:?}", answer.cause());
    assert!((answer.real_objective().unwrap().to_f64() - 19.845).abs() < 1e-4);
    Ok(())
}
