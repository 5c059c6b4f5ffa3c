//! Giving values and constraints.

use std::collections::BTreeSet;

use crate::*;

fn request() -> Problem {
    let from = variable("From", "day", "arrival", &[("1 2 3", "a-1")]);
    problem("stay", &[from, variable("To", "day", "departure", &[("1 2 3", "a-1")])])
}

fn days(from: &[(&str, &str)], to: &[(&str, &str)], more: &[String]) -> Problem {
    problem(
        "known",
        &[&[variable("To", "day", "arrival", from), variable("out", "day", "departure", to)], more].concat(),
    )
}

/// The reply after a round trip. All that it adds to the request must carry one fresh tag.
fn given(function: Function, request: &Problem, knowledge: Vec<Problem>) -> Problem {
    let reply = knowledge.into_iter().fold(Agent::new("a"), Agent::knowing).answer(&action(function, request)).unwrap();
    let given = read(&written(&reply.content)).into_problem().unwrap();
    let copied = if function == Function::GiveValues { 0 } else { request.variables.len() };
    let offers = given.variables[copied..].iter().flat_map(|variable| &variable.offers).map(|offer| &offer.tags);
    let added =
        offers.chain(given.relations.iter().map(|one| &one.tags)).chain(given.exclusions.iter().map(|one| &one.tags));
    let tags: BTreeSet<Vec<&str>> =
        added.map(|tags| tags.iter().map(|&tag| given.terms.spelling(tag)).collect()).collect();
    assert_eq!(tags, [vec!["a-2"]].into());
    given
}

#[test]
fn values_are_matched_by_role_and_type_and_come_with_their_constraints() {
    let other_type = problem("other", &[variable("From", "month", "arrival", &[("12", "")])]);
    let known = days(&[("3 4", "")], &[("4 5", "")], &[relation("To out", "LessThan", "")]);
    assert_eq!(solutions(&given(Function::GiveValues, &request(), vec![other_type, known]), 2), ["3 4", "3 5", "4 5"]);
}

#[test]
fn a_variable_that_nothing_matches_is_left_without_values() {
    let known = problem("known", &[variable("x", "day", "arrival hotel", &[("7", "")])]);
    let given = given(Function::GiveValues, &request(), vec![known]);
    assert_eq!(given.variables.iter().map(|variable| variable.offers.len()).collect::<Vec<_>>(), [1, 0]);
}

#[test]
fn alternatives_stay_apart_under_one_tag() {
    let files = vec![days(&[("1", "")], &[("2", "")], &[]), days(&[("5", "")], &[("6 7", "")], &[])];
    let sources = vec![days(&[("1", "S"), ("5", "T")], &[("2", "S"), ("6 7", "T")], &[])];
    for knowledge in [files, sources] {
        assert_eq!(solutions(&given(Function::GiveValues, &request(), knowledge), 2), ["1 2", "5 6", "5 7"]);
    }
}

#[test]
fn knowledge_without_values_constrains_the_values_of_other_knowledge() {
    let knowledge =
        vec![days(&[("1 2", "")], &[("2", "")], &[]), days(&[], &[], &[relation("To out", "LessThan", "")])];
    assert_eq!(solutions(&given(Function::GiveValues, &request(), knowledge), 2), ["1 2"]);
}

#[test]
fn the_constraints_of_all_knowledge_hold() {
    let ordered = days(&[], &[], &[relation("To out", "LessThan", "")]);
    let closed = days(&[], &[], &[variable("From", "day", "", &[("2", "")]), relation("From out", "Inequality", "")]);
    let given = given(Function::GiveConstraints, &request(), vec![ordered, closed]);
    assert_eq!((solutions(&given, 2), &*given.variables[2].name), (vec!["1 3".into(), "2 3".into()], "a-2.From"));
}

#[test]
fn constraints_of_different_sources_are_alternatives() {
    let offers = [("1 2", "S"), ("2 3", "T")];
    let known = days(&offers, &offers, &[relation("To out", "LessThan", "S"), relation("To out", "GreaterThan", "T")]);
    assert_eq!(solutions(&given(Function::GiveConstraints, &request(), vec![known]), 2), ["1 2", "3 2"]);
}

#[test]
fn each_reply_has_a_tag_of_its_own() {
    let mut agent = Agent::new("a").knowing(days(&[("1", "")], &[("2", "")], &[]));
    for tag in ["\"a-2\"", "\"a-3\""] {
        assert!(written(&agent.answer(&action(Function::GiveValues, &request())).unwrap().content).contains(tag));
    }
}

#[test]
fn a_role_that_fits_two_variables_is_refused() {
    let known = ["early", "late"].map(|name| variable(name, "day", &format!("arrival {name}"), &[("1", "")]));
    let mut agent = Agent::new("a").knowing(problem("known", &known));
    let fault = agent.answer(&action(Function::GiveValues, &request())).unwrap_err();
    assert!(fault.cause.contains("`From` matches both `early` and `late`"), "{fault}");
}
