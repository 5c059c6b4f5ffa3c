//! `use`, and the objects of a plugin.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use tenon_network::{Plugin, Status};
use tenon_sdk::{Answer, Builder, Method, Object, Set, Settings};

use super::*;

#[derive(Clone)]
struct Part(i64);

impl Object for Part {
    const NAME: &str = "Part";

    fn key(&self) -> String {
        format!("p{}", self.0)
    }
}

/// The shelf `a` holds the parts from 1 to `stock`. The price of each is its number times the setting `unit`.
fn shop(stock: &Arc<AtomicI64>) -> Plugin {
    let (mut builder, stock) = (Builder::new("shop"), stock.clone());
    builder.setting("unit", "The price of the first part.", false);
    builder.on_open(move |settings: &Settings, plugin: &mut Builder| -> Result<(), String> {
        let (unit, stock) = (settings.get::<Option<i64>>("unit")?.unwrap_or(10), stock.clone());
        plugin.function("double", &["x"], |x: f64| 2.0 * x);
        plugin.function("fits", &["this", "room"], |this: &Part, room: i64| this.0 <= room);
        let part = plugin.object_type("Part");
        part.attribute("id", |this: &Part| this.key());
        part.attribute("shelf", |_: &Part| "a".to_owned());
        part.attribute("price", move |this: &Part| this.0 * unit);
        part.attribute("weight in kg", |this: &Part| this.0 as f64 / 2.0);
        part.attribute("size", |this: &Part| Answer::or_no_value((this.0 > 1).then_some(this.0 / 2)));
        part.attribute("spare", |this: &Part| Part(this.0 + 10));
        let find = move |_: &str| (1..=stock.load(Relaxed)).map(Part).collect::<Set<Part>>();
        part.key("id").method(Method::new("find", &["this.shelf"], "this", find));
        Ok(())
    });
    Plugin::build(builder).unwrap()
}

fn offered() -> Session {
    let mut session = Session::new();
    session.offer(|| Ok(vec![shop(&Arc::new(3.into()))]));
    session
}

const STOCKED: &str = r#"use shop; type Stocked = shop.Part where this.shelf == "a";"#;

#[track_caller]
fn found(text: &str) -> Vec<String> {
    solutions_of(&mut offered(), &format!("{STOCKED} {text}"))
}

