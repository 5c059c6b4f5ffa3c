//! Answers, printed as they arrive, whatever language the problem was in.

pub(crate) mod algebra;
mod ccl;
pub(crate) mod json;
pub(crate) mod text;

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;
use std::time::Duration;

use tenon_flatzinc::Assigned;
use tenon_language::Tree;
use tenon_network::{Answer, MethodStatistics, Status};

use crate::args::{Solve, Style};
use crate::failure::{Exit, Failure};
use crate::formats::{Conflict, Solution};
use crate::progress::{Progress, Shared, Stage};
use crate::watchdog::Report;

/// A variable's value in a solution.
pub(crate) struct Binding<'a> {
    pub name: &'a str,
    pub value: Value<'a>,
}

pub(crate) enum Value<'a> {
    /// One term for each slot.
    Terms(Vec<Cow<'a, str>>),
    Typed(Assigned),
    Tree(Tree<tenon_network::Value>),
}

/// Why the search ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Exhausted,
    Enough,
    TimeLimit,
    Interrupted,
}

/// Named figures about a run; none unless the user asked.
pub(crate) type Statistics = Vec<(&'static str, serde_json::Number)>;

/// The work of one method of a plugin, or of a function of the model.
pub(crate) struct Attachment {
    /// What the model calls the plugin or the function.
    pub owner: String,
    pub work: MethodStatistics,
}

pub(crate) fn seconds(time: Duration) -> serde_json::Number {
    serde_json::Number::from_f64(time.as_micros() as f64 / 1e6).expect("a duration is finite")
}

/// All of an answer but its solutions.
struct Summary {
    count: u64,
    objective: Option<tenon_network::Value>,
    caveats: Caveats,
    /// The objective is proved, and the solutions are those that reach it.
    are_optima: bool,
    end: End,
    preferences: Option<Preferences>,
    conflict: Option<Conflict>,
    statistics: Statistics,
    attachments: Vec<Attachment>,
}

/// How the solutions stand to a problem's preferences.
struct Preferences {
    /// The names of those that the first solution gives up.
    violated: Vec<String>,
    /// It is proved that no solution is preferred to those of the answer.
    are_kept_best: bool,
}

/// What an answer over reals or strings leaves open.
#[derive(Default)]
struct Caveats {
    /// A solution among those of the answer is only a box that was not refuted.
    is_approximate: bool,
    /// How far a real objective is from the optimum at most.
    gap: Option<f64>,
    /// Why the search could not be completed, unless a limit is why.
    cause: Option<String>,
}

/// One way to write an answer. It ends with either `summary` or `failure`.
trait Writer: Send {
    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()>;
    /// Takes note of the basis of the solution that comes next.
    fn basis(&mut self, _equations: &[String]) {}
    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()>;
    /// Leaves the output well formed. The failure itself goes to standard error in any case.
    fn failure(&mut self, out: &mut dyn Write, failure: &Failure) -> io::Result<()>;
}

/// The answer on standard output. It keeps no solution but the best, so its memory is flat.
pub(crate) struct Printer {
    out: BufWriter<Shared<Stdout>>,
    pub progress: Progress,
    layout: Layout,
    writer: Box<dyn Writer>,
    count: u64,
    objective: Option<tenon_network::Value>,
    caveats: Caveats,
    preferences: Option<Preferences>,
    /// The text of the best solution so far, which is printed at the end.
    best: Vec<u8>,
    /// The optimal solutions will follow the better and better ones.
    lists_optima: bool,
    /// They have begun.
    are_optima: bool,
    /// It is proved that there is no solution, whatever ends the run.
    is_refuted: bool,
    /// The replies of a script take the place of solutions and summary.
    pub is_script: bool,
    pub conflict: Option<Conflict>,
    /// None unless the user asked for statistics.
    pub attachments: Vec<Attachment>,
}

struct Layout {
    style: Style,
    lists: bool,
    several: bool,
    name: String,
}

impl Layout {
    fn writer(&self) -> Box<dyn Writer> {
        match self.style {
            Style::Text => Box::new(text::Text),
            Style::Json => Box::new(json::Json::new(self.lists)),
            Style::Ccl => Box::new(ccl::Ccl::new(&self.name, self.several)),
        }
    }
}

impl Printer {
    pub fn new(args: &Solve) -> Self {
        let several = args.all || args.n.is_some();
        let layout = Layout { style: args.style(), lists: !args.count, several, name: String::new() };
        let is_typed = args.file == Path::new("-") && io::stdin().is_terminal();
        Self::with_layout(layout, if is_typed { Progress::hidden() } else { Progress::start(Stage::Reading) })
    }

    /// For one solution, with no line of progress.
    pub fn plain(style: Style) -> Self {
        Self::with_layout(Layout { style, lists: true, several: false, name: String::new() }, Progress::hidden())
    }

    fn with_layout(layout: Layout, progress: Progress) -> Self {
        Self {
            out: BufWriter::with_capacity(64 * 1024, Shared(io::stdout())),
            progress,
            writer: layout.writer(),
            layout,
            count: 0,
            objective: None,
            caveats: Caveats::default(),
            preferences: None,
            best: Vec::new(),
            lists_optima: false,
            are_optima: false,
            is_refuted: false,
            is_script: false,
            conflict: None,
            attachments: Vec::new(),
        }
    }

    /// Takes note of the problem's name and of what will come, before any solution.
    pub fn begin(&mut self, name: &str, lists_optima: bool) {
        self.lists_optima = lists_optima;
        self.progress.enter(Stage::Searching);
        self.layout.name = name.into();
        self.writer = self.layout.writer();
    }

    pub fn reply(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{text}")
    }

    /// Only the watchdog ends a script by an alarm, and then a question is still open.
    fn end_script(&mut self, end: End, statistics: &Statistics) -> io::Result<Exit> {
        if let End::TimeLimit | End::Interrupted = end {
            self.reply("unknown")?;
        }
        self.flush()?;
        note_statistics(statistics);
        Ok(if end == End::Exhausted { Exit::Answer } else { Exit::NoAnswer })
    }

    /// Takes note of what only the end of the search tells.
    pub fn searched(&mut self, answer: &Answer) {
        self.preferences.iter_mut().for_each(|stated| stated.are_kept_best = answer.status() == Status::Optimal);
        self.caveats.is_approximate |= answer.status() == Status::Approximate;
        (self.caveats.gap, self.caveats.cause) = (answer.gap(), answer.cause().map(str::to_owned));
    }

    /// Takes note that there is no solution, while the conflict is still to be found.
    pub fn refuted(&mut self) {
        self.is_refuted = true;
        self.progress.enter(Stage::Explaining);
    }

    pub fn solution(&mut self, solution: Solution) -> io::Result<()> {
        self.progress.solution(solution.objective.as_ref());
        let is_better = solution.objective.is_some();
        if is_better && (self.lists_optima || !self.layout.several)
            || self.count == 0
            || self.lists_optima && !self.are_optima
        {
            self.preferences = (solution.violated)().map(|violated| Preferences { violated, are_kept_best: false });
        }
        self.objective = solution.objective.or(self.objective.take());
        self.caveats.is_approximate = solution.is_approximate || (self.caveats.is_approximate && !is_better);
        if is_better && (self.lists_optima || !self.layout.several) {
            (self.count, self.writer) = (1, self.layout.writer());
            self.best.clear();
            return if self.layout.lists {
                self.writer.basis(solution.basis);
                self.writer.solution(&mut self.best, &(solution.bindings)())
            } else {
                Ok(())
            };
        }
        if self.lists_optima && !std::mem::replace(&mut self.are_optima, true) {
            (self.count, self.writer) = (0, self.layout.writer());
            self.best.clear();
        }
        self.count += 1;
        if !self.layout.lists {
            return Ok(());
        }
        self.writer.basis(solution.basis);
        self.writer.solution(&mut self.out, &(solution.bindings)())
    }
}

impl Report for Printer {
    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn is_concluding(&self) -> bool {
        self.is_refuted
    }

    fn finish(mut self, result: Result<(End, Statistics), Failure>) -> Exit {
        self.progress = Progress::hidden();
        match self.out.write_all(&self.best).map_err(Failure::Output).and(result) {
            Ok((end, statistics)) if self.is_script => {
                self.end_script(end, &statistics).unwrap_or_else(|error| Failure::Output(error).report())
            }
            Ok((end, statistics)) => {
                let (end, conflict) = (if self.is_refuted { End::Exhausted } else { end }, self.conflict.take());
                let summary = Summary {
                    count: self.count,
                    objective: self.objective.take(),
                    caveats: std::mem::take(&mut self.caveats),
                    are_optima: self.are_optima,
                    end,
                    preferences: self.preferences.take(),
                    conflict,
                    statistics,
                    attachments: std::mem::take(&mut self.attachments),
                };
                match self.writer.summary(&mut self.out, &summary).and_then(|()| self.flush()) {
                    Ok(()) if summary.count == 0 && end != End::Exhausted => Exit::NoAnswer,
                    Ok(()) => Exit::Answer,
                    Err(error) => Failure::Output(error).report(),
                }
            }
            Err(failure) => {
                // The first failure is the one to report.
                _ = self.writer.failure(&mut self.out, &failure).and_then(|()| self.flush());
                failure.report()
            }
        }
    }
}

impl Summary {
    fn status(&self) -> &'static str {
        match (self.count, self.end) {
            (0, End::Exhausted) => "unsatisfiable",
            (0, _) => "unknown",
            _ if self.caveats.is_approximate => "approximate",
            _ if self.are_optima => "optimal",
            _ if self.preferences.as_ref().is_some_and(|stated| stated.are_kept_best) => "optimal",
            (_, End::Exhausted) if self.objective.is_some() => "optimal",
            _ => "satisfiable",
        }
    }

    /// The status, with what a person would ask next.
    fn sentence(&self) -> String {
        let Caveats { is_approximate, cause, .. } = &self.caveats;
        match cause {
            Some(cause) if self.count == 0 => format!("{}: {cause}", self.status()),
            _ => self.outcome() + &doubts(*is_approximate, cause.as_deref()),
        }
    }

    fn outcome(&self) -> String {
        if let Some(objective) = self.objective.as_ref().filter(|_| !self.are_optima) {
            let doubt = match self.end {
                End::Exhausted => "",
                End::Enough => "; there may be a better one",
                End::TimeLimit => " at the time limit; there may be a better one",
                End::Interrupted => " when interrupted; there may be a better one",
            };
            return format!("{}: the objective is {objective}{}{doubt}", self.status(), nearness(self.caveats.gap));
        }
        let found = counted(self.count, "solution");
        let detail = match (self.count, self.end) {
            (0, End::Exhausted) => "there is no solution".to_owned(),
            (0, End::Interrupted) => "interrupted before any answer".to_owned(),
            (0, _) => "the time limit came before any answer".to_owned(),
            (_, End::Exhausted) => format!("{found} in all"),
            (_, End::Enough) => format!("{found}; there may be more"),
            (_, End::TimeLimit) => format!("{found} within the time limit; there may be more"),
            (_, End::Interrupted) => format!("{found} until interrupted; there may be more"),
        };
        let value =
            self.objective.as_ref().map(|objective| format!("the objective is {objective}, for ")).unwrap_or_default();
        format!("{}: {value}{detail}", self.status())
    }

    /// The conflict for a person, who has no use for a long one that is not minimal.
    fn explanation(&self) -> Option<String> {
        const MOST_IF_NOT_MINIMAL: usize = 20;
        let conflict = self.conflict.as_ref()?;
        let lines = conflict.lines(if conflict.is_minimal { usize::MAX } else { MOST_IF_NOT_MINIMAL });
        Some(lines.fold(conflict.heading(), |text, line| text + "\n  " + &line))
    }

    fn note_statistics(&self) {
        note_statistics(&self.statistics);
        for Attachment { owner, work } in &self.attachments {
            let (calls, hits) = (counted(work.calls, "call"), counted(work.cache_hits, "cache hit"));
            let time = work.time.as_secs_f64();
            crate::failure::note(&format!("attachment {owner}.{}: {calls}, {hits}, {time:.6} seconds", work.name));
        }
    }
}

fn note_statistics(statistics: &Statistics) {
    statistics.iter().for_each(|(name, figure)| crate::failure::note(&format!("{name}: {figure}")));
}

/// What follows the value of an objective that has this gap.
pub(crate) fn nearness(gap: Option<f64>) -> String {
    gap.filter(|&gap| gap > 0.0 && gap.is_finite())
        .map(|gap| format!(", within {gap:?} of the optimum"))
        .unwrap_or_default()
}

/// What ends the sentence about an answer that has solutions.
pub(crate) fn doubts(is_approximate: bool, cause: Option<&str>) -> String {
    let unproved = is_approximate.then_some("not refuted at this precision, but not proved");
    unproved.into_iter().chain(cause).map(|doubt| format!(" ({doubt})")).collect()
}

/// `1 relation`, `2 relations`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
