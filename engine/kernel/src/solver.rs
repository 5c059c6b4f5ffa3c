//! The solver, and building a problem in it.

use std::any::Any;
use std::sync::Arc;

use tenon_domains::IntSet;

use crate::learning::{Analysis, Conflict, Nogoods};
use crate::propagation::{Agenda, Clauses, Posted, Scheduler, Trigger, Watches};
use crate::retraction::{Changes, Facts, Groups, Part};
use crate::search::{Branchers, Level, Order, Preferences};
use crate::state::{Meaning, Reason};
use crate::view::Base;
use crate::{Atom, Domains, HUGE, Limits, Lit, Propagator, Subscriptions, View};

/// A variable whose values span at most this gets a bitset when a constraint cares about its holes.
const MAX_DENSE_SPAN: u64 = 2048;

/// Counts of work done, over the solver's life.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Decisions made.
    pub decisions: u64,
    /// Conflicts met.
    pub conflicts: u64,
    /// Runs of propagators.
    pub propagations: u64,
    /// Restarts made.
    pub restarts: u64,
    /// Nogoods learned.
    pub nogoods: u64,
    /// A rough measure of time that is the same in every run. A unit takes some tens of nanoseconds.
    pub work: u64,
}

/// Variables and constraints, and all that has been inferred from them.
///
/// Code that posts a constraint may take shortcuts only on what lasts: [`bounds`](Self::bounds),
/// [`values`](Self::values) and [`truth`](Self::truth). In an editable solver that is what was declared; in a fixed one
/// it is all that is known so far.
pub struct Solver {
    pub(crate) domains: Domains,
    pub(crate) clauses: Clauses,
    pub(crate) watches: Watches,
    pub(crate) propagators: Vec<Option<Posted>>,
    pub(crate) free_propagators: Vec<u32>,
    pub(crate) scheduler: Scheduler,
    pub(crate) agenda: Agenda,
    /// Whether the root is known to have no solution.
    pub(crate) failed: bool,
    /// Whether the root has changed since the clauses were last simplified, and the work at which that pays again.
    pub(crate) has_new_facts: bool,
    pub(crate) next_simplification: u64,

    pub(crate) conflict: Conflict,
    pub(crate) analysis: Analysis,
    pub(crate) nogoods: Nogoods,
    pub(crate) keeps_reasons: bool,

    pub(crate) levels: Vec<Level>,
    pub(crate) order: Order,
    pub(crate) preferences: Preferences,
    pub(crate) branchers: Branchers,
    /// By integer variable, up to the last passive one.
    pub(crate) passive: Vec<bool>,
    pub(crate) shared: Vec<Arc<dyn Any + Send + Sync>>,

    /// Absent in a fixed solver.
    pub(crate) facts: Option<Box<Facts>>,
    pub(crate) groups: Groups,
    pub(crate) changes: Changes,

    pub(crate) limits: Limits,
    /// A rough measure of time spent that is the same in every run.
    pub(crate) work: u64,
    pub(crate) next_poll: u64,
    pub(crate) statistics: Statistics,
}

impl Solver {
    /// A solver from which nothing is retracted, and which pays nothing for retraction. It serves one search.
    pub fn fixed() -> Self {
        Self {
            domains: Domains::new(),
            clauses: Clauses::default(),
            watches: Watches::default(),
            propagators: Vec::new(),
            free_propagators: Vec::new(),
            scheduler: Scheduler::default(),
            agenda: Agenda::default(),
            failed: false,
            has_new_facts: false,
            next_simplification: 0,
            conflict: Conflict::default(),
            analysis: Analysis::default(),
            nogoods: Nogoods::new(),
            keeps_reasons: true,
            levels: Vec::new(),
            order: Order::new(),
            preferences: Preferences::default(),
            branchers: Branchers::default(),
            passive: Vec::new(),
            shared: Vec::new(),
            facts: None,
            groups: Groups::default(),
            changes: Changes::default(),
            limits: Limits::default(),
            work: 0,
            next_poll: 0,
            statistics: Statistics::default(),
        }
    }

    /// A solver whose [`group`](Self::group)s can be retracted, and which each search leaves as it was.
    pub fn editable() -> Self {
        Self { facts: Some(Box::default()), ..Self::fixed() }
    }

    /// Whether groups can be retracted.
    pub fn is_editable(&self) -> bool {
        self.facts.is_some()
    }

