//! Conflicts, against brute force over documents that lack the other constraints.

use fastrand::Rng;
use tenon_ccl::{Budget, explain};
use tenon_network::{Cancel, Options};

use crate::checking::brute_force;
use crate::solving::random_document;
use crate::*;

/// Whether `text`, which has one element on each line, has a solution with only the constraints on `lines`.
fn is_soluble_with(text: &str, lines: &[u32]) -> bool {
    let is_constraint = |line: &str| line.starts_with("<CSP-relation") || line.starts_with("<CSP-exclusion");
    let kept = (1..).zip(text.lines()).filter(|(number, line)| !is_constraint(line) || lines.contains(number));
    let text: String = kept.map(|(_, line)| line).collect();
    !brute_force(&read(&text).unwrap().into_problem().unwrap()).is_empty()
}

/// Disequalities, and tables stated as tuple variables, whose equalities the lowering does not keep as constraints.
fn tables_and_disequalities(mut rng: Rng) -> String {
    let mut parts: Vec<_> = (0..4).map(|index| variable(&format!("v{index}"), 1, &list(1, "a b c", ""))).collect();
    for table in 0..2 {
        let mut term = || ["a", "b", "c"][rng.usize(..3)];
        let rows: String = (0..3).map(|_| format!("({},{}) ", term(), term())).collect();
        parts.push(variable(&format!("t{table}"), 2, &list(2, &rows, "")));
        for slot in [1, 2, rng.usize(1..3)] {
            parts.push(relation(&format!("v{} t{table}", rng.usize(..4)), "Equality", &format!("(1,{slot})"), ""));
        }
    }
    for _ in 0..4 {
        let first = rng.usize(..3);
        parts.push(relation(&format!("v{first} v{}", rng.usize(first + 1..4)), "Inequality", "(1,1)", ""));
    }
    parts.push(exclusion("v0", &["a"], ""));
    rng.shuffle(&mut parts);
    format!("<CSP>\n{}\n</CSP>", parts.join("\n"))
}

#[test]
fn conflicts_are_insoluble_and_minimal() {
    let mut by_size = [0; 4];
    for seed in 0..2000 {
        let text = if seed % 10 == 0 { tables_and_disequalities(Rng::with_seed(seed)) } else { random_document(seed) };
        let Ok(Some(problem)) = read(&text).map(Expression::into_problem) else { continue };
        if !brute_force(&problem).is_empty() {
            continue;
        }
        let conflict = explain(&problem, &Options::new(), Budget::UNLIMITED).unwrap();
        let lines: Vec<u32> = conflict.members.iter().map(|member| member.position().line).collect();
        assert!(conflict.is_minimal && !is_soluble_with(&text, &lines), "seed {seed}, {lines:?}:\n{text}");
        for spared in 0..lines.len() {
            let rest = [&lines[..spared], &lines[spared + 1..]].concat();
            assert!(is_soluble_with(&text, &rest), "seed {seed}, {rest:?}:\n{text}");
        }
        by_size[lines.len().min(3)] += 1;
    }
    assert!(by_size.iter().all(|&count| count >= 10), "{by_size:?}");
}

#[test]
fn a_cancelled_explanation_keeps_all_suspects() {
    let parts = [
        variable("x", 1, &list(1, "a b", "")),
        exclusion("x", &["a"], ""),
        exclusion("x", &["b"], ""),
        exclusion("x", &["c"], ""),
    ];
    let (problem, cancel) = (problem(&parts.concat()), Cancel::new());
    cancel.trigger();
    let conflict = explain(&problem, &Options::new().cancel_on(&cancel), Budget::UNLIMITED).unwrap();
    assert_eq!((conflict.members.len(), conflict.is_minimal), (3, false));
}
