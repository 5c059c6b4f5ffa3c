//! The language, through its session.

mod algebra;
mod components;
mod events;
mod faults;
mod files;
mod functions;
mod meaning;
mod objects;
mod random;
mod reals;
mod rules;
mod saved;
mod shell;
mod strings;

use tenon_language::{Reply, Session, Solved, Statements};
use tenon_text::{Diagnostic, Input};

fn replies(session: &mut Session, text: &str) -> Vec<Result<Reply, Diagnostic>> {
    let (mut statements, mut replies) = (Statements::new("test"), Vec::new());
    statements.push(text);
    while let Some(source) = statements.take() {
        replies.push(session.run(&source));
    }
    replies.extend(statements.take_rest().map(|source| session.run(&source)));
    replies
}

/// The reply to the last statement. None may fail.
#[track_caller]
fn run(session: &mut Session, text: &str) -> Reply {
    let replies = replies(session, text).into_iter().collect::<Result<Vec<_>, _>>();
    replies.unwrap_or_else(|fault| panic!("{fault}")).pop().unwrap()
}

#[track_caller]
fn answer(session: &mut Session, text: &str) -> Solved {
    let Reply::Answer(solved) = run(session, text) else { panic!("no answer to {text}") };
    solved
}

#[track_caller]
fn domain(session: &mut Session, text: &str) -> String {
    let Reply::Domain { domain, .. } = run(session, text) else { panic!("no domain from {text}") };
    domain.to_string()
}

/// Each solution as `x=1 y=2`, sorted.
#[track_caller]
fn solutions_of(session: &mut Session, text: &str) -> Vec<String> {
    let solved = answer(session, &format!("{text} solve all;"));
    assert!(solved.complete);
    let line = |bindings: Vec<_>| bindings.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>();
    let mut lines: Vec<String> = solved.solutions.unwrap().into_iter().map(|found| line(found).join(" ")).collect();
    lines.sort();
    lines
}

#[track_caller]
fn solutions(text: &str) -> Vec<String> {
    solutions_of(&mut Session::new(), text)
}

/// All that is wrong with a model, as it is shown.
#[track_caller]
fn faults(text: &str) -> String {
    Session::new().load(Input::new("m.tenon", text.as_bytes())).err().expect("the model is at fault").to_string()
}
