//! Saves and opens a plan of a million time points and a million precedences, beside the time that building it takes.

use std::time::Instant;

use tenon::{Network, Result};

const POINTS: usize = 1_000_000;

fn plan() -> Result<Network> {
    let mut net = Network::new();
    let mut previous = net.int("origin", 0..=0)?;
    for point in 0..POINTS {
        let next = net.int(&format!("t{point}"), 0..=100_000_000)?;
        net.post_named(&format!("before{point}"), (previous + 3).le(next))?;
        previous = next;
    }
    Ok(net)
}

fn timed<T>(step: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    work().inspect(|_| println!("{step}: {:.2?}", start.elapsed()))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::temp_dir().join(format!("tenon-plan-{}.json", std::process::id()));
    let net = timed("build", plan)?;
    timed("save", || net.save(&path))?;
    drop(net);
    let opened = timed("open", || Network::open(&path))?;
    assert_eq!(opened.constraints().len(), POINTS);
    println!("size: {} MB", path.metadata()?.len() / 1_000_000);
    Ok(std::fs::remove_file(path)?)
}
