//! The `catalog` plugin in a network, and its page of the manual.

#[path = "../../examples/configurator/bicycle.rs"]
mod bicycle;
#[path = "../../examples/configurator/dialogue.rs"]
mod dialogue;
mod manual;
mod network;
