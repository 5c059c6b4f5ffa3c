//! Patterns against `regex-automata`, their errors, and how they are shown.

use fastrand::Rng;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::{Anchored, Input, MatchKind};

use super::{budget, enumerate, equivalent, strings};
use crate::language::{Language, Store};

fn random_pattern(rng: &mut Rng, depth: u8) -> String {
    const ATOMS: [&str; 15] =
        ["a", "b", "é", "a", "ab", "", ".", "(?s:.)", "[ab]", "[^a]", "^", "$", r"\n", "(?i:É)", "[a&&b]"];
    const COUNTS: [&str; 10] = ["*", "+", "?", "*?", "{0}", "{2}", "{3}", "{2,}", "{0,2}", "{2,3}"];
    match if depth == 0 { 0 } else { rng.u8(..7) } {
        0 => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
        1..4 => random_pattern(rng, depth - 1) + &random_pattern(rng, depth - 1),
        4 => format!("({}|{})", random_pattern(rng, depth - 1), random_pattern(rng, depth - 1)),
        _ => format!("({}){}", random_pattern(rng, depth - 1), COUNTS[rng.usize(..COUNTS.len())]),
    }
}

#[test]
fn patterns_agree_with_regex_automata() {
    let mut rng = Rng::with_seed(2);
    let mut store = Store::new();
    let texts = strings("abé\n", 3);
    let chosen = ["(a*){0}", "", "a|ab", r"[^\s\S]", "(^a|b)*", "(a$|^|b){3}", "a^b", "$^", r"\Aa*\z", r"(?-u:\w)+"];
    for pattern in chosen
        .map(String::from)
        .into_iter()
        .chain((0..700).map(|round| random_pattern(&mut rng, 2 + (round % 3) as u8)))
    {
        // Only `All` finds the longest match: by default `a|ab` stops after `a`.
        let peer = PikeVM::builder().configure(PikeVM::config().match_kind(MatchKind::All)).build(&pattern).unwrap();
        let mut cache = peer.create_cache();
        let language = store.parse(&pattern).unwrap();
        let shortest = store.shortest(language, &mut budget()).unwrap();
        for text in texts.iter().chain(&shortest) {
            let found = peer.find(&mut cache, Input::new(text).anchored(Anchored::Yes));
            let expected = found.is_some_and(|found| found.end() == text.len());
            assert_eq!(store.contains(language, text, &mut budget()), Ok(expected), "{pattern} on {text:?}");
            assert!(!expected || shortest.as_ref().unwrap().chars().count() <= text.chars().count(), "{pattern}");
            assert!(expected || shortest.as_ref() != Some(text), "{pattern}");
        }
        let shown = store.pattern(language, &mut budget()).unwrap();
        let parsed = store.parse(&shown).unwrap();
        assert!(equivalent(&mut store, language, parsed), "{pattern} shown as {shown}");
    }
}

#[test]
fn small_languages_are_enumerated_whole() {
    let mut store = Store::new();
    let cases: [(_, &[&str]); 6] = [
        ("(a*){0}", &[""]),
        ("", &[""]),
        (r"[^\s\S]", &[]),
        ("a|ab", &["a", "ab"]),
        ("a|ab|(c*){0}", &["", "a", "ab"]),
        (r"[\x00 Z\x{D7FF}-\x{E000}\x{10FFFF}z]", &["z", "Z", " ", "\u{D7FF}", "\u{E000}", "\u{10FFFF}", "\0"]),
    ];
    for (pattern, expected) in cases {
        let language = store.parse(pattern).unwrap();
        assert_eq!(enumerate(&mut store, language, 99), expected, "{pattern}");
    }
}

#[test]
fn shortest_strings_are_printable_where_they_can_be() {
    let mut store = Store::new();
    for (pattern, expected) in [("..", "aa"), (r"a\x00|~~", "~~"), (r"a\x00|éé", "éé"), (r"\x01|ab", "\x01")] {
        let language = store.parse(pattern).unwrap();
        assert_eq!(store.shortest(language, &mut budget()).unwrap().unwrap(), expected);
    }
}

#[test]
fn errors_point_into_the_pattern() {
    let mut store = Store::new();
    for (pattern, place, cause) in [
        ("é(?=b)", "(?=", "look-around"),
        ("a(?<!b)", "(?<!", "look-around"),
        (r"(a)\1", r"\1", "backreferences"),
        (r"a\bc", r"\b", "word boundaries"),
        (r"a\<c", r"\<", "word boundaries"),
        ("(?m:a)^(?m)b$", "$", "flag `m`"),
        ("ab(c", "(", "unclosed"),
        ("a[z-a]", "z-a", "range"),
        ("a{3,2}", "{3,2}", "range"),
        ("a{99999999999}", "99999999999", "invalid"),
        (r"a\p{Nonesuch}", r"\p{Nonesuch}", "not found"),
        (r"(?-u:\xFF)", r"\xFF", "UTF-8"),
        (&r"\w".repeat(10_001), r"\w", "at most 10000"),
    ] {
        let error = store.parse(pattern).unwrap_err();
        assert_eq!(&pattern[error.span.clone()], place, "{error}");
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn patterns_are_readable() {
    let mut store = Store::new();
    for pattern in [r"[^/]+\.(png|jpeg)", r".*a.{100}", r"\d{2,4}\w?\&\~", "(ab){5000,}", r"é\n\u{0}"] {
        let language = store.parse(pattern).unwrap();
        assert_eq!(store.pattern(language, &mut budget()).unwrap(), pattern);
    }
    let (pairs, four) = (store.parse("(ab)*").unwrap(), store.literal("abab"));
    let not_four = store.complement(four);
    let both = store.intersection([pairs, not_four]);
    assert_eq!(store.pattern(both, &mut budget()).unwrap(), "(ab)*&~(abab)");
}

#[test]
fn classes_parse_back() {
    let ends = ['\0', '\n', '&', '-', '[', '\\', ']', '^', 'a', '~', '\u{D7FF}', '\u{E000}', '\u{E001}', char::MAX];
    let mut rng = Rng::with_seed(3);
    let mut store = Store::new();
    for _ in 0..1000 {
        let class = store.class((0..4).map(|_| ends[rng.usize(..ends.len())]..=ends[rng.usize(..ends.len())]));
        let others = store.complement(class);
        let shown = store.pattern(class, &mut budget()).unwrap();
        assert_eq!(store.parse(&shown), Ok(class), "{shown}");
        let others = store.intersection([others, Language::ANY_CHARACTER]);
        for end in ends.map(String::from) {
            assert_ne!(store.contains(class, &end, &mut budget()), store.contains(others, &end, &mut budget()));
        }
    }
}

#[test]
fn a_negated_class_excludes_the_characters_around_the_surrogates() {
    let mut store = Store::new();
    let language = store.parse(r"[^\x{D7FF}\x{E000}]").unwrap();
    assert_eq!(language, store.class(['\0'..='\u{D7FE}', '\u{E001}'..=char::MAX]));
    let not_xml = store.parse(r"(?i)([^\x00-\x{D7FF}\x{E000}-\x{FFFD}\x{10000}-\x{10FFFF}])").unwrap();
    assert_eq!(not_xml, store.class(['\u{FFFE}'..='\u{FFFF}']));
}
