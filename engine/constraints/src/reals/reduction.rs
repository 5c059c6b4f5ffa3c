//! Eliminating the variables that an equation defines, exactly.

use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};
use tenon_domains::interval::Interval;
use tenon_domains::real::{Binary, Rational, Span, Unary, integer};
use tenon_kernel::{Limits, View};

use super::builder::{Builder, Id, Node};
use super::comparison::Sign;
use super::formula::{Formula, middle, point};
use super::grid;
use super::system::System;

/// A system, some of whose variables are expressions over the others.
#[derive(Clone)]
pub(super) struct Reduction {
    builder: Builder,
    constraints: Vec<(Id, Span)>,
    /// Every variable, with its value.
    definitions: Vec<(View, Id)>,
    objective: Option<Id>,
}

/// A constraint on the free variables.
pub(super) struct Row {
    pub formula: Formula,
    pub span: Span,
    /// The span, rounded outward.
    pub allowed: Interval,
    pub is_equation: bool,
}

/// What is left to solve. A solution of the rows, with the definitions, is a solution of the system.
pub(super) struct Problem {
    /// The free variables, and the place of each.
    pub free: Vec<View>,
    pub places: FxHashMap<View, usize>,
    pub rows: Vec<Row>,
    pub definitions: Vec<(View, Formula)>,
    pub objective: Option<Formula>,
    reduction: Reduction,
}

impl Problem {
    /// The problem of `system`, unless it proves to have no solution.
    pub fn new(system: &System, limits: &Limits) -> Option<Self> {
        Self::with_values(system, &[], limits)
    }

    /// The same with `values` in the place of their variables before any other is eliminated.
    pub fn with_values(system: &System, values: &[(View, Rational)], limits: &Limits) -> Option<Self> {
        let (mut builder, mut constraints) = (system.builder.clone(), system.constraints.clone());
        let mut definitions = Vec::new();
        for &(x, (min, max)) in &system.variables {
            definitions.push((x, builder.real(x)));
            constraints.push((builder.real(x), grid::interval(min, max).into()));
        }
        let objective = system.objective.as_ref().map(|objective| objective.0);
        let values = values.iter().map(|(x, value)| (builder.real(*x), builder.exact(value.clone()))).collect();
        let mut reduction = Reduction { builder, constraints, definitions, objective };
        reduction.substitute(values);
        reduction.solved(limits)
    }

    /// The problem that is left when some variables have these values, unless it proves to have no solution.
    pub fn pinned(&self, values: Vec<(View, Rational)>, limits: &Limits) -> Option<Self> {
        let mut reduction = self.reduction.clone();
        for (x, value) in values {
            reduction.constraints.push((reduction.builder.real(x), Span::point(value)));
        }
        reduction.solved(limits)
    }

    /// The problem on the piece of each `abs`, `min` and `max` that `x` lies on, if there are any and it may have a
    /// solution. That often makes an equation linear, or shows it to be the same as another.
    pub fn on_one_piece(&self, x: &[f64], limits: &Limits) -> Option<Self> {
        let mut reduction = self.reduction.clone();
        let is_negative = |formula: &Formula| middle(self.range(formula, |place| point(x[place]))) < 0.0;
        let pieces = std::iter::from_fn(|| reduction.choose_piece(&is_negative)).take_while(|()| !limits.reached());
        if pieces.count() == 0 || limits.reached() { None } else { reduction.solved(limits) }
    }
}

impl Reduction {
    fn solved(mut self, limits: &Limits) -> Option<Problem> {
        self.merge()?;
        while !limits.reached() && self.eliminate() {
            self.merge()?;
        }
        let builder = &self.builder;
        let is_free = |&&(x, value): &&(View, Id)| *builder.node(value) == Node::Real(x);
        let free: Vec<View> = self.definitions.iter().filter(is_free).map(|definition| definition.0).collect();
        let row = |(form, span): &(Id, Span)| Row {
            formula: builder.formula(*form),
            span: span.clone(),
            allowed: span.enclosure(),
            is_equation: span.as_point().is_some(),
        };
        Some(Problem {
            places: free.iter().copied().zip(0..).collect(),
            free,
            rows: self.constraints.iter().map(row).collect(),
            definitions: self.definitions.iter().map(|&(x, value)| (x, builder.formula(value))).collect(),
            objective: self.objective.map(|value| builder.formula(value)),
            reduction: self,
        })
    }

