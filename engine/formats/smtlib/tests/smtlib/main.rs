//! Scripts, from their text to their replies.

mod commands;
mod faults;
mod meaning;
mod random;
mod size;

use tenon_network::Options;
use tenon_smtlib::Script;
use tenon_text::{Input, ReadError};

fn read(text: &str) -> Result<Script, ReadError> {
    tenon_smtlib::read(Input::new("test.smt2", text.as_bytes()))
}

#[track_caller]
fn replies(text: &str) -> Vec<String> {
    let options = Options::new().presolve(true).time_limit(std::time::Duration::from_secs(20));
    read(text).unwrap().replies(&options).collect::<Result<_, _>>().unwrap()
}

const DECLARATIONS: &str = "(declare-const x String) (declare-const y String) (declare-const z String)
    (declare-const n Int) (declare-const m Int) (declare-const p Bool)";

/// The reply to a check of `formula`, which is over the constants of [`DECLARATIONS`].
#[track_caller]
fn verdict(formula: &str) -> String {
    replies(&format!("{DECLARATIONS} (assert {formula}) (check-sat)")).remove(0)
}
