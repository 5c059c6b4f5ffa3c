//! One harness for every registered constraint: it is compared with brute force as posted, negated, reified and
//! retracted, and every explanation that it gives is replayed.
//!
//! `TENON_CONSTRAINT=name,name` picks constraints, and `TENON_CASES=n` sets the number of cases for each.

mod arithmetic;
mod case;
mod counting;
mod manual;
mod properties;
mod samples;
mod scheduling;

use case::Case;
use tenon_constraints::Definition;

fn for_each_case(property: fn(&Case, &mut fastrand::Rng)) {
    let only = std::env::var("TENON_CONSTRAINT").ok();
    let cases = std::env::var("TENON_CASES").map_or(120, |count| count.parse().unwrap());
    let chosen = |name| only.as_ref().is_none_or(|only| only.split(',').any(|wanted| wanted == name));
    for definition in Definition::all().filter(|definition| chosen(definition.name)) {
        let mut outcomes = [false; 2];
        for seed in 0..cases {
            let mut rng = fastrand::Rng::with_seed(seed);
            let case = Case::random(definition, &mut rng);
            case.assignments.iter().for_each(|(_, holds)| outcomes[usize::from(*holds)] = true);
            let run = std::panic::AssertUnwindSafe(|| property(&case, &mut rng));
            assert!(std::panic::catch_unwind(run).is_ok(), "seed {seed} fails: {case}");
        }
        assert_eq!(outcomes, [true; 2], "the cases of `{}` never satisfy it, or never violate it", definition.name);
    }
}

#[test]
fn solutions_are_those_of_brute_force() {
    for_each_case(properties::solutions_match);
}

#[test]
fn a_retracted_constraint_leaves_no_trace() {
    for_each_case(properties::retraction_is_clean);
}

#[test]
fn every_explanation_replays() {
    for_each_case(properties::explanations_replay);
}
