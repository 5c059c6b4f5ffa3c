//! `tenon solve`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use tenon_agents::nats::search::{Coordinator, Figures};
use tenon_network::splitting::delegated;
use tenon_network::{Algorithm, Answer, ArcConsistency, Cancel, Explain, Options, Status};

use crate::args::{Solve, Style};
use crate::failure::{Exit, Failure};
use crate::formats;
use crate::print::{End, Printer, Statistics, seconds};
use crate::watchdog::{Report, Watched};

/// The values of `--algorithm`.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Classic {
    /// Backtracking
    Bt,
    /// Backjumping
    Bj,
    /// Conflict-directed backjumping
    Cbj,
    /// Forward checking
    Fc,
    /// Full look-ahead
    Fla,
}

/// The values of `--before`.
#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Before {
    /// AC-3
    #[value(alias = "ac-3")]
    Ac3,
    /// AC-3.1, which remembers supports
    #[value(name = "ac3.1", aliases = ["ac-3.1", "ac31"])]
    Ac31,
}

impl From<Classic> for Algorithm {
    fn from(classic: Classic) -> Self {
        match classic {
            Classic::Bt => Self::Backtracking,
            Classic::Bj => Self::Backjumping,
            Classic::Cbj => Self::ConflictDirected,
            Classic::Fc => Self::ForwardChecking,
            Classic::Fla => Self::FullLookAhead,
        }
    }
}

impl From<Before> for ArcConsistency {
    fn from(before: Before) -> Self {
        match before {
            Before::Ac3 => Self::Ac3,
            Before::Ac31 => Self::Ac31,
        }
    }
}

pub(crate) fn run(args: &Solve) -> Exit {
    if args.count && args.style() == Style::Ccl {
        return Failure::Usage("CCL cannot express a count: use --all, or another --format").report();
    }
    if args.threads > 1 && args.nats.is_given() {
        return Failure::Usage(
            "workers search on one thread each: leave out --threads, and start a worker for each core",
        )
        .report();
    }
    let start = Instant::now();
    let cancel = Cancel::new();
    let options = Options::new().solutions(args.solution_limit()).seed(args.seed).presolve(true).cancel_on(&cancel);
    let options = args.tolerances.applied_to(options).threads(args.threads);
    let options = args.algorithm.map(Algorithm::from).into_iter().fold(options, Options::algorithm);
    let options = args.before.map(ArcConsistency::from).into_iter().fold(options, Options::before);
    let watched =
        Watched::start(Printer::new(args), args.time_limit.and_then(|limit| start.checked_add(limit)), cancel);
    let result = solve(args, options, &watched, start);
    let unfinished = watched.printer().take();
    unfinished.map_or(Exit::NoAnswer, |printer| printer.finish(result))
}

