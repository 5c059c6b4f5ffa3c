//! `--ontology`, and the CCL that the command writes.

use std::path::Path;

use crate::*;

const PAGE: &str = include_str!("../../docs/ccl.md");

/// The last example in `language`.
fn example(language: &str) -> &'static str {
    PAGE.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).last().unwrap()
}

fn run_with(ontology: &Path, args: &str, name: &str, text: &str) -> Run {
    let mut command = command(args);
    Run::of(command.arg(scratch_file(name, text.as_bytes())).arg("--ontology").arg(ontology).spawn().unwrap())
}

#[test]
fn the_ontology_of_the_manual_serves_each_command() {
    let ontology = scratch_file("shop.toml", example("toml").as_bytes());
    let run = |args| run_with(&ontology, args, "shop.ccl", example("xml"));
    let answer = run("solve --count --json").json();
    assert!(PAGE.contains(&format!("has {} solutions", answer["count"])), "{answer}");
    assert!(run("check").out.contains("ok: 3 variables"));
    assert!(run("draw -o -").out.contains("<svg"));

    let unknown = run_with(&ontology, "check", "nights.ccl", &example("xml").replace("hours(", "nights("));
    assert!(
        unknown.status == 2 && unknown.err.contains("`nights(") && unknown.err.contains("`hours("),
        "{}",
        unknown.err
    );
    let model = run_with(&ontology, "solve", "no-ccl.tenon", "var x in 1..2;");
    assert!(model.status == 2 && model.err.contains("an ontology is for CCL"), "{}", model.err);
}

#[test]
fn a_range_comes_from_a_plugin_of_the_command() {
    let ontology = scratch_file("years.toml", b"ranges.year-of.function = 'calendar.year'");
    let problem = r#"<CSP><CSP-variable Name="x" Type="year"><CSP-domain Range="year-of(0)"/></CSP-variable></CSP>"#;
    assert!(run_with(&ontology, "solve", "years.ccl", problem).out.contains("1970"));
}

#[test]
fn a_fault_of_the_ontology_is_shown_in_its_own_file() {
    let ontology = scratch_file("faulty.toml", b"[types.size]\nordre = []\n");
    let run = run_with(&ontology, "solve", "faulty-ontology.ccl", &ordered_pair(2));
    assert!(run.status == 2 && run.err.contains("faulty.toml:2:1") && run.err.contains("ordre = []"), "{}", run.err);
}

#[test]
#[ignore = "needs xmllint"]
fn answers_in_ccl_follow_the_dtd() {
    for (args, input) in [
        ("-", ordered_pair(3)),
        ("- --all", ordered_pair(3)),
        ("-", ordered_pair(1)),
        ("examples/lunch.ccl -n 2", String::new()),
        ("examples/bicycle.tenon", String::new()),
        ("examples/minizinc/coins.fzn", String::new()),
    ] {
        let answer = scratch_file("answer.xml", run(&format!("solve --format ccl {args}"), &input).out.as_bytes());
        let dtd = concat!(env!("CARGO_MANIFEST_DIR"), "/engine/formats/ccl/ccl.dtd");
        let verdict =
            Command::new("xmllint").args(["--noout", "--nonet", "--dtdvalid", dtd]).arg(answer).output().unwrap();
        assert!(verdict.status.success(), "{args}: {}", String::from_utf8_lossy(&verdict.stderr));
    }
}
