//! Languages whose automata are huge, terms that are deep, and budgets.

use super::budget;
use crate::language::{Budget, GreatestLength, Language, Store, Unknown};

/// The intersection of the patterns, each complemented if it starts with `!`.
fn all_of(store: &mut Store, patterns: &[&str]) -> Language {
    let mut parts = Vec::new();
    for pattern in patterns {
        let language = store.parse(pattern.trim_start_matches('!')).unwrap();
        parts.push(if pattern.starts_with('!') { store.complement(language) } else { language });
    }
    store.intersection(parts)
}

#[test]
fn huge_automata_are_explored_in_few_states() {
    let cases: [(&[&str], Option<usize>, usize); 14] = [
        (&[".*a.{100}"], Some(101), 110),
        (&[".*a.{100}", ".*b.{100}"], None, 110),
        (&[".*a.{100}", "!.*a.{100}"], None, 0),
        (&[".*a.{100}", "!.*[ab].{100}"], None, 110),
        (&[".*a.{100}", "!.*b.{100}"], Some(101), 330),
        (&[".*a.{100}", ".*b.{99}"], Some(101), 330),
        (&[".*a.{100}", ".*b.{100}", "(?s).{0,5000}"], None, 110),
        (&[".*a.{100}", "(?s).{5000}"], Some(5000), 5500),
        (&["!.*a.{100}", "(?s).{5000}"], Some(5000), 16_000),
        (&["(abc)*", "(?s).{5000}"], None, 5000),
        (&["(abc)*", "(?s).{5000,}"], Some(5001), 5010),
        (&["(.*a.{1000})+"], Some(1001), 1010),
        (&["(.*a){100}", "((.*a){100})*"], Some(100), 500),
        (&[".*[a-z].*[a-z].*", ".*[A-Z].*[A-Z].*", ".*[0-9].*[0-9].*", ".*[!-/].*[!-/].*", ".{4,7}"], None, 600),
    ];
    for (patterns, length, most_states) in cases {
        let (mut store, mut spent) = (Store::new(), budget());
        let language = all_of(&mut store, patterns);
        let found = store.shortest(language, &mut spent).unwrap();
        assert_eq!(found.as_ref().map(String::len), length, "{patterns:?}");
        assert!(spent.states_explored() <= most_states, "{patterns:?}: {}", spent.states_explored());
        assert!(found.is_none_or(|text| store.contains(language, &text, &mut budget()).unwrap()));

        let (mut store, mut spent) = (Store::new(), budget());
        let language = all_of(&mut store, patterns);
        assert_eq!(store.is_empty(language, &mut spent), Ok(length.is_none()), "{patterns:?}");
        assert!(spent.states_explored() <= most_states, "{patterns:?}: {}", spent.states_explored());
    }
}

#[test]
fn greatest_lengths_take_few_states() {
    let cases: [(&[&str], _, _); 5] = [
        (&["!.*a.{100}"], GreatestLength::Infinite, 10),
        (&[".*a.{100}", "!.*b.{100}"], GreatestLength::Infinite, 400),
        (&[".*a.{100}", "(?s).{0,5000}"], GreatestLength::Finite(5000), 16_000),
        (&["(abc)*", "(?s).{0,5000}"], GreatestLength::Finite(4998), 11_000),
        (&["((ab){4000000000}c){1000}"], GreatestLength::Finite(8_000_000_001_000), 0),
    ];
    for (patterns, expected, most_states) in cases {
        let (mut store, mut spent) = (Store::new(), budget());
        let language = all_of(&mut store, patterns);
        assert_eq!(store.greatest_length(language, &mut spent), Ok(expected), "{patterns:?}");
        assert!(spent.states_explored() <= most_states, "{patterns:?}: {}", spent.states_explored());
    }
}

#[test]
fn quotients_stay_counted() {
    let mut store = Store::new();
    let (whole, prefixes) = (store.parse("a{5000}").unwrap(), store.parse("a{10,}").unwrap());
    let rest = store.left_quotient(whole, prefixes, &mut budget()).unwrap();
    assert_eq!(store.pattern(rest, &mut budget()).unwrap(), "a{0,4990}");
}

