//! A plugin that was built against the first version of the binary interface loads and works for ever.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use tenon::{Network, Options, Plugin};
use tenon_network::declaration::{Datum, Input, Known, Pattern, declaration_of, plugin_source};

use crate::loading::compile_file;

fn mint(settings: &[(&str, &str)]) -> tenon::Result<Plugin> {
    static LIBRARY: LazyLock<PathBuf> =
        LazyLock::new(|| compile_file("pinned", Path::new("tests/plugins/pinned/lib.rs")));
    Network::new().load_plugin(&*LIBRARY)?.with_settings(settings.iter().copied(), "vault")
}

fn ask(plugin: &Plugin, name: &str, inputs: &[Input]) -> String {
    let relation = declaration_of(plugin).unwrap().relations.iter().find(|relation| relation.name == name).unwrap();
    (relation.methods[0].code)(inputs).map_or_else(|cause| cause, |verdict| format!("{verdict:?}"))
}

#[test]
fn its_tables_are_read_and_future_codes_left_out() -> tenon::Result<()> {
    let plugin = mint(&[("coins", "3")])?;
    let settings = plugin_source(&plugin).settings();
    assert_eq!((plugin.name(), plugin.doc(), &*settings[0].doc), ("mint", "Coins.", "How many there are."));
    assert_eq!([settings[0].is_required, settings[1].is_required], [true, false]);
    let declaration = declaration_of(&plugin)?;
    let names: Vec<_> = declaration.relations.iter().map(|relation| &*relation.name).collect();
    assert_eq!(names.join(" "), "number is_odd halve above below near echo facts inside lent moody");
    let (coin, number) = (&declaration.types[0], &declaration.relations[0]);
    assert_eq!((&*coin.name, &*coin.doc, &*coin.attributes, coin.key), ("Coin", "Money.", &[0, 1][..], Some(0)));
    assert_eq!(coin.methods[0].reads[0].attribute, Some(0));
    assert_eq!((&*number.doc, number.owner, number.methods[0].always_answers), ("A function.", Some(0), true));
    Ok(())
}

#[test]
fn every_form_crosses() -> tenon::Result<()> {
    let plugin = mint(&[("coins", "3")])?;
    let (text, pattern) =
        (|text: &str| Datum::Text(text.into()), Pattern { all_of: vec!["ab*".into()], prefix: "a".into() });
    let known = Known { values: Some(vec![text("ab")]), pattern: Some(pattern.clone()), ..Known::default() };
    let cases = [
        ("halve", Input::Interval(Datum::Real(-1.0), Datum::Real(3.0)), "Within(Some(Real(-0.5)), Some(Real(1.5)))"),
        ("above", Input::One(Datum::Int(-4)), "Within(Some(Int(-4)), None)"),
        ("below", Input::One(Datum::Real(0.5)), "Within(None, Some(Real(0.5)))"),
        (
            "near",
            Input::Set([9, 1].map(Datum::Int).into()),
            &format!("Integers({:?})", tenon::IntSet::from([0, 1, 2, 8, 9, 10])),
        ),
        ("echo", Input::Language(pattern.into()), r#"Language("a|ab*")"#),
        ("facts", Input::Known(known.into()), r#"Set([Text("ab"), Text("ab*")])"#),
        ("facts", Input::Known(Known::default().into()), "NoValue"),
        ("inside", Input::One(text("é")), r#"One(Text("vault/é"))"#),
        ("inside", Input::One(text("")), "broke the interface: it gave a string that is not UTF-8"),
    ];
    for (name, input, expected) in cases {
        assert_eq!(ask(&plugin, name, &[input]), expected);
    }
    Ok(())
}

#[test]
fn every_ending_is_checked_and_leaks_no_object() -> tenon::Result<()> {
    let plugin = mint(&[("coins", "3")])?;
    let endings = [
        "NoValue",
        "CannotTell",
        "failed: sad",
        "panicked: mad",
        "broke the interface: it ended with status 99",
        "broke the interface: it sent 0 results instead of one",
        "broke the interface: it sent 2 results instead of one",
        "broke the interface: it gave 2 for a Boolean",
        "broke the interface: it gave the two words 0 and 1 for one value",
        "broke the interface: it gave an object of type `Coin` where a Boolean is declared",
        "failed: late",
    ];
    for (mood, expected) in (0..).zip(endings) {
        assert_eq!(ask(&plugin, "moody", &[Input::One(Datum::Int(mood))]), expected);
    }
    assert_eq!(ask(&plugin, "lent", &[]), "One(Int(0))");
    Ok(())
}

#[test]
fn its_objects_are_found_refreshed_and_released() -> tenon::Result<()> {
    let (mut net, plugin) = (Network::new(), mint(&[("coins", "6")])?);
    let coin = net.object("coin", &plugin, "Coin")?;
    net.post(net.attribute::<bool>(coin, "is_odd")? & net.attribute::<i64>(coin, "number")?.ge(2))?;
    assert_eq!(net.count(&Options::new())?.count(), 2);
    assert_ne!(ask(&plugin, "lent", &[]), "One(Int(0))");
    net.refresh(&plugin)?;
    assert_eq!(net.count(&Options::new())?.count(), 3);
    drop(net);
    Network::new().refresh(&plugin)?;
    assert_eq!(ask(&plugin, "lent", &[]), "One(Int(0))");
    Ok(())
}

#[test]
fn wrong_tables_are_refused() {
    let cases = [
        ("variable", "in `Coin`: in `find`: there is no variable 1"),
        ("attribute", "there is no attribute 3"),
        ("form", "only Booleans and numbers have intervals"),
        ("relation", "there is no relation 13"),
        ("owner", "in `halve`: its first argument is not an object of its owner"),
        ("getter", "the attribute `number` has no method that gives one value"),
        ("key", "there is no attribute 3"),
        ("name", "is not UTF-8"),
        ("value", "it has no variable for its value"),
        ("type", "there is no type 1"),
    ];
    for (fault, expected) in cases {
        let error = mint(&[("coins", "1"), ("fault", fault)]).unwrap_err().to_string();
        assert!(error.contains("`mint`") && error.contains(expected), "{fault}: {error}");
    }
    assert!(mint(&[("coins", "some")]).unwrap_err().to_string().ends_with("coins are counted"));
}
