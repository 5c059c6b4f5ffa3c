//! The checker, against solutions worked out from the definition.

use std::collections::BTreeSet;

use tenon_ccl::{Checker, Term, Values};

use crate::*;

/// The values of all variables, end to end, of each assignment that the checker accepts.
pub fn brute_force(problem: &Problem) -> BTreeSet<Vec<Term>> {
    let mut assignments = BTreeSet::from([Vec::new()]);
    for variable in &problem.variables {
        let mut values = BTreeSet::new();
        for offer in &variable.offers {
            match &offer.values {
                Values::Listed(list) => values.extend(
                    list.chunks(variable.arity()).map(|ids| ids.iter().map(|&id| problem.terms.term(id)).collect()),
                ),
                Values::Ranges(ranges) => {
                    values.extend(ranges.iter().fold(BTreeSet::from([vec![]]), |heads, range| {
                        product(&heads, &(range.0..=range.1).map(|n| vec![Term::Whole(n)]).collect())
                    }))
                }
            }
        }
        assignments = product(&assignments, &values);
    }
    let mut checker = Checker::new(problem);
    assignments.retain(|assignment| checker.check(assignment).is_ok());
    assignments
}

fn product(heads: &BTreeSet<Vec<Term>>, tails: &BTreeSet<Vec<Term>>) -> BTreeSet<Vec<Term>> {
    heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat())).collect()
}

#[track_caller]
fn assert_solutions(parts: &[String], expected: &[&str]) {
    let problem = problem(&parts.concat());
    let spell = |terms: &Vec<Term>| terms.iter().map(|&term| problem.terms.text(term)).collect::<Vec<_>>().join(" ");
    let found: BTreeSet<String> = brute_force(&problem).iter().map(spell).collect();
    assert_eq!(found, expected.iter().map(|&solution| solution.to_owned()).collect());
}

fn scalar(name: &str, values: &str) -> String {
    variable(name, 1, &list(1, values, ""))
}

#[test]
fn each_relation_has_its_meaning_and_a_star_satisfies_it() {
    for (kind, expected) in [
        ("Equality", &["010 10"][..]),
        ("Inequality", &["9 10", "11 10"]),
        ("GreaterThan", &["11 10"]),
        ("LessThan", &["9 10"]),
        ("GreatherThanEqual", &["010 10", "11 10"]),
        ("LessThanEqual", &["9 10", "010 10"]),
        ("Empty", &[]),
    ] {
        let parts = [scalar("x", "9 010 11 *"), scalar("y", "10"), relation("x y", kind, "", "")];
        assert_solutions(&parts, &[expected, &["* 10"]].concat());
    }
}

#[test]
fn one_word_makes_two_slots_compare_as_text() {
    assert_solutions(&[scalar("x", "1 01"), scalar("y", "1 none"), relation("x y", "Equality", "", "")], &["1 1"]);
}

#[test]
fn a_relation_holds_for_each_pair_of_slots() {
    let (x, y) = (variable("x", 2, &ranges("1..2 1..2", "")), variable("y", 2, &value(&["1", "1"], "")));
    assert_solutions(&[x, y, relation("x y", "Inequality", "", "")], &["2 2 1 1"]);
}

#[test]
fn an_exclusion_compares_like_an_equality_but_a_star_is_only_itself() {
    assert_solutions(&[scalar("x", "1 2.0 *"), exclusion("x", &["02"], "")], &["1", "*"]);
    assert_solutions(&[scalar("x", "1 2.0 *"), exclusion("x", &["*"], "")], &["1", "2.0"]);
}

#[test]
fn sources_are_alternatives_unless_they_sit_on_the_same_values() {
    let constraints = relation("x y", "Equality", "", "T1") + &relation("x y", "GreaterThanEqual", "", "T2");
    let with = |domain: String| [variable("x", 1, &domain), variable("y", 1, &domain), constraints.clone()];
    assert_solutions(&with(list(1, "a b", "T1") + &list(1, "b c", "T2")), &["a a", "b b", "c b", "c c"]);
    assert_solutions(&with(list(1, "a b", "T1 T2")), &["a a", "b b"]);
    assert_solutions(&with(list(1, "a b", "")), &["a a", "b b"]);
    assert_solutions(&with(list(1, "a", "T1 T2") + &list(1, "b", "")), &["a a", "b b"]);
}

#[test]
fn a_value_that_is_not_offered_is_refused_by_scan_and_by_search() {
    let problem = problem(&variable("x", 2, &(list(2, "(3,1) (1,2) (2,3)", "") + &ranges("7..8 7..7", ""))));
    let mut checker = Checker::new(&problem);
    for _ in 0..3 {
        for (value, offered) in [([1, 2], true), ([2, 1], false), ([8, 7], true), ([7, 8], false), ([3, 1], true)] {
            assert_eq!(checker.check(&value.map(Term::Whole)).is_ok(), offered, "{value:?}");
        }
    }
    assert!(checker.check(&[Term::Whole(1)]).is_err());
}
