//! `tenon agents`, and what it has in common with `tenon agent`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use tenon_agents::configure::{
    self, Agent, Configuration, Envelope, Error, Layout, Message, Outcome, Output, Reference,
};
use tenon_language::Tree;
use tenon_network::{Cancel, Options, undecided};
use tenon_text::Diagnostic;

use crate::args::{Constants, Libraries, Style, Vocabulary};
use crate::failure::{Exit, Failure, note};
use crate::formats::{self, Conflict, Member, Solution};
use crate::print::{Binding, End, Printer, Statistics, Value, seconds};
use crate::watchdog::{Report, Watched};

#[derive(Args)]
pub(crate) struct Agents {
    /// One model for each agent, in order of priority
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

// The flags of a run of agents.
#[derive(Args)]
pub(crate) struct Common {
    /// Write the answer as JSON
    #[arg(long)]
    pub json: bool,
    /// Print each message on standard error
    #[arg(long)]
    pub trace: bool,
    /// Report the time taken and the number of messages of each kind
    #[arg(long)]
    pub stats: bool,
    /// Stop after this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = crate::args::seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Seed each agent's own search
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub libraries: Libraries,
}

pub(crate) fn run(args: &Agents) -> Exit {
    let mut run = Run::start(&args.common);
    let result = run_all(&mut run, &args.files);
    run.finish(result)
}

fn run_all(run: &mut Run, files: &[PathBuf]) -> Result<Outcome, Failure> {
    if files.iter().filter(|file| *file == Path::new("-")).count() > 1 {
        return Err(Failure::Usage("only one agent can be read from standard input"));
    }
    let is_ambiguous = |file: &Path| files.iter().filter(|other| name_of(other) == name_of(file)).count() > 1;
    let names: Vec<String> =
        files.iter().map(|file| if is_ambiguous(file) { formats::name(file) } else { name_of(file) }).collect();
    let agents =
        files.iter().enumerate().map(|(position, file)| run.load(file, &names[position], position, files.len()));
    let mut agents = agents.collect::<Result<Vec<_>, _>>()?;
    let outcome = configure::run(&mut agents, |envelope| run.record(envelope, &names))?;
    run.explain(&agents, &outcome);
    Ok(outcome)
}

/// Only the agent that has a constraint can tell its name.
fn conflict(agents: &[Agent], references: &[Reference]) -> Conflict {
    let member = |reference| {
        let name = agents.iter().find_map(|agent| agent.constraint_name(reference)).filter(|name| !name.is_empty());
        Member { name: name.map_or_else(|| reference.to_string(), String::from), gist: String::new() }
    };
    Conflict { members: references.iter().map(member).collect(), is_minimal: references.is_empty() }
}

/// What the agent of `file` is called unless the user says.
pub(crate) fn name_of(file: &Path) -> String {
    let stem = file.file_stem().filter(|_| file != Path::new("-"));
    stem.map_or_else(|| formats::name(file), |stem| stem.to_string_lossy().into_owned())
}

/// A run as the user sees it: its time limit, its trace and its answer.
pub(crate) struct Run {
    watched: Arc<Watched<Printer>>,
    cancel: Cancel,
    began: Instant,
    seed: u64,
    traces: bool,
    /// Messages by kind, if they are to be reported.
    counts: Option<BTreeMap<&'static str, u64>>,
}

impl Run {
    pub fn start(common: &Common) -> Self {
        let (began, cancel) = (Instant::now(), Cancel::new());
        let printer = Printer::plain(if common.json { Style::Json } else { Style::Text });
        let deadline = common.time_limit.and_then(|limit| began.checked_add(limit));
        Self {
            watched: Watched::start(printer, deadline, cancel.clone()),
            cancel,
            began,
            seed: common.seed,
            traces: common.trace,
            counts: common.stats.then(BTreeMap::new),
        }
    }

    /// It is triggered by the time limit and by Ctrl-C.
    pub fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    pub fn load(&mut self, file: &Path, name: &str, position: usize, roster: usize) -> Result<Agent, Failure> {
        let refusal = |cause: String| Diagnostic::new(formats::name(file), cause);
        let constants = Constants { data: Vec::new(), definitions: Vec::new() };
        let mut model = formats::load(file, &constants, &Vocabulary { ontology: None })?;
        let Some(session) = model.session().map(std::mem::take) else {
            return Err(refusal("an agent needs a model in Tenon's own language, or a saved network".into()).into());
        };
        let (network, outputs) = session.into_parts().map_err(refusal)?;
        let agent = Agent::new(name, position, roster, network).map_err(|error| match error {
            Error::Unsupported(cause) => refusal(cause).with_mend("leave that out, or use `tenon solve`").into(),
            error => Failure::from(error),
        })?;
        let outputs =
            outputs.into_iter().map(|(label, names)| Output { label: label.to_string(), layout: layout(names) });
        Ok(agent.with_outputs(outputs.collect()).with_options(Options::new().seed(self.seed).cancel_on(self.cancel())))
    }

