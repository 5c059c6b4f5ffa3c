//! `tenon draw`.

mod chart;
mod layout;
mod schedule;
mod svg;

use std::fs;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;

use tenon_network::{Cancel, Explain, Options, Status};

use self::schedule::Schedule;
use self::svg::Picture;
use crate::args::Draw;
use crate::failure::{Exit, Failure};
use crate::formats::{self, Conflict, Graph, Model};
use crate::progress::{Progress, Stage};
use crate::watchdog::within;

/// Beyond these no viewer shows anything of use.
const MAX_NODES: usize = 20_000;
const MAX_LINES: usize = 200_000;

pub(crate) fn run(args: &Draw) -> Exit {
    draw(args).map_or_else(|failure| failure.report(), |()| Exit::Answer)
}

fn draw(args: &Draw) -> Result<(), Failure> {
    let is_piped = args.output == Path::new("-");
    let paths = [&args.file, &args.output].map(|path| fs::canonicalize(path).ok());
    if !is_piped && paths[0].is_some() && paths[0] == paths[1] {
        return Err(Failure::Usage("the drawing would replace the problem: give -o another name"));
    }
    let (title, mut model) = (formats::name(&args.file), formats::load(&args.file, &args.constants, &args.vocabulary)?);
    let (graph, effort) = (model.graph()?, args.conflict.into());
    let has_events = model.session().is_some_and(|session| schedule::has_events(session));
    if !has_events {
        check_size(&title, &graph)?;
    }

    let progress = Progress::start(Stage::Searching);
    let outcome = match effort {
        Explain::No => Outcome::Graph("not solved", None),
        effort => within(args.time_limit, |cancel| judge(&mut *model, has_events, cancel, effort, &progress))?,
    };
    progress.enter(Stage::Drawing);
    let mut text = Vec::new();
    match outcome {
        Outcome::Chart(Schedule { verdict, bars }) => chart::write(&mut text, &title, &verdict, &bars),
        Outcome::Graph(verdict, conflict) => {
            check_size(&title, &graph)?;
            Picture { title: &title, graph: &graph, verdict, conflict: conflict.as_ref() }.write(&mut text)
        }
    }
    .map_err(Failure::Output)?;
    drop(progress);

    if is_piped {
        return io::stdout().write_all(&text).map_err(Failure::Output);
    }
    tenon_network::replace_file(&args.output, |out| out.write_all(&text))
        .map_err(|error| Failure::Runtime(format!("{} cannot be written: {error}", args.output.display())))
}

fn check_size(file: &str, graph: &Graph) -> Result<(), Failure> {
    let squares = graph.links.iter().filter(|link| !svg::is_edge(link));
    let nodes = graph.variables.len() + squares.count();
    let lines: usize = graph.links.iter().map(|link| if svg::is_edge(link) { 1 } else { link.variables.len() }).sum();
    if nodes <= MAX_NODES && lines <= MAX_LINES {
        return Ok(());
    }
    let cause = format!(
        "the graph has {nodes} nodes and {lines} lines, and a drawing holds at most {MAX_NODES} and {MAX_LINES}"
    );
    Err(tenon_text::Diagnostic::new(file, cause).with_mend("draw a smaller instance of the same model").into())
}

/// What there is to draw.
enum Outcome {
    Chart(Schedule),
    /// Whether there is a solution, in words, and if there is none, why.
    Graph(&'static str, Option<Conflict>),
}

fn judge(
    model: &mut dyn Model,
    has_events: bool,
    cancel: &Cancel,
    effort: Explain,
    progress: &Progress,
) -> Result<Outcome, Failure> {
    let options = Options::new().presolve(true).cancel_on(cancel);
    let answer = match model.session().filter(|_| has_events) {
        Some(session) => match schedule::solve(session, &options)? {
            (_, Some(schedule)) => return Ok(Outcome::Chart(schedule)),
            (answer, None) => answer,
        },
        None => model.solve(options.clone(), &mut |_| ControlFlow::Break(()))?,
    };
    Ok(match answer.status() {
        Status::Unsatisfiable => {
            progress.enter(Stage::Explaining);
            Outcome::Graph("unsatisfiable", Some(model.conflict(&answer, options, effort)?))
        }
        Status::Unknown => Outcome::Graph("the search was stopped before any answer", None),
        _ => Outcome::Graph("satisfiable", None),
    })
}
