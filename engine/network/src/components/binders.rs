//! Grounding binders: a part for each instance that is made, and a relaxed rest for the others.

use tenon_constraints::linear::Relation;
use tenon_domains::{MAX_INT, MIN_INT};

use super::grounding::{Grounder, Stop};
use super::store::{Id, Label, Piece};
use super::survey::{Polarity, Range, product};
use super::{Binder, Fold, Generic};
use crate::expr::{Arithmetic, Op, Term};

const ONE: &Term = &Term::Constant(1);

/// The sum of `value` over the instances that pass all `filters`.
pub(super) struct Sum<'t> {
    binder: Binder,
    pub filters: Vec<&'t Term>,
    pub value: &'t Term,
}

impl<'t> Sum<'t> {
    /// Moves into the filters what the value has of them, as in `if c then x else 0` or `c * x`.
    pub fn new(binder: Binder, filter: &'t Term, mut value: &'t Term, is_total: bool) -> Self {
        let is_condition = |term: &Term| matches!(term, Term::Node(node) if node.op.is_boolean());
        let mut pending = vec![filter];
        while let Term::Node(node) = value {
            let (filter, rest) = match (&node.op, &node.arguments[..], node.as_branch()) {
                _ if is_condition(value) => (value, ONE),
                (_, _, Some([test, then, Term::Constant(0)])) if is_condition(test) => (test, then),
                (Op::Arithmetic(Arithmetic::Product), [test, x], _) if is_total && is_condition(test) => (test, x),
                (Op::Arithmetic(Arithmetic::Product), [x, test], _) if is_total && is_condition(test) => (test, x),
                _ => break,
            };
            pending.push(filter);
            value = rest;
        }
        let mut filters = Vec::new();
        while let Some(filter) = pending.pop() {
            match filter {
                Term::Constant(1) => {}
                Term::Node(node) if matches!(node.op, Op::And) && filters.len() + pending.len() < 64 => {
                    pending.extend(node.arguments.iter().rev());
                }
                _ => filters.push(filter),
            }
        }
        Self { binder, filters, value }
    }

    /// The other binder, if `filter` says that a port of the summed instance points at its instance.
    pub fn target(&self, filter: &Term) -> Option<Binder> {
        let Some((Generic::Same, [a, b])) = filter.as_generic() else { return None };
        [(a, b), (b, a)].into_iter().find_map(|(port, other)| match (port.as_generic()?, other.as_generic()?) {
            ((Generic::Get(_), _), (Generic::Bound(other), _)) if other != self.binder => Some(other),
            _ => None,
        })
    }
}

impl Grounder<'_, '_> {
    /// What `part` gives for each made instance of `binder`, given whether that exists.
    fn for_each<T>(
        &mut self,
        binder: Binder,
        mut part: impl FnMut(&mut Self, Piece) -> Result<T, Stop>,
    ) -> Result<Vec<T>, Stop> {
        let (kind, mut parts) = (self.catalog.position(binder.component), Vec::new());
        for index in 1..=self.made[kind].size() {
            self.step()?;
            let exists = self.exists(kind, index);
            self.bindings.push((binder, index));
            parts.push(part(self, exists)?);
            self.bindings.pop();
        }
        Ok(parts)
    }

    pub fn quantify(
        &mut self,
        fold: Fold,
        binder: Binder,
        body: &Term,
        polarity: Polarity,
        has_witness: bool,
    ) -> Result<Piece, Stop> {
        let (kind, is_any) = (self.catalog.position(binder.component), fold == Fold::Any);
        let mut parts = self.for_each(binder, |this, exists| {
            let body = this.ground(body, polarity)?;
            Ok(if is_any { this.store.all([exists, body]) } else { this.store.implies(&exists, body) })
        })?;
        if let Some(mut decides) = self.has_more(kind).filter(|_| !has_witness && polarity.needs_witness(fold)) {
            if polarity == Polarity::Both {
                let id = self.identify(fold, binder, &[body])?;
                decides = self.perhaps(Label::RestCounts(self.made[kind].size()), id, decides);
            }
            parts.push(if is_any { decides } else { self.store.not(decides) });
        }
        Ok(self.store.junction(is_any, parts))
    }

    /// A condition that search is free to choose if there are `more` instances, and that is false otherwise.
    fn perhaps(&mut self, label: Label, id: Id, more: Piece) -> Piece {
        let choice = self.store.variable(label, Some(id), 0..=1);
        let is_chosen = self.store.test(&choice, Relation::Ge, 1);
        self.state_if(&is_chosen, more);
        is_chosen
    }

    /// `value`, unless an instance that is not made leaves it undefined.
    fn unless_rest_fails(&mut self, kind: usize, id: Id, range: Range, value: Piece) -> Piece {
        let Some(more) = self.has_more(kind).filter(|_| range.is_partial) else { return value };
        let fails = self.perhaps(Label::RestFails(self.made[kind].size()), id, more);
        let is_defined = self.store.not(fails);
        self.store.only_if(is_defined, value)
    }

