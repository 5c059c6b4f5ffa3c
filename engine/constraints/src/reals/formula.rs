//! One expression, laid out for evaluation: forward to its value, and backward to its variables.

use tenon_domains::interval::{Interval, backward};
use tenon_domains::real::{Number, around};
use tenon_kernel::View;

use super::builder::{Builder, Id, Node};
use super::grid;
use super::leaf::Leaf;

/// An expression over the reals that stands alone.
pub struct Formula {
    /// Each comes after its arguments, and the last is the whole.
    pub(super) nodes: Vec<Node>,
    /// For each sum: its weights and then its constant, rounded outward.
    weights: Vec<Vec<Interval>>,
    pub(super) leaves: Vec<Leaf>,
}

/// The interval of one finite number. Any other gives the whole line.
pub(super) fn point(value: f64) -> Interval {
    Interval::point(value).unwrap_or(Interval::ENTIRE)
}

/// A number in the middle of a bounded interval. For any other it is not finite.
pub(super) fn middle(x: Interval) -> f64 {
    x.infimum().midpoint(x.supremum())
}

/// The greatest magnitude of a member.
pub(super) fn magnitude(x: Interval) -> f64 {
    x.abs().supremum()
}

/// `x`, wider by `amount` at each end.
pub(super) fn inflated(x: Interval, amount: f64) -> Interval {
    x + point(-amount).hull(point(amount))
}

impl Builder {
    /// The expression `root` by itself.
    pub fn formula(&self, root: Id) -> Formula {
        let parts = self.parts([root]);
        let place = |x: Id| Id(parts.partition_point(|&part| part < x));
        let nodes: Vec<Node> = parts.iter().map(|&x| self.node(x).renamed(place)).collect();
        let weights = nodes.iter().map(|node| match node {
            Node::Sum(terms, constant) => terms.iter().map(|term| &term.1).chain([constant]).map(around).collect(),
            _ => Vec::new(),
        });
        let leaves = nodes.iter().enumerate().filter_map(|(node, kind)| match *kind {
            Node::Real(view) => Some(Leaf { view, scale: None, node }),
            Node::Integer(view, scale) => Some(Leaf { view, scale: Some(scale), node }),
            _ => None,
        });
        Formula { weights: weights.collect(), leaves: leaves.collect(), nodes }
    }
}

impl Formula {
    /// Encloses the value of each node in `values`, and returns that of the whole. `leaf` encloses a variable.
    pub(super) fn forward(&self, leaf: impl Fn(&Leaf) -> Interval, values: &mut Vec<Interval>) -> Interval {
        values.clear();
        let mut leaves = self.leaves.iter();
        for (node, weights) in self.nodes.iter().zip(&self.weights) {
            values.push(match node {
                Node::Real(_) | Node::Integer(..) => leaves.next().map_or(Interval::ENTIRE, &leaf),
                Node::Enclosed(interval) => *interval,
                Node::Sum(terms, _) => {
                    let products = terms.iter().zip(weights).map(|(term, &weight)| weight * values[term.0.0]);
                    products.fold(weights[terms.len()], |sum, product| sum + product)
                }
                Node::Unary(function, x) => function.image(values[x.0]),
                Node::Binary(function, x, y) => function.image(values[x.0], values[y.0]),
                Node::Choice(index, entries) => {
                    choices(values[index.0], entries).fold(Interval::EMPTY, |hull, (_, x)| hull.hull(values[x.0]))
                }
            });
        }
        values[values.len() - 1]
    }

