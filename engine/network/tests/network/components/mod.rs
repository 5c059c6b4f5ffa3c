//! Generated components.

mod brute_force;
mod editing;
mod formula;
mod scale;
