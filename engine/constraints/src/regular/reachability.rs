//! Pesant's forward and backward passes, in one bit for each position and state. Reasons are lazy and minimal, as in
//! Gange, Stuckey and Szymanek, "MDD propagators with explanation" (2011).

use tenon_kernel::{Atom, Context, Lazy, Outcome, Past, Priority, Propagator, Subscriptions, View};

use super::Automaton;
use crate::bits::ones;

const FAILURE: u32 = u32::MAX;
/// The hint for a removal whose position and symbol do not fit in one.
const UNNAMED: u32 = u32::MAX - 1;

/// A set of states for each position.
struct StateSets {
    words: Vec<u64>,
    width: usize,
}

impl StateSets {
    fn new(positions: usize, states: usize) -> Self {
        Self { words: vec![0; positions * states.div_ceil(64)], width: states.div_ceil(64) }
    }

    fn has(&self, position: usize, state: usize) -> bool {
        self.words[position * self.width + state / 64] >> (state % 64) & 1 == 1
    }

    fn set(&mut self, position: usize, state: usize, is_member: bool) {
        let word = &mut self.words[position * self.width + state / 64];
        *word = *word & !(1 << (state % 64)) | u64::from(is_member) << (state % 64);
    }

    /// Replaces the contents of `states` by the set at `position`.
    fn list(&self, position: usize, states: &mut Vec<usize>) {
        states.clear();
        for (index, &word) in self.words[position * self.width..][..self.width].iter().enumerate() {
            states.extend(ones(word).map(|bit| index * 64 + bit));
        }
    }
}

pub(super) struct Reachability {
    xs: Vec<View>,
    automaton: Automaton,
    live: StateSets,
    states: Vec<usize>,
    /// The symbols of one variable, and whether each lies on an accepted path.
    symbols: Vec<(i64, bool)>,
}

impl Reachability {
    pub fn new(xs: &[View], automaton: Automaton) -> Self {
        let live = StateSets::new(xs.len() + 1, automaton.states());
        Self { xs: xs.to_vec(), automaton, live, states: Vec::new(), symbols: Vec::new() }
    }

    fn load(&mut self, context: &mut Context<'_>, position: usize) -> Outcome {
        let x = self.xs[position];
        let symbols = context.min(x).max(1)..=context.max(x).min(self.automaton.symbols as i64);
        self.symbols.clear();
        self.symbols.extend(symbols.filter(|&symbol| context.contains(x, symbol)).map(|symbol| (symbol, false)));
        self.live.list(position, &mut self.states);
        if position.is_multiple_of(64) { context.check_limits() } else { Ok(()) }
    }

    /// The states from which some allowed symbols lead to acceptance.
    fn finishing(&self, allows: impl Fn(usize, i64) -> bool) -> StateSets {
        let (automaton, length) = (&self.automaton, self.xs.len());
        let mut sets = StateSets::new(length + 1, automaton.states());
        (0..automaton.states()).for_each(|state| sets.set(length, state, automaton.is_accepting[state]));
        for position in (0..length).rev() {
            let symbols: Vec<i64> = (1..=automaton.symbols as i64).filter(|&symbol| allows(position, symbol)).collect();
            for state in 0..automaton.states() {
                let finishes = symbols.iter().any(|&symbol| sets.has(position + 1, automaton.next(state, symbol)));
                sets.set(position, state, finishes);
            }
        }
        sets
    }
}

