//! Systems whose bases are known, and what is refused.

use tenon_network::{
    Algebraic, Consistency, Error, Explain, Expr, MonomialOrder, Network, Options, Real, Status, Value, for_all,
};

use super::{bases, cyclic, numbers};
use crate::saved::{open, save};

#[test]
fn a_basis_follows_the_order_and_gives_unique_values() {
    let mut net = Network::new();
    let [x, y, z, free] = numbers(&mut net, ["x", "y", "z", "free"]);
    net.post((x * y).eq(2) & x.eq(y) & (z / 2 - 0.25).pow(2).eq(0)).unwrap();
    net.push();
    net.set_monomial_order(MonomialOrder::Lex);
    assert_eq!(bases(&mut net), ["x == y; y^2 == 2; z^2 == z - 1/4"]);
    net.pop().unwrap();
    assert_eq!(bases(&mut net), ["y^2 == 2; z^2 == z - 1/4; x == y"]);
    let solution = net.solve().unwrap().solutions()[0].clone();
    assert_eq!([x, z].map(|var| solution.get(var).unwrap()), [None, Real::ratio(1, 2).ok()]);
    assert_eq!([y, free].map(|var| solution.value(var).unwrap().to_string()), ["{y^2 == 2, x == y}", "any"]);
    assert_eq!(net.basis(&Options::new()).unwrap().equations(), solution.basis());
    assert_eq!(net.domain(x).unwrap(), ["x == y"]);
}

#[test]
fn variables_rank_by_age_when_places_are_used_again() {
    let mut net = Network::new();
    let [gone, x] = numbers(&mut net, ["gone", "x"]);
    net.post(gone.eq(x)).unwrap();
    assert_eq!(net.changed().unwrap(), [gone.into(), x.into()]);
    net.remove(gone).unwrap();
    assert_eq!(net.changed().unwrap(), [x.into()]);
    let y = net.algebraic("y").unwrap();
    net.post(y.eq(x + 1)).unwrap();
    assert_eq!(bases(&mut net), ["x == y - 1"]);
}

#[test]
fn hidden_variables_are_eliminated() {
    let mut net = Network::new();
    let [area, height, foot] = numbers(&mut net, ["s", "?h", "?f"]);
    net.post((foot.pow(2) + height.pow(2)).eq(9) & ((5 - foot).pow(2) + height.pow(2)).eq(16)).unwrap();
    net.post((2 * area).eq(5 * height)).unwrap();
    let [p, hidden, q] = ["p", "?r", "q"].map(|name| net.algebraic_bool(name).unwrap());
    net.post(p.eq(hidden & q)).unwrap();
    assert_eq!(bases(&mut net), ["s^2 == 36; (p and q) == p"]);
    assert_eq!(net.solve().unwrap().solutions()[0].get(foot).unwrap(), Real::ratio(9, 5).ok());
}

#[test]
fn only_the_equations_that_are_needed_are_in_force() {
    let mut net = Network::new();
    let [x, y] = numbers(&mut net, ["x", "y"]);
    let n = net.int("n", 0..=2).unwrap();
    net.post(n.ge(1).implies(x.eq(1) | (2 * x).eq(2) | y.eq(2))).unwrap();
    net.post(n.eq(2).implies(x.eq(5))).unwrap();
    assert_eq!(bases(&mut net), ["", "x == 1", "x == 5; y == 2", "y == 2"]);
    net.post(y.eq(3)).unwrap();
    net.maximize(n).unwrap();
    assert_eq!(net.solve().unwrap().objective(), Some(1));
}

#[test]
fn equations_go_with_reals_and_quantifiers() {
    let mut net = Network::new();
    let [x] = numbers(&mut net, ["x"]);
    let r = net.real("r", -9.0..=9.0).unwrap();
    net.post((r * r).eq(2.0) & r.gt(0.0).implies(x.eq(1) | x.eq(2))).unwrap();
    assert_eq!(bases(&mut net), ["", "x == 1", "x == 2"]);
    net.post(for_all(0..=3, |i: Expr<i64>| Ok::<_, Error>(i.eq(2).implies(x.eq(2)))).unwrap()).unwrap();
    assert_eq!(bases(&mut net), ["x == 2", "x == 2"]);
}

