//! Editing and questioning a session.

use tenon_language::Verdict;
use tenon_network::{Cancel, Status};

use crate::*;

#[test]
fn statements_are_cut_alike_however_the_text_arrives() {
    let expected = ["a;", " // ;\n b \";\\\";\" /* ; */ / 2;", "\nc \"lost;", "\ncomponent é { d; {e}; }", " r\"\\\";"];
    let text = expected.concat() + " // the end";
    for size in [1, 2, 3, 1000] {
        let (mut statements, mut cut) = (Statements::new("test"), Vec::new());
        for piece in text.chars().collect::<Vec<_>>().chunks(size) {
            statements.push(&String::from_iter(piece));
            while let Some(source) = statements.take() {
                cut.push(source.text().to_owned());
            }
        }
        assert_eq!(cut, expected);
        assert!(!statements.is_pending());
    }
}

#[test]
fn a_statement_that_fails_changes_nothing() {
    let mut session = Session::new();
    let before = solutions_of(&mut session, "var x, q[1..2]: 1..3; var b: bool; constraint c: x < q[1];");
    let mut names: Vec<String> = session.names().map(Into::into).collect();
    let bad =
        "var y, z[1..2], x: {new}; retract c, q, nobody; narrow x, b: {1}; output x, q[3]; widen x: {novel}; pop;";
    assert!(replies(&mut session, bad).iter().all(Result::is_err));
    assert_eq!(solutions_of(&mut session, ""), before);
    names.retain(|name| !session.names().any(|known| known == name));
    assert_eq!((names.len(), session.names().count()), (0, 4));
}

#[test]
fn pop_restores_names_outputs_and_the_objective() {
    let mut session = Session::new();
    let before = solutions_of(&mut session, "var q[1..2], x: 1..3; constraint c: x != q[1]; output q; minimize q[1];");
    let edits =
        "push; retract q; const q = 2; type T = {a}; var t: T; output t; push; maximize x; pop; constraint x > q;";
    assert_eq!(solutions_of(&mut session, edits), ["t=a"]);
    assert_eq!(solutions_of(&mut session, "pop;"), before);
    assert_eq!(solutions_of(&mut session, "retract c, objective, output; const a = 1;").len(), 27);
}

#[test]
fn entries_and_rows_work_wherever_a_variable_does() {
    let mut session = Session::new();
    run(&mut session, "var m[1..2, 0..1]: 1..2; constraint m[1, 0] < m[2][1];");
    assert_eq!(domain(&mut session, "show m[2, 1];"), "{2}");
    assert_eq!(domain(&mut session, "narrow m[1]: {1}; widen m[1, 1]: {5}; options m[1];"), "[{1}, {1, 5}]");
    assert_eq!(solutions_of(&mut session, "retract m[2, 1]; output m[2];"), ["m[2]=[1, _]", "m[2]=[2, _]"]);
    assert!(
        replies(&mut session, "constraint sum(m) > 1;")[0]
            .as_ref()
            .unwrap_err()
            .cause
            .contains("`m[2,1]` was retracted")
    );
    assert_eq!(domain(&mut session, "retract m; var m: bool; narrow m: {true}; show m;"), "{true}");
}

#[test]
fn explanations_use_the_names_of_the_user() {
    let mut session = Session::new();
    run(
        &mut session,
        "var q[1..3]: 1..3;\nconstraint rising: forall i in 1..2: q[i] <= q[i + 1];\n constraint q[1] > 1;",
    );
    let Reply::Why(Verdict::Forced(because)) = run(&mut session, "why q[3] != 1;") else { panic!() };
    assert_eq!(because.constraints, ["rising", "test:3:2"]);
    assert!(matches!(run(&mut session, "why q[3] == 3;"), Reply::Why(Verdict::Refuted(_))));
    let conflict = answer(&mut session, "solve assuming q[1] == 3, q[2] > 1, q[3] < 3;").conflict.unwrap();
    assert_eq!([conflict.constraints, conflict.assumptions].concat(), ["rising", "q[1] == 3", "q[3] < 3"]);
    assert_eq!(answer(&mut session, "retract \"test:3:2\"; count;").count, 10);
}

#[test]
fn changed_names_what_an_edit_reached() {
    let edits = "var x, y, z: 1..9; constraint x < y; changed; constraint y < 5; changed;";
    assert!(matches!(run(&mut Session::new(), edits), Reply::Changed(_, names) if names == ["x", "y"]));
}

#[test]
fn a_limit_or_a_cancel_ends_a_question_and_not_the_session() {
    let (mut session, cancel) = (Session::new(), Cancel::new());
    session.cancel_on(&cancel);
    assert!(!answer(&mut session, "var x[1..40]: 1..9; set time_limit 0.02; count;").complete);
    run(&mut session, "set time_limit none;");
    cancel.trigger();
    assert!(!answer(&mut session, "count;").complete);
    cancel.reset();
    assert_eq!(answer(&mut session, "solve;").status, Status::Satisfiable);
}

#[test]
fn help_covers_every_statement() {
    for word in Session::statement_words().chain(["all_different", "sum"]) {
        assert!(
            matches!(run(&mut Session::new(), &format!("help {word};")), Reply::Help(text) if text.starts_with(word))
        );
    }
}
