//! `tenon fzn`, `tenon minizinc install`, and FlatZinc in the other commands.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::*;

const CLIMB: &str = "var 1..3: x :: output_var; solve :: int_search([x], input_order, indomain_min) maximize x;";
const PAIR: &str = "var 1..2: x :: output_var; solve :: int_search([x], input_order, indomain_min) satisfy;";

/// Thirty pigeons fit into 29 holes only if `spare` opens one more. Showing that it must takes for ever.
fn pigeons() -> String {
    let mut text = "var 0..1: spare :: output_var;\n".to_owned();
    for i in 0..30 {
        text += &format!("var 1..30: p{i}; constraint int_lin_le([1, -1], [p{i}, spare], 29);\n");
        text.extend((0..i).map(|j| format!("constraint int_lin_ne([1, -1, 99], [p{i}, p{j}, spare], 0);\n")));
    }
    text + "solve :: int_search([spare], input_order, indomain_max) minimize spare;"
}

#[test]
fn the_flags_choose_what_is_printed() {
    for (flags, model, expected) in [
        ("", PAIR, "1 -"),
        ("-a", PAIR, "1 - 2 - ="),
        ("-n 1 -a", PAIR, "1 -"),
        ("-n 0 -p 4 -r -1 -t 0", PAIR, "1 - 2 - ="),
        ("", CLIMB, "3 - ="),
        ("-f", CLIMB, "3 - ="),
        ("-a", CLIMB, "1 - 2 - 3 - ="),
        ("-i", CLIMB, "1 - 2 - 3 - ="),
        ("-n 2", CLIMB, "1 - 2 -"),
        ("", "var 1..0: x; solve satisfy;", "=====UNSATISFIABLE====="),
    ] {
        let line = |word: &str| match word {
            "-" | "=" => word.repeat(10) + "\n",
            _ if word.starts_with('=') => format!("{word}\n"),
            _ => format!("x = {word};\n"),
        };
        let done = run(&format!("fzn {flags} -"), model);
        assert_eq!((done.status, done.out, &*done.err), (0, expected.split(' ').map(line).collect(), ""), "{flags}");
    }
}

#[test]
fn statistics_follow_the_answer() {
    let out = run("fzn -s -", CLIMB).out;
    let (_, statistics) = out.split_once("==========\n").unwrap();
    assert!(statistics.contains("%%%mzn-stat: solutions=3\n%%%mzn-stat: objective=3\n"), "{out}");
    assert!(statistics.ends_with("%%%mzn-stat-end\n"));
}

#[test]
fn a_time_limit_gives_the_best_so_far() {
    let best = run("fzn -t 700 -", &pigeons());
    assert_eq!((best.status, &*best.out), (0, "spare = 1;\n----------\n"));

    let mut child = command("fzn -t 50 -").spawn().unwrap();
    let _stalled = child.stdin.take();
    let none = Run::of(child);
    assert_eq!((none.status, &*none.out), (0, "=====UNKNOWN=====\n"));
}

#[cfg(unix)]
#[test]
fn a_signal_gives_the_best_so_far() {
    for signal in ["INT", "TERM"] {
        let mut child = start("fzn -v -", &pigeons());
        let mut progress = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        assert!(progress.any(|line| line.unwrap().contains("objective 1")));
        // `timeout` sends its signal twice.
        let kill = format!("kill -{signal} {0}; kill -{signal} {0}", child.id());
        Command::new("sh").arg("-c").arg(kill).status().unwrap();
        let done = Run::of(child);
        assert_eq!((done.status, &*done.out), (0, "spare = 1;\n----------\n"));
    }
}

#[test]
fn faults_and_warnings_go_to_standard_error() {
    let bad = run("fzn -", "var 1..3: x;\nconstraint mystery(x);\nsolve satisfy;");
    assert_eq!((bad.status, &*bad.out), (2, ""));
    assert!(bad.err.starts_with("error: <stdin>:2:12: the predicate `mystery` is unknown"), "{}", bad.err);

    let odd = run("fzn -", "var 1..1: x :: output_var :: shiny; solve satisfy;");
    assert!(odd.status == 0 && odd.out.starts_with("x = 1;") && odd.err.starts_with("warning: <stdin>:1:30:"));
}

#[test]
fn solve_recognises_both_syntaxes() {
    let text = "% typed\nvar bool: b :: output_var = true; var set of 1..3: s :: output_var = {1, 3};
        array [1..4] of var int: a :: output_array([0..1, 1..2]) = [1, 2, 3, 4]; solve satisfy;";
    assert_eq!(
        run("solve - --json", text).json()["solutions"],
        json!([{"b": true, "s": [1, 3], "a": [[1, 2], [3, 4]]}])
    );
    let json = r#"{"variables": {"x": {"type": "bool"}}, "output": ["x"], "solve": {"method": "satisfy"}}"#;
    assert_eq!(run("solve - --count", json).out, "satisfiable: 2 solutions in all\n");
}

#[test]
fn solve_optimises() {
    assert_eq!(run("solve -", CLIMB).out, "x = 3\n\noptimal: the objective is 3\n");
    let two = run("solve - -n 2 --json", CLIMB).json();
    assert_eq!((&two["status"], &two["solutions"]), (&json!("satisfiable"), &json!([{"x": 1}, {"x": 2}])));
    assert_eq!(run("solve - --count", CLIMB).status, 2);
}

#[test]
fn installing_replaces_an_older_library() {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("solvers");
    let stale = folder.join("tenon-mznlib/fzn_stale.mzn");
    std::fs::create_dir_all(stale.parent().unwrap()).unwrap();
    std::fs::write(&stale, "").unwrap();
    assert!(command("minizinc install --dir").arg(&folder).output().unwrap().status.success());

    let configuration: Value = serde_json::from_slice(&std::fs::read(folder.join("tenon.msc")).unwrap()).unwrap();
    let executable = PathBuf::from(configuration["executable"][0].as_str().unwrap());
    assert!(executable.is_absolute() && executable.is_file());
    assert!(folder.join(configuration["mznlib"].as_str().unwrap()).join("redefinitions.mzn").is_file());
    assert!(!stale.exists());
    assert_eq!(run("minizinc install --dir Cargo.toml", "").status, 1);
}
