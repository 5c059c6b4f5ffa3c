//! The double that is nearest to a real expression, for code outside the engine to take as an argument.

use std::sync::{Arc, Mutex};

use tenon_domains::real::{Rational, nearest};
use tenon_kernel::{Atom, Context, Domains, Lit, Outcome, Priority, Propagator, Solver, Subscriptions, View};

use super::builder::{Builder, Id, Node};
use super::formula::Formula;
use super::leaf::{Leaf, Scale};
use super::{Claim, Test, Theory, doubles, lock};
use crate::clause;
use crate::linear::Relation;

/// The [rank](doubles) of the double nearest to `x`, with ties to even, wherever `given` is true. Search fixes it, and
/// witnesses give it under the name `origin`.
pub fn define_double(solver: &mut Solver, given: Lit, builder: &mut Builder, x: Id, origin: usize) -> View {
    if let Some(value) = builder.value(x) {
        return View::constant(doubles::rank(nearest(value)));
    }
    if let &Node::Integer(rank, Scale::Decimal) = builder.node(x) {
        return rank;
    }
    let rank = doubles::variable(solver);
    let parity = solver.new_passive(&(0..=1).into());
    let is_odd = clause::all(solver, [parity.ge(1)]);
    clause::post_all(solver, !given, [rank.ge(0), rank.le(0), parity.le(0)]);
    let ends = [(Scale::Start, Relation::Ge, Relation::Gt), (Scale::End, Relation::Le, Relation::Lt)];
    for (scale, relation, strict) in ends {
        let end = builder.scaled_integer(rank, scale);
        let offset = builder.difference(x, end);
        let test = Test::new(builder, offset);
        test.post(solver, given, relation, Some(Claim { origin, value: rank }));
        test.post(solver, is_odd, strict, None);
    }
    let (formula, theory) = (Arc::new(builder.formula(x)), solver.shared::<Theory>());
    lock(&theory).arguments.push((rank, formula.clone()));
    solver.post_if(given, Rounding { rank, is_odd, formula, theory });
    rank
}

/// Tells whether a rank loses its ties, and rounds exactly what holds no real variable.
struct Rounding {
    rank: View,
    is_odd: Lit,
    formula: Arc<Formula>,
    theory: Arc<Mutex<Theory>>,
}

impl Rounding {
    fn exact_value(&self, domains: &Domains) -> Option<Rational> {
        let is_known =
            |leaf: &Leaf| leaf.scale.zip(domains.value(leaf.view)).is_some_and(|(scale, n)| scale.is_exact(n));
        self.formula.leaves.iter().all(is_known).then_some(())?;
        let mut builder = Builder::default();
        let x = self.formula.instantiate(&mut builder, |x| domains.min(x));
        builder.value(x).cloned()
    }
}

impl Propagator for Rounding {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.fixed(self.rank);
        on.fixed(self.is_odd.into());
        self.formula.leaves.iter().filter(|leaf| leaf.scale.is_some()).for_each(|leaf| on.fixed(leaf.view));
        on.priority(Priority::Linear);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if let Some(value) = self.exact_value(context) {
            let why: Vec<Atom> = self.formula.leaves.iter().map(|leaf| leaf.view.eq(context.min(leaf.view))).collect();
            let rank = doubles::rank(nearest(&value));
            context.set(self.rank.ge(rank), &why[..])?;
            context.set(self.rank.le(rank), &why[..])?;
        }
        let Some(rank) = context.value(self.rank) else { return Ok(()) };
        let is_odd = doubles::value(rank).to_bits() % 2 == 1;
        context.set(self.is_odd.is(is_odd).into(), [self.rank.eq(rank)])
    }
}

impl Drop for Rounding {
    fn drop(&mut self) {
        let arguments = &mut lock(&self.theory).arguments;
        arguments.iter().rposition(|argument| argument.0 == self.rank).map(|index| arguments.remove(index));
    }
}
