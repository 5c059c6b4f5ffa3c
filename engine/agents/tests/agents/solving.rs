//! Solving, propositions, and problems by name.

use std::time::Duration;

use tenon_agents::Outcome;
use tenon_ccl::Proposition;

use crate::*;

/// `count` pigeons in different ones of `holes` holes.
fn pigeons(count: usize, holes: usize) -> Problem {
    let holes: String = (0..holes).map(|hole| format!("{hole} ")).collect();
    let variables = (0..count).map(|n| variable(&format!("p{n}"), "hole", "", &[(&holes, "")]));
    let apart = (0..count).flat_map(|a| (0..a).map(move |b| relation(&format!("p{a} p{b}"), "Inequality", "")));
    problem("loft", &variables.chain(apart).collect::<Vec<_>>())
}

fn ask(agent: &mut Agent, kind: &str, name: &str) -> Expression {
    let request = format!("<{kind} Name='{name}'><{name}><CSP-identifier href='loft'/></{name}></{kind}>");
    agent.answer(&read(&request)).unwrap().content
}

#[test]
fn a_problem_is_unknown_until_it_has_been_sent() {
    let mut agent = Agent::new("a");
    assert!(
        matches!(ask(&mut agent, "Action", "CSP-solve"), Expression::Proposition(Proposition::Unknown(name)) if name == "loft")
    );
    agent.answer(&action(Function::Solve, &pigeons(2, 2))).unwrap();
    assert!(
        matches!(ask(&mut agent, "Action", "CSP-solve"), Expression::Object(Object::Solution(one)) if one.reference == "loft")
    );
    assert_eq!(solutions(&agent.forget("loft").unwrap(), 2), ["0 1", "1 0"]);
    assert!(matches!(ask(&mut agent, "Proposition", "IS-csp"), Expression::Proposition(Proposition::Unknown(_))));
}

#[test]
fn a_proposition_is_answered_by_the_true_one() {
    for (holes, truth) in [(3, "<CSP-soluble>"), (2, "<CSP-insoluble>")] {
        let mut agent = Agent::new("a").knowing(pigeons(3, holes));
        for claim in ["CSP-soluble", "CSP-insoluble"] {
            assert!(written(&ask(&mut agent, "Proposition", claim)).contains(truth));
        }
        assert_eq!(written(&ask(&mut agent, "Action", "CSP-solve-list")).contains("<CSP-insoluble>"), holes == 2);
    }
}

#[test]
fn limits_are_reported() {
    let reply = Agent::new("a").size_limit(6).answer(&action(Function::SolveList, &pigeons(3, 3))).unwrap();
    assert_eq!((reply.outcome, written(&reply.content).matches("<CSP-solution ").count()), (Outcome::Partial, 2));
    let reply = Agent::new("a").time_limit(Duration::ZERO).answer(&action(Function::Solve, &pigeons(16, 15))).unwrap();
    assert_eq!(reply.outcome, Outcome::Undecided);
    assert!(matches!(reply.content, Expression::Proposition(Proposition::Unknown(_))));
}
