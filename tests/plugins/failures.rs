//! A plugin that fails is an error, never a conflict, and the network stays usable.

use tenon::{Error, MAX_INT, Network, Options, Status};

#[tenon_sdk::plugin]
mod fragile {
    use tenon_sdk::{Answer, Interval};

    #[attachment]
    fn panics(x: i64, strict: bool) -> i64 {
        assert!(x != 3 || !strict, "three is unlucky");
        x
    }

    #[attachment]
    fn fails(x: Interval<i64>) -> Result<Interval<i64>, &'static str> {
        if x.contains(3) { Err("the sensor is offline") } else { Ok(x) }
    }

    #[attachment]
    fn unsure(x: i64) -> Answer<i64> {
        if x == 3 { Answer::CannotTell } else { Answer::Value(x) }
    }

    #[attachment]
    fn vague(x: Interval<i64>) -> Interval<i64> {
        Interval::new(x.min, x.max + i64::from(x.contains(3)))
    }

    #[attachment]
    fn nonzero(x: i64) -> Answer<i64> {
        if x == 0 { Answer::NoValue } else { Answer::Value(x) }
    }

    #[attachment]
    fn share(x: i64) -> i64 {
        60 / x
    }

    #[attachment]
    fn double(x: i64) -> i64 {
        2 * x
    }

    #[attachment(of = "double", gives = "x")]
    fn half(value: Interval<i64>) -> Interval<i64> {
        Interval::new((value.min + 1).div_euclid(2), value.max.div_euclid(2))
    }
}

#[test]
fn a_failure_is_named_and_teaches_nothing() -> tenon::Result<()> {
    let cases = [
        ("panics", "plugin `fragile`: `panics(x = 3, strict = true)` panicked: three is unlucky"),
        ("fails", "plugin `fragile`: `fails(x = 0..5)` failed: the sensor is offline"),
        ("unsure", "plugin `fragile`: no method can tell the value of `unsure(x = 3)`"),
        ("vague", "plugin `fragile`: no method can tell the value of `vague(x = 3)`"),
    ];
    for ((name, expected), presolve) in cases.into_iter().flat_map(|case| [(case, false), (case, true)]) {
        let options = Options::new().presolve(presolve);
        let mut net = Network::new();
        let plugin = net.linked_plugin("fragile")?;
        let x = net.int("x", 0..=5)?;
        let value =
            if name == "panics" { net.call::<i64>(&plugin, name, (x, true)) } else { net.call(&plugin, name, (x,)) };
        let call = net.post(value?.ge(0))?;
        for _ in 0..2 {
            assert!(net.count(&options).unwrap_err().to_string().starts_with(expected));
        }
        let below = net.post(x.le(2))?;
        assert_eq!(net.count(&options)?.count(), 3);
        net.retract(below)?;
        assert!(net.count(&options).unwrap_err().to_string().starts_with(expected));
        net.retract(call)?;
        assert_eq!(net.count(&options)?.count(), 6);
    }
    Ok(())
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
        (net.call::<i64>(&plugin, "triple", (1,)).unwrap_err(), "no such function; the plugin has `panics`, `fails`"),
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
    assert_eq!(net.solve()?.status(), Status::Satisfiable);
    net.retract(positive)?;
    net.post(net.call::<i64>(&plugin, "double", (x + 5,))?.ge(1))?;
    assert!(matches!(net.solve(), Err(Error::OutOfRange(_))));
    Ok(())
}
