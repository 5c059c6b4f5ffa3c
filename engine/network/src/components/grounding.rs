//! Stating generic terms for the instances that are made.
//!
//! Instance `i` exists if the counter of its type is at least `i`. The counter ranges up to the limit, and what the
//! instances past those made would add to a term is left to variables of its own. So each solution of the model gives
//! one of the ground facts, and where no counter passes the instances made, the converse holds too.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tenon_constraints::linear::Relation;
use tenon_kernel::Limits;
use tenon_limits::Limit;

use super::instances::Made;
use super::store::{Id, Label, Piece, Store};
use super::survey::{Polarity, Survey, address};
use super::witnesses::Claimant;
use super::{Binder, Catalog, FieldId, Fold, Generic};
use crate::Error;
use crate::expr::{Op, Term};

/// Why grounding stopped short.
pub(super) enum Stop {
    TooLarge,
    Interrupted,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A node, its context, and the instances of the binders that it leaves open.
type Occurrence = (usize, Polarity, SmallVec<[i64; 2]>);

pub(super) struct Grounder<'a, 'm> {
    pub catalog: &'a Catalog,
    pub store: &'a mut Store,
    pub survey: &'a mut Survey<'m>,
    pub granted: FxHashMap<Claimant, i64>,
    /// By type.
    pub made: Vec<Made>,
    /// The innermost is last.
    pub bindings: Vec<(Binder, i64)>,
    pub facts: Vec<Piece>,
    /// What holds of whole types, whichever instances are made.
    pub balances: Vec<Term>,
    /// The generated variables and the groups of sums whose facts are stated.
    pub defined: FxHashSet<Id>,
    known: FxHashMap<Occurrence, Piece>,
    required: FxHashSet<usize>,
    limits: &'a Limits,
    next_check: usize,
}

impl<'a, 'm> Grounder<'a, 'm> {
    pub fn new(catalog: &'a Catalog, store: &'a mut Store, survey: &'a mut Survey<'m>, limits: &'a Limits) -> Self {
        let (granted, made, bindings, facts, balances, defined, known, required) = Default::default();
        Self {
            catalog,
            store,
            survey,
            granted,
            made,
            bindings,
            facts,
            balances,
            defined,
            known,
            required,
            limits,
            next_check: 0,
        }
    }

    /// Counts a step, and stops at a limit of size or time.
    pub fn step(&mut self) -> Result<(), Stop> {
        self.store.size += 1;
        if self.store.size >= self.next_check {
            self.next_check = self.store.size + 4096;
            if self.store.size as u64 > Limit::ComponentTerms.get() {
                return Err(Stop::TooLarge);
            } else if self.limits.reached() {
                return Err(Stop::Interrupted);
            }
        }
        Ok(())
    }

    pub fn state(&mut self, fact: Piece) {
        if fact.constant() != Some(1) {
            self.facts.push(fact);
        }
    }

    pub fn state_if(&mut self, condition: &Piece, fact: Piece) {
        let fact = self.store.implies(condition, fact);
        self.state(fact);
    }

    /// States that `term` holds unless one of `excuses` does. Each instance of an outer `all` gets a fact of its own,
    /// which growth leaves as it is.
    pub fn require(&mut self, term: &Term, excuses: &mut Vec<Piece>) -> Result<(), Stop> {
        self.step()?;
        if let Some((Generic::Over(Fold::All, binder), [body])) = term.as_generic() {
            let kind = self.catalog.position(binder.component);
            for index in 1..=self.made[kind].size() {
                excuses.push(self.store.test(&self.made[kind].counter, Relation::Lt, index));
                self.bindings.push((binder, index));
                self.require(body, excuses)?;
                self.bindings.pop();
                excuses.pop();
            }
            return Ok(());
        }
        if let Term::Node(node) = term
            && let (Op::And, true) = (&node.op, excuses.is_empty() || term.is_generic())
        {
            let is_new = !excuses.is_empty() || self.required.insert(address(node));
            return node.arguments.iter().filter(|_| is_new).try_for_each(|part| self.require(part, excuses));
        }
        let mut parts = excuses.clone();
        parts.push(self.ground(term, Polarity::Positive)?);
        let fact = self.store.any(parts);
        if excuses.is_empty() && term.is_generic() {
            self.balances.push(fact.term.clone());
        }
        self.state(fact);
        Ok(())
    }

