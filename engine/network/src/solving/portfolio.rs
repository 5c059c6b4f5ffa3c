//! Several searches at once, each on a thread and a presolved copy of its own, which share what they find.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use tenon_kernel::{Limits, Member};

use super::search::Request;
use super::{Answer, Solution, Status};
use crate::value::Sort;
use crate::{Error, Result};

/// How often the caller's limits are read.
const POLL: Duration = Duration::from_millis(5);

enum News {
    Found(Solution),
    Ended(Result<Answer>),
}

impl Request<'_> {
    /// Whether the request asks for several threads and can use them. A list of solutions is not split, and boxes of
    /// reals from different searches cannot be compared.
    pub fn suits_portfolio(&self) -> bool {
        let options = self.options;
        options.threads > 1
            && options.algorithm.is_none()
            && (options.solutions == 1 || options.solutions > 1 && self.objective.is_some())
            && self.objective.is_none_or(|objective| !objective.is_real)
            && self.variables.iter().all(|key| self.model.variables[key.index].sort != Sort::Real)
    }

    /// Calls `found` on this thread, with each solution that is better than all before it.
    pub fn run_portfolio(&self, found: &mut dyn FnMut(&Solution) -> ControlFlow<()>) -> Result<Answer> {
        let (stop, (sender, news)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
        let limits = Limits { deadline: self.limits.deadline, cancel: Some(stop.clone()) };
        thread::scope(|scope| {
            let _stops_the_members = Raise(&stop);
            for member in Member::team(self.options.threads) {
                let (request, sender) =
                    (Self { limits: limits.clone(), member: Some(member), ..self.clone() }, sender.clone());
                let serve = tenon_limits::inheriting(move || request.serve(&sender));
                let spawned = thread::Builder::new().stack_size(tenon_limits::stack_bytes()).spawn_scoped(scope, serve);
                spawned.map_err(|error| {
                    Error::Invalid(format!("cannot start {} threads: {error}", self.options.threads))
                })?;
            }
            drop(sender);
            self.gather(&news, &stop, found)
        })
    }

    fn serve(&self, sender: &Sender<News>) {
        let ending = self.run_presolved(self.one_is_enough(), &mut |solution| {
            sender.send(News::Found(solution.clone())).map_or(ControlFlow::Break(()), ControlFlow::Continue)
        });
        _ = sender.send(News::Ended(ending));
    }

    /// A member sends a solution before it shares the bound, so a proof never arrives ahead of the solution it rests on.
    fn gather(
        &self,
        news: &Receiver<News>,
        stop: &AtomicBool,
        found: &mut dyn FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let (mut answer, mut is_satisfied) = (self.unanswered(), false);
        loop {
            match news.recv_timeout(POLL) {
                Ok(News::Found(solution)) if !is_satisfied && self.improves(&solution, &answer) => {
                    (answer.count, answer.objective) = (answer.count + 1, solution.objective);
                    is_satisfied = found(&solution).is_break() || self.objective.is_none();
                }
                Ok(News::Ended(ending)) => {
                    let ending = ending?;
                    answer.statistics.add(&ending.statistics);
                    answer.complete |= ending.complete && !is_satisfied;
                    answer.cause = answer.cause.or(ending.cause);
                }
                Ok(News::Found(_)) | Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            if is_satisfied || answer.complete || self.limits.reached() {
                stop.store(true, Ordering::Relaxed);
            }
        }
        answer.cause.take_if(|_| is_satisfied || answer.complete);
        answer.status = Status::of(answer.count, answer.complete, self.objective.is_some());
        answer.statistics.time = self.unanswered().statistics.time;
        Ok(answer)
    }

    fn improves(&self, solution: &Solution, answer: &Answer) -> bool {
        match (self.objective, answer.objective) {
            (Some(objective), Some(best)) if objective.maximize => solution.objective > Some(best),
            (_, Some(best)) => solution.objective < Some(best),
            (_, None) => true,
        }
    }
}

/// Sets a flag when it is dropped, as on an error or a panic.
struct Raise<'a>(&'a AtomicBool);

impl Drop for Raise<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
