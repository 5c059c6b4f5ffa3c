//! Each form of each plain kind, and each way in which a call can end.

use super::*;
use crate::declaration::{Form, Kind, Known, Pattern, Port};

/// Some of everything.
#[tenon_sdk::plugin]
mod sampler {
    use tenon_sdk::{Answer, AtLeast, AtMost, Interval, Known, Language, Ranges, Set};

    type Count = i64;

    #[attachment(of = "difference", gives = "right")]
    fn subtrahend(value: Interval<i64>, left: i64) -> Interval<i64> {
        Interval::new(left - value.max, left - value.min)
    }

    /// One less the other.
    #[attachment]
    fn difference(left: Count, right: Count) -> Count {
        left - right
    }

    #[attachment(of = "negative", gives = "x")]
    fn sign(value: Interval<bool>) -> Interval<i64> {
        Interval::new(if value.max { i64::MIN } else { 0 }, if value.min { -1 } else { i64::MAX })
    }

    #[attachment]
    fn ratio(x: f64, y: f64) -> f64 {
        x / y
    }

    #[attachment]
    fn twice(x: Interval<f64>) -> Interval<f64> {
        Interval::new(2.0 * x.min, 2.0 * x.max)
    }

    #[attachment]
    fn above(x: i64) -> AtLeast<i64> {
        AtLeast(x)
    }

    #[attachment]
    fn below(x: f64) -> AtMost<f64> {
        AtMost(x)
    }

    #[attachment]
    fn trim(text: &str) -> &str {
        text.trim()
    }

    #[attachment]
    fn lengths(words: Set<&str>) -> Set<i64> {
        words.iter().map(|word| word.len() as i64).collect()
    }

    #[attachment]
    fn split(text: String) -> Set<String> {
        text.split_whitespace().map(String::from).collect()
    }

    #[attachment]
    fn decades(firsts: Set<i64>) -> Ranges {
        firsts.iter().map(|first| Interval::new(*first, first + 9)).collect()
    }

    #[attachment]
    fn extend(text: Language) -> Language {
        Language::new(format!("{}|{}|{}", text.prefix(), text.patterns().join("&"), text.matches("ab")))
    }

    #[attachment]
    fn pets(name: Known<&str>, legs: Known<i64>) -> Set<&'static str> {
        let pets = [("cat", 4), ("cod", 0), ("hen", 2)];
        pets.into_iter().filter(|pet| name.allows(&pet.0) && legs.allows(&pet.1)).map(|pet| pet.0).collect()
    }

    #[attachment]
    fn moody(mood: i64) -> Result<Answer<bool>, String> {
        struct Bomb;
        impl Drop for Bomb {
            fn drop(&mut self) {
                panic!("again");
            }
        }
        match mood {
            0 => Ok(Answer::Value(true)),
            1 => Ok(Answer::NoValue),
            2 => Ok(Answer::CannotTell),
            3 => Err("out of order".to_owned()),
            4 => panic!("plain"),
            5 => panic!("mood {mood}"),
            _ => std::panic::panic_any(Bomb),
        }
    }
}

#[test]
fn signatures_follow_names_and_types() {
    assert_eq!(super::super::built(sampler::builder()).unwrap().doc(), "Some of everything.");
    let plugin = open("sampler");
    let relation = |name| plugin.relations.iter().find(|relation| relation.name == name).unwrap();
    assert_eq!(relation("difference").doc, "One less the other.");
    assert_eq!(relation("difference").variables, ["left", "right", "value"].map(|name| (name.into(), Kind::Int)));
    assert_eq!(relation("negative").variables, [("x".into(), Kind::Int), ("value".into(), Kind::Bool)]);
    let port = |variable, form| Port { variable, attribute: None, form };
    assert_eq!(method(&plugin, "subtrahend").reads, [port(2, Form::Interval), port(0, Form::One)]);
    assert_eq!(method(&plugin, "subtrahend").gives, port(1, Form::Interval));
    assert_eq!(["difference", "twice", "moody"].map(|name| method(&plugin, name).always_answers), [true, false, false]);
}

