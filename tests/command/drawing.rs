//! `tenon draw`.

use std::fs;

use quick_xml::escape::unescape;

use crate::conflicts::{CYCLE, chain};
use crate::*;

/// The titles of the groups of exactly this class, from a drawing that must be well formed.
fn titles(svg: &str, class: &str) -> Vec<String> {
    let mut reader = quick_xml::Reader::from_str(svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    let opening = format!(r#"<g class="{class}"><title>"#);
    svg.split(&opening).skip(1).map(|rest| unescape(rest.split('<').next().unwrap()).unwrap().into()).collect()
}

#[test]
fn the_conflict_is_marked_and_listed() {
    let svg = run("draw - -o -", CYCLE).out;
    assert_eq!(titles(&svg, "variable conflict"), ["x", "y"]);
    assert_eq!(titles(&svg, "variable"), ["z"]);
    assert_eq!(titles(&svg, "constraint conflict"), ["<stdin>:3:12", "<stdin>:4:12"]);
    assert_eq!(titles(&svg, "constraint"), ["<stdin>:2:12", "<stdin>:5:12"]);
    assert!(svg.contains(">conflict: 2 constraints that cannot hold together</text>"), "{svg}");
    assert_eq!(svg, run("draw - -o -", CYCLE).out);
    assert_eq!(titles(&run("draw - -o - --conflict none", CYCLE).out, "constraint").len(), 4);
}

#[test]
fn variables_have_the_names_that_the_user_knows() {
    let awkward = r#"<CSP><CSP-variable Name="&lt;a&amp;b]]&gt;Zürich" Type="n"/></CSP>"#;
    let svg = run("draw - -o -", awkward).out;
    assert_eq!(titles(&svg, "variable"), ["<a&b]]>Zürich"]);
    assert!(svg.contains(">&lt;a&amp;b]]&gt;Zürich</text>"), "{svg}");

    let compiled = "var 1..2: X_INTRODUCED_0_; var set of 1..3: s; var 1..2: alias = X_INTRODUCED_0_;
        array [1..2] of var int: grid :: output_array([0..0, 3..4]) = [1, X_INTRODUCED_0_];
        array [1..2] of var bool: flags; constraint set_in(alias, s); solve satisfy;";
    assert_eq!(titles(&run("draw - -o -", compiled).out, "variable"), ["grid[0,4]", "s", "flags[1]", "flags[2]"]);
}

#[test]
fn a_thousand_variables_are_drawn_and_too_many_are_refused() {
    assert_eq!(titles(&run("draw - -o - --conflict none", &chain(1000)).out, "variable").len(), 1000);
    let done = run("draw - -o -", "array [1..20001] of var bool: b; solve satisfy;");
    assert!(done.status == 2 && done.out.is_empty() && done.err.contains("at most 20000"), "{}", done.err);
}

#[test]
fn a_file_is_replaced_only_by_a_whole_drawing() {
    let (problem, drawing) = (scratch_file("drawn.fzn", CYCLE.as_bytes()), scratch_file("drawn.svg", b"earlier"));
    let draw =
        |from: &PathBuf, to: &PathBuf| Run::of(command("draw").arg(from).arg("-o").arg(to).spawn().unwrap()).status;
    assert_eq!(draw(&scratch_file("undrawn.fzn", b"var"), &drawing), 2);
    assert_eq!(draw(&problem, &problem), 2);
    assert_eq!(draw(&problem, &drawing.join("beneath.svg")), 1);
    assert_eq!([&problem, &drawing].map(|path| fs::read_to_string(path).unwrap()), [CYCLE, "earlier"]);
    assert_eq!(draw(&problem, &drawing), 0);
    assert_eq!(titles(&fs::read_to_string(drawing).unwrap(), "variable"), ["z"]);
}

#[test]
fn a_model_is_drawn_in_its_own_names() {
    let model = "var q[1..3]: 1..3; var free: bool;\nconstraint apart: all_different(q);\nconstraint sum(q) < 6;";
    let svg = run("draw - -o -", model).out;
    assert_eq!(titles(&svg, "variable conflict"), ["q[1]", "q[2]", "q[3]"]);
    assert_eq!(titles(&svg, "variable"), ["free"]);
    assert_eq!(titles(&svg, "constraint conflict"), ["apart", "<stdin>:3:1"]);
    assert_eq!(run("solve - --json", model).json()["conflict"], serde_json::json!(["apart", "<stdin>:3:1"]));
}

#[test]
fn a_hidden_variable_is_drawn_as_the_one_that_it_belongs_to() {
    let model = "import \"examples/map.ccl\";";
    let [imported, direct] = [run("draw - -o -", model).out, run("draw examples/map.ccl -o -", "").out];
    let variables = titles(&imported, "variable");
    assert_eq!(variables, titles(&direct, "variable"));
    assert!(run("check -", model).out.contains(&format!("ok: {} variables", variables.len())));
    let edges = |svg: &str| svg.split_once(" on two variables").unwrap().0.rsplit('>').next().unwrap().to_owned();
    assert_eq!(edges(&imported), edges(&direct));
}
