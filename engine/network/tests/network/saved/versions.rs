//! A file of each version, which must mean the same for ever. Add to these files' number, and never edit one.

use tenon_network::{Error, FileError, Value};

use super::{VERSION_1, open, save, solutions};

/// The values of all the variables of `version-1.json`, given the first five.
fn row(x: i64, y: i64, on: bool, paint: &str, (size, colour): (i64, &str)) -> Vec<Value> {
    let power = if y < 0 { 1 / x.pow(y.unsigned_abs() as u32) } else { x.pow(y as u32) };
    let integers = [
        size,
        x + y + 1,
        -x,
        2 * x - 3 * y,
        x * y,
        x / y,
        x % y,
        power,
        x.abs(),
        x.min(y),
        x.max(y),
        if size == 1 { x } else { y },
        if on { x } else { 7 },
        if on { -x } else { x },
    ];
    let conditions = [
        paint == colour,
        paint != "red",
        x < y,
        x <= y,
        x > y,
        x >= y,
        [-3, 2, 3].contains(&x),
        !on,
        on && x < y,
        on || x < y,
        x != y && x != 2 && y != 2,
        [(2, 2), (3, -2)].contains(&(x, y)),
        x > 0,
    ];
    let given = [x.into(), y.into(), on.into(), paint.into(), Value::Tuple(vec![size.into(), colour.into()])];
    given.into_iter().chain(integers.map(Value::Int)).chain(conditions.map(Value::Bool)).collect()
}

#[test]
fn every_operator_of_version_1_keeps_its_meaning() {
    let mut net = open(VERSION_1).unwrap();
    assert_eq!(net.solve().unwrap().objective(), Some(9));
    net.clear_objective();
    let mut expected = Vec::new();
    for (x, y) in [-3, -1, 1, 2, 3].into_iter().flat_map(|x| [-2, 2, 3].map(|y| (x, y))) {
        for (on, paint) in [(false, "red"), (false, "green"), (true, "red"), (true, "green")] {
            expected.extend([(1, "red"), (2, "blue")].map(|part| row(x, y, on, paint, part)));
        }
    }
    expected.sort();
    assert_eq!(solutions(&mut net), expected);
}

#[test]
fn version_1_is_what_is_written() {
    assert_eq!(save(&open(VERSION_1).unwrap()).unwrap(), VERSION_1);
}

#[test]
fn the_order_of_keys_and_the_layout_do_not_matter() {
    let sorted = serde_json::to_string_pretty(&serde_json::from_str::<serde_json::Value>(VERSION_1).unwrap()).unwrap();
    let text = format!("\u{feff}{}", sorted.replace('\n', "\r\n"));
    assert_eq!(save(&open(text).unwrap()).unwrap(), save(&open(VERSION_1).unwrap()).unwrap());
}

#[test]
fn a_newer_version_is_refused_before_anything_else_is_read() {
    for text in [
        r#"{"format": "tenon-network", "version": 99, and then no JSON at all"#,
        r#"{"events": [], "version": 99, "format": "tenon-network"}"#,
    ] {
        let error = open(text).unwrap_err();
        assert!(matches!(error, Error::File(FileError::NewerVersion { found: 99, supported: 1, .. })), "{error}");
        assert!(error.to_string().contains("version 99, and this Tenon opens versions up to 1"));
    }
}

#[test]
fn the_example_in_the_manual_opens_and_is_as_tenon_writes_it() {
    let page = include_str!("../../../../../docs/saved.md");
    let example = page.split("```").find_map(|block| block.strip_prefix("json\n")).unwrap();
    let mut net = open(example).unwrap();
    assert_eq!(save(&net).unwrap(), example);
    assert!(page.contains(&format!("The least arrival time is {}.", net.solve().unwrap().objective().unwrap())));
}
