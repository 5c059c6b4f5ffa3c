//! Scripts that are refused.

use crate::*;

#[test]
fn each_fault_has_its_place_and_its_cause() {
    // The fault is at the `§`.
    let cases = [
        (r#"(assert (= x (§str.replace_all y "a" "b")))"#, "the operator `str.replace_all` is not supported"),
        ("(assert (§str.< x y))", "the operator `str.<` is not supported"),
        ("(assert (§forall ((s String)) (= s x)))", "the operator `forall` is not supported"),
        ("(assert (= n ((_ §extract 1 0) m)))", "the operator `extract` is not supported"),
        ("(assert (= 6 (§* n m)))", "`*` is supported only"),
        ("(assert (= 6 (§div n 0)))", "`div` is supported only"),
        ("(assert (= 6 (§mod n m)))", "`mod` is supported only"),
        ("(assert (str.in_re x (§str.to_re y)))", "`str.to_re` is supported only"),
        ("(define-fun f ((s String)) RegLan (str.to_re s)) (assert (str.in_re x (§f y)))", "`str.to_re` is supported"),
        ("(assert (str.in_re x (§ite p re.all re.none)))", "`ite` between regular expressions"),
        ("(declare-const §r RegLan) (assert (str.in_re x r)) (check-sat)", "`r` has no definition"),
        ("(declare-const §r RegLan) (assert (= r (re.opt r))) (check-sat)", "`r` is defined by itself"),
        ("(declare-const r §Real)", "the sort `Real` is not supported"),
        ("(assert (< n §1.5))", "the sort `Real` is not supported"),
        ("(declare-fun f §(Int) Int)", "a function with parameters"),
        ("(§declare-datatypes () ())", "the command `declare-datatypes` is not supported"),
        ("(§asert p)", "`asert` is no command"),
        ("(assert §q)", "`q` is not declared"),
        ("(assert (and (let ((q p)) q) §q))", "`q` is not declared"),
        ("(declare-const §x Int)", "`x` is already declared"),
        ("(assert (= x §n))", "`=` needs sort String here, not Int"),
        ("(assert §x)", "expected a term of sort Bool, not String"),
        ("(assert (§str.prefixof x))", "`str.prefixof` takes 2 arguments, not 1"),
        ("(assert (= n §4611686018427387904))", "outside the supported range"),
        ("(assert (= x \"a§\u{30000}\"))", "characters end at U+2FFFF"),
        ("(assert (= x §\"a))", "this string is never closed"),
        ("§(assert (not p) (check-sat)", "this `(` is never closed"),
        ("(assert p)§)", "this `)` closes nothing"),
        ("§(assert p p)", "this command is written `(assert term)`"),
        ("(push 1) §(pop 2)", "there is no `push`"),
    ];
    for (marked, cause) in cases {
        let Err(ReadError::Invalid(fault)) = read(&format!("{DECLARATIONS}\n{}", marked.replace('§', ""))) else {
            panic!("{marked} was read");
        };
        let place = format!("3:{}", marked.find('§').unwrap() + 1);
        assert!(fault.cause.contains(cause), "{marked}: {fault}");
        assert_eq!((&*fault.file, fault.position.unwrap().to_string()), ("test.smt2", place), "{marked}");
    }
}

#[test]
fn a_script_with_a_piece_cut_out_is_read_or_refused_with_a_place() {
    let script = r#"(declare-const x String) (define-fun f ((s String)) Bool (! (= x "é""\u{41}") :named |n|))
        (assert (let ((r ((_ re.loop 1 2) (re.range (_ char #x41) "z")))) (and (f x) (str.in_re x r)))) (check-sat)"#;
    let characters: Vec<char> = script.chars().collect();
    for (start, length) in (0..characters.len()).flat_map(|start| [1, 2, 3, 5, 8, 13].map(|length| (start, length))) {
        let text: String = characters[..start].iter().chain(characters.iter().skip(start + length)).collect();
        if let Err(error) = read(&text) {
            assert!(matches!(error, ReadError::Invalid(fault) if fault.position.is_some()), "{text}");
        }
    }
}
