//! Plugins that are declared at run time, with types and without.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tenon_sdk::dynamic::{self, Handle, Output, Value};
use tenon_sdk::{Builder, Form, Interval, Kind, Known, Method, Object, Set};

use super::super::built;
use super::{Datum, Declaration, Input, Path, ask, int, object, range, text, try_open};

fn build(declare: impl FnOnce(&mut Builder)) -> Result<Declaration, String> {
    let mut builder = Builder::new("built");
    declare(&mut builder);
    built(builder).map_err(|error| error.to_string())?.open(&[], Path::new(""))
}

struct Word(String);

impl Object for Word {
    const NAME: &str = "Word";

    fn key(&self) -> String {
        self.0.clone()
    }
}

#[test]
fn closures_borrow_their_arguments() {
    fn longest(words: Set<&str>, limit: Known<i64>) -> i64 {
        words.iter().map(|word| word.len() as i64).filter(|length| limit.allows(length)).max().unwrap_or(0)
    }
    let suffix = String::from("s");
    let plugin = build(|plugin| {
        plugin.function("dozen", &[], || 12);
        plugin.function("longest", &["words", "limit"], longest);
        plugin.function("plural", &["word"], move |word: &str| Word(format!("{word}{suffix}")));
        plugin.object_type("Word").attribute("length", |word: &Word| word.0.len() as i64);
    })
    .unwrap();
    assert_eq!(ask(&plugin, "dozen", &[]), "12");
    assert_eq!(ask(&plugin, "length", &[object(&plugin, "plural", &[text("cat")])]), "4");
    let words = Input::Set(["a", "abc"].map(|word| Datum::Text(word.into())).into());
    assert_eq!(ask(&plugin, "longest", &[words, Input::Known(Default::default())]), "3");
}

#[tenon_sdk::plugin]
mod columns {
    use tenon_sdk::dynamic::{Handle, Input, Output, Value};
    use tenon_sdk::{Builder, Form, Kind, Method};

    #[open]
    fn open(names: String, plugin: &mut Builder) {
        let row = plugin.object_type("Row");
        for (position, name) in names.split(',').enumerate() {
            row.dynamic_attribute(name, Kind::Int, move |row| {
                Ok(row.get::<Vec<i64>>().unwrap().get(position).map(|&it| it.into()))
            });
        }
        row.key("a").method(Method::dynamic("find", &[("this.a", Form::Interval)], ("this", Form::One), |inputs| {
            let [Input::Interval(Value::Int(min), Value::Int(max))] = *inputs else { return Err("no bounds".into()) };
            Ok(Output::One(Handle::new("Row", min.to_string(), vec![min, max]).into()))
        }));
    }
}

#[test]
fn opening_can_declare_types() {
    let plugin = try_open("columns", &[("names", "a,b.c,d")]).unwrap();
    let row = [object(&plugin, "find", &[range(4, 7)])];
    assert_eq!(["a", "b.c", "d"].map(|column| ask(&plugin, column, &row)), ["4", "7", "NoValue"]);
    let cause = try_open("columns", &[("names", "b")]).err().unwrap();
    assert_eq!(cause, "in the type `Row`: in the method `find`: `Row` has no attribute `a`; it has `b`");
}

