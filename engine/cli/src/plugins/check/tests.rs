//! Plugins that are wrong on purpose, one for each kind of fault, and sound ones that must pass.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use tenon_sdk::dynamic::{Input, Output, Value};
use tenon_sdk::{Answer, Builder, Form, Interval, Kind, Known, Language, Method, Object, Set};

use super::findings::Rule;
use super::*;
use crate::args::Chosen;

fn sampled(builder: &Builder, seed: u64, hints: &[&str], time_limit: Duration) -> Findings {
    let chosen = Chosen { plugin: "test".into(), settings: Vec::new(), json: false };
    let hints = hints.iter().map(|&hint| hint.into()).collect();
    check(&Plugin::build(builder.clone()).unwrap(), &Sampling { chosen, seed, samples: 1000, time_limit, hints })
        .unwrap_or_else(|failure| panic!("{}", failure.cause()))
}

fn checked(builder: &Builder, seed: u64) -> Findings {
    sampled(builder, seed, &[], Duration::MAX)
}

/// With each of several seeds, `method` alone is blamed, for breaking `rule`. Returns the examples.
#[track_caller]
fn blamed(builder: &Builder, method: &str, rule: Rule) -> Vec<String> {
    let example = |seed| {
        let findings = checked(builder, seed);
        let found: Vec<_> = findings.faults.iter().map(|f| (&*findings.methods[f.method].name, f.rule)).collect();
        assert_eq!(found, [(method, rule)], "{}", findings.to_text("test"));
        assert!(matches!(findings.exit(), Exit::Failure));
        findings.faults[0].example.join("\n")
    };
    (0..3).map(example).collect()
}

/// A plugin of `tens(x)`, which is x / 10 rounded down, with one more method.
fn tens_with(method: Method) -> Builder {
    let mut plugin = Builder::new("test");
    plugin.function("tens", &["x"], |x: i64| x.div_euclid(10)).method(method);
    plugin
}

#[derive(Clone)]
struct Room {
    number: i64,
    beds: i64,
}

impl Object for Room {
    const NAME: &str = "Room";

    fn key(&self) -> String {
        self.number.to_string()
    }
}

fn room(number: i64) -> Room {
    Room { number, beds: 1 + number % 3 }
}

fn hotel(find: fn(Known<i64>) -> Set<Room>, by_number: fn(i64) -> Answer<Room>) -> Builder {
    let mut plugin = Builder::new("test");
    let rooms = plugin.object_type("Room");
    let number = rooms.attribute("number", |this: &Room| this.number);
    number.method(Method::new("by_number", &["value"], "this", by_number));
    rooms.attribute("beds", |this: &Room| this.beds);
    rooms.key("number").method(Method::new("find", &["this.beds"], "this", find));
    plugin
}

fn find(beds: Known<i64>) -> Set<Room> {
    (1..=20).map(room).filter(|room| beds.allows(&room.beds)).collect()
}

fn by_number(number: i64) -> Answer<Room> {
    Answer::or_no_value((1..=20).contains(&number).then(|| room(number)))
}

#[test]
fn sound_plugins_pass_with_nothing_left_out() {
    let back = |value: Interval<i64>| {
        Interval::new(value.min.saturating_mul(10), value.max.saturating_mul(10).saturating_add(9))
    };
    for plugin in [tens_with(Method::new("back", &["value"], "x", back)), hotel(find, by_number)] {
        let findings = checked(&plugin, 0);
        assert!(findings.faults.is_empty() && findings.gaps().is_empty(), "{}", findings.to_text("test"));
        assert!(findings.methods.iter().all(|tally| tally.comparisons > 100));
    }
}

#[test]
fn a_side_effect() {
    let (mut plugin, offset) = (Builder::new("test"), Arc::new(AtomicI64::new(0)));
    let written = Arc::clone(&offset);
    plugin.function("store", &["x"], move |x: i64| written.swap(x % 100, Relaxed).min(-100));
    plugin.function("shifted", &["x"], move |x: i64| x + offset.load(Relaxed));
    blamed(&plugin, "shifted", Rule::SideEffect);
}

#[test]
fn two_answers_to_one_question() {
    let (mut plugin, calls) = (Builder::new("test"), AtomicI64::new(0));
    plugin.function("ticket", &["x"], move |x: i64| if x > 50 { calls.fetch_add(1, Relaxed) } else { 0 });
    assert!(blamed(&plugin, "ticket", Rule::Unrepeatable).iter().all(|example| example.starts_with("ticket(x = 51)")));
}

#[test]
fn a_wider_result_from_narrower_arguments() {
    let loose = |x: Interval<i64>| {
        Interval::new(x.min.div_euclid(10), x.max.div_euclid(10) + if x.min == x.max { 5 } else { 0 })
    };
    blamed(&tens_with(Method::new("loose", &["x"], "value", loose)), "loose", Rule::NotMonotone);
}

