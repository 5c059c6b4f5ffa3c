//! Constraints on two variables as rows of bits. It shares no code with the checker, which sees each solution later.

use smallvec::SmallVec;
use tenon_constraints::linear::Relation;
use tenon_constraints::{Argument, Rows, ones};

use super::{Seat, Variable, WIDTH};
use crate::expr::{Arithmetic, Op, Term};

/// Within these limits, no value comes near the end of 128 bits.
const MAX_DEPTH: u32 = 4;
const MAX_WEIGHT: u64 = 1 << 8;
const MAX_ARGUMENTS: usize = 8;

enum Shape<'t> {
    Condition,
    AllDifferent(&'t [Term]),
    Table(&'t [Term], &'t Rows, bool),
}

fn shape(term: &Term) -> Shape<'_> {
    let Term::Node(node) = term else { return Shape::Condition };
    let Op::Library(definition, arguments) = &node.op else { return Shape::Condition };
    match (definition.name, arguments.0.last()) {
        ("all_different" | "all_different_bounds" | "all_different_domain", _) => Shape::AllDifferent(&node.arguments),
        (name @ ("table" | "forbidden"), Some(Argument::Rows(rows))) if node.arguments.len() <= 2 => {
            Shape::Table(&node.arguments, rows, name == "table")
        }
        _ => Shape::Condition,
    }
}

/// The set of packed variables that `terms` read, if [`value`] knows all their operators.
fn scope(terms: &[Term], seats: &[Seat]) -> Option<u64> {
    terms.iter().try_fold(0, |set, term| match term {
        Term::Constant(_) => Some(set),
        Term::Variable(index, _) => {
            let seat = seats[*index as usize];
            Some(set | u64::from(seat.sign != 0) << seat.variable)
        }
        Term::Node(node) if node.depth > MAX_DEPTH || node.arguments.len() > MAX_ARGUMENTS => None,
        Term::Node(node) => match &node.op {
            Op::Weighted(weights) if weights.iter().any(|weight| weight.unsigned_abs() > MAX_WEIGHT) => None,
            Op::Add | Op::Negate | Op::Weighted(_) | Op::Arithmetic(Arithmetic::Magnitude) => {
                Some(set | scope(&node.arguments, seats)?)
            }
            Op::Compare(_) | Op::Precedes(_) | Op::In(_) | Op::Not | Op::And | Op::Or => {
                Some(set | scope(&node.arguments, seats)?)
            }
            _ => None,
        },
    })
}

/// Whether [`rows`] can say all that `term` does.
pub(super) fn is_binary(term: &Term, seats: &[Seat]) -> bool {
    let reads = |terms: &[Term], most: u32| scope(terms, seats).is_some_and(|set| set.count_ones() <= most);
    match shape(term) {
        Shape::Condition => reads(std::slice::from_ref(term), 2),
        Shape::AllDifferent(xs) => xs.len() <= 2 * WIDTH && xs.chunks(1).all(|x| reads(x, 1)),
        Shape::Table(xs, ..) => reads(xs, 2),
    }
}

/// By a variable, its value and any variable: the values of the last that all `conjuncts` allow with it.
pub(super) fn rows(conjuncts: &[&Term], seats: &[Seat], variables: &[Variable]) -> Vec<u64> {
    let mut matrix = Matrix { seats, variables, rows: vec![u64::MAX; variables.len() * WIDTH * variables.len()] };
    for &term in conjuncts {
        match shape(term) {
            Shape::Condition => matrix.require(std::slice::from_ref(term), |values| values[0] == 1),
            Shape::AllDifferent(xs) => {
                for (x, y) in xs.iter().enumerate().flat_map(|(at, x)| xs[..at].iter().map(move |y| (x, y))) {
                    matrix.require(&[x.clone(), y.clone()], |values| values[0] != values[1]);
                }
            }
            Shape::Table(xs, rows, allowed) => {
                let is_row =
                    |row: &[i64], values: &[i128]| row.iter().map(|&cell| i128::from(cell)).cmp(values.iter().copied());
                let sorted: Vec<&[i64]> = rows.iter().collect();
                matrix.require(xs, |values| sorted.binary_search_by(|row| is_row(row, values)).is_ok() == allowed);
            }
        }
    }
    matrix.rows
}

struct Matrix<'a> {
    seats: &'a [Seat],
    variables: &'a [Variable],
    rows: Vec<u64>,
}

impl Matrix<'_> {
    /// Keeps only the pairs of values for which `accepts` takes the values of `terms`.
    fn require(&mut self, terms: &[Term], accepts: impl Fn(&[i128]) -> bool) {
        let mut read = ones(scope(terms, self.seats).expect("the conjuncts are binary"));
        // A relation on fewer variables is one between a variable and itself.
        let x = read.next().unwrap_or(0);
        let y = read.next().unwrap_or(x);
        let (count, mut positions) = (self.variables.len(), [0; WIDTH]);
        for a in 0..self.variables[x].span {
            for b in if x == y { a..a + 1 } else { 0..self.variables[y].span } {
                (positions[x], positions[y]) = (a, b);
                let values: SmallVec<[i128; 2]> =
                    terms.iter().map(|term| value(term, self.seats, &positions)).collect();
                if !accepts(&values) {
                    self.rows[(x * WIDTH + a) * count + y] &= if x == y { 0 } else { !(1 << b) };
                    self.rows[(y * WIDTH + b) * count + x] &= !(1 << a);
                }
            }
        }
    }
}

fn value(term: &Term, seats: &[Seat], positions: &[usize]) -> i128 {
    let node = match term {
        Term::Constant(value) => return (*value).into(),
        Term::Variable(index, _) => {
            let seat = seats[*index as usize];
            return seat.value(positions[seat.variable]).into();
        }
        Term::Node(node) => node,
    };
    let xs: SmallVec<[i128; MAX_ARGUMENTS]> = node.arguments.iter().map(|x| value(x, seats, positions)).collect();
    match &node.op {
        Op::Add => xs.iter().sum(),
        Op::Negate => -xs[0],
        Op::Weighted(weights) => weights.iter().zip(xs).map(|(&weight, x)| i128::from(weight) * x).sum(),
        Op::Arithmetic(Arithmetic::Magnitude) => xs[0].abs(),
        Op::Compare(relation) => i128::from(match xs[0].cmp(&xs[1]) {
            std::cmp::Ordering::Less => matches!(relation, Relation::Lt | Relation::Le | Relation::Ne),
            std::cmp::Ordering::Equal => matches!(relation, Relation::Eq | Relation::Le | Relation::Ge),
            std::cmp::Ordering::Greater => matches!(relation, Relation::Gt | Relation::Ge | Relation::Ne),
        }),
        Op::Precedes(delay) => (xs[1] - xs[0] >= i128::from(*delay)).into(),
        Op::In(set) => i64::try_from(xs[0]).is_ok_and(|x| set.contains(x)).into(),
        Op::Not => (xs[0] == 0).into(),
        Op::And => (!xs.contains(&0)).into(),
        Op::Or => xs.contains(&1).into(),
        _ => unreachable!("`scope` admits no other operator"),
    }
}
