//! `tenon shell`: statements in, one reply for each. This file feeds a [`Shell`] from a pipe, and
//! `terminal` from a keyboard.

mod json;
mod terminal;
mod text;

use std::io::{self, BufRead, IsTerminal, Write};

use tenon_language::{Reply, Session, Source, Statements};
use tenon_limits::Limit;
use tenon_text::{Diagnostic, Input, ReadError};

use crate::args;
use crate::failure::{Exit, Failure};
use crate::formats;

/// Runs statements, wherever they were read, and writes the replies.
struct Shell {
    session: Session,
    json: bool,
    /// A reply goes out in one piece.
    reply: Vec<u8>,
}

pub(crate) fn run(args: &args::Shell) -> Exit {
    let conversation = Shell::open(args).and_then(|mut shell| {
        let is_typed = !args.json && io::stdin().is_terminal() && io::stdout().is_terminal();
        if is_typed { terminal::converse(&mut shell) } else { read_pipe(&mut shell) }?;
        Ok(shell.session.check_given()?)
    });
    conversation.map_or_else(|failure| failure.report(), |()| Exit::Answer)
}

fn read_pipe(shell: &mut Shell) -> Result<(), Failure> {
    let mut input = Input::new(formats::STDIN, io::stdin()).lenient();
    let mut statements = Statements::new(formats::STDIN);
    // A conversation may have any length, but the text since the last statement is kept.
    let mut pending = 0;
    loop {
        let text = input.fill_buf().map_err(|error| match error.into() {
            ReadError::Invalid(diagnostic) => diagnostic.into(),
            ReadError::Io(error) => Failure::Runtime(format!("standard input cannot be read: {error}")),
        })?;
        let length = text.len();
        if length == 0 {
            return statements.take_rest().map_or(Ok(()), |source| shell.answer(&source));
        }
        statements.push(&String::from_utf8_lossy(text));
        input.consume(length);
        pending += length as u64;
        while let Some(source) = statements.take() {
            pending = 0;
            shell.answer(&source)?;
        }
        (Limit::FileSize.check(pending, "a statement has"))
            .map_err(|error| Diagnostic::new(formats::STDIN, error.to_string()))?;
    }
}

impl Shell {
    fn open(args: &args::Shell) -> Result<Self, Failure> {
        let opened = formats::session(args.file.as_deref(), &args.constants, |mut session| {
            session.set_time_limit(args.time_limit);
            session.set_tolerances(args.tolerances.precision, args.tolerances.gap);
            session
        });
        // A program that waits for a reply learns why none will come.
        let session = opened.inspect_err(|failure| {
            if args.json {
                _ = writeln!(io::stdout(), "{{\"ok\": false, \"error\": {}}}", failure.to_json());
            }
        })?;
        Ok(Self { session, json: args.json, reply: Vec::new() })
    }

    /// Runs one statement, and writes its reply at once.
    fn answer(&mut self, source: &Source) -> Result<(), Failure> {
        let outcome = self.session.run(source);
        self.reply(outcome)
    }

    fn reply(&mut self, outcome: Result<Reply, Diagnostic>) -> Result<(), Failure> {
        let warnings = self.session.take_warnings();
        let write = if self.json { json::write } else { text::write };
        self.reply.clear();
        let mut out = io::stdout().lock();
        (write(&mut self.reply, outcome, &warnings))
            .and_then(|()| out.write_all(&self.reply))
            .and_then(|()| out.flush())
            .map_err(Failure::Output)
    }
}

fn status_of(consistency: tenon_network::Consistency) -> &'static str {
    match consistency {
        tenon_network::Consistency::Consistent => "consistent",
        tenon_network::Consistency::Unsatisfiable => "unsatisfiable",
        _ => "unknown",
    }
}

fn relation_names(relations: tenon_network::Allen) -> Vec<String> {
    relations.iter().map(|relation| relation.to_string().trim_matches(['{', '}']).to_owned()).collect()
}
