//! `--limit`, the refusals that name it, and output that cannot be written.

use tenon::Limit;

use crate::*;

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), inner.into(), close.repeat(depth)].concat()
}

/// A command and an input that need between 2 and 10,000 of `limit`.
fn needing(limit: Limit) -> Vec<(&'static str, String)> {
    let solve = |text: &str| ("solve -", text.to_owned());
    let equations = "var x, y: algebraic; constraint 1000 * x^3 + y == 7 and 77 * y^3 + x * y == 5;";
    match limit {
        Limit::FileSize => {
            vec![solve("var x: 1..3;"), ("fzn -", "solve satisfy;".into()), ("ccl fuse --or -", ordered_pair(3))]
        }
        Limit::Nesting => vec![
            solve("var x: 1..3; constraint ((x)) > 1;"),
            ("check -", ordered_pair(3)),
            ("fzn -", "solve :: a(b(c(d))) satisfy;".into()),
        ],
        Limit::EntityExpansion => {
            vec![solve(&format!("<!DOCTYPE CSP [<!ENTITY e 'word'>]>{}", ordered_pair(3).replace("pair", "&e;")))]
        }
        Limit::ArraySize => vec![
            solve("var x[1..3]: bool;"),
            ("shell", "const a = [1, 2, 3];".into()),
            ("draw - -o -", "const a = [i for i in 1..3];".into()),
            ("fzn -", "array [1..3] of var bool: x; solve satisfy;".into()),
        ],
        Limit::Unrolling => vec![solve("var x: 0..9; constraint forall i in 1..3: x != i;")],
        Limit::PatternSize => vec![solve(r#"var s: r"a|b";"#)],
        Limit::Listing => vec![("ccl export -", "var x, y, z: 1..3; constraint x + y == z;".into())],
        Limit::QuerySteps => vec![solve("rule p(0); rule p(N) :- N > 0, p(N - 1); query p(3);")],
        Limit::SmtTerms => vec![solve("(declare-const n Int) (assert (> (+ n 1) 2)) (check-sat)")],
        Limit::ComponentTerms => {
            vec![solve("component C limit 9 { var v: 1..9; } constraint sum(c.v for c in C) == 20;")]
        }
        Limit::BasisTerms | Limit::BasisDegree | Limit::BasisBits => {
            vec![solve(equations), ("shell", format!("{equations} solve;"))]
        }
        _ => panic!("{limit:?} has no case"),
    }
}

#[test]
fn a_refusal_names_the_flag_that_lifts_it() {
    for &limit in Limit::ALL {
        for (args, input) in needing(limit) {
            let flag = format!("--limit {}=", limit.name());
            let [low, high] = ["1", "10k"].map(|value| run(&format!("{args} {flag}{value}"), &input));
            assert!((low.out.clone() + &low.err).contains(&flag), "{flag} {input}: {}{}", low.out, low.err);
            assert!(high.status == 0 && !high.out.contains(&flag), "{flag} {input}: {}{}", high.out, high.err);
        }
    }
}

#[test]
fn a_bad_limit_is_explained() {
    for (change, words) in [("depth=3", "file-size"), ("nesting", "nesting=N"), ("nesting=1G", "from 1 to 50000")] {
        let done = run(&format!("--limit {change} check -"), "");
        assert!(done.status == 2 && done.err.contains(words), "{}", done.err);
    }
}

#[test]
fn the_manual_has_each_default() {
    let page = include_str!("../../docs/limits.md").replace(',', "");
    for limit in Limit::ALL {
        let value = limit.default_value();
        let shown = if value % (1 << 20) == 0 { format!("{} MiB", value >> 20) } else { value.to_string() };
        assert!(page.contains(&format!("| `{}` | {shown} |", limit.name())), "{limit:?}");
    }
}

#[test]
fn a_raised_nesting_limit_has_the_stack_that_it_needs() {
    let model = |open, close| format!("var x, q[0..1]: 0..1; constraint {} >= 0;", nested(open, "x", close, 1_990));
    let action = nested("<Proposition><IS-action-result><Result-obtained>", "", "", 660);
    for (args, input, status) in [
        ("solve - --threads 2", model("abs(", ")"), 0),
        ("check -", model("q[", "]"), 2),
        ("solve -", model("sin(", ")"), 0),
        ("check -", model("(", " ^ 1 * 1 + 1 < 2 and true xor true or true -> true <-> true)"), 2),
        ("check -", model("sum(1 for i in 1..1 where ", " > 0)"), 2),
        ("fzn -", format!("solve :: {} satisfy;", nested("a(", "b", ")", 1_990)), 0),
        ("check -", action, 2),
    ] {
        let done = run(&format!("{args} --limit nesting=2000"), &input);
        assert_eq!(done.status, status, "{}: {}", &input[..60], done.err);
    }
}

#[test]
fn a_long_sum_is_ordinary_in_each_format() {
    const TERMS: usize = 5_000;
    let list = |each: &dyn Fn(usize) -> String, between: &str| (1..=TERMS).map(each).collect::<Vec<_>>().join(between);
    let (names, entries) = (list(&|i| format!("x{i}"), " "), |sign| list(&|i| format!("x[{i}]"), sign));
    for (args, input) in [
        ("solve -", format!("var x[1..{TERMS}]: 0..1; constraint {} == 7;", entries(" + "))),
        ("check -", format!("var x[1..{TERMS}]: 0.0..1.0; constraint {} <= 7.5;", entries(" - "))),
        ("check -", format!("var x[1..{TERMS}]: algebraic; constraint {} == 7;", entries(" + "))),
        (
            "fzn -",
            format!(
                "{} constraint int_lin_eq([{}], [{}], 7); solve satisfy;",
                list(&|i| format!("var 0..1: x{i};"), " "),
                list(&|_| "1".into(), ","),
                names.replace(' ', ",")
            ),
        ),
        ("check -", format!("{} (assert (> (+ {names}) 7))", list(&|i| format!("(declare-const x{i} Int)"), " "))),
    ] {
        let done = run(args, &input);
        assert_eq!(done.status, 0, "{}: {}", &input[..60], done.err);
    }
}

#[test]
fn the_time_limit_of_the_shell_ends_unrolling_and_changes_nothing() {
    let slow = "constraint c: forall i, j in 1..2000: x != i + j;";
    let done = run("shell --time-limit 0", &format!("var x: 1..3; {slow} set time_limit none; show x;"));
    assert!(done.out.contains("the time limit") && done.out.ends_with("x: 1..3\n"), "{}", done.out);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure_with_its_cause() {
    let commands = ["solve --all", "solve --json", "check", "draw -o -", "ccl fuse --and"];
    for args in commands.map(|args| format!("{args} examples/map.ccl")) {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let done = Run::of(command(&args).stdout(full).spawn().unwrap());
        assert!(done.status == 1 && done.err.contains("cannot be written: No space"), "{args}: {}", done.err);
    }
}