    pub fn value(&mut self, term: &Term) -> Result<Piece, Stop> {
        self.ground(term, Polarity::Both)
    }

    pub fn ground(&mut self, term: &Term, polarity: Polarity) -> Result<Piece, Stop> {
        let (Term::Node(node), true) = (term, term.is_generic()) else { return Ok(self.store.plain(term)) };
        self.step()?;
        let is_binder = matches!(term.as_generic(), Some((Generic::Over(..), _)));
        if !is_binder && (term.shared().is_none() || node.depth <= 3) {
            return self.ground_node(term, polarity);
        }
        let instances = self.survey.free.of(term).iter().map(|&binder| self.bound(binder)).collect();
        let occurrence = (address(node), polarity, instances);
        if let Some(known) = self.known.get(&occurrence) {
            return Ok(known.clone());
        }
        self.ground_node(term, polarity).inspect(|piece| _ = self.known.insert(occurrence, piece.clone()))
    }

    fn ground_node(&mut self, term: &Term, polarity: Polarity) -> Result<Piece, Stop> {
        let Term::Node(node) = term else { unreachable!("only a node is generic") };
        if let Op::Generic(op) = &node.op {
            let witnesses = self.granted.get(&Claimant::Binder(address(node))).copied();
            return self.generic(**op, &node.arguments, polarity, witnesses);
        }
        let mut parts = Vec::with_capacity(node.arguments.len());
        for argument in &node.arguments {
            let part = self.ground(argument, polarity.under(&node.op))?;
            if matches!((&node.op, part.constant()), (Op::And, Some(0)) | (Op::Or, Some(1))) {
                return Ok(part);
            }
            parts.push(part);
        }
        Ok(match &node.op {
            Op::And => self.store.all(parts),
            Op::Or => self.store.any(parts),
            Op::Not => self.store.not(parts.remove(0)),
            Op::Compare(relation) => self.store.compare(&parts[0], *relation, &parts[1]),
            op => {
                let label = self.store.label(term);
                self.store.labelled(label, op.clone(), parts)
            }
        })
    }

    fn generic(
        &mut self,
        op: Generic,
        arguments: &[Term],
        polarity: Polarity,
        witnesses: Option<i64>,
    ) -> Result<Piece, Stop> {
        Ok(match op {
            Generic::Count(component) => self.made[self.catalog.position(component)].counter.clone(),
            Generic::Bound(binder) => self.store.constant(self.bound(binder)),
            Generic::At(component) => {
                let (index, counter) =
                    (self.value(&arguments[0])?, &self.made[self.catalog.position(component)].counter);
                let sides =
                    [self.store.test(&index, Relation::Ge, 1), self.store.compare(counter, Relation::Ge, &index)];
                let exists = self.store.all(sides);
                self.store.only_if(exists, index)
            }
            Generic::Get(field) => self.get(field, &arguments[0])?,
            Generic::Index => self.value(&arguments[0])?,
            Generic::Same => {
                let (a, b) = (self.value(&arguments[0])?, self.value(&arguments[1])?);
                self.store.compare(&a, Relation::Eq, &b)
            }
            Generic::Over(fold @ (Fold::All | Fold::Any), binder) => {
                self.quantify(fold, binder, &arguments[0], polarity, witnesses.is_some())?
            }
            Generic::Over(Fold::Sum, binder) => self.sum(binder, &arguments[0], &arguments[1], witnesses)?,
            Generic::Over(fold, binder) => self.extremum(fold, binder, arguments, witnesses.is_some())?,
        })
    }

