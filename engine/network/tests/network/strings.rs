//! Strings against brute force over short strings, and what a user sees of them.

use std::rc::Rc;

use fastrand::Rng;
use tenon_network::{Error, Explain, Expr, Language, Network, Options, Status, Value, Var};

use crate::saved::{open, save, solutions};

/// The values of `s`, `t` and `n`.
type Point = (String, String, i64);

/// An expression, and its value worked out by hand.
struct Twin<T, V>(Expr<T>, Meaning<V>);
type Meaning<V> = Rc<dyn Fn(&Point) -> V>;
type Test = Box<dyn Fn(&str, i64) -> bool>;

struct Generator {
    rng: Rng,
    s: Var<String>,
    t: Var<String>,
    n: Var<i64>,
}

const WORDS: [&str; 7] = ["", "a", "é", "aa", "aé", "1", "-1"];

fn short_strings(longest: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for length in 0..longest {
        let last: Vec<String> = all.iter().filter(|text| text.chars().count() == length).cloned().collect();
        all.extend(last.iter().flat_map(|text| ['a', 'é', '1'].map(|next| format!("{text}{next}"))));
    }
    all
}

fn language(rng: &mut Rng, depth: u32) -> Language {
    const PATTERNS: [&str; 8] = ["a*", ".é?", "(aé|1)+", "[^a]*", "(a*){0}", r"\d.*", "^a|é$", r"[^\s\S]"];
    let inner = |rng: &mut Rng| language(rng, depth - 1);
    match rng.u32(0..if depth == 0 { 3 } else { 8 }) {
        0 => Language::pattern(rng.choice(PATTERNS).unwrap()).unwrap(),
        1 => Language::literal(rng.choice(WORDS).unwrap()),
        2 => rng.choice([Language::all(), Language::any_character(), Language::range('1', 'a')]).unwrap(),
        3 => Language::concat([inner(rng), inner(rng)]),
        4 => Language::union([inner(rng), inner(rng)]),
        5 => Language::intersection([inner(rng), inner(rng)]),
        6 => inner(rng).complement(),
        _ => inner(rng).repeat(rng.u64(0..3)..=rng.choice([1, 2, u64::MAX]).unwrap()),
    }
}

impl Generator {
    fn text(&mut self, depth: u32) -> Twin<String, Option<String>> {
        match self.rng.u32(0..if depth == 0 { 3 } else { 8 }) {
            0 => Twin(self.s.into(), Rc::new(|point| Some(point.0.clone()))),
            1 => Twin(self.t.into(), Rc::new(|point| Some(point.1.clone()))),
            2 => {
                let word = self.rng.choice(WORDS).unwrap();
                Twin(word.into(), Rc::new(|_| Some(word.into())))
            }
            3 | 4 => {
                let (Twin(a, f), Twin(b, g)) = (self.text(depth - 1), self.text(depth - 1));
                Twin(a + b, Rc::new(move |point| Some(f(point)? + &g(point)?)))
            }
            5 => {
                let width = self.rng.usize(0..3);
                Twin(self.n.to_padded_text(width), Rc::new(move |point| Some(format!("{:0width$}", point.2))))
            }
            6 => {
                let (Twin(a, f), count) = (self.text(depth - 1), self.rng.usize(0..3));
                let cut = move |text: String, start| text.chars().skip(start).take(count).collect();
                let value = move |point: &Point| Some(cut(f(point)?, usize::try_from(point.2).unwrap_or(99)));
                Twin(a.substring(self.n, count as i64), Rc::new(value))
            }
            _ => {
                let (Twin(a, f), Twin(b, g)) = (self.text(depth - 1), self.text(depth - 1));
                let value = move |point: &Point| [&f, &g].get(usize::try_from(point.2 - 1).ok()?)?(point);
                Twin(Expr::element(self.n, [a, b]), Rc::new(value))
            }
        }
    }

