//! Import against the definition of a solution, and export against the network's own solutions.

use std::ops::ControlFlow;

use fastrand::Rng;
use tenon_ccl::{Lowered, Term, export, import};
use tenon_network::{
    AnyVar, Argument, Expr, Language, MAX_INT, Network, Options, Value, Window, constraint, is_hidden,
};

use crate::checking::brute_force;
use crate::solving::random_document;
use crate::*;

/// A term in one spelling for each value of a real.
fn plain(term: &str, is_real: bool) -> String {
    if is_real { term.parse::<tenon_network::Real>().unwrap().to_string() } else { term.into() }
}

/// The terms of `variables` in each solution, ascending, with any repeats.
fn solutions(network: &mut Network, variables: &[AnyVar]) -> Vec<Vec<String>> {
    let terms = |value: Value| match value {
        Value::Tuple(slots) => slots.iter().map(Value::to_string).collect(),
        Value::Event { start, end } => vec![start.to_string(), end.to_string()],
        other => vec![other.to_string()],
    };
    let mut found: Vec<Vec<String>> = Vec::new();
    let answer = network.for_each_solution(&Options::new().all(), |solution| {
        found.push(variables.iter().flat_map(|&var| terms(solution.value(var).unwrap())).collect());
        ControlFlow::Continue(())
    });
    assert!(answer.unwrap().is_complete());
    found.sort();
    found
}

