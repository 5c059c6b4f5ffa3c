//! The kernel's ways into the theory. Each lives as long as its string or rule, and takes it out when it is dropped.

use tenon_kernel::{Branch, Context, Domains, Limits, Lit, Outcome, Priority, Propagator, Subscriptions, Turn, View};

use super::Strings;
use super::relation::Relation;
use super::theory::{RuleId, Theory};

/// Strings are chosen after objects, and before reals.
const RANK: u8 = 20;

/// Wakes when a string's code or length changes.
pub(super) struct StringWatcher {
    pub strings: Strings,
    pub code: View,
    pub length: View,
}

impl Propagator for StringWatcher {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.change(self.code);
        on.bounds(self.length);
        on.priority(Priority::Slow);
        on.branches(Turn::Late(RANK));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        run(&self.strings, context, |theory, context| theory.propagate_string(context, self.code))
    }

    fn branch(&mut self, domains: &Domains, limits: &Limits) -> Branch {
        let mut theory = self.strings.lock();
        // The first string speaks for all.
        if theory.variables.first().or(theory.functions.first()) != Some(&self.code) {
            return Branch::Settled;
        }
        theory.oracle.begin(limits);
        theory.complete(domains)
    }

    fn branch_ahead(&mut self, domains: &Domains, limits: &Limits) -> Branch {
        let mut theory = self.strings.lock();
        if theory.variables.first() != Some(&self.code) || theory.arguments.iter().all(|&s| domains.is_fixed(s)) {
            return Branch::Settled;
        }
        theory.oracle.begin(limits);
        theory.choose_ahead(domains)
    }
}

impl Drop for StringWatcher {
    fn drop(&mut self) {
        self.strings.lock().remove_node(self.code);
    }
}

/// Decides lengths before the kernel decides anything, so that short strings come first across disjunctions too.
pub(super) struct ShortestFirst {
    pub strings: Strings,
    pub code: View,
}

impl Propagator for ShortestFirst {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.branches(Turn::Early);
    }

    fn propagate(&mut self, _: &mut Context<'_>) -> Outcome {
        Ok(())
    }

    fn branch(&mut self, domains: &Domains, _: &Limits) -> Branch {
        let mut theory = self.strings.lock();
        if theory.variables.first() == Some(&self.code) { theory.shorten(domains) } else { Branch::Settled }
    }
}

/// Wakes when a rule's condition is decided, one of its strings is fixed, or its integer moves.
pub(super) struct RuleWatcher {
    pub strings: Strings,
    pub id: RuleId,
    pub condition: Lit,
    pub relation: Relation,
    /// The length of a substring, which is computed from it.
    pub count: Option<View>,
}

impl Propagator for RuleWatcher {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.bounds(self.condition.into());
        // The equality of the codes sees to fixed strings.
        if !matches!(self.relation, Relation::Equal(..)) {
            self.relation.strings().into_iter().for_each(|string| on.fixed(string));
        }
        self.relation.integer().into_iter().for_each(|integer| on.bounds(integer));
        self.count.into_iter().for_each(|count| on.fixed(count));
        on.priority(Priority::Linear);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Outcome {
        if context.is_false(self.condition) {
            return Ok(());
        }
        run(&self.strings, context, |theory, context| theory.propagate_rule(context, self.id))
    }
}

impl Drop for RuleWatcher {
    fn drop(&mut self) {
        self.strings.lock().remove_rule(self.id);
    }
}

fn run(
    strings: &Strings,
    context: &mut Context<'_>,
    propagate: impl FnOnce(&mut Theory, &mut Context<'_>) -> Outcome,
) -> Outcome {
    let mut theory = strings.lock();
    theory.oracle.begin(context.limits());
    propagate(&mut theory, context)?;
    if theory.oracle.was_interrupted() { context.check_limits() } else { Ok(()) }
}
