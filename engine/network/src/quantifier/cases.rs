//! The ways in which a condition can come out true or false for the bound variable: its disjunctive normal form.

use rustc_hash::FxHashMap;
use tenon_constraints::linear::Relation;

use crate::expr::{Arithmetic, Node, Op, Term};
use crate::reals::RealOp;
use crate::slab::Key;
use crate::strings::TextOp;

/// The most nodes, cases and parts of cases that one quantifier goes through.
const MAX_STEPS: usize = 1 << 20;

/// What the values of one type can be asked.
pub(super) trait Theory: Sized {
    type Set: Clone;
    /// A comparison of the bound variable with an expression that does not mention it.
    type Test: Clone;

    fn intersection(left: Self::Set, right: &Self::Set) -> Self::Set;

    fn union(sets: Vec<Self::Set>) -> Self::Set;

    /// The cases in which the comparison or membership `node` is as `holds` says, if it has a form that is known.
    fn atom(analysis: &mut Analysis, node: &Node, holds: bool) -> Option<Cases<Self>>;

    /// The condition that some member of `set` passes all `tests`, if it can be stated.
    fn exists(set: &Self::Set, tests: &[Self::Test]) -> Option<Term>;

    /// The condition that `x` is in `set`.
    fn member(x: Term, set: &Self::Set) -> Term;

    /// The members as constants, if there are at most `limit`.
    fn members(set: &Self::Set, limit: usize) -> Option<Vec<Term>>;
}

/// A conjunction.
pub(super) struct Case<T: Theory> {
    /// They do not mention the bound variable.
    pub conditions: Vec<Term>,
    /// The bound variable is in it. `None` is all values.
    pub set: Option<T::Set>,
    pub tests: Vec<T::Test>,
    /// Conditions on the bound variable, of no form that is known.
    pub opaque: Vec<Term>,
}

/// A disjunction.
pub(super) type Cases<T> = Vec<Case<T>>;

impl<T: Theory> Case<T> {
    pub fn always() -> Self {
        Self { conditions: Vec::new(), set: None, tests: Vec::new(), opaque: Vec::new() }
    }

    pub fn when(condition: Term) -> Cases<T> {
        match condition {
            Term::Constant(0) => Vec::new(),
            Term::Constant(_) => vec![Self::always()],
            condition => vec![Self { conditions: vec![condition], ..Self::always() }],
        }
    }

    pub fn within(set: T::Set) -> Cases<T> {
        vec![Self { set: Some(set), ..Self::always() }]
    }

    pub fn passing(test: T::Test) -> Cases<T> {
        vec![Self { tests: vec![test], ..Self::always() }]
    }

    fn size(&self) -> usize {
        1 + self.conditions.len() + self.tests.len() + self.opaque.len()
    }

    fn add(&mut self, other: &Self) {
        self.conditions.extend_from_slice(&other.conditions);
        self.tests.extend_from_slice(&other.tests);
        self.opaque.extend_from_slice(&other.opaque);
        if let Some(set) = &other.set {
            self.set = Some(self.set.take().map_or_else(|| set.clone(), |own| T::intersection(own, set)));
        }
    }
}

/// What a term rests on.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub bound: bool,
    /// Another variable, or user code, whose answers may change.
    pub outside: bool,
    /// An operator that may be undefined, with no comparison around it.
    pub is_partial: bool,
}

/// Takes apart one condition. A method that gives `None` has met a form that is not known, or run out of steps.
pub(super) struct Analysis {
    bound: Key,
    uses: FxHashMap<*const Node, Uses>,
    steps: usize,
}

impl Analysis {
    /// The terms that it is asked about must outlive it.
    pub fn new(bound: Key) -> Self {
        Self { bound, uses: FxHashMap::default(), steps: MAX_STEPS }
    }

    pub fn is_bound(&self, term: &Term) -> bool {
        matches!(*term, Term::Variable(_, stamp) if stamp == self.bound.stamp)
    }

    /// Whether `term` is the number that bounds are about: the bound variable or its length, perhaps as a real.
    pub fn is_unknown(&self, term: &Term) -> bool {
        let Term::Node(node) = term else { return self.is_bound(term) };
        match node.op {
            Op::Text(TextOp::Length) => self.is_bound(&node.arguments[0]),
            Op::Real(RealOp::FromInt) => self.is_unknown(&node.arguments[0]),
            _ => false,
        }
    }

