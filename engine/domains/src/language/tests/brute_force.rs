//! Random terms against the definitions of their operators. `c` stands for every character but `a` and `b`.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{budget, enumerate, equivalent, strings};
use crate::language::{Budget, GreatestLength, Language, Store};

const LONGEST: usize = 4;

/// A language, and its strings over `abc` of at most [`LONGEST`] characters.
#[derive(Clone)]
struct Sample {
    language: Language,
    short: BTreeSet<String>,
}

fn product(left: &BTreeSet<String>, right: &BTreeSet<String>) -> BTreeSet<String> {
    let fitting = |head: &String| -> Vec<String> {
        right.iter().filter(|tail| head.len() + tail.len() <= LONGEST).map(|tail| format!("{head}{tail}")).collect()
    };
    left.iter().flat_map(fitting).collect()
}

fn leaf(store: &mut Store, rng: &mut Rng) -> Sample {
    let (min, max) = (rng.usize(..3), rng.usize(..5));
    let word = ["", "a", "b", "a", "b", "ab", "ba", "aab"][rng.usize(..8)];
    let (language, holds): (_, &dyn Fn(&str) -> bool) = match rng.u8(..14) {
        0 => (Language::EMPTY, &|_| false),
        1 | 2 => (Language::ALL, &|_| true),
        3 => (store.lengths(min as u64..=max as u64), &|text| (min..=max).contains(&text.len())),
        4 => (Language::ANY_CHARACTER, &|text| text.len() == 1),
        5 => (store.class(['b'..='b', 'a'..='a']), &|text| text == "a" || text == "b"),
        6 => (store.class(['\0'..='`', 'b'..=char::MAX]), &|text| text == "b" || text == "c"),
        _ => (store.literal(word), &|text| text == word),
    };
    Sample { language, short: strings("abc", LONGEST).into_iter().filter(|text| holds(text)).collect() }
}

/// Parts are drawn from earlier ones, so that a term often meets itself or its own complement.
fn sample(store: &mut Store, rng: &mut Rng) -> Sample {
    let mut pool: Vec<_> = (0..4).map(|_| leaf(store, rng)).collect();
    for _ in 0..rng.usize(1..9) {
        let (left, right) = (&pool[rng.usize(pool.len() - 2..pool.len())], &pool[rng.usize(..pool.len())]);
        let (left, right) = if rng.bool() { (left, right) } else { (right, left) };
        let both = [left.language, right.language];
        let (language, short) = match rng.u8(..12) {
            0..3 => (store.concat(both[0], both[1]), product(&left.short, &right.short)),
            3 | 4 => (store.union(both), &left.short | &right.short),
            5 | 6 => (store.intersection(both), &left.short & &right.short),
            7 | 8 => (store.complement(both[0]), &BTreeSet::from_iter(strings("abc", LONGEST)) - &left.short),
            9 => (store.reverse(both[0]), left.short.iter().map(|text| text.chars().rev().collect()).collect()),
            _ => {
                let min = rng.u64(..3);
                let max = if rng.bool() { u64::MAX } else { rng.u64(..4) };
                let (mut power, mut short) = (BTreeSet::from([String::new()]), BTreeSet::new());
                for count in 0..=max.min(LONGEST as u64) {
                    if count >= min {
                        short.extend(power.iter().cloned());
                    }
                    power = product(&power, &left.short);
                }
                (store.repeat(both[0], min..=max), short)
            }
        };
        pool.push(Sample { language, short });
    }
    pool.pop().unwrap()
}

fn for_samples(count: u64, mut check: impl FnMut(&mut Store, &mut Rng, Sample, &str)) {
    let mut store = Store::new();
    for seed in 0..count {
        let mut rng = Rng::with_seed(seed);
        let sample = sample(&mut store, &mut rng);
        // A query that gives up must leave nothing wrong behind.
        _ = store.greatest_length(sample.language, &mut Budget::new(rng.usize(..3), usize::MAX));
        let context = format!("seed {seed}: {}", store.pattern(sample.language, &mut budget()).unwrap());
        check(&mut store, &mut rng, sample, &context);
    }
}

/// The language cut down to the strings that a sample lists.
fn cut(store: &mut Store, language: Language) -> Language {
    let letter = store.class(['a'..='c']);
    let short = store.repeat(letter, ..=LONGEST as u64);
    store.intersection([language, short])
}

#[test]
fn membership_and_enumeration() {
    let all = strings("abc", LONGEST);
    for_samples(600, |store, _, Sample { language, short }, context| {
        for text in &all {
            assert_eq!(store.contains(language, text, &mut budget()), Ok(short.contains(text)), "{context}: {text}");
        }
        let finite = cut(store, language);
        let expected: Vec<_> = all.iter().filter(|text| short.contains(*text)).cloned().collect();
        assert_eq!(enumerate(store, finite, usize::MAX), expected, "{context}");
    });
}

