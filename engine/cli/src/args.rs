//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};
use tenon_network::{Explain, Options};

/// A constraint engine
#[derive(Parser)]
#[command(name = "tenon", version)]
pub(crate) struct Tenon {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub limits: crate::limits::Changes,
}

// Only the flags of the command that is run are built, since a small problem takes less time than all of them.
// A doc comment on a struct of flags would then replace the summary of each command that uses it.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Find one solution, several, or their number
    Solve(Solve),
    /// Solve parts of the searches that `solve --nats` shares out
    Worker(crate::worker::Work),
    /// Edit and question a live network: statements in, one reply for each
    Shell(Shell),
    /// Read and validate a file without solving it
    Check(Check),
    /// Draw the constraint graph as SVG, with any conflict marked
    Draw(Draw),
    /// List, describe, start and test plugins
    Plugin(Plugins),
    /// Fuse CCL problems, or answer a request as a CCL agent
    Ccl(crate::ccl::Ccl),
    /// Configure together: one agent a file, each keeping its constraints to itself
    Agents(crate::agents::Agents),
    /// Run one of those agents in this process, and meet the others over NATS
    Agent(crate::agent::Agent),
    /// Solve FlatZinc, with the flags and the output that MiniZinc expects
    Fzn(Fzn),
    /// Use Tenon from MiniZinc
    #[command(subcommand)]
    Minizinc(MiniZinc),
    /// Write the script with which a shell completes these commands and flags
    Completions {
        /// The shell that is to read it
        #[arg(value_enum, ignore_case = true)]
        shell: clap_complete::Shell,
    },
    /// Write the manual page, for `man`
    Manpage,
}

#[derive(Subcommand)]
pub(crate) enum MiniZinc {
    /// Write the solver configuration and library, so that `minizinc --solver tenon` works
    Install(Install),
}

#[derive(Args)]
pub(crate) struct Solve {
    /// The problem, or - for standard input
    pub file: PathBuf,
    /// List every solution
    #[arg(short, long, group = "amount")]
    pub all: bool,
    /// List up to N solutions
    #[arg(short, value_name = "N", group = "amount", value_parser = solutions)]
    pub n: Option<u64>,
    /// Count the solutions without listing them
    #[arg(long, group = "amount")]
    pub count: bool,
    /// Short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// How to write the answer
    #[arg(long, value_enum, ignore_case = true, default_value_t = Style::Text)]
    format: Style,
    /// Stop after this long, reading included, and report what was found
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Run this many different searches at once, for one solution or the best
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = threads, allow_negative_numbers = true)]
    pub threads: usize,
    /// Seed the search: on one thread, one seed gives one result
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How far to narrow down the conflict if there is no solution [default: quick for CCL and FlatZinc, else minimal]
    #[arg(long, value_enum, ignore_case = true, value_name = "EFFORT")]
    pub conflict: Option<Effort>,
    /// Search with a classic algorithm, in a fixed order of variables and values
    #[arg(long, value_enum, ignore_case = true)]
    pub algorithm: Option<crate::solve::Classic>,
    /// Make the problem arc consistent before the classic algorithm searches it
    #[arg(long, value_enum, ignore_case = true, value_name = "FILTER", requires = "algorithm")]
    pub before: Option<crate::solve::Before>,
    /// Report the time taken and the size of the search
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    pub tolerances: Tolerances,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub vocabulary: Vocabulary,
    #[command(flatten)]
    pub libraries: Libraries,
    #[command(flatten)]
    pub nats: crate::nats::Nats,
}

#[derive(Args)]
pub(crate) struct Shell {
    /// A model to start from
    pub file: Option<PathBuf>,
    /// Reply to each statement with one line of JSON
    #[arg(long)]
    pub json: bool,
    /// Stop each statement after this long, until `set time_limit` says otherwise
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub tolerances: Tolerances,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub libraries: Libraries,
}

