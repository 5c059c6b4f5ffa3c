use std::f64::consts::{PI, SQRT_2};
use std::ops::Bound;

use tenon_network::{Explain, Expr, Network, Real, RealSet, Result, Status, Var};

use super::{assert_encloses, options, printed, reals, values};

type Condition = fn(Var<f64>, Var<f64>) -> Expr<bool>;

/// The status of one condition on two reals, which is the same with and without presolve.
#[track_caller]
fn status(range: impl Into<RealSet> + Clone, condition: impl Fn(Var<f64>, Var<f64>) -> Expr<bool>) -> Status {
    let mut net = Network::new();
    let [x, y] = reals(&mut net, range);
    net.post(condition(x, y)).unwrap();
    let [live, fixed] = [false, true].map(|presolve| net.solve_with(&options().presolve(presolve)).unwrap().status());
    assert_eq!(live, fixed);
    live
}

#[test]
fn decimals_are_exact() -> Result<()> {
    let mut net = Network::new();
    let [x] = reals(&mut net, ..);
    net.post(x.eq(Expr::from(0.1) * 3.0) & x.eq(0.3))?;
    let answer = net.solve_with(&options().all())?;
    assert_eq!((answer.status(), answer.is_complete()), (Status::Satisfiable, true));
    assert_eq!(printed(&answer, x), ["0.3"]);
    assert_eq!(status(0.1..=0.3, |x, _| x.lt(0.1) | x.gt(0.3)), Status::Unsatisfiable);
    assert_eq!(status(0.1..=0.3, |x, y| x.le(0.1) & y.ge(0.3)), Status::Satisfiable);
    assert_eq!(status(0.1..0.3, |x, _| x.ge(0.3)), Status::Unsatisfiable);
    Ok(())
}

#[test]
fn refutes_without_bisecting_for_ever() {
    let refuted: [Condition; 10] = [
        |x, _| x.gt(0.5) & x.le(0.5),
        |x, y| x.lt(y) & y.lt(x),
        |x, y| (x + 1e-9).le(y) & y.le(x) & x.ge(0.0),
        |x, _| (x - x).ne(0.0),
        |x, y| (x * y).lt(y * x),
        |x, y| x.eq(y) & x.sin().ne(y.sin()),
        |x, y| (x.powi(2) + y.powi(2)).le(1.0) & (x + y).ge(1.415),
        |x, _| x.sqrt().ge(0.0) & x.lt(0.0),
        |x, _| (1.0 / x).eq(0.0),
        |x, _| x.floor().to_real().gt(x) & x.abs().le(100.0),
    ];
    for (index, condition) in refuted.into_iter().enumerate() {
        assert_eq!(status(.., condition), Status::Unsatisfiable, "case {index}");
    }
}

#[test]
fn proves_that_solutions_exist() {
    let satisfiable: [Condition; 14] = [
        |x, y| (x.powi(2) + y.powi(2)).eq(4.0) & x.eq(y) & x.gt(0.0),
        |x, y| (x.powi(2) + y.powi(2)).eq(3.0) & x.gt(y),
        |x, y| (x.powi(2) + y.powi(2)).eq(3.0) & (x.exp() + y.powi(3)).eq(2.0),
        |x, y| (x * y).eq(1.0) & (x + y).gt(1000.0),
        |x, y| y.eq(x.exp()) & x.gt(3.0),
        |x, _| x.cos().eq(x),
        |x, _| (x * x - 2.0 * x + 1.0).eq(0.0),
        |x, y| (x.powi(2) + y.powi(2)).le(0.0),
        |x, y| x.pow(y).eq(10.0) & y.eq(PI),
        |x, _| x.tan().eq(100.0) & x.abs().lt(2.0),
        |x, _| x.ln().eq(-50.0),
        |x, y| (x * x).eq(1e-30) & (y * y).eq(2e100),
        |x, y| !x.sqrt().ge(0.0) & !(1.0 / y).ne(0.0),
        |x, y| (x * x).eq(2.0) & (x * x).floor().eq(2) & x.min_with(y).eq(y.abs()),
    ];
    for (index, condition) in satisfiable.into_iter().enumerate() {
        assert_eq!(status(.., condition), Status::Satisfiable, "case {index}");
    }
}