    pub fn uses(&mut self, term: &Term) -> Uses {
        let node = match term {
            Term::Constant(_) => return Uses::default(),
            Term::Variable(..) => {
                return Uses { bound: self.is_bound(term), outside: !self.is_bound(term), is_partial: false };
            }
            Term::Node(node) => &**node,
        };
        if let Some(&known) = self.uses.get(&std::ptr::from_ref(node)) {
            return known;
        }
        let outside = matches!(node.op, Op::Procedure(_) | Op::Call(_) | Op::Generic(_));
        let is_generic_value = matches!(&node.op, Op::Generic(op) if !op.is_boolean());
        let mut uses = Uses { bound: false, outside, is_partial: is_partial(&node.op) || is_generic_value };
        for argument in &node.arguments {
            let inner = self.uses(argument);
            uses.bound |= inner.bound;
            uses.outside |= inner.outside;
            uses.is_partial |= inner.is_partial && !node.op.is_boolean();
        }
        self.uses.insert(node, uses);
        uses
    }

    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps = self.steps.saturating_sub(steps);
        (self.steps > 0).then_some(())
    }

    /// The cases in which `condition` is as `holds` says.
    pub fn cases<T: Theory>(&mut self, condition: &Term, holds: bool) -> Option<Cases<T>> {
        self.spend(1)?;
        let (uses, stated) = (self.uses(condition), || if holds { condition.clone() } else { not(condition.clone()) });
        let (Term::Node(node), true) = (condition, uses.bound) else { return Some(Case::when(stated())) };
        let opaque = |set| vec![Case { set, opaque: vec![stated()], ..Case::always() }];
        let Some(cases) = self.connective(node, holds).or_else(|| T::atom(self, node, holds)) else {
            return Some(opaque(None));
        };
        if uses.outside || cases.len() < 2 || cases.iter().any(|case| case.opaque.is_empty()) {
            return Some(cases);
        }
        // One search does better than one for each case.
        Some(opaque(cases.into_iter().map(|case| case.set).collect::<Option<_>>().map(T::union)))
    }

    fn connective<T: Theory>(&mut self, node: &Node, holds: bool) -> Option<Cases<T>> {
        match (&node.op, &node.arguments[..]) {
            (Op::Not, [inner]) => self.cases(inner, !holds),
            (Op::And | Op::Or, parts) => {
                let parts = parts.iter().map(|part| self.cases(part, holds)).collect::<Option<Vec<_>>>()?;
                if matches!(node.op, Op::And) == holds { self.all(parts) } else { Some(either(parts)) }
            }
            (&Op::Compare(relation), [left, right]) => {
                let (left, right) = (self.outcomes(left)?, self.outcomes(right)?);
                let mut ways = Vec::new();
                for (x, when_x) in &left {
                    for (y, when_y) in &right {
                        self.spend(1)?;
                        let comparison = compare(x.clone(), relation, y.clone());
                        let comparison = Case::when(if holds { comparison } else { not(comparison) });
                        let start = self.both(comparison, when_x)?;
                        ways.push(self.both(start, when_y)?);
                    }
                }
                Some(either(ways))
            }
            _ => {
                let [test, then, otherwise] = choice(node)?;
                let first = vec![self.cases(test, true)?, self.cases(then, holds)?];
                let second = vec![self.cases(test, false)?, self.cases(otherwise, holds)?];
                Some(either([self.all(first)?, self.all(second)?]))
            }
        }
    }

    /// The values of one side of a comparison, none of which mentions the bound variable, and when it has each.
    fn outcomes<T: Theory>(&mut self, side: &Term) -> Option<Vec<(Term, Cases<T>)>> {
        self.spend(1)?;
        if !self.uses(side).bound {
            return Some(vec![(side.clone(), vec![Case::always()])]);
        }
        let Term::Node(node) = side else { return None };
        if node.op.is_boolean() {
            let outcome = |holds: bool| Some((Term::Constant(holds.into()), self.cases(side, holds)?));
            return [false, true].into_iter().map(outcome).collect();
        }
        let ([test, then, otherwise], mut outcomes) = (choice(node)?, Vec::new());
        for (value, when) in self.outcomes(test)? {
            let is = |wanted| compare(value.clone(), Relation::Eq, Term::Constant(wanted));
            let (first, second) = (is(1), is(0));
            // With any other index the element is undefined.
            let neither = Case::when(not(any([first.clone(), second.clone()])));
            outcomes.push((Term::apply(Op::Element, [Term::Constant(0)]), self.both(neither, &when)?));
            for (branch, is_chosen) in [(then, first), (otherwise, second)] {
                let is_chosen = self.both(Case::when(is_chosen), &when)?;
                if is_chosen.is_empty() {
                    continue;
                }
                for (value, when) in self.outcomes(branch)? {
                    outcomes.push((value, self.both(when, &is_chosen)?));
                }
            }
        }
        outcomes.retain(|(_, when)| !when.is_empty());
        Some(outcomes)
    }

    fn all<T: Theory>(&mut self, parts: Vec<Cases<T>>) -> Option<Cases<T>> {
        parts.iter().try_fold(vec![Case::always()], |so_far, part| self.both(so_far, part))
    }

    pub fn both<T: Theory>(&mut self, mut left: Cases<T>, right: &Cases<T>) -> Option<Cases<T>> {
        if let [only] = &right[..] {
            self.spend(left.len() * only.size())?;
            left.iter_mut().for_each(|case| case.add(only));
            return Some(left);
        }
        let mut product = Vec::new();
        for (first, second) in left.iter().flat_map(|first| right.iter().map(move |second| (first, second))) {
            self.spend(first.size() + second.size())?;
            let mut case = Case::always();
            case.add(first);
            case.add(second);
            product.push(case);
        }
        Some(either([product]))
    }
}

