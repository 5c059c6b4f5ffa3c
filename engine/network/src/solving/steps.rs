//! Solving and explaining as separate steps, for front ends. These are functions, not methods, so that they stay out
//! of the public API.

use std::ops::ControlFlow;

use super::conflict;
use super::search::Request;
use crate::components::Configurator;
use crate::{Answer, Conflict, Expr, Network, Options, Result};

/// The conflict that [`Options::explain`] would have added to `proof`, the answer that `network` has no solution.
pub fn conflict_of(network: &Network, proof: &Answer, options: &Options) -> Result<Conflict> {
    conflict::find(&Request::new(&network.model, options)?, proof.statistics.work)
}

/// Searches with presolve for any one solution, and gives up after about `max_work`.
pub fn decide(network: &Network, options: &Options, max_work: u64) -> Result<Answer> {
    if !network.model.catalog.is_empty() {
        let options = Options { max_work: Some(max_work), ..options.clone().ignore_preferences() };
        return Configurator::new(&network.model, &mut None, &options)?.solve(&mut |_| ControlFlow::Break(()));
    }
    let mut request = Request::new(&network.model, options)?;
    request.max_work = Some(max_work);
    request.run_presolved(true, &mut |_| ControlFlow::Break(()))
}

/// The answer that nothing is known, for this cause.
pub fn undecided(cause: String) -> Answer {
    Answer { cause: Some(cause), ..Answer::unknown() }
}

/// A measure of the time that the search took, which is the same in every run.
pub fn work_of(answer: &Answer) -> u64 {
    answer.statistics.work
}

/// `options`, for only those of the most preferred solutions that meet `condition`. No assumption may follow.
pub fn filtered(options: Options, condition: Expr<bool>) -> Options {
    let filters = options.filters + 1;
    Options { filters, ..options.assume(condition) }
}
