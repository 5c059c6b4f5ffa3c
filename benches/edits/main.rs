//! What an edit costs in a large plan, how much memory a plan takes, and what a second solve saves.
//!
//! `cargo bench --bench edits` runs all parts; name some of `edit`, `memory` and `again` to run those alone. With
//! `Z3_PYTHON` set to a Python that has the `z3-solver` package, `edit` times Z3 on the same edits.

mod again;
mod drivers;
mod plan;

use std::time::{Duration, Instant};

use drivers::{Api, Driver, Shell};
use plan::Plan;

const EDITS: usize = 20_000;
const Z3_EDITS: usize = 300;
const ROUNDS: usize = 1_000_000;

fn main() {
    let parts: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in [("memory", memory as fn()), ("edit", edits), ("again", again::run)] {
        if parts.is_empty() || parts.iter().any(|part| part == name) {
            run();
        }
    }
}

fn edits() {
    let costs = [
        edit_costs::<Api>("API", EDITS),
        edit_costs::<Shell>("shell, sending ahead", EDITS),
        edit_costs::<Shell>("shell, waiting for each edit", 1),
    ];
    if let Some(python) = std::env::var_os("Z3_PYTHON") {
        let z3 = drivers::z3_edit(&python, Plan::new(10_000), Z3_EDITS);
        println!(
            "Z3, 10000 points: edit {z3:.2?}, which is {:.0?} times the above",
            costs.map(|cost| z3.div_duration_f64(cost))
        );
    }
}

/// Prints the mean cost of an edit in a small and in a large plan, and returns the first. The driver gets `batch`
/// edits at a time.
fn edit_costs<D: Driver>(name: &str, batch: usize) -> Duration {
    let [small, large] = [10_000, 100_000].map(|points| {
        let mut plan = Plan::new(points);
        let began = Instant::now();
        let mut driver = D::build(&plan);
        let (build, began) = (began.elapsed(), Instant::now());
        (0..EDITS / batch).for_each(|_| driver.edit((0..batch).map(|_| plan.next_edit())));
        let edit = began.elapsed() / EDITS as u32;
        println!(
            "{name}, {points} points: build {build:.2?}, edit {edit:.2?}, 1/{:.0} of the build",
            build.div_duration_f64(edit)
        );
        edit
    });
    println!("{name}: ten times the plan makes an edit cost {:.2} times as much", large.div_duration_f64(small));
    small
}

fn memory() {
    memory_of::<Api>("API");
    memory_of::<Shell>("shell");
}

fn memory_of<D: Driver>(name: &str) {
    let mut driver = D::build(&Plan::new(1000));
    let mut after = |rounds: std::ops::Range<usize>| {
        driver.add_and_remove(rounds);
        driver.peak_megabytes()
    };
    let (early, late) = (after(0..ROUNDS / 10), after(ROUNDS / 10..ROUNDS));
    println!("{name}: peak {early:.1} MB after {} rounds of add and remove, {late:.1} MB after {ROUNDS}", ROUNDS / 10);
    println!("{name}: peak {:.0} MB for a plan of a million points", D::build(&Plan::new(1_000_000)).peak_megabytes());
}
