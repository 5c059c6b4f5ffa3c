//! A method that asks whether it should stop.

use tenon::{Cancel, Network, Options, Plugin, Status};
use tenon_sdk::{Builder, should_stop};

#[test]
fn what_a_stopped_method_returns_is_forgotten() -> tenon::Result<()> {
    let (cancel, mut builder) = (Cancel::new(), Builder::new("slow"));
    let user = cancel.clone();
    builder.function("double", &["x"], move |x: i64| {
        user.trigger();
        if should_stop() { -1 } else { 2 * x }
    });
    let (mut net, plugin) = (Network::new(), Plugin::build(builder)?);
    let (x, y) = (net.int("x", 4..=4)?, net.int("y", 0..=100)?);
    net.post(net.call::<i64>(&plugin, "double", (x,))?.eq(y))?;
    for presolve in [false, true] {
        cancel.reset();
        assert_eq!(net.solve_with(&Options::new().presolve(presolve).cancel_on(&cancel))?.status(), Status::Unknown);
    }
    assert_eq!(net.solve()?.solutions()[0].get(y)?, 8);
    Ok(())
}
