//! `tenon agent`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use tenon_agents::configure::Outcome;
use tenon_agents::nats::team::{Ending, Member, Seat};

use crate::agents::{Common, Run, name_of};
use crate::failure::{Exit, Failure, note};
use crate::nats::Nats;

#[derive(Args)]
#[command(mut_arg("nats", |arg| arg.required(true)))]
pub(crate) struct Agent {
    /// This agent's model
    file: PathBuf,
    /// The names of all agents, in order of priority
    #[arg(long, required = true, value_name = "NAME,...", value_delimiter = ',')]
    roster: Vec<String>,
    /// This agent's name [default: that of its file]
    #[arg(long)]
    name: Option<String>,
    /// Keep apart from other runs on the same server
    #[arg(long, value_name = "NAME", default_value = "default")]
    run: String,
    /// Give up when another agent, or the server, has been away for this long
    #[arg(long, value_name = "SECONDS", value_parser = patience, allow_negative_numbers = true, default_value = "30")]
    patience: Duration,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    nats: Nats,
}

pub(crate) fn run(args: &Agent) -> Exit {
    let deadline = args.common.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let mut run = Run::start(&args.common);
    let result = take_part(&mut run, args, deadline);
    run.finish(result)
}

fn take_part(run: &mut Run, args: &Agent, deadline: Option<Instant>) -> Result<Outcome, Failure> {
    let Agent { file, roster, patience, .. } = args;
    let name = args.name.clone().unwrap_or_else(|| name_of(file));
    let cancel = run.cancel().clone();
    let seat = Seat {
        run: args.run.clone(),
        roster: roster.clone(),
        name: name.clone(),
        patience: *patience,
        deadline,
        cancel,
    };
    let position = seat.position()?;
    let mut agent = run.load(file, &name, position, roster.len())?;
    let mut member = Member::new(args.nats.connect()?, seat);
    loop {
        match member.take_part(&mut agent, &mut |envelope| run.record(envelope, roster))? {
            Ending::Outcome(outcome) => {
                run.explain(&[agent], &outcome);
                return Ok(outcome);
            }
            Ending::Failed(error) => return Err(error.into()),
            // A pipe that is read again is empty, which is a model without constraints.
            Ending::StartOver(cause) if file == Path::new("-") || !file.is_file() => {
                return Err(Failure::Runtime(format!(
                    "the run starts over, but the model cannot be read again: {cause}"
                )));
            }
            Ending::StartOver(cause) => note(&format!("warning: the run starts over: {cause}")),
        }
        agent = run.load(file, &name, position, roster.len())?;
    }
}

fn patience(text: &str) -> Result<Duration, &'static str> {
    let patience = crate::args::seconds(text).ok().filter(|&patience| patience >= Duration::from_secs(1));
    patience.ok_or("expected a number of seconds, at least 1")
}