#[test]
fn an_interval_that_loses_a_value() {
    let truncated = |x: Interval<i64>| Interval::new(x.min / 10, x.max.div_euclid(10).max(0));
    let examples = blamed(&tens_with(Method::new("range", &["x"], "value", truncated)), "range", Rule::LostValue);
    assert_eq!(examples[0], "tens(x = -1) gives value = -1\nrange(x = -1..-1) gives value = 0, which leaves out -1");
}

#[test]
fn a_set_that_loses_a_value() {
    let positive = |x: Set<i64>| x.iter().filter(|&&x| x >= 0).map(|x| x / 10).collect::<Set<i64>>();
    blamed(&tens_with(Method::new("each", &["x"], "value", positive)), "each", Rule::LostValue);
}

#[test]
fn an_inverse_that_loses_a_value() {
    let back = |value: i64| Interval::new(value.saturating_mul(10), value.saturating_mul(10).saturating_add(8));
    blamed(&tens_with(Method::new("back", &["value"], "x", back)), "back", Rule::LostValue);
}

#[test]
fn real_bounds_that_miss_a_turning_point() {
    let ends = |x: Interval<f64>| Interval::new(x.min.abs().min(x.max.abs()), f64::INFINITY);
    let mut plugin = Builder::new("test");
    plugin.function("size", &["x"], |x: f64| x.abs()).method(Method::new("ends", &["x"], "value", ends));
    let findings = checked(&plugin, 0);
    assert!(matches!(
        findings.faults[..],
        [findings::Fault { method: 1, rule: Rule::LostValue | Rule::NotMonotone, .. }]
    ));
}

#[test]
fn a_language_that_loses_a_string_and_one_that_is_malformed() {
    for (pattern, rule) in [("n[0-9]+", Rule::LostValue), ("n(", Rule::BadResult)] {
        let mut plugin = Builder::new("test");
        let labels = Method::new("labels", &[], "value", move || Language::new(pattern));
        plugin.function("label", &["x"], |x: i64| format!("n{x}")).method(labels);
        blamed(&plugin, "labels", rule);
    }
}

#[test]
fn a_finder_that_loses_an_object() {
    let short = |beds: Known<i64>| find(beds).into_iter().filter(|room| room.number != 7).collect();
    assert!(blamed(&hotel(short, by_number), "find", Rule::LostValue)[0].ends_with("which leaves out 7"));
}

#[test]
fn a_key_that_does_not_lead_back() {
    blamed(&hotel(find, |number| by_number(if number == 13 { 14 } else { number })), "by_number", Rule::Key);
}

#[test]
fn two_objects_with_one_key() {
    let findings = checked(&hotel(find, |number| by_number(number).map(|room| Room { beds: 1, ..room })), 0);
    assert!(findings.faults.iter().any(|fault| fault.example[0].starts_with("two objects have the key")));
}

#[test]
fn a_broken_promise_and_a_result_of_another_type() {
    for (output, rule) in [(Output::NoValue, Rule::Promise), (Output::One(Value::Bool(true)), Rule::BadResult)] {
        let mut plugin = Builder::new("test");
        let method =
            Method::dynamic("f", &[("x", Form::One)], ("value", Form::One), move |_: &[Input]| Ok(output.clone()));
        plugin.relation("f", &[("x", Kind::Int)], Kind::Int).method(method.always_answers());
        blamed(&plugin, "f", rule);
    }
}

#[test]
fn a_panic_is_shrunk_to_the_least_argument() {
    let mut plugin = Builder::new("test");
    plugin.function("triple", &["x"], |x: i64| x.abs().checked_mul(3).expect("too large"));
    for example in blamed(&plugin, "triple", Rule::Panic) {
        assert!(example.contains(&format!("{}) panicked: too large", i64::MAX / 3 + 1)), "{example}");
    }
}

#[test]
fn what_cannot_be_sampled_is_said_and_a_hint_mends_it() {
    let mut plugin = Builder::new("test");
    let rooms = plugin.object_type("Room");
    rooms.attribute("beds", |this: &Room| this.beds);
    plugin.function("suite", &["name"], |name: &str| Answer::or_no_value((name == "royal suite").then(|| room(1))));
    plugin.function("strict", &["x"], |x: i64| if x < 0 { Err("negative") } else { Ok(x) });
    let findings = checked(&plugin, 0);
    assert!(matches!(findings.exit(), Exit::Answer));
    let gaps = findings.gaps().join("\n");
    for expected in ["was not sampled: no Room was found", "`suite` of suite gave no value", "failed: negative"] {
        assert!(gaps.contains(expected), "{gaps}");
    }
    assert_eq!(sampled(&plugin, 0, &["royal suite"], Duration::MAX).gaps().len(), 1);
}

#[test]
fn a_method_that_never_returns_is_named() {
    let mut plugin = Builder::new("test");
    plugin.function("stall", &["x"], |_: i64| -> i64 {
        loop {
            thread::park();
        }
    });
    let findings = sampled(&plugin, 0, &[], Duration::from_secs(1));
    assert!(matches!(findings.exit(), Exit::NoAnswer));
    assert!(findings.gaps().last().unwrap().starts_with("stall(x = "), "{:?}", findings.gaps());
}
