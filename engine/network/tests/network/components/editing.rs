//! Editing, misusing, saving and opening a model with components.

use tenon_network::{Error, Expr, Field, IntSet, Network, Options, Status, Symbol, Value, for_all};

use crate::saved::{open, save};

const FROZEN: &str = include_str!("../saved/components-1.json");

#[test]
fn edits_and_pop_reach_the_instances() {
    let mut net = Network::new();
    let (part, size) = (net.component("Part", 50).unwrap(), net.int("size", 0..=99).unwrap());
    let on = net.add_attribute::<bool>(part, "on", [false, true]).unwrap();
    net.post(part.count().eq(size)).unwrap();
    let many = net.post_named("many", part.count_where(|p| p.get(on)).ge(7)).unwrap();
    assert_eq!(net.domain(size).unwrap(), IntSet::from(7..=50));
    assert_eq!(net.changed().unwrap(), [size.into()]);
    net.minimize(size).unwrap();
    assert_eq!(net.solve().unwrap().solutions()[0].instances(part).unwrap(), vec![vec![Value::Bool(true)]; 7]);
    assert_eq!(net.why(part.any(|p| p.get(on)), &Options::new()).unwrap().conflict().unwrap().constraints(), [many]);

    net.push();
    let nothing = net.component("Nothing", 0).unwrap();
    net.add_port(part, "to", nothing).unwrap();
    assert_eq!(net.solve().unwrap().status(), Status::Unsatisfiable);
    assert!(net.remove_component(nothing).unwrap_err().to_string().contains("`Part.to`"));
    net.remove_component(part).unwrap();
    assert_eq!((net.constraints().len(), net.solve().unwrap().objective()), (0, Some(0)));
    net.pop().unwrap();
    assert!(matches!(net.post(nothing.count().eq(0)), Err(Error::UnknownComponent)));
    assert_eq!((net.fields(part).unwrap(), net.solve().unwrap().objective()), (vec![Field::Bool(on)], Some(7)));

    net.exclude(size, 0..=8).unwrap();
    assert_eq!(net.solve().unwrap().objective(), Some(9));
    net.retract(many).unwrap();
    net.widen(size, [2]).unwrap();
    assert_eq!(net.solve().unwrap().objective(), Some(2));
    net.add_attribute::<i64>(part, "void", IntSet::new()).unwrap();
    assert_eq!(net.solve().unwrap().status(), Status::Unsatisfiable);
}

#[test]
fn misuse_is_an_error_with_its_cause() {
    let mut net = Network::new();
    let [a, b] = ["A", "B"].map(|name| net.component(name, 3).unwrap());
    let x = net.add_attribute::<i64>(a, "x", 0..=1).unwrap();
    for (condition, cause) in [
        (b.all(|it| it.get(x).eq(1)), "`A.x` is read from an instance of `B`"),
        (a.at(1).eq(&b.at(1)), "cannot be compared"),
        (a.bind().instance().get(x).eq(1), "outside the expression that binds it"),
    ] {
        assert!(net.post(condition).unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert!(matches!(net.int("A", 0..=1), Err(Error::NameInUse(_))));
    assert!(matches!(net.add_port(a, "x", b), Err(Error::NameInUse(_))));
    assert!(net.add_attribute::<String>(a, "text", ["a"]).unwrap_err().to_string().contains("not strings"));
}

#[test]
fn components_mix_with_reals_and_quantifiers() {
    let mut net = Network::new();
    let (panel, cost) = (net.component("Panel", 1000).unwrap(), net.real("cost", 0.0..=1000.0).unwrap());
    let size = net.add_attribute::<i64>(panel, "size", 1..=9).unwrap();
    let has = |wanted: Expr<i64>| Ok::<_, Error>(panel.any(|p| p.get(size).eq(wanted)));
    net.post(for_all(2..=4, has).unwrap()).unwrap();
    net.post(panel.all(|p| cost.ge(p.get(size).to_real() * 1.5))).unwrap();
    net.minimize_real(cost + panel.count().to_real()).unwrap();
    let answer = net.solve().unwrap();
    assert_eq!(answer.status(), Status::Optimal);
    assert!((answer.real_objective().unwrap().lower() - 9.0).abs() < 1e-4);
}

#[test]
fn every_operator_on_components_keeps_its_meaning_in_a_file() {
    let mut net = open(FROZEN).unwrap();
    assert_eq!(save(&net).unwrap(), FROZEN);
    let card = net.component_named("Card").unwrap();
    let declaration = "component Card limit 9 { var rack: Rack; var kind: {analog, digital}; var on: bool; }";
    assert_eq!(net.description(card).unwrap().to_string(), declaration);
    let Some(Field::Symbol(kind)) = net.field_named(card, "kind") else { panic!("`kind` holds symbols") };
    let answer = net.solve().unwrap();
    assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(5)));
    let analog = card.any(|c| c.get::<Symbol>(kind).eq("analog"));
    assert_eq!(net.why(analog, &Options::new()).unwrap().status(), Status::Unsatisfiable);
}

#[test]
fn a_damaged_file_is_refused() {
    for (good, bad, cause) in [
        (r#"{"port":1}"#, r#"{"port":2}"#, "components[2]"),
        (r#"{"bound":[0,0]},1]"#, r#"{"bound":[0,0]},7]"#, "no field 7"),
        (r#""exists":[0,0,"#, r#""exists":[0,9,"#, "outside the expression"),
        (r#"{"count":0}"#, r#"{"at":[0,1]}"#, "an instance"),
    ] {
        let error = open(FROZEN.replacen(good, bad, 1)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
