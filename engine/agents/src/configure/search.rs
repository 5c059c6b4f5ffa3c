//! Asynchronous backtracking, as one agent takes part in it.
//!
//! An agent keeps each nogood until a relaxation voids it, and is linked to everything that its nogoods speak of. So
//! one that has sent a nogood only has to wait while that holds: an earlier agent will change its mind, or give up.

use std::collections::{BTreeMap, BTreeSet};

use tenon_network::{Answer, Solution, Status};

use super::assignment::{Assignment, Proposal, View, instances};
use super::declaration::{Declaration, Directory};
use super::explain::Conflict;
use super::local::Local;
use super::mailbox::Mailbox;
use super::message::Message;
use super::nogood::{Fact, Nogood, Nogoods, Reference, Scene};
use super::{Error, Result, describe};

pub struct Search {
    pub local: Local,
    pub mailbox: Mailbox,
    pub kind: Nogoods,
    pub directory: Directory,
    /// The latest proposals: its own, and those that it was told.
    pub view: View,
    /// The shared names that it declares.
    pub reads: Vec<String>,
    /// Those of them that it gives values to.
    owned: BTreeSet<String>,
    /// The names of earlier agents that it is linked to.
    watched: BTreeSet<String>,
    /// Those of them for which an `ok?` is on its way.
    awaited: BTreeSet<String>,
    /// By position: what a later agent is to be told.
    links: BTreeMap<usize, BTreeSet<String>>,
    /// By type: how many instances have been announced.
    made: BTreeMap<String, i64>,
    sent: Vec<Nogood>,
    obsolete: BTreeSet<Reference>,
    /// Nogoods with no facts.
    pub refutations: Vec<Nogood>,
    /// A solution of the local problem that agrees with the view.
    pub accepted: Option<Solution>,
}

/// Why a local search has no answer.
pub fn doubt(answer: &Answer) -> String {
    match answer.status() {
        Status::Approximate => "its reals could be neither refuted nor proved".into(),
        _ => answer.cause().unwrap_or("it was stopped before it had an answer").into(),
    }
}

impl Search {
    pub fn new(local: Local, mailbox: Mailbox) -> Self {
        let (kind, directory, view, reads, owned, watched, awaited) = Default::default();
        let (links, made, sent, obsolete, refutations, accepted) = Default::default();
        Self {
            local,
            mailbox,
            kind,
            directory,
            view,
            reads,
            owned,
            watched,
            awaited,
            links,
            made,
            sent,
            obsolete,
            refutations,
            accepted,
        }
    }

    pub fn begin(&mut self, directory: Directory) -> Result<()> {
        let (mut reads, position) = (Vec::new(), self.mailbox.position);
        for (name, declaration) in &self.local.declarations {
            let Some(shared) = directory.0.get(name) else { continue };
            if shared.owner > position || !shared.declaration.agrees_with(declaration) {
                return Err(Error::Malformed(format!("the directory does not have `{name}` as it is declared here")));
            }
            reads.push(name.clone());
        }
        let (owned, foreign): (Vec<_>, _) = reads.iter().cloned().partition(|it| directory.owner(it) == Some(position));
        (self.directory, self.reads, self.owned) = (directory, reads, owned.into_iter().collect());
        self.watch(foreign);
        Ok(())
    }

    fn watch(&mut self, names: Vec<String>) {
        let mut by_owner: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for name in names {
            self.watched.insert(name.clone());
            self.awaited.insert(name.clone());
            by_owner.entry(self.directory.0[&name].owner).or_default().push(name);
        }
        by_owner.into_iter().for_each(|(owner, names)| self.mailbox.send(owner, Message::AddLink(names)));
    }

    pub fn add_link(&mut self, from: usize, names: Vec<String>) -> Result<()> {
        if let Some(name) = names.iter().find(|name| !self.owned.contains(*name)) {
            return Err(Error::Malformed(format!("a link to `{name}`, which this agent does not own")));
        }
        let names = BTreeSet::from_iter(names);
        let made = names.iter().filter_map(|name| Some((name.clone(), 1, *self.made.get(name)?)));
        self.tell(from, &names, made.collect(), Vec::new());
        self.links.entry(from).or_default().extend(names);
        Ok(())
    }

    fn check_owner(&self, from: usize, name: &str) -> Result<()> {
        let is_linked = self.watched.contains(name) && self.directory.owner(name) == Some(from);
        if is_linked { Ok(()) } else { Err(Error::Malformed(format!("news of `{name}`, over no link for it"))) }
    }

    pub fn note_instances(&mut self, from: usize, made: Vec<(String, i64, i64)>) -> Result<()> {
        made.iter().try_for_each(|(name, ..)| self.check_owner(from, name))?;
        for (name, _, last) in made {
            self.made.insert(name.clone(), last.min(self.directory.limit(&name)));
            self.awaited.insert(name);
        }
        Ok(())
    }

    pub fn note_values(&mut self, from: usize, proposals: View) -> Result<()> {
        for (name, proposal) in &proposals {
            self.check_owner(from, name)?;
            if !self.directory.0[name].declaration.admits(&proposal.assignment) {
                return Err(Error::Malformed(format!("values for `{name}` that its declaration does not allow")));
            }
        }
        self.awaited.retain(|name| !proposals.contains_key(name));
        self.view.extend(proposals);
        self.accepted = None;
        Ok(())
    }

