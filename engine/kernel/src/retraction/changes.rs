//! Which variables have changed at the root.

use std::collections::HashSet;

use crate::state::Premise;
use crate::{Domains, Lit, Solver, View};

/// Absent until someone asks, so that nobody else pays for it.
#[derive(Default)]
pub(crate) struct Changes(Option<HashSet<View>>);

impl Changes {
    /// Notes that `fact` came or went.
    #[inline]
    pub fn note(&mut self, domains: &Domains, fact: Premise) {
        let Some(changed) = &mut self.0 else { return };
        match (domains.subject(fact.into()), fact) {
            (Some(var), _) => changed.insert(var.plus().into()),
            (None, Premise::Literal(lit)) => changed.insert(Lit::positive(lit.variable()).into()),
            (None, Premise::Bound(..)) => unreachable!("a bound speaks of an integer"),
        };
    }
}

impl Solver {
    /// The variables of an editable solver whose root domains may have changed since the last call, each as the plain
    /// view that [`View::split`] gives. The first call starts the record.
    pub fn take_changes(&mut self) -> HashSet<View> {
        self.changes.0.replace(HashSet::new()).unwrap_or_default()
    }
}
