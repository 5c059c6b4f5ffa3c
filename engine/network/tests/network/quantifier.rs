//! `for_all` against brute force.
//!
//! Every constant and variable of a random condition is small, so beyond a window its truth no longer changes. The
//! domains reach far beyond what could be enumerated, and the reference tries the window and a value past each end.

use std::collections::BTreeSet;
use std::ops::Bound;
use std::rc::Rc;

use fastrand::Rng;
use tenon_network::{
    Error, Expr, IntSet, Language, MAX_INT, MIN_INT, Network, Options, Real, RealSet, Result, Status, Var, for_all,
};

/// The network's variables, and their values.
type Free = [Var<i64>; 2];
type Point = [i64; 2];
type Shared<Bound, Others, Truth> = Rc<dyn Fn(&Bound, Others) -> Truth>;

/// A condition on a bound variable of type `T`, and its truth for a value `V`.
struct Condition<T, V> {
    text: String,
    state: Shared<Expr<T>, Free, Expr<bool>>,
    holds: Shared<V, Point, bool>,
}

fn condition<T, V>(
    text: String,
    state: impl Fn(&Expr<T>, Free) -> Expr<bool> + 'static,
    holds: impl Fn(&V, Point) -> bool + 'static,
) -> Condition<T, V> {
    Condition { text, state: Rc::new(state), holds: Rc::new(holds) }
}

fn formula<T: 'static, V: 'static>(
    rng: &mut Rng,
    depth: u32,
    atom: fn(&mut Rng) -> Condition<T, V>,
) -> Condition<T, V> {
    if depth == 0 || rng.u8(..4) == 0 {
        let free = |c| condition(format!("p > {c}"), move |_, [p, _]| p.gt(c), move |_, [p, _]| p > c);
        return if rng.u8(..8) == 0 { free(rng.i64(-1..=1)) } else { atom(rng) };
    }
    let ([a, b], op) = ([(); 2].map(|()| formula(rng, depth - 1, atom)), rng.usize(..6));
    let text = format!("({} {} {})", a.text, ["and", "or", "->", "xor", "nor", "if q > 0 else"][op], b.text);
    let state = move |x: &Expr<T>, free: Free| {
        let (a, b) = ((a.state)(x, free), (b.state)(x, free));
        [&a & &b, &a | &b, a.implies(&b), &a ^ &b, !(&a | &b), free[1].gt(0).if_else(&a, &b)][op].clone()
    };
    condition(text, state, move |x, point| {
        let (a, b) = ((a.holds)(x, point), (b.holds)(x, point));
        [a && b, a || b, !a || b, a != b, !(a || b), if point[1] > 0 { a } else { b }][op]
    })
}

const RELATIONS: [&str; 6] = ["==", "!=", "<=", "<", ">=", ">"];

macro_rules! relate {
    ($relation:expr, $left:expr, $right:expr) => {{
        let (left, right) = ($left, $right);
        [left.eq(&right), left.ne(&right), left.le(&right), left.lt(&right), left.ge(&right), left.gt(&right)]
            [$relation]
            .clone()
    }};
}

/// An expression over the network's variables, between -4 and 4, and perhaps undefined.
#[derive(Clone, Copy, Debug)]
enum Small {
    Constant(i64),
    P,
    Difference,
    Quotient,
}

impl Small {
    fn random(rng: &mut Rng) -> Self {
        [Self::P, Self::Difference, Self::Quotient]
            .get(rng.usize(..6))
            .copied()
            .unwrap_or(Self::Constant(rng.i64(-3..=3)))
    }

    fn state(self, [p, q]: Free) -> Expr<i64> {
        match self {
            Self::Constant(value) => value.into(),
            Self::P => p.into(),
            Self::Difference => q - p,
            Self::Quotient => p / q,
        }
    }

    fn real(self, free: Free) -> Expr<f64> {
        if let Self::Constant(value) = self { Real::from(value).into() } else { self.state(free).to_real() }
    }

    fn value(self, [p, q]: Point) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(value),
            Self::P => Some(p),
            Self::Difference => Some(q - p),
            Self::Quotient => p.checked_div(q),
        }
    }
}

/// Whether `a * x + b` is in the relation to `c`, for `x = numerator / denominator`.
fn linear(parts: [Small; 3], relation: usize, numerator: i64, denominator: i64, point: Point) -> bool {
    let [Some(a), Some(b), Some(c)] = parts.map(|part| part.value(point)) else { return false };
    relate!(relation, a * numerator + b * denominator, c * denominator)
}

