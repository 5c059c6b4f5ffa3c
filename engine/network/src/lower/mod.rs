//! From expressions to clauses and propagators. Every front end goes through here.
//!
//! Lowering never fails. An intermediate result that may leave the range of integers gets a variable that stops at
//! ±[`HUGE`](tenon_kernel::HUGE), and its constraint is waived while the variable is there. So overflow never loses
//! a solution: the checker, which computes exactly, has the last word on such an assignment.

mod algebra;
mod boolean;
pub(crate) mod calls;
mod cliques;
mod counts;
mod fixed;
mod integer;
mod presolve;
pub(crate) mod reals;
pub(crate) mod strings;
pub(crate) mod time;

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_constraints::linear::Sum;
use tenon_constraints::reals::Builder;
use tenon_kernel::{Atom, Limits, Lit, Solver, View};

pub(crate) use fixed::{Compiled, conjuncts, suitable_strategy};

use crate::expr::{Arithmetic, Op, Term};
use crate::value::Interned;

/// Lowers the terms of one constraint, or of all the constraints of a fixed solver.
pub(crate) struct Lowering<'a> {
    solver: &'a mut Solver,
    /// By the index of the variable.
    views: &'a [View],
    interned: &'a Interned,
    /// What the nodes that occur more than once became.
    shared: FxHashMap<usize, Lowered>,
    /// What equal sums and equal applications became, however they were written.
    sums: FxHashMap<Sum, View>,
    applications: FxHashMap<(Arithmetic, Vec<View>), (View, Lit)>,
    /// The real expressions, and what the real nodes that occur more than once became.
    reals: Builder,
    shared_reals: FxHashMap<usize, reals::Shared>,
    /// By the name of a real term: the rank of the double nearest to it.
    doubles: FxHashMap<usize, View>,
    /// The attributes that are tied to their objects.
    tied: FxHashSet<View>,
    /// The strings that are measured, by their lengths.
    measured: FxHashMap<View, View>,
    /// Literals that say that the terms under the nearest comparison are defined.
    defined: Vec<Lit>,
    /// Atoms that say that an intermediate result of this constraint is out of range.
    overflows: Vec<Atom>,
}

#[derive(Clone)]
struct Lowered {
    view: View,
    defined: Vec<Lit>,
    overflows: Vec<Atom>,
}

impl<'a> Lowering<'a> {
    pub fn new(solver: &'a mut Solver, views: &'a [View], interned: &'a Interned) -> Self {
        Self {
            solver,
            views,
            interned,
            shared: FxHashMap::default(),
            sums: FxHashMap::default(),
            applications: FxHashMap::default(),
            reals: Builder::default(),
            shared_reals: FxHashMap::default(),
            doubles: FxHashMap::default(),
            tied: FxHashSet::default(),
            measured: FxHashMap::default(),
            defined: Vec::new(),
            overflows: Vec::new(),
        }
    }

    /// Posts that `condition` implies `term`.
    pub fn post(&mut self, condition: Lit, term: &Term) {
        if term.has_algebra() {
            self.post_with_equations(condition, term)
        } else {
            self.post_conjunct(condition, term, true)
        }
    }

    /// Posts `term` conjunct by conjunct, from the one at the path `start`. At a limit it gives the path to go on from.
    pub fn post_from(&mut self, term: &Term, start: &[usize], limits: &Limits) -> Result<(), Vec<usize>> {
        match term {
            Term::Node(node)
                if matches!(node.op, Op::And)
                    && !node.has_algebra
                    && (term.shared().is_none() || !start.is_empty()) =>
            {
                let (&first, below) = start.split_first().unwrap_or((&0, &[]));
                for (position, part) in node.arguments.iter().enumerate().skip(first) {
                    self.post_from(part, if position == first { below } else { &[] }, limits)
                        .map_err(|path| [position].into_iter().chain(path).collect::<Vec<_>>())?;
                }
            }
            _ if limits.reached() => return Err(Vec::new()),
            _ => self.post(Lit::TRUE, term),
        }
        Ok(())
    }

    fn post_conjunct(&mut self, condition: Lit, term: &Term, holds: bool) {
        if let (Term::Node(node), true) = (term, term.shared().is_none() || term.depth() <= 3) {
            match (&node.op, holds) {
                (Op::Not, _) => return self.post_conjunct(condition, &node.arguments[0], !holds),
                (Op::And, true) | (Op::Or, false) => {
                    return node.arguments.iter().for_each(|argument| self.post_conjunct(condition, argument, holds));
                }
                _ => {}
            }
        }
        if condition == Lit::TRUE && holds && self.post_definition(term) {
            return;
        }
        self.overflows.clear();
        let plan = self.prepare(term, holds);
        let condition = self.unless_overflowing(condition);
        self.enforce(condition, plan);
    }

    /// A literal that is true when `condition` is and nothing overflows.
    fn unless_overflowing(&mut self, condition: Lit) -> Lit {
        if self.overflows.is_empty() {
            return condition;
        }
        tenon_constraints::clause::all(
            self.solver,
            self.overflows.drain(..).map(|atom| !atom).chain([condition.into()]),
        )
    }

    /// A view to search on. It equals `term` wherever that is defined.
    pub fn unchecked_view(&mut self, term: &Term) -> View {
        let view = self.view(term);
        self.defined.clear();
        view
    }

    /// A view of the objective, which is required to be defined.
    pub fn objective(&mut self, term: &Term) -> View {
        let view = self.view(term);
        self.defined.drain(..).for_each(|defined| self.solver.add_clause([defined]));
        view
    }
}
