//! A file is untrusted: whatever it holds, opening gives an error with a place, or a network that works.

use std::time::Duration;

use fastrand::Rng;
use serde_json::{Value, json};
use tenon_network::{Error, FileError, Options};

use super::{VERSION_1, open, save};

/// A file with an integer, a symbol and a tuple, and `rest` on its third line.
fn file(rest: &str) -> String {
    let variables = r#"[{"name": "x", "domain": {"int": [[0, 3]]}}, {"domain": {"symbol": ["a"]}}, {"domain": {"tuple": {"slots": ["int"], "rows": [[1]]}}}]"#;
    format!("{{\"format\": \"tenon-network\", \"version\": 1,\n\"variables\": {variables},\n{rest}}}")
}

fn assert_refused(text: &str, place: &str, cause: &str) {
    let message = open(text).map(drop).expect_err(text).to_string();
    assert!(message.starts_with(&format!("plan.json:{place}")) && message.contains(cause), "{text}\n{message}");
}

#[test]
fn a_bad_condition_has_its_place_and_cause() {
    for (condition, cause) in [
        (r#"{"sin": 1}"#, "unknown name `sin`"),
        (r#"{"not": true, "and": []}"#, "`and` is a second"),
        (r#"{"le": [1]}"#, "length 1"),
        (r#"{"le": [1, 2.5]}"#, "expected an integer, a Boolean"),
        (r#"{"le": [1, 9223372036854775807]}"#, "outside the supported range"),
        (r#"{"var": 0}"#, "constraints[0]: expected a condition, and found an integer"),
        (r#"{"not": {"element": [{"var": 0}, [true]]}}"#, "expected a condition"),
        (r#"{"if": [true, 2, true]}"#, "expected a condition"),
        (r#"{"lt": [{"var": 1}, {"var": 1}]}"#, "expected an integer, and found a symbol"),
        (r#"{"eq": [{"var": 1}, {"var": 2}]}"#, "a symbol and a tuple do not go together"),
        (r#"{"var": 3}"#, "variables[3], and there are 3"),
        (r#"{"shared": 0}"#, "shared[0]"),
        (r#"{"slot": {"var": 0, "index": 0}}"#, "variables[0] has no slot 0"),
        (r#"{"slot": {"var": 2, "index": 1}}"#, "variables[2] has no slot 1"),
        (r#"{"in": [1, [[2, 1]]]}"#, "ends before it starts"),
        (r#"{"library": {"name": "magic", "arguments": []}}"#, "no constraint `magic`"),
        (r#"{"library": {"name": "table", "arguments": [{"ints": [1, 2]}, {"constants": [1]}]}}"#, "rows of 2"),
        (r#"{"call": {"plugin": "./lib.so", "function": "f", "arguments": [], "gives": "int"}}"#, "neither loaded"),
        (r#"{"call": {"plugin": "signs", "function": "flip", "arguments": [], "gives": "int"}}"#, "was called as"),
        (r#"true, "weight": 2"#, "unknown name `weight`"),
        (r#"true, "name": "x""#, "`x` is already in use"),
    ] {
        assert_refused(&file(&format!(r#""constraints": [{{"condition": {condition}}}]"#)), "3:", cause);
    }
}

#[test]
fn a_bad_file_has_its_place_and_cause() {
    assert_refused("", "1:1:", "not a saved network");
    assert_refused(r#"{"format": "other", "version": 7}"#, "1:1:", "not a saved network");
    assert_refused(r#"{"format": "tenon-network"}"#, "1:1:", "no `version`");
    assert_refused(&file(r#""constraints": [], "events": []"#), "3:27:", "unknown name `events`");
    assert_refused(&file(r#""constraints": [], "constraints": []"#), "3:", "duplicate");
    assert_refused(&file(r#""constraints": [], "shared": [{"shared": 0}]"#), "3:31:", "only 0 precede it");
    assert_refused(&file(r#""constraints": [{"name": "ééé", "é": 1}]"#), "3:35:", "unknown name `é`");
    assert_refused(&file(r#""constraints": []} {"#), "3:20:", "trailing");
    assert_refused(&VERSION_1[..40], "3:", "cut short");
}

#[test]
fn depth_is_bounded_within_an_entry_and_across_entries() {
    let nested = format!("{}true{}", r#"{"not":"#.repeat(100_000), "}".repeat(100_000));
    assert_refused(&file(&format!(r#""constraints": [{{"condition": {nested}}}]"#)), "3:", "recursion limit");
    let chain: String = (0..10_000).map(|position| format!(r#", {{"not": {{"shared": {position}}}}}"#)).collect();
    assert_refused(&file(&format!(r#""constraints": [], "shared": [true{chain}]"#)), "3:", "more than 400 levels");
}

/// The JSON pointer of every value in `value`.
fn pointers(value: &Value, pointer: &str, found: &mut Vec<String>) {
    found.push(pointer.into());
    match value {
        Value::Array(items) => items.iter().zip(0..).for_each(|(x, at)| pointers(x, &format!("{pointer}/{at}"), found)),
        Value::Object(items) => items.iter().for_each(|(key, x)| pointers(x, &format!("{pointer}/{key}"), found)),
        _ => {}
    }
}

fn mutated(rng: &mut Rng, original: &Value, places: &[String]) -> Vec<u8> {
    let mut copy = original.clone();
    let donor = original.pointer(rng.choice(places).unwrap()).unwrap().clone();
    let extremes = [0, 1, 2, 3, 4, -1, tenon_network::MAX_INT, tenon_network::MIN_INT, i64::MAX, i64::MIN];
    match (copy.pointer_mut(rng.choice(places).unwrap()).unwrap(), rng.u8(..5)) {
        (_, 0) => {
            let mut bytes = Vec::from(VERSION_1);
            let at = rng.usize(..bytes.len() - 3);
            bytes.splice(at..at + rng.usize(..3), (0..rng.u8(..2)).map(|_| rng.u8(..)));
            return bytes;
        }
        (number @ Value::Number(_), 1..=3) => *number = json!(rng.choice(extremes)),
        (Value::Array(items), 1 | 2) => items.truncate(rng.usize(..=items.len())),
        (Value::Array(items), 3) => items.push(donor),
        (Value::Object(items), 1 | 2) if items.len() == 1 => {
            let operators = ["add", "and", "or", "min", "eq", "lt", "pow", "if", "not", "abs", "var", "shared"];
            let operands = items.values().next().unwrap().clone();
            *items = [(rng.choice(operators).unwrap().into(), operands)].into_iter().collect();
        }
        (other, _) => *other = donor,
    }
    copy.to_string().into()
}

#[test]
fn a_mutated_file_is_refused_or_works() {
    let (original, mut places) = (serde_json::from_str(VERSION_1).unwrap(), Vec::new());
    pointers(&original, "", &mut places);
    let mut opened = 0;
    for seed in 0..2000 {
        match open(mutated(&mut Rng::with_seed(seed), &original, &places)) {
            Err(Error::File(FileError::Invalid { .. } | FileError::NewerVersion { .. })) => {}
            Err(other) => panic!("seed {seed}: {other}"),
            Ok(mut net) => {
                opened += 1;
                let options = Options::new().presolve(seed % 2 == 0).time_limit(Duration::from_millis(50));
                assert!(!matches!(net.solve_with(&options), Err(Error::WrongSolution(_))), "seed {seed}");
                let text = save(&net).unwrap();
                assert_eq!(save(&open(&text).unwrap()).unwrap(), text, "seed {seed}");
            }
        }
    }
    assert!((200..1500).contains(&opened), "{opened}");
}
