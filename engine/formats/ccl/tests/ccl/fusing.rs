//! Fusion, against solution sets that are worked out from the definitions alone.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use fastrand::Rng;
use tenon_ccl::{Fusion, Lowered};
use tenon_network::Options;

use crate::*;

type Value = Vec<String>;
type Solutions = BTreeSet<BTreeMap<String, Value>>;

/// Names and numbers of slots.
const VARIABLES: [(&str, usize); 4] = [("w", 1), ("x", 1), ("y", 1), ("z", 2)];
const POOLS: [&[&str]; 6] = [
    &["8", "9", "10"],
    &["9", "09", "10", "9.5"],
    &["a", "b", "c"],
    &["9:05", "09:05", "10:00"],
    &["9:05", "10:00", "a"],
    &["9", "09", "a"],
];
const KINDS: [&str; 9] = [
    "Equality",
    "Equality",
    "Inequality",
    "Inequality",
    "LessThan",
    "GreaterThan",
    "LessThanEqual",
    "GreaterThanEqual",
    "Empty",
];

enum Constraint {
    Relation([usize; 2], &'static str, Vec<[usize; 2]>),
    Exclusion(usize, Value),
}

/// A random problem. Tags are the bits of a number.
#[derive(Default)]
struct Leaf {
    xml: String,
    offers: BTreeMap<usize, Vec<(Vec<Value>, u8)>>,
    constraints: Vec<(Constraint, u8)>,
}

impl Leaf {
    fn random(rng: &mut Rng, pool: &[&str]) -> Self {
        let (mut leaf, tagging) = (Self::default(), rng.u8(0..4));
        let draw_tags = |rng: &mut Rng| {
            let bits = if rng.u8(0..3) < tagging { rng.u8(1..8) } else { 0 };
            (bits, (0..3).filter(|bit| bits >> bit & 1 == 1).map(|bit| format!("T{bit} ")).collect::<String>())
        };
        let draw_value = |rng: &mut Rng, arity: usize| -> Value {
            let unused = rng.u8(0..8) == 0;
            (0..arity)
                .map(|_| if unused || rng.u8(0..30) == 0 { "*" } else { pool[rng.usize(..pool.len())] }.into())
                .collect()
        };
        for (index, (name, arity)) in VARIABLES.into_iter().enumerate() {
            if rng.u8(0..3) == 0 {
                continue;
            }
            let mut domains = Vec::new();
            for _ in 0..rng.u8(1..4) {
                let (bits, names) = draw_tags(rng);
                let (values, xml) = if pool.contains(&"10") && rng.u8(0..3) == 0 {
                    let low = rng.u8(8..10);
                    let line = || (low..=10).map(|n| n.to_string());
                    let pairs = || line().flat_map(|a| line().map(move |b| vec![a.clone(), b])).collect();
                    let values = if arity == 1 { line().map(|n| vec![n]).collect() } else { pairs() };
                    (values, ranges(&vec![format!("{low}..10"); arity].join(","), &names))
                } else {
                    let values: Vec<Value> = (0..rng.u8(1..4)).map(|_| draw_value(rng, arity)).collect();
                    let xml = list(arity, &values.concat().join(","), &names);
                    (values, xml)
                };
                leaf.offers.entry(index).or_default().push((values, bits));
                domains.push(xml);
            }
            leaf.xml += &variable(name, arity, &domains.join("</Domain><Domain>"));
        }
        let present: Vec<usize> = leaf.offers.keys().copied().collect();
        for _ in 0..if present.is_empty() { 0 } else { rng.u8(0..4) } {
            let (ends, (bits, names)) = ([(); 2].map(|()| present[rng.usize(..present.len())]), draw_tags(rng));
            let [(left, left_arity), (right, right_arity)] = ends.map(|end| VARIABLES[end]);
            if rng.u8(0..3) == 0 {
                let value = draw_value(rng, left_arity);
                leaf.xml += &exclusion(left, &value.iter().map(String::as_str).collect::<Vec<_>>(), &names);
                leaf.constraints.push((Constraint::Exclusion(ends[0], value), bits));
            } else {
                let slots: Vec<_> =
                    (0..rng.u8(1..3)).map(|_| [rng.usize(..left_arity), rng.usize(..right_arity)]).collect();
                let indices: String = slots.iter().map(|[i, j]| format!("({},{})", i + 1, j + 1)).collect();
                let kind = KINDS[rng.usize(..KINDS.len())];
                leaf.xml += &relation(&format!("{left} {right}"), kind, &indices, &names);
                leaf.constraints.push((Constraint::Relation(ends, kind, slots), bits));
            }
        }
        leaf
    }

    fn values(&self, variable: usize) -> impl Iterator<Item = &Value> {
        self.offers[&variable].iter().flat_map(|(values, _)| values)
    }