// How closely reals are searched.
#[derive(Args)]
pub(crate) struct Tolerances {
    /// Split the range of a real until it is this narrow [default: 1e-9]
    #[arg(long, value_name = "WIDTH", value_parser = positive, allow_hyphen_values = true)]
    pub precision: Option<f64>,
    /// Call a real objective optimal once it is proved to be this near to the optimum, relatively above 1 [default: 1e-6]
    #[arg(long, value_name = "DISTANCE", value_parser = positive, allow_hyphen_values = true)]
    pub gap: Option<f64>,
}

// Values for the constants of a model.
#[derive(Args)]
pub(crate) struct Constants {
    /// Take constants of the model from a JSON object
    #[arg(long, value_name = "FILE.json")]
    pub data: Vec<PathBuf>,
    /// Give a constant of the model, over its default and over --data
    #[arg(short = 'D', value_name = "NAME=VALUE")]
    pub definitions: Vec<String>,
}

// What the words of a CCL document mean.
#[derive(Args)]
pub(crate) struct Vocabulary {
    /// Take the orders of CCL's types and its named ranges from this TOML file
    #[arg(long, value_name = "FILE")]
    pub ontology: Option<PathBuf>,
}

// Plugins besides the standard ones.
#[derive(Args)]
pub(crate) struct Libraries {
    /// Offer the plugins of this shared library, before those of TENON_PLUGIN_PATH and the standard ones
    #[arg(long = "plugin", value_name = "LIBRARY", global = true)]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Plugins {
    #[command(subcommand)]
    pub command: PluginCommand,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Subcommand)]
pub(crate) enum PluginCommand {
    /// List the plugins that a model can use
    List {
        /// Write the list as JSON
        #[arg(long)]
        json: bool,
    },
    /// Describe a plugin's settings, types, functions and methods
    Show(Chosen),
    /// Write a crate with a small plugin, a test and a model
    New {
        /// A new or empty folder, after which the plugin is named
        dir: PathBuf,
    },
    /// Sample a plugin's methods for faults, and print a counter-example for each
    Check(Sampling),
}

// One plugin, and how to open it.
#[derive(Args, Clone)]
pub(crate) struct Chosen {
    /// A plugin's name, or the path of a shared library
    #[arg(value_name = "NAME|LIBRARY")]
    pub plugin: PathBuf,
    /// Give a setting of the plugin
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting)]
    pub settings: Vec<(String, String)>,
    /// Write JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args, Clone)]
pub(crate) struct Sampling {
    #[command(flatten)]
    pub chosen: Chosen,
    /// Seed the samples
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many samples to take of each method
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    pub samples: u64,
    /// Stop after this long, and report what was found
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, default_value = "20")]
    pub time_limit: Duration,
    /// Use this string or number among the samples
    #[arg(long = "try", value_name = "VALUE", allow_hyphen_values = true)]
    pub hints: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Check {
    /// The file, or - for standard input
    pub file: PathBuf,
    /// Write the verdict as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub vocabulary: Vocabulary,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Args)]
pub(crate) struct Draw {
    /// The problem, or - for standard input
    pub file: PathBuf,
    /// Where to write the SVG, or - for standard output
    #[arg(short, long, value_name = "OUT.svg")]
    pub output: PathBuf,
    /// How far to narrow down the conflict if there is no solution; with none, the problem is not solved
    #[arg(long, value_enum, ignore_case = true, value_name = "EFFORT", default_value_t = Effort::Minimal)]
    pub conflict: Effort,
    /// Search for this long at most, then draw what is known
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, default_value = "10")]
    pub time_limit: Duration,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub vocabulary: Vocabulary,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Args)]
