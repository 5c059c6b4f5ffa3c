//! A bicycle configurator over a SQLite catalogue. Run it with `cargo run --example configurator`, and type commands.

mod bicycle;
mod dialogue;

use std::error::Error;
use std::io;

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", dialogue::HELP);
    dialogue::run(io::stdin().lock(), &mut io::stdout())
}
