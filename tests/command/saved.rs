//! Saved networks in the command.

use serde_json::json;

use crate::*;

const PAGE: &str = include_str!("../../docs/saved.md");

fn example() -> &'static str {
    PAGE.split("```").find_map(|block| block.strip_prefix("json\n")).unwrap()
}

#[test]
fn what_the_shell_saves_is_recognised_whatever_it_is_called() {
    for name in ["plan", "plan.json", "plan.tenon", "plan.xml"] {
        let path = scratch_file(name, b"earlier");
        let script =
            format!("const n = 3; var q[1..n]: 1..n; constraint all_different(q); output q[1]; save {path:?};");
        assert!(!run("shell --json", &script).out.contains("false"));
        let on_file = |args| Run::of(command(args).arg(&path).spawn().unwrap());
        assert_eq!(on_file("solve --count --json").json()["count"], 3);
        assert!(on_file("check").out.ends_with("ok: 3 variables, 1 constraint\n"));

        let mut shell = command("shell --json").arg(&path).spawn().unwrap();
        shell.stdin.take().unwrap().write_all(b"count assuming q[n] == n;").unwrap();
        assert_eq!(Run::of(shell).json()["count"], 2);
    }
}

#[test]
fn a_network_from_rust_is_solved() {
    assert_eq!(run("solve - --json", example()).json()["solutions"], json!([{"start": 2, "by": "air"}]));
}

#[test]
fn a_file_that_cannot_be_opened_is_bad_input() {
    for (args, text, cause) in [
        ("solve -", example().replace("\"version\": 1", "\"version\": 99"), "version 99, and this Tenon opens up to 1"),
        ("check -", example().replace("\"ge\"", "\"geq\""), "<stdin>:16:37"),
        ("solve -", example()[..100].into(), "cut short"),
        ("solve - -D n=3", example().into(), "takes no values"),
    ] {
        let refused = run(args, &text);
        assert!(refused.status == 2 && refused.err.contains(cause), "{}", refused.err);
    }
}

/// The replies to `statements` about a file in `saved/`. Those must mean the same for ever: add files, and edit none.
fn replies_about<const N: usize>(file: &str, statements: [&str; N]) -> [Value; N] {
    let out = run(&format!("shell --json tests/command/saved/{file}.json"), &statements.concat()).out;
    let replies: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(replies.iter().all(|reply| reply["ok"] == true), "{out}");
    replies.try_into().unwrap()
}

#[test]
fn objects_plugins_and_functions_of_version_1_keep_their_meaning() {
    let [count, answer] = replies_about("objects-1", ["count;", "solve assuming scaled(t.day) == 372 and t.h == 9;"]);
    assert_eq!(count["count"], 2);
    let solution = json!({"t": "MOD09GA.A2003124.h09v04", "t.day": 124, "n": 372, "f": "events-1.json"});
    assert_eq!(answer["solutions"], json!([solution]));
}

#[test]
fn events_of_version_1_keep_their_meaning() {
    let [starts, relations, count, _, more] =
        replies_about("events-1", ["show dig;", "relations dig, pour[1];", "count;", "retract soon;", "count;"]);
    assert_eq!(starts["domain"], json!({"start": [[0, 4]], "step": 2, "duration": 4}));
    assert_eq!(relations["relations"], json!(["b", "m"]));
    assert_eq!([&count["count"], &more["count"]], [2 + 2 + 2, 6 + 4 + 2]);
}

#[test]
fn preferences_of_version_1_keep_their_meaning() {
    let [weighted, _, count, _, other] = replies_about(
        "preferences-1",
        ["solve all;", "comparator superset;", "count;", "retract early;", "solve all;"],
    );
    assert_eq!([&weighted["solutions"], &weighted["violated"]], [&json!([{"day": 3}]), &json!(["friday"])]);
    assert_eq!(count["count"], 2);
    assert_eq!(other["solutions"], json!([{"day": 5}]));
}

#[test]
fn rules_of_version_1_keep_their_meaning() {
    let [derived, asked] = replies_about("rules-1", ["solve all;", "query append(X, [c], [a, b, c]);"]);
    assert_eq!(derived["solutions"], json!([{"n": 4}]));
    assert_eq!(asked["terms"], json!({"X": "[a, b]"}));
}

#[test]
fn the_hidden_variables_of_a_query_are_not_counted() {
    assert!(run("check tests/command/saved/rules-1.json", "").out.contains("ok: 1 variable, "));
}