#[test]
fn values_cross_the_boundary() {
    let plugin = open("sampler");
    let reals = |min, max| Input::Interval(Datum::Real(min), Datum::Real(max));
    let pattern = |all_of: &[&str], prefix: &str| Pattern {
        all_of: all_of.iter().map(|it| it.to_string()).collect(),
        prefix: prefix.into(),
    };
    let known = |known: Known| Input::Known(known.into());
    let anything = known(Known::default());
    let cases = [
        ("difference", vec![int(3), int(10)], "-7"),
        ("subtrahend", vec![range(1, 4), int(10)], "[6, 9]"),
        ("subtrahend", vec![range(4, 1), int(10)], "NoValue"),
        ("sign", vec![Input::Interval(Datum::Bool(true), Datum::Bool(true))], "[, -1]"),
        ("ratio", vec![real(1.0), real(-4.0)], "-0.25"),
        ("twice", vec![reals(-3.0, -1.5)], "[-6.0, -3.0]"),
        ("twice", vec![reals(f64::NEG_INFINITY, 1.0)], "[, 2.0]"),
        ("twice", vec![reals(f64::MAX, f64::MAX)], "[1.7976931348623157e308, ]"),
        ("above", vec![int(3)], "[3, ]"),
        ("below", vec![real(0.5)], "[, 0.5]"),
        ("trim", vec![text(" größe ")], "\"größe\""),
        ("lengths", vec![Input::Set(["a", "abcd", "ab"].map(|it| Datum::Text(it.into())).into())], "[(1, 2), (4, 4)]"),
        ("split", vec![text("to be")], "{\"to\", \"be\"}"),
        ("split", vec![text(" ")], "NoValue"),
        ("decades", vec![Input::Set([30, 0, 5].map(Datum::Int).into())], "[(0, 14), (30, 39)]"),
        ("extend", vec![Input::Language(pattern(&["a|ab", ".*b"], "a").into())], "/a|a|ab&.*b|true/"),
        ("pets", vec![anything.clone(), anything.clone()], "{\"cat\", \"cod\", \"hen\"}"),
        (
            "pets",
            vec![
                known(Known { pattern: Some(pattern(&["c.*"], "")), ..Known::default() }),
                known(Known { min: Some(Datum::Int(1)), ..Known::default() }),
            ],
            "{\"cat\"}",
        ),
        (
            "pets",
            vec![anything.clone(), known(Known { max: Some(Datum::Int(2)), ..Known::default() })],
            "{\"cod\", \"hen\"}",
        ),
        ("pets", vec![anything, known(Known { values: Some(vec![Datum::Int(2)]), ..Known::default() })], "{\"hen\"}"),
    ];
    for (name, inputs, expected) in cases {
        assert_eq!(ask(&plugin, name, &inputs), expected, "{name}({inputs:?})");
    }
}

#[test]
fn each_ending_is_told_apart() {
    let plugin = open("sampler");
    let endings = [
        "true",
        "NoValue",
        "CannotTell",
        "failed: out of order",
        "panicked: plain (at ",
        "panicked: mood 5",
        "panicked: no message",
    ];
    for (mood, expected) in (0..).zip(endings) {
        let said = ask(&plugin, "moody", &[int(mood)]);
        assert!(said.starts_with(expected), "{said}");
    }
    assert_eq!(
        ask(&plugin, "ratio", &[real(0.0), real(0.0)]),
        "broke the interface: it gave NaN, which is no real number"
    );
    assert_eq!(
        ask(&plugin, "ratio", &[real(1.0), real(0.0)]),
        "broke the interface: it gave inf, which is no real number"
    );
}

#[test]
fn unsuitable_inputs_do_not_reach_the_plugin() {
    let plugin = open("sampler");
    assert_eq!(ask(&plugin, "difference", &[int(1)]), "failed: it takes 2 arguments, and got 1");
    for (name, input) in [("above", real(1.0)), ("above", range(1, 2)), ("trim", int(1)), ("below", real(f64::NAN))] {
        assert!(ask(&plugin, name, &[input]).contains("has another type or form"));
    }
}
