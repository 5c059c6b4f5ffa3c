//! Saved networks: what is saved comes back, old files open, and bad files are refused.

mod bad_files;
mod domains;
mod round_trip;
mod versions;

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering};

use tenon_network::{Network, Options, Result, Value};

const VERSION_1: &str = include_str!("version-1.json");

#[tenon_sdk::plugin]
mod signs {
    #[attachment]
    fn flip(x: i64, flipped: bool) -> i64 {
        if flipped { -x } else { x }
    }

    #[attachment]
    fn is_positive(x: i64) -> bool {
        x > 0
    }
}

/// A path of its own, whose file goes with it.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Self {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        let name = format!("tenon-saved-{}-{}.json", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        Self(std::env::temp_dir().join(name))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

pub fn save(net: &Network) -> Result<String> {
    let file = Scratch::new();
    net.save(&file.0).map(|()| fs::read_to_string(&file.0).unwrap())
}

pub fn open(bytes: impl AsRef<[u8]>) -> Result<Network> {
    Ok(tenon_network::saved::read(bytes.as_ref(), "plan.json".as_ref(), &[])?.network)
}

pub fn solutions(net: &mut Network) -> Vec<Vec<Value>> {
    let variables = net.variables();
    let answer = net.solve_with(&Options::new().all()).unwrap();
    let rows = answer.solutions().iter().map(|found| variables.iter().map(|&x| found.value(x).unwrap()).collect());
    let mut rows: Vec<_> = rows.collect();
    rows.sort();
    rows
}
