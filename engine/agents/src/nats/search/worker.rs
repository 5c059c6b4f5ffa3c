//! The side of a shared search that does the work.

use std::convert::Infallible;
use std::time::{Duration, Instant};

use async_nats::jetstream::{AckKind, Message};
use tenon_network::splitting::{Finds, Part, Problem, Progress, Searcher};
use tenon_network::{Cancel, Plugin};
use tokio::sync::oneshot;
use tokio::time::{sleep, timeout};

use super::line::{Line, Lost};
use super::protocol::{Note, Reply, Report, Ticket};
use super::queue::{ACK_WAIT, Queue};
use super::store;
use crate::nats::{Connection, Error, block_on, check_name};
use crate::split::Account;

/// How often the coordinator hears from a worker, and tells it the bound and whether to split.
const POLL: Duration = Duration::from_millis(40);
/// The longest that the solutions of a listing are held back.
const HOLD: Duration = Duration::from_millis(250);
/// How many jobs keep their solvers between parts, and for how long.
const KEPT_JOBS: usize = 3;
const KEPT_TIME: Duration = Duration::from_secs(30);
/// Reading and lowering recurse over expressions.
const STACK: usize = 64 << 20;

/// A plugin that problems may call, and the only settings that they may have for it.
pub struct Permit {
    /// It is opened afresh for each job that calls it.
    pub plugin: Plugin,
    /// Sorted. Paths are relative to the worker's working folder.
    pub settings: Vec<(String, String)>,
}

/// Solves parts of any job, one at a time.
pub struct Worker {
    connection: Connection,
    line: Line,
    permits: Vec<Permit>,
    budget: Duration,
    /// The least recently used first.
    jobs: Vec<(String, Searcher, Instant)>,
}

/// Why a part ends without a report.
enum Stop {
    /// The coordinator has no more use for it.
    Released,
    Lost(Lost),
    Failed(String),
}

impl From<Lost> for Stop {
    fn from(lost: Lost) -> Self {
        Self::Lost(lost)
    }
}

impl From<tenon_network::Error> for Stop {
    fn from(error: tenon_network::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

/// The part in hand.
struct Task<'a> {
    ticket: &'a Ticket,
    began: Instant,
    /// As the coordinator last told it.
    bound: Option<i64>,
    finds: Finds,
    can_split: bool,
    is_split_due: bool,
}

impl Task<'_> {
    fn is_report_due(&self) -> bool {
        self.began.elapsed() > HOLD && self.finds.has_rows()
    }
}

impl Worker {
    /// One that splits a part after `budget`, or as soon as another worker is idle.
    pub fn new(connection: Connection, permits: Vec<Permit>, budget: Duration) -> Self {
        Self { line: Line::new(&connection), connection, permits, budget, jobs: Vec::new() }
    }

    /// Works until the process ends.
    ///
    /// # Errors
    /// If the work queue cannot be opened at the start.
    pub fn run(mut self) -> Result<Infallible, Error> {
        block_on(async {
            let mut queue = Queue::open(&self.connection).await?;
            self.connection.log("ready for parts");
            loop {
                // This notes a restart of the server when it happens, rather than at the next part.
                self.line.is_fresh();
                self.jobs.retain(|(.., used)| used.elapsed() < KEPT_TIME);
                if !self.connection.is_connected() {
                    sleep(POLL).await;
                    continue;
                }
                match queue.take().await {
                    Ok(Some(message)) => self.serve(&message).await,
                    Ok(None) => {}
                    Err(_) if self.connection.is_connected() => {
                        sleep(POLL).await;
                        queue.mend().await.unwrap_or_else(|error| self.connection.warn(&error.to_string()));
                    }
                    Err(_) => {}
                }
            }
        })?
    }

    /// The ticket stays on the queue until its part is reported or dropped.
    async fn serve(&mut self, message: &Message) {
        let keep_ticket = async {
            loop {
                sleep(ACK_WAIT / 4).await;
                _ = message.ack_with(AckKind::Progress).await;
            }
        };
        if let Some(ticket) = self.connection.decode::<Ticket>(&message.subject, &message.payload) {
            match check_name("a job", &ticket.job) {
                Ok(()) => tokio::select! { () = self.handle(&ticket) => {}, () = keep_ticket => {} },
                Err(error) => self.connection.dropped(&message.subject, &error.to_string()),
            }
        }
        _ = message.ack().await;
    }

    async fn handle(&mut self, ticket: &Ticket) {
        let job = &ticket.job;
        match self.solve(ticket).await {
            Ok(()) | Err(Stop::Released) => {}
            Err(Stop::Lost(Lost::Ended)) => {
                self.jobs.retain(|(kept, ..)| kept != job);
                store::remove(&self.connection, job).await;
            }
            Err(Stop::Lost(Lost::Silent(cause))) => self.connection.warn(&format!("left job {job}: {cause}")),
            Err(Stop::Failed(cause)) => {
                self.connection.warn(&format!("cannot solve job {job}: {cause}"));
                _ = self.line.ask(ticket, &Note::Failed(cause)).await;
            }
        }
    }