    /// The work done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics { work: self.work, ..self.statistics }
    }

    /// The current domains. After a successful [`propagate`](Self::propagate), they are at a fixed point.
    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    /// The current values of `x`, less those that propagators have ruled out without removing them one by one.
    pub fn report(&self, x: View) -> IntSet {
        let set = self.domains.domain(x);
        let Base::Side(side) = x.base else { return set };
        let enforced = self.watches.propagators_on_var(side.var());
        enforced
            .filter(|&propagator| self.domains.is_true(self.scheduler.condition(propagator)))
            .filter_map(|propagator| self.propagators[propagator as usize].as_ref())
            .fold(set, |set, posted| set.difference(&posted.propagator.ruled_out(&self.domains, x)))
    }

    /// Every variable, auxiliary ones included, and no literal that stands for an atom.
    pub fn variables(&self) -> impl Iterator<Item = View> + '_ {
        (0..self.variable_count()).filter_map(|index| self.variable(index))
    }

    /// A new Boolean variable.
    pub fn new_bool(&mut self) -> Lit {
        let lit = self.domains.new_boolean(Meaning::Plain, 0);
        self.groups.add(Part::Boolean(lit));
        self.preferences.forget(lit.into());
        lit
    }

    /// A new integer variable over `values`, which lie within ±[`HUGE`]. With no values, the problem has no solution.
    pub fn new_int(&mut self, values: &IntSet) -> View {
        match *values.ranges() {
            [] => {
                self.add_clause([Lit::FALSE]);
                View::constant(0)
            }
            [(first, last)] if first == last => View::constant(first),
            [(first, last)] if first + 1 == last => View { base: Base::Lit(self.new_bool()), offset: first },
            _ => self.new_integer(values, false),
        }
    }

    /// A new integer variable that search neither decides nor needs fixed. See [`Branch`](crate::Branch).
    ///
    /// Search still decides its bounds when it lists solutions.
    pub fn new_passive(&mut self, values: &IntSet) -> View {
        if values.is_empty() {
            self.add_clause([Lit::FALSE]);
            return self.new_integer(&[0].into(), true);
        }
        self.new_integer(values, true)
    }

    fn new_integer(&mut self, values: &IntSet, is_passive: bool) -> View {
        let var = self.domains.new_integer(values);
        self.groups.add(Part::Integer(var));
        self.watches.grow(&self.domains);
        self.preferences.forget(var.plus().into());
        if is_passive || var.index() < self.passive.len() {
            self.passive.resize(self.passive.len().max(var.index() + 1), false);
            self.passive[var.index()] = is_passive;
        }
        var.plus().into()
    }

    /// Whether `x` is a view of a variable from [`new_passive`](Self::new_passive).
    #[inline]
    pub fn is_passive(&self, x: View) -> bool {
        matches!(x.base, Base::Side(side) if self.passive.get(side.var().index()) == Some(&true))
    }

    /// Bounds of `x` that last.
    pub fn bounds(&self, x: View) -> (i64, i64) {
        if self.is_editable() { self.domains.declared_bounds(x) } else { (self.domains.min(x), self.domains.max(x)) }
    }

    /// Values beyond which `x` will never go.
    pub fn values(&self, x: View) -> IntSet {
        if self.is_editable() { self.domains.declared_set(x) } else { self.domains.domain(x) }
    }

    /// The value of `x`, if it is fixed for good.
    pub fn constant(&self, x: View) -> Option<i64> {
        let (min, max) = self.bounds(x);
        (min == max).then_some(min)
    }

    /// Whether `atom` holds, if that is known for good.
    pub fn truth(&self, atom: impl Into<Atom>) -> Option<bool> {
        let atom = atom.into();
        let lasts = |atom: Atom| match atom {
            _ if !self.is_editable() => self.domains.holds(atom),
            Atom::Lit(lit) => lit == Lit::TRUE,
            Atom::AtLeast(side, value) => self.domains.declared_lower(side) >= value,
            Atom::Equal(..) => false,
            Atom::NotEqual(var, value) => !self.domains.declares(var, value),
        };
        if lasts(atom) { Some(true) } else { lasts(!atom).then_some(false) }
    }

    /// `x + amount` as a view, unless a value would leave ±[`HUGE`] or the offset grows very large.
    pub fn shifted(&self, x: View, amount: i64) -> Option<View> {
        let (min, max) = self.bounds(x);
        let fits = min.checked_add(amount)? >= -HUGE && max.checked_add(amount)? <= HUGE;
        match x.as_lit() {
            _ if !fits => None,
            Some(_) if min == max => Some(View::constant(min + amount)),
            _ => x.shifted(amount),
        }
    }

    /// The literal that is true exactly when `atom` is. It is valid as long as the open group.
    pub fn literal(&mut self, atom: Atom) -> Lit {
        let lit = self.unpinned_literal(atom);
        if !matches!(atom, Atom::Lit(_)) && lit.variable() != 0 {
            self.groups.add(Part::Pin(lit));
        }
        lit
    }

    pub(crate) fn unpinned_literal(&mut self, atom: Atom) -> Lit {
        if let Some(truth) = self.truth(atom) {
            return truth.into();
        }
        let is_decided = self.domains.holds(atom) || self.domains.holds(!atom);
        let lit = self.domains.literal(atom);
        if let (Atom::Equal(var, _) | Atom::NotEqual(var, _), true) = (atom, is_decided) {
            self.agenda.variables.push(var);
        }
        lit
    }

    /// Gives `x` a bitset and a literal for each value, if it is small. That makes holes in it cheap.
    pub fn encode_values(&mut self, x: View) {
        let Base::Side(side) = x.base else { return };
        let (min, max) = self.bounds(x);
        if (1..MAX_DENSE_SPAN).contains(&max.abs_diff(min)) && !self.domains.is_dense(side.var()) {
            self.domains.make_dense(side.var(), &self.values(side.var().plus().into()));
            if self.is_editable() {
                self.agenda.variables.push(side.var());
            }
        }
    }

    /// Requires at least one of `atoms`.
    pub fn add_clause<A: Into<Atom>>(&mut self, atoms: impl IntoIterator<Item = A>) {
        let mut open: smallvec::SmallVec<[Atom; 8]> = smallvec::SmallVec::new();
        for atom in atoms.into_iter().map(Into::into) {
            match self.truth(atom) {
                Some(true) => return,
                Some(false) => {}
                None => open.push(atom),
            }
        }
        if let ([atom], false) = (open.as_slice(), self.is_editable()) {
            return self.settle(*atom);
        }
        let mut literals: smallvec::SmallVec<[Lit; 8]> =
            open.into_iter().map(|atom| self.unpinned_literal(atom)).collect();
        literals.sort_unstable();
        literals.dedup();
        if literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        self.watches.grow(&self.domains);
        literals.iter().for_each(|&lit| self.preferences.weigh(&self.domains, lit.into(), 1.0 / literals.len() as f32));
        if let ([a, b], false) = (literals.as_slice(), self.is_editable()) {
            return self.watches.add_implications(*a, *b);
        }
        let clause = self.clauses.add(&literals, None, self.groups.open_node());
        self.watches.attach(&self.clauses, clause);
        self.groups.add(Part::Clause(clause));
        if self.is_editable() || literals.len() < 2 {
            self.agenda.clauses.push(clause);
        }
    }

    /// Makes an open atom true for good in a fixed solver. Its watchers hear of it in the next propagation.
    fn settle(&mut self, atom: Atom) {
        self.domains.apply(atom, Reason::None);
    }

    /// Adds a propagator.
    pub fn post(&mut self, propagator: impl Propagator + 'static) {
        self.post_if(Lit::TRUE, propagator);
    }

    /// Adds a propagator that acts only when `condition` is true.
    pub fn post_if(&mut self, condition: Lit, propagator: impl Propagator + 'static) {
        if self.truth(condition) != Some(false) {
            self.enrol(condition, Box::new(propagator));
        }
    }

    fn enrol(&mut self, condition: Lit, propagator: Box<dyn Propagator>) {
        let mut on = Subscriptions::default();
        propagator.subscribe(&mut on);
        let posted = Posted { propagator, owner: self.groups.open_node(), subscriptions: on.entries.len() as u32 };
        let id = self.free_propagators.pop().unwrap_or_else(|| {
            self.propagators.push(None);
            self.propagators.len() as u32 - 1
        });
        self.propagators[id as usize] = Some(posted);
        self.scheduler.enrol(id, condition, &on);
        self.branchers.queue.extend(on.turn.map(|turn| (turn, id)));
        on.min(condition.into());
        for entry @ (x, trigger, _) in on.entries {
            if !self.is_editable() && self.domains.is_fixed(x) {
                continue;
            }
            if trigger == Trigger::Change {
                self.encode_values(x);
            }
            if let (Base::Side(side), Trigger::Change | Trigger::Fixed) = (x.base, trigger) {
                self.domains.announce(side.var());
            }
            self.watches.grow(&self.domains);
            self.watches.subscribe(id, entry);
            self.weigh(x, 1.0);
        }
        self.groups.add(Part::Propagator(id));
    }

    /// Counts `x` as being in `constraints` more constraints, when search chooses by weighted degree.
    pub fn weigh(&mut self, x: View, constraints: f32) {
        self.preferences.weigh(&self.domains, x.ge(x.offset + 1), constraints);
    }

    pub(crate) fn subscription_count(&self, propagator: u32) -> u32 {
        self.propagators[propagator as usize].as_ref().map_or(0, |posted| posted.subscriptions)
    }
}