#[test]
fn a_query_beyond_its_budget_is_unknown_and_leaves_nothing() {
    let mut store = Store::new();
    let huge = all_of(&mut store, &["!.*a.{100}"]);
    let (prefixes, before) = (store.parse("[ab]*").unwrap(), store.memory());
    assert_eq!(store.left_quotient(huge, prefixes, &mut Budget::new(500, usize::MAX)), Err(Unknown::States));
    assert_eq!(store.left_quotient(huge, prefixes, &mut Budget::new(usize::MAX, 1 << 20)), Err(Unknown::Memory));
    assert!(store.memory() <= before);
    let mut polls = 0;
    let mut third_poll = || {
        polls += 1;
        polls == 3
    };
    let mut timed = Budget::default().interrupted_by(&mut third_poll);
    assert_eq!(store.left_quotient(huge, prefixes, &mut timed), Err(Unknown::Interrupted));
    assert_eq!(store.contains(huge, &"a".repeat(101), &mut budget()), Ok(false));
}

#[test]
fn lengths_beyond_u64_are_unknown() {
    let mut store = Store::new();
    let mut language = store.literal("ab");
    for _ in 0..70 {
        language = store.concat(language, language);
    }
    let small = || Budget::new(1000, 1 << 20);
    assert!(store.least_length(language, &mut small()).is_err());
    assert!(store.greatest_length(language, &mut small()).is_err());
    assert_eq!(store.pattern(language, &mut Budget::new(0, 1 << 16)), Err(Unknown::Memory));
}

#[test]
fn long_and_deep_terms_need_no_stack() {
    let mut store = Store::new();
    let nested = format!("{}a{}", "(b|".repeat(80), ")*".repeat(80));
    let language = store.parse(&nested).unwrap();
    assert_eq!(store.contains(language, "ab", &mut budget()), Ok(true));
    assert!(store.parse(&format!("{}a{}", "(".repeat(250), ")".repeat(250))).is_ok());
    assert!(store.parse(&format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000))).is_err());

    let on_small_stack = move || {
        let text = "ab".repeat(10_000) + "c";
        let literal = store.literal(&text);
        let reversed = store.reverse(literal);
        assert_eq!(store.prefix(literal, &mut budget()), Ok(Some(text.clone())));
        assert_eq!(store.shortest(reversed, &mut budget()), Ok(Some(text.chars().rev().collect())));
        assert_eq!(store.pattern(literal, &mut budget()), Ok(text));

        let (mut deep, letter) = (store.literal("a"), store.literal("b"));
        for _ in 0..10_000 {
            let longer = store.concat(deep, letter);
            deep = store.complement(longer);
        }
        let reversed = store.reverse(deep);
        assert_eq!(store.contains(deep, "c", &mut budget()), Ok(true));
        assert_eq!(store.contains(reversed, "b", &mut budget()), Ok(false));
        assert_eq!(store.pattern(deep, &mut budget()).unwrap().matches('~').count(), 10_000);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(on_small_stack).unwrap().join().unwrap();
}

#[test]
fn the_set_of_lengths_agrees_with_searching() {
    let mut store = Store::new();
    for pattern in ["(abc)*", "a{4}(bb)*|(ccccc)+", "a{3}|b{7,9}", "", "[a&&b]", ".*a.{9}", "x(a{6}|b{10})*"] {
        let language = store.parse(pattern).unwrap();
        let set = store.length_set(language, &mut Budget::default()).unwrap();
        for from in 0..70 {
            assert_eq!(Ok(set.next(from)), store.next_length(language, from, &mut Budget::default()), "{pattern}");
        }
    }
}

#[test]
fn a_long_string_is_read_off_the_term() {
    let mut store = Store::new();
    let language = store.parse("(x{3}|yz|w{9}){50000}q*[0-9]").unwrap();
    assert_eq!(store.shortest(language, &mut Budget::new(0, 1 << 20)), Ok(Some("yz".repeat(50_000) + "0")));
}

#[test]
fn rewinding_gives_memory_back_and_keeps_older_languages() {
    let mut store = Store::new();
    let older = store.parse("(ab|c)*d").unwrap();
    let (mark, memory) = (store.mark(), store.memory());
    for _ in 0..2 {
        assert_eq!(store.next_length(older, 40, &mut Budget::default()), Ok(Some(40)));
        assert!(store.memory() > memory);
        store.rewind(mark);
        assert_eq!(store.memory(), memory);
    }
}