/// The quantified condition is true at just the points where `expected` is, both as it stands and reified.
#[track_caller]
fn agrees(text: &str, quantify: impl Fn(Free) -> Result<Expr<bool>>, expected: impl Fn(Point) -> bool) {
    let mut net = Network::new();
    let [p, q] = ["p", "q"].map(|name| net.int(name, -2..=2).unwrap());
    let (holds, stated) =
        (net.bool("holds").unwrap(), quantify([p, q]).unwrap_or_else(|error| panic!("{text}: {error}")));
    net.post(holds.eq(stated)).unwrap();
    let answer = net.solve_with(&Options::new().all()).unwrap_or_else(|error| panic!("{text}: {error}"));
    let found = answer.solutions().iter().map(|s| ([p, q].map(|x| s.get(x).unwrap()), s.get(holds).unwrap()));
    let points = (-2..=2).flat_map(|p| (-2..=2).map(move |q| [p, q]));
    assert_eq!(BTreeSet::from_iter(found), points.map(|point| (point, expected(point))).collect(), "{text}");
}

fn integer_atom(rng: &mut Rng) -> Condition<i64, i64> {
    let (parts @ [a, b, c], relation) = ([(); 3].map(|()| Small::random(rng)), rng.usize(..6));
    match rng.u8(..6) {
        5 => {
            let slope = Small::Constant(rng.i64(-3..=3));
            condition(
                format!("as reals, {slope:?} * x + {b:?} {} {c:?}", RELATIONS[relation]),
                move |x: &Expr<i64>, free| {
                    relate!(relation, slope.real(free) * x.to_real() + b.real(free), c.real(free))
                },
                move |&x, point| linear([slope, b, c], relation, x, 1, point),
            )
        }
        0 => {
            let set: IntSet = (-4..=4).filter(|_| rng.bool()).collect();
            let (text, values) = (format!("{b:?} - x in {set:?}"), set.clone());
            let holds = move |x: &i64, point| b.value(point).is_some_and(|b| values.contains(b - x));
            condition(text, move |x, free| (b.state(free) - x).is_in(set.clone()), holds)
        }
        1 => condition(
            format!("x + 1 {} q", RELATIONS[relation]),
            move |x: &Expr<i64>, [_, q]| relate!(relation, x + 1, Expr::<i64>::from(q)),
            move |x: &i64, [_, q]| relate!(relation, x + 1, q),
        ),
        _ => condition(
            format!("{a:?} * x + {b:?} {} {c:?}", RELATIONS[relation]),
            move |x, free| relate!(relation, a.state(free) * x + b.state(free), c.state(free)),
            move |&x, point| linear(parts, relation, x, 1, point),
        ),
    }
}

#[test]
fn linear_conditions_on_integers() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let far = [(-1_000_000_000, -rng.i64(0..9)), (rng.i64(0..9), 1_000_000_000)];
        let near: Vec<_> =
            (0..rng.u8(..3)).map(|_| rng.i64(-6..6)).map(|first| (first, first + first.abs() % 3)).collect();
        let domain = IntSet::from_ranges(far.into_iter().filter(|_| rng.bool()).chain(near));
        let body = formula(rng, 2, integer_atom);
        agrees(
            &format!("seed {seed}: x in {domain:?}: {}", body.text),
            |free| for_all(domain.clone(), |x| Ok((body.state)(&x, free))),
            |point| (-20..=20).filter(|&x| domain.contains(x)).all(|x| (body.holds)(&x, point)),
        );
    }
}

/// Every edge of a condition is a multiple of 1/12, so 24ths hit each edge and each gap between them.
const GRID: i64 = 24;

fn real_interval(rng: &mut Rng) -> (Bound<i64>, Bound<i64>) {
    let first = rng.i64(-6..6);
    let ends = [first, first + rng.i64(0..6)].map(|third| third * GRID / 3);
    ends.map(|end| [Bound::Included(end), Bound::Excluded(end), Bound::Included(end), Bound::Unbounded][rng.usize(..4)])
        .into()
}

fn real_set(intervals: &[(Bound<i64>, Bound<i64>)]) -> RealSet {
    let real = |end: Bound<i64>| end.map(|steps| Real::ratio(steps, GRID).unwrap());
    intervals.iter().fold(RealSet::from(0.0..0.0), |set, &(first, last)| set.union(&(real(first), real(last)).into()))
}

fn is_within(intervals: &[(Bound<i64>, Bound<i64>)], x: i64) -> bool {
    intervals.iter().any(|interval| std::ops::RangeBounds::contains(interval, &x))
}

