//! What the interface promises beyond right solutions.

use std::ops::ControlFlow;
use std::time::Duration;

use tenon_network::*;

use crate::hard::pigeons;

#[test]
fn symbols_and_tuples_propagate_and_widen() {
    let mut net = Network::new();
    let city = net.symbol("city", ["Bern", "Rome", "Oslo"]).unwrap();
    let row = |city: &str, price: i64| [Value::from(city), Value::from(price)];
    let offer = net.tuple("offer", [row("Bern", 90), row("Rome", 140)]).unwrap();
    net.post(offer.symbol(0).eq(city) & offer.int(1).le(100)).unwrap();
    assert_eq!(net.domain(city).unwrap(), ["Bern"]);
    net.widen(offer, [row("Oslo", 70)]).unwrap();
    net.post(city.ne("Bern") & city.ne("Paris")).unwrap();
    assert_eq!(net.solve().unwrap().solutions()[0].get(offer).unwrap(), row("Oslo", 70));
    assert!(matches!(net.post(offer.int(0).eq(1)), Err(Error::Invalid(_))));
    assert!(matches!(net.widen(offer, [[1, 2]]), Err(Error::Invalid(_))));
}

#[test]
fn stale_and_foreign_handles_touch_nothing() {
    let (mut net, mut other) = (Network::new(), Network::new());
    let (old, foreign) = (net.int("x", 1..=3).unwrap(), other.int("x", 1..=3).unwrap());
    let gone = net.post(old.ge(2)).unwrap();
    net.remove(old).unwrap();
    let new = net.int("x", 1..=5).unwrap();
    net.post(new.le(4)).unwrap();
    for stale in [old, foreign] {
        assert!(matches!(net.post(stale.eq(1)), Err(Error::UnknownVariable)));
        assert!(matches!(net.remove(stale), Err(Error::UnknownVariable)));
        assert!(matches!(net.solve().unwrap().solutions()[0].get(stale), Err(Error::UnknownVariable)));
    }
    assert!(matches!(net.retract(gone), Err(Error::UnknownConstraint)));
    assert!(matches!(net.bool("x"), Err(Error::NameInUse(_))));
    assert_eq!(net.domain(new).unwrap(), (1..=4).into());
}

#[test]
fn huge_domains_have_holes() {
    let mut net = Network::new();
    let x = net.int("x", MIN_INT..=MAX_INT).unwrap();
    let hole = net.post(x.ne(7) & !x.is_in(100..=1 << 40)).unwrap();
    assert_eq!(net.domain(x).unwrap().ranges(), [(MIN_INT, 6), (8, 99), ((1 << 40) + 1, MAX_INT)]);
    net.retract(hole).unwrap();
    assert_eq!(net.domain(x).unwrap(), (MIN_INT..=MAX_INT).into());
    assert!(matches!(net.int("y", 0..=i64::MAX), Err(Error::OutOfRange(_))));
}

#[test]
fn cycles_of_differences_are_refuted_without_creeping() {
    for presolve in [false, true] {
        let mut net = Network::new();
        let [x, y, z] = [(); 3].map(|()| net.int("", MIN_INT..=MAX_INT).unwrap());
        let gap = net.int("gap", 1..=9).unwrap();
        net.post((x + gap).le(y)).unwrap();
        net.post(y.eq(z)).unwrap();
        let closing = net.post(z.le(x) | y.lt(x - 5)).unwrap();
        let options = Options::new().presolve(presolve).time_limit(Duration::from_secs(60));
        assert_eq!(net.solve_with(&options).unwrap().status(), Status::Unsatisfiable);
        net.retract(closing).unwrap();
        assert_eq!(net.solve_with(&options).unwrap().status(), Status::Satisfiable);
        net.post(z.le(x)).unwrap();
        assert_eq!(net.propagate_with(&options).unwrap(), Consistency::Unsatisfiable);
    }
}

#[test]
fn huge_variables_that_are_equal_and_differ_are_refuted_without_trying_each_value() {
    for presolve in [false, true] {
        let mut net = Network::new();
        let [x, y] = [(); 2].map(|()| net.int("", 1..=1 << 40).unwrap());
        net.post(x.le(y) & y.le(x) & x.ne(y)).unwrap();
        let options = Options::new().presolve(presolve).time_limit(Duration::from_secs(60));
        assert_eq!(net.solve_with(&options).unwrap().status(), Status::Unsatisfiable);
    }
}

