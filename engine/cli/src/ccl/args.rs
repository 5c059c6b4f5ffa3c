//! The command line of `tenon ccl`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Subcommand};

use crate::args::{Libraries, seconds};
use crate::nats::Nats;

#[derive(Args)]
pub(crate) struct Ccl {
    #[command(subcommand)]
    pub(super) command: Command,
    /// Take orders of types and named ranges from this TOML file
    #[arg(long, value_name = "FILE", global = true)]
    pub(super) ontology: Option<PathBuf>,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Combine problems into one, and write it as CCL
    Fuse(Fuse),
    /// Answer a request as a CCL agent, or with --nats stay up and answer all that come
    Answer(Answer),
    /// Send a request to an agent that answers over NATS, and write its reply
    Ask(super::remote::Ask),
    /// Write a finite model as CCL
    Export(super::export::Export),
}

#[derive(Args)]
#[command(group = ArgGroup::new("connective").required(true))]
pub(super) struct Fuse {
    /// Keep the solutions that satisfy every problem
    #[arg(long, group = "connective")]
    pub and: bool,
    /// Keep the solutions that satisfy at least one problem
    #[arg(long, group = "connective")]
    or: bool,
    /// The problems; - is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
pub(super) struct Answer {
    /// A CCL action or proposition, bare or in a FIPA ACL message, or - for standard input
    #[arg(required_unless_present = "nats", conflicts_with = "nats")]
    pub request: Option<PathBuf>,
    /// Give out the values and constraints of this problem, and know it by its CSP-ref
    #[arg(long, value_name = "FILE")]
    pub knowledge: Vec<PathBuf>,
    /// The agent's name, with which its tag starts [default: the name of the first knowledge file, or tenon]
    #[arg(long)]
    pub name: Option<String>,
    /// Search for this long at most for a request [default: no limit, or 10 with --nats]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub nats: Nats,
}
