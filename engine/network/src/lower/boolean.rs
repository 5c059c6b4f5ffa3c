//! Lowering conditions.
//!
//! It takes two steps. Preparing a condition defines its integer terms, and gives a [`Plan`]. Enforcing the plan under
//! a literal then posts only the direction that the context needs (Feydy, Somogyi and Stuckey, "Half reification and
//! flattening").

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;
use tenon_constraints::linear::{self, Relation, Sum};
use tenon_constraints::{Arguments, Definition, clause, member};
use tenon_domains::IntSet;
use tenon_kernel::{Atom, Lit, Solver, View};

use super::Lowering;
use crate::expr::{Node, Op, Term};
use crate::reals::RealOp;
use crate::{Procedure, procedure};

/// A condition over views, with its negations pushed to the leaves. A `bool` says whether a leaf holds.
#[derive(Clone)]
pub(super) enum Plan<'t> {
    Atom(Atom),
    All(Vec<Self>),
    Any(Vec<Self>),
    /// The literal is true exactly when the plan holds.
    Iff(Lit, Box<Self>),
    Linear(Box<Sum>, Relation),
    Member(View, &'t IntSet, bool),
    Library(&'static Definition, Arguments<View>, bool),
    Procedure(&'t Arc<dyn Procedure>, Vec<View>, bool),
    /// A test of reals or strings.
    Theory(Rc<Post>, bool),
}

/// Posts that a literal implies a test, or with `false` its negation.
pub(super) type Post = dyn Fn(&mut Solver, Lit, bool);

impl Plan<'_> {
    fn negated(self) -> Self {
        match self {
            Self::Atom(atom) => Self::Atom(!atom),
            Self::All(parts) => Self::Any(parts.into_iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.into_iter().map(Self::negated).collect()),
            Self::Iff(lit, plan) => Self::Iff(!lit, plan),
            Self::Linear(sum, relation) => Self::Linear(sum, !relation),
            Self::Member(x, set, holds) => Self::Member(x, set, !holds),
            Self::Library(definition, arguments, holds) => Self::Library(definition, arguments, !holds),
            Self::Procedure(user, xs, holds) => Self::Procedure(user, xs, !holds),
            Self::Theory(post, holds) => Self::Theory(post, !holds),
        }
    }

    pub(super) fn is(self, holds: bool) -> Self {
        if holds { self } else { self.negated() }
    }
}

impl Lowering<'_> {
    /// The plan for `term` if it `holds`, and otherwise for its negation.
    pub(super) fn prepare<'t>(&mut self, term: &'t Term, holds: bool) -> Plan<'t> {
        match term {
            Term::Node(node) if node.op.is_boolean() && (term.shared().is_none() || node.depth <= 3) => {
                self.prepare_node(node, holds)
            }
            _ => {
                let defined = self.defined.len();
                let atom = Plan::Atom(self.view(term).ge(1));
                self.where_defined(defined, atom).is(holds)
            }
        }
    }

    pub(super) fn prepare_node<'t>(&mut self, node: &'t Node, holds: bool) -> Plan<'t> {
        let defined = self.defined.len();
        let arguments = &node.arguments;
        let plan = match &node.op {
            Op::Not => return self.prepare(&arguments[0], !holds),
            Op::And | Op::Or => {
                let parts = arguments.iter().map(|argument| self.prepare(argument, holds)).collect();
                return if matches!(node.op, Op::And) == holds { Plan::All(parts) } else { Plan::Any(parts) };
            }
            Op::Compare(relation) => self.prepare_comparison(&arguments[0], *relation, &arguments[1]),
            Op::Precedes(delay) => {
                let sum = Sum::constant(*delay).plus(1, self.view(&arguments[0])).plus(-1, self.view(&arguments[1]));
                self.linear_plan(sum, Relation::Le)
            }
            Op::Allen(relations, pair) => {
                let starts = [0, 1].map(|position| self.view(&arguments[position]));
                return self.allen_plan(if holds { *relations } else { !*relations }, pair, starts);
            }
            Op::In(set) => Plan::Member(self.view(&arguments[0]), set, true),
            Op::Library(definition, shape) => {
                let mut arguments = arguments.iter();
                let views =
                    shape.map(|()| self.view(arguments.next().expect("the shape has a place for each argument")));
                Plan::Library(definition, views, true)
            }
            Op::Procedure(user) => Plan::Procedure(user, arguments.iter().map(|x| self.view(x)).collect(), true),
            Op::Real(RealOp::Compare(relation)) => self.real_plan(*relation, node),
            // Only the ground network knows the instances. Here the condition may go either way.
            Op::Generic(_) => Plan::Atom(self.solver.new_bool().into()),
            Op::Prefer(_) => Plan::Atom(Lit::TRUE.into()),
            &Op::SameObject(wanted) => {
                let difference = Sum::default().plus(1, self.view(&arguments[0])).plus(-1, self.view(&arguments[1]));
                self.linear_plan(difference, Relation::Eq).is(wanted)
            }
            Op::Text(op) => self.string_plan(op, arguments),
            _ => unreachable!("the caller checks that the operator is Boolean"),
        };
        self.where_defined(defined, plan).is(holds)
    }

    fn prepare_comparison<'t>(&mut self, left: &'t Term, relation: Relation, right: &'t Term) -> Plan<'t> {
        let special = self.prepare_distance(left, relation, right);
        if let Some(plan) = special.or_else(|| self.prepare_period(left, relation, right)) {
            return plan;
        }
        let is_condition = |term: &Term| matches!(term, Term::Node(node) if node.op.is_boolean());
        let (simple, complex) = if is_condition(right) { (left, right) } else { (right, left) };
        let (mut sum, mut lowered) = (Sum::default(), None);
        if matches!(relation, Relation::Eq | Relation::Ne) && is_condition(complex) {
            let x = *lowered.insert(self.view(simple));
            if let (0..=1, 0..=1) = self.solver.bounds(x) {
                let lit = self.solver.literal(x.ge(1));
                return Plan::Iff(lit.is(relation == Relation::Eq), Box::new(self.prepare(complex, true)));
            }
        }
        match lowered {
            Some(x) => sum = sum.plus(1, x).plus(-1, self.view(complex)),
            None => self.add_comparison(&mut sum, left, right),
        }
        self.linear_plan(sum, relation)
    }

    /// `abs(x) relation c` as two comparisons of `x`. They make holes and precedences, where a variable for `x` would
    /// only pass on bounds.
    fn prepare_distance<'t>(&mut self, left: &Term, relation: Relation, right: &Term) -> Option<Plan<'t>> {
        let &Term::Constant(distance @ 1..) = right else { return None };
        let x = self.under_magnitude(left)?;
        // A disjunction narrows nothing until one side is refuted, so where the magnitude itself would, it stays.
        if relation == Relation::Eq || matches!(relation, Relation::Ge | Relation::Gt) && x.terms.len() < 2 {
            return None;
        }
        let sides = [x.clone(), -x].map(|side| self.linear_plan(side.offset(-distance), relation)).into();
        Some(if matches!(relation, Relation::Ne | Relation::Le | Relation::Lt) {
            Plan::All(sides)
        } else {
            Plan::Any(sides)
        })
    }

    pub(super) fn linear_plan<'t>(&self, sum: Sum, relation: Relation) -> Plan<'t> {
        linear::as_atom(self.solver, &sum, relation).map_or_else(|| Plan::Linear(Box::new(sum), relation), Plan::Atom)
    }

    /// `plan`, and that the terms lowered since `self.defined` had this length are defined.
    fn where_defined<'t>(&mut self, length: usize, plan: Plan<'t>) -> Plan<'t> {
        if self.defined.len() == length {
            return plan;
        }
        Plan::All(self.defined.drain(length..).map(|lit| Plan::Atom(lit.into())).chain([plan]).collect())
    }

    /// Posts that `condition` implies `plan`.
    pub(super) fn enforce(&mut self, condition: Lit, plan: Plan<'_>) {
        if self.solver.truth(condition) == Some(false) {
            return;
        }
        match plan {
            Plan::Atom(atom) => clause::post_all(self.solver, condition, [atom]),
            Plan::All(parts) => parts.into_iter().for_each(|part| self.enforce(condition, part)),
            Plan::Any(parts) => self.enforce_any(condition, parts),
            Plan::Iff(lit, plan) if condition == Lit::TRUE => self.define(lit, *plan),
            Plan::Iff(lit, plan) => {
                let other = self.reify(*plan);
                clause::post_any(self.solver, condition, [!lit, other]);
                clause::post_any(self.solver, condition, [lit, !other]);
            }
            Plan::Linear(sum, relation) => {
                self.note_lengths(condition, &sum, relation);
                linear::post(self.solver, condition, *sum, relation);
            }
            Plan::Member(x, set, true) => member::post(self.solver, condition, x, set),
            Plan::Member(x, set, false) => member::post_negation(self.solver, condition, x, set),
            Plan::Library(definition, views, true) => (definition.post)(self.solver, condition, &views),
            Plan::Library(definition, views, false) => (definition.post_negation)(self.solver, condition, &views),
            Plan::Procedure(user, xs, holds) => procedure::post(self.solver, condition, user, xs, holds),
            Plan::Theory(post, holds) => post(self.solver, condition, holds),
        }
    }

    fn enforce_any(&mut self, condition: Lit, mut parts: Vec<Plan<'_>>) {
        let (mut atoms, mut others): (SmallVec<[Atom; 8]>, Vec<Plan<'_>>) = (SmallVec::new(), Vec::new());
        parts.push(Plan::Atom((!condition).into()));
        while let Some(part) = parts.pop() {
            match part {
                Plan::Any(inner) => parts.extend(inner),
                Plan::Atom(atom) => match self.solver.truth(atom) {
                    Some(true) => return,
                    Some(false) => {}
                    None => atoms.push(atom),
                },
                other => others.push(other),
            }
        }
        match (&atoms[..], others.len()) {
            ([] | [_], 1) => {
                let condition = atoms.first().map_or(Lit::TRUE, |&atom| self.solver.literal(!atom));
                self.enforce(condition, others.remove(0));
            }
            // One Boolean chooses between two constraints, as in the disjunction of a schedule.
            ([], 2) => {
                let choice = self.solver.new_bool();
                others.into_iter().zip([choice, !choice]).for_each(|(other, chosen)| self.enforce(chosen, other));
            }
            _ => {
                for other in others {
                    let chosen = self.solver.new_bool();
                    self.enforce(chosen, other);
                    atoms.push(chosen.into());
                }
                self.solver.add_clause(atoms);
            }
        }
    }

    /// A literal that is true exactly when `plan` holds.
    pub(super) fn reify(&mut self, plan: Plan<'_>) -> Lit {
        if let Plan::Atom(atom) = plan {
            return self.solver.literal(atom);
        }
        let lit = self.solver.new_bool();
        self.define(lit, plan);
        lit
    }

    /// Posts that `lit` is true exactly when `plan` holds.
    fn define(&mut self, lit: Lit, plan: Plan<'_>) {
        if let Some(holds) = self.solver.truth(lit) {
            return self.enforce(Lit::TRUE, plan.is(holds));
        }
        // The parts become literals first, or each level of nesting would double the work.
        let plan = match plan {
            Plan::All(parts) => Plan::All(self.as_atoms(parts)),
            Plan::Any(parts) => Plan::Any(self.as_atoms(parts)),
            Plan::Iff(other, inner) => Plan::Iff(other, Box::new(Plan::Atom(self.reify(*inner).into()))),
            leaf => leaf,
        };
        self.enforce(lit, plan.clone());
        self.enforce(!lit, plan.negated());
    }

    fn as_atoms<'t>(&mut self, parts: Vec<Plan<'t>>) -> Vec<Plan<'t>> {
        let atom = |part| if let Plan::Atom(_) = part { part } else { Plan::Atom(self.reify(part).into()) };
        parts.into_iter().map(atom).collect()
    }
}
