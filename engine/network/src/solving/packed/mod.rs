//! Listing the solutions of a small network of binary relations, with each domain in one machine word.
//!
//! Where solutions are dense, search spends its time near the leaves, and there the trail costs far more than the
//! inferences that it records. So the kernel hands small subtrees over, and forward checking finishes them on copies
//! of a few words.

mod relations;

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;
use tenon_constraints::ones;
use tenon_kernel::{Domains, Goal, Limits, Search, Solver, Strategy, ValueChoice, VariableChoice, View};

use super::search::Request;
use crate::expr::Term;

/// There are at most this many variables, and the values of each span at most this many.
const WIDTH: usize = 64;
const NODES_PER_POLL: u32 = 4096;

/// A variable of the model as `sign * position + offset`, where `position` counts the values of a packed variable.
#[derive(Clone, Copy, Default)]
struct Seat {
    variable: usize,
    sign: i64,
    offset: i64,
}

impl Seat {
    fn value(self, position: usize) -> i64 {
        self.sign * position as i64 + self.offset
    }
}

/// A variable of the solver, with the values `min..min + span`.
struct Variable {
    view: View,
    min: i64,
    span: usize,
}

pub(super) struct Packed<'a> {
    variables: Vec<Variable>,
    /// By the index of the model's variable. A constant has the sign 0.
    seats: Vec<Seat>,
    conjuncts: &'a [&'a Term],
    /// By a variable, its value and another variable: the values that go with it. Filled when first needed.
    rows: Vec<u64>,
    /// Whether variables are taken in order, rather than the one with the fewest values first.
    is_ordered: bool,
    limits: &'a Limits,
    /// The domains at each depth, end to end.
    stack: Vec<u64>,
    positions: [usize; WIDTH],
    values: Vec<i64>,
    nodes: u32,
}

impl<'a> Packed<'a> {
    /// There is one if all variables are small outputs, and all constraints are relations between two of them.
    pub fn new(request: &'a Request<'a>, solver: &Solver, views: &[View], search: &Search) -> Option<Self> {
        let Goal::Enumerate(outputs) = &search.goal else { return None };
        if outputs.len() != search.focus.len() || !(1..=WIDTH).contains(&outputs.len()) || !request.assumed.is_empty() {
            return None;
        }
        let (order, is_ordered) = match (search.strategy, &search.guide[..]) {
            (Strategy::Guided, [phase]) if phase.value == ValueChoice::Min => match phase.variable {
                _ if phase.views.iter().any(|x| x.split().0 < 0) => return None,
                VariableChoice::InOrder => (&phase.views[..], true),
                VariableChoice::FewestValues | VariableChoice::WeightedDegree => (&phase.views[..], false),
                _ => return None,
            },
            (Strategy::Guided, _) => return None,
            _ => (&outputs[..], false),
        };
        let (mut variables, mut numbers) = (Vec::new(), FxHashMap::default());
        for plain in order.iter().filter(|&&x| solver.constant(x).is_none()).map(|x| x.split().1) {
            let (min, max) = Some(solver.bounds(plain)).filter(|(min, max)| max.abs_diff(*min) < WIDTH as u64)?;
            numbers.entry(plain).or_insert_with(|| {
                variables.push(Variable { view: plain, min, span: (max - min) as usize + 1 });
                variables.len() - 1
            });
        }
        let mut seats = vec![Seat::default(); views.len()];
        for key in &request.variables {
            request.model.variables[key.index].domain.codes()?;
            let x = views[key.index as usize];
            seats[key.index as usize] = match (solver.constant(x), x.split()) {
                (Some(offset), _) => Seat { offset, ..Seat::default() },
                (None, (sign, plain, offset)) => {
                    let variable = *numbers.get(&plain)?;
                    Seat { variable, sign, offset: offset + sign * variables[variable].min }
                }
            };
        }
        let fits =
            variables.len() == outputs.len() && request.conjuncts.iter().all(|x| relations::is_binary(x, &seats));
        fits.then(|| Self {
            stack: vec![0; variables.len() * (variables.len() + 1)],
            variables,
            seats,
            conjuncts: &request.conjuncts,
            rows: Vec::new(),
            is_ordered,
            limits: &request.limits,
            positions: [0; WIDTH],
            values: Vec::new(),
            nodes: 0,
        })
    }

    /// Whether `domains` are a subtree, and not one solution.
    pub fn is_open(&self, domains: &Domains) -> bool {
        self.variables.iter().any(|variable| !domains.is_fixed(variable.view))
    }

    /// Shows `found` each solution within `domains`, as values by the index of the model's variable. A limit breaks
    /// it off too.
    pub fn list(&mut self, domains: &Domains, found: &mut dyn FnMut(&[i64]) -> ControlFlow<()>) -> ControlFlow<()> {
        let count = self.variables.len();
        if self.rows.is_empty() {
            self.rows = relations::rows(self.conjuncts, &self.seats, &self.variables);
        }
        for (word, variable) in self.stack.iter_mut().zip(&self.variables) {
            *word = domains.word(variable.view, variable.min);
        }
        self.descend(0, u64::MAX >> (WIDTH - count), found)
    }

    /// Chooses values for the variables in the set `open`, from the domains that start at `self.stack[start]`.
    fn descend(
        &mut self,
        start: usize,
        open: u64,
        found: &mut dyn FnMut(&[i64]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.nodes = (self.nodes + 1) % NODES_PER_POLL;
        if self.nodes == 0 && self.limits.reached() {
            return ControlFlow::Break(());
        }
        let rank = |x: &usize| if self.is_ordered { 0 } else { self.stack[start + x].count_ones() };
        let Some(x) = ones(open).min_by_key(rank) else {
            self.values.clear();
            self.values.extend(self.seats.iter().map(|seat| seat.value(self.positions[seat.variable])));
            return found(&self.values);
        };
        let count = self.variables.len();
        for position in ones(self.stack[start + x]) {
            let (domains, next) = self.stack[start..][..2 * count].split_at_mut(count);
            let row = &self.rows[(x * WIDTH + position) * count..][..count];
            let mut is_wiped_out = false;
            for ((next, domain), allowed) in next.iter_mut().zip(domains).zip(row) {
                *next = *domain & allowed;
                is_wiped_out |= *next == 0;
            }
            if !is_wiped_out {
                self.positions[x] = position;
                self.descend(start + count, open & !(1 << x), found)?;
            }
        }
        ControlFlow::Continue(())
    }
}
