//! What must hold for every case.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fastrand::Rng;
use tenon_kernel::{
    Atom, Domains, Ending, Goal, Limits, Lit, Phase, Search, Solver, Strategy, ValueChoice, VariableChoice, View,
};

use crate::case::Case;

/// How the constraint is tied to a Boolean, which comes last in each solution.
#[derive(Clone, Copy, Debug)]
enum Form {
    Posted,
    Negated,
    Implied,
    Reified,
}

const FORMS: [Form; 4] = [Form::Posted, Form::Negated, Form::Implied, Form::Reified];

impl Form {
    fn post(self, case: &Case, solver: &mut Solver, xs: &[View], flag: Lit) {
        let views = case.views(solver, xs);
        let (holds, fails) = match self {
            Self::Posted => (Some(Lit::TRUE), None),
            Self::Negated => (None, Some(Lit::TRUE)),
            Self::Implied => (Some(flag), None),
            Self::Reified => (Some(flag), Some(!flag)),
        };
        holds.into_iter().for_each(|condition| (case.definition.post)(solver, condition, &views));
        fails.into_iter().for_each(|condition| (case.definition.post_negation)(solver, condition, &views));
    }

    fn allows(self, holds: bool, flag: bool) -> bool {
        match self {
            Self::Posted => holds,
            Self::Negated => !holds,
            Self::Implied => holds || !flag,
            Self::Reified => holds == flag,
        }
    }
}

fn expected(case: &Case, allows: impl Fn(bool, bool) -> bool) -> Vec<Vec<i64>> {
    let both = case.assignments.iter().flat_map(|entry| [(entry, false), (entry, true)]);
    let allowed = both.filter(|&(entry, flag)| allows(entry.1, flag));
    allowed.map(|(entry, flag)| [entry.0.as_slice(), &[flag.into()]].concat()).collect()
}

/// The variables of the case and the flag, and the flag again.
fn declare(case: &Case, solver: &mut Solver) -> (Vec<View>, Lit) {
    let (mut xs, flag) = (case.declare(solver), solver.new_bool());
    xs.push(flag.into());
    (xs, flag)
}

/// Only a search that would never end meets it.
fn guard() -> Limits {
    Limits { deadline: Some(Instant::now() + Duration::from_secs(15)), cancel: None }
}

fn random_search(xs: &[View], rng: &mut Rng) -> Search {
    let strategy = rng.choice([Strategy::Learning, Strategy::Weighted, Strategy::Guided, Strategy::Guided]).unwrap();
    let value = rng.choice([ValueChoice::Random, ValueChoice::Split, ValueChoice::NotMax]).unwrap();
    let guide = vec![Phase { views: xs.to_vec(), variable: VariableChoice::Random, value }];
    Search {
        goal: Goal::Enumerate(xs.to_vec()),
        strategy,
        guide,
        seed: rng.u64(..),
        limits: guard(),
        ..Search::default()
    }
}

fn solutions(solver: &mut Solver, xs: &[View], rng: &mut Rng) -> Vec<Vec<i64>> {
    let mut found = Vec::new();
    let ending = solver.solve(&random_search(xs, rng), &mut |domains| {
        found.push(xs.iter().map(|&x| domains.value(x).unwrap()).collect::<Vec<_>>());
        ControlFlow::Continue(())
    });
    assert!(matches!(ending, Ok(Ending::Exhausted { .. })), "{ending:?}");
    found.sort();
    found
}

fn random_solver(rng: &mut Rng) -> Solver {
    if rng.bool() { Solver::fixed() } else { Solver::editable() }
}

pub fn solutions_match(case: &Case, rng: &mut Rng) {
    for form in FORMS {
        let mut solver = random_solver(rng);
        let (xs, flag) = declare(case, &mut solver);
        if rng.bool() {
            case.restrict(&mut solver, &xs);
        }
        form.post(case, &mut solver, &xs, flag);
        case.restrict(&mut solver, &xs);
        assert_eq!(
            solutions(&mut solver, &xs, rng),
            expected(case, |holds, flag| form.allows(holds, flag)),
            "{form:?}"
        );
    }
}

pub fn retraction_is_clean(case: &Case, rng: &mut Rng) {
    let mut solver = Solver::editable();
    let (xs, flag) = declare(case, &mut solver);
    case.restrict(&mut solver, &xs);
    let form = rng.choice(FORMS).unwrap();
    let (group, ()) = solver.group(|solver| form.post(case, solver, &xs, flag));

    // What the constraint infers from other constraints must go when they do, in any order.
    let mut others = Vec::new();
    for _ in 0..3 {
        let atom = random_atom(case, &xs, rng);
        others.push(solver.group(|solver| solver.add_clause([atom])).0);
        _ = solver.propagate(&guard());
    }
    rng.shuffle(&mut others);
    for other in others {
        if rng.bool() {
            solutions(&mut solver, &xs, rng);
        }
        solver.retract(other);
    }
    assert_eq!(solutions(&mut solver, &xs, rng), expected(case, |holds, flag| form.allows(holds, flag)), "{form:?}");

    solver.retract(group);
    assert_eq!(solutions(&mut solver, &xs, rng), expected(case, |_, _| true), "{form:?}, retracted");
}

fn random_atom(case: &Case, xs: &[View], rng: &mut Rng) -> Atom {
    let index = rng.usize(..xs.len());
    let sample = &rng.choice(&case.assignments).unwrap().0;
    let (x, value) = (xs[index], sample.get(index).copied().unwrap_or(rng.i64(0..=1)));
    rng.choice([x.ge(value), x.le(value), x.eq(value), x.ne(value), x.ne(value)]).unwrap()
}

/// Every solution of the constraint alone, auxiliary variables included, must bear out every explanation.
pub fn explanations_replay(case: &Case, rng: &mut Rng) {
    const MAX_WITNESSES: usize = 1500;
    let mut solver = random_solver(rng);
    let (xs, flag) = declare(case, &mut solver);
    let form = rng.choice(FORMS).unwrap();
    form.post(case, &mut solver, &xs, flag);
    case.restrict(&mut solver, &xs);
    if solver.propagate(&guard()).is_err() {
        return assert_eq!(expected(case, |holds, flag| form.allows(holds, flag)), Vec::<Vec<i64>>::new());
    }
    let mut inferences = Vec::new();
    for _ in 0..6 {
        let mut decisions: Vec<Atom> = (0..10).map(|_| random_atom(case, &xs, rng)).collect();
        decisions.insert(rng.usize(..6), flag.is(rng.u8(..4) > 0).into());
        inferences.extend(solver.replay(&decisions));
    }
    inferences.iter().for_each(|inference| assert!(inference.premises_held, "{form:?}: {inference:?}"));

    let mut witnesses = 0;
    let mut bear_out = |domains: &Domains| {
        for inference in &inferences {
            let applies = inference.premises.iter().all(|&atom| domains.holds(atom));
            assert!(!applies || domains.holds(inference.conclusion), "{form:?}: a solution refutes {inference:?}");
        }
        witnesses += 1;
        if witnesses < MAX_WITNESSES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let search = Search { strategy: Strategy::Weighted, ..random_search(&xs, rng) };
    solver.solve(&search, &mut bear_out).unwrap();
}
