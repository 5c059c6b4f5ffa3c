//! What the standard says of each operator.

use crate::*;

/// Each is checked on constants, and on variables that equal them.
#[test]
fn operators_have_the_values_that_the_standard_gives() {
    let cases = [
        // The term, x, y, n, and the value.
        ("(div N 2)", "", "", "(- 7)", "(- 4)"),
        ("(div N (- 2))", "", "", "(- 7)", "4"),
        ("(div N (- 2))", "", "", "7", "(- 3)"),
        ("(mod N (- 3))", "", "", "(- 7)", "2"),
        ("(- (abs N) 1 2)", "", "", "-7", "4"),
        ("(< 1 N 3 4)", "", "", "3", "false"),
        ("(=> false (= N 1) false)", "", "", "1", "true"),
        ("(xor true (= N 1) true)", "", "", "1", "true"),
        ("(distinct X \"b\" Y)", "a", "a", "0", "false"),
        ("(str.at X N)", "aéc", "", "1", r#""\u{e9}""#),
        ("(str.at X N)", "abc", "", "3", r#""""#),
        ("(str.substr X N 5)", "abc", "", "1", r#""bc""#),
        ("(str.substr X N 5)", "abc", "", "(- 1)", r#""""#),
        ("(str.prefixof X Y)", "a", "ab", "0", "true"),
        ("(str.suffixof X Y)", "ab", "b", "0", "false"),
        ("(str.contains X Y)", "abc", "b", "0", "true"),
        ("(str.indexof X Y N)", "aaaa", "aa", "1", "1"),
        ("(str.indexof X Y N)", "ab", "", "2", "2"),
        ("(str.indexof X Y N)", "ab", "", "3", "(- 1)"),
        ("(str.indexof X Y N)", "ab", "a", "(- 1)", "(- 1)"),
        ("(str.replace X Y \"c\")", "baaa", "aa", "0", r#""bca""#),
        ("(str.replace X Y \"c\")", "ab", "", "0", r#""cab""#),
        ("(str.replace X Y \"c\")", "ab", "ba", "0", r#""ab""#),
        ("(str.from_int N)", "", "", "120", r#""120""#),
        ("(int.to.str N)", "", "", "(- 1)", r#""""#),
        ("(str.to_int X)", "0070", "", "0", "70"),
        ("(str.to_int X)", "", "", "0", "(- 1)"),
        ("(str.to_int X)", "+1", "", "0", "(- 1)"),
        ("(str.is_digit X)", "12", "", "0", "false"),
        ("(str.len X)", r"\u{2FFFF}\u0041\u{30000}\u{}\n\u12", "", "0", "21"),
        ("(str.in_re X ((_ re.loop 3 2) re.all))", "", "", "0", "false"),
        ("(str.in.re X (re.loop re.allchar 2))", "abc", "", "0", "true"),
        ("(str.in_re X (re.range \"a\" \"cc\"))", "b", "", "0", "false"),
        ("(str.in_re X (re.diff re.all re.none re.allchar))", "b", "", "0", "false"),
    ];
    for (term, x, y, n, value) in cases {
        let (x, y) = (format!("\"{x}\""), format!("\"{y}\""));
        let constant = term.replace('N', n).replace('Y', &y).replace('X', &x);
        assert_eq!(replies(&format!("(check-sat) (get-value ({constant}))"))[1], format!("(({constant} {value}))"));
        let (given, term) = (format!("(= x {x}) (= y {y}) (= n {n})"), term.to_lowercase());
        assert_eq!(verdict(&format!("(and {given} (= {term} {value}))")), "sat", "{constant}");
        assert_eq!(verdict(&format!("(and {given} (distinct {term} {value}))")), "unsat", "{constant}");
    }
}

#[test]
fn the_alphabet_has_surrogates_and_nothing_past_its_end() {
    let outside = |ranges: &str| format!("(str.in_re x (re.diff re.allchar {ranges}))");
    assert_eq!(verdict(&outside(r#"(re.range "\u{0}" "\u{2ffff}")"#)), "unsat");
    assert_eq!(verdict(r#"(= re.allchar (re.range "\u{0}" "\u{2ffff}"))"#), "sat");
    let only = outside(r#"(re.range "\u{0}" "\u{d8ff}") (re.range "\u{d901}" "\u{2ffff}")"#);
    let script = format!("{DECLARATIONS} (assert {only}) (check-sat) (get-value (x))");
    assert_eq!(replies(&script), ["sat", r#"((x "\u{d900}"))"#]);
    assert_eq!(verdict(r#"(= "\ud83d\ude00" "\u{1f600}")"#), "unsat");
}

#[test]
fn integers_past_the_range_never_give_unsat() {
    assert_eq!(verdict("(and (> n 4000000000000000000) (> m (* 2 n)))"), "unknown");
    assert_eq!(verdict("(> (* 4000000000 4000000000) 0)"), "unknown");
    assert_eq!(verdict(r#"(and (= x "99999999999999999999") (> (str.to_int x) 0))"#), "unknown");
    assert_eq!(verdict("(and (> n 4000000000) (< (* 3 n) 1000))"), "unsat");
}
