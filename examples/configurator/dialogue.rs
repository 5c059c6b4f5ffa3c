//! The configurator's commands.

use std::error::Error;
use std::io::{BufRead, Write};

use super::bicycle::Bicycle;

pub const HELP: &str = "options | pick SLOT PART | budget EUROS | drop SLOT | drop budget | why SLOT PART | cheapest";

/// Makes the database in a temporary folder, and answers each line of `input`.
pub fn run(input: impl BufRead, out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let database = folder.path().join("parts.db");
    rusqlite::Connection::open(&database)?.execute_batch(include_str!("parts.sql"))?;
    let mut bicycle = Bicycle::new(&database)?;
    for line in input.lines() {
        let reply = answer(&mut bicycle, &line?).unwrap_or_else(|error| format!("error: {error}"));
        writeln!(out, "{reply}")?;
    }
    Ok(())
}

fn answer(bicycle: &mut Bicycle, line: &str) -> Result<String, Box<dyn Error>> {
    let names: Vec<_> = bicycle.slots.iter().map(|slot| slot.name).collect();
    let slot = |name| names.iter().position(|&own| own == name).ok_or(format!("the slots are {}", names.join(", ")));
    Ok(match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["options"] => {
            let line = |(slot, name)| Ok(format!("{name}: {}", bicycle.options(slot)?.join(" ")));
            names.iter().enumerate().map(line).collect::<tenon::Result<Vec<_>>>()?.join("\n")
        }
        ["pick", name, sku] => verdict(bicycle.pick(slot(name)?, sku)?, "ok"),
        ["budget", euros] => verdict(bicycle.limit(euros.parse()?)?, "ok"),
        ["why", name, sku] => verdict(bicycle.why_not(slot(name)?, sku)?, "it fits"),
        ["drop", name] => if bicycle.retract(name)? { "ok" } else { "you have not chosen that" }.into(),
        ["cheapest"] => {
            let (parts, price) = bicycle.cheapest()?.ok_or("no bicycle can be built")?;
            format!("{}: {price} euros", parts.join(", "))
        }
        _ => HELP.into(),
    })
}

fn verdict(objections: Option<Vec<String>>, otherwise: &str) -> String {
    match objections {
        None => otherwise.into(),
        Some(objections) if objections.is_empty() => "the catalogue has nothing of the kind".into(),
        Some(objections) => format!("ruled out by: {}", objections.join("; ")),
    }
}
