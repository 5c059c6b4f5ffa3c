//! What arithmetic says of a length's remainder, as a membership. That refutes what no search through lengths would.

use tenon_kernel::{Lit, Solver, View};

use super::Strings;
use crate::linear::Sum;

/// No longer period is found in an equation.
const MAX_PERIOD: i128 = 1 << 10;
/// A remainder by more than this gets no membership for each of its values.
const MAX_REMAINDERS: i64 = 32;

impl Strings {
    /// Posts what `sum = 0` implies for the remainders of lengths, if `condition` is true. `measured` gives the string
    /// that a view is the length of.
    pub fn note_equation(
        &self,
        solver: &mut Solver,
        condition: Lit,
        sum: &Sum,
        measured: impl Fn(View) -> Option<View>,
    ) {
        let mut sum = sum.clone();
        sum.normalise(solver);
        for (index, &(weight, x)) in sum.terms.iter().enumerate() {
            let Some((string, weight)) = measured(x).map(|s| (s, weight)).or_else(|| Some((measured(-x)?, -weight)))
            else {
                continue;
            };
            let mut others = sum.terms.iter().enumerate().filter(|other| other.0 != index);
            let common = others.try_fold(0, |common, (_, term)| Some(gcd(common, term.0)).filter(|&next| next > 1));
            let Some(modulus @ 2..=MAX_PERIOD) = common else { continue };
            let period = modulus / gcd(modulus, weight.abs());
            let fits = |rest: &i128| (weight % modulus * rest + sum.constant % modulus) % modulus == 0;
            if let Some(rest) = (0..period).find(fits).filter(|_| period > 1) {
                self.post_period(solver, condition, string, period as u64, rest as u64);
            }
        }
    }

    /// Posts what each value of `remainder`, which is the length of `s` modulo `period`, says of `s`.
    pub fn note_remainder(&self, solver: &mut Solver, s: View, period: i64, remainder: View) {
        if !(2..=MAX_REMAINDERS).contains(&period) {
            return;
        }
        for rest in 0..period {
            let condition = solver.literal(remainder.eq(rest));
            self.post_period(solver, condition, s, period as u64, rest as u64);
        }
    }

    fn post_period(&self, solver: &mut Solver, condition: Lit, s: View, period: u64, rest: u64) {
        let language = self.with_store(|store| {
            let [period, rest] = [period, rest].map(|count| store.lengths(count..=count));
            let periods = store.repeat(period, 0..);
            store.concat(periods, rest)
        });
        self.post(solver, condition, super::Test::Member(s, language), true);
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