#[test]
fn attributes_members_and_functions_constrain_objects() {
    assert_eq!(found("var p: Stocked; constraint p.price > 10 and p.fits(2);"), ["p=p2"]);
    assert_eq!(found(r#"var p: Stocked; constraint p."weight in kg" == 1.5;"#), ["p=p3"]);
    assert_eq!(found("var p: Stocked; constraint p.spare.price == 120;"), ["p=p2"]);
    assert_eq!(found("var p: Stocked; constraint shop.double(p.price) < 30;"), ["p=p1"]);
    assert_eq!(found("var p: Stocked; constraint not (p.size >= 0);"), ["p=p1"]);
}

#[test]
fn objects_are_compared_and_chosen() {
    assert_eq!(found("var p[1..3]: Stocked; constraint all_different(p);").len(), 6);
    assert_eq!(found("var p[1..2]: Stocked; constraint p[1] == p[2] and sum(p.price) == 40;"), ["p=[p2, p2]"]);
    let two = "var p[1..2]: Stocked; constraint p[1].price == 10 and p[2].price == 30; var i: 0..3; output i;";
    assert_eq!(found(&format!("{two} constraint p[i].price > 10;")), ["i=2"]);
    assert_eq!(found(&format!("{two} constraint not p[i].fits(1);")), ["i=0", "i=2", "i=3"]);
    assert_eq!(found(&format!("{two} constraint p[i] != p[2];")), ["i=1"]);
    assert_eq!(found(&format!("{two} constraint p[i].spare.price + p[3 - i].price == 140;")), ["i=1", "i=2"]);
    assert_eq!(found(&format!("{two} var q: Stocked; constraint q == p[i]; output q;")), ["i=1 q=p1", "i=2 q=p3"]);
}

#[test]
fn attributes_are_outputs_also_where_they_have_no_value() {
    assert_eq!(found("var p: Stocked; output p.size;"), ["p.size=1", "p.size=_"]);
    assert_eq!(
        found(r#"var p[1..1]: Stocked; constraint p[1].price == 30; output p, p.spare, p[1]."weight in kg", p.id;"#),
        [r#"p=[p3] p.spare=[p13] p[1]."weight in kg"=1.5 p.id=["p3"]"#]
    );
    let mut session = offered();
    run(&mut session, &format!("{STOCKED} var p: Stocked; output p.price; constraint dear: p.price > 30;"));
    let conflict = answer(&mut session, "set conflict quick; solve;").conflict.unwrap();
    assert_eq!(conflict.constraints, ["Stocked(p)", "dear"]);
    assert_eq!(session.network().variables().len(), 1);
    assert_eq!(solutions_of(&mut session, "retract p; var x: 1..1;"), ["x=1"]);
}

#[test]
fn a_domain_is_open_until_a_method_closes_it_and_refresh_asks_again() {
    let (mut session, stock) = (Session::new(), Arc::new(AtomicI64::new(2)));
    let plugin = shop(&stock);
    session.offer(move || Ok(vec![plugin.clone()]));
    assert_eq!(domain(&mut session, "use shop; var part: shop.Part; show part;"), "open");
    for question in ["solve;", "output part.price; solve all;"] {
        let solved = answer(&mut session, question);
        assert!(solved.status == Status::Unknown && solved.cause.unwrap().contains("`part`"));
    }
    assert_eq!(domain(&mut session, r#"constraint here: part.shelf == "a"; show part;"#), "{p1, p2}");
    assert_eq!(domain(&mut session, "show part.price;"), "{10, 20}");
    stock.store(3, Relaxed);
    assert_eq!(domain(&mut session, "refresh shop; options part.price;"), "{10, 20, 30}");
    assert_eq!(domain(&mut session, "options part.spare;"), "{p11, p12, p13}");
    assert_eq!(domain(&mut session, "retract here; show part;"), "open");
}

#[test]
fn pop_undoes_use_and_the_same_use_may_be_repeated() {
    let mut session = offered();
    run(&mut session, "push; use shop(unit = 1); var p: shop.Part; pop; use shop(unit = 2); use shop(unit = 1 + 1);");
    assert!(replies(&mut session, "use shop(unit = 3);")[0].as_ref().unwrap_err().to_string().contains("as other"));
    assert_eq!(domain(&mut session, r#"var p: shop.Part where this.shelf == "a"; show p.price;"#), "{2, 4, 6}");
}

#[test]
fn a_saved_session_keeps_its_plugins_apart() {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("objects.json");
    let model = r#"use shop(unit = 15) as dear; var p[1..1]: Stocked; var q: dear.Part where this.shelf == "a";
        constraint p[1].price == q.price; output p, q.price;"#;
    run(&mut offered(), &format!("{STOCKED} {model} save {file:?};"));
    let mut opened = offered().load(Input::open(&file).unwrap()).unwrap();
    let sequel = "var r: Stocked; var s: dear.Part; constraint r == p[1] and s == q; output r, s;";
    assert_eq!(solutions_of(&mut opened, sequel), ["p=[p3] q.price=30 r=p3 s=p2"]);
    let refused = Session::new().load(Input::open(&file).unwrap()).err().unwrap();
    assert!(refused.to_string().contains("`shop` is neither loaded nor linked"), "{refused}");
}

#[test]
fn faults_say_what_the_plugin_has() {
    for (statement, words) in [
        ("use shoe;", "2:5: there is no plugin `shoe`|did you mean `shop`"),
        ("use \"./libshop.so\";", "--plugin"),
        ("use shop(unti = 1) as b;", "2:10|did you mean `unit`"),
        ("use shop(unit = 1, unit = 2) as b;", "given twice"),
        ("use shop(unit = \"x\") as b;", "2:5|unit"),
        ("use shop(3) as b;", "a setting's name"),
        ("var x: shop.Prat;", "2:13|did you mean `Part`"),
        ("var x: tiles.Tile;", "use tiles;"),
        ("constraint p.prize > 1;", "2:14|did you mean `price`"),
        ("constraint p.colour > 1;", "its members are|`\"weight in kg\"`"),
        ("constraint p.price.x > 1;", "only objects"),
        ("constraint p.fits;", "fits(room: int): bool"),
        ("constraint double(1) > 0;", "did you mean `shop.double`"),
        ("constraint shop.double(\"a\") > 0;", "`x` of `double`"),
        ("constraint p == \"p1\";", "`.id`"),
        ("constraint p < p;", "only numbers"),
        ("constraint forall x in shop.Part: x.fits(1);", "cannot be listed"),
        ("constraint forall x in Stocked: x.fits(1);", "cannot be listed"),
        ("type T = shop.Part where this.prize > 1;", "did you mean `price`"),
        ("use shop(unit = 2) as b; var q: b.Part; constraint p == q;", "another `use`"),
        ("narrow p: {1};", "constrain its attributes"),
        ("output p.prize;", "did you mean `price`"),
        ("retract shop;", "cannot be retracted"),
    ] {
        let model = format!("{STOCKED} var p: Stocked;\n{statement}");
        let shown =
            offered().load(Input::new("m.tenon", std::io::Cursor::new(model))).err().expect(statement).to_string();
        assert!(words.split('|').all(|words| shown.contains(words)) && !shown.contains("\nerror"), "{shown}");
    }
}
