//! Solving a model with events, for a chart.

use std::ops::ControlFlow;

use tenon_language::Session;
use tenon_network::{Answer, Options, Status, Value};

use super::chart::Bar;
use crate::failure::Failure;

pub(super) struct Schedule {
    /// What solving found, in a few words.
    pub verdict: String,
    /// All events, whatever the outputs.
    pub bars: Vec<Bar>,
}

pub(super) fn has_events(session: &Session) -> bool {
    let network = session.network();
    network.variables().into_iter().any(|var| network.as_event(var).is_ok())
}

/// The best schedule that `options` leave time for, if there is one.
pub(super) fn solve(session: &mut Session, options: &Options) -> Result<(Answer, Option<Schedule>), Failure> {
    let mut best = None;
    let answer = session.solve(
        || options.clone(),
        false,
        |found| {
            best = Some((found.solution.clone(), found.objective));
            ControlFlow::Continue(())
        },
    )?;
    let Some((solution, objective)) = best else { return Ok((answer, None)) };
    let (network, mut bars) = (session.network(), Vec::new());
    for var in network.variables() {
        if let (Ok(event), Value::Event { start, end }) = (network.as_event(var), solution.value(var)?) {
            bars.push(Bar { name: network.variable_name(var)?.into(), start, end, window: event.window() });
        }
    }
    let verdict = match objective {
        _ if solution.is_approximate() => "an approximate schedule".into(),
        Some(best) if answer.status() == Status::Optimal => format!("optimal, with the objective {best}"),
        Some(best) => format!("the objective is {best}; there may be a better schedule"),
        None => "a schedule".into(),
    };
    Ok((answer, Some(Schedule { verdict, bars })))
}
