//! Lowering integer terms, to sums where they are linear and to views elsewhere.

use tenon_constraints::linear::Sum;
use tenon_constraints::{Rows, clause, element, table};
use tenon_kernel::{HUGE, Lit, View};

use super::{Lowered, Lowering};
use crate::expr::{Arithmetic, Node, Op, Term};

/// A sum is not multiplied out beyond this weight, which keeps the products of weights and values within 128 bits.
const MAX_WEIGHT: u128 = 1 << 63;

impl Lowering<'_> {
    /// A view that equals `term` wherever that is defined and in range.
    pub(super) fn view(&mut self, term: &Term) -> View {
        let node = match term {
            Term::Constant(value) => return View::constant(*value),
            Term::Variable(index, _) => return self.views[*index as usize],
            Term::Node(node) => node,
        };
        let Some(identity) = term.shared() else { return self.node_view(node) };
        if let Some(known) = self.shared.get(&identity) {
            self.defined.extend(&known.defined);
            self.overflows.extend(&known.overflows);
            return known.view;
        }
        let outer = (std::mem::take(&mut self.defined), std::mem::take(&mut self.overflows));
        let view = self.node_view(node);
        let (mut defined, mut overflows) =
            (std::mem::replace(&mut self.defined, outer.0), std::mem::replace(&mut self.overflows, outer.1));
        // One literal stands for each list, or the lists would double at each level of sharing.
        if defined.len() > 1 {
            defined = vec![clause::all(self.solver, defined)];
        }
        if overflows.len() > 2 {
            overflows = vec![clause::any(self.solver, overflows).into()];
        }
        self.shared.insert(identity, Lowered { view, defined, overflows });
        self.view(term)
    }

    fn node_view(&mut self, node: &Node) -> View {
        match &node.op {
            Op::Symbol(symbol) => View::constant(self.interned.code(symbol).expect("posting interns symbols")),
            Op::Slot(slot, _) => {
                let tuple = self.view(&node.arguments[0]);
                self.slot(tuple, *slot as usize)
            }
            Op::Add | Op::Negate | Op::Weighted(_) => {
                let mut sum = Sum::default();
                self.add_node(&mut sum, 1, node);
                self.make_fit(&mut sum);
                self.sum_view(sum)
            }
            &Op::Arithmetic(function) => {
                let given = self.defined.len();
                let lower = |(position, argument)| {
                    if function.tolerates_overflow(position) {
                        self.clamped_view(argument)
                    } else {
                        self.view(argument)
                    }
                };
                let arguments: Vec<View> = node.arguments.iter().enumerate().map(lower).collect();
                let period = self.period_of(function, &arguments).filter(|_| self.defined.len() == given);
                let (view, defined) = *self
                    .applications
                    .entry((function, arguments))
                    .or_insert_with_key(|key| function.lower(self.solver, &key.1));
                self.note_remainder(period, view);
                self.note_defined(defined);
                self.note_overflow(view)
            }
            Op::Element => self.element(&node.arguments[0], &node.arguments[1..]),
            Op::Call(call) => self.call_view(call, &node.arguments),
            // Only the ground network knows the instances. Here the term may have any value, or none.
            Op::Generic(op) if !op.is_boolean() => {
                let defined = self.solver.new_bool();
                self.note_defined(defined);
                self.solver.new_int(&(crate::MIN_INT..=crate::MAX_INT).into())
            }
            Op::Real(op) if !op.is_boolean() => self.real_view(op, node),
            Op::Text(op) if !op.is_boolean() => self.string_view(op, &node.arguments),
            _ => {
                let plan = self.prepare_node(node, true);
                self.reify(plan).into()
            }
        }
    }

    /// The sum `x`, if `term` is `abs(x)` and `x` is a plain sum of variables.
    pub(super) fn under_magnitude(&mut self, term: &Term) -> Option<Sum> {
        let Term::Node(node) = term else { return None };
        if !matches!(node.op, Op::Arithmetic(Arithmetic::Magnitude)) || !is_plain(&node.arguments[0], 2) {
            return None;
        }
        let mut sum = Sum::default();
        self.add(&mut sum, 1, &node.arguments[0]);
        sum.fits(self.solver).then_some(sum)
    }

    /// A view of `term` for a caller that stays right when the view has stopped at the end of the range.
    pub(super) fn clamped_view(&mut self, term: &Term) -> View {
        let start = self.overflows.len();
        let x = self.view(term);
        for own in [x.le(-HUGE), x.ge(HUGE)] {
            if self.overflows[start..].last() == Some(&own) {
                self.overflows.pop();
            }
        }
        x
    }

    /// An entry that is undefined or overflows counts only where it is chosen.
    fn element(&mut self, index: &Term, entries: &[Term]) -> View {
        let index = self.clamped_view(index);
        let mut views = Vec::with_capacity(entries.len());
        for (position, entry) in (1..).zip(entries) {
            let (defined, overflows) = (self.defined.len(), self.overflows.len());
            views.push(self.clamped_view(entry));
            self.count_where_chosen(index, position, defined, overflows);
        }
        let (view, is_in_range) = element::define(self.solver, index, &views);
        self.note_defined(is_in_range);
        self.note_overflow(view)
    }

    /// Makes what was noted since `defined` and `overflows` had these lengths count only where `index` is `position`.
    pub(super) fn count_where_chosen(&mut self, index: View, position: i64, defined: usize, overflows: usize) {
        if self.defined.len() > defined {
            let is_defined = clause::all(self.solver, self.defined.drain(defined..));
            let is_harmless = clause::any(self.solver, [index.ne(position), is_defined.into()]);
            self.note_defined(is_harmless);
        }
        if self.overflows.len() > overflows {
            let overflows = clause::any(self.solver, self.overflows.drain(overflows..));
            self.overflows.push(clause::all(self.solver, [index.eq(position), overflows.into()]).into());
        }
    }

    pub(super) fn note_defined(&mut self, defined: Lit) {
        self.defined.extend(Some(defined).filter(|&lit| self.solver.truth(lit) != Some(true)));
    }

    fn slot(&mut self, tuple: View, slot: usize) -> View {
        let pairs: Vec<[i64; 2]> =
            self.solver.values(tuple).iter().map(|code| [code, self.interned.slot(code, slot)]).collect();
        let value = self.solver.new_int(&pairs.iter().map(|pair| pair[1]).collect());
        table::post(self.solver, Lit::TRUE, &[tuple, value], &Rows::new(2, pairs.concat()));
        value
    }

    /// Makes `sum` equal `left - right`.
    pub(super) fn add_comparison(&mut self, sum: &mut Sum, left: &Term, right: &Term) {
        let overflows = self.overflows.len();
        self.add(sum, 1, left);
        self.add(sum, -1, right);
        self.make_fit(sum);
        if self.overflows.len() > overflows {
            self.excuse_overflows(sum, overflows);
        }
    }

    /// Takes out those overflows, from `start` on, under which `sum` has the same sign as it would exactly: the term
    /// outweighs all the rest, and no other can overflow the opposite way.
    fn excuse_overflows(&mut self, sum: &Sum, start: usize) {
        for sum in [sum.clone(), -sum.clone()] {
            let upright = |&(weight, x): &(i128, View)| if weight < 0 { (-weight, -x) } else { (weight, x) };
            let (least, _) = sum.bounds(self.solver);
            let sinks = |x: View| self.solver.bounds(x).0 == -HUGE;
            let sinking = sum.terms.iter().map(upright).filter(|term| sinks(term.1)).count();
            for (weight, x) in sum.terms.iter().map(upright) {
                let rest = least - weight * i128::from(self.solver.bounds(x).0);
                if sinking == usize::from(sinks(x))
                    && rest + weight * i128::from(HUGE) > 0
                    && let Some(index) = self.overflows[start..].iter().position(|&atom| atom == x.ge(HUGE))
                {
                    self.overflows.swap_remove(start + index);
                }
            }
        }
    }

    /// Adds `weight * term` to `sum`.
    fn add(&mut self, sum: &mut Sum, weight: i128, term: &Term) {
        match term {
            Term::Node(node)
                if node.is_linear() && (term.shared().is_none() || node.depth <= 2) && node.can_scale(weight) =>
            {
                self.add_node(sum, weight, node);
            }
            _ => sum.terms.push((weight, self.view(term))),
        }
    }

    fn add_node(&mut self, sum: &mut Sum, weight: i128, node: &Node) {
        for (index, argument) in node.arguments.iter().enumerate() {
            let factor = match &node.op {
                Op::Negate => -1,
                Op::Weighted(weights) => weights[index].into(),
                _ => 1,
            };
            self.add(sum, weight * factor, argument);
        }
    }

    /// Gives each product a variable of its own, if the sum could otherwise overflow 128 bits.
    fn make_fit(&mut self, sum: &mut Sum) {
        if !sum.fits(self.solver) {
            for term in &mut sum.terms {
                *term = (1, self.sum_view(Sum::default().plus(term.0, term.1)));
            }
        }
    }

    fn sum_view(&mut self, mut sum: Sum) -> View {
        sum.normalise(self.solver);
        let view = match sum.terms[..] {
            [] | [(1, _)] => sum.into_view(self.solver),
            _ => *self.sums.entry(sum).or_insert_with_key(|sum| sum.clone().into_view(self.solver)),
        };
        self.note_overflow(view)
    }

    pub(super) fn note_overflow(&mut self, x: View) -> View {
        self.overflows
            .extend([x.ge(HUGE), x.le(-HUGE)].into_iter().filter(|&atom| self.solver.truth(atom) != Some(false)));
        x
    }
}

/// Whether `term` is made of variables and constants by at most `depth` levels of unweighted sums.
fn is_plain(term: &Term, depth: u32) -> bool {
    let Term::Node(node) = term else { return true };
    node.depth <= depth && matches!(node.op, Op::Add | Op::Negate) && node.arguments.iter().all(|x| is_plain(x, depth))
}

impl Node {
    pub(super) fn is_linear(&self) -> bool {
        matches!(self.op, Op::Add | Op::Negate | Op::Weighted(_))
    }

    fn can_scale(&self, weight: i128) -> bool {
        let fits = |factor: &i64| (weight * i128::from(*factor)).unsigned_abs() <= MAX_WEIGHT;
        if let Op::Weighted(weights) = &self.op { weights.iter().all(fits) } else { true }
    }
}
