//! Includes, and constants from outside.

use std::path::PathBuf;

use tenon_language::Given;

use crate::*;

fn write(name: &str, text: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("includes").join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, text).unwrap();
    path
}

fn open(path: PathBuf) -> Result<Session, String> {
    Session::new().load(Input::open(path).unwrap()).map_err(|error| error.to_string())
}

#[test]
fn an_include_is_relative_to_its_file_and_is_read_once() {
    write("parts/base.tenon", "var x: 1..3;");
    write("parts/low.tenon", "include \"base.tenon\"; constraint x < 3;");
    let top = write("top.tenon", "include \"parts/low.tenon\"; include \"parts/base.tenon\"; constraint x > 1;");
    assert_eq!(solutions_of(&mut open(top).unwrap(), ""), ["x=2"]);
}

#[test]
fn a_cycle_or_a_missing_file_is_one_error() {
    write("b.tenon", "\ninclude \"a.tenon\";");
    let shown = open(write("a.tenon", "include \"b.tenon\";")).err().unwrap();
    assert!(shown.contains("b.tenon:2:9") && shown.contains("cycle"), "{shown}");
    let shown = faults("include \"nowhere.tenon\"; constraint x > 1;");
    assert!(shown.contains("no such file") && !shown.contains("\nerror"), "{shown}");
}

#[test]
fn a_fault_in_an_included_file_has_its_place_there() {
    write("inner.tenon", &format!("{}const c = 1 / 0;", " ".repeat(99)));
    let shown = open(write("outer.tenon", "include \"inner.tenon\";")).err().unwrap();
    assert!(shown.contains("inner.tenon:1:112: this divides by zero"), "{shown}");
}

#[test]
fn an_include_that_fails_in_the_shell_leaves_nothing() {
    let (mut session, path) = (Session::new(), write("half.tenon", "const n = 2; var x: 1..n; constraint y;"));
    assert!(replies(&mut session, &format!("include {path:?};"))[0].is_err());
    assert_eq!(session.names().count(), 0);
}

fn with(data: &str, definitions: &[&str]) -> Result<Vec<String>, String> {
    let model = "type C = {red, blue}; const n: 1..9; const m = [[0]]; const c = red; const s = {1};
        var x: s; var y: C; constraint x == n + m[1, 1] and y == c;";
    let (mut given, mut session) = (Given::default(), Session::new());
    given.read(Input::new("d.json", data.as_bytes())).map_err(|error| error.to_string())?;
    definitions.iter().try_for_each(|definition| given.define(definition)).map_err(|error| error.to_string())?;
    session.give(given);
    let loaded = session.load(Input::new("m.tenon", model.as_bytes()));
    Ok(solutions_of(&mut loaded.map_err(|error| error.to_string())?, ""))
}

#[test]
fn given_values_override_defaults() {
    assert_eq!(with(r#"{"n": 1}"#, &[]).unwrap(), ["x=1 y=red"]);
    let data = r#"{"n": 1, "m": [[-2, 5]], "c": "blue", "s": {"set": [-1, 4]}}"#;
    assert_eq!(with(data, &[]).unwrap(), ["x=-1 y=blue"]);
    assert_eq!(with(data, &["n=2*3", "c = red"]).unwrap(), ["x=4 y=red"]);
}

#[test]
fn bad_data_is_refused_by_name() {
    for (data, definition, words) in [
        ("{\"n\": 1,\n \"nn\": 2}", "n=1", "d.json:2:3: the model declares no constant `nn`"),
        ("{\"n\": 1, \"n\": 2}", "n=1", "`n` is given twice"),
        ("{\"n\": 1.5}", "c=red", "1.5 is not of the type"),
        ("{\"n\": 1, \"c\": \"bleu\"}", "n=1", "did you mean `blue`?"),
        ("{\"n\": 99999999999999999999}", "c=red", "is not an integer in the supported range"),
        ("{\"n\": null}", "n=1", "`null`"),
        ("{\n\"n\": 1,}", "n=1", "d.json:2:8"),
        ("[1]", "n=1", "an object from names to values"),
        ("{}", "c=red", "the constant `n` has no value"),
        ("{}", "n=10", "10 is not of the type"),
        ("{}", "n=1+", "in the value of `n` from -D n"),
        ("{}", "n", "`-D n=8`"),
        ("{\"n\": 1}", "x=1", "no constant `x`"),
    ] {
        let shown = with(data, &[definition]).unwrap_err();
        assert!(shown.contains(words), "{shown}");
    }
}