    /// Puts one of its pieces in the place of the innermost `abs`, `min` or `max`, and requires it to be that piece.
    fn choose_piece(&mut self, is_negative: &impl Fn(&Formula) -> bool) -> Option<()> {
        let builder = &mut self.builder;
        let parts = builder.parts(self.constraints.iter().map(|constraint| constraint.0));
        let (whole, first, second, is_max) = parts.into_iter().find_map(|part| match *builder.node(part) {
            Node::Unary(Unary::Abs, x) => Some((part, x, builder.sum([(x, integer(-1))], integer(0)), true)),
            Node::Binary(kind @ (Binary::Min | Binary::Max), x, y) => Some((part, x, y, kind == Binary::Max)),
            _ => None,
        })?;
        let difference = builder.difference(first, second);
        let (lesser, greater) =
            if is_negative(&builder.formula(difference)) { (first, second) } else { (second, first) };
        self.constraints.push((builder.difference(lesser, greater), Sign::NotPositive.span()));
        self.substitute([(whole, if is_max { greater } else { lesser })].into_iter().collect());
        Some(())
    }

    /// Makes one constraint of those that have the same form, and drops those that always hold. Fails if one never does.
    fn merge(&mut self) -> Option<()> {
        let mut places: FxHashMap<Id, usize> = FxHashMap::default();
        for (x, span) in std::mem::take(&mut self.constraints) {
            let (form, span, _) = self.builder.normalised(x, &span);
            if self.builder.value(form).is_some() {
                Span::point(Rational::zero()).is_subset(&span).then_some(())?;
            } else if let Some(&place) = places.get(&form) {
                let both = self.constraints[place].1.intersection(&span);
                self.constraints[place].1 = Some(both).filter(|both| !both.is_empty())?;
            } else if span != Span::ENTIRE {
                places.insert(form, self.constraints.len());
                self.constraints.push((form, span));
            }
        }
        Some(())
    }

    /// Solves equations for variables that occur in them only as a term, as many as do not depend on each other.
    /// Returns whether there was one.
    fn eliminate(&mut self) -> bool {
        let (mut solved, mut used): (FxHashMap<Id, Id>, FxHashSet<Id>) = Default::default();
        for (form, span) in &self.constraints {
            let Some(target) = span.as_point() else { continue };
            let (mut terms, variables) = (self.builder.terms(*form).0, self.builder.variables([*form]));
            let is_variable = |x: Id| matches!(self.builder.node(x), Node::Real(_));
            let nested = self.builder.variables(terms.iter().map(|term| term.0).filter(|&x| !is_variable(x)));
            let is_alone = |x: Id| is_variable(x) && !used.contains(&x) && nested.binary_search(&x).is_err();
            if !variables.iter().any(|x| solved.contains_key(x))
                && let Some(at) = terms.iter().rposition(|term| is_alone(term.0))
            {
                let (x, weight) = terms.remove(at);
                let rest = terms.into_iter().map(|(other, factor)| (other, -factor / &weight));
                solved.insert(x, self.builder.sum(rest, target / &weight));
                used.extend(variables);
            }
        }
        let has_solved = !solved.is_empty();
        self.substitute(solved);
        has_solved
    }

    fn substitute(&mut self, replacements: FxHashMap<Id, Id>) {
        let forms = self.constraints.iter_mut().map(|constraint| &mut constraint.0);
        let values = self.definitions.iter_mut().map(|definition| &mut definition.1);
        let places: Vec<&mut Id> = forms.chain(values).chain(&mut self.objective).collect();
        let mut roots: Vec<Id> = places.iter().map(|place| **place).collect();
        self.builder.substitute(&mut roots, replacements);
        places.into_iter().zip(roots).for_each(|(place, root)| *place = root);
    }
}
