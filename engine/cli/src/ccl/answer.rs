//! `tenon ccl answer`.

use std::fs;
use std::io::{self, BufRead, Read};
use std::path::Path;

use tenon_agents::{Agent, Message, Outcome};
use tenon_ccl::{Expression, Ontology};
use tenon_text::{Diagnostic, Input, ReadError};

use super::args::Answer;
use super::{is_pipe, one_pipe, print, problems};
use crate::failure::{Exit, Failure, note};
use crate::formats;

/// What a file holds.
enum Received {
    Bare(Expression),
    Wrapped(Message),
}

pub(super) fn run(args: &Answer, ontology: Ontology, size_limit: u64) -> Result<Exit, Failure> {
    one_pipe(args.knowledge.iter().chain([&args.request]))?;
    let request = receive(&args.request, &ontology)?;
    let knowledge = problems(&args.knowledge, &ontology)?;
    let first = args.knowledge.first().filter(|path| !is_pipe(path)).and_then(|path| path.file_stem()?.to_str());
    let agent = Agent::new(args.name.as_deref().or(first).unwrap_or("tenon")).ontology(ontology).size_limit(size_limit);
    let agent = args.time_limit.into_iter().fold(agent, Agent::time_limit);
    let mut agent = knowledge.into_iter().fold(agent, Agent::knowing);
    match request {
        Received::Wrapped(message) => match agent.reply(&message) {
            Some(reply) => print(|out| reply.write(out))?,
            None => note(&format!("no reply is due to `{}`", message.performative())),
        },
        Received::Bare(request) => {
            let reply = agent.answer(&request).map_err(|mut fault| {
                if fault.file == "request" {
                    fault.file = formats::name(&args.request);
                }
                fault
            })?;
            print(|out| tenon_ccl::write(&reply.content, out))?;
            match reply.outcome {
                Outcome::Partial => note("the list may lack solutions: it ended at --size-limit or --time-limit"),
                Outcome::Undecided => {
                    note("the time limit came before any answer");
                    return Ok(Exit::NoAnswer);
                }
                _ => {}
            }
        }
    }
    Ok(Exit::Answer)
}

/// The CCL in a file, taken out of its message if it has one, so that a reply can be fused as it is.
pub(super) fn document(path: &Path, ontology: &Ontology) -> Result<Expression, Failure> {
    match receive(path, ontology)? {
        Received::Bare(document) => Ok(document),
        Received::Wrapped(message) => {
            let name = formats::name(path);
            let content = message.content().ok_or_else(|| Diagnostic::new(&name, "the message has no `:content`"))?;
            parse(&format!("{name} (content)"), content.trim_ascii_start(), ontology)
        }
    }
}

fn receive(path: &Path, ontology: &Ontology) -> Result<Received, Failure> {
    let name = formats::name(path);
    let bytes = if is_pipe(path) {
        let mut bytes = Vec::new();
        io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        // For the usual words about a file that cannot be opened.
        if !path.exists() || path.is_dir() {
            Input::open(path)?;
        }
        fs::read(path)
    };
    let bytes = bytes.map_err(|error| Diagnostic::new(&name, format!("it cannot be read: {error}")))?;
    let opens_a_message = |bytes: &[u8]| bytes.trim_ascii_start().starts_with(b"(");
    // A string may state its length in bytes, so a message in UTF-8 is read with its line ends as they are.
    let message = if opens_a_message(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes)) {
        Message::read(&name, &bytes)
    } else if Input::new(&name, &*bytes).fill_buf().is_ok_and(opens_a_message) {
        Message::read(&name, Input::new(&name, &*bytes).into_string().map_err(failure)?.as_bytes())
    } else {
        return parse(&name, &bytes, ontology).map(Received::Bare);
    };
    Ok(Received::Wrapped(message.map_err(|fault| fault.with_source(Input::new(&name, &*bytes)))?))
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
