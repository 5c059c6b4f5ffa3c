//! What each form means.

use tenon_constraints::{Definition, Kind};

use crate::*;

#[test]
fn constants_have_these_values() {
    let prelude = "const m = [[1, 2, 3], [4, 5, 6]]; const z[0..1, -1..1] = [1, 2, 3, 4, 5, 6];
        type Day = {mon, tue, wed}; const pay[Day] = [7, 8, 9]; type Even = 1..9 where this % 2 == 0;";
    for (expression, value) in [
        ("2 + 3 * 4 - 1 - 1", 12),
        ("-2 ^ 2", -4),
        ("2 ^ 3 ^ 2", 512),
        ("2 ^ -1 + 0 ^ 0", 1),
        ("-7 / 2 * 10 + -7 % 2", -31),
        ("1_000", 1000),
        ("m[2, 1] + m[1][3]", 7),
        ("sum(m[2]) * 100 + sum(m[.., 3])", 1509),
        ("m[1, 2..3][1]", 2),
        ("z[1, -1] * 10 + z[0][1]", 43),
        ("pay[tue] + len(Day) + len(m) + len(m[1])", 16),
        ("sum(i * j for i in 1..3, j in i..3 where i != j)", 11),
        ("sum(max(row) for row in m)", 9),
        ("[[i * j for j in 1..3] for i in 1..3][3, 2]", 6),
        ("sum(Even) + count(e for e in Even where e > 4)", 22),
        ("count(m, 2) + count(i > 1 for i in 1..3)", 3),
        ("len(union({1..3, 7}, {i + 1 for i in 1..3}))", 5),
        ("sum(pay[d] for d in difference(Day, {tue})) + min(intersection(1..5, 4..9))", 20),
        ("max(indices(z[0])) + min(3, 1, 2) + abs(-4)", 6),
        ("if 1 > 2 then 1 else if 3 in Even then 2 else 3", 3),
        ("false -> false -> false", 1),
        ("true or true xor true", 1),
        ("not 1 == 2 and false", 0),
        ("false <-> false <-> false", 0),
        ("m[1] == [1, 2, 3] and {1, 2} == 1..2 and wed not in {mon}", 1),
        ("1 / 0 != 1 or m[3, 1] >= 0 or 1 % 0 not in {1}", 0),
    ] {
        let model = format!("{prelude} var x: int; constraint x == ({expression}) + 0;");
        assert_eq!(solutions(&model), [format!("x={value}")], "{expression}");
    }
}

#[test]
fn a_variable_indexes_any_dimension() {
    let model = "const m[0..1, 1..3] = [[1, 2, 3], [4, 2, 6]]; var i: -1..2; var j: 0..4;";
    assert_eq!(solutions(&format!("{model} constraint m[i, j] == 2;")), ["i=0 j=2", "i=1 j=2"]);
    assert_eq!(solutions(&format!("{model} constraint sum(m[i]) == 12; output i;")), ["i=1"]);
    assert_eq!(solutions(&format!("{model} constraint m[i, j] != 2;")).len(), 4);
    assert_eq!(solutions(&format!("{model} constraint not (m[i, j] == 2);")).len(), 18);
    let ragged = "const next = [[2], [], [1, 3]]; var i, j: 1..3; constraint next[i, j] >= 2;";
    assert_eq!(solutions(ragged), ["i=1 j=1", "i=3 j=2"]);
    assert_eq!(solutions("const on = [true, false]; var i: 0..2; constraint not on[i] and not on[7];"), ["i=0", "i=2"]);
}

#[test]
fn symbols_work_as_values_and_as_indices() {
    let model = "type Colour = {red, green, blue}; const price[Colour] = [3, 5, 9]; var a, b: Colour;";
    let with = |constraint: &str| solutions(&format!("{model} constraint {constraint};"));
    assert_eq!(with("price[a] - price[b] == 4"), ["a=blue b=green"]);
    assert_eq!(with("table([a, price[b]], [[red, 5], [blue, 4]])"), ["a=red b=green"]);
    assert_eq!(with("forbidden([a, b], [[red, red]])").len(), 8);
    assert_eq!(with("all_different([a, b, red])"), ["a=blue b=green", "a=green b=blue"]);
    assert_eq!(with("global_cardinality([a, b], [blue], [2])"), ["a=blue b=blue"]);
    assert_eq!(with("count([a, b], red) == 2"), ["a=red b=red"]);
    assert_eq!(with("a == if b in {red} then green else b").len(), 3);
}

#[test]
fn the_conditions_of_a_type_hold_through_edits() {
    let mut session = Session::new();
    let model = "type Odd = int where this % 2 == 1; type Small = Odd where this < 6; var x: Small;";
    assert_eq!(solutions_of(&mut session, model), ["x=1", "x=3", "x=5"]);
    assert_eq!(solutions_of(&mut session, "narrow x: {1}; widen x: 4..9;"), ["x=1", "x=5"]);
    assert_eq!(answer(&mut session, "constraint c: x == 4; solve;").conflict.unwrap().constraints, ["Small(x)", "c"]);
}

#[test]
fn an_objective_has_only_its_optimal_solutions() {
    let model = "var x, y, z: 1..3; constraint x != y; maximize x + y;";
    assert_eq!(solutions(model).len(), 6);
    assert_eq!(solutions(&format!("{model} output x;")), ["x=2", "x=3"]);
    let solved = answer(&mut Session::new(), &format!("{model} solve 4 assuming x < 3;"));
    assert_eq!((solved.status.to_string(), solved.count, solved.objective), ("optimal".into(), 3, Some(5.into())));
}

#[test]
fn every_constraint_of_the_library_can_be_called_and_negated() {
    for definition in Definition::all() {
        let argument = |kind| match kind {
            Kind::Int => "x[1]",
            Kind::Bool => "b[1]",
            Kind::Ints => "x",
            Kind::Bools => "b",
            Kind::Constant => "2",
            Kind::Constants if definition.name == "regular" => "[[1, 2], [2, 0]]",
            Kind::Constants => "[1, 2]",
            Kind::Set => "{2}",
            Kind::Rows => "[[1, 2], [2, 2]]",
        };
        let arguments: Vec<_> = definition.parameters.iter().map(|parameter| argument(parameter.kind)).collect();
        let call = format!("{}({})", definition.name, arguments.join(", "));
        let count = |sign| solutions(&format!("var x[1..2]: 1..2; var b[1..2]: bool; constraint {sign} {call};")).len();
        assert_eq!(count("") + count("not"), 16, "{call}");
    }
}

#[test]
fn long_chains_are_ordinary_input() {
    let terms = 200_000;
    let (sum, conjunction) = (vec!["x"; terms].join(" + "), vec!["x > 0"; terms].join(" and "));
    let model = format!("var x: 0..3; constraint {sum} <= {}; constraint {conjunction};", 2 * terms);
    assert_eq!(solutions(&model), ["x=1", "x=2"]);
}
