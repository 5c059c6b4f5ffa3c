//! Lowering real expressions.
//!
//! A comparison becomes one formula. Each function in it that is not defined everywhere gets a literal that is true
//! exactly where it is, and the comparison is in force, either way round, only where all of those are true.

use std::rc::Rc;

use tenon_constraints::clause;
use tenon_constraints::linear::Relation;
use tenon_constraints::reals::{self, Claim, Id, Objective, Test, grid};
use tenon_domains::real::{Binary, Unary, integer};
use tenon_kernel::{Lit, Solver, View};

use super::Lowering;
use super::boolean::Plan;
use crate::RealSet;
use crate::expr::{Node, Op, Term};
use crate::reals::{RealOp, origin_of};

/// What a real node that occurs more than once became, and the literals of [`Lowering::defined`] and of
/// [`Lowering::overflows`] for it.
pub(super) type Shared = (Id, Lit, Lit);

impl Lowering<'_> {
    /// The view of a rounding.
    pub(super) fn real_view(&mut self, op: &RealOp, node: &Node) -> View {
        let start = (self.defined.len(), self.overflows.len());
        let x = self.real(&node.arguments[0]);
        let (given, origin) = (self.given(start), std::ptr::from_ref(node).addr());
        let rounded = reals::define_rounded(self.solver, given, &mut self.reals, x, matches!(op, RealOp::Ceil), origin);
        self.note_overflow(rounded)
    }

    /// The rank of the double nearest to the real `term`.
    pub(crate) fn double_view(&mut self, term: &Term) -> View {
        let start = (self.defined.len(), self.overflows.len());
        let (x, origin) = (self.real(term), origin_of(term));
        if let Some(&rank) = self.doubles.get(&origin) {
            return rank;
        }
        let given = self.given(start);
        let rank = reals::define_double(self.solver, given, &mut self.reals, x, origin);
        self.doubles.insert(origin, rank);
        rank
    }

    /// The real that a function means by the double with this rank.
    pub(crate) fn decimal(&mut self, rank: View) -> Id {
        self.reals.decimal(rank)
    }

    /// The plan of a comparison.
    pub(super) fn real_plan<'t>(&mut self, relation: Relation, node: &Node) -> Plan<'t> {
        let start = (self.defined.len(), self.overflows.len());
        let (left, right) = (self.real(&node.arguments[0]), self.real(&node.arguments[1]));
        let difference = self.reals.difference(left, right);
        let (test, given) = (Test::new(&mut self.reals, difference), self.given(start));
        let claim = Claim { origin: std::ptr::from_ref(node).addr(), value: View::constant(1) };
        let post = move |solver: &mut Solver, condition: Lit, holds: bool| {
            let condition = clause::all(solver, [condition, given]);
            test.post(solver, condition, if holds { relation } else { !relation }, holds.then_some(claim));
        };
        Plan::Theory(Rc::new(post), true)
    }

    /// The objective `term`, or its negation, which is required to be defined.
    pub fn real_objective(&mut self, term: &Term, negated: bool) -> Objective {
        let x = self.real(term);
        self.defined.drain(..).for_each(|defined| self.solver.add_clause([defined]));
        let x = self.reals.sum([(x, integer(if negated { -1 } else { 1 }))], integer(0));
        Objective::new(self.solver, &mut self.reals, x)
    }

    /// A literal that is true where the terms lowered since `defined` and `overflows` had these lengths are defined
    /// and in range.
    fn given(&mut self, (defined, overflows): (usize, usize)) -> Lit {
        let in_range = self.overflows[overflows..].iter().map(|&atom| !atom);
        clause::all(self.solver, self.defined[defined..].iter().map(|&lit| lit.into()).chain(in_range))
    }

    fn real(&mut self, term: &Term) -> Id {
        let node = match term {
            Term::Variable(index, _) => return self.reals.real(self.views[*index as usize]),
            Term::Node(node) => node,
            Term::Constant(_) => unreachable!("expressions are typed"),
        };
        let Some(identity) = term.shared() else { return self.real_node(node) };
        let (x, defined, overflows) = self.shared_reals.get(&identity).copied().unwrap_or_else(|| self.apart(node));
        self.shared_reals.insert(identity, (x, defined, overflows));
        self.note_defined(defined);
        self.overflows.extend((overflows != Lit::FALSE).then_some(tenon_kernel::Atom::Lit(overflows)));
        x
    }

    /// Lowers `node`, and keeps its literals out of the lists.
    fn apart(&mut self, node: &Node) -> Shared {
        let (defined, overflows) = (self.defined.len(), self.overflows.len());
        let x = self.real_node(node);
        (
            x,
            clause::all(self.solver, self.defined.drain(defined..)),
            clause::any(self.solver, self.overflows.drain(overflows..)),
        )
    }

    fn real_node(&mut self, node: &Node) -> Id {
        if let Op::Call(call) = &node.op {
            let rank = self.call_view(call, &node.arguments);
            return self.decimal(rank);
        }
        let Op::Real(op) = &node.op else { unreachable!("expressions are typed") };
        let (start, arguments) = ((self.defined.len(), self.overflows.len()), &node.arguments);
        match op {
            RealOp::Constant(value) => self.reals.constant(value.number()),
            RealOp::FromInt => {
                let x = self.view(&arguments[0]);
                self.real_of_integer(x)
            }
            RealOp::Add | RealOp::Negate => {
                let weight = integer(if matches!(op, RealOp::Add) { 1 } else { -1 });
                let parts: Vec<_> = arguments.iter().map(|x| (self.real(x), weight.clone())).collect();
                self.reals.sum(parts, integer(0))
            }
            &RealOp::Unary(function) => {
                let x = self.real(&arguments[0]);
                let defined = match function {
                    Unary::Power(..0) => self.guard(start, x, Relation::Ne),
                    Unary::Sqrt => self.guard(start, x, Relation::Ge),
                    Unary::Ln => self.guard(start, x, Relation::Gt),
                    Unary::Tan => {
                        let cosine = self.reals.unary(Unary::Cos, x);
                        self.guard(start, cosine, Relation::Ne)
                    }
                    _ => Lit::TRUE,
                };
                self.note_defined(defined);
                self.reals.unary(function, x)
            }
            &RealOp::Binary(function) => {
                let (x, y) = (self.real(&arguments[0]), self.real(&arguments[1]));
                let defined = match function {
                    Binary::Quotient => self.guard(start, y, Relation::Ne),
                    Binary::Power => self.power_guard(start, x, y),
                    _ => Lit::TRUE,
                };
                self.note_defined(defined);
                self.reals.binary(function, x, y)
            }
            RealOp::Element => self.real_element(&arguments[0], &arguments[1..]),
            _ => unreachable!("expressions are typed, and a NaN is never admitted"),
        }
    }

    fn real_of_integer(&mut self, x: View) -> Id {
        match self.solver.constant(x) {
            Some(value) => self.reals.exact(integer(value)),
            None => self.reals.integer(x),
        }
    }

    /// A literal that is true exactly when `relation` holds between `x` and zero, wherever `x` means something.
    fn guard(&mut self, start: (usize, usize), x: Id, relation: Relation) -> Lit {
        let test = Test::new(&mut self.reals, x);
        test.truth(relation).map(Lit::from).unwrap_or_else(|| {
            let (given, holds) = (self.given(start), self.solver.new_bool());
            for (lit, relation) in [(holds, relation), (!holds, !relation)] {
                let condition = clause::all(self.solver, [given, lit]);
                test.post(self.solver, condition, relation, None);
            }
            holds
        })
    }

    fn power_guard(&mut self, start: (usize, usize), base: Id, exponent: Id) -> Lit {
        let allows_zero = self.guard(start, exponent, Relation::Gt);
        let is_positive = if allows_zero == Lit::TRUE { Lit::FALSE } else { self.guard(start, base, Relation::Gt) };
        let is_not_negative =
            if allows_zero == Lit::FALSE { Lit::FALSE } else { self.guard(start, base, Relation::Ge) };
        let may_be_zero = clause::all(self.solver, [allows_zero, is_not_negative]);
        clause::any(self.solver, [is_positive, may_be_zero])
    }

    /// An entry that is undefined or overflows counts only where it is chosen.
    fn real_element(&mut self, index: &Term, entries: &[Term]) -> Id {
        let index = self.clamped_view(index);
        let is_in_range = clause::all(self.solver, [index.ge(1), index.le(entries.len() as i64)]);
        self.note_defined(is_in_range);
        let mut values = Vec::with_capacity(entries.len());
        for (position, entry) in (1..).zip(entries) {
            let (defined, overflows) = (self.defined.len(), self.overflows.len());
            values.push(self.real(entry));
            self.count_where_chosen(index, position, defined, overflows);
        }
        let index = self.real_of_integer(index);
        self.reals.choice(index, values)
    }
}

/// A new real variable.
pub(crate) fn declare(solver: &mut Solver, set: &RealSet) -> View {
    reals::variable(solver, set.spans())
}

/// What the real `x` may still be.
pub(crate) fn report(solver: &mut Solver, x: View, declared: &RealSet) -> RealSet {
    declared.intersection(&RealSet::from_spans([grid::current(solver.domains(), x).into()]))
}
