//! Two plugins linked into one program, seen through the binary interface.

#![forbid(unsafe_code)]

use tenon_abi::{Datum, Form, Kind, Plugin, Port, Relation, Status};

/// Some arithmetic.
#[tenon_sdk::plugin]
mod arithmetic {
    use tenon_sdk::{Answer, Interval};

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

#[tenon_sdk::plugin]
mod constants {
    #[attachment]
    fn dozen() -> i64 {
        12
    }
}

fn plugin(name: &str) -> &'static Plugin {
    tenon_abi::linked().find(|plugin| plugin.name.get() == name).unwrap()
}

fn relation(plugin_name: &str, name: &str) -> &'static Relation {
    plugin(plugin_name).relations.get().iter().find(|relation| relation.name.get() == name).unwrap()
}

fn variables(relation: &Relation) -> Vec<(String, Kind)> {
    relation.variables.get().iter().map(|variable| (variable.name.to_string(), variable.kind)).collect()
}

fn call(relation: &Relation, method: usize, arguments: &[[i64; 2]]) -> (Status, [i64; 2], String) {
    let arguments: Vec<_> = arguments.iter().copied().map(Datum::from_words).collect();
    let (mut words, mut text) = ([0; 2], String::new());
    let status = relation.methods.get()[method].call(&arguments, |datum| {
        (words, text) = (datum.words, String::from_utf8_lossy(datum.bytes.get()).into_owned());
        true
    });
    (status, words, text)
}

#[test]
fn signatures_follow_names_and_types() {
    assert_eq!(plugin("arithmetic").doc.get(), "Some arithmetic.");
    let difference = relation("arithmetic", "difference");
    assert_eq!(difference.doc.get(), "One less the other.");
    assert_eq!(variables(difference), ["left", "right", "value"].map(|name| (name.to_owned(), Kind::INT)));
    let inverse = &difference.methods.get()[1];
    assert_eq!(inverse.name.get(), "subtrahend");
    let reads = [Port { variable: 2, form: Form::INTERVAL }, Port { variable: 0, form: Form::SINGLETON }];
    assert_eq!(inverse.reads.get(), reads);
    assert_eq!(inverse.gives, Port { variable: 1, form: Form::INTERVAL });
    let negative = relation("arithmetic", "negative");
    assert_eq!(variables(negative), [("x".to_owned(), Kind::INT), ("value".to_owned(), Kind::BOOL)]);
}

#[test]
fn values_cross_the_boundary() {
    let difference = relation("arithmetic", "difference");
    assert_eq!(call(difference, 0, &[[3, 3], [10, 10]]).1, [-7, -7]);
    assert_eq!(call(difference, 1, &[[1, 4], [10, 10]]).1, [6, 9]);
    assert_eq!(call(relation("arithmetic", "negative"), 0, &[[1, 1]]).1, [i64::MIN, -1]);
    assert_eq!(call(relation("constants", "dozen"), 0, &[]).1, [12, 12]);
}

#[test]
fn each_ending_has_its_own_status() {
    let endings = [
        (Status::VALUE, [1, 1], ""),
        (Status::NO_VALUE, [0, 0], ""),
        (Status::CANNOT_TELL, [0, 0], ""),
        (Status::ERROR, [0, 0], "out of order"),
        (Status::PANIC, [0, 0], "plain"),
        (Status::PANIC, [0, 0], "mood 5"),
        (Status::PANIC, [0, 0], "no message"),
    ];
    for (mood, (status, words, text)) in (0..).zip(endings) {
        assert_eq!(call(relation("arithmetic", "moody"), 0, &[[mood; 2]]), (status, words, text.to_owned()));
    }
}
