//! The network against brute force, and against itself built afresh.

mod algebra;
mod api;
mod arithmetic;
mod classic;
mod components;
mod edits;
mod formula;
mod hard;
mod limits;
mod listing;
mod portfolio;
mod preferences;
mod presolve;
mod quantifier;
mod questions;
mod reals;
mod saved;
mod splitting;
mod strings;
mod time;