#[test]
fn a_box_without_a_proof_is_only_approximate() -> Result<()> {
    let mut net = Network::new();
    let [x] = reals(&mut net, 0.0..=3.0);
    let touching = net.post(x.sin().eq(1.0))?;
    for options in [options(), options().all()] {
        let answer = net.solve_with(&options)?;
        assert_eq!((answer.status(), answer.count()), (Status::Approximate, 1));
        let value = &values(&answer, x)[0];
        assert!(answer.solutions()[0].is_approximate() && (value.to_f64() - PI / 2.0).abs() < 1e-7);
    }
    net.retract(touching)?;
    net.post((x.sin() - 1.0).eq(0.0) | (x * x).eq(7.0))?;
    assert_eq!(net.solve_with(&options())?.status(), Status::Satisfiable);
    Ok(())
}

#[test]
fn inequalities_get_short_decimals() -> Result<()> {
    let mut net = Network::new();
    let [x, y, z] = reals(&mut net, ..);
    net.post((3.0 * x).gt(1.0) & x.lt(0.5) & y.lt(-7.0))?;
    let answer = net.solve()?;
    assert_eq!([x, y, z].map(|x| printed(&answer, x).concat()), ["0.4", "-8.0", "0.0"]);
    net.post((z * z).gt(2.0) & (z * z).lt(2.1))?;
    assert!(printed(&net.solve()?, z)[0].len() <= 5);
    Ok(())
}

#[test]
fn lists_each_root_once() -> Result<()> {
    let mut net = Network::new();
    let [x] = reals(&mut net, -100.0..=100.0);
    let roots = |net: &mut Network, condition: Expr<bool>| {
        let answer = net.solve_with(&options().all().assume(condition)).unwrap();
        assert_eq!((answer.status(), answer.is_complete(), answer.cause()), (Status::Satisfiable, true, None));
        values(&answer, x)
    };
    let pair = roots(&mut net, x.powi(2).eq(2.0));
    assert_eq!(pair.len(), 2);
    assert_encloses(&pair[0], -SQRT_2);
    assert_encloses(&pair[1], SQRT_2);
    assert_eq!(roots(&mut net, x.sin().eq(0.0)).len(), 63);
    assert_eq!(roots(&mut net, (x * x).eq(1e-24)).len(), 2);
    assert_eq!(roots(&mut net, (x * x - 2.0 * x + 1.0).eq(0.0)), [Real::from(1)]);
    assert_eq!(roots(&mut net, x.eq(0.1) | (10.0 * x).eq(1.0) | x.eq(2.0)).len(), 2);
    assert_eq!(roots(&mut net, (x.powi(3) - 6.0 * x * x + 11.0 * x).eq(6.0)), [1, 2, 3].map(Real::from));
    Ok(())
}

#[test]
fn a_continuum_is_sampled_and_projections_are_exact() -> Result<()> {
    let mut net = Network::new();
    let (n, [r, s]) = (net.int("n", 0..=10)?, reals(&mut net, ..));
    net.post(r.eq(0.4 * n.to_real()) & r.gt(1.0) & r.lt(2.1) & (s * s).lt(r))?;
    assert_eq!(net.count(&options().outputs([n]))?.count(), 3);
    let answer = net.solve_with(&options().all().outputs([r]))?;
    assert_eq!((printed(&answer, r), answer.is_complete()), (["1.2", "1.6", "2.0"].map(String::from).into(), true));
    let answer = net.solve_with(&options().all())?;
    assert!(!answer.is_complete() && answer.cause().is_some_and(|cause| cause.contains("continuum")));
    let mut samples = values(&net.solve_with(&options().solutions(30).outputs([s]))?, s);
    samples.dedup();
    assert_eq!(samples.len(), 30);
    Ok(())
}

