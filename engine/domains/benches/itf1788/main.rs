//! Runs the undecorated cases of the ITF1788 test suite, and reports how tight the results are.
//!
//! `cargo bench -p tenon-domains --bench itf1788 -- FOLDER`, where FOLDER holds the suite's `.itl` files.

mod itl;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use itl::Case;
use tenon_domains::interval::{Interval, backward};

/// Computes a case from its intervals and its exponent, or gives nothing if they do not fit the operation.
type Operation = fn(&[Interval], Option<i32>) -> Option<Vec<Interval>>;

/// The suite's operation of this name, if Tenon has it.
fn operation(name: &str) -> Option<Operation> {
    macro_rules! takes {
        ($arguments:pat, $exponent:pat => $results:expr) => {
            |arguments, exponent| match (arguments, exponent) {
                (&$arguments, $exponent) => Some($results.to_vec()),
                _ => None,
            }
        };
    }
    const ANY: Interval = Interval::ENTIRE;
    Some(match name {
        "neg" => takes!([x], None => [-x]),
        "add" => takes!([x, y], None => [x + y]),
        "sub" => takes!([x, y], None => [x - y]),
        "mul" => takes!([x, y], None => [x * y]),
        "div" => takes!([x, y], None => [x / y]),
        "recip" => takes!([x], None => [x.powi(-1)]),
        "sqr" => takes!([x], None => [x.sqr()]),
        "sqrt" => takes!([x], None => [x.sqrt()]),
        "pown" => takes!([x], Some(n) => [x.powi(n)]),
        "pow" => takes!([x, y], None => [x.pow(y)]),
        "exp" => takes!([x], None => [x.exp()]),
        "log" => takes!([x], None => [x.log()]),
        "sin" => takes!([x], None => [x.sin()]),
        "cos" => takes!([x], None => [x.cos()]),
        "tan" => takes!([x], None => [x.tan()]),
        "abs" => takes!([x], None => [x.abs()]),
        "min" => takes!([x, y], None => [x.min(y)]),
        "max" => takes!([x, y], None => [x.max(y)]),
        "floor" => takes!([x], None => [x.floor()]),
        "ceil" => takes!([x], None => [x.ceil()]),
        "mulRev" => takes!([y, z], None => [backward::mul(z, ANY, y).0]),
        "mulRevTen" => takes!([y, z, x], None => [backward::mul(z, x, y).0]),
        "mulRevToPair" => takes!([y, z], None => backward::factors(z, y)),
        "sqrRev" => takes!([z], None => [backward::sqr(z, ANY)]),
        "sqrRevBin" => takes!([z, x], None => [backward::sqr(z, x)]),
        "absRev" => takes!([z], None => [backward::abs(z, ANY)]),
        "absRevBin" => takes!([z, x], None => [backward::abs(z, x)]),
        "pownRev" => takes!([z], Some(n) => [backward::powi(z, ANY, n)]),
        "pownRevBin" => takes!([z, x], Some(n) => [backward::powi(z, x, n)]),
        "sinRev" => takes!([z], None => [backward::sin(z, ANY)]),
        "sinRevBin" => takes!([z, x], None => [backward::sin(z, x)]),
        "cosRev" => takes!([z], None => [backward::cos(z, ANY)]),
        "cosRevBin" => takes!([z, x], None => [backward::cos(z, x)]),
        "tanRev" => takes!([z], None => [backward::tan(z, ANY)]),
        "tanRevBin" => takes!([z, x], None => [backward::tan(z, x)]),
        _ => return None,
    })
}

/// By how many doubles the worse end of `result` lies outside `expected`, or nothing if an end lies inside it.
///
/// IEEE 1788 has closed intervals only, so the ends are compared by value.
fn excess(result: Interval, expected: Interval) -> Option<u128> {
    let rank = |value: f64| i128::from(value.abs().to_bits()) * if value < 0.0 { -1 } else { 1 };
    let below = u128::try_from(rank(expected.infimum()) - rank(result.infimum())).ok()?;
    let above = u128::try_from(rank(result.supremum()) - rank(expected.supremum())).ok()?;
    Some(below.max(above))
}

#[derive(Default)]
struct Tally {
    ran: usize,
    exact: usize,
    failed: usize,
    worst_ulps: u128,
}

impl Tally {
    fn record(&mut self, excess: Option<u128>) {
        self.ran += 1;
        self.exact += usize::from(excess == Some(0));
        self.failed += usize::from(excess.is_none());
        self.worst_ulps = self.worst_ulps.max(excess.unwrap_or(0));
    }

    fn print(&self, name: &str) {
        println!("{name:<14}{:>6}{:>7}{:>12}{:>8}", self.ran, self.exact, self.worst_ulps, self.failed);
    }
}

#[derive(Default)]
struct Report {
    operations: BTreeMap<String, Tally>,
    total: Tally,
    decorated: usize,
    /// How many cases belong to each operation that Tenon lacks.
    lacking: BTreeMap<String, usize>,
}

impl Report {
    fn run_file(&mut self, path: &Path) -> Result<(), String> {
        let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
        for (line, name, case) in itl::case_lines(&text) {
            if itl::is_decorated(case) {
                self.decorated += 1;
                continue;
            }
            let Some(operation) = operation(name) else {
                *self.lacking.entry(name.to_owned()).or_default() += 1;
                continue;
            };
            let place = format!("{}:{line}", path.display());
            let Case { arguments, exponent, expected } =
                Case::parse(case).map_err(|cause| format!("{place}: {cause}"))?;
            let results = operation(&arguments, exponent)
                .filter(|results| results.len() == expected.len())
                .ok_or_else(|| format!("{place}: wrong number of arguments or results for `{name}`"))?;
            let worst = results.iter().zip(&expected).try_fold(0, |worst, (&a, &b)| Some(excess(a, b)?.max(worst)));
            if worst.is_none() {
                eprintln!("{place}: {name} gives {results:?}, which does not contain {expected:?}");
            }
            self.operations.entry(name.to_owned()).or_default().record(worst);
            self.total.record(worst);
        }
        Ok(())
    }

    fn print(&self) {
        println!("operation        ran  exact  worst ulps  failed");
        for (name, tally) in &self.operations {
            tally.print(name);
        }
        self.total.print("all");
        let names: Vec<&str> = self.lacking.keys().map(String::as_str).collect();
        let count: usize = self.lacking.values().sum();
        println!("\nNot run: {} decorated cases, and {count} of other operations: {}", self.decorated, names.join(" "));
    }
}

fn run(folder: &str) -> Result<(), String> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
        .map_err(|error| format!("{folder}: {error}"))?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "itl"));
    paths.sort();
    let mut report = Report::default();
    for path in &paths {
        report.run_file(path)?;
    }
    if report.total.ran == 0 {
        return Err(format!("{folder}: no `.itl` file here has a case to run"));
    }
    report.print();
    match report.total.failed {
        0 => Ok(()),
        failed => Err(format!("{failed} of the results do not contain the expected interval")),
    }
}

fn main() -> ExitCode {
    // Cargo adds `--bench`, and gives no folder when it runs every benchmark.
    let Some(folder) = std::env::args().skip(1).find(|argument| !argument.starts_with("--")) else {
        eprintln!("Nothing was run. Usage: cargo bench -p tenon-domains --bench itf1788 -- FOLDER");
        return ExitCode::SUCCESS;
    };
    match run(&folder) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
