//! `tenon ccl export`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use tenon_ccl::Problem;
use tenon_network::{Cancel, Error, interruptibly};
use tenon_text::Diagnostic;

use crate::args::{Constants, Vocabulary, seconds};
use crate::failure::{Failure, note};
use crate::formats;

#[derive(Args)]
pub(super) struct Export {
    /// A model or a saved network, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    constants: Constants,
    /// Give up after this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

/// The problem, unless the time limit comes first.
pub(super) fn in_time(args: &Export) -> Result<Option<Problem>, Failure> {
    interruptibly(args.time_limit, &Cancel::new(), || match problem(args) {
        Err(_) if tenon_limits::should_stop() => Ok(None),
        outcome => outcome.map(Some),
    })
}

fn problem(args: &Export) -> Result<Problem, Failure> {
    let (name, mut model) =
        (formats::name(&args.file), formats::load(&args.file, &args.constants, &Vocabulary { ontology: None })?);
    let foreign =
        || Diagnostic::new(&name, "only a model in Tenon's own language, or a saved network, can be exported");
    let network = model.session().ok_or_else(foreign)?.network();
    let stem = args.file.file_stem().filter(|_| args.file != Path::new("-"));
    let reference = stem.map_or("model".into(), |stem| stem.to_string_lossy());
    let problem = tenon_ccl::export(network, &reference).map_err(|error| match error {
        Error::Invalid(cause) => Diagnostic::new(&name, cause).into(),
        other => Failure::from(other),
    })?;
    if network.has_objective() || !network.preferences().is_empty() {
        note(&format!(
            "warning: {name}: CCL has no objective or preferences, so the export has all solutions, not only the best"
        ));
    }
    Ok(problem)
}
