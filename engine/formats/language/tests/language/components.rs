//! Component types, and the constraints over their instances.

use crate::*;

#[track_caller]
fn count(model: &str) -> u64 {
    let solved = answer(&mut Session::new(), &format!("{model} count;"));
    assert!(solved.complete);
    solved.count
}

/// Each claim is written once over instances, and once over an array of which the first `n` entries count.
#[test]
fn generic_constraints_mean_what_their_unrolled_forms_do() {
    let generic = "component T limit 3 { var a: 0..2; var p: T; } constraint forall t in T: index(t) >= 1;";
    let plain = "var n: 0..3; var a[1..3]: 0..2; var p[1..3]: 1..3;
        constraint forall i in 1..3: if i <= n then p[i] <= n else p[i] == 1 and a[i] == 0;";
    let claims = [
        ("forall t in T, k in 1..2 where t.a == k: t.p.a < k", "forall i in I, k in 1..2 where a[i] == k: a[p[i]] < k"),
        ("not exists s, t in T where s != t: s.p == t", "not exists i in I, j in J where i != j: p[i] == j"),
        ("exists k in 1..2, t in T: t.a == k and t.p == t", "exists k in 1..2, i in I: a[i] == k and p[i] == i"),
        ("count(t for t in T where t.a > 0) == count(T) - 1", "count(i for i in I where a[i] > 0) == n - 1"),
        ("count(T.a, 2) == 1 xor len(T) == 2", "count(a[i] == 2 for i in I) == 1 xor n == 2"),
        ("sum(s.a + 1 for s, t in T where t.p == s) == 4", "sum(a[p[i]] + 1 for i in I) == 4"),
        ("sum(2 / t.a for t in T where t.a != 0) == 3", "sum(2 / a[i] for i in I where a[i] != 0) == 3"),
        ("sum(T.p.a) == 2", "sum(a[p[i]] for i in I) == 2"),
        ("max(T.a) != 1", "n > 0 and max(a) != 1"),
        ("max(1, T.a) == 1", "max(a) <= 1"),
        ("min(k for k in 1..2, t in T where t.a == k) != 1", "count(a, 1) == 0 and count(a, 2) > 0"),
        ("min(s.a for s, t in T where t.p == s) == 0", "exists i in I: a[p[i]] == 0"),
        ("all_different(T.p)", "forall i in I, j in J where i < j: p[i] != p[j]"),
        ("all_different(t.a + k for t in T, k in 0..1)", "forall i in I, j in J where i < j: abs(a[i] - a[j]) > 1"),
        ("T[2].a != 1", "n >= 2 and a[2] != 1"),
        ("T[3] not in T and T[1].p.index == 2", "n == 2 and p[1] == 2"),
        ("forall t in T: T[t.a] == t.p", "forall i in I: a[i] == p[i]"),
        ("forall t in T: (if t.a == 0 then t else t.p).a < 2", "forall i in I: a[i] == 0 or a[p[i]] < 2"),
    ];
    for (claim, unrolled) in claims {
        let unrolled = unrolled.replace('I', "1..3 where i <= n").replace('J', "1..3 where j <= n");
        let expected = count(&format!("{plain} constraint {unrolled};"));
        assert!(expected > 0, "{unrolled}");
        assert_eq!(count(&format!("{generic} constraint {claim};")), expected, "{claim}");
    }
}

#[test]
fn attributes_have_types_and_make_arrays() {
    let model = "type Odd = 1..4 where this % 2 == 1; type Side = {left, right};
        component T limit 1 { var n: Odd; var on[Side]: bool; var side: Side; var m[0..1, 1..1]: 5..6; }
        constraint count(T) == 1 and forall t in T: t.n > 1 and t.on[t.side] and not t.on[left] and t.m[0, 1] < t.m[1][1];";
    assert_eq!(solutions(model), ["T=[{n: 3, on: [false, true], side: right, m: [[5], [6]]}]"]);
}

#[test]
fn a_port_may_lead_to_a_later_type() {
    let (card, rack) = ("component Card limit 1 { var rack: Rack; var w: 1..2; }", "component Rack limit 1;");
    let heavy = "constraint exists c in Card: c.w == 2;";
    assert_eq!(solutions(&format!("{card} {rack} {heavy}")), ["Card=[{rack: 1, w: 2}] Rack=[{}]"]);
    assert_eq!(solutions(&format!("{card} {heavy} {rack} output Card;")), ["Card=[{w: 2, rack: 1}]"]);
    let session = &mut Session::new();
    let early = replies(session, &format!("{card} solve;")).pop().unwrap().unwrap_err();
    assert!(early.cause.contains("the port `Card.rack` leads to `Rack`"), "{early}");
    assert_eq!(answer(session, &format!("push; {rack} pop; retract Card; {rack} count;")).count, 2);
}

#[test]
fn outputs_preferences_and_edits_cover_types() {
    let session = &mut Session::new();
    run(session, "var x: 0..1; component T limit 2 { var a: {p, q}; } constraint some: count(T) > x;");
    assert_eq!(solutions_of(session, "push; output x;"), ["x=0", "x=1"]);
    assert_eq!(answer(session, "pop; push; output T; count;").count, 5);
    let wishes = "prefer 0 forall t in T: t.a == q; prefer 1 count(T) == 1; prefer 2 exists t in T: t.a == p;";
    assert_eq!(solutions_of(session, wishes), ["T=[{a: q}]"]);
    assert_eq!(domain(session, "pop; options T;"), "1..2");
    assert_eq!(domain(session, "constraint T[1].a == p; options T[1].a;"), "{p}");
    assert_eq!(domain(session, "options count(T.a, q);"), "0..1");
    assert_eq!(solutions_of(session, "retract T; var T: {7};"), ["x=0 T=7", "x=1 T=7"]);
}

#[test]
fn faults_name_their_places_and_causes() {
    let cases = [
        ("component C { var a: bool; }", "2:13: expected `limit`"),
        ("component C limit -1 {}", "2:19: a limit is a number of instances"),
        ("var n: 1..2; component C limit n {}", "expected a constant"),
        ("component C limit 1 { var a, a: bool; }", "2:30: `C` already has an attribute `a`"),
        ("component C limit 1 { var a: real; }", "cannot be a real"),
        ("component C limit 1 { constraint true; }", "expected `var` or `}`"),
        ("component C limit 1 { var r: Rak; }", "2:30: `Rak` is not declared"),
        ("var Rack: bool;", "already the name of a component type"),
        ("var r: Rack;", "only a port can have"),
        ("constraint forall r in Rack: r.slot > 1;", "did you mean `slots`?"),
        ("constraint forall r in Rack, c in Card: r == c;", "different component types"),
        ("constraint forall c in Card: c.rack == 1;", "an instance cannot be compared with an integer"),
        ("constraint forall a, b in Card where a < b: false;", "`index(a) < index(b)`"),
        ("constraint Rack > 1;", "write `count(Rack)`"),
        ("prefer 0 r.slots > 1 for r in Rack;", "cannot be listed"),
        ("minimize sum(0.5 * r.slots for r in Rack);", "take integers"),
        ("output Rack.slots;", "as a whole"),
        ("widen Rack.slots: 1..9;", "keeps its declared values"),
    ];
    for (text, cause) in cases {
        let shown = faults(&format!(
            "component Rack limit 2 {{ var slots: 1..2; }} component Card limit 2 {{ var rack: Rack; }}\n{text}"
        ));
        assert!(shown.contains(cause), "{shown}");
    }
}
