//! Strings and patterns.

use tenon_language::Verdict;

use crate::*;

#[test]
fn a_path_is_split_at_its_last_slash() {
    let model = r#"type Filename = string where matches(this, r"[^/]+");
        var folder: string; var name: Filename; var size: int;
        constraint folder ++ "/" ++ name == "/data/2003/année.hdf" and size == len(name);"#;
    assert_eq!(solutions(model), [r#"folder="/data/2003" name="année.hdf" size=9"#]);
}

#[test]
fn functions_mean_the_same_on_constants_and_on_variables() {
    for (claim, count) in [
        (r#"starts_with(s, "é")"#, 10),
        (r#"ends_with(s ++ to_string(n), "b-1")"#, 3),
        (r#"contains("xéby", s)"#, 15),
        (r#"substring(s, n, 1) == "b""#, 3),
        (r#"substring(s, 1, n) == """#, 11),
        (r#"to_string(n, 3) in {"-01", "002"}"#, 8),
        (r#"matches(s, "é.") or s not in r"é.*|b""#, 10),
        (r#"["b", "éb"][n] != s"#, 6),
        (r#"(if n > 0 then s else "") == concat(["é", "b"])"#, 3),
        (r#"len(s) == n and all_different([s, "b"])"#, 3),
        (r#"table([s, to_string(n)], [["b", "1"], ["c", "2"]])"#, 1),
    ] {
        let texts = r#"{"", "b", "éb", "éab"}"#;
        let found = solutions(&format!("var s: {texts}; var n: -1..3; constraint {claim};"));
        let folded = format!("const c = count({claim} for s in {texts}, n in -1..3); var x: {{c}};");
        assert_eq!((found.len(), solutions(&folded)), (count, vec![format!("x={count}")]), "{claim}");
    }
}

#[test]
fn a_value_is_shown_as_a_literal_that_reads_back() {
    let literal = r#""a\"\\\n\u{0}'é\u{200b}""#;
    assert_eq!(solutions(&format!("var s: string; constraint s == {literal};")), [format!("s={literal}")]);
}

#[test]
fn patterns_are_sets() {
    let model = r#"const both = intersection(r"[ab]*", r".{2}"); var s: difference(both, {"aa"});
        constraint len(both) == 4 and both == pattern("a[ab]|b[ab]") and s not in union(r"b+", {"c"});"#;
    assert_eq!(solutions(model), [r#"s="ab""#, r#"s="ba""#]);
}

#[test]
fn quantifiers_run_through_infinite_and_finite_languages() {
    let types = r#"type Name = string where matches(this, r"[a-z]+"); type Bit = string where matches(this, "[01]");"#;
    for (claim, holds) in [
        (r#"forall s in Name: matches(s, r"\w+")"#, true),
        (r#"forall s in Name: len(s) < 100"#, false),
        (r#"exists s in r"(ab)+" where len(s) > 5: ends_with(s, "bab")"#, true),
        (r#"forall s, t in Bit: matches(s ++ t, s ++ ".")"#, true),
    ] {
        assert_eq!(solutions(&format!("{types} var b: bool; constraint b <-> {claim};")), [format!("b={holds}")]);
    }
}

#[test]
fn the_condition_of_a_type_holds_for_each_entry_and_after_widening() {
    let model = r#"type Short = {"a", "abc"} where len(this) < 3; var w[1..2]: Short;
        widen w: r"b+"; narrow w[1]: {"bb", "bbb"}; constraint all_different(w);"#;
    assert_eq!(solutions(model), [r#"w=["bb", "a"]"#, r#"w=["bb", "b"]"#]);
}

#[test]
fn the_shell_explains_and_retracts() {
    let mut session = Session::new();
    run(&mut session, r#"var s: r"a+b?"; constraint short: len(s) <= 2; constraint end: ends_with(s, "b");"#);
    let Reply::Why(Verdict::Forced(because)) = run(&mut session, r#"why s == "ab";"#) else { panic!("not forced") };
    assert_eq!(because.constraints, ["short", "end"]);
    assert_eq!(domain(&mut session, "retract end; options s;"), r#"{"a", "aa", "ab"}"#);
    assert_eq!(domain(&mut session, "retract short; show s;"), "/a+b?/");
}