    async fn solve(&mut self, ticket: &Ticket) -> Result<(), Stop> {
        let Reply::Part { part, bound } = self.line.ask(ticket, &Note::Begin).await? else {
            return Err(Stop::Released);
        };
        let (began, finds) = (Instant::now(), Finds::default());
        let mut task = Task { ticket, began, bound, finds, can_split: false, is_split_due: false };
        let (searcher, loading) = match self.jobs.iter().position(|(job, ..)| *job == ticket.job) {
            Some(position) => (self.jobs.remove(position).1, Duration::ZERO),
            None => (self.load(&mut task).await?, began.elapsed()),
        };
        (task.finds, task.began, task.can_split) = (searcher.finds(), Instant::now(), true);
        let (mut searcher, account) = self.search(searcher, part, &mut task).await?;
        let report = Report {
            account,
            rows: task.finds.take(),
            effort: searcher.take_effort(),
            search_seconds: task.began.elapsed().as_secs_f32(),
            loading_seconds: loading.as_secs_f32(),
        };
        self.jobs.drain(..self.jobs.len().saturating_sub(KEPT_JOBS - 1));
        self.jobs.push((ticket.job.clone(), searcher, Instant::now()));
        self.line.ask(ticket, &Note::Done { best: task.finds.better_than(task.bound), report }).await?;
        Ok(())
    }

    async fn load(&mut self, task: &mut Task<'_>) -> Result<Searcher, Stop> {
        let Reply::Problem(problem) = self.line.ask(task.ticket, &Note::Fetch).await? else {
            return Err(Stop::Released);
        };
        let plugins = self.plugins_for(&problem)?;
        self.connection.log(&format!("working on job {}", task.ticket.job));
        Ok(self.attend(task, |_| false, move |cancel| Searcher::new(&problem, &plugins, cancel)).await??)
    }

    /// Opens the plugins that `problem` says it calls, with the operator's settings. It can use no others.
    fn plugins_for(&self, problem: &Problem) -> Result<Vec<Plugin>, Stop> {
        let open = |(name, settings): (&str, &[(String, String)])| {
            let is_it = |permit: &&Permit| permit.plugin.name() == name && permit.settings == settings;
            let Some(permit) = self.permits.iter().find(is_it) else {
                let flags: String =
                    settings.iter().map(|(key, value)| format!(" --set {name}.{key}={value}")).collect();
                return Err(Stop::Failed(format!("the plugin `{name}` needs a worker with `--allow {name}{flags}`")));
            };
            Ok(permit.plugin.with_settings(permit.settings.clone(), "")?)
        };
        problem.plugins().map(open).collect()
    }

    /// Searches `part` until there is something to report. A better bound only interrupts it.
    async fn search(
        &mut self,
        mut searcher: Searcher,
        mut part: Part,
        task: &mut Task<'_>,
    ) -> Result<(Searcher, Account<Part>), Stop> {
        let (rest, doubt) = loop {
            task.bound.into_iter().for_each(|bound| searcher.tighten(bound));
            let (budget, applied) = (self.budget, searcher.bound());
            let wants_split = move |task: &Task| task.can_split && (task.is_split_due || task.began.elapsed() > budget);
            let should_pause = |task: &Task| {
                let known = applied.into_iter().chain(task.finds.cost()).min();
                let is_beaten = task.bound.is_some_and(|bound| known.is_none_or(|known| bound < known));
                is_beaten || wants_split(task) || task.is_report_due()
            };
            let work = move |pause: &Cancel| (searcher.search(&mut part, pause), pause.is_triggered(), searcher, part);
            let (progress, was_asked);
            (progress, was_asked, searcher, part) = self.attend(task, should_pause, work).await?;
            match progress? {
                Progress::Exhausted => break (Vec::new(), None),
                Progress::Undecided(cause) => break (Vec::new(), Some(cause)),
                // The job ends with this report, and is not complete.
                Progress::Enough => break (vec![part], None),
                Progress::Paused if wants_split(task) => match searcher.split(&mut part)? {
                    Some(share) => break (vec![part, share], None),
                    None => task.can_split = false,
                },
                Progress::Paused if !was_asked || task.is_report_due() => break (vec![part], None),
                Progress::Paused => {}
            }
        };
        let account = Account { rest, bound: searcher.bound(), doubt };
        Ok((searcher, account))
    }

    /// Runs `work` on a thread, and keeps in touch with the coordinator meanwhile. Its flag is triggered once it
    /// `should_pause`, or the part is dropped.
    async fn attend<T: Send + 'static>(
        &mut self,
        task: &mut Task<'_>,
        should_pause: impl Fn(&Task) -> bool,
        work: impl FnOnce(&Cancel) -> T + Send + 'static,
    ) -> Result<T, Stop> {
        let (pause, (sender, mut result)) = (Cancel::new(), oneshot::channel());
        let flag = pause.clone();
        let work = tenon_limits::inheriting(move || _ = sender.send(work(&flag)));
        let thread = std::thread::Builder::new().stack_size(STACK.max(tenon_limits::stack_bytes())).spawn(work);
        thread.map_err(|error| Stop::Failed(format!("no thread can be started: {error}")))?;
        loop {
            if let Ok(result) = timeout(POLL, &mut result).await {
                return result.map_err(|_| Stop::Failed("the search panicked".into()));
            }
            let note = Note::Working { best: task.finds.better_than(task.bound), can_split: task.can_split };
            let reply = self.line.ask(task.ticket, &note).await;
            let Ok(Reply::Continue { bound, split }) = reply else {
                pause.trigger();
                return Err(reply.err().map_or(Stop::Released, Stop::Lost));
            };
            (task.bound, task.is_split_due) = (bound, task.is_split_due || split && task.can_split);
            if should_pause(task) {
                pause.trigger();
            }
        }
    }
}