    /// Narrows the `values` of [`forward`](Self::forward) to those that can give a member of `target`, and returns
    /// whether any are left (Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box consistency").
    pub(super) fn backward(&self, target: Interval, values: &mut [Interval]) -> bool {
        // An entry that may not be chosen may be undefined, so nothing follows from it.
        let mut is_needed = vec![false; values.len()];
        let mut narrowed = vec![(Id(values.len() - 1), target)];
        for (place, (node, weights)) in self.nodes.iter().zip(&self.weights).enumerate().rev() {
            for (x, interval) in narrowed.drain(..) {
                (values[x.0], is_needed[x.0]) = (values[x.0].intersection(interval), true);
                if values[x.0].is_empty() {
                    return false;
                }
            }
            let result = values[place];
            match node {
                _ if !is_needed[place] => {}
                Node::Real(_) | Node::Integer(..) | Node::Enclosed(_) => {}
                Node::Sum(terms, _) => {
                    let product = |index: usize| weights[index] * values[terms[index].0.0];
                    let mut left = result - weights[terms.len()];
                    for (index, term) in terms.iter().enumerate() {
                        narrowed.push((term.0, left));
                        left = left - product(index);
                    }
                    let mut later = point(0.0);
                    for (index, (x, share)) in narrowed.iter_mut().enumerate().rev() {
                        *share = backward::mul(*share - later, values[x.0], weights[index]).0;
                        later = later + product(index);
                    }
                }
                Node::Unary(function, x) => narrowed.push((*x, function.preimage(result, values[x.0]))),
                Node::Binary(function, x, y) => {
                    let (first, second) = function.preimage(result, values[x.0], values[y.0]);
                    narrowed.extend([(*x, first), (*y, second)]);
                }
                Node::Choice(index, entries) => {
                    let mut fitting = choices(values[index.0], entries).filter(|(_, x)| values[x.0].intersects(result));
                    let Some((first, entry)) = fitting.next() else { return false };
                    let last = fitting.last().map_or(first, |choice| choice.0);
                    narrowed.push((*index, grid::of_integers(first, last)));
                    narrowed.extend((first == last).then_some((entry, result)));
                }
            }
        }
        true
    }

    /// Encloses the slope along each leaf, over the box that gave `values`, if the formula is continuous on all of it.
    pub(super) fn gradient(&self, values: &[Interval]) -> Option<Vec<Interval>> {
        let mut slopes = vec![point(0.0); values.len()];
        slopes[values.len() - 1] = point(1.0);
        for (place, (node, weights)) in self.nodes.iter().zip(&self.weights).enumerate().rev() {
            let outer = slopes[place];
            let mut chain = |x: Id, inner: Interval| slopes[x.0] = slopes[x.0] + outer * inner;
            match *node {
                _ if values[place].is_empty() => return None,
                Node::Real(_) | Node::Integer(..) | Node::Enclosed(_) => {}
                Node::Sum(ref terms, _) => terms.iter().zip(weights).for_each(|(term, &weight)| chain(term.0, weight)),
                Node::Unary(function, x) if function.is_defined_on(values[x.0]) => {
                    chain(x, function.slope(values[x.0]));
                }
                Node::Binary(function, x, y) if function.is_defined_on(values[x.0], values[y.0]) => {
                    let (first, second) = function.slopes(values[x.0], values[y.0]);
                    chain(x, first);
                    chain(y, second);
                }
                _ => return None,
            }
        }
        Some(self.leaves.iter().map(|leaf| slopes[leaf.node]).collect())
    }

    /// The value, exact as far as it is rational, if it is surely defined. It must have no choice left in it.
    pub(super) fn evaluate(&self, leaf: impl Fn(View) -> Number) -> Option<Number> {
        let mut values: Vec<Number> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            values.push(match node {
                Node::Real(x) | Node::Integer(x, _) => leaf(*x),
                Node::Enclosed(interval) => Number::Within(*interval),
                Node::Sum(terms, constant) => terms.iter().fold(Number::Exact(constant.clone()), |sum, (x, weight)| {
                    sum.plus(&values[x.0].times(&Number::Exact(weight.clone())))
                }),
                Node::Unary(function, x) => function.of(&values[x.0])?,
                Node::Binary(function, x, y) => function.of(&values[x.0], &values[y.0])?,
                Node::Choice(..) => return None,
            });
        }
        values.pop()
    }

    /// Makes it in `builder`, with the value that `fixed` gives in the place of each integer.
    pub(super) fn instantiate(&self, builder: &mut Builder, fixed: impl Fn(View) -> i64) -> Id {
        let mut made: Vec<Id> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            made.push(match *node {
                Node::Integer(x, scale) => builder.exact(scale.exact(fixed(x))),
                _ => builder.make(node.renamed(|x| made[x.0])),
            });
        }
        made[made.len() - 1]
    }
}

/// The entries that an index within `index` can pick, with their positions.
fn choices(index: Interval, entries: &[Id]) -> impl Iterator<Item = (i64, Id)> {
    let (first, last) = grid::integers(index);
    (first.max(1)..=last.min(entries.len() as i64)).map(|position| (position, entries[position as usize - 1]))
}
