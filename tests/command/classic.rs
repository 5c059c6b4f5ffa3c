//! `--algorithm` and `--before`.

use crate::*;

/// Each has three solutions.
const PROBLEMS: [&str; 3] = [
    "var x, y: 1..3; constraint x < y;",
    "var 1..3: x :: output_var;\nvar 1..4: y;\nconstraint int_lt(x, y);\nsolve satisfy;",
    "(declare-const a Bool) (declare-const b Bool) (assert (or a b)) (check-sat)",
];

#[test]
fn each_algorithm_counts_the_solutions_and_its_work() {
    for problem in PROBLEMS {
        for algorithm in ["bt", "bj --before ac3", "cbj", "fc", "fla --before ac3.1"] {
            let answer = run(&format!("solve - --count --json --stats --algorithm {algorithm}"), problem).json();
            assert_eq!(answer["count"], 3, "{algorithm}: {problem}");
            assert!(["nodes", "checks"].iter().all(|name| answer["statistics"][name].as_u64() >= Some(3)), "{answer}");
        }
    }
}

#[test]
fn what_an_algorithm_cannot_do_is_an_error() {
    let refused = run("solve - --algorithm bt", "var x: 0..5000000;");
    assert!(refused.status == 2 && refused.err.contains("`x` has more than"), "{}", refused.err);
    assert_eq!(run("solve - --before ac3", "").status, 2);
}
