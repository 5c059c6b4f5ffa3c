//! A plugin for the tests.

/// Fails in every way that it can, mostly at the number three.
#[tenon_sdk::plugin]
pub mod fragile {
    use tenon_sdk::dynamic::{Input, Output, Value};
    use tenon_sdk::{Answer, Builder, Form, Interval, Kind, Known, Method, Set};

    #[state]
    struct Shelf {
        is_cursed: bool,
    }

    #[open]
    fn open(cursed: Option<i64>, plugin: &mut Builder) -> Shelf {
        assert!(cursed != Some(2), "it will not open");
        let mistyped = Method::dynamic("mistyped", &[("x", Form::One)], ("value", Form::One), |inputs| {
            Ok(Output::One(if inputs == [Input::One(Value::Int(3))] { "three".into() } else { 0.into() }))
        });
        plugin.relation("mistyped", &[("x", Kind::Int)], Kind::Int).method(mistyped);
        Shelf { is_cursed: cursed.is_some() }
    }

    #[refresh]
    fn dust(shelf: &Shelf) {
        assert!(!shelf.is_cursed, "it will not be dusted");
    }

    impl Drop for Shelf {
        fn drop(&mut self) {
            assert!(!self.is_cursed, "it will not close");
        }
    }

    /// Each panics when it is dropped.
    #[object]
    struct Vase {
        #[key]
        name: String,
        #[attribute]
        size: i64,
    }

    impl Drop for Vase {
        fn drop(&mut self) {
            panic!("{} is in pieces", self.name);
        }
    }

    #[finder]
    fn vases(size: Known<i64>) -> Set<Vase> {
        (0..=5).filter(|it| size.allows(it)).map(|size| Vase { name: format!("vase{size}"), size }).collect()
    }

    #[attachment]
    fn weigh(this: &Vase, unit: &str) -> f64 {
        assert!(this.size != 3 || unit != "g", "it slipped");
        if this.size == 3 { f64::NAN } else { 1.0 }
    }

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