#[test]
fn bounds_that_creep_for_ever_end_in_unknown_and_not_in_the_memory() {
    let mut net = Network::new();
    let [x, y, z] = [(); 3].map(|()| net.int("", 0..=1 << 50).unwrap());
    net.post(x.eq(y * 2)).unwrap();
    let odd = net.post(x.eq(z * 2 + 1)).unwrap();
    assert_eq!(net.propagate().unwrap(), Consistency::Unknown);
    net.retract(odd).unwrap();
    assert_eq!(net.domain(y).unwrap(), (0..=1 << 49).into());
}

#[test]
fn a_long_cycle_of_precedences_is_refuted() {
    let mut net = Network::new();
    let xs: Vec<Var<i64>> = (0..3000).map(|_| net.int("", 0..=1 << 50).unwrap()).collect();
    (0..3000).for_each(|i| _ = net.post(xs[i * 7 % 3000].lt(xs[(i * 7 + 1) % 3000])).unwrap());
    assert_eq!(net.propagate().unwrap(), Consistency::Unsatisfiable);
}

#[test]
fn a_cycle_that_only_diverges_from_some_point_on_keeps_the_solutions_below_it() {
    for presolve in [false, true] {
        let mut net = Network::new();
        let [x, y] = [(); 2].map(|()| net.int("", 0..=1 << 50).unwrap());
        // Above 1000 each round gains a little, and below it there is room.
        net.post((x * 1000).ge(y * 1001) & (y + 1).ge(x)).unwrap();
        let start = Phase::new([y], VariableChoice::InOrder, ValueChoice::ReverseSplit);
        let high = net.bool("").unwrap();
        net.post(high.implies(y.ge(1001))).unwrap();
        let guide = [Phase::new([high.to_int()], VariableChoice::InOrder, ValueChoice::Max), start];
        let options = Options::new().presolve(presolve).guide(guide).strategy(Strategy::Guided).outputs([y]);
        assert_eq!(net.count(&options).unwrap().count(), 1001);
    }
}

#[test]
fn a_wide_objective_is_not_improved_one_by_one() {
    let mut net = Network::new();
    let [x, y] = [(); 2].map(|()| net.int("", 0..=1 << 50).unwrap());
    net.post((x + y * 3).le(1 << 50)).unwrap();
    net.maximize(x + y).unwrap();
    let answer = net.solve().unwrap();
    assert_eq!(answer.objective(), Some(1 << 50));
    assert!(answer.count() < 2000, "{} solutions", answer.count());
}

#[test]
fn results_beyond_the_range_never_wrap() {
    let mut net = Network::new();
    let x = net.int("x", MAX_INT - 1..=MAX_INT).unwrap();
    net.post((x * MAX_INT + x * MAX_INT).gt(x * 4)).unwrap();
    assert_eq!(net.count(&Options::new()).unwrap().count(), 2);
    net.maximize(x * 4).unwrap();
    assert!(matches!(net.solve(), Err(Error::OutOfRange(_))));
}

#[test]
fn squares_of_unbounded_variables_add_up_exactly() {
    let mut net = Network::new();
    let [x, y] = [(); 2].map(|()| net.int("", MIN_INT..=MAX_INT).unwrap());
    net.post((x * x + y * y).eq(25)).unwrap();
    assert_eq!(net.count(&Options::new()).unwrap().count(), 12);
}

#[test]
fn a_boolean_in_a_sum_narrows_the_other_term_before_it_is_known() {
    let mut net = Network::new();
    let (b, [x, y]) = (net.bool("").unwrap(), [(); 2].map(|()| net.int("", 0..=9).unwrap()));
    net.post((b.to_int() + x).ge(3) & y.eq(b.to_int() * 5 + 2)).unwrap();
    assert_eq!([net.domain(x).unwrap(), net.domain(y).unwrap()], [(2..=9).into(), [2, 7].into()]);
}

