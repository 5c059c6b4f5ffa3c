//! What valid files mean.

use crate::{all, first, read};

#[test]
fn every_kind_of_item_is_read() {
    let text = r#"% a comment; with "quotes
        predicate mine(array [int] of var 1..3: xs, var set of {1, 2}: s, float: f);
        int: k = -0x1F; bool: yes = true; set of int: odd = {1, 3};
        array [1..2] of set of int: sets = [0o7..9, {}];
        array [1..0] of var bool: none :: output_array([1..0]) = [];
        var {3, 1, 5}: x :: output_var :: mzn_path("é;\")") ; var set of 1..3: s :: output_var;
        array [1..2] of var 1..1: old;
        array [1..4] of var int: grid :: output_array([0..1, -1..0]) = [x, k, old[2], 4611686018427387903,];
        array [1..2] of var set of int: shown :: output_array([1..2]) = sets;
        constraint set_in_reif(x, 4..9, yes) :: defines_var(x) :: "named";
        constraint set_eq(s, odd);
        solve satisfy;"#;
    let expected = "none = array1d(1..0, []); x = 5; s = {1, 3}; \
        grid = array2d(0..1, -1..0, [5, -31, 1, 4611686018427387903]); shown = array1d(1..2, [7..9, {}]);";
    assert_eq!(all(text), [expected]);
    assert!(read(text).unwrap().warnings().is_empty());
}

#[test]
fn an_alias_is_no_new_variable_but_keeps_its_domain() {
    let text = "var 1..9: x; var 3..20: y :: output_var = x; array [1..1] of var 0..4: a = [x]; solve satisfy;";
    assert_eq!(all(text), ["y = 3;", "y = 4;"]);
    assert_eq!(read(text).unwrap().size().integers, 1);
    assert_eq!(
        all("var set of 1..2: s; var set of 2..3: t :: output_var = s; solve satisfy;"),
        ["t = {2};", "t = {};"]
    );
    for impossible in ["var 1..3: x = 4;", "var 3..1: x;", "var 1..2: x; var 3..4: y = x;"] {
        assert!(all(&format!("{impossible} solve satisfy;")).is_empty(), "{impossible}");
    }
}

#[test]
fn a_set_without_a_universe_gets_one_from_its_constraints() {
    let text = "var set of 1..2: s; var set of int: t; var set of int: u :: output_var; var set of int: v;
        constraint set_card(u, 3); constraint set_eq(v, u); constraint set_symdiff(s, {2, 5}, t);
        constraint set_union(t, {7}, v); solve satisfy;";
    assert_eq!(all(text), ["u = {1, 5, 7};", "u = {2, 5, 7};"]);
}

#[test]
fn solutions_differ_in_their_outputs() {
    assert_eq!(all("var bool: shown :: output_var; var 1..9: hidden; solve satisfy;").len(), 2);
    assert_eq!(all("var 1..9: hidden; solve satisfy;"), [""]);
}

#[test]
fn wide_domains_and_sets_cost_little() {
    assert_eq!(
        all("var int: x :: output_var; constraint int_lin_eq([3], [x], -9000000000000); solve satisfy;").len(),
        1
    );
    let wide = "var set of 1..2: s :: output_var; constraint set_subset(s, 2..4000000000000); solve satisfy;";
    assert_eq!(all(wide), ["s = {2};", "s = {};"]);
    let long = "var set of 1..2000: s; var set of 1..2000: t; constraint set_lt(s, t); solve satisfy;";
    assert_eq!(all(long).len(), 1);
}

#[test]
fn search_follows_the_annotations() {
    let with = |search: &str| {
        first(&format!(
            "var 1..9: x :: output_var; var 2..4: y :: output_var; constraint int_lin_le([1, 1], [x, y], 9);
            solve :: {search} satisfy;"
        ))
    };
    assert_eq!(with("int_search([x, y], input_order, indomain_max, complete)"), "x = 7; y = 2;");
    assert_eq!(with("int_search([x, y], first_fail, indomain_max) :: restart_luby(10)"), "x = 5; y = 4;");
    let in_turn = "seq_search([int_search([y], smallest, indomain_median), int_search([3, x], largest, indomain_max)])";
    assert_eq!(with(in_turn), "x = 6; y = 3;");
    assert_eq!(with("warm_start_array([warm_start([x], [4]), warm_start([y], array1d(0..0, [3]))])"), "x = 4; y = 3;");
}

#[test]
fn json_means_the_same_in_any_order_of_keys() {
    let mut sections = [
        r#""variables": {"x": {"type": "int", "domain": [[1, 2], [5, 6]]}, "\u0062": {"type": "bool", "defined": true},
            "s": {"domain": [[1, 3]], "type": "set of int"}, "y": {"type": "int", "rhs": "x"}}"#,
        r#""arrays": {"a": {"a": ["x", 7], "ann": [{"id": "output_array", "args": [[{"set": [[0, 1]]}]]}]}}"#,
        r#""constraints": [{"id": "int_le_reif", "args": ["x", 5, "b"], "defines": "b"},
            {"args": [["b"], [true]], "id": "bool_clause", "ann": ["ctx_pos", {"id": "mzn_path", "args": [{"string": "p"}]}]},
            {"id": "set_eq", "args": ["s", {"set": [[1, 1], [3, 3]]}]}]"#,
        r#""output": ["y", "a", "b", "s"]"#,
        r#""solve": {"objective": "x", "method": "maximize", "ann": [{"id": "restart_geometric", "args": [1.5, 9]},
            {"id": "int_search", "args": ["a", "input_order", "indomain_max", "complete"]}]}"#,
        r#""version": "1.0""#,
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..10 {
        let text = format!("{{{}}}", sections.join(",\n"));
        assert_eq!(all(&text), ["y = 5; a = array1d(0..1, [5, 7]); b = true; s = {1, 3};"]);
        assert!(read(&text).unwrap().warnings().is_empty());
        rng.shuffle(&mut sections);
    }
}

#[test]
fn json_may_declare_a_variable_after_its_aliases() {
    let mut variables = [
        r#""x": {"type": "int", "domain": [[1, 9]]}"#,
        r#""y": {"type": "int", "rhs": "x", "domain": [[4, 20]]}"#,
        r#""z": {"type": "int", "rhs": "y", "domain": [[0, 4]]}"#,
        r#""w": {"type": "int", "rhs": "y"}"#,
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..20 {
        rng.shuffle(&mut variables);
        let rest = r#""output": ["x", "w"], "solve": {"method": "satisfy"}"#;
        assert_eq!(all(&format!(r#"{{"variables": {{{}}}, {rest}}}"#, variables.join(", "))), ["x = 4; w = 4;"]);
    }
}
