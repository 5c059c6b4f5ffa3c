//! `tenon plugin check`: samples a plugin's methods for JNET's three requirements, and against each other.
//!
//! The `sampler` draws each `case` from a `pool` of values. A case puts a `spread` around each value, asks the method
//! through the `probe`, and compares the `claim`s that come back. What is wrong goes into the `findings`.

mod case;
mod claim;
mod findings;
mod pool;
mod probe;
mod sampler;
mod spread;
#[cfg(test)]
mod tests;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use tenon_network::Plugin;
use tenon_network::declaration::declaration_of;

use self::findings::{Findings, lock};
use self::pool::Pool;
use self::probe::Probe;
use self::sampler::Sampler;
use super::notation::Notation;
use super::{describe, search};
use crate::args::Sampling;
use crate::failure::{Exit, Failure};

/// How long past the time limit a call may take to return.
const GRACE: Duration = Duration::from_secs(1);

/// That of a main thread, on which a solve calls the methods.
const STACK: usize = 8 << 20;

pub(super) fn run(args: &Sampling) -> Result<(String, Exit), Failure> {
    let plugin = search::find(&args.chosen.plugin)?.plugin;
    let findings = check(&plugin, args)?;
    let text =
        if args.chosen.json { findings.to_json(plugin.name()).to_string() } else { findings.to_text(plugin.name()) };
    Ok((text, findings.exit()))
}

/// Samples on another thread, which is left behind if the plugin never returns.
fn check(plugin: &Plugin, args: &Sampling) -> Result<Findings, Failure> {
    let opening = Findings { running: Some("the opening of the plugin".into()), ..Findings::default() };
    let (findings, (sender, end)) = (Arc::new(Mutex::new(opening)), mpsc::channel());
    let (shared, plugin, own) = (Arc::clone(&findings), plugin.clone(), args.clone());
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || sender.send(sample(&plugin, &own, &shared)));
    worker.map_err(|error| Failure::Runtime(format!("the check cannot start: {error}")))?;
    match end.recv_timeout(args.time_limit.saturating_add(GRACE)) {
        Ok(outcome) => outcome?,
        Err(RecvTimeoutError::Timeout) => lock(&findings).is_cut_short = true,
        Err(RecvTimeoutError::Disconnected) => return Err(Failure::Runtime("the check itself failed".into())),
    }
    Ok(lock(&findings).clone())
}

fn sample(plugin: &Plugin, args: &Sampling, findings: &Mutex<Findings>) -> Result<(), Failure> {
    let deadline = Instant::now().checked_add(args.time_limit);
    let plugin = describe::open(plugin, &args.chosen.settings)?;
    let declaration = declaration_of(&plugin)?;
    lock(findings).running = None;
    let docs = declaration.relations.iter().map(|relation| &*relation.doc);
    let docs = docs.chain(declaration.types.iter().map(|of_type| &*of_type.doc)).chain([plugin.doc()]);
    let pool = Pool::new(args.seed, docs, &args.hints);
    Sampler::new(Probe::new(Notation(declaration), findings), pool, deadline).run(args.samples);
    Ok(())
}