    pub fn extremum(&mut self, fold: Fold, binder: Binder, parts: &[Term], has_witness: bool) -> Result<Piece, Stop> {
        let (kind, range) = (self.catalog.position(binder.component), self.survey.range(&parts[1]));
        let (min, max) = range.bounds.unwrap_or((MIN_INT, MAX_INT));
        let (function, neutral) =
            if fold == Fold::Min { (Arithmetic::Minimum, max) } else { (Arithmetic::Maximum, min) };
        let mut entries = self.for_each(binder, |this, exists| {
            let filter = this.value(&parts[0])?;
            Ok((this.store.all([exists, filter]), this.value(&parts[1])?))
        })?;
        let (id, size) = (self.identify(fold, binder, &[&parts[0], &parts[1]])?, self.made[kind].size());
        if let Some(more) = self.has_more(kind).filter(|_| !has_witness) {
            let counts = self.perhaps(Label::RestCounts(size), id, more);
            entries.push((counts, self.store.variable(Label::Rest(size), Some(id), min..=max)));
        }
        let is_any = self.store.any(entries.iter().map(|entry| entry.0.clone()).collect::<Vec<_>>());
        let mut values: Vec<Piece> =
            entries.into_iter().map(|(counts, x)| self.store.if_else(counts, x, neutral)).collect();
        values.push(self.store.constant(neutral));
        let extremum = self.store.apply(Op::Arithmetic(function), values);
        let value = self.store.only_if(is_any, extremum);
        Ok(self.unless_rest_fails(kind, id, range, value))
    }

    pub fn sum(&mut self, binder: Binder, filter: &Term, value: &Term, witnesses: Option<i64>) -> Result<Piece, Stop> {
        let is_total = !self.survey.range(value).is_partial;
        let sum = Sum::new(binder, filter, value, is_total);
        if is_total {
            (0..sum.filters.len()).try_for_each(|at| self.add_up_by_target(&sum, at))?;
        }
        self.total(&sum, witnesses)
    }

    /// If the filter `at` picks the instances whose port points at a given one, states that the sums for all targets
    /// add up to the sum without that filter. This is what bounds the number of racks by their capacity.
    fn add_up_by_target(&mut self, sum: &Sum<'_>, at: usize) -> Result<(), Stop> {
        let Some(target) = sum.target(sum.filters[at]) else { return Ok(()) };
        let mut whole = Sum { filters: sum.filters.clone(), ..*sum };
        let Some((_, sides)) = whole.filters.remove(at).as_generic() else { return Ok(()) };
        let others = whole.filters.iter().copied().chain([sum.value]);
        let uses = others.chain(sides).filter(|term| self.survey.free.of(term).contains(&target)).count();
        let port = sides.iter().find(|side| !self.survey.free.of(side).contains(&target));
        let (1, Some(port)) = (uses, port) else { return Ok(()) };
        let parts: Vec<&Term> = whole.filters.iter().copied().chain([sum.value, port]).collect();
        let group = self.identify(Fold::All, sum.binder, &parts)?;
        if self.survey.range(port).is_partial || !self.defined.insert(group) {
            return Ok(());
        }
        let shares = self.for_each(target, |this, exists| {
            let share = this.total(sum, None)?;
            let is_zero = this.store.test(&share, Relation::Eq, 0);
            let fact = this.store.any([exists, is_zero]);
            this.state(fact);
            Ok(share)
        })?;
        let (shares, whole) = (self.store.apply(Op::Add, shares), self.total(&whole, None)?);
        let (more, bounds) =
            (self.has_more(self.catalog.position(target.component)), self.survey.range(sum.value).bounds);
        let (min, max) = bounds.unwrap_or((-1, 1));
        for (relation, always_holds) in [(Relation::Le, min >= 0), (Relation::Ge, max <= 0)] {
            let mut parts = vec![self.store.compare(&shares, relation, &whole)];
            parts.extend(more.clone().filter(|_| !always_holds));
            let fact = self.store.any(parts);
            self.state(fact);
        }
        Ok(())
    }

