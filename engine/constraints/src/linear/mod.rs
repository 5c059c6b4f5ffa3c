//! Linear constraints. Each is brought to lowest terms, and gets the cheapest propagator that fits its shape.

mod at_most;
mod difference;
mod nonzero;
mod sum;
mod wide;

use std::ops::Not;

use tenon_kernel::{Atom, HUGE, Lit, Solver, View};

pub use sum::Sum;

use crate::clause::{post_all, post_any};
use crate::{Arguments, Definition, Kind, equal, member, not_equal};

/// How a sum compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Eq,
    /// `≠`
    Ne,
    /// `≤`
    Le,
    /// `<`
    Lt,
    /// `≥`
    Ge,
    /// `>`
    Gt,
}

impl Not for Relation {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Le => Self::Gt,
            Self::Lt => Self::Ge,
            Self::Ge => Self::Lt,
            Self::Gt => Self::Le,
        }
    }
}

macro_rules! register {
    ($name:literal, $operator:tt, $relation:expr) => {
        inventory::submit! {
            Definition {
                name: $name,
                summary: concat!("The sum of `weights[i] * xs[i]` is `", stringify!($operator), " total`."),
                parameters: &[Kind::Constants.named("weights"), Kind::Ints.named("xs").as_long_as(0), Kind::Int.named("total")],
                validate: Some(validate),
                holds: |values| {
                    let products = values.constants(0).iter().zip(values.many(1)).map(|(&a, &x)| i128::from(a) * i128::from(x));
                    products.sum::<i128>() $operator values.one(2).into()
                },
                post: |solver, condition, views| post(solver, condition, excess(views), $relation),
                post_negation: |solver, condition, views| post(solver, condition, excess(views), !$relation),
            }
        }
    };
}

register!("linear_equal", ==, Relation::Eq);
register!("linear_not_equal", !=, Relation::Ne);
register!("linear_less_equal", <=, Relation::Le);

fn validate(shape: &Arguments<()>) -> Result<(), String> {
    let total: u128 = shape.constants(0).iter().map(|weight| u128::from(weight.unsigned_abs())).sum();
    if total < 1 << 63 { Ok(()) } else { Err("the magnitudes of `weights` must add up to less than 2^63".into()) }
}

fn excess(views: &Arguments<View>) -> Sum {
    Sum::weighted(views.constants(0).iter().copied().zip(views.many(1).iter().copied())).plus(-1, views.one(2))
}

/// Posts that `condition` implies `sum relation 0`. The sum must [fit](Sum::fits).
pub fn post(solver: &mut Solver, condition: Lit, sum: Sum, relation: Relation) {
    if solver.truth(condition) != Some(false) {
        Normal::new(solver, sum, relation).post(solver, condition);
    }
}

/// A literal that is true exactly when `sum relation 0` holds.
pub fn reify(solver: &mut Solver, sum: Sum, relation: Relation) -> Lit {
    if let Some(atom) = as_atom(solver, &sum, relation) {
        return solver.literal(atom);
    }
    let result = solver.new_bool();
    post(solver, result, sum.clone(), relation);
    post(solver, !result, sum, !relation);
    result
}

/// `sum relation 0` as an atom, if it is about one variable or its truth is known.
pub fn as_atom(solver: &Solver, sum: &Sum, relation: Relation) -> Option<Atom> {
    match Normal::new(solver, sum.clone(), relation) {
        Normal::Atom(atom) => Some(atom),
        _ => None,
    }
}

/// The views `x` and `y` for which `sum` is `x - y`, if there are such. Neither has changed sign if that can be helped.
pub fn as_pair(solver: &Solver, sum: &Sum) -> Option<(View, View)> {
    let [(1, a), (1, b)] = sum.terms[..] else { return None };
    let (x, y) = if a.split().0 >= b.split().0 { (a, -b) } else { (b, -a) };
    Some((solver.shifted(x, sum.constant.try_into().ok()?)?, y))
}

/// A linear constraint over two or more different variables, with positive weights that share no factor.
enum Normal {
    Atom(Atom),
    Zero(Sum),
    NonZero(Sum),
    AtMostZero(Sum),
}

