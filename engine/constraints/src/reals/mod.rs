//! Real variables and comparisons of formulas over them.
//!
//! A real variable is a passive integer over the cells of the [`grid`], so its bounds are atoms like any other, and
//! take part in learning and retraction. Each comparison narrows them by interval arithmetic. Once all else is fixed,
//! the brancher that [`explore`] posts looks at the comparisons in force together: it refutes them, proves that they
//! have a solution, or splits the box.
//!
//! | Module | Job |
//! | --- | --- |
//! | `builder`, `formula` | Expressions in a normal form, and their evaluation |
//! | `comparison` | The propagator |
//! | `system`, `simplex` | The comparisons in force, and their linear relaxation in exact arithmetic |
//! | `reduction`, `newton`, `proof` | Eliminating variables, finding a point near a solution, and proving that one exists |
//! | `expansion`, `ideal`, `roots` | The equations as polynomials, their Gröbner basis, and the values that it leaves |
//! | `explorer`, `stage`, `bisection`, `findings` | The brancher, how it judges and splits a box, and what it tells the caller |
//! | `doubles`, `leaf`, `arguments`, `sampling` | The doubles that code outside the engine takes and gives, and choosing them |

mod arguments;
mod bisection;
mod builder;
mod comparison;
pub mod doubles;
mod expansion;
mod explorer;
mod findings;
mod formula;
pub mod grid;
mod ideal;
mod leaf;
mod matrix;
mod newton;
mod proof;
mod reduction;
mod roots;
mod sampling;
mod simplex;
mod stage;
mod system;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use arguments::define_double;
use builder::Node;
pub use builder::{Builder, Id};
pub use comparison::Claim;
use comparison::{Comparison, Narrowing, Sign};
pub use explorer::{Objective, Task, UNPROVED, explore};
pub use findings::{Findings, Summary, Witness};
pub use formula::Formula;
use leaf::Scale;
use num_traits::Signed;
use rustc_hash::FxHashMap;
use tenon_domains::IntSet;
use tenon_domains::real::{Cut, Span, integer};
use tenon_kernel::{Atom, HUGE, Lit, Solver, View};

use crate::clause;
use crate::linear::Relation;

/// The reals of one solver.
#[derive(Default)]
struct Theory {
    /// By the number of the edit that posted each.
    comparisons: BTreeMap<u64, Arc<Comparison>>,
    edits: Arc<AtomicU64>,
    /// The cells that each variable was declared with.
    declared: FxHashMap<View, IntSet>,
    /// The ranks of the doubles that are arguments, each with what it is nearest to, in the order of their making.
    arguments: Vec<(View, Arc<Formula>)>,
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether `solver` has, or has had, a real variable or a comparison of reals.
pub fn are_in(solver: &mut Solver) -> bool {
    let theory = solver.shared::<Theory>();
    let theory = lock(&theory);
    !theory.comparisons.is_empty() || !theory.declared.is_empty()
}

/// A new real variable over `spans`, which ascend and are apart. An end that is no point of the grid gets a comparison.
pub fn variable(solver: &mut Solver, spans: &[Span]) -> View {
    let cells: Vec<(i64, i64)> = spans.iter().filter_map(|span| grid::cells(span.enclosure())).collect();
    let declared = IntSet::from_ranges(cells.iter().copied());
    let x = solver.new_passive(&declared);
    let declared = if declared.is_empty() { solver.values(x) } else { declared };
    lock(&solver.shared::<Theory>()).declared.insert(x, declared);

    let mut builder = Builder::default();
    let value = builder.real(x);
    let covers = cells.iter().map(|&(first, last)| Span::from(grid::interval(first, last)));
    let is_exact: Vec<_> =
        covers.zip(spans).map(|(cover, span)| [cover.low == span.low, cover.high == span.high]).collect();
    for gap in 0..=spans.len() {
        let before = gap.checked_sub(1).map(|at| (is_exact[at][1], Span { low: Cut::Bottom, ..spans[at].clone() }));
        let after = spans.get(gap).map(|span| (is_exact[gap][0], Span { high: Cut::Top, ..span.clone() }));
        let sides: Vec<_> = before.into_iter().chain(after).collect();
        if sides.iter().any(|side| !side.0) {
            let choice = if sides.len() == 1 { Lit::TRUE } else { solver.new_bool() };
            for ((_, side), condition) in sides.iter().zip([choice, !choice]) {
                post_within(solver, condition, &mut builder, value, side);
            }
        }
    }
    x
}

fn post_within(solver: &mut Solver, condition: Lit, builder: &mut Builder, x: Id, span: &Span) {
    let ends = [(&span.low, [Relation::Ge, Relation::Gt]), (&span.high, [Relation::Lt, Relation::Le])];
    for (cut, relations) in ends {
        if let Cut::At(end, is_after) = cut {
            let difference = builder.sum([(x, integer(1))], -end);
            Test::new(builder, difference).post(solver, condition, relations[usize::from(*is_after)], None);
        }
    }
}

/// An expression that is ready to be compared with zero.
pub struct Test {
    value: Arc<Formula>,
    negation: Arc<Formula>,
    /// How it compares, if it is a rational constant.
    constant: Option<std::cmp::Ordering>,
    /// If it compares one double with a constant: the atoms that say that it is below zero, and above.
    sides: Option<[Atom; 2]>,
}

impl Test {
    /// The test of `x`.
    pub fn new(builder: &mut Builder, x: Id) -> Self {
        // With the weight ±1, a bound on one term is rounded only once.
        let (terms, constant) = builder.terms(x);
        let scale = if let [(_, weight)] = &terms[..] { weight.abs().recip() } else { integer(1) };
        let sides = match &terms[..] {
            [(only, weight)] if let &Node::Integer(rank, Scale::Decimal) = builder.node(*only) => {
                doubles::sides(if weight.is_positive() { rank } else { -rank }, &(-constant * &scale))
            }
            _ => None,
        };
        let [value, negation] = [scale.clone(), -scale].map(|weight| {
            let scaled = builder.sum([(x, weight)], integer(0));
            Arc::new(builder.formula(scaled))
        });
        Self { value, negation, sides, constant: builder.value(x).map(|value| value.cmp(&integer(0))) }
    }

