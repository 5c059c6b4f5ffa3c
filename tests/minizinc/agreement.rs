//! Each builtin and global has the solutions of the standard library's decomposition, as Gecode finds them.

use std::collections::BTreeSet;

use crate::minizinc;

const TENON: &str = "--solver tenon";
const REFERENCE: &str = "--solver gecode -G std";

/// Each solution as its lines, sorted.
fn solutions(solver: &str, model: &str) -> Vec<BTreeSet<String>> {
    let out = minizinc(&format!("{solver} -a --non-unique -"), model);
    assert!(out.ends_with("=====\n") && !out.contains("UNKNOWN"), "{model}\n{out}");
    let lines = |solution: &str| solution.lines().map(String::from).collect();
    let mut solutions: Vec<_> = out.split("----------\n").map(lines).collect();
    solutions.pop();
    solutions.sort();
    solutions
}

/// Tries each constraint as it stands, reified and half reified. The latter two follow from the first, so they are
/// compared even where the standard library cannot reify.
fn agree(declarations: &str, constraints: &[&str]) {
    let base = format!("include \"globals.mzn\"; {declarations}");
    let reference = |model: &str| BTreeSet::from_iter(solutions(REFERENCE, model));
    let everything = reference(&base);
    let mut faults = Vec::new();
    for constraint in constraints {
        let allowed = reference(&format!("{base} constraint {constraint};"));
        assert!(!allowed.is_empty() && allowed != everything, "{constraint} shows nothing");
        let with = |solution: &BTreeSet<String>, holds: bool| solution | &BTreeSet::from([format!("holds = {holds};")]);
        let reified = everything.iter().map(|solution| with(solution, allowed.contains(solution)));
        let implied = everything.iter().map(|any| with(any, false)).chain(allowed.iter().map(|one| with(one, true)));
        for (item, expected) in [
            (format!("constraint {constraint};"), allowed.clone()),
            (format!("var bool: holds; constraint holds <-> ({constraint});"), reified.collect()),
            (format!("var bool: holds; constraint holds -> ({constraint});"), implied.collect()),
        ] {
            let found = solutions(TENON, &format!("{base} {item}"));
            if !found.iter().eq(&expected) {
                let count = found.len();
                let found = BTreeSet::from_iter(found);
                let first = found.symmetric_difference(&expected).next();
                faults.push(format!("{item} {count} solutions, not {}; they differ in {first:?}", expected.len()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! cases {
    ($($name:ident: $declarations:literal => $($constraint:literal),+;)*) => {$(
        #[test]
        #[ignore = "needs minizinc"]
        fn $name() {
            agree($declarations, &[$($constraint),+]);
        }
    )*};
}

cases! {
    arithmetic: "var -3..3: x; var -2..3: y; var {-4, -1, 0, 1, 2, 4}: z;" =>
        "x = y \\/ y < z /\\ x != z \\/ z <= -1",
        "2 * x - y = z \\/ x + 3 * y <= z /\\ x + y + z != 1",
        "x * y = z \\/ abs(x) + min(y, z) = max([x, y, z])",
        "x div y = z \\/ x mod y = z + 1",
        "pow(x, 2) = z \\/ pow(y, 3) = z \\/ max(x, y) in {-2, 3} /\\ min([x, y, z]) = -2";
    logic: "array[0..3] of var bool: b; var 0..2: n;" =>
        "xorall(b) \\/ (b[0] xor b[1]) /\\ (b[2] < b[3])",
        "clause([b[0], b[1]], [b[2], b[3]]) /\\ (b[0] = b[3] \\/ b[1] <= b[2]) /\\ sum(b) != n",
        "n = if b[0] then sum(b) else 2 - n endif",
        "n = if b[0] then 1 - n elseif b[1] then b[2] elseif b[3] then 2 else n endif";
    elements: "array[-1..1] of var 0..1: x; array[3..4] of var bool: b; var -2..4: i;" =>
        "x[i] = 1 \\/ b[i]",
        "array1d(2..4, [1, 0, 1])[i] = x[0] \\/ array1d(-1..0, [true, false])[i]",
        "array2d(0..1, -1..0, [x[-1], x[0], x[1], 1])[x[0], i] = 1";
    sets: "var set of -1..1: s; var set of {0, 1, 3}: t; var -1..3: i;" =>
        "i in s \\/ card(t) = i /\\ s != t",
        "s subset t \\/ s superset t /\\ i in t \\/ s = {i}",
        "card(s union t) = i \\/ s intersect t = {0} \\/ i in s diff t \\/ s symdiff t = {-1, 3}",
        "array1d(0..2, [s, t, {0}])[i] = s \\/ [{1}, {0, 3}][i] = t";
    counting: "array[-1..1] of var 0..3: x; var 0..2: n; var 0..1: m;" =>
        "all_different(x)",
        "count_eq(x, m, n)",
        "global_cardinality(x, array1d(5..6, [3, 0]), array1d(5..6, [n, m]))",
        "global_cardinality(x, [1, 2], [1, 0], [2, 1])",
        "global_cardinality_closed(x, [1, 2], [n, m])",
        "nvalue(n, x)";
    strengths: "array[0..2] of var 1..3: x;" => "all_different(x) :: domain", "all_different(x) :: bounds";
    orders: "array[0..2] of var 0..2: x; array[5..6] of var 0..2: y;" =>
        "lex_less(x, y)",
        "lex_lesseq(y, x)",
        "value_precede_chain(array1d(3..5, [2, 0, 1]), x)",
        "value_precede(2, 1, x)",
        "seq_precede_chain(x)";
    boolean_globals: "array[0..2] of var bool: x; array[5..7] of var bool: y;" =>
        "lex_less(x, y)",
        "lex_lesseq(x, y)",
        "table(y, array2d(0..1, 5..7, [true, false, true, false, false, true]))";
    tables: "array[0..2] of var -1..2: x;" =>
        "table(x, array2d(3..5, 0..2, [1, 2, -1, 0, 0, 0, 2, 7, 1]))",
        "regular(x, 2, 2, [| 1, 2 | 1, 0 |], 1, {2})",
        "regular(x, 2, -1..1, array2d(1..2, -1..1, [1, 2, 0, 2, 1, 1]), 2, {1})";
    circuits: "array[-1..2] of var -1..3: x;" => "circuit(x)", "subcircuit(x)";
    inverses: "array[0..2] of var 4..6: f; array[4..6] of var 0..3: g;" => "inverse(f, g)";
    schedules: "array[0..2] of var -1..2: s; var 0..2: d; var 1..3: r;" =>
        "disjunctive(s, array1d(0..2, [2, d, 1]))",
        "disjunctive_strict(s, array1d(0..2, [2, d, 1]))",
        "cumulative(s, array1d(0..2, [2, d, 2]), array1d(0..2, [1, r, 2]), 3)";
    rectangles: "array[0..1] of var 0..2: x; array[0..1] of var -1..1: y; var 0..2: w;" =>
        "diffn(x, y, array1d(0..1, [2, w]), array1d(0..1, [2, 1]))",
        "diffn_nonstrict(x, y, array1d(0..1, [2, w]), array1d(0..1, [2, 1]))";
    bins: "array[2..4] of var -1..1: bin; array[-1..0] of var 1..4: load;" =>
        "bin_packing_load(load, bin, array1d(2..4, [1, 2, 3]))",
        "bin_packing_capa(array1d(0..1, [4, 3]), bin, array1d(2..4, [1, 2, 3]))",
        "bin_packing(3, bin, array1d(2..4, [1, 2, 3]))";
}

/// Gecode orders sets in another way, so the reference is MiniZinc's own evaluation.
#[test]
#[ignore = "needs minizinc"]
fn sets_are_ordered_as_minizinc_orders_constants() {
    let model = "var set of -1..2: s; var set of {0, 1, 3}: t; var bool: less = s < t; var bool: at_most = s <= t;
        output [show(fix(less) = (fix(s) < fix(t)) /\\ fix(at_most) = (fix(s) <= fix(t))) ++ \"\\n\"];";
    assert_eq!(solutions(TENON, model), vec![BTreeSet::from(["true".to_owned()]); 16 * 8]);
}
