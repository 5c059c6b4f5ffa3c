//! Strings that code outside the theory reads or computes.

use rustc_hash::FxHashSet;
use tenon_domains::language::{Language, PatternError};
use tenon_kernel::{Atom, Context, Domains, Lit, Outcome, Solver, Subscriptions, View};

use super::Strings;
use super::relation::Relation;
use super::theory::{Role, Theory};

/// A string keeps no more patterns than this. Others are only checked against its text.
const MAX_FOUND: usize = 4096;
/// No more than this are in force together, since a function of a string's own language may find new ones for ever.
const MAX_IN_FORCE: usize = 32;
/// A pattern's entry, and its literal in the kernel.
const BYTES_PER_FOUND: usize = 192;

impl Strings {
    /// A string that the caller computes. The theory narrows it, but never chooses it, and does not need it fixed.
    pub fn result(&self, solver: &mut Solver) -> View {
        self.new_string(solver, Role::Result)
    }

    /// A string that equals `s`, and whose code is fixed in every solution unless it hangs on a result that is not.
    pub fn require_text(&self, solver: &mut Solver, s: View) -> View {
        let s = self.operand(solver, s);
        self.lock().arguments.extend(solver.constant(s).is_none().then_some(s));
        s
    }

    /// Wake whenever the language of `s` may have changed.
    pub fn subscribe(&self, s: View, on: &mut Subscriptions) {
        on.change(s);
        on.notices(s);
    }

    /// Requires all of `s` to match `pattern`, because of `why`. The caller must run again when `s` is fixed.
    pub fn restrict(
        &self,
        context: &mut Context<'_>,
        s: View,
        pattern: &str,
        why: &[Atom],
    ) -> Result<Outcome, PatternError> {
        let mut theory = self.lock();
        theory.oracle.begin(context.limits());
        let language = theory.oracle.parse(pattern)?;
        let outcome = theory.restrict(context, s, pattern, language, why);
        Ok(outcome.and_then(|()| if theory.oracle.was_interrupted() { context.check_limits() } else { Ok(()) }))
    }
}

impl Theory {
    fn restrict(
        &mut self,
        context: &mut Context<'_>,
        s: View,
        pattern: &str,
        language: Language,
        why: &[Atom],
    ) -> Outcome {
        if let Some(code) = context.value(s) {
            if self.oracle.admits(language, code, &self.texts) {
                return Ok(());
            }
            return context.fail(|_: &Domains, reason: &mut Vec<Atom>| {
                reason.extend(why.iter().copied().chain([self.alive(s), s.eq(code)]));
            });
        }
        let Some(matches) = self.literal_to_set(context, s, pattern).filter(|_| language != Language::ALL) else {
            return Ok(());
        };
        context.set(matches.into(), why)?;
        self.narrow_around(context, s)
    }

    /// The literal that says that `s` matches `pattern`, unless it is true already or there are too many.
    fn literal_to_set(&mut self, context: &mut Context<'_>, s: View, pattern: &str) -> Option<Lit> {
        let found = &mut self.nodes.get_mut(&s)?.found;
        let known = found.get(pattern).copied();
        if known.is_some_and(|lit| context.is_true(lit))
            || found.values().filter(|&&lit| context.is_true(lit)).count() >= MAX_IN_FORCE
        {
            return None;
        }
        if known.is_some() || found.len() >= MAX_FOUND {
            return known;
        }
        self.found_bytes += BYTES_PER_FOUND + pattern.len();
        Some(*found.entry(pattern.into()).or_insert(context.new_passive_bool()))
    }

    /// The open strings that rules may tie to an open result. Choosing one would be guessing that result.
    pub fn waiting(&mut self, domains: &Domains) -> FxHashSet<View> {
        let is_open = |string: &View| !domains.is_fixed(*string);
        let mut pending: Vec<View> = self.results.iter().copied().filter(is_open).collect();
        let mut waiting: FxHashSet<View> = pending.iter().copied().collect();
        while let Some(node) = pending.pop().and_then(|string| self.nodes.get_mut(&string)) {
            node.has_waited = true;
            for rule in node.rules.iter().map(|id| &self.rules[id]).filter(|rule| !domains.is_false(rule.condition)) {
                if !matches!(rule.relation, Relation::Differ(..) | Relation::Lacks(_)) {
                    pending.extend(rule.relation.strings().into_iter().filter(is_open).filter(|&s| waiting.insert(s)));
                }
            }
        }
        waiting
    }

    /// The `waiting` variables that may be said to equal a function or a result, and the others. The former may follow
    /// from the latter.
    pub fn split_waiting(&self, domains: &Domains, waiting: &FxHashSet<View>) -> (Vec<View>, Vec<View>) {
        let is_computed = |string: View| self.nodes.get(&string).is_some_and(|node| node.role != Role::Variable);
        let is_defined = |string: &View| {
            self.nodes[string].rules.iter().map(|id| &self.rules[id]).any(|rule| {
                matches!(rule.relation, Relation::Equal(x, y) if is_computed(x) || is_computed(y))
                    && !domains.is_false(rule.condition)
            })
        };
        self.variables.iter().filter(|string| waiting.contains(string)).copied().partition(is_defined)
    }
}