#[test]
fn a_distance_is_compared_as_two_differences() {
    let mut net = Network::new();
    let (x, y) = (net.int("x", 0..=8).unwrap(), net.int("y", [4]).unwrap());
    let distance = (x - y).abs();
    let cases = [distance.ne(2), distance.eq(2), distance.le(2), distance.lt(2), distance.ge(3), distance.gt(3)];
    let expected = ["{0..1, 3..5, 7..8}", "{2, 6}", "2..6", "3..5", "{0..1, 7..8}", "{0, 8}"];
    for (condition, expected) in cases.into_iter().zip(expected) {
        assert_eq!(net.possible_values(x, &Options::new().assume(condition)).unwrap().values().to_string(), expected);
    }
    net.post(distance.ne(2)).unwrap();
    assert_eq!(net.domain(x).unwrap().to_string(), expected[0]);
}

#[test]
fn a_term_that_is_written_twice_is_one_variable() {
    let mut net = Network::new();
    let (x, y) = (net.int("x", 0..=1 << 40).unwrap(), net.int("y", 0..=9).unwrap());
    net.post(((x + y) % 7).eq(3) & ((y + x) % 7).eq(4)).unwrap();
    assert_eq!(
        net.propagate_with(&Options::new().time_limit(Duration::from_secs(5))).unwrap(),
        Consistency::Unsatisfiable
    );
}

#[test]
fn limits_end_a_search_and_leave_the_network_usable() {
    let mut net = Network::new();
    let apart = pigeons(&mut net, 20);
    let answer = net.solve_with(&Options::new().time_limit(Duration::from_millis(20))).unwrap();
    assert_eq!((answer.status(), answer.is_complete()), (Status::Unknown, false));

    let cancel = Cancel::new();
    let options = Options::new().cancel_on(&cancel);
    let worker = std::thread::spawn(move || (net.solve_with(&options).unwrap().status(), net));
    std::thread::sleep(Duration::from_millis(20));
    cancel.trigger();
    let (status, mut net) = worker.join().unwrap();
    assert_eq!(status, Status::Unknown);

    apart.into_iter().for_each(|constraint| net.retract(constraint).unwrap());
    assert_eq!(net.solve().unwrap().status(), Status::Satisfiable);
}

#[test]
fn a_stream_of_solutions_stops_on_request() {
    let mut net = Network::new();
    let x = net.int("x", 0..=1 << 60).unwrap();
    let mut seen = std::collections::HashSet::new();
    let answer = net.for_each_solution(&Options::new().all(), |solution| {
        assert!(seen.insert(solution.get(x).unwrap()));
        if seen.len() < 5000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(answer.map(|answer| (answer.count(), answer.is_complete())).unwrap(), (5000, false));
}

struct Faulty(bool);

impl Procedure for Faulty {
    fn narrow(&self, scope: &mut Scope<'_, '_>) -> Result<(), Failure> {
        scope.set_min(0, 2)?;
        assert!(self.0, "out of order");
        Err(Failure::Error("out of order".into()))
    }
}

#[test]
fn an_error_or_a_panic_in_a_procedure_is_no_conflict() {
    for returns_error in [true, false] {
        let mut net = Network::new();
        let x = net.int("x", 1..=3).unwrap();
        let faulty = net.post(procedure(Faulty(returns_error), [x])).unwrap();
        for _ in 0..2 {
            let message = net.solve().unwrap_err().to_string();
            assert!(message.contains("Faulty") && message.contains("out of order"), "{message}");
        }
        net.retract(faulty).unwrap();
        assert_eq!(net.count(&Options::new()).unwrap().count(), 3);
    }
}

#[test]
fn long_expressions_are_ordinary_and_deep_ones_are_refused() {
    let mut net = Network::new();
    let xs: Vec<Var<i64>> = (0..20_000).map(|_| net.int("", 0..=5).unwrap()).collect();
    net.post(xs.iter().fold(Expr::from(0), |sum, x| sum + x).eq(31_337)).unwrap();
    let doubled = (0..50).fold(Expr::from(xs[0]), |sum, _| &sum + &sum);
    net.post(doubled.ge(1)).unwrap();
    assert_eq!(net.solve().unwrap().status(), Status::Satisfiable);

    let nested = |depth| (0..depth).fold(xs[1].ge(1), |inner, _| inner ^ xs[2].ge(1));
    assert!(matches!(net.post(nested(100_000)), Err(Error::Limit(_))));
    net.post(nested(395)).unwrap();
    assert_eq!(net.solve().unwrap().status(), Status::Satisfiable);
}
