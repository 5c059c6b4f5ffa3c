//! Answers, printed as they arrive, whatever language the problem was in.

mod ccl;
mod json;
mod text;

use std::borrow::Cow;
use std::io::{self, BufWriter, Stdout, Write};

use crate::args::{Solve, Style};
use crate::failure::{Exit, Failure};

/// A variable's value in a solution.
pub(crate) struct Binding<'a> {
    pub name: &'a str,
    pub value: Value<'a>,
}

pub(crate) enum Value<'a> {
    /// One term for each slot.
    Terms(Vec<Cow<'a, str>>),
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

/// All of an answer but its solutions.
struct Summary {
    count: u64,
    end: End,
    statistics: Statistics,
}

/// One way to write an answer. It ends with either `summary` or `failure`.
trait Writer: Send {
    /// Takes note of the problem's name, once that is known.
    fn name(&mut self, _name: &str) {}
    fn solution(&mut self, out: &mut dyn Write, bindings: &[Binding]) -> io::Result<()>;
    fn summary(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()>;
    /// Leaves the output well formed. The failure itself goes to standard error in any case.
    fn failure(&mut self, out: &mut dyn Write, failure: &Failure) -> io::Result<()>;
}

/// The answer on standard output. It keeps no solution, so its memory is flat.
pub(crate) struct Printer {
    out: BufWriter<Stdout>,
    writer: Box<dyn Writer>,
    lists: bool,
    count: u64,
}

impl Printer {
    pub fn new(args: &Solve) -> Self {
        let lists = !args.count;
        let writer: Box<dyn Writer> = match args.style() {
            Style::Text => Box::new(text::Text),
            Style::Json => Box::new(json::Json::new(lists)),
            Style::Ccl => Box::new(ccl::Ccl::new(args.all || args.n.is_some())),
        };
        Self { out: BufWriter::with_capacity(64 * 1024, io::stdout()), writer, lists, count: 0 }
    }

    pub fn name(&mut self, name: &str) {
        self.writer.name(name);
    }

    pub fn solution<'a>(&mut self, bindings: impl FnOnce() -> Vec<Binding<'a>>) -> io::Result<()> {
        self.count += 1;
        if self.lists { self.writer.solution(&mut self.out, &bindings()) } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Ends the answer.
    pub fn finish(mut self, result: Result<(End, Statistics), Failure>) -> Exit {
        match result {
            Ok((end, statistics)) => {
                let summary = Summary { count: self.count, end, statistics };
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
            _ => "satisfiable",
        }
    }

    /// The status, with what a person would ask next.
    fn sentence(&self) -> String {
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
        format!("{}: {detail}", self.status())
    }

    fn note_statistics(&self) {
        self.statistics.iter().for_each(|(name, figure)| crate::failure::note(&format!("{name}: {figure}")));
    }
}

/// `1 relation`, `2 relations`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
