//! An agent, from its introduction to its outcome.

use std::collections::BTreeMap;
use std::fmt;

use tenon_network::{Constraint, Network, Options, Status};

use super::declaration::{Declaration, Directory, Introduction, Values};
use super::gather::{Consent, Gathering, Layout, Output};
use super::local::Local;
use super::mailbox::Mailbox;
use super::message::{Envelope, Message};
use super::nogood::{Nogood, Nogoods, Reference};
use super::search::{Search, doubt};
use super::{Error, Outcome, Result, describe};

/// The position of the agent that compares everyone's declarations.
const BROKER: usize = 0;

/// One party to a configuration, with a network that nobody else sees.
///
/// It needs every envelope to arrive, in any order and any number of times. Given the same envelopes in the same
/// order it sends the same ones, so an agent that was lost can be made again from what it had received.
pub struct Agent {
    name: String,
    search: Search,
    outputs: Vec<Output>,
    /// The broker's, by position.
    introductions: BTreeMap<usize, Introduction>,
    has_directory: bool,
    token: Option<Gathering>,
    /// An outcome that no relaxation can take back.
    ending: Option<Outcome>,
}

impl fmt::Debug for Agent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Agent").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Agent {
    /// The agent at `position` among `roster` agents. Position 0 has the highest priority.
    ///
    /// An objective, preferences and algebraic variables are [`Error::Unsupported`].
    pub fn new(name: &str, position: usize, roster: usize, network: Network) -> Result<Self> {
        if position >= roster {
            return Err(Error::Unsupported(format!("there is no position {position} among {roster} agents")));
        }
        let local = Local::new(network, position)?;
        let output = |(name, _): &(String, _)| Output { label: name.clone(), layout: Layout::Name(name.clone()) };
        Ok(Self {
            name: name.into(),
            outputs: local.declarations.iter().map(output).collect(),
            search: Search::new(local, Mailbox::new(position, roster)),
            introductions: BTreeMap::new(),
            has_directory: false,
            token: None,
            ending: None,
        })
    }

    /// Sets the seed, the cancel flag and the other settings of each local search.
    #[must_use]
    pub fn with_options(mut self, options: Options) -> Self {
        self.search.local.options = options;
        self
    }

    /// Sets the kind of nogood that it infers.
    #[must_use]
    pub fn with_nogoods(mut self, kind: Nogoods) -> Self {
        self.search.kind = kind;
        self
    }

    /// Sets what it adds to the solution. The default is all that it declares. A value that is neither shared nor an
    /// output never leaves the agent.
    #[must_use]
    pub fn with_outputs(self, outputs: Vec<Output>) -> Self {
        Self { outputs, ..self }
    }

    /// What messages to people call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The nogoods that it was sent and still keeps, oldest first.
    pub fn nogoods(&self) -> impl Iterator<Item = &Nogood> {
        self.search.local.nogoods.values()
    }

    /// The name of the constraint that `reference` stands for, if that is one of its own.
    pub fn constraint_name(&self, reference: &Reference) -> Option<&str> {
        self.search.local.constraint_name(reference)
    }

    /// How the run ended, once it has. Only a [relaxation](Self::relax) takes an outcome back, and only
    /// [`Outcome::Unsatisfiable`].
    pub fn outcome(&self) -> Option<Outcome> {
        let refuted = |nogood: &Nogood| Outcome::Unsatisfiable(nogood.references().cloned().collect());
        self.ending.clone().or_else(|| self.search.refutations.first().map(refuted))
    }

    /// Its first envelopes. Call it once, before it receives any.
    pub fn start(&mut self) -> Result<Vec<Envelope>> {
        let declarations = self.search.local.declarations.clone();
        let introduction = Introduction { agent: self.name.clone(), declarations };
        if self.position() == BROKER {
            self.meet(BROKER, introduction)?;
        } else {
            self.search.mailbox.send(BROKER, Message::Declare(introduction));
        }
        self.proceed()
    }

    /// Takes in an envelope, and returns those that it causes. That may take as long as solving the local problem.
    pub fn receive(&mut self, envelope: Envelope) -> Result<Vec<Envelope>> {
        let newest = (envelope.from, envelope.sequence);
        self.search.mailbox.accept(envelope)?;
        while self.ending.is_none() {
            let is_ready = self.has_directory;
            let is_welcome = |message: &Message| {
                use Message::{Declare, Directory, Disagree, Domain, Stop};
                is_ready || matches!(message, Declare(_) | Directory(_) | Disagree(_) | Domain(_) | Stop(_))
            };
            let Some((turn, message)) = self.search.mailbox.next(is_welcome) else { break };
            match self.handle(turn.0, message) {
                Ok(()) => self.search.mailbox.pass(turn.0),
                // It is too late to refuse one that was taken in earlier.
                Err(Error::Malformed(cause)) if turn != newest => self.give_up(&format!("it was sent {cause}")),
                Err(error) => return Err(error),
            }
        }
        self.proceed()
    }

    /// Takes back a constraint that its network began with. Every agent forgets the nogoods that rested on it, and
    /// keeps the others. If those included the proof that there is no solution, search goes on.
    pub fn relax(&mut self, constraint: Constraint) -> Result<Vec<Envelope>> {
        let references = vec![self.search.local.retract(constraint)?];
        self.search.void(&references)?;
        self.search.mailbox.broadcast(&Message::Domain(references));
        self.proceed()
    }

    fn position(&self) -> usize {
        self.search.mailbox.position
    }

    fn give_up(&mut self, cause: &str) {
        let cause = format!("{} gave up: {cause}", self.name);
        self.search.mailbox.broadcast(&Message::Stop(cause.clone()));
        self.ending = Some(Outcome::Unknown(cause));
    }

    fn handle(&mut self, from: usize, message: Message) -> Result<()> {
        let is_whole = |token: &Gathering| token.consents.len() == self.search.mailbox.roster();
        match message {
            Message::Declare(introduction) if self.position() == BROKER && !self.has_directory => {
                self.meet(from, introduction)?;
            }
            Message::Directory(directory) if from == BROKER && !self.has_directory => {
                self.search.begin(directory)?;
                self.has_directory = true;
            }
            Message::AddLink(names) => self.search.add_link(from, names)?,
            Message::Announce(made) => self.search.note_instances(from, made)?,
            Message::Domain(references) => self.search.void(&references)?,
            Message::Ok(proposals) => self.search.note_values(from, proposals)?,
            Message::Nogood(nogood) => self.search.note_nogood(nogood)?,
            Message::Gather(token) if is_whole(&token) => self.token = Some(token),
            Message::Solution(token) if is_whole(&token) => self.conclude(token)?,
            Message::Disagree(cause) => self.ending = Some(Outcome::Disagreement(cause)),
            Message::Stop(cause) => self.ending = Some(Outcome::Unknown(cause)),
            other => return Err(Error::Malformed(format!("a `{}` that has no place in this run", other.kind()))),
        }
        Ok(())
    }

    /// The broker's part: once it has met everyone, it tells them what is shared.
    fn meet(&mut self, position: usize, introduction: Introduction) -> Result<()> {
        let mailbox = &mut self.search.mailbox;
        self.introductions.insert(position, introduction);
        if self.introductions.len() < mailbox.roster() {
            return Ok(());
        }
        match Directory::of(self.introductions.values()) {
            Ok(directory) => {
                mailbox.broadcast(&Message::Directory(directory.clone()));
                (self.has_directory, self.token) = (true, Some(Gathering::new(mailbox.roster())));
                self.search.begin(directory)?;
            }
            Err(cause) => {
                mailbox.broadcast(&Message::Disagree(cause.clone()));
                self.ending = Some(Outcome::Disagreement(cause));
            }
        }
        Ok(())
    }

    /// Does all that it can with what it knows.
    fn proceed(&mut self) -> Result<Vec<Envelope>> {
        if self.has_directory && self.ending.is_none() {
            match self.search.review()? {
                Some(cause) => self.give_up(&cause),
                None => self.pass_token()?,
            }
        }
        Ok(self.search.mailbox.take_outgoing())
    }

    fn pass_token(&mut self) -> Result<()> {
        let Search { accepted: Some(solution), local, directory, view, reads, .. } = &self.search else {
            return Ok(());
        };
        let Some(mut token) = self.token.take_if(|token| !token.is_ahead_of(view, reads)) else { return Ok(()) };
        let shown = self.outputs.iter().flat_map(|output| output.layout.names());
        let private = shown.filter(|name| directory.owner(name).is_none());
        let private =
            private.map(|name| Ok((name.clone(), local.assignment(solution, name)?))).collect::<Result<_>>()?;
        token.sign(self.position(), Consent { reads: reads.clone(), outputs: self.outputs.clone(), private }, view);
        if let Some(next) = token.next() {
            self.search.mailbox.send(next, Message::Gather(token));
            return Ok(());
        }
        self.search.mailbox.broadcast(&Message::Solution(token.clone()));
        self.conclude(token)
    }

    /// Checks the solution against its own constraints alone.
    fn conclude(&mut self, token: Gathering) -> Result<()> {
        let Search { local, directory, .. } = &mut self.search;
        let lacking = || Error::Malformed("a solution with parts missing".into());
        let configuration = token.into_configuration().ok_or_else(lacking)?;
        let mut facts = Vec::new();
        for (name, declaration) in &local.declarations {
            match configuration.values.get(name) {
                _ if matches!(declaration, Declaration::Variable(Values::Unshared(_))) => {}
                Some(assignment) if directory.declaration(name).unwrap_or(declaration).admits(assignment) => {
                    facts.extend(describe::ground(name, declaration, assignment));
                }
                None if directory.owner(name).is_none() => {}
                _ => return Err(lacking()),
            }
        }
        local.discard(|_| true)?;
        let answer = local.solve(&facts)?;
        self.ending = Some(match answer.status() {
            Status::Satisfiable => Outcome::Satisfiable(configuration),
            Status::Unsatisfiable => {
                Err(tenon_network::Error::WrongSolution(format!("a constraint of {}", self.name)))?
            }
            _ => Outcome::Unknown(format!("{} could not check the solution: {}", self.name, doubt(&answer))),
        });
        Ok(())
    }
}