impl Propagator for Reachability {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().for_each(|&x| on.change(x));
        on.priority(Priority::Slow);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        let length = self.xs.len();
        self.live.words.fill(0);
        self.live.set(0, self.automaton.start, true);
        for position in 0..length {
            self.load(context, position)?;
            for &state in &self.states {
                self.symbols
                    .iter()
                    .for_each(|way| self.live.set(position + 1, self.automaton.next(state, way.0), true));
            }
        }
        self.live.list(length, &mut self.states);
        if !self.states.iter().any(|&state| self.automaton.is_accepting[state]) {
            return context.fail(Lazy(FAILURE));
        }
        self.states.iter().for_each(|&state| self.live.set(length, state, self.automaton.is_accepting[state]));
        for position in (0..length).rev() {
            self.load(context, position)?;
            for &state in &self.states {
                let mut is_live = false;
                for (symbol, is_supported) in &mut self.symbols {
                    let finishes = self.live.has(position + 1, self.automaton.next(state, *symbol));
                    *is_supported |= finishes;
                    is_live |= finishes;
                }
                self.live.set(position, state, is_live);
            }
            for &(symbol, _) in self.symbols.iter().filter(|way| !way.1) {
                let hint = (position * self.automaton.symbols + symbol as usize - 1).min(UNNAMED as usize);
                context.set(self.xs[position].ne(symbol), Lazy(hint as u32))?;
            }
        }
        Ok(())
    }

    fn explain(&self, past: Past<'_>, _: Atom, hint: u32, reason: &mut Vec<Atom>) {
        if hint == UNNAMED {
            return self.xs.iter().for_each(|&x| past.describe(x, reason));
        }
        let (automaton, code) = (&self.automaton, hint as usize);
        let assumed = |position| {
            (hint != FAILURE && position == code / automaton.symbols).then_some((code % automaton.symbols) as i64 + 1)
        };
        let finishing = self.finishing(|position, symbol| {
            assumed(position).map_or_else(|| past.contains(self.xs[position], symbol), |only| only == symbol)
        });
        // A removed symbol is named only if it would open a path to acceptance. Otherwise it counts as allowed.
        let mut reached = StateSets::new(self.xs.len() + 1, automaton.states());
        let mut states = vec![automaton.start];
        for (position, x) in self.xs.iter().enumerate() {
            for symbol in assumed(position).map_or(1..=automaton.symbols as i64, |only| only..=only) {
                let targets = states.iter().map(|&state| automaton.next(state, symbol));
                if targets.clone().any(|target| finishing.has(position + 1, target)) {
                    reason.push(x.ne(symbol));
                } else {
                    targets.for_each(|target| reached.set(position + 1, target, true));
                }
            }
            reached.list(position + 1, &mut states);
        }
    }
}

#[cfg(test)]
mod tests {
    use tenon_domains::IntSet;
    use tenon_kernel::{Limits, Lit, Solver};

    use super::super::diagram::Diagram;
    use super::*;

    /// No automaton that is small enough for brute force gets the propagator, so it is posted here by hand.
    #[test]
    fn both_forms_are_domain_consistent_and_reasons_hold() {
        for seed in 0..400 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let transitions = (0..15).map(|cell| if cell < 3 { 0 } else { rng.u32(..5) }).collect();
            let is_accepting = (0..5).map(|state| state > 0 && rng.bool()).collect();
            let automaton = Automaton { symbols: 3, transitions, start: 1, is_accepting };
            let removed: Vec<(usize, i64)> = (0..3).map(|at| (at + rng.usize(..2), rng.i64(1..=3))).collect();
            let words = (0..81).map(|code| [code % 3 + 1, code / 3 % 3 + 1, code / 9 % 3 + 1, code / 27 + 1]);
            let end = |word: &[i64; 4]| word.iter().fold(1, |state, &symbol| automaton.next(state, symbol));
            let accepted: Vec<[i64; 4]> = words.filter(|word| automaton.is_accepting[end(word)]).collect();

            let mut solver = Solver::fixed();
            let xs: Vec<View> = (0..4).map(|_| solver.new_int(&(1..=3).into())).collect();
            if seed % 2 == 0 {
                Diagram::unroll(&solver, &xs, &automaton).unwrap().post(&mut solver, Lit::TRUE, &xs);
            } else {
                solver.post(Reachability::new(&xs, automaton));
                assert_eq!(solver.propagate(&Limits::default()).is_ok(), !accepted.is_empty(), "seed {seed}");
                if accepted.is_empty() {
                    continue;
                }
                let decisions: Vec<Atom> = removed.iter().map(|&(at, symbol)| xs[at].ne(symbol)).collect();
                for inference in solver.replay(&decisions) {
                    assert!(inference.premises_held, "seed {seed}");
                    for word in &accepted {
                        let mut witness = Solver::fixed();
                        let ys: Vec<View> = (0..4).map(|_| witness.new_int(&(1..=3).into())).collect();
                        ys.iter().zip(word).for_each(|(y, &symbol)| witness.add_clause([y.ge(symbol)]));
                        ys.iter().zip(word).for_each(|(y, &symbol)| witness.add_clause([y.le(symbol)]));
                        let holds = |atom: &Atom| witness.domains().holds(*atom);
                        assert!(!inference.premises.iter().all(holds) || holds(&inference.conclusion), "seed {seed}");
                    }
                }
            }
            removed.iter().for_each(|&(at, symbol)| solver.add_clause([xs[at].ne(symbol)]));
            let left: Vec<_> =
                accepted.iter().filter(|word| removed.iter().all(|gone| word[gone.0] != gone.1)).collect();
            assert_eq!(solver.propagate(&Limits::default()).is_ok(), !left.is_empty(), "seed {seed}");
            for (at, &x) in xs.iter().enumerate().filter(|_| !left.is_empty()) {
                assert_eq!(solver.report(x), left.iter().map(|word| word[at]).collect::<IntSet>(), "seed {seed}");
            }
        }
    }
}
