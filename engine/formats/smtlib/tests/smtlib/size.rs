//! Terms that are deep, or much larger as trees than as they are written.

use tenon_limits::{Limit, Limits};

use crate::*;

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), inner.into(), close.repeat(depth)].concat()
}

#[test]
fn depth_costs_no_stack() {
    assert_eq!(verdict(&format!("(and (not p) {})", nested("(not ", "p", ")", 20_000))), "unsat");
    assert_eq!(verdict(&format!("(= 20000 n {})", nested("(+ 1 ", "m", ")", 20_000))), "sat");
    assert_eq!(verdict(&nested("(let ((p (or p false))) ", "p", ")", 20_000)), "sat");
    let word = nested("(str.++ \"a\" ", "\"\"", ")", 20_000);
    let language = nested("(re.++ (str.to_re \"a\") ", "re.all", ")", 2_000);
    assert_eq!(verdict(&format!("(str.in_re {word} {language})")), "sat");
    let language = nested("(re.* (re.++ re.allchar ", "re.all", "))", 20_000);
    assert_ne!(verdict(&format!("(str.in_re x {language})")), "unsat");
}

#[test]
fn shared_terms_are_not_expanded() {
    assert_eq!(verdict(&nested("(let ((p (and (or p (> n 0)) (or p (< n 1))))) ", "p", ")", 200)), "sat");
    let doubled =
        nested("(let ((r (re.union (re.++ r re.allchar) (re.++ re.allchar r)))) ", "(str.in_re x r)", ")", 50);
    assert_eq!(verdict(&format!("(let ((r (str.to_re \"a\"))) {doubled})")), "sat");
    let doubled = nested("(let ((s (str.++ s s))) ", "(= x s)", ")", 100);
    assert_eq!(verdict(&format!("(let ((s \"a\")) {doubled})")), "unknown");
}

/// A script in which each of `count` integers is the sum of the two before it.
fn fibonacci(count: usize) -> String {
    let step = |i| format!("(declare-const f{i} Int) (assert (= f{i} (+ f{} f{})))", i - 1, i - 2);
    format!(
        "(declare-const f0 Int) (declare-const f1 Int) (assert (= 1 f0 f1)) {}",
        String::from_iter((2..count).map(step))
    )
}

#[test]
fn a_model_that_needs_larger_integers_is_not_denied() {
    assert_eq!(replies(&(fibonacci(80) + "(check-sat)")), ["sat"]);
    assert_eq!(replies(&(fibonacci(100) + "(check-sat)")), ["unknown"]);
    assert_eq!(verdict("(= (div n 4294967291) 4294967279)"), "unknown");
}

#[test]
fn a_conflict_among_small_integers_is_a_proof_beside_large_ones() {
    assert_eq!(replies(&(fibonacci(80) + "(assert (> f4 5)) (check-sat)")), ["unsat"]);
}

#[test]
fn expanding_counts_against_the_limit_even_if_its_terms_are_known() {
    let function = format!("(declare-const n Int) (define-fun f ((a Int)) Int {})", nested("(+ 1 ", "a", ")", 100));
    let is_read = |calls: String| {
        Limits::new().with(Limit::SmtTerms, 1_000).apply(|| read(&format!("{function} {calls}")).is_ok()).unwrap()
    };
    assert!(is_read("(assert (> (f n) 0))".repeat(50)));
    let shifted = |depth| format!("(assert (> (f {}) 0))", nested("(+ 1 ", "n", ")", depth));
    assert!(!is_read((0..50).map(shifted).collect()));
}