    /// Compares `a` and `b` by the first rule that fits them and all terms of `slots`.
    fn compare(&self, slots: &[(usize, usize)], a: &str, b: &str) -> std::cmp::Ordering {
        let terms = slots.iter().flat_map(|&(variable, slot)| self.values(variable).map(move |value| &*value[slot]));
        let terms: Vec<&str> = terms.chain([a, b]).filter(|&term| term != "*").collect();
        let number = |term: &str| term.parse::<f64>().ok();
        let clock = |term: &str| term.contains(':').then(|| term.replace(':', ".").parse::<f64>().unwrap());
        let rules = [number as fn(&str) -> Option<f64>, clock];
        let rule = rules.into_iter().find(|rule| terms.iter().all(|term| rule(term).is_some()));
        rule.and_then(|rule| Some(rule(a)?.total_cmp(&rule(b)?))).unwrap_or(a.cmp(b))
    }

    fn holds(&self, constraint: &Constraint, values: &BTreeMap<usize, &Value>) -> bool {
        match constraint {
            Constraint::Exclusion(variable, excluded) => {
                let mut pairs = excluded.iter().zip(values[variable]).enumerate();
                pairs.any(|(slot, (a, b))| self.compare(&[(*variable, slot)], a, b).is_ne())
            }
            Constraint::Relation([left, right], kind, slots) => slots.iter().all(|&[i, j]| {
                let (a, b) = (&values[left][i], &values[right][j]);
                let order = self.compare(&[(*left, i), (*right, j)], a, b);
                let allowed = [kind.contains("Less"), kind.contains("Equal"), kind.contains("Greater")];
                let allowed = if *kind == "Inequality" { [true, false, true] } else { allowed };
                a == "*" || b == "*" || allowed[(order as i8 + 1) as usize]
            }),
        }
    }

