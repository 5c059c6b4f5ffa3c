//! Saved networks in the command.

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
    assert_eq!(run("solve - --json", example()).json()["solutions"], serde_json::json!([{"start": 2, "by": "air"}]));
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
