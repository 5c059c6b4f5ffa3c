//! A saved network opens as the network that it was.

use fastrand::Rng;
use tenon_network::{Error, Expr, FileError, MAX_INT, MIN_INT, Network, Symbol, Tuple, Value, Var};

use super::{Scratch, open, save, solutions};
use crate::formula::Generator;

fn names(net: &Network) -> (Vec<&str>, Vec<&str>) {
    let variables = net.variables().into_iter().map(|x| net.variable_name(x).unwrap());
    (variables.collect(), net.constraints().into_iter().map(|each| net.constraint_name(each).unwrap()).collect())
}

/// Gives the reopened network.
fn assert_round_trip(net: &mut Network) -> Network {
    let text = save(net).unwrap();
    let mut reopened = open(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(names(&reopened), names(net));
    assert_eq!(save(&reopened).unwrap(), text);
    assert_eq!(reopened.solve().unwrap().objective(), net.solve().unwrap().objective(), "{text}");
    reopened.clear_objective();
    net.clear_objective();
    assert_eq!(solutions(&mut reopened), solutions(net), "{text}");
    reopened
}

fn symbolic(rng: &mut Rng, x: Var<i64>, on: Var<bool>, paint: Var<Symbol>, part: Var<Tuple>) -> Expr<bool> {
    let colour = *rng.choice(&["red", "green", "12", "in no domain"]).unwrap();
    match rng.u8(..8) {
        0 => paint.ne(colour),
        1 => part.symbol(1).eq(paint) | on,
        2 => part.int(0).le(x),
        3 => on.if_else::<Symbol>(paint, colour).ne(part.symbol(1)),
        4 => Expr::<Symbol>::element(x, [paint.into(), part.symbol(1), Expr::from(colour)]).ne(colour),
        5 => !Expr::<Tuple>::element(x, [part; 0]).eq(part) & on.if_else::<bool>(true, x.ne(1)),
        6 => Expr::<i64>::element(on.to_int() + 1, [0, 1]).le(x),
        _ => Expr::<i64>::element(x + 1, [x, x]).ge(on.to_int()),
    }
}

#[test]
fn random_networks_keep_their_solutions_names_and_bytes() {
    let mut solvable = 0;
    for seed in 0..300 {
        let (mut rng, mut net) = (Rng::with_seed(seed), Network::new());
        let gone = net.symbol("gone", ["12", "secret", "green"]).unwrap();
        let xs: Vec<_> = ["x", "", "\"é\"\n"].map(|name| net.int(name, rng.i64(-2..=0)..=2).ok()).into();
        net.remove(gone).unwrap();
        let paint = net.symbol("paint", ["red", "green", "12"]).unwrap();
        let rows = [[Value::Int(1), "blue".into()], [Value::Int(0), "red".into()]];
        let (on, part) = (net.bool("on").unwrap(), net.tuple("part", rows).unwrap());
        net.exclude(xs[0].unwrap(), [rng.i64(-1..=2)]).unwrap();

        let mut held = Vec::new();
        for number in 0..rng.u8(1..6) {
            let formula = Generator { rng: &mut rng, places: &[0, 1, 2], used: Vec::new() }.condition(2);
            let mut condition = (formula.build)(&xs);
            if formula.text.contains("parity") {
                condition = symbolic(&mut rng, xs[2].unwrap(), on, paint, part);
            }
            match rng.choice(&held).filter(|_| rng.bool()) {
                Some(earlier) => condition = condition | earlier,
                None if rng.bool() => condition = condition | symbolic(&mut rng, xs[0].unwrap(), on, paint, part),
                None => {}
            }
            let name = if rng.bool() { format!("rule {number}") } else { String::new() };
            net.post_named(&name, &condition).unwrap();
            held.push(condition);
            if rng.u8(..4) == 0 {
                net.retract(net.constraints()[0]).unwrap();
            }
        }
        let objective = Generator { rng: &mut rng, places: &[0, 1, 2], used: Vec::new() }.integer(2);
        match rng.u8(..3) {
            _ if objective.text.contains("parity") => {}
            0 => net.minimize((objective.build)(&xs)).unwrap(),
            1 => net.maximize((objective.build)(&xs)).unwrap(),
            _ => {}
        }
        assert!(!save(&net).unwrap().contains("secret"));
        let mut reopened = assert_round_trip(&mut net);
        assert_eq!(reopened.declared(reopened.variable::<Symbol>("paint").unwrap()).unwrap(), ["12", "green", "red"]);
        solvable += usize::from(reopened.solve().unwrap().solution().is_some());
    }
    assert!(solvable > 150);
}

#[test]
fn empty_and_extreme_domains_come_back() {
    assert_round_trip(&mut Network::new());
    let mut net = Network::new();
    let x = net.int("x", [MIN_INT, MAX_INT]).unwrap();
    net.post(x.is_in(i64::MIN..=i64::MAX) & (x * i64::MIN).ne(0)).unwrap();
    assert_round_trip(&mut net);

    let part = net.tuple("part", [[Value::Int(1), "a".into()]]).unwrap();
    net.exclude(part, [[Value::Int(1), "a".into()]]).unwrap();
    net.post(part.symbol(1).eq("b")).unwrap();
    let mut reopened = assert_round_trip(&mut net);
    reopened.widen(reopened.variable::<Tuple>("part").unwrap(), [[Value::Int(2), "b".into()]]).unwrap();
    assert_eq!(solutions(&mut reopened).len(), 2);
}

#[test]
fn the_deepest_and_the_most_shared_expressions_make_small_files() {
    let mut net = Network::new();
    let x = net.int("x", -1..=1).unwrap();
    let doubled = (0..100).fold(Expr::from(x), |inner, _| Expr::max([&inner, &inner]));
    net.post(doubled.ge(0)).unwrap();
    let nested = (0..399).fold(x.le(0), |inner, _| tenon_network::table([inner.to_int()], [1]).unwrap());
    net.post(nested).unwrap();
    let text = save(&net).unwrap();
    assert!(text.len() < 50_000);
    assert_eq!(save(&open(&text).unwrap()).unwrap(), text);
}

#[test]
fn a_procedure_is_refused_by_its_constraint_and_the_earlier_file_stays() {
    struct Anything;
    impl tenon_network::Procedure for Anything {
        fn narrow(&self, _: &mut tenon_network::Scope<'_, '_>) -> Result<(), tenon_network::Failure> {
            Ok(())
        }
    }
    let (mut net, file) = (Network::new(), Scratch::new());
    let x = net.int("x", 0..=3).unwrap();
    net.save(&file.0).unwrap();
    net.post_named("house rule", x.eq(0) | tenon_network::procedure(Anything, [x])).unwrap();
    let message = net.save(&file.0).unwrap_err().to_string();
    assert!(message.contains("the constraint `house rule`") && message.contains("Anything"), "{message}");
    assert_eq!(solutions(&mut Network::open(&file.0).unwrap()).len(), 4);
}

#[test]
fn a_path_that_cannot_be_used_is_an_error() {
    let missing = Scratch::new();
    assert!(matches!(Network::open(&missing.0), Err(Error::File(FileError::Read { .. }))));
    for path in [missing.0.join("plan.json"), std::env::temp_dir(), "".into()] {
        assert!(matches!(Network::new().save(path), Err(Error::File(FileError::Write { .. }))));
    }
}

#[test]
#[cfg(unix)]
fn saving_follows_a_link_and_keeps_permissions() {
    use std::fs;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let (file, link) = (Scratch::new(), Scratch::new());
    fs::write(&file.0, "earlier").unwrap();
    fs::set_permissions(&file.0, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&file.0, &link.0).unwrap();
    Network::new().save(&link.0).unwrap();
    assert!(link.0.is_symlink() && Network::open(&file.0).is_ok());
    assert_eq!(fs::metadata(&file.0).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_typed_handle_needs_the_right_type() {
    let mut net = Network::new();
    let on = net.bool("on").unwrap();
    assert_eq!(net.variable::<bool>("on").unwrap(), on);
    assert_eq!(net.variable::<i64>("on").unwrap_err().to_string(), "`on` holds Booleans, not integers");
    assert_eq!(net.variable::<i64>("off").unwrap_err().to_string(), "there is no variable `off`");
    assert!(matches!(Network::new().typed::<bool>(on.into()), Err(Error::UnknownVariable)));
}
