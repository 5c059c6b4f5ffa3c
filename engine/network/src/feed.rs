//! Which domains have changed, without a scan of the network.

use rustc_hash::{FxHashMap, FxHashSet};
use tenon_kernel::View;

use crate::expr::Term;
use crate::model::variables_of;
use crate::values::Values;
use crate::{AnyVar, Consistency, Network, Options, Result};

#[derive(Default)]
pub(crate) struct Feed {
    /// The variable behind each of the kernel's plain views.
    owners: FxHashMap<View, u32>,
    /// By the index of the variable: its domain as of the last report.
    reported: Vec<Values>,
    /// The string and algebraic variables, which narrow without any event in the kernel.
    silent: FxHashSet<u32>,
    /// The variables that edits may have changed in ways that the kernel does not record.
    suspects: FxHashSet<u32>,
}

impl Feed {
    pub fn start(&mut self, index: u32, declared: &Values) {
        if let Values::Strings(_) | Values::Algebraic(..) = declared {
            self.silent.insert(index);
        }
        self.reported.resize(self.reported.len().max(index as usize + 1), Values::default());
        self.reported[index as usize].clone_from(declared);
    }

    /// The same reports, for another solver.
    pub fn detached(self) -> Self {
        Self { owners: FxHashMap::default(), ..self }
    }

    pub fn forget(&mut self, index: u32) {
        self.suspects.remove(&index);
        self.silent.remove(&index);
    }

    pub fn follow(&mut self, index: u32, view: View) {
        self.owners.insert(view.split().1, index);
        self.suspects.insert(index);
    }

    pub fn unfollow(&mut self, view: View) {
        self.owners.remove(&view.split().1);
    }

    /// A constraint can rule out a wide range of values without any event in the kernel.
    pub fn suspect(&mut self, term: &Term) {
        self.suspects.extend(variables_of(term));
    }
}

impl Network {
    /// Propagates, and returns the variables whose [`domain`](Self::domain) differs from what it was at the last call,
    /// or for a new variable from what it was declared with, oldest first.
    ///
    /// The first call looks at every variable. Later ones cost in proportion to what the edits affected, and to
    /// the number of strings and algebraic variables. While the
    /// network is unsatisfiable the list is empty, and changes wait until it is consistent again.
    pub fn changed(&mut self) -> Result<Vec<AnyVar>> {
        let basis = self.model.ring.is_used.then(|| self.basis(&Options::new())).transpose()?;
        let (consistency, Some(live)) = (self.propagate()?, &mut self.live) else { return Ok(Vec::new()) };
        let feed = live.feed.get_or_insert_with(|| {
            let mut feed = Feed::default();
            for key in self.model.variables.keys() {
                feed.start(key.index, &self.model.variables[key.index].domain);
                feed.follow(key.index, live.views[key.index as usize]);
            }
            feed
        });
        if consistency != Consistency::Consistent {
            return Ok(Vec::new());
        }
        let mut suspects = std::mem::take(&mut feed.suspects);
        suspects.extend(live.solver.take_changes().iter().filter_map(|view| feed.owners.get(view)));
        suspects.extend(&feed.silent);
        let (solver, views) = match self.ground.as_mut().and_then(|ground| ground.live()) {
            Some(ground) => {
                suspects.extend(self.model.variables.keys().iter().map(|key| key.index));
                (&mut ground.solver, &ground.views)
            }
            None => (&mut live.solver, &live.views),
        };
        let mut changed = Vec::new();
        for index in suspects {
            let domain = basis
                .as_ref()
                .and_then(|basis| basis.domain(&self.model, index))
                .unwrap_or_else(|| self.model.variables[index].domain.report(solver, views[index as usize]));
            if domain != feed.reported[index as usize] {
                feed.reported[index as usize] = domain;
                changed.push(AnyVar(self.model.variables.key(index)));
            }
        }
        changed.sort_unstable();
        Ok(changed)
    }
}
