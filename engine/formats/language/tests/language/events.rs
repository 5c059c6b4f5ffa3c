//! Events, and Allen's relations between them.

use crate::*;

#[test]
fn the_names_of_relations_leave_the_users_names_alone() {
    let model =
        "const s = 0; const m = 2; event b, d: window(s, 4, m); constraint allen(b, {b, m}, d); output d.start;";
    assert_eq!(solutions(model), ["d.start=2"]);
}

#[test]
fn each_relation_means_what_its_end_points_say() {
    let meanings = [
        ("b", "x.end < y.start"),
        ("m", "x.end == y.start"),
        ("o", "x.start < y.start and y.start < x.end and x.end < y.end"),
        ("s", "x.start == y.start and x.end < y.end"),
        ("d", "x.start > y.start and x.end < y.end"),
        ("f", "x.start > y.start and x.end == y.end"),
    ];
    for (name, meaning) in meanings {
        let with = |claim: &str| {
            solutions(&format!("event x: window(0, 7, 2); event y: window(0, 8, 4); constraint {claim};"))
        };
        assert!(!with(meaning).is_empty());
        assert_eq!(with(&format!("allen(x, {{{name}}}, y)")), with(meaning));
        assert_eq!(with(&format!("not allen(y, {{{name}i}}, x)")), with(&format!("not ({meaning})")));
    }
}

#[test]
fn windows_use_indices_and_variables_choose_entries() {
    let model = "type Day = {mon, tue}; const d[Day, 1..2] = [1, 2, 3, 4];
        event op[j in Day, k in 1..2]: window(k, k + d[j, k], d[j, k]); var k: 0..3;";
    assert_eq!(solutions(&format!("{model} output op.end;")), ["op.end=[[2, 4], [4, 6]]"]);
    assert_eq!(solutions(&format!("{model} output op[tue].duration;")), ["op[tue].duration=[3, 4]"]);
    assert_eq!(solutions(&format!("{model} constraint op[tue, k].duration != 3; output k;")), ["k=2"]);
    let unrelated = "constraint not allen(op[mon, 1], {m}, op[tue, k]); output k;";
    assert_eq!(solutions(&format!("{model} {unrelated}")), ["k=0", "k=1", "k=3"]);
}

#[test]
fn the_shell_shows_and_retracts_events() {
    let session = &mut Session::new();
    run(
        session,
        "event a: window(0, 5000000000, 10, 5); event c: window(0, 30, 10); constraint first: allen(a, {m}, c);",
    );
    assert_eq!(domain(session, "options c;"), "starts in {10, 15, 20} and lasts 10");
    assert_eq!(domain(session, "retract c; show a;"), "starts in {0..4999999990 step 5} and lasts 10");
    let wide = "event w: window(0, 1000000000, 5); constraint w.start != 3; options w;";
    assert_eq!(domain(session, wide), "starts in {0..2, 4..999999995} and lasts 5");
    assert_eq!(domain(session, "show a.duration;"), "{10}");
}

#[test]
fn faults_name_their_causes() {
    let cases = [
        ("event e[i in 1..3]: window(0, 2, i);", "`e[3]`"),
        ("event e: window(0, 9);", "`window` takes 3 or 4 arguments, not 2"),
        ("var x: 1..2; event e: window(0, 9, x);", "expected a constant"),
        ("event e: window(0, 9, 1); constraint false and allen(e, {x}, e);", "`x` is not one of Allen's relations"),
        ("event e: window(0, 9, 1); constraint allen(e, {b}, 3);", "expected an event, but this is an integer"),
        ("event e: window(0, 9, 1); constraint e.begin > 1;", "an event has no attribute `begin`"),
        ("event e: window(0, 9, 1); constraint e < 4;", "an event cannot be compared"),
        ("event e: window(0, 9, 1); widen e: 1..4;", "keeps its window"),
    ];
    for (model, cause) in cases {
        assert!(faults(model).contains(cause), "{}", faults(model));
    }
}
