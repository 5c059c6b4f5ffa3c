//! Plugins, loaded and linked, through the public interface.

mod brute_force;
mod domains;
mod failures;
mod first_abi;
#[expect(dead_code, reason = "the tests stand in for its `main`")]
#[path = "../../examples/imagebot.rs"]
mod imagebot;
mod loading;
mod manual;
mod objects;
#[expect(dead_code, reason = "the tests stand in for its `main`")]
#[path = "../../examples/planner.rs"]
mod planner;
mod standard;
mod stopping;
