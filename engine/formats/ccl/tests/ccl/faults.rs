//! Each fault of a document is reported with its place and cause.

use crate::*;

#[track_caller]
fn assert_fault(text: &str, words: &str) {
    let error = read(text).expect_err(text);
    assert!(error.contains(words), "{error}");
}

#[test]
fn malformed_xml() {
    for (text, words) in [
        ("<!-- nothing -->", "holds no element"),
        ("hello", "t.ccl:1:1: the text `hello`"),
        ("<CSP>\n  stray</CSP>", "t.ccl:2:3: the text `stray` cannot stand in `CSP`"),
        ("<CSP>\n", "t.ccl:2:1: the file ends, but `CSP` from line 1 is still open"),
        ("<CSP></Object>", "t.ccl:1:6: found `</Object>`"),
        ("<CSP/><CSP/>", "t.ccl:1:7: a document has one root"),
        ("<CSP> <CSP-variable Name=\"x", "t.ccl:1:7: this is not well-formed XML"),
        ("<CSP CSP-ref=a/>", "t.ccl:1:6: the attribute `CSP-ref` has no value in quotes"),
        ("<CSP CSP-ref='a' csp-ref='b'/>", "t.ccl:1:18: the attribute `csp-ref` is given twice"),
        ("<CSP CSP-ref='a & b'/>", "`&amp;`"),
        ("<CSP CSP-ref='&#0;'/>", "`&#0;` is not a character"),
        ("<CSP CSP-ref='&nbsp;'/>", "`&nbsp;` is not declared"),
    ] {
        assert_fault(text, words);
    }
}

#[test]
fn unknown_and_misplaced_names() {
    for (text, words) in [
        ("<CSP>\n é<CSP-relaton/>", "t.ccl:2:2"),
        (
            "<CSP>\n  <CSP-relaton/>",
            "t.ccl:2:3: CCL has no element `CSP-relaton`\n  help: did you mean `CSP-relation`?",
        ),
        ("<CSP\n  CSP-reff='a'/>", "t.ccl:2:3: `CSP` has no attribute `CSP-reff`"),
        ("<CSP><Domain/></CSP>", "`Domain` cannot stand here, in `CSP`"),
        ("<CSP><CSP-variable Type='t'/></CSP>", "lacks the attribute `Name`"),
        ("<Object Name='CSP-solution'><CSP/></Object>", "named `CSP-solution` but holds `CSP`"),
        ("<Object Name='CSP'><CSP/><CSP/></Object>", "t.ccl:1:26"),
        ("<Expression/>", "must hold `Object` or"),
    ] {
        assert_fault(text, words);
    }
}

#[test]
fn inconsistent_problems() {
    let pair =
        variable("pair", 2, &list(2, "(1, 3/4/2026) (many, 5/4/2026)", "")) + &variable("n", 1, &ranges("1..3", ""));
    let with_pair = |constraint: String| format!("{pair}{constraint}");
    for (body, words) in [
        (variable("x", 2, &list(2, "a b c", "")), "only 1 of the 2 terms"),
        (variable("x", 2, &list(2, "(a,b,c) (d,e,f)", "")), "`(a,b,c)` does not fit tuples of 2"),
        (variable("x", 2, &list(2, "(a b) (c d)", "")), "`(a b)` does not fit"),
        (variable("x", 1, &list(1, "a 'b", "")), "never closed"),
        (variable("x", 1, &list(0, "a", "")), "`Npart` must be"),
        (variable("x", 1, &list(2, "a b", "")), "its `Type` names 1"),
        (variable("x", 1, &(value(&["a"], "") + &value(&["a", "b"], ""))), "2 here, but 1"),
        (variable("x", 1, "<CSP-value Npart='2'><Elements Value='a'/></CSP-value>"), "`Npart` is 2"),
        (variable("x", 1, "<CSP-range Range='hours(8,17)'/>"), "`hours(8,17)` is not a range"),
        (variable("x", 1, &ranges("0.5..2", "")), "is not a range"),
        (variable("x", 1, &ranges("5..1", "")), "backwards"),
        (variable("x", 1, &ranges("0..99999999999999999999", "")), "past the limit"),
        (pair.repeat(2), "`pair` is declared twice"),
        (with_pair(relation("n piar", "Equality", "1 1", "")), "did you mean `pair`?"),
        (with_pair(relation("n n n", "Equality", "1 1", "")), "names 3"),
        (with_pair(relation("n pair", "Equals", "1 1", "")), "not a relation type"),
        (with_pair(relation("n pair", "Equality", "1 3", "")), "index 3 is too high: `pair` has 2 slots"),
        (with_pair(relation("n pair", "Equality", "0 1", "")), "`0` is not a whole number from 1"),
        (with_pair(relation("n pair", "Equality", "1 1 1", "")), "odd number"),
        (with_pair(relation("n pair", "Equality", "", "")), "slot by slot"),
        (with_pair(relation("n pair", "LessThan", "1 1", "")), "`many` in slot 1 of `pair`"),
        (with_pair(relation("pair pair", "LessThan", "2 2", "")), "`3/4/2026`"),
        (with_pair(exclusion("pair", &["1"], "")), "this excluded value has 1"),
    ] {
        assert_fault(&format!("<CSP>{body}</CSP>"), words);
    }
}

#[test]
fn limits_are_named() {
    assert_fault(
        &"<Proposition><IS-action-result><Result-obtained>".repeat(10_000),
        "elements nest more than 400 levels",
    );
    let using = |declarations: &str| format!("<!DOCTYPE CSP [{declarations}]><CSP CSP-ref='&e0;'/>");
    let tenfold: String = (0..9).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n + 1).repeat(10))).collect();
    assert_fault(&using(&format!("{tenfold}<!ENTITY e9 '{}'>", "ha".repeat(500))), "--limit entity-expansion=");
    assert_fault(&using("<!ENTITY e0 '&e0;'>"), "entities nest more than 400 levels");
    assert_fault(&using("<!ENTITY e0 SYSTEM 'other.txt'>"), "lies in another file");
}

#[test]
fn a_damaged_document_never_panics() {
    let body = variable("é", 2, &(list(2, "(a,'b c') (1,&amp;)", "T") + &ranges("1..2 3..4", "")));
    let body = body + &relation("é é", "Equality", "(1,2)", "T") + &exclusion("é", &["a", "9:05"], "");
    let whole: Vec<char> = format!("<!DOCTYPE CSP [<!ENTITY a 'b'>]><CSP>{body}</CSP>").chars().collect();
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let mut text = whole.clone();
        for _ in 0..rng.usize(1..4) {
            text[rng.usize(..whole.len())] = whole[rng.usize(..whole.len())];
        }
        if let Err(error) = read(&text.into_iter().collect::<String>()) {
            assert!(error.starts_with("t.ccl:1:"), "{error}");
        }
    }
}