#[test]
fn lengths_and_witnesses() {
    for_samples(1500, |store, _, Sample { language, short }, context| {
        let budget = &mut budget();
        let lengths: BTreeSet<_> = short.iter().map(|text| text.len() as u64).collect();
        let shortest = store.shortest(language, budget).unwrap();
        assert_eq!(store.is_empty(language, budget), Ok(shortest.is_none()), "{context}");
        assert_eq!(store.least_length(language, budget), Ok(shortest.map(|text| text.len() as u64)), "{context}");
        for length in 0..=LONGEST as u64 {
            let next = store.next_length(language, length, budget).unwrap();
            assert_eq!(
                next.filter(|&next| next <= LONGEST as u64),
                lengths.range(length..).next().copied(),
                "{context}"
            );
            let sized = store.with_length(language, length);
            let found = store.shortest(sized, budget).unwrap();
            assert_eq!(found.is_some(), lengths.contains(&length), "{context}");
            assert!(found.is_none_or(|text| short.contains(&text) && text.len() as u64 == length), "{context}");
        }
        let greatest = store.greatest_length(language, budget).unwrap();
        assert_eq!(store.is_finite(language, budget), Ok(greatest != GreatestLength::Infinite), "{context}");
        match greatest {
            GreatestLength::NoString => assert_eq!(store.least_length(language, budget), Ok(None), "{context}"),
            GreatestLength::Infinite => {
                assert!(store.next_length(language, 40, budget).unwrap().is_some(), "{context}")
            }
            GreatestLength::Finite(length) => {
                assert_eq!(store.next_length(language, length, budget), Ok(Some(length)), "{context}");
                assert_eq!(store.next_length(language, length + 1, budget), Ok(None), "{context}");
            }
        }
        let finite = cut(store, language);
        let expected = lengths.last().map_or(GreatestLength::NoString, |&last| GreatestLength::Finite(last));
        assert_eq!(store.greatest_length(finite, budget), Ok(expected), "{context}");
        let prefix = short.first().map(|first| {
            let shared = |end: &usize| short.iter().all(|text| text.starts_with(&first[..*end]));
            first[..(0..=first.len()).rfind(shared).unwrap()].to_owned()
        });
        assert_eq!(store.prefix(finite, budget), Ok(prefix), "{context}");
    });
}

#[test]
fn inclusion_and_quotients() {
    for_samples(500, |store, rng, whole, context| {
        let part = sample(store, rng);
        let finite = cut(store, whole.language);
        assert_eq!(
            store.is_subset(finite, part.language, &mut budget()),
            Ok(whole.short.is_subset(&part.short)),
            "{context}"
        );
        let left = store.left_quotient(finite, part.language, &mut budget()).unwrap();
        let right = store.right_quotient(finite, part.language, &mut budget()).unwrap();
        let pairs = || whole.short.iter().flat_map(|text| (0..=text.len()).map(|at| text.split_at(at)));
        let tails: BTreeSet<_> =
            pairs().filter(|pair| part.short.contains(pair.0)).map(|pair| pair.1.to_owned()).collect();
        let heads: BTreeSet<_> =
            pairs().filter(|pair| part.short.contains(pair.1)).map(|pair| pair.0.to_owned()).collect();
        assert_eq!(BTreeSet::from_iter(enumerate(store, left, usize::MAX)), tails, "{context}");
        assert_eq!(BTreeSet::from_iter(enumerate(store, right, usize::MAX)), heads, "{context}");

        // Uncut, a string is a remainder exactly when a prefix followed by it meets the whole.
        let left = store.left_quotient(whole.language, part.language, &mut budget()).unwrap();
        for text in strings("abc", 2) {
            let tail = store.literal(&text);
            let joined = store.concat(part.language, tail);
            let met = store.intersection([joined, whole.language]);
            let expected = !store.is_empty(met, &mut budget()).unwrap();
            assert_eq!(store.contains(left, &text, &mut budget()), Ok(expected), "{context}: {text}");
        }
    });
}

#[test]
fn plain_patterns_parse_back() {
    for_samples(600, |store, _, Sample { language, .. }, context| {
        let pattern = store.pattern(language, &mut budget()).unwrap();
        if !pattern.contains(['&', '~']) {
            let parsed = store.parse(&pattern).unwrap();
            assert!(equivalent(store, language, parsed), "{context}");
        }
    });
}

#[test]
fn numerals_are_what_format_writes() {
    let mut store = Store::new();
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let around = [0, 0, -100, 1000, rng.i64(..), i64::MIN, i64::MAX][rng.usize(..7)];
        let (low, high) = (around.saturating_add(rng.i64(-130..20)), around.saturating_add(rng.i64(-20..130)));
        let width = rng.usize(..6);
        let language = store.numerals(low..=high, width as u64);
        let expected: BTreeSet<_> = (low..=high).map(|number| format!("{number:0width$}")).collect();
        assert_eq!(BTreeSet::from_iter(enumerate(&mut store, language, 400)), expected, "{low}..={high}, {width}");
    }
    let all = store.numerals(i64::MIN..=i64::MAX, 0);
    for (text, expected) in
        [("-9223372036854775808", true), ("9223372036854775808", false), ("-0", false), ("01", false)]
    {
        assert_eq!(store.contains(all, text, &mut budget()), Ok(expected), "{text}");
    }
}
