//! What one request may cost.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tenon_ccl::{Lowered, Problem, Term};
use tenon_network::{Explain, Options};
use tenon_text::Diagnostic;

pub(crate) struct Limits {
    pub started: Instant,
    pub time: Option<Duration>,
    /// Of the values in a reply.
    pub size: u64,
}

impl Limits {
    /// Shows up to `count` solutions to `found`, and says whether it is proved that there are no others.
    pub fn search(&self, problem: &Problem, count: u64, mut found: impl FnMut(&[Term])) -> Result<bool, Diagnostic> {
        let fault = |error: tenon_network::Error| Diagnostic::new(&problem.file, error.to_string());
        let mut lowered = Lowered::new(problem).map_err(fault)?;
        let left = self.time.map(|time| time.saturating_sub(self.started.elapsed()));
        let options = left.into_iter().fold(Options::new().solutions(count).explain(Explain::No), Options::time_limit);
        let answer = lowered.for_each_solution(options, |terms| {
            found(terms);
            ControlFlow::Continue(())
        });
        Ok(answer.map_err(fault)?.is_complete())
    }

    /// How many solutions of `problem` fit the size limit. One always does.
    pub fn most_solutions(&self, problem: &Problem) -> u64 {
        (self.size / problem.variables.len().max(1) as u64).max(1)
    }
}
