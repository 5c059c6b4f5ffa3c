//! Polynomial equations: contradictions are refuted, and rational solutions are exact.

use fastrand::Rng;
use tenon_network::{Answer, Explain, Expr, Network, Real, Result, Status, Var};

use super::{assert_encloses, options, printed, reals};

type Condition = fn(Var<f64>, Var<f64>) -> Expr<bool>;

/// The values of `xs` in each solution, sorted.
fn points(answer: &Answer, xs: &[Var<f64>]) -> Vec<Vec<Real>> {
    let solutions = answer.solutions().iter();
    let mut points: Vec<Vec<_>> = solutions.map(|found| xs.iter().map(|&x| found.get(x).unwrap()).collect()).collect();
    points.sort();
    points
}

#[test]
fn contradictions_are_refuted_without_bounds() -> Result<()> {
    let refuted: [Condition; 9] = [
        |x, y| (x * y).eq(1.0) & (x * x * y).eq(x + 1e-30),
        |x, y| (x + y).powi(2).eq(x * x + 2.0 * x * y + y * y + 1.0),
        |x, y| (x + y).powi(2).ne(x * x + 2.0 * x * y + y * y),
        |x, y| (x * x - 2.0 * x * y + y * y).eq(-1e-30) & (x * y).eq(1.0),
        |x, y| (x * x + y * y).eq(2.0) & (x + y - 1e-30).eq(2.0),
        |x, y| (x * x + y * y).eq(2.0) & (x + y).eq(2.0) & (x * y).lt(1.0),
        |x, y| (x / y).eq(3.0) & (x * x).eq(9.0 * y * y + 1e-30),
        |x, y| x.sqrt().eq(y + 1.0) & (y * y + 2.0 * y).eq(x),
        |x, y| (x.sin() * y).eq(1.0) & (x.sin() * y * y).eq(y + 1e-30),
    ];
    for (index, condition) in refuted.into_iter().enumerate() {
        let mut net = Network::new();
        let [x, y] = reals(&mut net, ..);
        net.post(condition(x, y))?;
        for presolve in [false, true] {
            assert_eq!(net.solve_with(&options().presolve(presolve))?.status(), Status::Unsatisfiable, "case {index}");
        }
    }
    Ok(())
}

#[test]
fn rational_solutions_are_exact() -> Result<()> {
    let cases: [(Condition, [&str; 2]); 6] = [
        (|x, y| (9.0 * x * x + 9.0 * y * y).eq(2.0) & (3.0 * x + 3.0 * y).eq(2.0), ["1/3", "1/3"]),
        (|x, y| (27.0 * x.powi(3)).eq(1.0) & (7.0 * x * y).eq(1.0), ["1/3", "3/7"]),
        (|x, y| (21.0 * x * y).eq(1.0) & (9.0 * x * x).eq(1.0) & (343.0 * y.powi(3)).eq(1.0), ["1/3", "1/7"]),
        (|x, y| (81.0 * x.powi(3) - 81.0 * x * x + 27.0 * x).eq(3.0) & (x * y).eq(1.0), ["1/3", "3.0"]),
        (|x, y| (987_654_323.0 * x * y).eq(y * y) & y.powi(3).eq(8.0), ["2/987654323", "2.0"]),
        (|x, y| ((3.0 * x - 1.0) * (3.0 * x - 1.0 - 1e-30)).eq(0.0) & (3.0 * x).le(1.0) & y.eq(x), ["1/3", "1/3"]),
    ];
    for (index, (condition, expected)) in cases.into_iter().enumerate() {
        let mut net = Network::new();
        let [x, y] = reals(&mut net, ..);
        net.post(condition(x, y))?;
        for options in [options(), options().all()] {
            let answer = net.solve_with(&options)?;
            assert_eq!((answer.status(), answer.cause()), (Status::Satisfiable, None), "case {index}");
            assert_eq!([x, y].map(|x| printed(&answer, x).concat()), expected, "case {index}");
        }
    }
    Ok(())
}

#[test]
fn a_double_root_goes_with_an_irrational_one_and_with_an_objective() -> Result<()> {
    let mut net = Network::new();
    let [x, y] = reals(&mut net, ..);
    net.post((49.0 * x * x - 14.0 * x + 1.0).eq(0.0) & (y * y).eq(14.0 * x))?;
    net.minimize_real(x + y)?;
    let answer = net.solve_with(&options())?;
    let best = answer.solutions().last().unwrap();
    assert_eq!((answer.status(), best.get(x)?), (Status::Optimal, Real::ratio(1, 7)?));
    assert_encloses(&best.get(y)?, -std::f64::consts::SQRT_2);
    Ok(())
}

#[test]
fn a_plane_touches_a_sphere() -> Result<()> {
    let mut net = Network::new();
    let [x, y, z] = reals(&mut net, ..);
    net.post((3.0 * (x * x + y * y + z * z)).eq(1.0) & (x + y + z).eq(1.0))?;
    assert_eq!(points(&net.solve_with(&options())?, &[x, y, z]), [vec![Real::ratio(1, 3)?; 3]]);
    Ok(())
}