fn real_atom(rng: &mut Rng) -> Condition<f64, i64> {
    let (parts @ [a, b, c], relation) = ([(); 3].map(|()| Small::random(rng)), rng.usize(..6));
    match rng.u8(..5) {
        0 => {
            let intervals = [(); 2].map(|()| real_interval(rng));
            let state = move |x: &Expr<f64>, _| x.is_in(real_set(&intervals));
            condition(format!("24 x in {intervals:?}"), state, move |&x, _| is_within(&intervals, x))
        }
        1 => condition(
            format!("x / {a:?} {} 1", RELATIONS[relation]),
            move |x: &Expr<f64>, free| relate!(relation, x.clone() / a.real(free), Expr::<f64>::from(1.0)),
            move |&x: &i64, point| {
                a.value(point).is_some_and(|a| a != 0 && relate!(relation, x * a.signum(), a.abs() * GRID))
            },
        ),
        _ => condition(
            format!("{a:?} * x + {b:?} {} {c:?}", RELATIONS[relation]),
            move |x: &Expr<f64>, free| relate!(relation, a.real(free) * x.clone(), c.real(free) - b.real(free)),
            move |&x, point| linear(parts, relation, x, GRID, point),
        ),
    }
}

#[test]
fn linear_conditions_on_reals() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let domain: Vec<_> = (0..rng.u8(..4)).map(|_| real_interval(rng)).collect();
        let body = formula(rng, 2, real_atom);
        agrees(
            &format!("seed {seed}: 24 x in {domain:?}: {}", body.text),
            |free| for_all(real_set(&domain), |x| Ok((body.state)(&x, free))),
            |point| (-10 * GRID..=10 * GRID).filter(|&x| is_within(&domain, x)).all(|x| (body.holds)(&x, point)),
        );
    }
}

const WORDS: [&str; 4] = ["", "a", "ab", "bb"];
const PATTERNS: [&str; 7] = ["[ab]*", "a*", "(ab)*", "a[ab]*b", "a|bb", "b?", "[ab]{2}a*"];

fn string_atom(rng: &mut Rng) -> Condition<String, String> {
    let (word, relation, kind) = (WORDS[rng.usize(..4)], rng.usize(..6), rng.usize(..10));
    let (language, length) = (Language::pattern(PATTERNS[rng.usize(..7)]).unwrap(), rng.i64(-1..=3));
    let (text, same) =
        (format!("form {kind} with {word:?}, {language}, {} {length}", RELATIONS[relation]), language.clone());
    let state = move |s: &Expr<String>, [p, q]: Free| match kind {
        0 => s.matches(&language),
        1 => s.starts_with(word) & s.ne("a"),
        2 => s.ends_with(word),
        3 => s.contains(word),
        4 => [Expr::starts_with, Expr::ends_with, Expr::contains][relation % 3](&Expr::<String>::from("abb"), s),
        5 => s.is_in([word, "b"]),
        6 => relate!(relation, s.len(), Expr::<i64>::from(length)),
        7 => s.eq(Expr::<String>::element(p + 2, WORDS)),
        _ => Expr::<String>::element(q + 2, WORDS).ne(s),
    };
    let chosen = |index: i64| usize::try_from(index + 1).ok().map(|index| WORDS[index]);
    condition(text, state, move |s: &String, [p, q]| match kind {
        0 => same.contains(s).unwrap(),
        1 => s.starts_with(word) && s != "a",
        2 => s.ends_with(word),
        3 => s.contains(word),
        4 => ["abb".starts_with(s), "abb".ends_with(s), "abb".contains(s)][relation % 3],
        5 => s == word || s == "b",
        6 => relate!(relation, s.len() as i64, length),
        7 => chosen(p).is_some_and(|other| other == s),
        _ => chosen(q).is_some_and(|other| other != s),
    })
}

fn short_strings(language: &Language) -> Vec<String> {
    Language::intersection([language.clone(), Language::pattern(".{0,6}").unwrap()]).strings(1000).unwrap().unwrap()
}

#[test]
fn memberships_and_equalities_on_strings() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let domain = Language::pattern(PATTERNS[rng.usize(..7)]).unwrap();
        let (body, strings) = (formula(rng, 2, string_atom), short_strings(&domain));
        agrees(
            &format!("seed {seed}: s in {domain}: {}", body.text),
            |free| for_all(&domain, |s| Ok((body.state)(&s, free))),
            |point| strings.iter().all(|s| (body.holds)(s, point)),
        );
    }
}

#[test]
fn a_variable_bounds_the_length() {
    for (pattern, relation) in PATTERNS.into_iter().flat_map(|pattern| (2..6).map(move |relation| (pattern, relation)))
    {
        let domain = Language::pattern(pattern).unwrap();
        let strings = short_strings(&domain);
        agrees(
            &format!("s in {pattern}: 2 * len(s) {} p + 2", RELATIONS[relation]),
            |[p, _]| for_all(&domain, |s: Expr<String>| Ok(relate!(relation, s.len() * 2, p + 2))),
            |[p, _]| strings.iter().all(|s| relate!(relation, s.len() as i64 * 2, p + 2)),
        );
    }
}

fn integers(values: impl Into<IntSet>, body: impl FnMut(Expr<i64>) -> Result<Expr<bool>>) -> Result<Expr<bool>> {
    for_all(values.into(), body)
}

