//! A plugin that fails is an error, never a conflict, and the network stays usable.

use std::process::Command;

use tenon::{Error, MAX_INT, Network, Options, Plugin, PluginError, Status};

use crate::loading::three_ways;

fn fragile() -> [Plugin; 3] {
    three_ways("fragile", tenon_fragile::fragile::builder()).unwrap()
}

#[test]
fn a_failure_is_named_and_teaches_nothing() -> tenon::Result<()> {
    let cases = [
        ("panics", "`panics(x = 3, strict = true)` panicked: three is unlucky (at tests/plugins/fragile/lib.rs:"),
        ("fails", "`fails(x = 0..5)` failed: the sensor is offline"),
        ("mistyped", "`mistyped(x = 3)` broke the interface: it gave a string where an integer is declared"),
    ];
    let runs = cases.into_iter().flat_map(|case| [(case, false), (case, true)]);
    for (((name, expected), presolve), plugin) in runs.flat_map(|run| fragile().map(|plugin| (run, plugin))) {
        let options = Options::new().presolve(presolve);
        let mut net = Network::new();
        let x = net.int("x", 0..=5)?;
        let value =
            if name == "panics" { net.call::<i64>(&plugin, name, (x, true)) } else { net.call(&plugin, name, (x,)) };
        let call = net.post(value?.ge(0))?;
        for _ in 0..2 {
            assert_fails(net.count(&options), expected);
        }
        let below = net.post(x.le(2))?;
        assert_eq!(net.count(&options)?.count(), 3);
        net.retract(below)?;
        assert_fails(net.count(&options), expected);
        net.retract(call)?;
        assert_eq!(net.count(&options)?.count(), 6);
    }
    Ok(())
}

#[track_caller]
fn assert_fails<T>(result: tenon::Result<T>, expected: &str) {
    let Err(Error::Plugin(error @ PluginError::Failed { .. })) = result else { panic!("no failure: {expected}") };
    assert!(error.to_string().starts_with(&format!("plugin `fragile`: {expected}")), "{error}");
}

#[test]
fn what_no_method_can_judge_is_no_solution() -> tenon::Result<()> {
    for name in ["unsure", "vague"] {
        let mut net = Network::new();
        let plugin = net.linked_plugin("fragile")?;
        let x = net.int("x", 3..=3)?;
        net.post(net.call::<i64>(&plugin, name, (x,))?.ge(0))?;
        let answer = net.solve()?;
        assert_eq!(answer.status(), Status::Unknown);
        assert!(answer.cause().is_some_and(|cause| cause.contains(name)), "{answer:?}");
    }
    Ok(())
}

#[test]
fn objects_survive_failures_of_their_methods_and_destructors() -> tenon::Result<()> {
    let cases = [("g", "panicked: it slipped"), ("oz", "broke the interface: it gave NaN")];
    for ((unit, expected), plugin) in cases.into_iter().flat_map(|case| fragile().map(|plugin| (case, plugin))) {
        let mut net = Network::new();
        let vase = net.object("vase", &plugin, "Vase")?;
        net.post(net.call_member::<f64>(vase, "weigh", (unit,))?.ge(0.5))?;
        assert_fails(net.count(&Options::new()), &format!("`weigh(this = vase3, unit = {unit:?})` {expected}"));
        net.post(net.attribute::<i64>(vase, "size")?.le(2))?;
        assert_eq!(net.count(&Options::new())?.count(), 3);
    }
    Ok(())
}

#[test]
fn hooks_that_panic_are_errors() -> tenon::Result<()> {
    for plugin in fragile() {
        let error = plugin.with_settings([("cursed", "2")], ".").unwrap_err().to_string();
        assert!(error.contains("`fragile`") && error.contains("panicked: it will not open"), "{error}");
        let (mut net, cursed) = (Network::new(), plugin.with_settings([("cursed", "1")], ".")?);
        net.object("vase", &cursed, "Vase")?;
        let error = net.refresh(&cursed).unwrap_err().to_string();
        assert!(error.contains("`fragile`") && error.contains("panicked: it will not be dusted"), "{error}");
        assert_eq!(net.count(&Options::new())?.count(), 6);
    }
    Ok(())
}

#[test]
fn only_the_applications_own_panics_are_printed() {
    let mut tests = Command::new(std::env::current_exe().unwrap());
    tests.args(["--nocapture", "failures::objects", "failures::hooks", "failures::an_application_panics"]);
    let output = tests.env("RUST_BACKTRACE", "0").output().unwrap();
    let printed = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success() && printed.contains("all by itself"), "{printed}");
    assert_eq!(printed.matches("panicked").count(), 1, "{printed}");
}

#[test]
#[should_panic = "all by itself"]
fn an_application_panics() {
    fragile();
    panic!("all by itself");
}

#[test]
fn an_argument_with_no_value_is_not_passed_on() -> tenon::Result<()> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("fragile")?;
    let x = net.int("x", 0..=0)?;
    let divisor = net.call::<i64>(&plugin, "nonzero", (x,))?;
    net.post(!net.call::<i64>(&plugin, "share", (divisor,))?.ge(1))?;
    assert_eq!(net.solve()?.status(), Status::Satisfiable);
    Ok(())
}

#[test]
fn a_call_must_fit_the_signature() -> tenon::Result<()> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("fragile")?;
    let cases = [
        (
            net.call::<i64>(&plugin, "triple", (1,)).unwrap_err(),
            "no such function; the plugin has `mistyped`, `panics`",
        ),
        (net.call::<i64>(&plugin, "double", ()).unwrap_err(), "it is `(int) -> int`, and was called as `() -> int`"),
        (net.call::<i64>(&plugin, "double", (true,)).unwrap_err(), "was called as `(bool) -> int`"),
        (net.call::<bool>(&plugin, "double", (1,)).unwrap_err(), "was called as `(int) -> bool`"),
        (net.linked_plugin("absent").unwrap_err(), "no plugin called `absent`"),
    ];
    cases.iter().for_each(|(error, expected)| assert!(error.to_string().contains(expected), "{error}"));
    Ok(())
}

#[test]
fn values_beyond_the_range_are_not_refuted() -> tenon::Result<()> {
    let mut net = Network::new();
    let plugin = net.linked_plugin("fragile")?;
    let x = net.int("x", MAX_INT - 2..=MAX_INT)?;
    let positive = net.post(net.call::<i64>(&plugin, "double", (x,))?.ge(1))?;
    assert!(matches!(net.solve(), Err(Error::OutOfRange(_))));
    net.retract(positive)?;
    net.post(net.call::<i64>(&plugin, "double", (x + 5,))?.ge(1))?;
    assert!(matches!(net.solve(), Err(Error::OutOfRange(_))));
    Ok(())
}