#[track_caller]
fn assert_optimum(net: &mut Network, expected: f64) {
    for presolve in [false, true] {
        let answer = net.solve_with(&options().presolve(presolve)).unwrap();
        assert_eq!(answer.status(), Status::Optimal, "{:?}", answer.cause());
        let (value, gap) = (answer.real_objective().unwrap().to_f64(), answer.gap().unwrap());
        assert!((value - expected).abs() <= gap && gap <= 1.001e-6 * expected.abs().max(1.0), "{value} ± {gap}");
    }
}

#[test]
fn linear_programmes_are_solved_exactly() -> Result<()> {
    let mut net = Network::new();
    let [x, y] = reals(&mut net, 0.0..);
    net.maximize_real(3.0 * x + 5.0 * y)?;
    let answer = net.solve()?;
    assert_eq!((answer.status(), answer.cause()), (Status::Satisfiable, Some("the objective is unbounded")));
    net.post(x.le(4.0) & (3.0 * y).le(17.0) & (3.0 * x + 2.0 * y).le(18.0))?;
    assert_eq!(net.solve()?.real_objective(), Some(Real::from(35)));
    let n = net.int("n", 0..=100)?;
    net.post(y.eq(n.to_real()))?;
    assert_optimum(&mut net, 33.0);
    net.post(x.lt(2.0))?;
    assert_optimum(&mut net, 31.0);
    Ok(())
}

#[test]
fn only_an_exact_optimum_has_no_gap() -> Result<()> {
    let mut net = Network::new();
    let (n, [x, y]) = (net.int("n", 0..=1)?, reals(&mut net, 0.0..=10.0));
    let gaps = |net: &mut Network| {
        [false, true].map(|presolve| net.solve_with(&options().presolve(presolve)).unwrap().gap().unwrap() > 0.0)
    };
    net.minimize_real((x - 1.0).powi(2) + (y - 2.0).powi(2))?;
    assert_eq!(gaps(&mut net), [false; 2]);
    net.post((3.0 * x + y).ge(1.0))?;
    net.minimize_real(x + y)?;
    assert_eq!(gaps(&mut net), [false; 2]);
    net.minimize_real(x + y - 1e-9 * n.to_real())?;
    assert_eq!(gaps(&mut net), [true; 2]);
    net.minimize_real(x + y)?;
    net.post((3.0 * x + 2.0 * y).gt(1.0))?;
    assert_eq!(gaps(&mut net), [true; 2]);
    Ok(())
}

#[test]
fn smooth_problems_reach_the_gap() -> Result<()> {
    let mut net = Network::new();
    let [x, y, z] = reals(&mut net, -10.0..=10.0);
    net.minimize_real((1.0 - x).powi(2) + 100.0 * (y - x * x).powi(2))?;
    assert_optimum(&mut net, 0.0);
    net.minimize_real(x * x - x * y + y * y - 3.0 * x)?;
    assert_optimum(&mut net, -3.0);
    net.maximize_real(x * x.sin())?;
    assert_optimum(&mut net, 7.916_727_371_587_78);
    net.maximize_real(x + y + z)?;
    let squares = x * x + y * y + z * z;
    for sphere in [squares.le(1.0), squares.eq(1.0)] {
        let sphere = net.post(sphere)?;
        assert_optimum(&mut net, 3f64.sqrt());
        net.retract(sphere)?;
    }
    net.post((x + y + z).eq(1.0) & x.ge(0.0) & y.ge(0.0) & z.ge(0.0))?;
    net.maximize_real(x * y * z)?;
    assert_optimum(&mut net, 1.0 / 27.0);
    Ok(())
}

