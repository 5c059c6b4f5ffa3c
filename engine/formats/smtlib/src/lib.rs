//! SMT-LIB 2.6 scripts over strings, regular expressions and linear integer arithmetic. This crate is internal.
//!
//! `read` turns a script's text into one graph of sorted `terms` and a list of steps. For each `check-sat`,
//! `translate` states the assertions in force as a [`Network`](tenon_network::Network), and `evaluate` gives the value
//! of whatever has no variable left in it. Nothing recurses over a term, and a shared term is visited once.
//!
//! ```
//! use tenon_network::Options;
//! use tenon_text::Input;
//!
//! let text = r#"(declare-const x String) (assert (= (str.++ x "b") "ab")) (check-sat) (get-value (x))"#;
//! let script = tenon_smtlib::read(Input::new("first.smt2", text.as_bytes()))?;
//! let replies: Result<Vec<String>, _> = script.replies(&Options::new()).collect();
//! assert_eq!(replies.unwrap(), ["sat", r#"((x "a"))"#]);
//! # Ok::<(), tenon_text::ReadError>(())
//! ```

mod alphabet;
mod evaluate;
mod fault;
mod id_map;
mod operators;
mod problem;
mod range;
mod read;
mod replies;
mod script;
mod terms;
mod translate;
mod walk;

pub use fault::Error;
pub use problem::{Model, Outline, Problem};
pub use read::{read, recognises};
pub use replies::Replies;
pub use script::{Script, Size};
