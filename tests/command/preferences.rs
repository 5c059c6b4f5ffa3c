//! Preferences in models and in the shell.

use serde_json::{Value, json};

use crate::run;

/// The model of the manual's page.
fn days() -> &'static str {
    include_str!("../../docs/preferences.md").split("```text\n").nth(1).unwrap().split("```").next().unwrap()
}

fn replies(statements: &str) -> Vec<Value> {
    run("shell --json", statements).out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_page_lists_the_best_days() {
    let answer = run("solve - --all --json", days()).json();
    assert_eq!((&answer["status"], &answer["complete"]), (&json!("optimal"), &json!(true)));
    let mut found: Vec<_> = answer["solutions"].as_array().unwrap().iter().map(|one| one["day"].as_i64()).collect();
    found.sort_unstable();
    assert_eq!(found, [Some(3), Some(5)]);

    let weighted = format!("{}comparator weighted;", days());
    let answer = run("solve - --all --json", &weighted).json();
    assert_eq!((&answer["solutions"], &answer["violated"]), (&json!([{"day": 3}]), &json!(["friday"])));
    assert!(run("solve -", &weighted).out.ends_with("it gives up: friday\n"));
}

#[test]
fn an_objective_ranks_below_all_preferences() {
    let model = "var x, y: 1..4;\nprefer 0 x <= 2;\nprefer 0 x >= 4;\nprefer 1 y == 1 -> x == 4;\nminimize y;";
    let answer = run("solve - --all --json", model).json();
    assert_eq!((&answer["objective"], &answer["solutions"]), (&json!(1), &json!([{"x": 4, "y": 1}])));
    assert!(answer["violated"][0].as_str().unwrap().ends_with(":2:1"));
}

#[test]
fn preferences_come_and_go_in_the_shell() {
    let replies = replies(&format!("{}compromises; retract late; solve; options day;", days()));
    assert_eq!(replies[4]["sets"], json!([["late", "early"], ["late", "friday"]]));
    assert_eq!((&replies[6]["status"], replies[6]["violated"].as_array().unwrap().len()), (&json!("optimal"), 1));
    assert_eq!(replies[7]["domain"], json!([[1, 5]]));
}

#[test]
fn a_generator_makes_many_and_a_variable_may_be_called_weight() {
    let replies = replies(
        "const w = [1, 5, 2]; var weight: 1..3; comparator weighted;
         prefer 0 weight w[i] is: weight == i for i in 1..3;
         prefer 1 weight >= 3;
         solve; retract is; solve;",
    );
    assert_eq!(replies[5]["solutions"], json!([{"weight": 2}]));
    assert_eq!(replies[5]["violated"].as_array().unwrap()[..2], [json!("is[1]"), json!("is[3]")]);
    assert_eq!((&replies[7]["solutions"], &replies[7]["violated"]), (&json!([{"weight": 3}]), &json!([])));
}
