//! `tenon solve`.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use serde_json::Number;
use tenon_network::{Answer, Cancel, Options};

use crate::args::{Solve, Style};
use crate::failure::{Exit, Failure};
use crate::formats;
use crate::print::{End, Printer, Statistics};
use crate::watchdog::Watched;

pub(crate) fn run(args: &Solve) -> Exit {
    if args.count && args.style() == Style::Ccl {
        return Failure::Usage("CCL cannot express a count: use --all, or another --format").report();
    }
    let start = Instant::now();
    let cancel = Cancel::new();
    let options = Options::new().solutions(args.solution_limit()).seed(args.seed).presolve(true).cancel_on(&cancel);
    let watched =
        Watched::start(Printer::new(args), args.time_limit.and_then(|limit| start.checked_add(limit)), cancel);
    let result = solve(args, options, &watched, start);
    let unfinished = watched.printer().take();
    unfinished.map_or(Exit::NoAnswer, |printer| printer.finish(result))
}

fn solve(args: &Solve, options: Options, watched: &Watched, start: Instant) -> Result<(End, Statistics), Failure> {
    let model = formats::read(&args.file, |format, input| (format.load)(input))?;
    let reading = start.elapsed();
    watched.printer().iter_mut().for_each(|printer| printer.name(model.name()));

    let mut written = Ok(());
    let answer = model.solve(options, &mut |solution| {
        written = watched.printer().as_mut().map_or(Ok(()), |printer| printer.solution(solution));
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written.map_err(Failure::Output)?;

    let end = match watched.alarm() {
        _ if answer.is_complete() => End::Exhausted,
        Some(alarm) if answer.count() < args.solution_limit() => alarm,
        _ => End::Enough,
    };
    Ok((end, if args.stats { statistics(&answer, reading, start.elapsed()) } else { Vec::new() }))
}

fn statistics(answer: &Answer, reading: Duration, total: Duration) -> Statistics {
    let seconds = |time: Duration| Number::from_f64(time.as_micros() as f64 / 1e6).expect("a duration is finite");
    let search = answer.statistics();
    vec![
        ("reading_seconds", seconds(reading)),
        ("solving_seconds", seconds(search.time)),
        ("total_seconds", seconds(total)),
        ("decisions", search.decisions.into()),
        ("conflicts", search.conflicts.into()),
        ("propagations", search.propagations.into()),
        ("restarts", search.restarts.into()),
        ("nogoods", search.nogoods.into()),
    ]
}
