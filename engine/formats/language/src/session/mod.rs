//! A network with its names, and the statements that edit and question it.

mod algebra;
mod attributes;
mod components;
mod declare;
mod edit;
mod events;
mod gifts;
mod help;
mod import;
mod instances;
mod load;
mod outputs;
mod plugins;
mod prefer;
mod query;
mod reply;
mod rules;
mod saved;
mod solve;

use std::time::Duration;

pub use outputs::{Found, objective_of};
pub use reply::{Because, Bindings, Derived, Domain, Reply, Solved, Tree, Verdict};
use tenon_network::{Cancel, Explain, Network, Value};
use tenon_text::Diagnostic;

use crate::eval::{Effort, Evaluator, FUNCTIONS, known_names};
use crate::fault::Faults;
use crate::names::Scope;
use crate::syntax::{Edit, RESERVED, STATEMENTS, Statement, is_first_word, parse_statement, words};
use crate::{Given, Source};

/// A network that statements edit and question, one at a time.
pub struct Session {
    network: Network,
    state: State,
    /// For each `push`, the mark of the scope.
    pushed: Vec<usize>,
    settings: Settings,
    observer: Box<Observer>,
}

type Observer = dyn FnMut(Option<&Value>) + Send;

/// All that an edit needs besides the network, which a transaction lends it.
#[derive(Default)]
struct State {
    scope: Scope,
    given: Given,
    offer: Option<Box<plugins::Offer>>,
    effort: Effort,
    warnings: Vec<Diagnostic>,
}

struct Settings {
    time_limit: Option<Duration>,
    seed: u64,
    conflict: Explain,
    precision: Option<f64>,
    gap: Option<f64>,
}

/// Runs edits. One that fails may be half done: the caller undoes it, or gives up the session.
struct Editor<'a> {
    network: &'a mut Network,
    state: &'a mut State,
    settings: &'a Settings,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Network> for Session {
    fn from(network: Network) -> Self {
        let settings = Settings { time_limit: None, seed: 0, conflict: Explain::Minimal, precision: None, gap: None };
        Self { network, state: State::default(), pushed: Vec::new(), settings, observer: Box::new(|_| ()) }
    }
}

impl Session {
    /// A session with an empty network.
    pub fn new() -> Self {
        Network::new().into()
    }

    /// Gives values to constants that are yet to be declared.
    pub fn give(&mut self, given: Given) {
        self.state.given = given;
    }

    /// Makes `cancel` end the statement that is running. The caller resets it.
    pub fn cancel_on(&mut self, cancel: &Cancel) {
        self.state.effort.cancel = cancel.clone();
    }

    /// Tells `observer` of each solution as it is found, with its objective, in place of an earlier observer.
    pub fn observe(&mut self, observer: impl FnMut(Option<&Value>) + Send + 'static) {
        self.observer = Box::new(observer);
    }

    /// Sets the time limit of each later statement, as `set time_limit` does.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.settings.time_limit = limit;
    }

    /// Sets what `set precision` and `set gap` do. `None` stands for the network's default.
    pub fn set_tolerances(&mut self, precision: Option<f64>, gap: Option<f64>) {
        (self.settings.precision, self.settings.gap) = (precision, gap);
    }

    /// The network as the statements so far have left it.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The names in scope: of constants, symbols, types, plugins, functions, arrays, variables and constraints.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        known_names(&self.network, &self.state.scope)
    }

    /// The words that start a statement.
    pub fn statement_words() -> impl Iterator<Item = &'static str> {
        STATEMENTS.iter().copied()
    }

    /// Whether `text` begins as a model does.
    pub fn starts_statement(text: &str) -> bool {
        words(text).next().is_some_and(|word| text.starts_with(&*word) && is_first_word(&word))
    }

    /// The words that expressions have in every session: operators, functions and the library.
    pub fn expression_words() -> impl Iterator<Item = &'static str> {
        let library = tenon_constraints::Definition::all().map(|definition| definition.name);
        RESERVED.iter().copied().chain(FUNCTIONS.iter().map(|function| function.0)).chain(library)
    }

    /// What was legal but is probably not meant, since the last call.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.state.warnings)
    }

    /// Runs one statement. If it fails, nothing has changed.
    pub fn run(&mut self, source: &Source) -> Result<Reply, Diagnostic> {
        let cancel = self.state.effort.cancel.clone();
        tenon_network::interruptibly(self.settings.time_limit, &cancel, || self.run_statement(source))
    }

    fn run_statement(&mut self, source: &Source) -> Result<Reply, Diagnostic> {
        self.state.effort.reset();
        let (at, statement) = parse_statement(source.text()).map_err(|fault| source.diagnostic(&fault))?;
        let reply = match &statement {
            Statement::Command(command) => self.command(command, at).map_err(|faults| faults.shown(source)),
            Statement::Include(path) => {
                self.atomically(|editor| editor.include_alone(path, source).map(|()| Reply::Done))
            }
            Statement::Edit(Edit::Query(goals)) => self.atomically(|editor| {
                editor.query(goals, at, source).map(Reply::Derived).map_err(|fault| source.diagnostic(&fault))
            }),
            Statement::Edit(edit) => self.edit(edit, at, source),
        };
        if reply.is_ok() {
            self.state.note_warning(source);
        }
        reply
    }

    fn edit(&mut self, edit: &Edit, at: usize, source: &Source) -> Result<Reply, Diagnostic> {
        self.atomically(|editor| {
            editor.edit(edit, at, source).map(|()| Reply::Done).map_err(|faults| faults.shown(source))
        })
    }

    fn atomically(&mut self, edit: impl FnOnce(&mut Editor) -> Result<Reply, Diagnostic>) -> Result<Reply, Diagnostic> {
        let (state, pushed, settings) = (&mut self.state, &self.pushed, &self.settings);
        let (mark, warnings) = (state.scope.mark(), state.warnings.len());
        let outcome = self.network.transaction(|network| edit(&mut Editor { network, state, settings }));
        if outcome.is_err() {
            state.scope.restore(mark);
            state.warnings.truncate(warnings);
        } else if pushed.is_empty() {
            state.scope.commit();
        }
        outcome
    }

    /// Asks `question`, and then takes back the variables and constraints that it added.
    fn temporarily<T>(&mut self, question: impl FnOnce(&mut Self) -> T) -> T {
        self.network.push();
        let answer = question(self);
        self.network.pop().expect("it has just pushed");
        answer
    }

    fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator::new(&self.network, &self.state.scope, &mut self.state.effort)
    }
}

impl Editor<'_> {
    fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator::new(self.network, &self.state.scope, &mut self.state.effort)
    }
}

impl State {
    fn note_warning(&mut self, source: &Source) {
        const MAX_WARNINGS: usize = 10;
        if let Some(cause) = self.effort.undefined.take().filter(|_| self.warnings.len() < MAX_WARNINGS) {
            let mend = "an undefined term makes the nearest comparison false; guard it with `where`, `->` or `if`";
            self.warnings.push(source.diagnostic(&cause).with_mend(mend));
        }
    }
}

impl Faults {
    fn shown(&self, source: &Source) -> Diagnostic {
        Diagnostic::together(self.0.iter().map(|fault| source.diagnostic(fault))).expect("there is at least one fault")
    }
}
