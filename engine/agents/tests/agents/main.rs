//! An agent, as other agents see it.

mod configure;
mod gathering;
mod messages;
mod solving;

use tenon_agents::Agent;
use tenon_ccl::{Action, Expression, Function, Object, Problem, Subject};
use tenon_text::Input;

fn read(text: &str) -> Expression {
    tenon_ccl::read(Input::new("t.ccl", text.as_bytes())).unwrap()
}

fn written(expression: &Expression) -> String {
    let mut xml = Vec::new();
    tenon_ccl::write(expression, &mut xml).unwrap();
    String::from_utf8(xml).unwrap()
}

fn problem(reference: &str, parts: &[String]) -> Problem {
    read(&format!("<CSP CSP-ref='{reference}'>{}</CSP>", parts.concat())).into_problem().unwrap()
}

/// `offers` are lists of values, each with its tag or none.
fn variable(name: &str, kind: &str, roles: &str, offers: &[(&str, &str)]) -> String {
    let roles: String = roles.split_whitespace().map(|role| format!("<Role>{role}</Role>")).collect();
    let domain = |(values, tag): &(&str, &str)| {
        let tag = if tag.is_empty() { String::new() } else { format!("<Tags Name='{tag}'/>") };
        format!("<Domain><CSP-value-list Npart='1'><List-values Values='{values}'/>{tag}</CSP-value-list></Domain>")
    };
    let domains: String = offers.iter().map(domain).collect();
    format!("<CSP-variable Name='{name}' Type='{kind}'>{roles}{domains}</CSP-variable>")
}

fn relation(variables: &str, kind: &str, tag: &str) -> String {
    let tag = if tag.is_empty() { String::new() } else { format!("<Tags Name='{tag}'/>") };
    format!("<CSP-relation Variables='{variables}' Relation-type='Intensional-{kind}' Indices=''>{tag}</CSP-relation>")
}

fn action(function: Function, problem: &Problem) -> Expression {
    Expression::Action(Action { function, subject: Subject::Problem(Box::new(problem.clone())) })
}

/// The solutions on the first `count` variables, sorted, as in `a 1`.
fn solutions(problem: &Problem, count: usize) -> Vec<String> {
    let reply = Agent::new("solver").answer(&action(Function::SolveList, problem)).unwrap();
    let Expression::Object(Object::SolutionList { solutions, .. }) = reply.content else { return Vec::new() };
    let rows = solutions
        .iter()
        .map(|one| one.assignments[..count].iter().map(|value| value.terms.join(",")).collect::<Vec<_>>());
    let mut rows: Vec<String> = rows.map(|row| row.join(" ")).collect();
    rows.sort();
    rows.dedup();
    rows
}
