//! A basis that explodes is unknown, and never a conflict.

use std::time::Duration;

use tenon_network::{Algebraic, Cancel, Consistency, Explain, Network, Options, Status};

use super::{bases, cyclic, numbers};

#[test]
fn each_size_is_a_cause_and_can_be_raised() {
    let mut net = cyclic(4);
    let options = Options::new;
    for (options, cause) in [
        (options().max_basis_terms(10), "10 terms"),
        (options().max_basis_degree(4), "degree above 4"),
        (options().max_basis_bits(0), "0 bits"),
    ] {
        for options in [options.clone(), options.presolve(true)] {
            let answer = net.solve_with(&options).unwrap();
            assert_eq!(answer.status(), Status::Unknown);
            assert!(answer.cause().unwrap().contains(cause), "{answer:?}");
            assert_eq!(net.propagate_with(&options).unwrap(), Consistency::Unknown);
            assert_eq!(net.basis(&options).unwrap().cause(), answer.cause());
        }
    }
    assert_eq!(net.solve().unwrap().solutions()[0].basis().len(), 7);
}

#[test]
fn a_time_limit_and_cancelling_stop_a_basis() {
    let (mut net, cancel) = (cyclic(9), Cancel::new());
    cancel.trigger();
    for options in [Options::new().time_limit(Duration::from_millis(30)), Options::new().cancel_on(&cancel)] {
        assert_eq!(net.solve_with(&options).unwrap().status(), Status::Unknown);
        assert_eq!(net.basis(&options).unwrap().consistency(), Consistency::Unknown);
    }
}

#[test]
fn an_equation_that_explodes_spoils_only_what_needs_it() {
    let mut net = Network::new();
    let [x, y] = numbers(&mut net, ["x", "y"]);
    let huge = x.pow(u32::MAX).eq(y);
    net.push();
    net.post(&huge).unwrap();
    assert!(net.solve().unwrap().cause().unwrap().contains("degree above 1000"));
    net.post(y.eq(1) & y.eq(2)).unwrap();
    assert_eq!(net.solve().unwrap().status(), Status::Unsatisfiable);
    net.pop().unwrap();

    let either = net.post(&huge | x.eq(1)).unwrap();
    let answer = net.solve_with(&Options::new().all()).unwrap();
    assert_eq!((answer.count(), answer.is_complete(), answer.cause().is_some()), (1, false, true));
    net.retract(either).unwrap();
    assert_eq!(bases(&mut net), [""]);

    net.prefer("huge", 0, huge).unwrap();
    let answer = net.solve().unwrap();
    assert_eq!((answer.status(), answer.cause().is_some()), (Status::Satisfiable, true));
}

#[test]
fn a_quick_explanation_gives_up_on_a_part_that_explodes() {
    let mut net = cyclic(9);
    let x = net.variable::<Algebraic>("x0").unwrap();
    let zero = net.post(x.eq(0)).unwrap();
    let answer = net.solve_with(&Options::new().explain(Explain::Quick)).unwrap();
    assert!(answer.conflict().unwrap().constraints().contains(&zero));
}
