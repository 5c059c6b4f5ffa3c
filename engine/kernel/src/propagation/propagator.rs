//! What a constraint implements to take part in propagation and learning.

use tenon_domains::IntSet;

use crate::{Atom, Branch, Context, Domains, Limits, Outcome, Past, Turn, View};

/// Narrows domains on behalf of a constraint.
///
/// - It must be sound, and must fail when all its variables are fixed and violate the constraint.
/// - It need not reach a fixed point: its own changes wake it like anyone's.
/// - What it keeps in `self` must stay valid when domains grow again. State that depends on the domains belongs in
///   [`Context::cell`], which backtracking restores, and is rebuilt when [`Context::is_fresh`] says so.
pub trait Propagator: Send {
    /// Names what wakes it. Every variable that it reads or narrows must be named, the same on every call.
    fn subscribe(&self, on: &mut Subscriptions);

    /// Narrows domains through `context`.
    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome;

    /// Adds atoms that held in `past` and, with the constraint, imply `atom`.
    ///
    /// It is asked about inferences made with [`Lazy`](crate::Lazy), and gets that hint back. `atom` is
    /// [`Atom::FALSE`] for a failure. For a bound it may be weaker than the one that was set. For a view of a Boolean
    /// it may come in another form, so let the hint say what was narrowed, and use [`View::bound_in`] with a fallback.
    ///
    /// The default is all that the subscriptions let the propagator read: a variable's value if it waits for
    /// fixing, its bounds if it waits for those, and its holes too if it waits for any change.
    fn explain(&self, past: Past<'_>, _atom: Atom, _hint: u32, reason: &mut Vec<Atom>) {
        let mut on = Subscriptions::default();
        self.subscribe(&mut on);
        for &(x, trigger, _) in &on.entries {
            match trigger {
                Trigger::Lower => reason.push(x.ge(past.min(x))),
                Trigger::Fixed => reason.extend(past.value(x).map(|value| x.eq(value))),
                Trigger::Change => past.describe(x, reason),
            }
        }
    }

    /// What search should do next, if it asked for a [`Turn`]. It is asked at a fixed point, while its condition holds.
    fn branch(&mut self, _domains: &Domains, _limits: &Limits) -> Branch {
        Branch::Settled
    }

    /// The same while ordinary variables are still open: see [`Turn::Late`]. Being stuck then counts as settled.
    fn branch_ahead(&mut self, domains: &Domains, limits: &Limits) -> Branch {
        self.branch(domains, limits)
    }

    /// Whether its reason for the bound `conclusion` would still hold if that bound and `premise`, one of the reason's
    /// bounds, both rose by the same amount. A cycle of such steps can never end, and is refuted at once.
    fn is_difference(&self, _conclusion: Atom, _premise: Atom) -> bool {
        false
    }

    /// The amounts that [`is_difference`](Self::is_difference) speaks of are the multiples of this. It is at least 1.
    fn period(&self) -> i64 {
        1
    }

    /// Values that it has ruled out for `x` and that are too many to remove one by one. Only reports use them.
    fn ruled_out(&self, _domains: &Domains, _x: View) -> IntSet {
        IntSet::new()
    }
}

/// The order in which woken propagators run. Clauses come before them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Constant time.
    #[default]
    Instant,
    /// Linear in the number of variables.
    Linear,
    /// Anything slower.
    Slow,
    /// Code from outside the engine, which runs only when nothing else is left.
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Lower,
    Fixed,
    Change,
}

/// What a watcher's payload means to its propagator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Payload {
    #[default]
    Unused,
    Tag,
    Weight,
}

/// The payload of a watcher that has no tag and no weight.
pub(crate) const NO_PAYLOAD: u32 = u32::MAX;

/// What wakes a propagator, and what it needs from the kernel.
#[derive(Default)]
pub struct Subscriptions {
    pub(crate) entries: Vec<(View, Trigger, u32)>,
    pub(crate) payload: Payload,
    pub(crate) priority: Priority,
    pub(crate) cells: usize,
    pub(crate) refutes: bool,
    pub(crate) turn: Option<Turn>,
    pub(crate) notices: Vec<View>,
}

impl Subscriptions {
    /// Wake when the least value of `x` rises.
    pub fn min(&mut self, x: View) {
        self.entries.push((x, Trigger::Lower, NO_PAYLOAD));
    }

    /// Wake when the greatest value of `x` falls.
    pub fn max(&mut self, x: View) {
        self.min(-x);
    }

    /// Wake when either bound of `x` moves.
    pub fn bounds(&mut self, x: View) {
        self.min(x);
        self.max(x);
    }

    /// Wake when `x` is fixed.
    pub fn fixed(&mut self, x: View) {
        self.entries.push((x, Trigger::Fixed, NO_PAYLOAD));
    }

    /// Wake when `x` loses any value. A small `x` gets a bitset.
    pub fn change(&mut self, x: View) {
        self.entries.push((x, Trigger::Change, NO_PAYLOAD));
    }

    /// Wake when a propagator [notifies](Context::notify) of `x`, and after a retraction. This is for what a theory
    /// knows of a passive variable beyond its domain.
    pub fn notices(&mut self, x: View) {
        self.notices.push(x);
    }

    /// Whatever `subscribe` names reports `tag` to [`Context::next_tag`] when it wakes the propagator.
    pub fn tagged(&mut self, tag: usize, subscribe: impl FnOnce(&mut Self)) {
        let start = self.entries.len();
        subscribe(self);
        self.entries[start..].iter_mut().for_each(|entry| entry.2 = tag as u32);
        self.payload = Payload::Tag;
    }

    /// Take `weight` from the propagator's [`Context::slack`] for each step that the least value of `x` rises, and
    /// wake it only once the slack is below its alarm. `weight` is below `u32::MAX`. This does not mix with tags.
    pub fn weighted_min(&mut self, x: View, weight: u32) {
        self.entries.push((x, Trigger::Lower, weight));
        self.payload = Payload::Weight;
    }

    /// Sets when it runs.
    pub fn priority(&mut self, priority: Priority) {
        self.priority = priority;
    }

    /// Have search ask it to [`branch`](Propagator::branch).
    pub fn branches(&mut self, turn: Turn) {
        self.turn = Some(turn);
    }

    /// Reserves `count` words for [`Context::cell`].
    pub fn cells(&mut self, count: usize) {
        self.cells = count;
    }

    /// Run it also while its condition is undecided. It must then narrow nothing, and [`Context::fail`] makes the
    /// condition false. See [`Context::is_enforced`].
    pub fn while_undecided(&mut self) {
        self.refutes = true;
    }
}
