//! A sequence that a deterministic automaton accepts, to domain consistency: as clauses over the unrolled automaton,
//! or by a propagator when those would be too many.

mod diagram;
mod reachability;

use tenon_domains::IntSet;
use tenon_kernel::{Lit, Solver, View};

use crate::clause::{implying, post_all, post_any};
use crate::{Arguments, Definition, Kind};

inventory::submit! {
    Definition {
        name: "regular",
        summary: "`xs` leads from `start` to one of `accepting`, where `transitions` has a row for each of the `states`, \
            with the next state for each of the `symbols`, or 0 for none.",
        parameters: &[
            Kind::Ints.named("xs"),
            Kind::Constant.named("states"),
            Kind::Constant.named("symbols"),
            Kind::Constants.named("transitions"),
            Kind::Constant.named("start"),
            Kind::Set.named("accepting"),
        ],
        validate: Some(validate),
        holds,
        post: |solver, condition, views| post(solver, condition, views.many(0), Automaton::new(views)),
        post_negation: |solver, condition, views| post_negation(solver, condition, views.many(0), Automaton::new(views)),
    }
}

fn validate(shape: &Arguments<()>) -> Result<(), String> {
    let (states, symbols, transitions) = (shape.constant(1), shape.constant(2), shape.constants(3));
    if states < 1 || symbols < 1 {
        return Err(format!("`states` and `symbols` must be at least 1, but are {states} and {symbols}"));
    }
    if i128::from(states) * i128::from(symbols) != transitions.len() as i128 {
        let length = transitions.len();
        return Err(format!("`transitions` has length {length}, but there are {states} states and {symbols} symbols"));
    }
    let named = transitions.iter().filter(|&&state| state != 0).map(|&state| ("transitions", state));
    let accepting = [shape.set(5).min(), shape.set(5).max()].into_iter().flatten().map(|state| ("accepting", state));
    match named.chain([("start", shape.constant(4))]).chain(accepting).find(|entry| !(1..=states).contains(&entry.1)) {
        Some((name, state)) => Err(format!("`{name}` names state {state}, but the states are 1 to {states}")),
        None => Ok(()),
    }
}

fn holds(values: &Arguments<i64>) -> bool {
    let symbols = values.constant(2);
    let end = values.many(0).iter().try_fold(values.constant(4), |state, symbol| {
        let is_defined = state != 0 && (1..=symbols).contains(symbol);
        is_defined.then(|| values.constants(3)[((state - 1) * symbols + symbol - 1) as usize])
    });
    end.is_some_and(|state| values.set(5).contains(state))
}

/// A complete automaton over the symbols from 1, in which state 0 is never left.
struct Automaton {
    symbols: usize,
    transitions: Vec<u32>,
    start: usize,
    is_accepting: Vec<bool>,
}

impl Automaton {
    fn new(views: &Arguments<View>) -> Self {
        let symbols = views.constant(2) as usize;
        let rows = views.constants(3).iter().map(|&state| state as u32);
        Self {
            symbols,
            transitions: std::iter::repeat_n(0, symbols).chain(rows).collect(),
            start: views.constant(4) as usize,
            is_accepting: (0..=views.constant(1)).map(|state| views.set(5).contains(state)).collect(),
        }
    }

    fn states(&self) -> usize {
        self.is_accepting.len()
    }

    fn alphabet(&self) -> IntSet {
        (1..=self.symbols as i64).into()
    }

    #[inline]
    fn next(&self, state: usize, symbol: i64) -> usize {
        self.transitions[state * self.symbols + symbol as usize - 1] as usize
    }
}

fn post(solver: &mut Solver, condition: Lit, xs: &[View], automaton: Automaton) {
    post_all(solver, condition, xs.iter().flat_map(|x| [x.ge(1), x.le(automaton.symbols as i64)]));
    match diagram::Diagram::unroll(solver, xs, &automaton) {
        Some(diagram) => diagram.post(solver, condition, xs),
        None => solver.post_if(condition, reachability::Reachability::new(xs, automaton)),
    }
}

fn post_negation(solver: &mut Solver, condition: Lit, xs: &[View], mut automaton: Automaton) {
    let too_large = automaton.symbols as i64 + 1;
    automaton.is_accepting.iter_mut().for_each(|is_accepting| *is_accepting ^= true);
    let rejected = implying(solver, |solver, rejected| post(solver, rejected, xs, automaton));
    post_any(solver, condition, xs.iter().flat_map(|x| [x.le(0), x.ge(too_large)]).chain([rejected.into()]));
}
