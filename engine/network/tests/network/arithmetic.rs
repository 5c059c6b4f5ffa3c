//! Arithmetic at the ends of the range, and where it is undefined.

use std::time::Duration;

use tenon_network::{Error, Expr, MAX_INT, MIN_INT, Network, Options, Var};

/// All solutions over two unbounded variables, which must be the same with and without presolve.
fn solutions(condition: impl Fn(Var<i64>, Var<i64>) -> Expr<bool>) -> Vec<(i64, i64)> {
    let [live, presolved] = [false, true].map(|presolve| {
        let mut net = Network::new();
        let [x, y] = ["x", "y"].map(|name| net.int(name, MIN_INT..=MAX_INT).unwrap());
        net.post(condition(x, y)).unwrap();
        let options = Options::new().all().presolve(presolve).time_limit(Duration::from_secs(15));
        let answer = net.solve_with(&options).unwrap();
        assert!(answer.is_complete());
        let mut pairs: Vec<_> = answer.solutions().iter().map(|s| (s.get(x).unwrap(), s.get(y).unwrap())).collect();
        pairs.sort_unstable();
        pairs
    });
    assert_eq!(live, presolved);
    live
}

#[test]
fn unbounded_factors_are_enumerated() {
    let divisors = (-12..=12).filter(|&x| x != 0 && 12 % x == 0);
    assert_eq!(solutions(|x, y| (x * y).eq(12)), divisors.map(|x| (x, 12 / x)).collect::<Vec<_>>());
    assert_eq!(solutions(|x, y| y.eq(x * x) & y.le(4)), [(-2, 4), (-1, 1), (0, 0), (1, 1), (2, 4)]);
    assert_eq!(solutions(|x, y| (x * x * x).eq(-27) & y.eq(5 - 2 * x)), [(-3, 11)]);
    assert_eq!(solutions(|x, y| x.pow(y).eq(81)), [(-9, 2), (-3, 4), (3, 4), (9, 2), (81, 1)]);
}

#[test]
fn the_largest_square_is_the_last() {
    let root = MAX_INT.isqrt();
    assert_eq!(solutions(|x, y| y.eq(x * x) & x.ge(root)), [(root, root * root)]);
    let mut net = Network::new();
    let [x, y] = ["x", "y"].map(|name| net.int(name, MIN_INT..=MAX_INT).unwrap());
    net.post(y.eq(x * x)).unwrap();
    assert_eq!(net.domain(x).unwrap(), (-root..=root).into());
    let answer = net.solve_with(&Options::new().solutions(20)).unwrap();
    assert_eq!(answer.count(), 20);
    assert!(answer.solutions().iter().all(|s| s.get(x).unwrap().pow(2) == s.get(y).unwrap()));
}

#[test]
fn a_result_out_of_range_loses_no_solution() {
    let at_the_end = |x: Var<i64>, y: Var<i64>| x.eq(MAX_INT) & y.is_in(-1..=2);
    assert_eq!(solutions(|x, y| at_the_end(x, y) & (x * y).gt(x)), [(MAX_INT, 2)]);
    assert_eq!(solutions(|x, y| at_the_end(x, y) & y.eq(y.gt(5).if_else(x * x % 7, 1))), [(MAX_INT, 1)]);
    assert_eq!(solutions(|x, y| at_the_end(x, y) & y.eq(Expr::min([x * x, 2.into()]))), [(MAX_INT, 2)]);

    let mut net = Network::new();
    let x = net.int("x", MAX_INT - 1..=MAX_INT).unwrap();
    net.post(x.pow(3).gt(0)).unwrap();
    assert!(matches!(net.solve(), Err(Error::OutOfRange(_))));
}

#[test]
fn an_undefined_term_makes_the_nearest_comparison_false() {
    let small = |x: Var<i64>, y: Var<i64>| x.eq(-7) & y.is_in(0..=2);
    assert_eq!(solutions(|x, y| small(x, y) & (x / y).ne(-7)), [(-7, 2)]);
    assert_eq!(solutions(|x, y| small(x, y) & !(x % y).eq(-1)), [(-7, 0), (-7, 1)]);
    assert_eq!(solutions(|x, y| small(x, y) & y.eq(0).if_else(-3, x / y).eq(-3)), [(-7, 0), (-7, 2)]);
    assert_eq!(solutions(|x, y| small(x, y) & Expr::element(y, [x / 0, x.abs()]).ge(x)), [(-7, 2)]);
    assert_eq!(solutions(|x, y| small(x, y) & !Expr::element(y, [true, false])), [(-7, 0), (-7, 2)]);
    assert_eq!(solutions(|x, y| small(x, y) & Expr::max([x; 0]).le(y)), []);
}

#[test]
fn symbols_are_chosen_and_counted() {
    let mut net = Network::new();
    let (day, city) = (net.int("day", 0..=9).unwrap(), net.symbol("city", ["Bern", "Oslo", "Riga"]).unwrap());
    net.post(city.eq(Expr::element(day, ["Rome", "Oslo", "Bern"]))).unwrap();
    assert_eq!(net.domain(day).unwrap(), [2, 3].into());
    net.post(Expr::count([city, city], "Oslo").eq(Expr::element(day, [5, 2, 1]))).unwrap();
    assert_eq!(net.solve().unwrap().solutions()[0].get(day).unwrap(), 2);
}
