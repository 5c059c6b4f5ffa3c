//! `tenon ccl answer --nats` and `tenon ccl ask`.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use tenon_agents::Agent;
use tenon_agents::nats::requests::{self, Response, Verdict};
use tenon_ccl::Ontology;

use super::answer::{self, Received};
use crate::args::seconds;
use crate::failure::{Exit, Failure, note};
use crate::formats;
use crate::nats::Nats;

/// The time limit of an agent that stays up, unless it is given one.
pub(super) const TIME_LIMIT: Duration = Duration::from_secs(10);
/// The most bytes of requests whose problems are remembered.
const MEMORY: usize = 32 << 20;
/// What an agent calls the file that it was sent.
const REQUEST: &str = "request";

#[derive(Args)]
#[command(mut_arg("nats", |arg| arg.required(true)))]
pub(super) struct Ask {
    /// The name of the agent
    agent: String,
    /// A CCL action or proposition, bare or in a FIPA ACL message, or - for standard input
    request: PathBuf,
    /// Wait this long for the reply
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, default_value = "60")]
    time_limit: Duration,
    #[command(flatten)]
    nats: Nats,
}

pub(super) fn ask(args: &Ask) -> Result<Exit, Failure> {
    let request = answer::bytes(&args.request)?;
    let Some(mut response) = requests::ask(&args.nats.connect()?, &args.agent, &request, args.time_limit)? else {
        note(&format!("the time limit came before `{}` replied", args.agent));
        return Ok(Exit::NoAnswer);
    };
    if let (Verdict::Refused, Some(rest)) = (response.verdict, response.text.strip_prefix(REQUEST.as_bytes())) {
        response.text = [formats::name(&args.request).as_bytes(), rest].concat();
    }
    answer::show(&response)
}

pub(super) fn serve(mut agent: Agent, name: &str, ontology: &Ontology, nats: &Nats) -> Result<Exit, Failure> {
    let mut memory = Memory::default();
    requests::serve(&nats.connect()?, name, |bytes| {
        let response = answer::decode(REQUEST, bytes, ontology).and_then(|request| {
            let response = answer::respond(&mut agent, &request, REQUEST)?;
            if let Some(reference) = reference(request, ontology) {
                memory.keep(reference, bytes.len(), &mut agent);
            }
            Ok(response)
        });
        response.unwrap_or_else(|failure| match failure {
            Failure::Input(fault) => Response { verdict: Verdict::Refused, text: fault.to_string().into() },
            failure => Response { verdict: Verdict::Failed, text: failure.cause().into() },
        })
    })?;
    Ok(Exit::Answer)
}

/// The `CSP-ref` of the problem that `request` spells out.
fn reference(request: Received, ontology: &Ontology) -> Option<String> {
    answer::content(request, REQUEST, ontology).ok()?.into_problem()?.reference
}

/// The problems that the agent was sent, oldest first, with the sizes of their requests.
#[derive(Default)]
struct Memory {
    problems: VecDeque<(String, usize)>,
    size: usize,
}

impl Memory {
    fn keep(&mut self, reference: String, size: usize, agent: &mut Agent) {
        if let Some(place) = self.problems.iter().position(|(known, _)| *known == reference) {
            self.size -= self.problems.remove(place).map_or(0, |(_, size)| size);
        }
        self.problems.push_back((reference, size));
        self.size += size;
        while self.size > MEMORY
            && let Some((oldest, size)) = self.problems.pop_front()
        {
            agent.forget(&oldest);
            self.size -= size;
        }
    }
}

#[cfg(test)]
mod tests {
    use tenon_text::Input;

    use super::*;

    #[test]
    fn the_problem_that_was_sent_longest_ago_is_forgotten_first() {
        let (mut agent, mut memory) = (Agent::new("a"), Memory::default());
        for name in ["p", "q", "p", "r"] {
            let text = format!("<CSP CSP-ref='{name}'/>");
            let document = tenon_ccl::read_with(Input::new(name, text.as_bytes()), &Ontology::default()).unwrap();
            agent.remember(document.into_problem().unwrap());
            memory.keep(name.into(), MEMORY / 2, &mut agent);
        }
        assert_eq!(["p", "q", "r"].map(|name| agent.forget(name).is_some()), [true, false, true]);
    }
}