    /// Equal sums become one variable, so that what one constraint learns of it reaches the others.
    fn total(&mut self, sum: &Sum<'_>, witnesses: Option<i64>) -> Result<Piece, Stop> {
        let (kind, range) = (self.catalog.position(sum.binder.component), self.survey.range(sum.value));
        if let (&Term::Constant(weight), []) = (sum.value, &sum.filters[..]) {
            return Ok(self.store.apply(Op::Weighted([weight].into()), [self.made[kind].counter.clone()]));
        }
        let parts: Vec<&Term> = sum.filters.iter().copied().chain([sum.value]).collect();
        let id = self.identify(Fold::Sum, sum.binder, &parts)?;
        let bounds = range.bounds.and_then(|each| product(each, (0, self.catalog.kinds[kind].limit)));
        let named = bounds.filter(|_| !range.is_partial);
        let named = named.map(|(min, max)| self.store.variable(Label::Total, Some(id), min..=max));
        let each =
            range.bounds.map(|(min, max)| if sum.filters.is_empty() { (min, max) } else { (min.min(0), max.max(0)) });
        if let (Some(named), Some((min, max)), []) = (&named, each, &self.bindings[..]) {
            for (relation, end) in [(Relation::Ge, min), (Relation::Le, max)] {
                let bound = Term::apply(Op::Weighted([end].into()), [self.made[kind].counter.term.clone()]);
                self.balances.push(Term::apply(Op::Compare(relation), [named.term.clone(), bound]));
            }
        }
        if let Some(named) = &named
            && !self.defined.insert(named.id)
            && witnesses.is_none()
        {
            return Ok(named.clone());
        }
        // A port of an instance that does not exist points at nothing.
        let is_own_port = |side: &Term| match side.as_generic() {
            Some((Generic::Get(_), [owner])) => owner.as_generic().is_some_and(|of| of.0 == Generic::Bound(sum.binder)),
            _ => false,
        };
        let implies_existence = sum.filters.iter().any(|filter| {
            sum.target(filter).is_some() && filter.as_generic().is_some_and(|(_, sides)| sides.iter().any(is_own_port))
        });
        let mut terms = self.for_each(sum.binder, |this, exists| {
            let mut filters = sum.filters.iter().map(|filter| this.value(filter)).collect::<Result<Vec<_>, _>>()?;
            filters.extend((!implies_existence).then_some(exists));
            let (counts, value) = (this.store.all(filters), this.value(sum.value)?);
            Ok(this.store.if_else(counts, value, 0))
        })?;
        if let Some(more) = self.has_more(kind) {
            let rest = self.rest(kind, id, each, &more);
            if let (Some(witnesses), Some(_)) = (witnesses, &named) {
                self.bound_by_witnesses(sum, &terms, &rest, witnesses, &more);
            }
            terms.push(rest);
        }
        let total = self.store.apply(Op::Add, terms);
        let Some(named) = named else { return Ok(self.unless_rest_fails(kind, id, range, total)) };
        let definition = self.store.compare(&named, Relation::Eq, &total);
        self.state(definition);
        Ok(named)
    }

    /// How many instances are not made, if there are any.
    fn unmade(&mut self, kind: usize) -> Piece {
        let made = self.store.constant(-self.made[kind].size());
        self.store.apply(Op::Add, [self.made[kind].counter.clone(), made])
    }

    /// The sum over the instances that are not made, where the term of each is within `each`.
    fn rest(&mut self, kind: usize, id: Id, each: Option<(i64, i64)>, more: &Piece) -> Piece {
        let (size, limit) = (self.made[kind].size(), self.catalog.kinds[kind].limit);
        let (min, max) = each.unwrap_or((MIN_INT, MAX_INT));
        let reach = |end: i64| end.saturating_mul(limit - size).clamp(MIN_INT, MAX_INT);
        let rest = self.store.variable(Label::Rest(size), Some(id), reach(min.min(0))..=reach(max.max(0)));
        let is_zero = self.store.test(&rest, Relation::Eq, 0);
        let fact = self.store.any([more.clone(), is_zero]);
        self.state(fact);
        for (relation, end) in [(Relation::Ge, min), (Relation::Le, max)] {
            if end != 0 && reach(end).abs() < MAX_INT {
                let unmade = self.unmade(kind);
                let bound = self.store.apply(Op::Weighted([end].into()), [unmade]);
                let fact = self.store.compare(&rest, relation, &bound);
                self.state_if(more, fact);
            }
        }
        rest
    }

    /// The made instances include those with the least term and the greatest. For a count, they include as many of
    /// those that are counted as there are `witnesses`.
    fn bound_by_witnesses(&mut self, sum: &Sum<'_>, terms: &[Piece], rest: &Piece, witnesses: i64, more: &Piece) {
        let unmade = self.unmade(self.catalog.position(sum.binder.component));
        if let Term::Constant(1) = sum.value {
            let counted = self.store.apply(Op::Add, terms);
            let (some_count, enough) =
                (self.store.test(rest, Relation::Ge, 1), self.store.test(&counted, Relation::Ge, witnesses));
            self.state_if(&some_count, enough);
            let sides = [
                self.store.test(&counted, Relation::Lt, terms.len() as i64),
                self.store.compare(rest, Relation::Ge, &unmade),
            ];
            let fact = self.store.any(sides);
            return self.state_if(more, fact);
        }
        for (relation, function) in [(Relation::Ge, Arithmetic::Minimum), (Relation::Le, Arithmetic::Maximum)] {
            let extremum = self.store.apply(Op::Arithmetic(function), terms);
            let bound = self.store.apply(Op::Arithmetic(Arithmetic::Product), [unmade.clone(), extremum]);
            let fact = self.store.compare(rest, relation, &bound);
            self.state_if(more, fact);
        }
    }
}
