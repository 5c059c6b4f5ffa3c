//! `tenon fzn`: MiniZinc's protocol for solvers.

use std::io::{self, BufWriter, Stdout, Write};
use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use tenon_flatzinc::{Assigned, Size, Solution};
use tenon_network::{Answer, Cancel, Options};

use crate::args::Fzn;
use crate::failure::{Exit, Failure, note};
use crate::formats;
use crate::print::{End, Statistics, seconds};
use crate::watchdog::{Report, Watched};

const SOLUTION_END: &str = "----------";
const APPROXIMATE: &str = "% approximate: this fits within the precision, but is not proved to be a solution";

pub(crate) fn run(args: &Fzn) -> Exit {
    let start = Instant::now();
    let limit = args.time_limit.filter(|&limit| limit > 0).map(Duration::from_millis);
    let (cancel, deadline) = (Cancel::new(), limit.and_then(|limit| start.checked_add(limit)));
    let options = Options::new().seed(args.random_seed as u64).threads(args.parallel).cancel_on(&cancel);
    let watched = Watched::start(Protocol::new(args, start), deadline, cancel);
    let result = solve(args, options, &watched, start);
    let unfinished = watched.printer().take();
    unfinished.map_or(Exit::Answer, |protocol| protocol.finish(result))
}

fn solve(
    args: &Fzn,
    options: Options,
    watched: &Watched<Protocol>,
    start: Instant,
) -> Result<(End, Statistics), Failure> {
    // The process ends next, and freeing a large model takes time.
    let mut model = ManuallyDrop::new(formats::open(&args.file, formats::flatzinc::read)?);
    let (reading, size) = (start.elapsed(), model.size());
    let log = |event: &dyn Fn() -> String| {
        if args.verbose {
            note(&format!("% {:.3} s: {}", start.elapsed().as_secs_f64(), event()));
        }
    };
    log(&|| format!("read {}", formats::flatzinc::summary(size)));

    let limit = match args.num_solutions {
        Some(count @ 1..) => count,
        None if !args.all_solutions && !model.optimises() => 1,
        _ => u64::MAX,
    };
    let prints_each = !model.optimises() || args.all_solutions || args.intermediate || args.num_solutions.is_some();
    let (mut count, mut written) = (0, Ok(()));
    let answer = model.solve(options.solutions(limit), args.free_search, |solution| {
        count += 1;
        log(&|| match objective(solution) {
            Some(objective) => format!("solution {count}, objective {objective}"),
            None => format!("solution {count}"),
        });
        written = watched.printer().as_mut().map_or(Ok(()), |protocol| protocol.solution(solution, prints_each));
        if written.is_ok() && count < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written.map_err(Failure::Output)?;
    log(&|| format!("{} after {} conflicts", answer.status(), answer.statistics().conflicts));

    if let (Some(cause), Some(protocol)) = (answer.cause(), watched.printer().as_mut()) {
        protocol.cause = Some(cause.into());
    }
    let end = if answer.is_complete() { End::Exhausted } else { watched.alarm().unwrap_or(End::Enough) };
    Ok((end, statistics(&answer, size, reading)))
}

fn objective(solution: Solution) -> Option<Assigned> {
    solution.objective().map(Assigned::Int).or_else(|| solution.real_objective().map(Assigned::Float))
}

/// Under the names that MiniZinc knows.
fn statistics(answer: &Answer, size: Size, reading: Duration) -> Statistics {
    let search = answer.statistics();
    vec![
        ("initTime", seconds(reading)),
        ("solveTime", seconds(search.time)),
        ("variables", size.variables().into()),
        ("intVariables", size.integers.into()),
        ("boolVariables", size.booleans.into()),
        ("floatVariables", size.floats.into()),
        ("setVariables", size.sets.into()),
        ("nodes", search.decisions.into()),
        ("failures", search.conflicts.into()),
        ("propagations", search.propagations.into()),
        ("restarts", search.restarts.into()),
        ("nogoods", search.nogoods.into()),
    ]
}

/// The answer on standard output.
struct Protocol {
    out: BufWriter<Stdout>,
    /// The text of the best solution, if that is printed only at the end.
    held: Vec<u8>,
    count: u64,
    objective: Option<Assigned>,
    /// A solution that is printed is approximate, so nothing is proved by there being no further one.
    is_approximate: bool,
    /// Why search could not settle the problem.
    cause: Option<String>,
    /// When the run began, if statistics are wanted.
    timed_from: Option<Instant>,
}

impl Protocol {
    fn new(args: &Fzn, start: Instant) -> Self {
        let out = BufWriter::with_capacity(64 * 1024, io::stdout());
        let timed_from = args.statistics.then_some(start);
        Self { out, held: Vec::new(), count: 0, objective: None, is_approximate: false, cause: None, timed_from }
    }

    fn solution(&mut self, solution: Solution, prints_now: bool) -> io::Result<()> {
        (self.count, self.objective) = (self.count + 1, objective(solution));
        self.is_approximate = solution.is_approximate() || (self.is_approximate && prints_now);
        self.held.clear();
        let out: &mut dyn Write = if prints_now { &mut self.out } else { &mut self.held };
        if solution.is_approximate() {
            writeln!(out, "{APPROXIMATE}")?;
        }
        writeln!(out, "{solution}{SOLUTION_END}")
    }

    fn conclude(&mut self, end: End, mut statistics: Statistics) -> io::Result<()> {
        self.cause.iter().flat_map(|cause| cause.lines()).try_for_each(|line| writeln!(self.out, "% {line}"))?;
        match (self.count, end) {
            (0, End::Exhausted) => writeln!(self.out, "=====UNSATISFIABLE=====")?,
            (0, _) => writeln!(self.out, "=====UNKNOWN=====")?,
            (_, End::Exhausted) if !self.is_approximate => writeln!(self.out, "==========")?,
            _ => {}
        }
        let Some(start) = self.timed_from else { return Ok(()) };
        statistics.extend([("totalTime", seconds(start.elapsed())), ("solutions", self.count.into())]);
        statistics.iter().try_for_each(|(name, figure)| writeln!(self.out, "%%%mzn-stat: {name}={figure}"))?;
        self.objective.iter().try_for_each(|objective| writeln!(self.out, "%%%mzn-stat: objective={objective}"))?;
        writeln!(self.out, "%%%mzn-stat-end")
    }
}

impl Report for Protocol {
    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// A limit before any answer is no failure here: MiniZinc takes any other status than 0 for an error.
    fn finish(mut self, result: Result<(End, Statistics), Failure>) -> Exit {
        let best = self.out.write_all(&self.held).map_err(Failure::Output);
        let concluded =
            best.and(result).and_then(|(end, figures)| self.conclude(end, figures).map_err(Failure::Output));
        let flushed = self.flush().map_err(Failure::Output);
        concluded.and(flushed).map_or_else(|failure| failure.report(), |()| Exit::Answer)
    }
}
