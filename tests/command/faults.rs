//! Bad input, bad flags and a bad disk.

use serde_json::json;

use crate::*;

#[test]
fn a_fault_is_shown_in_its_line() {
    let path = scratch_file("slip.ccl", b"<CSP>\n  <CSP-relaton/>\n</CSP>");
    for verb in ["solve", "check"] {
        let done = Run::of(command(verb).arg(&path).spawn().unwrap());
        let lines = [
            "CCL has no element `CSP-relaton`",
            "2 |   <CSP-relaton/>",
            "  |   ^",
            "help: did you mean `CSP-relation`?",
        ];
        assert_eq!(done.err, format!("error: {}:2:3: {}\n", path.display(), lines.join("\n  ")));
        assert_eq!((done.status, &*done.out), (2, ""));
    }
}

#[test]
fn a_fault_is_told_in_json_too() {
    for verb in ["solve", "check"] {
        let done = run(&format!("{verb} - --json"), &ordered_pair(2).replace("x y", "x z"));
        let error = json!({"message": "no variable is named `z`", "file": "<stdin>", "line": 4, "column": 26});
        assert_eq!((done.status, done.json()), (2, json!({"ok": false, "error": error})));
    }
}

#[test]
fn unusable_files_and_flags_get_status_2() {
    for (args, input, words) in [
        ("solve missing.ccl", "", "missing.ccl: no such file"),
        ("solve examples", "", "a folder"),
        ("solve -", " \n", "the file is empty"),
        ("solve -", "x < y", "format cannot be told"),
        ("solve - --all --count", "", "cannot be used with"),
        ("solve - --count --format ccl", "", "cannot express a count"),
        ("solve - -n 0", "", "from 1 up"),
        ("solve - --time-limit -1", "", "number of seconds"),
        ("solve - --time-limit NaN", "", "number of seconds"),
    ] {
        let done = run(args, input);
        assert_eq!(done.status, 2, "{args}");
        assert!(done.err.contains(words), "{args}: {}", done.err);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gets_status_1() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let done = Run::of(command("solve examples/map.ccl --all").stdout(full).spawn().unwrap());
    assert_eq!(done.status, 1);
    assert!(done.err.starts_with("error: the answer cannot be written"), "{}", done.err);
}
