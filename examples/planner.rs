//! A planner that grows a plan step by step, with a calendar that it loads at run time.
//!
//! Run it with `cargo run --example planner`. An argument names another calendar library to load.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use tenon::{Consistency, Expr, Network, Plugin, Var};

const HOUR: i64 = 3_600_000;
const DAY: i64 = 24 * HOUR;
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// A step of the plan: when it starts, in milliseconds since 1970, and that instant's date.
struct Step {
    name: &'static str,
    start: Var<i64>,
    year: Var<i64>,
    month: Var<i64>,
    day: Var<i64>,
    weekday: Var<i64>,
}

impl Step {
    fn add(net: &mut Network, calendar: &Plugin, name: &'static str) -> tenon::Result<Self> {
        let start = net.int(name, 0..=36_500 * DAY)?;
        let mut field = |function: &str| -> tenon::Result<Var<i64>> {
            let field = net.int(&format!("{name}.{function}"), 1..=9999)?;
            net.post(field.eq(net.call::<i64>(calendar, function, (start,))?))?;
            Ok(field)
        };
        Ok(Self {
            name,
            start,
            year: field("year")?,
            month: field("month")?,
            day: field("day")?,
            weekday: field("weekday")?,
        })
    }

    fn is_in(&self, year: i64, month: i64) -> Expr<bool> {
        self.year.eq(year) & self.month.eq(month)
    }

    fn follows(&self, earlier: &Self, by: i64) -> Expr<bool> {
        self.start.ge(earlier.start + by)
    }
}

/// Plans the making of a map from a satellite image, and tells `out` how it goes.
pub fn plan(library: &Path, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let mut net = Network::new();
    let calendar = net.load_plugin(library)?;

    let acquire = Step::add(&mut net, &calendar, "acquire")?;
    net.post(acquire.is_in(2004, 2) & acquire.day.ge(20) & acquire.weekday.eq(2))?;
    let days: Vec<i64> = net.domain(acquire.day)?.iter().collect();
    writeln!(out, "The satellite passes on a Tuesday late in February 2004, so the day is in {days:?}")?;

    let process = Step::add(&mut net, &calendar, "process")?;
    net.post(process.follows(&acquire, 2 * DAY))?;
    let publish = Step::add(&mut net, &calendar, "publish")?;
    net.post(publish.follows(&process, 48 * HOUR))?;
    net.post(publish.weekday.le(5))?;
    writeln!(out, "Processing and publishing on a working day: {:?}", net.propagate()?)?;

    let deadline = net.post_named("deadline", publish.is_in(2004, 2))?;
    let consistency = net.propagate()?;
    writeln!(out, "Publishing within February: {consistency:?}")?;
    if consistency == Consistency::Unsatisfiable {
        net.retract(deadline)?;
        writeln!(out, "Without that deadline: {:?}", net.propagate()?)?;
    }

    net.minimize(publish.start)?;
    let answer = net.solve()?;
    let solution = answer.solution().ok_or("there is no plan")?;
    writeln!(out, "The plan is {}:", answer.status())?;
    for step in [acquire, process, publish] {
        let [year, month, day] = [solution.get(step.year)?, solution.get(step.month)?, solution.get(step.day)?];
        let weekday = WEEKDAYS[solution.get(step.weekday)? as usize - 1];
        writeln!(out, "  {} on {weekday} {year}-{month:02}-{day:02}", step.name)?;
    }
    Ok(())
}

/// Where Cargo puts the shared library of a crate that examples and tests depend on.
pub fn built_library(name: &str) -> io::Result<PathBuf> {
    let mut path = std::env::current_exe()?;
    path.pop();
    Ok(path.with_file_name("deps").join(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}")))
}

fn main() -> ExitCode {
    let library = std::env::args_os().nth(1).map_or_else(|| built_library("tenon_calendar"), |path| Ok(path.into()));
    match library.map_err(Into::into).and_then(|library| plan(&library, &mut io::stdout())) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