    pub fn note_nogood(&mut self, nogood: Nogood) -> Result<()> {
        if !nogood.references.is_disjoint(&self.obsolete) {
            return Ok(());
        }
        if nogood.facts.is_empty() {
            self.refutations.push(nogood);
            return Ok(());
        }
        let names = self.directory.closure(nogood.names());
        let owners: Option<Vec<usize>> = names.iter().map(|name| self.directory.owner(name)).collect();
        if owners.and_then(|owners| owners.into_iter().max()) != Some(self.mailbox.position) {
            return Err(Error::Malformed("a nogood that is not for this agent".into()));
        }
        let is_new = |name: &&str| !self.owned.contains(*name) && !self.watched.contains(*name);
        let new: Vec<String> = names.into_iter().filter(is_new).map(String::from).collect();
        self.local.import(&new, &self.directory)?;
        self.watch(new);
        self.local.record(nogood)?;
        self.accepted = None;
        Ok(())
    }

    /// Forgets the nogoods that rest on any of `references`, and no others.
    pub fn void(&mut self, references: &[Reference]) -> Result<()> {
        self.obsolete.extend(references.iter().cloned());
        let is_void = |nogood: &Nogood| !nogood.references.is_disjoint(&self.obsolete);
        self.sent.retain(|nogood| !is_void(nogood));
        self.refutations.retain(|nogood| !is_void(nogood));
        self.local.discard(is_void)
    }

    fn scene(&self) -> Scene<'_> {
        Scene { directory: &self.directory, view: &self.view }
    }

    /// Whether a port points beyond its target's instances, since the news of one of the two types is still to come.
    fn has_loose_port(&self) -> bool {
        self.watched.iter().any(|name| {
            self.directory.declaration(name).into_iter().flat_map(Declaration::ports).any(|(port, target)| {
                let indices = instances(&self.view, name).into_iter().flat_map(|instances| instances.column(port));
                indices.filter_map(|index| index.int()).max() > Some(self.scene().count(target))
            })
        })
    }

    fn ground(&self, names: &BTreeSet<String>) -> Vec<Fact> {
        let known =
            names.iter().filter_map(|name| Some((name, self.directory.declaration(name)?, self.view.get(name)?)));
        known.flat_map(|(name, declaration, it)| describe::ground(name, declaration, &it.assignment)).collect()
    }

    /// The paper's `check_agent_view`. It returns the cause if the local problem cannot be decided.
    pub fn review(&mut self) -> Result<Option<String>> {
        if self.accepted.is_some()
            || !self.refutations.is_empty()
            || !self.awaited.is_empty()
            || self.has_loose_port()
            || self.sent.iter().any(|nogood| nogood.facts.iter().all(|fact| self.scene().holds(fact)))
        {
            return Ok(None);
        }
        let (given, current) = (self.ground(&self.watched), self.ground(&self.owned));
        let mut answer = self.local.solve(&[&given[..], &current].concat())?;
        if answer.status() != Status::Satisfiable && !current.is_empty() {
            answer = self.local.solve(&given)?;
        }
        match (answer.status(), answer.solution()) {
            (Status::Satisfiable, Some(solution)) => self.propose(solution.clone())?,
            (Status::Unsatisfiable, _) => self.backtrack(given, &answer)?,
            _ => return Ok(Some(doubt(&answer))),
        }
        Ok(None)
    }

    fn backtrack(&mut self, given: Vec<Fact>, proof: &Answer) -> Result<()> {
        let (local, names, made) = (&self.local, &self.watched, &self.made);
        let nogood = Conflict { local, scene: self.scene(), names, made, given, proof }.nogood(self.kind)?;
        let message = Message::Nogood(nogood.clone());
        if let Some(last) = nogood.names().into_iter().filter_map(|name| self.directory.owner(name)).max() {
            self.mailbox.send(last, message);
            self.sent.push(nogood);
        } else {
            self.mailbox.broadcast(&message);
            self.refutations.push(nogood);
        }
        Ok(())
    }

    /// Takes its own values from `solution`, makes the instances that they need, and tells those who are linked.
    fn propose(&mut self, solution: Solution) -> Result<()> {
        let (mut changed, mut grown, mut relaxed) = (BTreeSet::new(), Vec::new(), BTreeMap::new());
        for name in &self.owned {
            let (assignment, old) = (self.local.assignment(&solution, name)?, self.view.get(name));
            if old.is_some_and(|old| old.assignment == assignment) {
                continue;
            }
            let made = self.made.get(name).copied().unwrap_or_default();
            if let Assignment::Instances(instances) = &assignment
                && instances.count() > made
            {
                // Doubling keeps the number of relaxations logarithmic.
                let last = instances.count().max(2 * made).min(self.directory.limit(name));
                self.made.insert(name.clone(), last);
                grown.push((name.clone(), made + 1, last));
                relaxed.extend(old.map(|_| (name.clone(), Reference::NoMore { component: name.clone(), made })));
            }
            self.view.insert(name.clone(), Proposal { version: old.map_or(0, |old| old.version + 1), assignment });
            changed.insert(name.clone());
        }
        self.void(&Vec::from_iter(relaxed.values().cloned()))?;
        for (to, names) in self.links.clone() {
            let grown = grown.iter().filter(|entry| names.contains(&entry.0)).cloned().collect();
            let relaxed = names.iter().filter_map(|name| relaxed.get(name)).cloned().collect();
            self.tell(to, &(&names & &changed), grown, relaxed);
        }
        self.accepted = Some(solution);
        Ok(())
    }

    fn tell(&mut self, to: usize, names: &BTreeSet<String>, made: Vec<(String, i64, i64)>, relaxed: Vec<Reference>) {
        let proposals: View = names.iter().filter_map(|it| Some((it.clone(), self.view.get(it)?.clone()))).collect();
        if !made.is_empty() {
            self.mailbox.send(to, Message::Announce(made));
        }
        if !relaxed.is_empty() {
            self.mailbox.send(to, Message::Domain(relaxed));
        }
        if !proposals.is_empty() {
            self.mailbox.send(to, Message::Ok(proposals));
        }
    }
}