    /// Tries every assignment with every set of sources.
    fn solutions(&self) -> Solutions {
        let seats = |bit: u8| self.offers.values().flatten().map(|(_, bits)| bits >> bit & 1).collect::<Vec<_>>();
        let sources = self.offers.values().flatten().fold(0, |all, (_, bits)| all | bits);
        let keeps_twins =
            |set: &u8| (0..3).all(|a| (0..3).all(|b| seats(a) != seats(b) || set >> a & 1 == set >> b & 1));
        let sets: Vec<u8> = (0..8).filter(|set| set & !sources == 0).filter(keeps_twins).collect();
        let mut assignments = vec![BTreeMap::new()];
        for &variable in self.offers.keys() {
            let values: BTreeSet<&Value> = self.values(variable).collect();
            let longer = |start: &BTreeMap<_, _>, value| start.clone().into_iter().chain([(variable, value)]).collect();
            assignments =
                assignments.iter().flat_map(|start| values.iter().map(|&value| longer(start, value))).collect();
        }
        assignments.retain(|values| {
            let broken: Vec<u8> =
                self.constraints.iter().filter(|(one, _)| !self.holds(one, values)).map(|one| one.1).collect();
            let is_offered = |set: u8, variable: &usize, value: &Value| {
                let offers = || self.offers[variable].iter();
                let with_value = || offers().filter(|(values, _)| values.contains(value)).map(|offer| offer.1);
                let speaking = set & offers().fold(0, |all, offer| all | offer.1);
                with_value().any(|bits| bits == 0)
                    || (speaking != 0 && speaking & !with_value().fold(0, |a, b| a | b) == 0)
            };
            sets.iter().any(|&set| {
                broken.iter().all(|bits| bits & sources != 0 && bits & set == 0)
                    && values.iter().all(|(variable, value)| is_offered(set, variable, value))
            })
        });
        let named = |values: BTreeMap<usize, &Value>| {
            values.into_iter().map(|(at, value)| (VARIABLES[at].0.into(), value.clone())).collect()
        };
        assignments.into_iter().map(named).collect()
    }
}

fn conjunction(left: &Solutions, right: &Solutions) -> Solutions {
    let is_unused = |value: &Value| value.iter().all(|term| term == "*");
    let merged = left.iter().flat_map(|a| right.iter().map(move |b| (a, b))).filter_map(|(a, b)| {
        let agree = a
            .iter()
            .all(|(name, one)| b.get(name).is_none_or(|other| one == other || is_unused(one) || is_unused(other)));
        let standing = b.iter().filter(|&(name, value)| !is_unused(value) || !a.contains_key(name));
        agree.then(|| a.iter().chain(standing).map(|(name, value)| (name.clone(), value.clone())).collect())
    });
    merged.collect()
}

fn disjunction(operands: &[(Problem, Solutions)]) -> Solutions {
    let variables = operands.iter().flat_map(|(problem, _)| &problem.variables);
    let blank: BTreeMap<_, _> = variables.map(|one| (one.name.clone(), vec!["*".to_owned(); one.arity()])).collect();
    let solutions = operands.iter().flat_map(|(_, solutions)| solutions);
    solutions.map(|solution| blank.clone().into_iter().chain(solution.clone()).collect()).collect()
}

fn written(problem: &Problem) -> String {
    let mut xml = Vec::new();
    tenon_ccl::write(&problem.clone().into(), &mut xml).unwrap();
    String::from_utf8(xml).unwrap()
}

fn solved(problem: &Problem) -> Solutions {
    let mut solutions = Solutions::new();
    let found = Lowered::new(problem).unwrap().for_each_solution(Options::new().all(), |terms| {
        let mut terms = terms.iter().map(|&term| problem.terms.text(term).into_owned());
        let values = problem.variables.iter().map(|one| (one.name.clone(), terms.by_ref().take(one.arity()).collect()));
        assert!(solutions.insert(values.collect()));
        ControlFlow::Continue(())
    });
    assert!(found.unwrap().is_complete());
    solutions
}

/// A random fusion of fusions, each written, read back and compared with the solutions that it should have.
fn nested(rng: &mut Rng, depth: u8, usual: &[&str]) -> (Problem, Solutions) {
    if depth == 0 {
        loop {
            let pool = if rng.u8(0..3) == 0 { POOLS[rng.usize(..POOLS.len())] } else { usual };
            let leaf = Leaf::random(rng, pool);
            // An order over numbers and words is refused.
            if let Ok(document) = read(&format!("<CSP>{}</CSP>", leaf.xml)) {
                return (document.into_problem().unwrap(), leaf.solutions());
            }
        }
    }
    let depths: Vec<u8> = (0..[1, 2, 2, 2, 2, 3][rng.usize(..6)]).map(|_| rng.u8(..depth)).collect();
    let operands: Vec<_> = depths.into_iter().map(|depth| nested(rng, depth, usual)).collect();
    let (fusion, expected) = if rng.bool() {
        (Fusion::and(), operands[1..].iter().fold(operands[0].1.clone(), |all, (_, next)| conjunction(&all, next)))
    } else {
        (Fusion::or(), disjunction(&operands))
    };
    let story =
        || format!("{fusion:?} of\n{}", operands.iter().map(|(operand, _)| written(operand)).collect::<String>());
    let fused =
        fusion.fuse(operands.iter().map(|(operand, _)| operand)).unwrap_or_else(|fault| panic!("{fault}: {}", story()));
    let fused = read(&written(&fused)).unwrap().into_problem().unwrap();
    assert!(solved(&fused) == expected, "{}gives\n{}instead of {expected:?}", story(), written(&fused));
    (fused, expected)
}

#[test]
fn nested_fusions_are_exact() {
    let soluble =
        (0..200).filter(|&seed| !nested(&mut Rng::with_seed(seed), 3, POOLS[seed as usize % POOLS.len()]).1.is_empty());
    assert!(soluble.count() > 50);
}

fn ordered_pair(range: &str) -> Problem {
    let [x, y] = ["x", "y"].map(|name| variable(name, 1, &ranges(range, "")));
    problem(&(x + &y + &relation("x y", "LessThan", "", "")))
}

#[test]
fn ranges_stay_ranges() {
    let holed = problem(&(variable("x", 1, &ranges("5..2000000000", "")) + &exclusion("x", &["7"], "")));
    let either = Fusion::or().size_limit(10).fuse([&ordered_pair("1..1000000000"), &holed]).unwrap();
    let text = written(&Fusion::and().size_limit(20).fuse([&either, &holed]).unwrap());
    assert!(["5..6", "8..1000000000", "8..2000000000"].iter().all(|range| text.contains(range)), "{text}");
}

#[test]
fn independent_choices_are_not_multiplied_by_a_conjunction() {
    let choice = |n: u32| {
        let domain = list(1, "a", &format!("A{n}")) + "</Domain><Domain>" + &list(1, "b", &format!("B{n}"));
        variable(&format!("x{n}"), 1, &domain) + &variable(&format!("y{n}"), 1, &domain)
    };
    let choices = problem(&(0..60).map(choice).collect::<String>());
    assert_eq!(Fusion::and().size_limit(240).fuse([&choices, &choices]).unwrap().variables.len(), 120);
    let fault = Fusion::or().size_limit(5000).fuse([&choices, &choices]).unwrap_err().to_string();
    assert!(fault.contains("size limit of 5000"), "{fault}");
}

#[test]
fn numbers_keep_their_order_next_to_a_word() {
    let word = problem(&variable("x", 1, &list(1, "none", "")));
    assert_eq!(solved(&Fusion::or().fuse([&ordered_pair("1..12"), &word]).unwrap()).len(), 12 * 11 / 2 + 1);
    let fault = Fusion::or().fuse([&ordered_pair("1..1000000000"), &word]).unwrap_err();
    assert!(fault.cause.contains("size limit"), "{fault}");
}

#[test]
fn a_variable_must_have_one_type() {
    let mut first = problem(&variable("x", 1, &list(1, "a", "")));
    first.file = "first.ccl".into();
    let pairs = variable("x", 2, &list(2, "a b", ""));
    let renamed = variable("x", 1, &list(1, "a", "")).replace(r#""t""#, r#""city""#);
    for (second, cause) in [(pairs, "2 slots"), (renamed, "the type `city`")] {
        let fault = Fusion::or().fuse([&first, &problem(&second)]).unwrap_err().to_string();
        assert!(["t.ccl:1:", "first.ccl:1:", "`x`", cause].iter().all(|word| fault.contains(word)), "{fault}");
    }
}