#[test]
fn refutations_follow_logic_integers_and_edits() -> Result<()> {
    let mut net = Network::new();
    let (n, [x, y, z]) = (net.int("n", -3..=3)?, reals(&mut net, ..));
    let inverse = net.post((x * y).eq(1.0))?;
    net.post((z * z).eq(2.0))?;
    let shifted = net.post((x * x * y).eq(x + 1e-30 * (n - 1).to_real()) | n.eq(-2))?;
    assert_eq!(net.count(&options().outputs([n]))?.count(), 2);
    let large = net.post(n.ge(2))?;
    let answer = net.solve_with(&options().explain(Explain::Minimal))?;
    assert_eq!(answer.conflict().unwrap().constraints(), [inverse, shifted, large]);
    net.retract(inverse)?;
    assert_eq!(net.solve_with(&options())?.status(), Status::Satisfiable);
    Ok(())
}

fn small(rng: &mut Rng) -> f64 {
    rng.i32(-3..=3).into()
}

/// Equations whose real solutions are a planted grid of fractions, with repeated roots, and mixed so that none shows.
fn planted(rng: &mut Rng, [x, y]: [Var<f64>; 2]) -> ([Expr<f64>; 2], Vec<Vec<Real>>) {
    let shear = rng.i32(-2..=2);
    let [(p, us), (q, vs)] = [x + f64::from(shear) * y, 1.0 * y].map(|form| {
        let roots: Vec<_> = (0..rng.usize(1..=2)).map(|_| (rng.i32(-9..=9), rng.i32(1..=9))).collect();
        let factor = |&(top, bottom): &(i32, i32)| f64::from(bottom) * form.clone() - f64::from(top);
        let repeated = if rng.bool() { factor(&roots[0]) } else { Expr::from(1.0) };
        (roots.iter().fold(repeated, |product, root| product * factor(root)), roots)
    });
    let point = |&(a, b): &(i32, i32), &(c, d): &(i32, i32)| {
        [(a * d - shear * c * b, b * d), (c, d)].map(|(top, bottom)| Real::ratio(top.into(), bottom.into()).unwrap())
    };
    let mut grid: Vec<_> = us.iter().flat_map(|u| vs.iter().map(|v| point(u, v).to_vec())).collect();
    grid.sort();
    grid.dedup();
    let first = p + small(rng) * q.clone();
    ([q + small(rng) * first.clone(), first], grid)
}

#[test]
fn planted_fractions_are_listed_exactly() -> Result<()> {
    for seed in 0..40 {
        let (rng, mut net) = (&mut Rng::with_seed(seed), Network::new());
        let [x, y] = reals(&mut net, ..);
        let ([p, q], mut grid) = planted(rng, [x, y]);
        net.post(p.clone().eq(0.0) & q.clone().eq(0.0))?;
        if rng.bool() {
            net.post((x * p + y * q).eq(0.0))?;
        }
        if rng.bool() {
            let least = rng.choice(&grid).unwrap()[1].clone();
            net.post(y.gt(least.clone()))?;
            grid.retain(|point| point[1] > least);
        }
        let answer = net.solve_with(&options().all().presolve(rng.bool()))?;
        let status = if grid.is_empty() { Status::Unsatisfiable } else { Status::Satisfiable };
        assert_eq!((answer.status(), answer.is_complete()), (status, true), "seed {seed}");
        assert_eq!(points(&answer, &[x, y]), grid, "seed {seed}");
    }
    Ok(())
}

#[test]
fn planted_contradictions_rule_out_only_their_integers() -> Result<()> {
    for seed in 0..25 {
        let (rng, mut net) = (&mut Rng::with_seed(seed), Network::new());
        let (n, [x, y]) = (net.int("n", 0..=3)?, reals(&mut net, ..));
        let ([p, q], _) = planted(rng, [x, y]);
        let [consistent, excused] = [(); 2].map(|()| rng.i64(0..=4));
        let combination = (x + small(rng)) * p.clone() + (y + small(rng)) * q.clone();
        net.post(p.eq(0.0) & q.eq(0.0) & (combination.eq(1e-30 * (n - consistent).to_real()) | n.eq(excused)))?;
        let answer = net.solve_with(&options().all().outputs([n]).presolve(rng.bool()))?;
        assert!(answer.is_complete() && !answer.solutions().iter().any(|found| found.is_approximate()), "seed {seed}");
        let mut found = answer.solutions().iter().map(|found| found.get(n)).collect::<Result<Vec<_>>>()?;
        found.sort_unstable();
        assert_eq!(found, (0..=3).filter(|n| [consistent, excused].contains(n)).collect::<Vec<_>>(), "seed {seed}");
    }
    Ok(())
}