    fn condition(&mut self, depth: u32) -> Twin<bool, bool> {
        if depth > 0 && self.rng.bool() {
            let (Twin(a, f), Twin(b, g)) = (self.condition(depth - 1), self.condition(depth - 1));
            return match self.rng.u32(0..3) {
                0 => Twin(a | b, Rc::new(move |point| f(point) || g(point))),
                1 => Twin(a & !b, Rc::new(move |point| f(point) && !g(point))),
                _ => Twin(a.eq(b), Rc::new(move |point| f(point) == g(point))),
            };
        }
        let (Twin(a, f), Twin(b, g)) = (self.text(2), self.text(1));
        let of_one = |test: Test| -> Meaning<bool> {
            let f = f.clone();
            Rc::new(move |point| f(point).is_some_and(|text| test(&text, point.2)))
        };
        let of_two = |test: fn(&str, &str) -> bool| -> Meaning<bool> {
            let (f, g) = (f.clone(), g.clone());
            Rc::new(move |point| f(point).zip(g(point)).is_some_and(|(a, b)| test(&a, &b)))
        };
        match self.rng.u32(0..9) {
            0 => Twin(a.eq(b), of_two(|a, b| a == b)),
            1 => Twin(a.ne(b), of_two(|a, b| a != b)),
            2 => Twin(a.starts_with(b), of_two(|a, b| a.starts_with(b))),
            3 => Twin(a.ends_with(b), of_two(|a, b| a.ends_with(b))),
            4 => Twin(a.contains(b), of_two(|a, b| a.contains(b))),
            5 => Twin(a.len().le(self.n), of_one(Box::new(|text, n| text.chars().count() as i64 <= n))),
            6 => Twin((a.len() % 2).eq(1), of_one(Box::new(|text, _| text.chars().count() % 2 == 1))),
            _ => {
                let language = language(&mut self.rng, 2);
                Twin(a.matches(&language), of_one(Box::new(move |text, _| language.contains(text).unwrap())))
            }
        }
    }
}

fn cases() -> u64 {
    std::env::var("TENON_CASES").map_or(20, |count| count.parse().unwrap())
}

#[test]
fn random_edits_agree_with_brute_force() {
    for seed in 0..cases() {
        let mut net = Network::new();
        let (mut first, second) = (short_strings(1), short_strings(2));
        let s = net.string("s", &first).unwrap();
        let t = net.string("t", Language::pattern("[aé1]{0,2}").unwrap()).unwrap();
        let n = net.int("n", -1..=2).unwrap();
        let mut generator = Generator { rng: Rng::with_seed(seed), s, t, n };
        let mut posted = Vec::new();
        for step in 0..5 {
            match generator.rng.u32(0..6) {
                0 if !posted.is_empty() => {
                    let (constraint, _) = posted.swap_remove(generator.rng.usize(..posted.len()));
                    net.retract(constraint).unwrap();
                }
                1 if first.len() == 4 => {
                    net.widen(s, ["aa", "-1"]).unwrap();
                    first.extend(["aa".into(), "-1".into()]);
                }
                _ => {
                    let Twin(condition, holds) = generator.condition(2);
                    posted.push((net.post(condition).unwrap(), holds));
                }
            }
            let pairs = first.iter().flat_map(|s| second.iter().map(move |t| (s, t)));
            let points = pairs.flat_map(|(s, t)| (-1..=2).map(move |n| (s.clone(), t.clone(), n)));
            let points: Vec<Point> = points.filter(|point| posted.iter().all(|(_, holds)| holds(point))).collect();
            let left = net.domain(t).unwrap();
            assert!(points.iter().all(|point| left.contains(&point.1).unwrap()), "seed {seed}, step {step}: {left}");
            let row = |(s, t, n): Point| vec![Value::String(s), Value::String(t), Value::Int(n)];
            let mut expected: Vec<_> = points.into_iter().map(row).collect();
            expected.sort();
            assert_eq!(solutions(&mut net), expected, "seed {seed}, step {step}");
            if step == 4 {
                let mut opened = open(save(&net).unwrap()).unwrap();
                let answer = opened.count(&Options::new().presolve(true)).unwrap();
                assert_eq!((answer.count(), answer.is_complete()), (expected.len() as u64, true), "seed {seed}");
            }
        }
    }
}

#[test]
fn matching_agrees_with_derivatives() {
    let texts = short_strings(3);
    for seed in 0..5 * cases() {
        let language = language(&mut Rng::with_seed(seed), 3);
        let mut listed =
            Language::intersection([language.clone(), Language::one_of(&texts)]).strings(99).unwrap().unwrap();
        let mut matched: Vec<_> = texts.iter().filter(|text| language.contains(text).unwrap()).cloned().collect();
        listed.sort();
        matched.sort();
        assert_eq!(listed, matched, "seed {seed}: {language}");
    }
}

