//! The `tenon` command.

mod agent;
mod agents;
mod args;
mod ccl;
mod check;
mod draw;
mod failure;
mod formats;
mod fzn;
mod limits;
mod minizinc;
mod nats;
mod plugins;
mod print;
mod progress;
mod reference;
mod shell;
mod solve;
mod watchdog;
mod worker;

use std::process::ExitCode;

use clap::Parser;

use crate::args::{Command, MiniZinc, Tenon};

/// Its subcommands and flags.
pub fn command() -> clap::Command {
    <Tenon as clap::CommandFactory>::command()
}

/// Runs the command with the arguments of the process. A time limit or Ctrl-C may end the process from within.
pub fn main() -> ExitCode {
    let Tenon { command, limits } = Tenon::parse();
    let (libraries, is_json) = command.libraries();
    if let Err(failure) = plugins::offer(libraries) {
        return ExitCode::from(failure.report_as(is_json) as u8);
    }
    let exit = limits.apply(|| match command {
        Command::Solve(args) => solve::run(&args),
        Command::Worker(args) => worker::run(&args),
        Command::Shell(args) => shell::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Draw(args) => draw::run(&args),
        Command::Plugin(args) => plugins::run(&args.command),
        Command::Ccl(args) => ccl::run(&args),
        Command::Agents(args) => agents::run(&args),
        Command::Agent(args) => agent::run(&args),
        Command::Fzn(args) => fzn::run(&args),
        Command::Minizinc(MiniZinc::Install(args)) => minizinc::install(&args),
        Command::Completions { shell } => reference::completions(shell),
        Command::Manpage => reference::manpage(),
    });
    ExitCode::from(exit as u8)
}
