//! Flags, annotations and endings, as they pass through MiniZinc.

use crate::minizinc;

/// Pigeons in one hole too few. Placing all but one is quick, and showing that no more fit takes for ever.
const PIGEONS: &str = "array[1..30] of var 0..29: hole;
    constraint forall (i, j in 1..30 where i < j) (hole[i] = 0 \\/ 2 * hole[i] + i != 2 * hole[j] + i);
    var int: placed = count (h in hole) (h > 0); output [\"placed\\n\"];";

#[test]
#[ignore = "needs minizinc"]
fn each_command_of_the_manual_prints_what_the_page_shows() {
    let page = include_str!("../../docs/minizinc.md");
    let examples: Vec<&str> = page.split("```").flat_map(|block| block.split("$ minizinc ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (args, shown) = example.split_once('\n').unwrap();
        assert_eq!(minizinc(args, ""), shown);
    }
}

#[test]
#[ignore = "needs minizinc"]
fn the_standard_flags_are_passed_on() {
    let out = minizinc("--solver tenon -n 2 -f -s -r 7 -p 2 -t 60000 -", "var 1..5: x; solve satisfy;");
    assert_eq!(out.matches("x = ").count(), 2, "{out}");
    assert!(out.contains("%%%mzn-stat: failures=0") && !out.contains("=========="), "{out}");

    let climb = "var 1..3: x; solve :: int_search([x], input_order, indomain_min) maximize x;";
    assert_eq!(minizinc("--solver tenon -i -", climb).matches("x = ").count(), 3);
    assert_eq!(minizinc("--solver tenon -", climb), "x = 3;\n----------\n==========\n");
}

#[test]
#[ignore = "needs minizinc"]
fn a_time_limit_gives_the_best_so_far_and_is_no_error() {
    let best = minizinc("--solver tenon --solver-time-limit 500 -", &format!("{PIGEONS} solve maximize placed;"));
    assert_eq!(best, "placed\n----------\n");
    let none = minizinc("--solver tenon --solver-time-limit 200 -", &format!("{PIGEONS} constraint placed = 30;"));
    assert_eq!(none, "=====UNKNOWN=====\n");
}

#[test]
#[ignore = "needs minizinc"]
fn search_annotations_are_understood() {
    let model = "array[0..1] of var 1..3: x; var bool: b; var set of 1..3: s; constraint card(s) = 1;
        solve :: restart_geometric(1.5, 100) :: warm_start_array([warm_start(x, array1d(0..1, [3, 3]))])
            :: seq_search([int_search(x, first_fail, indomain_max), bool_search([b], input_order, indomain_max),
                           set_search([s], input_order, indomain_max)]) satisfy;
        output [\"\\(sum(x)) \\(b) \\(max(s))\\n\"];";
    assert_eq!(minizinc("--solver tenon -", model), "6 true 3\n----------\n");
}