#[test]
fn domains_follow_edits() -> Result<()> {
    let mut net = Network::new();
    let [x, y] = reals(&mut net, 0.1..=1000.0);
    let low = net.post((x + 0.5).lt(y))?;
    assert_eq!(net.domain(x)?.to_string(), "[0.1, 999.5)");
    net.exclude(x, 1.0..2.0)?;
    net.widen(y, 1000.0..)?;
    assert_eq!(net.domain(x)?.to_string(), "[0.1, 1.0) or [2.0, 1000.0]");
    net.retract(low)?;
    assert_eq!(net.domain(y)?.intervals(), [(Bound::Included(0.1), Bound::Unbounded)]);
    Ok(())
}

#[test]
fn possible_values_are_intervals() -> Result<()> {
    let mut net = Network::new();
    let [x] = reals(&mut net, -1.0..);
    net.post((x * x).lt(4.0) | x.eq(7.5))?;
    let intervals = net.possible_values(x, &options())?.values().intervals();
    assert_eq!(intervals[0], (Bound::Included(-1.0), Bound::Excluded(2.0)));
    Ok(())
}

#[test]
fn long_chains_and_sums_are_solved() -> Result<()> {
    let mut net = Network::new();
    let xs: [_; 300] = reals(&mut net, 0.0..=1000.0);
    for pair in xs.windows(2) {
        net.post((pair[0] + 0.1).le(pair[1]))?;
    }
    net.post(xs.iter().sum::<Expr<f64>>().ge(5000.0))?;
    assert_eq!(net.solve_with(&options())?.status(), Status::Satisfiable);
    let mut net = Network::new();
    let xs: [_; 300] = reals(&mut net, ..);
    for pair in xs.windows(2) {
        net.post(pair[1].eq(pair[0].cos()))?;
    }
    assert_eq!(net.solve_with(&options())?.status(), Status::Satisfiable);
    Ok(())
}

#[test]
fn conflicts_name_real_constraints() -> Result<()> {
    let mut net = Network::new();
    let [x, y, z] = reals(&mut net, ..);
    let (first, _, second) = (net.post(x.lt(y))?, net.post((z * z).eq(x))?, net.post(y.lt(x))?);
    let answer = net.solve_with(&options().explain(Explain::Minimal))?;
    let conflict = answer.conflict().unwrap();
    assert_eq!((conflict.constraints(), conflict.is_minimal()), (&[first, second][..], true));
    Ok(())
}

#[test]
fn refuses_what_is_no_number() -> Result<()> {
    let mut net = Network::new();
    let [x] = reals(&mut net, ..);
    assert!(net.real("", f64::NAN..1.0).is_err() && net.narrow(x, ..f64::NAN).is_err());
    assert!(net.post(x.le(f64::NAN)).is_err() && net.post(x.is_in(f64::NAN..)).is_err());
    assert!(net.minimize_real(x * f64::INFINITY).is_err());
    assert!(net.solve_with(&options().precision(0.0)).is_err() && net.solve_with(&options().gap(f64::NAN)).is_err());
    for text in ["NaN", "inf", "1e999999999999", "1e5000", "", ".", "1/0", "1_0", "--1"] {
        assert!(text.parse::<Real>().is_err(), "{text}");
    }
    for text in ["0.0", "-12.0", "0.000001", "1e-7", "-1.25e30", "123.456", "-2/3"] {
        assert_eq!(text.parse::<Real>()?.to_string(), text);
    }
    Ok(())
}

#[test]
fn a_rounding_that_is_undefined_waives_nothing() -> Result<()> {
    let mut net = Network::new();
    let (p, q) = (net.int("p", -2..=2)?, net.int("q", -2..=2)?);
    let inner = (q.to_real() / (q - p).to_real()).ceil();
    net.post((inner.to_real().ceil() - 1).le(-1))?;
    assert_eq!(net.count(&options())?.count(), 6);
    Ok(())
}