/// The disjunction. The cases that are only a set become one, and so do those that are only conditions.
pub(super) fn either<T: Theory>(parts: impl IntoIterator<Item = Cases<T>>) -> Cases<T> {
    let (mut cases, mut sets, mut conditions) = (Vec::new(), Vec::new(), Vec::new());
    for case in parts.into_iter().flatten() {
        match case.set {
            _ if !case.tests.is_empty() || !case.opaque.is_empty() => cases.push(case),
            None => conditions.push(all(case.conditions)),
            Some(set) if case.conditions.is_empty() => sets.push(set),
            Some(_) => cases.push(case),
        }
    }
    cases.extend(Case::when(any(conditions)));
    if !sets.is_empty() {
        cases.extend(Case::within(T::union(sets)));
    }
    cases
}

fn is_partial(op: &Op) -> bool {
    match op {
        Op::Arithmetic(function) => !matches!(function, Arithmetic::Product | Arithmetic::Magnitude),
        Op::Call(call) => !call.relation().is_total(),
        Op::Real(op) => super::reals::is_partial(op),
        _ => matches!(op, Op::Element | Op::Text(TextOp::Element)),
    }
}

/// The test and the two branches, if `node` has the form of an `if_else`. So may an element, with any integer for a test.
fn choice(node: &Node) -> Option<[&Term; 3]> {
    let (Op::Element, [Term::Node(index), otherwise, then]) = (&node.op, &node.arguments[..]) else { return None };
    let (Op::Add, [test, Term::Constant(1)]) = (&index.op, &index.arguments[..]) else { return None };
    Some([test, then, otherwise])
}

pub(super) fn not(condition: Term) -> Term {
    match &condition {
        Term::Constant(value) => Term::Constant((*value == 0).into()),
        Term::Node(node) if matches!(node.op, Op::Not) => node.arguments[0].clone(),
        _ => Term::apply(Op::Not, [condition]),
    }
}

pub(super) fn all(conditions: impl IntoIterator<Item = Term>) -> Term {
    connect(Op::And, 0, conditions)
}

pub(super) fn any(conditions: impl IntoIterator<Item = Term>) -> Term {
    connect(Op::Or, 1, conditions)
}

fn connect(op: Op, decisive: i64, conditions: impl IntoIterator<Item = Term>) -> Term {
    let mut open = Vec::new();
    for condition in conditions {
        match condition {
            Term::Constant(value) if value == decisive => return condition,
            Term::Constant(_) => {}
            _ => open.push(condition),
        }
    }
    if open.len() > 1 { Term::apply(op, open) } else { open.pop().unwrap_or(Term::Constant(1 - decisive)) }
}

/// A comparison of integers.
pub(super) fn compare(left: Term, relation: Relation, right: Term) -> Term {
    match (&left, &right) {
        (Term::Constant(left), Term::Constant(right)) => truth(left.cmp(right), relation),
        _ => left.compare(relation, right),
    }
}

/// Whether two values that are in this order are in this relation.
pub(super) fn truth(order: std::cmp::Ordering, relation: Relation) -> Term {
    let holds = match relation {
        Relation::Eq => order.is_eq(),
        Relation::Ne => order.is_ne(),
        Relation::Le => order.is_le(),
        Relation::Lt => order.is_lt(),
        Relation::Ge => order.is_ge(),
        Relation::Gt => order.is_gt(),
    };
    Term::Constant(holds.into())
}