#[test]
fn a_domain_narrows_and_comes_back() {
    let mut net = Network::new();
    let name = net.string("name", Language::pattern("[a-z]+").unwrap()).unwrap();
    let same = |a: &Language, b: &str| {
        let b = Language::pattern(b).unwrap();
        a.is_subset(&b).unwrap() && b.is_subset(a).unwrap()
    };
    let rule = net.post((name + ".hdf").matches(&Language::pattern(r"a.\.hdf").unwrap())).unwrap();
    assert!(same(&net.domain(name).unwrap(), "a[a-z]"));
    assert_eq!(net.changed().unwrap(), [name.into()]);
    net.retract(rule).unwrap();
    assert!(same(&net.domain(name).unwrap(), "[a-z]+"));
}

#[test]
fn a_conflict_names_only_its_constraints() {
    let mut net = Network::new();
    let s = net.string("s", Language::all()).unwrap();
    let triples = net.post(s.matches(&Language::pattern("(abc)*").unwrap())).unwrap();
    net.post(s.starts_with("a")).unwrap();
    let length = net.post(s.len().eq(5000)).unwrap();
    let answer = net.solve_with(&Options::new().explain(Explain::Minimal)).unwrap();
    assert_eq!(answer.status(), Status::Unsatisfiable);
    assert_eq!(answer.conflict().unwrap().constraints(), [triples, length]);
}

#[test]
fn a_bad_pattern_is_an_error_with_its_place() {
    for (pattern, place) in [("a(?=b)", 1), (r"(a)\1", 3), ("ab[", 2)] {
        let Err(Error::Pattern { span, .. }) = Language::pattern(pattern) else { panic!("{pattern} was accepted") };
        assert_eq!(span.start, place, "{pattern}");
    }
}

#[test]
fn a_language_nested_too_deep_is_refused_and_dropped() {
    let deep = (0..100_000).fold(Language::literal("a"), |inner, _| inner.repeat(1..=2));
    assert!(matches!(Network::new().string("s", deep), Err(Error::Limit(_))));
}

#[test]
fn arithmetic_on_a_length_is_held_against_its_period() {
    type Condition = fn(Expr<i64>, Var<i64>) -> Expr<bool>;
    let cases: [(Condition, Option<i64>); 6] = [
        (|length, k| length.eq(k * 2 + 1), None),
        (|length, k| (length * 3 + k * 4).eq(5), None),
        (|length, _| (length % 4 + 1).eq(4), None),
        (|length, _| (length % 2).gt(0), None),
        (|length, k| (k * 5 - length * 3).eq(2), Some(6)),
        (|length, _| (length % 3 * 2).eq(2), Some(4)),
    ];
    for (index, (condition, shortest)) in cases.into_iter().enumerate() {
        let mut net = Network::new();
        let (s, k) = (
            net.string("s", Language::pattern("(ab)*").unwrap()).unwrap(),
            net.int("k", 0..=tenon_network::MAX_INT).unwrap(),
        );
        net.post(condition(s.len(), k)).unwrap();
        let status = if shortest.is_some() { Status::Satisfiable } else { Status::Unsatisfiable };
        assert_eq!(net.solve_with(&Options::new()).unwrap().status(), status, "case {index}");
        if let Some(shortest) = shortest {
            net.post(s.len().le(shortest)).unwrap();
            assert_eq!(net.count(&Options::new().outputs([s])).unwrap().count(), 1, "case {index}");
        }
    }
}

#[test]
fn a_long_list_of_words_is_indexed() {
    let words: Vec<String> = (0..600).map(|number| format!("w{}", number * 7 % 400)).collect();
    let mut net = Network::new();
    let (s, index) = (net.string("s", Language::pattern("w1.").unwrap()).unwrap(), net.int("i", 0..=700).unwrap());
    net.post(s.eq(Expr::element(index, words.iter().map(String::as_str)))).unwrap();
    let expected = words.iter().filter(|word| word.len() == 3 && word.starts_with("w1")).count();
    let answer = net.count(&Options::new()).unwrap();
    assert_eq!((answer.count(), answer.is_complete()), (expected as u64, true));
}