fn solve(
    args: &Solve,
    options: Options,
    watched: &Watched<Printer>,
    start: Instant,
) -> Result<(End, Statistics), Failure> {
    let coordinator =
        args.nats.is_given().then(|| args.nats.connect()).transpose()?.map(Coordinator::new).map(Arc::new);
    let shared = coordinator.iter().fold(options.clone(), |options, it| delegated(options, Arc::clone(it) as _));
    let mut model = formats::load(&args.file, &args.constants, &args.vocabulary)?;
    if args.style() == Style::Ccl && model.session().is_some_and(|session| session.has_algebra()) {
        return Err(Failure::Usage("CCL cannot express the equations of algebraic variables: use another --format"));
    }
    let lists_optima =
        model.optimises() && (args.all || args.count || args.n.is_some()) && model.list_optima(args.count);
    if args.count && model.optimises() && !lists_optima {
        return Err(Failure::Usage("the optima of this objective have no count: leave out --count, or the objective"));
    }
    let reading = start.elapsed();
    let figures = |answer: &Answer| {
        let mut figures = statistics(args, answer, reading, start.elapsed());
        figures.extend(coordinator.iter().flat_map(|coordinator| parts(&coordinator.figures())));
        figures
    };
    watched.printer().iter_mut().for_each(|printer| printer.begin(model.name(), lists_optima));
    let is_plain = args.style() == Style::Text && !args.all && !args.count && args.n.is_none();
    if let Some(script) = model.script().filter(|_| is_plain) {
        watched.printer().iter_mut().for_each(|printer| printer.is_script = true);
        let mut reply = |text: &str| watched.printer().as_mut().map_or(Ok(()), |printer| printer.reply(text));
        let (end, last) = script.run(&shared, &mut reply)?;
        return Ok((end, last.as_ref().filter(|_| args.stats).map(figures).unwrap_or_default()));
    }

    // Only -n cuts the search for a better solution short.
    let (mut written, mut left) = (Ok(()), args.n.filter(|_| model.optimises() && !lists_optima).unwrap_or(u64::MAX));
    let answer = model.solve(shared, &mut |solution| {
        written = watched.printer().as_mut().map_or(Ok(()), |printer| printer.solution(solution));
        left -= 1;
        if written.is_ok() && left > 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    written.map_err(Failure::Output)?;
    watched.printer().iter_mut().for_each(|printer| printer.searched(&answer));

    // A minimal conflict would repeat here, many times over, the proof that the workers shared.
    let usual = if args.nats.is_given() { Explain::Quick } else { model.usual_effort() };
    let effort = args.conflict.map_or(usual, Explain::from);
    // CCL has no words for a conflict, so it gets one, on standard error, only on request.
    let is_wanted = effort != Explain::No && (args.style() != Style::Ccl || args.conflict.is_some());
    if answer.status() == Status::Unsatisfiable && is_wanted {
        watched.printer().iter_mut().for_each(Printer::refuted);
        let conflict = model.conflict(&answer, options, effort)?;
        if let Some(printer) = watched.printer().as_mut() {
            printer.conflict = Some(conflict);
        }
    }

    if args.stats {
        watched.printer().iter_mut().for_each(|printer| printer.attachments = model.attachments());
    }
    let end = match watched.alarm() {
        _ if answer.is_complete() => End::Exhausted,
        Some(alarm) if model.optimises() || answer.count() < args.solution_limit() => alarm,
        _ => End::Enough,
    };
    Ok((end, if args.stats { figures(&answer) } else { Vec::new() }))
}

fn statistics(args: &Solve, answer: &Answer, reading: Duration, total: Duration) -> Statistics {
    let search = answer.statistics();
    let mut figures = vec![
        ("reading_seconds", seconds(reading)),
        ("solving_seconds", seconds(search.time)),
        ("total_seconds", seconds(total)),
    ];
    if args.algorithm.is_some() {
        figures.extend([("nodes", search.nodes.into()), ("checks", search.checks.into())]);
        return figures;
    }
    figures.extend([
        ("decisions", search.decisions.into()),
        ("conflicts", search.conflicts.into()),
        ("propagations", search.propagations.into()),
        ("restarts", search.restarts.into()),
        ("nogoods", search.nogoods.into()),
    ]);
    figures
}

/// The sizes and times of the parts that workers solved, if any did.
fn parts(figures: &Figures) -> Statistics {
    let mut times = figures.part_seconds.clone();
    times.sort_by(f32::total_cmp);
    let (Some(&longest), count) = (times.last(), times.len()) else { return Vec::new() };
    let time = |time: f32| seconds(Duration::try_from_secs_f32(time).unwrap_or_default());
    vec![
        ("workers", figures.workers.len().into()),
        ("parts", count.into()),
        ("repeated_parts", figures.repeated_parts.into()),
        ("median_part_seconds", time(times[count / 2])),
        ("longest_part_seconds", time(longest)),
        ("all_parts_seconds", time(times.iter().sum())),
        ("mean_part_bytes", (figures.part_bytes / count).into()),
        ("mean_report_bytes", (figures.report_bytes / count).into()),
        ("model_bytes", figures.model_bytes.into()),
        ("loading_seconds", time(figures.loading_seconds)),
        ("requests", figures.requests.into()),
        ("serving_seconds", time(figures.serving_seconds)),
    ]
}