/// Fails unless the export of `network`, written and read again, has its solutions. Returns their number.
#[track_caller]
fn check_export(network: &mut Network, context: &str) -> usize {
    let mut text = Vec::new();
    tenon_ccl::write(&export(network, "n").unwrap().into(), &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let problem = read(&text).unwrap().into_problem().unwrap();
    let mut shown = network.variables();
    shown.retain(|&var| !is_hidden(network.variable_name(var).unwrap()));
    let width = problem.variables[..shown.len()].iter().map(|variable| variable.arity()).sum();
    let mut found: Vec<Vec<String>> = Vec::new();
    let answer = Lowered::new(&problem).unwrap().for_each_solution(Options::new().all(), |terms| {
        found.push(terms[..width].iter().map(|&term| problem.terms.text(term).into()).collect());
        ControlFlow::Continue(())
    });
    assert!(answer.unwrap().is_complete());
    found.sort();
    assert_eq!(found, solutions(network, &shown), "{context}\n{text}");
    found.len()
}

#[test]
fn an_import_has_the_solutions_of_its_document() {
    let (mut soluble, mut exported) = (0, 0);
    for seed in 0..600 {
        let text = random_document(seed);
        let Ok(document) = read(&text) else { continue };
        let (mut problem, mut network) = (document.into_problem().unwrap(), Network::new());
        let imported = import(&problem, &mut network).unwrap();
        let slots: Vec<AnyVar> =
            problem.variables.iter().flat_map(|variable| imported.slots(&variable.name).unwrap()).copied().collect();
        let are_reals: Vec<bool> = slots.iter().map(|&slot| network.typed::<f64>(slot).is_ok()).collect();
        let expected = |problem: &Problem| {
            let spell = |(&term, &is_real): (&Term, _)| plain(&problem.terms.text(term), is_real);
            let mut all: Vec<Vec<String>> =
                brute_force(problem).iter().map(|terms| terms.iter().zip(&are_reals).map(spell).collect()).collect();
            all.sort();
            all
        };
        let wanted = expected(&problem);
        if wanted.len() > 200 {
            continue;
        }
        assert_eq!(solutions(&mut network, &slots), wanted, "seed {seed}:\n{text}");
        soluble += usize::from(!wanted.is_empty());
        if seed % 4 == 0 && !text.contains('*') {
            exported += check_export(&mut network, &format!("seed {seed}:\n{text}")).min(1);
        }
        if seed % 4 == 1 && !problem.relations.is_empty() {
            problem.relations.remove(0);
            network.retract(imported.constraints()[0]).unwrap();
            assert_eq!(solutions(&mut network, &slots), expected(&problem), "retracted, seed {seed}:\n{text}");
        }
    }
    assert!(soluble > 200 && exported > 20, "{soluble} and {exported}");
}

fn random_network(rng: &mut Rng) -> tenon_network::Result<Network> {
    let mut net = Network::new();
    let xs = [net.int("x[1,1]", -1..=2)?, net.int("", [0, 2, 3])?, net.int("z <&>", 1..=3)?];
    let flag = net.bool("flag")?;
    let names = [net.symbol("s", ["a, b", "it's \"c\""])?, net.symbol("t", ["a, b", "d"])?];
    let mut atoms: Vec<Expr<bool>> = vec![flag.into(), names[0].eq(names[1]), names[0].ne(names[1]), false.into()];
    match rng.u8(..4) {
        0 => atoms.push(net.string("version", ["1.1", "1.10", "01.1"])?.len().eq(xs[2] + 1)),
        1 => atoms.push(net.tuple("row", [[1, 2], [3, 1]])?.int(0).le(xs[1])),
        2 => atoms.push(net.event("e", Window::new(0, 6, 2).step(2))?.end().gt(xs[1] * 2)),
        _ => {
            let hidden = net.int("?h", 0..=2)?;
            atoms.extend([hidden.lt(xs[0]), hidden.gt(xs[1]), hidden.ne(xs[2])]);
        }
    }
    for _ in 0..6 {
        let [x, y, z] = [(); 3].map(|()| xs[rng.usize(..3)]);
        atoms.push(match rng.u8(..8) {
            0 => x.lt(y),
            1 => x.ge(y),
            2 => x.ne(y),
            3 => x.ne(2),
            4 => (x + y).eq(z),
            5 => (x / y).le(z - 1),
            6 => (x + 1).le(y),
            _ => constraint("all_different", [Argument::ints([x + 0, y + 1, xs[2].into()])])?,
        });
    }
    for _ in 0..rng.usize(1..5) {
        let [a, b] = [(); 2].map(|()| atoms[rng.usize(..atoms.len())].clone());
        net.post([a.clone(), a.clone(), &a | &b, &a & &b, a.implies(b)][rng.usize(..5)].clone())?;
    }
    Ok(net)
}

#[test]
fn an_export_has_the_solutions_of_its_network() {
    let count = |seed| check_export(&mut random_network(&mut Rng::with_seed(seed)).unwrap(), &format!("seed {seed}"));
    let soluble = (0..150).filter(|&seed| count(seed) > 0).count();
    assert!((50..145).contains(&soluble), "{soluble}");
}

#[test]
fn wide_ranges_stay_ranges_both_ways() {
    let mut network = Network::new();
    let [x, y] = ["x", "y"].map(|name| network.int(name, 1..=1_000_000_000).unwrap());
    network.post(x.lt(y) & y.ne(7)).unwrap();
    let problem = export(&network, "wide").unwrap();
    assert_eq!((problem.variables.len(), problem.relations.len()), (2, 1));
    let mut copy = Network::new();
    import(&problem, &mut copy).unwrap();
    assert_eq!(copy.domain(copy.variable::<i64>("y").unwrap()).unwrap().ranges(), [(2, 6), (8, 1_000_000_000)]);
}

#[test]
fn what_cannot_be_exported_is_named() {
    let refusal = |declare: fn(&mut Network)| {
        let mut network = Network::new();
        declare(&mut network);
        export(&network, "n").unwrap_err().to_string()
    };
    assert!(
        refusal(|net| _ = net.int("i", 0..=MAX_INT)).starts_with("`i` cannot be exported: it is an integer with no")
    );
    assert!(refusal(|net| _ = net.real("r", 0.0..=1.0)).starts_with("`r` cannot be exported: it is a real"));
    assert!(refusal(|net| _ = net.string("s", Language::all())).starts_with("`s` cannot be exported: it is a string"));
    assert!(refusal(|net| _ = net.symbol("s", ["*"])).starts_with(r#"the value "*" of `s` is no term"#));
    let long = refusal(|net| {
        let bits: Vec<_> = (0..100).map(|_| net.bool("").unwrap()).collect();
        net.post_named("some", Expr::any(bits)).unwrap();
    });
    assert!(long.starts_with("with the constraint `some`, the problem would list more than 1000000 values"), "{long}");
}

#[test]
fn an_export_obeys_the_time_limit() {
    let mut network = Network::new();
    let [x, y, z] = ["x", "y", "z"].map(|name| network.int(name, 2..=1_000_000).unwrap());
    network.post((x.pow(3) + y.pow(3)).eq(z.pow(3))).unwrap();
    let limits = tenon_limits::Limits::new().time_limit(std::time::Duration::from_millis(20));
    assert!(matches!(limits.apply(move || export(&network, "n")).unwrap(), Err(tenon_network::Error::Interrupted)));
}

#[test]
fn a_failed_import_adds_nothing() {
    let mut network = Network::new();
    network.bool("y").unwrap();
    let problem = problem(&["x", "y"].map(|name| variable(name, 1, &list(1, "a b", "S"))).concat());
    assert_eq!(import(&problem, &mut network).unwrap_err().cause, "the name `y` is already in use");
    assert_eq!((network.variables().len(), network.constraints().len()), (1, 0));
}