const BILLION: i64 = 1_000_000_000;

#[test]
fn ranges_with_variable_ends_and_the_whole_range_of_integers() {
    let within =
        |[p, q]: Free| integers(MIN_INT..=MAX_INT, |x| Ok((x.ge(p) & x.le(q)).implies((&x * 3).ge(-3) & x.lt(p + 2))));
    agrees("p..q", within, |[p, q]| (p..=q).all(|x| x >= -1 && x < p + 2));
    agrees("slopes", |[p, q]| integers(0..=MAX_INT, |x| Ok((p * &x).ge(q))), |[p, q]| p >= 0 && q <= 0);
    agrees("multiples", |[p, _]| integers(MIN_INT..=MAX_INT, |x| Ok((x * 2).ne(p))), |[p, _]| p % 2 != 0);
}

#[test]
fn other_forms_are_enumerated_or_searched() {
    let guarded = |[p, q]: Free| integers(-BILLION..=BILLION, |x| Ok(x.is_in(-1..=2).implies((&x * &x).ne(p + q))));
    agrees("guarded", guarded, |[p, q]| (-1..=2).all(|x| x * x != p + q));
    let square = |[p, q]: Free, n| integers(1..=BILLION, |x| Ok(x.gt(p) & ((&x * &x).ne(n) | q.eq(1))));
    agrees("no counter-example", |free| square(free, 1_000_001), |[p, _]| p < 1);
    agrees("a counter-example", |free| square(free, 1_000_000), |[p, q]| p < 1 && q == 1);
    let curve = |top: f64| for_all(0.0..=3.0, move |x: Expr<f64>| Ok((x.sin() + x.cos()).le(top)));
    agrees("above a curve", |_| curve(1.5), |_| true);
    agrees("across a curve", |_| curve(1.4), |_| false);
    let points = RealSet::from(0.5..=0.5).union(&(1.5..=1.5).into());
    agrees("points", |[p, _]| for_all(points.clone(), |x: Expr<f64>| Ok(x.powi(2).gt(p.to_real()))), |[p, _]| p < 1);
    let doubled = |[p, _]: Free| for_all(["1", "2"], |s: Expr<String>| Ok((&s + &s).ne((p * 11).to_text())));
    agrees("doubled", doubled, |[p, _]| p < 1);
}

#[test]
fn quantifiers_nest() {
    let apart = |[p, q]: Free| integers(0..=BILLION, |x| integers(-BILLION..=0, |y| Ok((y + p).lt(&x + q))));
    agrees("apart", apart, |[p, q]| p < q);
    let exists =
        |[p, q]: Free| integers(0..=BILLION, |x| Ok(!integers(1..=2 * BILLION, |y| Ok(y.ne(&x + p) & q.ne(2)))?));
    agrees("for all, exists", exists, |[p, q]| q == 2 || p > 0);
    let by_constants =
        |[p, _]: Free| integers(1..=3, |x| integers(5..=BILLION, |y| Ok((&y * &y).gt(&x * 8) & y.gt(p + 3))));
    agrees("by constants", by_constants, |[p, _]| p < 2);
}

#[test]
fn what_cannot_be_decided_is_an_error() {
    let mut net = Network::new();
    let p = net.int("p", 0..=9).unwrap();
    let square = |x: &Expr<i64>| (x * x).ne(p);
    let too_many = [
        integers(0..=100_000, |x| Ok(square(&x))),
        integers(0..=999, |x| integers(0..=999, |y| Ok(square(&(&x + y))))),
        for_all(0.0..1.0, |x: Expr<f64>| Ok(x.sin().le(p.to_real()))),
        for_all(Language::all(), |s: Expr<String>| Ok(s.contains(p.to_text()))),
        integers(MIN_INT..=MAX_INT, |x| Ok((0..60).fold(x.ne(p), |so_far, step| &so_far ^ (&so_far & x.gt(p + step))))),
    ];
    for result in too_many {
        assert!(result.unwrap_err().to_string().contains("Up to 100000 values"));
    }
    assert!(integers(1..=100_000, |x| Ok(square(&x))).is_ok());
    assert!(matches!(
        integers(MIN_INT..=MAX_INT, |x| Ok((0..9999).fold(x.ne(p), |deep, _| !deep))),
        Err(Error::Limit(_))
    ));
    assert!(matches!(integers(MIN_INT..=MAX_INT, |_| Err(Error::NothingToPop)), Err(Error::NothingToPop)));

    let mut escaped = None;
    net.post(integers(0..=BILLION, |x| Ok(escaped.insert(x).ge(p))).unwrap()).unwrap();
    assert!(matches!(net.post(escaped.unwrap().eq(p)), Err(Error::UnknownVariable)));
    assert_eq!(net.solve().unwrap().status(), Status::Satisfiable);
}
