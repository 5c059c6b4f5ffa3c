//! One tariff as a function of a loaded plugin, and as a propagator in the program that makes the same inferences.

use std::time::{Duration, Instant};

use tenon::{Expr, Failure, Network, Options, Plugin, Procedure, Result, Scope, Var, procedure};
use tenon_shipping as _;

#[expect(dead_code, reason = "only its way to find a built library is used")]
#[path = "../examples/planner.rs"]
mod planner;

const ROUNDS: usize = 5;

/// The tariff of `examples/shipping`, between a weight and a fee.
struct Tariff;

impl Procedure for Tariff {
    fn narrow(&self, scope: &mut Scope<'_, '_>) -> Result<(), Failure> {
        scope.set_min(1, 5 + scope.min(0).div_euclid(10))?;
        scope.set_max(1, 5 + scope.max(0).div_euclid(10))?;
        scope.set_min(0, (scope.min(1) - 5) * 10)?;
        scope.set_max(0, (scope.max(1) - 5) * 10 + 9)
    }
}

/// Weights and their fees, through `plugin` if there is one.
fn parcels(net: &mut Network, plugin: Option<&Plugin>, count: usize, heaviest: i64) -> Result<[Vec<Var<i64>>; 2]> {
    let (mut weights, mut fees) = (Vec::new(), Vec::new());
    for _ in 0..count {
        let (weight, fee) = (net.int("", 1..=heaviest)?, net.int("", 0..=heaviest)?);
        net.post(match plugin {
            Some(plugin) => net.call::<i64>(plugin, "fee", (weight,))?.eq(fee),
            None => procedure(Tariff, [weight, fee]),
        })?;
        weights.push(weight);
        fees.push(fee);
    }
    Ok([weights, fees])
}

/// Counts the ways to split a load within a budget.
fn count(plugin: Option<&Plugin>) -> Result<i64> {
    let mut net = Network::new();
    let [weights, fees] = parcels(&mut net, plugin, 4, 120)?;
    net.post(Expr::sum(weights).eq(200) & Expr::sum(fees).le(38))?;
    Ok(net.count(&Options::new().presolve(true))?.count() as i64)
}

/// Finds the cheapest split of a load into parcels whose fees differ.
fn optimise(plugin: Option<&Plugin>) -> Result<i64> {
    let mut net = Network::new();
    let [weights, fees] = parcels(&mut net, plugin, 5, 200)?;
    net.post(Expr::sum(weights).eq(500))?;
    for (position, fee) in fees.iter().enumerate() {
        fees[..position].iter().try_for_each(|other| net.post(fee.ne(other)).map(drop))?;
    }
    net.minimize(Expr::sum(fees))?;
    Ok(net.solve_with(&Options::new().presolve(true))?.objective().unwrap_or_default())
}

fn main() -> Result<()> {
    let library = planner::built_library("tenon_shipping").expect("cargo builds the plugin with the benchmark");
    let plugin = Network::new().load_plugin(library)?;
    for (name, solve) in [("count", count as fn(Option<&Plugin>) -> _), ("optimise", optimise)] {
        let (mut least, mut results) = ([Duration::MAX; 2], [0; 2]);
        for (side, plugin) in [None, Some(&plugin)].into_iter().enumerate().cycle().take(2 * ROUNDS) {
            let began = Instant::now();
            results[side] = solve(plugin)?;
            least[side] = least[side].min(began.elapsed());
        }
        assert_eq!(results[0], results[1], "both must give the same answer");
        let ([native, loaded], ratio) = (least, least[1].div_duration_f64(least[0]));
        println!(
            "{name}: {} in {native:.1?} natively and {loaded:.1?} through the plugin, {ratio:.2} times",
            results[0]
        );
    }
    Ok(())
}