    /// Whether `relation` holds between the expression and zero, if it is a rational constant.
    pub fn truth(&self, relation: Relation) -> Option<bool> {
        self.constant.map(|order| match relation {
            Relation::Eq => order.is_eq(),
            Relation::Ne => order.is_ne(),
            Relation::Le => order.is_le(),
            Relation::Lt => order.is_lt(),
            Relation::Ge => order.is_ge(),
            Relation::Gt => order.is_gt(),
        })
    }

    /// Posts that `condition` implies `relation` between the expression and zero. The caller sees to it, by other
    /// comparisons, that the expression is defined where `condition` is true.
    pub fn post(&self, solver: &mut Solver, condition: Lit, relation: Relation, claim: Option<Claim>) {
        if let Some([below, above]) = self.sides {
            return match relation {
                Relation::Eq => clause::post_all(solver, condition, [!below, !above]),
                Relation::Ne => clause::post_any(solver, condition, [below, above]),
                Relation::Le => clause::post_all(solver, condition, [!above]),
                Relation::Lt => clause::post_all(solver, condition, [below]),
                Relation::Ge => clause::post_all(solver, condition, [!below]),
                Relation::Gt => clause::post_all(solver, condition, [above]),
            };
        }
        let (formula, sign) = match relation {
            _ if solver.truth(condition) == Some(false) => return,
            Relation::Eq => (&self.value, Sign::Zero),
            Relation::Le => (&self.value, Sign::NotPositive),
            Relation::Lt => (&self.value, Sign::Negative),
            Relation::Ge => (&self.negation, Sign::NotPositive),
            Relation::Gt => (&self.negation, Sign::Negative),
            Relation::Ne => {
                let is_above = solver.new_bool();
                for (side, relation) in [(is_above, Relation::Gt), (!is_above, Relation::Lt)] {
                    let condition = clause::all(solver, [condition, side]);
                    self.post(solver, condition, relation, claim);
                }
                return;
            }
        };
        let comparison = Comparison::new(condition, formula.clone(), sign, claim);
        let narrowing = Narrowing::new(comparison, solver.shared());
        solver.post_if(condition, narrowing);
    }
}

/// An integer that equals `x` rounded down, or else up, wherever `given` is true. It stops at ±[`HUGE`]. Witnesses
/// give its value under the name `origin`.
pub fn define_rounded(solver: &mut Solver, given: Lit, builder: &mut Builder, x: Id, up: bool, origin: usize) -> View {
    let x = builder.sum([(x, integer(if up { -1 } else { 1 }))], integer(0));
    let lasting = |leaf: &leaf::Leaf| leaf.enclosure(solver.bounds(leaf.view));
    let range = builder.formula(x).forward(lasting, &mut Vec::new());
    let (min, max) = if range.is_empty() { (0, 0) } else { grid::integers(range.floor()) };
    let floor = solver.new_int(&(min.clamp(-HUGE, HUGE)..=max.clamp(-HUGE, HUGE)).into());
    // Left free, a value that means nothing could pass for an overflow.
    let idle = 0.clamp(min, max).clamp(-HUGE, HUGE);
    clause::post_all(solver, !given, [floor.ge(idle), floor.le(idle)]);
    let (whole, value) = (builder.integer(floor), if up { -floor } else { floor });
    for (offset, relation, in_range) in [(0, Relation::Ge, floor.ge(1 - HUGE)), (-1, Relation::Lt, floor.le(HUGE - 1))]
    {
        let condition = clause::all(solver, [given.into(), in_range]);
        let rest = builder.sum([(x, integer(1)), (whole, integer(-1))], integer(offset));
        Test::new(builder, rest).post(solver, condition, relation, Some(Claim { origin, value }));
    }
    value
}