    /// Traces and counts an envelope. `names` are those of the agents, by position.
    pub fn record(&mut self, Envelope { from, to, message, .. }: &Envelope, names: &[String]) {
        if self.traces {
            let [from, to] = [from, to].map(|&position| names.get(position).map_or("?", String::as_str));
            note(&format!("{from} -> {to}: {message}"));
        }
        self.counts.iter_mut().for_each(|counts| *counts.entry(message.kind()).or_default() += 1);
    }

    /// Adds the conflict to an answer that there is no solution. `agents` are those of this process.
    pub fn explain(&self, agents: &[Agent], outcome: &Outcome) {
        if let (Outcome::Unsatisfiable(references), Some(printer)) = (outcome, self.watched.printer().as_mut()) {
            printer.conflict = Some(conflict(agents, references));
        }
    }

    fn statistics(&self) -> Statistics {
        let Some(counts) = &self.counts else { return Statistics::new() };
        let totals =
            [("total_seconds", seconds(self.began.elapsed())), ("messages", counts.values().sum::<u64>().into())];
        let kinds = Message::KINDS.iter().map(|&kind| (kind, counts.get(kind).copied().unwrap_or_default().into()));
        totals.into_iter().chain(kinds).collect()
    }

    /// Prints the answer, or the failure.
    pub fn finish(self, result: Result<Outcome, Failure>) -> Exit {
        let Some(mut printer) = self.watched.printer().take() else { return Exit::NoAnswer };
        let end = match result {
            Ok(Outcome::Satisfiable(configuration)) => {
                let shown = printer.solution(Solution::plain(&|| bindings(&configuration)));
                shown.map(|()| End::Enough).map_err(Failure::Output)
            }
            Ok(Outcome::Unsatisfiable(_)) => Ok(End::Exhausted),
            Ok(Outcome::Unknown(cause)) => {
                printer.searched(&undecided(match self.watched.alarm() {
                    Some(End::TimeLimit) => "the time limit came before any answer".into(),
                    Some(_) => "interrupted before any answer".into(),
                    None => cause,
                }));
                Ok(End::Enough)
            }
            Ok(Outcome::Disagreement(cause)) => Err(Failure::Argument(cause)),
            Err(failure) => Err(failure),
        };
        printer.finish(end.map(|end| (end, self.statistics())))
    }
}

fn layout(names: Tree<String>) -> Layout {
    match names {
        Tree::Leaf(name) => Layout::Name(name),
        Tree::List(items) => Layout::List(items.into_iter().map(layout).collect()),
        _ => Layout::Missing,
    }
}

/// Variables come before types, as they do in the answers of `tenon solve`.
fn bindings(configuration: &Configuration) -> Vec<Binding<'_>> {
    let is_type = |layout: &Layout| matches!(layout, Layout::Name(name) if configuration.value(name).is_none());
    let mut outputs = Vec::from_iter(configuration.outputs());
    outputs.sort_by_key(|output| is_type(&output.layout));
    let values = outputs.into_iter().map(|output| (&output.label, values(configuration, &output.layout)));
    values.map(|(name, value)| Binding { name, value: Value::Tree(value) }).collect()
}

fn values(configuration: &Configuration, layout: &Layout) -> Tree<tenon_network::Value> {
    match layout {
        Layout::Name(name) => match configuration.instances(name) {
            Some((attributes, rows)) => {
                Tree::instances(&attributes.iter().map(|name| Arc::from(name.as_str())).collect::<Vec<_>>(), rows)
            }
            None => configuration.value(name).map_or(Tree::Missing, Tree::Leaf),
        },
        Layout::List(items) => Tree::List(items.iter().map(|item| values(configuration, item)).collect()),
        Layout::Missing => Tree::Missing,
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Unsupported(cause) => Self::Argument(cause),
            Error::Malformed(cause) => Self::Runtime(cause),
            Error::Network(error) => error.into(),
        }
    }
}