impl Normal {
    fn new(solver: &Solver, sum: Sum, relation: Relation) -> Self {
        let mut sum = match relation {
            Relation::Eq | Relation::Ne | Relation::Le => sum,
            Relation::Lt => sum.offset(1),
            Relation::Ge => -sum,
            Relation::Gt => (-sum).offset(1),
        };
        sum.normalise(solver);
        let is_exact = sum.divide_by_common_factor();
        let (min, max) = sum.bounds(solver);
        let value = saturate(-sum.constant);
        match (relation, &sum.terms[..]) {
            (Relation::Eq | Relation::Ne, terms) => {
                let equal = match terms {
                    _ if !is_exact || min > 0 || max < 0 => Atom::FALSE,
                    [] => Atom::TRUE,
                    [(_, x)] => x.eq(value),
                    _ => return if relation == Relation::Eq { Self::Zero(sum) } else { Self::NonZero(sum) },
                };
                Self::Atom(if relation == Relation::Eq { equal } else { !equal })
            }
            _ if max <= 0 || min > 0 => Self::Atom(Lit::from(max <= 0).into()),
            (_, [(_, x)]) => Self::Atom(x.le(value)),
            _ => Self::AtMostZero(sum),
        }
    }

    fn post(self, solver: &mut Solver, condition: Lit) {
        match self {
            Self::Atom(atom) => post_all(solver, condition, [atom]),
            Self::AtMostZero(sum) => post_at_most_zero(solver, condition, sum),
            Self::Zero(sum) => match (split_on_boolean(&sum), as_pair(solver, &sum)) {
                (Some(cases), _) => post_cases(solver, condition, cases, Relation::Eq),
                (None, Some((x, y))) => equal::post(solver, condition, x, y),
                (None, None) => {
                    post(solver, condition, sum.clone(), Relation::Le);
                    post(solver, condition, sum, Relation::Ge);
                }
            },
            Self::NonZero(sum) => match (split_on_boolean(&sum), as_pair(solver, &sum)) {
                (Some(cases), _) => post_cases(solver, condition, cases, Relation::Ne),
                (None, Some((x, y))) => not_equal::post(solver, condition, x, y),
                (None, None) => nonzero::post(solver, condition, sum),
            },
        }
    }
}

fn post_at_most_zero(solver: &mut Solver, condition: Lit, sum: Sum) {
    let (_, max) = sum.bounds(solver);
    if sum.terms.iter().all(|&(weight, x)| x.as_lit().is_some() && weight >= max) {
        // It is enough that any one Boolean is false.
        let lows: Vec<Atom> = sum.terms.iter().map(|&(_, x)| x.le(solver.bounds(x).0)).collect();
        post_any(solver, condition, lows);
    } else if let Some(cases) = split_on_boolean(&sum) {
        post_cases(solver, condition, cases, Relation::Le);
    } else if let Some((x, y)) = as_pair(solver, &sum) {
        solver.post_if(condition, difference::Difference { x, y });
    } else if let Some(narrow) = at_most::AtMost::new(solver, &sum) {
        solver.post_if(condition, narrow);
    } else {
        solver.post_if(condition, wide::Wide(sum));
    }
}

/// For a sum of a Boolean and one other term: the Boolean true, then false, and the sum in each case.
fn split_on_boolean(sum: &Sum) -> Option<[(Lit, Sum); 2]> {
    let [a, b] = sum.terms[..] else { return None };
    let ((weight, boolean), other) = if a.1.as_lit().is_some() { (a, b) } else { (b, a) };
    let (lit, offset) = boolean.as_lit()?;
    let case = |holds: bool| {
        Sum::constant(sum.constant + weight * i128::from(offset + i64::from(holds))).plus(other.0, other.1)
    };
    Some([(lit, case(true)), (!lit, case(false))])
}

fn post_cases(solver: &mut Solver, condition: Lit, cases: [(Lit, Sum); 2], relation: Relation) {
    let [high, low] =
        cases.each_ref().map(|case| as_atom(solver, &case.1, relation).expect("a sum of one term is an atom"));
    post_any(solver, condition, [Atom::Lit(!cases[0].0), high]);
    // What the other term must do in either case, it must do before the Boolean is known.
    post_any(solver, condition, [Atom::Lit(if relation == Relation::Le { Lit::FALSE } else { cases[0].0 }), low]);
    if relation == Relation::Eq {
        let (weight, x) = cases[0].1.terms[0];
        let roots =
            cases.iter().filter(|case| case.1.constant % weight == 0).map(|case| saturate(-case.1.constant / weight));
        member::post(solver, condition, x, &roots.collect());
    }
}

/// `value`, or a number beyond every domain on the same side.
pub fn saturate(value: i128) -> i64 {
    value.clamp(-i128::from(HUGE) - 2, i128::from(HUGE) + 2) as i64
}