    fn bound(&self, binder: Binder) -> i64 {
        self.bindings.iter().rfind(|bound| bound.0 == binder).expect("posting refuses an open binder").1
    }

    fn get(&mut self, field: FieldId, instance: &Term) -> Result<Piece, Stop> {
        let (kind, at) = self.catalog.find_field(field)?;
        let size = self.made[kind].size();
        if let Some((Generic::At(_), &[Term::Constant(index)])) = instance.as_generic()
            && (1..=size).contains(&index)
        {
            let exists = self.exists(kind, index);
            return Ok(self.store.only_if(exists, self.made[kind].rows[index as usize - 1][at].clone()));
        }
        let index = self.value(instance)?;
        if let Some(index) = index.constant() {
            return Ok(self.made[kind].rows[index as usize - 1][at].clone());
        }
        let column = &self.catalog.kinds[kind].columns[at];
        let value = self.store.variable(Label::Chosen(field), Some(index.id), self.cell_values(column));
        let is_defined = self.store.test(&index, Relation::Ge, 1);
        if self.defined.insert(value.id) {
            if size > 0 {
                let cells = self.made[kind].rows.iter().map(|row| row[at].clone());
                let chosen =
                    self.store.apply(Op::Element, [index.clone()].into_iter().chain(cells).collect::<Vec<_>>());
                let sides = [is_defined.clone(), self.store.test(&index, Relation::Le, size)];
                let (is_made, equal) = (self.store.all(sides), self.store.compare(&value, Relation::Eq, &chosen));
                self.state_if(&is_made, equal);
            }
            if let Some(target) = column.target {
                let counter = &self.made[self.catalog.position(target)].counter;
                let sides =
                    [self.store.test(&value, Relation::Ge, 1), self.store.compare(&value, Relation::Le, counter)];
                let exists = self.store.all(sides);
                self.state_if(&is_defined, exists);
            }
        }
        Ok(if self.survey.range(instance).is_partial { self.store.only_if(is_defined, value) } else { value })
    }

    /// A number for the meaning of `fold` over `parts` under the present bindings, whatever its binders are called.
    pub fn identify(&mut self, fold: Fold, binder: Binder, parts: &[&Term]) -> Result<Id, Stop> {
        self.identify_binder(fold, binder, parts, &mut Vec::new())
    }

    fn identify_binder(
        &mut self,
        fold: Fold,
        binder: Binder,
        parts: &[&Term],
        locals: &mut Vec<Binder>,
    ) -> Result<Id, Stop> {
        locals.push(binder);
        let seen = &mut FxHashMap::default();
        let ids: Vec<Id> = parts.iter().map(|part| self.identify_term(part, locals, seen)).collect::<Result<_, _>>()?;
        locals.pop();
        Ok(self.store.id(Label::Generic(Generic::Over(fold, Binder { stamp: 0, ..binder })), ids))
    }

    fn identify_term(
        &mut self,
        term: &Term,
        locals: &mut Vec<Binder>,
        seen: &mut FxHashMap<usize, Id>,
    ) -> Result<Id, Stop> {
        let (Term::Node(node), true) = (term, term.is_generic()) else { return Ok(self.store.plain(term).id) };
        if let Some(&id) = seen.get(&address(node)) {
            return Ok(id);
        }
        self.step()?;
        let id = match term.as_generic() {
            Some((Generic::Bound(binder), _)) => match locals.iter().rposition(|&local| local == binder) {
                Some(depth) => self.store.id(Label::Local(depth), []),
                None => self.store.constant(self.bound(binder)).id,
            },
            Some((Generic::Over(fold, binder), parts)) => {
                self.identify_binder(fold, binder, &parts.iter().collect::<Vec<_>>(), locals)?
            }
            _ => {
                let ids = node.arguments.iter().map(|argument| self.identify_term(argument, locals, seen));
                let (ids, label) = (ids.collect::<Result<Vec<Id>, _>>()?, self.store.label(term));
                self.store.id(label, ids)
            }
        };
        seen.insert(address(node), id);
        Ok(id)
    }
}