#[test]
fn a_wrongly_typed_result_is_an_error_and_leaks_nothing() {
    let payload = std::sync::Arc::new(());
    let stray = |type_name| Value::from(Handle::new(type_name, "k".into(), payload.clone()));
    let word = Kind::object("Word");
    let cases = [
        (Kind::Int, Form::One, Output::One("a".into()), "it gave a string where an integer is declared"),
        (Kind::Real, Form::Lower, Output::One(1.into()), "it gave an integer where a real is declared"),
        (Kind::Int, Form::Set, Output::Set(vec![1.into(), true.into()]), "it gave a Boolean where an integer"),
        (Kind::Int, Form::One, Output::One(stray("Word")), "an object of type `Word` where an integer"),
        (
            word.clone(),
            Form::Set,
            Output::Set(vec![stray("Word"), stray("Verb"), stray("Word")]),
            "`Verb` where an object of type `Word`",
        ),
        (word, Form::One, Output::Set(vec![stray("Word")]), "it gave a set, and its form is `One`"),
        (Kind::Real, Form::Set, Output::Ranges([Interval::new(1, 2)].into()), "an integer where a real"),
        (Kind::Int, Form::Interval, Output::Interval(1.into(), 2.0.into()), "not two numbers of one type"),
        (Kind::Real, Form::Interval, Output::Interval(1.0.into(), f64::NAN.into()), "NaN"),
        (Kind::Int, Form::One, Output::CannotTell, "promised always to answer"),
    ];
    for (kind, form, output, expected) in cases {
        let code = move |_: &[dynamic::Input]| Ok(output.clone());
        let plugin = build(|plugin| {
            plugin.object_type("Word");
            let method = Method::dynamic("f", &[("x", Form::One)], ("value", form), code);
            plugin.relation("f", &[("x", Kind::Int)], kind).method(method.always_answers());
        });
        let said = ask(&plugin.unwrap(), "f", &[int(0)]);
        assert!(said.contains(expected), "{said}");
    }
    assert_eq!(std::sync::Arc::strong_count(&payload), 1);
}

#[test]
fn mistakes_in_a_declaration_are_explained() {
    fn with(plugin: &mut Builder, method: Method) {
        plugin.function("f", &["x"], |x: i64| x).method(method);
    }
    fn formed(plugin: &mut Builder, reads: Form, gives: Form) {
        with(plugin, Method::dynamic("g", &[("x", reads)], ("value", gives), |_| Ok(Output::NoValue)));
    }
    type Declare = fn(&mut Builder);
    let cases: [(Declare, _); 12] = [
        (|p| _ = p.function("f", &["x", "y"], |x: i64| x), "its code has 1 parameters, and 2 are named"),
        (|p| _ = p.function("f", &["x", "x"], |x: i64, _: i64| x), "two variables are called `x`"),
        (|p| _ = p.function("f", &["x"], |x: &Word| x.key()), "declares no object type `Word`"),
        (|p| with(p, Method::new("g", &["y"], "value", |y: i64| y)), "no variable `y`, only `x`, `value`"),
        (|p| with(p, Method::new("g", &["x"], "value", |_: f64| 1)), "`x` has type int, and the code has real"),
        (|p| with(p, Method::new("g", &["x.a"], "value", |a: i64| a)), "`x` is no object"),
        (|p| formed(p, Form::Lower, Form::One), "in `f`: in `g`: `x` cannot have the form `Lower`"),
        (|p| formed(p, Form::One, Form::Known), "`value` cannot have the form `Known`"),
        (|p| formed(p, Form::Language, Form::One), "only strings have languages"),
        (|p| (0..2).for_each(|_| _ = p.function("f", &[], || 1)), "two functions or attributes are called `f`"),
        (|p| _ = p.object_type("Word").key("id"), "`Word` has no attribute `id`"),
        (
            |p| _ = p.object_type("Word").attribute("a", |_: &Word| Interval::new(1, 2)),
            "no method that gives one value",
        ),
    ];
    for (declare, expected) in cases {
        let cause = build(declare).err().unwrap();
        assert!(cause.contains(expected), "{cause}");
    }
}

#[test]
fn what_closures_capture_may_panic_as_it_is_dropped() {
    static DROPS: AtomicUsize = AtomicUsize::new(0);
    struct Bomb;
    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("bomb {}", DROPS.fetch_add(1, Relaxed));
        }
    }
    let plugin = build(|plugin| {
        for (name, bomb) in [("f", Bomb), ("g", Bomb)] {
            plugin.function(name, &[], move || size_of_val(&bomb) as i64);
        }
    });
    drop(plugin.unwrap());
    assert_eq!(DROPS.load(Relaxed), 2);
}