#[test]
fn an_implied_preference_is_kept() {
    let mut net = Network::new();
    let [x] = numbers(&mut net, ["x"]);
    net.post(x.pow(2).eq(0)).unwrap();
    net.prefer("zero", 1, x.eq(0)).unwrap();
    // The checker's first prime is no reason to take this for zero.
    let other = net.prefer("other", 0, x.eq(4_294_967_291) | (x / 4_294_967_291).eq(1)).unwrap();
    net.prefer("tiny", 1, (x.pow(3) / 4_294_967_291).eq(0)).unwrap();
    for options in [Options::new(), Options::new().ignore_preferences()] {
        assert_eq!(net.solve_with(&options).unwrap().solutions()[0].violated(), [other]);
    }
}

#[test]
fn a_conflict_is_named_and_can_be_retracted() {
    let mut net = Network::new();
    let [x, y, z] = numbers(&mut net, ["x", "y", "z"]);
    let posted = [(x * y).eq(1), z.eq(x + y), x.pow(2).eq(0)].map(|equation| net.post(equation).unwrap());
    assert_eq!(net.propagate().unwrap(), Consistency::Unsatisfiable);
    assert_eq!(net.basis(&Options::new()).unwrap().equations(), ["1 == 0"]);
    let answer = net.solve_with(&Options::new().explain(Explain::Minimal)).unwrap();
    assert_eq!(answer.conflict().unwrap().constraints(), [posted[0], posted[2]]);
    net.retract(posted[0]).unwrap();
    assert_eq!(net.basis(&Options::new()).unwrap().value(x), Some(Value::Real(0.into())));
}

#[test]
fn cyclic_5_and_katsura_5_have_their_known_bases() {
    let mut katsura = Network::new();
    let us = numbers(&mut katsura, ["u0", "u1", "u2", "u3", "u4", "u5"]);
    let u = |i: i64| us.get(i.unsigned_abs() as usize).map_or(Algebraic::constant(0), Expr::<Algebraic>::from);
    katsura.post((-5..=5).map(u).sum::<Expr<Algebraic>>().eq(1)).unwrap();
    for m in 0..5 {
        katsura.post((-5..=5).map(|l| u(l) * u(m - l)).sum::<Expr<Algebraic>>().eq(u(m))).unwrap();
    }
    let solve = |net: &mut Network| net.solve().unwrap().solutions()[0].basis().to_vec();
    assert_eq!(solve(&mut katsura).len(), 22);
    let mut net = cyclic(5);
    assert_eq!(solve(&mut net).len(), 20);
    net.set_monomial_order(MonomialOrder::Lex);
    let basis = solve(&mut net);
    assert_eq!((basis.len(), &*basis[10]), (11, "x4^15 == -122*x4^10 + 122*x4^5 + 1"));
}

#[test]
fn what_has_no_basis_is_refused_with_the_reason() {
    let mut net = Network::new();
    let [x, y] = numbers(&mut net, ["x", "y"]);
    let on = net.bool("on").unwrap();
    for (condition, reason) in [
        (x.ne(1), "cannot be negated"),
        (x.eq(1).implies(on), "cannot be negated"),
        (on.eq(x.eq(1)), "no truth value"),
        (x.eq(1).to_int().le(1), "no truth value"),
        (on.if_else::<Algebraic>(x, y).eq(1), "cannot be chosen"),
        ((x / 0).eq(1), "divides by zero"),
        (x.eq(f64::NAN), "exact rational"),
        (x.eq(Real::between(1.0, 2.0).unwrap()), "exact rational"),
    ] {
        let error = net.prefer("", 0, &condition).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
        assert_eq!(net.post(condition).unwrap_err().to_string(), error);
    }
    assert!(net.minimize(x.eq(1).to_int()).is_err());
    assert!(net.possible_values(x, &Options::new()).is_err());
    assert!(net.domain_of(&(x + 1)).is_err());
    assert_eq!(net.solve().unwrap().status(), Status::Satisfiable);
}

#[test]
fn a_saved_file_keeps_its_meaning() {
    let frozen = include_str!("../saved/version-1-algebra.json");
    let mut net = open(frozen).unwrap();
    assert_eq!(bases(&mut net), ["x == 1/3*y; y^2 == -1/2; p == true; q == false"]);
    assert_eq!(save(&net).unwrap(), frozen);
    for (old, new, cause) in [
        (r#"{"truth":true}"#, "true", "expected an algebraic Boolean"),
        (r#""neg",[{"var":1}]"#, r#""neg",[]"#, "takes 1 argument"),
        (r#"{"eq""#, r#"{"le""#, "no order"),
    ] {
        let error = open(frozen.replacen(old, new, 1)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
