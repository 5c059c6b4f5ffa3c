//! Reals.

use tenon_network::{Status, Value};

use crate::*;

#[test]
fn constants_are_exact_and_integers_stay_integers() {
    for claim in [
        "0.1 * 3 == 0.3 and 0.1 + 0.2 == 3e-1",
        "7 / 2 == 3 and 7 / 2.0 == 3.5 and 1.0 / 3 * 3 == 1",
        "[1, 2.5][1] / 2 == 0.5 and [[1], [0.5]][1, 1] / 2 == 0.5",
        "2.0 ^ -2 == 0.25 and -1.5 ^ 2 == -2.25 and 1_000.5E+1 == 10005",
        "floor(-1.5) == -2 and ceil(-1.5) == -1 and floor(100 * sqrt(2)) == 141",
        "min(2, 1.5, 3) == 1.5 and max(0.5..2) == 2 and abs(-0.1) == 0.1 and sum([0.1, 0.2, 1]) == 1.3",
        "1.41 < sqrt(2) and exp(1) in 2.71..2.72 and log(10) > 2.3 and sin(1) < tan(1) and cos(3) < 0",
        "0.5 in 0..1 and 2 in {0.5, 2} and 0.3 not in {0.1..0.2, 0.4..0.5}",
        "intersection(0.0..2.0, {1.0..3.0, -1.0}) == 1.0..2.0 and union(0.0..1.0, 1.0..2.0) == 0.0..2.0",
        "not (1.0 / 0 != 1) and not (sqrt(-1) < 0) and not (log(0) < 0)",
    ] {
        assert_eq!(solutions(&format!("const c = {claim}; var b: bool; constraint b == c;")), ["b=true"], "{claim}");
    }
}

#[test]
fn reals_mix_with_integers() {
    for (claim, expected) in [
        ("r == 0.4 * n and r > 1.0 and r < 2.1", "345"),
        ("r == n / 2 and r == 1", "23"),
        ("r == [0.5, 1, 2.5][n] and r >= 1", "23"),
        ("r == (if n > 4 then 0.5 else n) and r < 1", "056"),
        ("r in 1.5..2.5 and floor(r) == n", "12"),
        ("r == sum(0.5 for i in 1..6 where i <= n) and r == 1.5", "3"),
        ("r == n and 1 / (r - 2) < 100", "013456"),
        ("r == -2 and r ^ n <= 1", "0135"),
        ("r == 0 and r ^ n == 1", "0"),
        ("r == n and sqrt(r - 3) >= 0", "3456"),
    ] {
        let found = solutions(&format!("var n: 0..6; var r: real; constraint {claim}; output n;"));
        assert_eq!(found.concat().replace("n=", ""), expected, "{claim}");
    }
}

#[test]
fn a_declared_end_means_its_decimal() {
    let mut session = Session::new();
    assert_eq!(answer(&mut session, "var x: 0.1..0.3; solve assuming x > 0.3;").status, Status::Unsatisfiable);
    assert_eq!(solutions_of(&mut session, "narrow x: {0.1, 0.3, 0.5}; widen x: {2};"), ["x=0.1", "x=0.3", "x=2.0"]);
}

#[test]
fn an_objective_comes_within_its_gap() {
    let solved = answer(&mut Session::new(), "var x: 0.0..3.0; maximize x * (3 - x); set gap 1e-3; solve;");
    let Some(Value::Real(best)) = &solved.objective else { panic!("{solved:?}") };
    assert!(solved.status == Status::Optimal && solved.gap.is_some_and(|gap| gap < 2.26e-3), "{solved:?}");
    assert!((2.247..=2.25).contains(&best.lower()), "{best}");
}

#[test]
fn quantifiers_run_through_intervals_and_huge_ranges() {
    assert_eq!(solutions("var n: 0..4; constraint forall x in 0.0..2.5: x < n;"), ["n=3", "n=4"]);
    assert_eq!(solutions("var n: 0..4; constraint exists x in 0.0..1.5: x >= n;"), ["n=0", "n=1"]);
    assert_eq!(solutions("var n: 0..4; constraint forall i in 2..1000000000000: n < i;"), ["n=0", "n=1"]);
}
