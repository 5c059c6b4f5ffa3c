//! What users rely on, as snapshots: the Rust API, the flags, the keys of JSON, and the words of the language.
//!
//! After a change, `TENON_BLESS=1` rewrites them. A line may be added; one that goes or changes breaks somebody.

mod api;
mod command;
mod layers;
mod sources;
mod spelling;

use std::fs;
use std::path::Path;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[track_caller]
fn assert_snapshot(name: &str, lines: impl IntoIterator<Item = String>) {
    let path = Path::new(ROOT).join("tests/surface/snapshots").join(name);
    let found: String = lines.into_iter().map(|line| line + "\n").collect();
    if std::env::var_os("TENON_BLESS").is_some() {
        fs::write(&path, &found).unwrap();
    }
    let kept = fs::read_to_string(&path).unwrap();
    let only_in = |one: &str, other: &str| {
        one.lines().filter(|&line| !other.lines().any(|known| known == line)).collect::<Vec<_>>().join("\n")
    };
    assert!(
        kept.lines().eq(found.lines()),
        "{name} differs; if that is meant, run with TENON_BLESS=1\n\ngone:\n{}\n\nnew:\n{}",
        only_in(&kept, &found),
        only_in(&found, &kept)
    );
}
