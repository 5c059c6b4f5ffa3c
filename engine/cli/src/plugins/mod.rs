//! The plugins that the command offers to models, and `tenon plugin`.

mod check;
mod describe;
mod new;
mod notation;
mod search;

use std::io::{self, Write};

pub(crate) use self::search::{available, offer};
use crate::args::PluginCommand;
use crate::failure::{Exit, Failure};

pub(crate) fn run(command: &PluginCommand) -> Exit {
    let answer = |text| (text, Exit::Answer);
    let outcome = match command {
        PluginCommand::List { json } => describe::list(*json).map(answer),
        PluginCommand::Show(chosen) => describe::show(chosen).map(answer),
        PluginCommand::New { dir } => new::create(dir).map(answer),
        PluginCommand::Check(sampling) => check::run(sampling),
    };
    match outcome {
        Ok((text, exit)) => match writeln!(io::stdout(), "{}", text.trim_end()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Failure::Output(error).report(),
            _ => exit,
        },
        Err(failure) => failure.report_as(command.is_json()),
    }
}
