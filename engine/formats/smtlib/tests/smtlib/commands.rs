//! Commands and their replies.

use crate::*;

#[test]
fn a_model_has_each_constant_in_the_order_of_declaration() {
    let script = r#"(declare-fun |a b| () String) (declare-const n Int) (declare-const p Bool)
        (assert (and (= |a b| "say ""\u00e9"" \") (= (+ |n| 3) 0) p)) (check-sat) (get-model) (get-value (n (str.len |a b|)))"#;
    let model = r#"(
  (define-fun |a b| () String "say ""\u{e9}"" \u{5c}")
  (define-fun n () Int (- 3))
  (define-fun p () Bool true)
)"#;
    assert_eq!(replies(script), ["sat", model, "((n (- 3))\n ((str.len |a b|) 9))"]);
}

#[test]
fn pop_undoes_assertions_and_declarations() {
    let script = "(declare-const n Int) (assert (> n 0)) (push 3) (declare-const p Bool) (assert (< n 0)) (check-sat)
        (pop 1) (declare-const p Int) (assert (= p n 4)) (check-sat) (get-value (p)) (pop 2) (assert (= n 1)) (check-sat)
        (reset) (declare-const n Bool) (assert false) (check-sat) (reset-assertions) (check-sat) (exit) (not read";
    assert_eq!(replies(script), ["unsat", "sat", "((p 4))", "sat", "unsat", "sat"]);
}

#[test]
fn global_declarations_outlive_their_level() {
    let script = "(set-option :global-declarations true) (push) (declare-const p Bool) (assert p) (pop)
        (assert (not p)) (check-sat) (get-value (p))";
    assert_eq!(replies(script), ["sat", "((p false))"]);
}

#[test]
fn a_core_has_the_names_that_are_needed() {
    let script = r#"(declare-const x String) (declare-const r RegLan) (declare-const p Bool)
        (assert (! (= r (re.+ (str.to_re "ab"))) :named pairs)) (assert (! (str.in_re x r) :named member))
        (assert (! (< (str.len x) 9) :named short)) (assert (=> p (= (str.len x) 3)))
        (check-sat-assuming (short p)) (get-unsat-core) (get-unsat-assumptions) (check-sat)"#;
    assert_eq!(replies(script), ["unsat", "(pairs member p)", "(p)", "sat"]);
}

#[test]
fn a_question_with_no_answer_gets_a_complaint_and_the_script_goes_on() {
    let script = r#"(check-sat) (get-unsat-core) (assert false) (get-model) (check-sat) (get-model) (echo "end")"#;
    let expected = [
        "sat",
        r#"(error "unsat core is not available")"#,
        r#"(error "there is no check-sat of these assertions")"#,
        "unsat",
        r#"(error "model is not available")"#,
        r#""end""#,
    ];
    assert_eq!(replies(script), expected);
}

#[test]
fn success_is_printed_on_request() {
    let script = "(set-info :source |two\nlines; (|) (set-option :print-success true) (set-logic QF_S) (check-sat)";
    assert_eq!(replies(script), ["success", "success", "sat"]);
}

#[test]
fn functions_and_lets_bind_their_names_lexically() {
    let script = r#"(declare-const x String) (define-sort Text () String)
        (define-fun twice ((s Text)) String (str.++ s s))
        (define-fun wrap ((s String) (x String)) String (str.++ x (twice s) x))
        (define-const outer String x)
        (assert (= x "a")) (check-sat)
        (get-value ((let ((x "b") (y x)) (str.++ (wrap x y) outer))))"#;
    assert!(replies(script)[1].ends_with(r#" "abbaa"))"#));
}

#[test]
fn an_equality_defines_a_regular_expression_wherever_it_stands() {
    let script = r#"(declare-const x String) (declare-const r RegLan) (declare-const s RegLan)
        (assert (str.in_re x (re.++ r r))) (assert (= s r))
        (push) (assert (and true (= (str.to_re "ab") s))) (check-sat) (get-value (x)) (pop)
        (assert (= r (re.* (str.to_re "a")))) (assert (= s (re.+ (re.opt (str.to_re "a"))))) (check-sat)
        (assert (= r re.all)) (check-sat)"#;
    assert_eq!(replies(script), ["sat", r#"((x "abab"))"#, "sat", "unsat"]);
}

#[test]
fn a_defined_sort_lasts_as_long_as_its_level() {
    let script =
        "(push) (define-sort T () Int) (pop) (define-sort T () Bool) (declare-const p T) (assert p) (check-sat)";
    assert_eq!(replies(script), ["sat"]);
    assert!(read("(push) (define-sort T () Int) (pop) (declare-const n T)").is_err());
    assert!(read("(define-sort T () Int) (define-sort T () Bool)").is_err());
}