#[command(args_override_self = true)]
pub(crate) struct Fzn {
    /// The FlatZinc, as text or JSON, or - for standard input
    pub file: PathBuf,
    /// Print every solution, or with an objective each better one
    #[arg(short, long)]
    pub all_solutions: bool,
    /// Stop after N solutions; 0 means all
    #[arg(short, long, value_name = "N")]
    pub num_solutions: Option<u64>,
    /// With an objective, print each better solution
    #[arg(short, long)]
    pub intermediate: bool,
    /// Take the search annotations as advice only
    #[arg(short, long)]
    pub free_search: bool,
    /// Print statistics
    #[arg(short, long)]
    pub statistics: bool,
    /// Report progress on standard error
    #[arg(short, long)]
    pub verbose: bool,
    /// Seed the search: one seed gives one result
    #[arg(short, long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    pub random_seed: i128,
    /// Stop after this long, reading included, and print what was found; 0 means no limit
    #[arg(short, long, value_name = "MILLISECONDS")]
    pub time_limit: Option<u64>,
    /// Run this many different searches at once
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = threads, allow_negative_numbers = true)]
    pub parallel: usize,
}

#[derive(Args)]
pub(crate) struct Install {
    /// Where to write tenon.msc and the library [default: MiniZinc's solver folder for this user]
    #[arg(long)]
    pub dir: Option<PathBuf>,
}

/// How an answer is written.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Style {
    Text,
    Json,
    Ccl,
}

/// How hard to look for a conflict.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Effort {
    /// Until each of its constraints is needed, or the time limit
    Minimal,
    /// For a fraction of the time that the search took
    Quick,
    /// Give no conflict
    None,
}

impl From<Effort> for Explain {
    fn from(effort: Effort) -> Self {
        match effort {
            Effort::Minimal => Self::Minimal,
            Effort::Quick => Self::Quick,
            Effort::None => Self::No,
        }
    }
}

impl Command {
    /// The libraries of `--plugin`, and whether an error in them is to be given in JSON too.
    pub fn libraries(&self) -> (&[PathBuf], bool) {
        match self {
            Self::Solve(args) => (&args.libraries.paths, args.style() == Style::Json),
            Self::Worker(args) => (&args.libraries, false),
            Self::Shell(args) => (&args.libraries.paths, args.json),
            Self::Check(args) => (&args.libraries.paths, args.json),
            Self::Draw(args) => (&args.libraries.paths, false),
            Self::Plugin(args) => (&args.libraries.paths, args.command.is_json()),
            Self::Ccl(args) => (&args.libraries.paths, false),
            Self::Agents(args) => (&args.common.libraries.paths, args.common.json),
            Self::Agent(args) => (&args.common.libraries.paths, args.common.json),
            Self::Fzn(_) | Self::Minizinc(_) | Self::Completions { .. } | Self::Manpage => (&[], false),
        }
    }
}

impl PluginCommand {
    pub fn is_json(&self) -> bool {
        match self {
            Self::List { json } => *json,
            Self::Show(chosen) | Self::Check(Sampling { chosen, .. }) => chosen.json,
            Self::New { .. } => false,
        }
    }
}

impl Tolerances {
    pub fn applied_to(&self, options: Options) -> Options {
        let options = self.precision.into_iter().fold(options, Options::precision);
        self.gap.into_iter().fold(options, Options::gap)
    }
}

impl Solve {
    pub fn style(&self) -> Style {
        if self.json { Style::Json } else { self.format }
    }

    /// The number of solutions after which to stop.
    pub fn solution_limit(&self) -> u64 {
        if self.all || self.count { u64::MAX } else { self.n.unwrap_or(1) }
    }
}

fn solutions(text: &str) -> Result<u64, &'static str> {
    text.parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or("expected a whole number from 1 up; for every solution, use --all")
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.into(), value.into())).ok_or("expected a name and a value, such as root=data")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|&number: &f64| number > 0.0 && number.is_finite());
    number.ok_or("expected a number above zero, such as 0.001 or 1e-9")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=Options::MAX_THREADS).contains(count));
    count.ok_or_else(|| format!("expected a number of threads from 1 to {}", Options::MAX_THREADS))
}
