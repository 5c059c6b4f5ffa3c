//! `tenon ccl answer`.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use tenon_agents::nats::requests::{Response, Verdict};
use tenon_agents::{Agent, Message, Outcome};
use tenon_ccl::{Expression, Ontology};
use tenon_limits::read_whole;
use tenon_text::{Diagnostic, Input, ReadError};

use super::args::Answer;
use super::{is_pipe, one_pipe, print, problems, remote};
use crate::failure::{Exit, Failure, note};
use crate::formats;

/// What a file holds.
pub(super) enum Received {
    Bare(Expression),
    Wrapped(Message),
}

pub(super) fn run(args: &Answer, ontology: &Ontology) -> Result<Exit, Failure> {
    one_pipe(args.knowledge.iter().chain(&args.request))?;
    let request = args.request.as_deref().map(|path| receive(path, ontology).map(|request| (request, path)));
    let request = request.transpose()?;
    let knowledge = problems(&args.knowledge, ontology)?;
    let first = args.knowledge.first().filter(|path| !is_pipe(path)).and_then(|path| path.file_stem()?.to_str());
    let name = args.name.as_deref().or(first).unwrap_or("tenon");
    let agent = Agent::new(name).ontology(ontology.clone());
    let time_limit = args.time_limit.or(args.nats.is_given().then_some(remote::TIME_LIMIT));
    let agent = time_limit.into_iter().fold(agent, Agent::time_limit);
    let mut agent = knowledge.into_iter().fold(agent, Agent::knowing);
    match request {
        Some((request, path)) => show(&respond(&mut agent, &request, &formats::name(path))?),
        None => remote::serve(agent, name, ontology, &args.nats),
    }
}

/// The reply to a request that came in the file `name`.
pub(super) fn respond(agent: &mut Agent, request: &Received, name: &str) -> Result<Response, Failure> {
    let mut text = Vec::new();
    let (verdict, written) = match request {
        Received::Wrapped(message) => match agent.reply(message) {
            Some(reply) => (Verdict::Complete, reply.write(&mut text)),
            None => (Verdict::Silent, write!(text, "no reply is due to `{}`", message.performative())),
        },
        Received::Bare(request) => {
            let reply = agent.answer(request).map_err(|mut fault| {
                if fault.file == "request" {
                    fault.file = name.to_owned();
                }
                fault
            })?;
            let verdict = match reply.outcome {
                Outcome::Partial => Verdict::Partial,
                Outcome::Undecided => Verdict::Undecided,
                _ => Verdict::Complete,
            };
            (verdict, tenon_ccl::write(&reply.content, &mut text))
        }
    };
    written.map(|()| Response { verdict, text }).map_err(Failure::Output)
}

pub(super) fn show(response: &Response) -> Result<Exit, Failure> {
    let cause = || String::from_utf8_lossy(&response.text).into_owned();
    let document = || print(|out| out.write_all(&response.text));
    match response.verdict {
        Verdict::Refused => return Err(Failure::Argument(cause())),
        Verdict::Failed => return Err(Failure::Runtime(cause())),
        Verdict::Silent => note(&cause()),
        Verdict::Complete => document()?,
        Verdict::Partial => {
            document()?;
            note("the list may lack solutions: it ended at --limit listing=N or --time-limit");
        }
        Verdict::Undecided => {
            document()?;
            note("the time limit came before any answer");
            return Ok(Exit::NoAnswer);
        }
    }
    Ok(Exit::Answer)
}

/// The CCL in a file, taken out of its message if it has one, so that a reply can be fused as it is.
pub(super) fn document(path: &Path, ontology: &Ontology) -> Result<Expression, Failure> {
    content(receive(path, ontology)?, &formats::name(path), ontology)
}

pub(super) fn content(received: Received, name: &str, ontology: &Ontology) -> Result<Expression, Failure> {
    match received {
        Received::Bare(document) => Ok(document),
        Received::Wrapped(message) => {
            let content = message.content().ok_or_else(|| Diagnostic::new(name, "the message has no `:content`"))?;
            parse(&format!("{name} (content)"), content.trim_ascii_start(), ontology)
        }
    }
}

fn receive(path: &Path, ontology: &Ontology) -> Result<Received, Failure> {
    decode(&formats::name(path), &bytes(path)?, ontology)
}

pub(super) fn bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let bytes = if is_pipe(path) {
        read_whole(io::stdin())
    } else {
        // For the usual words about a file that cannot be opened, or is too large.
        if !path.exists() || path.is_dir() || path.is_file() {
            Input::open(path)?;
        }
        fs::File::open(path).and_then(read_whole)
    };
    Ok(bytes.map_err(|error| Diagnostic::new(formats::name(path), format!("it cannot be read: {error}")))?)
}

pub(super) fn decode(name: &str, bytes: &[u8], ontology: &Ontology) -> Result<Received, Failure> {
    let mut text = Input::new(name, bytes).lenient().bytes().map_while(Result::ok);
    if text.find(|byte| !byte.is_ascii_whitespace()) != Some(b'(') {
        return parse(name, bytes, ontology).map(Received::Bare);
    }
    Ok(Received::Wrapped(Message::read(name, bytes).map_err(|fault| fault.with_source(Input::new(name, bytes)))?))
}

fn parse(name: &str, bytes: &[u8], ontology: &Ontology) -> Result<Expression, Failure> {
    tenon_ccl::read_with(Input::new(name, bytes), ontology).map_err(|error| match error {
        ReadError::Invalid(fault) if fault.file == name => fault.with_source(Input::new(name, bytes)).into(),
        error => failure(error),
    })
}

fn failure(error: ReadError) -> Failure {
    match error {
        ReadError::Invalid(fault) => fault.into(),
        ReadError::Io(error) => Failure::Runtime(error.to_string()),
    }
}
