//! The reader, from text to solutions.

mod builtins;
mod faults;
mod floats;
mod syntax;

use std::ops::ControlFlow;

use tenon_flatzinc::{Model, Solution};
use tenon_network::Options;
use tenon_text::Input;

fn read(text: &str) -> Result<Model, String> {
    tenon_flatzinc::read(Input::new("f", text.as_bytes())).map_err(|error| error.to_string())
}

/// What `view` makes of each solution, in the order of search.
fn solve<T>(text: &str, options: Options, view: impl Fn(Solution) -> T) -> Vec<T> {
    let mut solutions = Vec::new();
    let mut model = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let answer = model.solve(options, false, |solution| {
        solutions.push(view(solution));
        ControlFlow::Continue(())
    });
    answer.unwrap_or_else(|error| panic!("{error}\n{text}"));
    solutions
}

fn on_one_line(solution: Solution) -> String {
    solution.to_string().trim_end().replace('\n', " ")
}

fn all(text: &str) -> Vec<String> {
    let mut solutions = solve(text, Options::new().all(), on_one_line);
    solutions.sort();
    solutions
}

fn first(text: &str) -> String {
    solve(text, Options::new(), on_one_line).remove(0)
}
