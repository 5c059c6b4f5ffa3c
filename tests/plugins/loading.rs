//! Real shared libraries, good and bad.

use std::env::consts::DLL_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use tenon::{Error, IntSet, MAX_INT, MIN_INT, Network, PluginError, Status};
use tenon_calendar as _;
use tenon_shipping as _;

use crate::planner::{built_library, plan};

#[test]
fn the_planner_backs_out_of_its_conflict() {
    let mut out = Vec::new();
    plan(&built_library("tenon_calendar").unwrap(), &mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    let lines = ["[24]", "February: Unsatisfiable", "deadline: Consistent", "optimal", "publish on Monday 2004-03-01"];
    lines.iter().for_each(|line| assert!(out.contains(line), "{out}"));
}

#[test]
fn two_plugins_work_together_loaded_or_linked() -> tenon::Result<()> {
    for is_loaded in [true, false] {
        let mut net = Network::new();
        let [calendar, shipping] = ["calendar", "shipping"].map(|name| match is_loaded {
            true => net.load_plugin(built_library(&format!("tenon_{name}")).unwrap()).unwrap(),
            false => net.linked_plugin(name).unwrap(),
        });
        let at = net.int("at", MIN_INT..=MAX_INT)?;
        let year = net.call::<i64>(&calendar, "year", (at,))?;
        let cap = net.post(net.call::<i64>(&shipping, "fee", (&year,))?.eq(205))?;
        assert_eq!(net.domain(at)?, IntSet::from(946_684_800_000..=1_262_303_999_999), "2000 to 2009");
        net.retract(cap)?;
        assert_eq!(net.domain(at)?, IntSet::from(MIN_INT..=MAX_INT));
    }
    Ok(())
}

#[test]
fn search_skips_whole_days() -> tenon::Result<()> {
    let mut net = Network::new();
    let calendar = net.load_plugin(built_library("tenon_calendar").unwrap())?;
    let at = net.int("at", 0..=MAX_INT)?;
    let field = |name| net.call::<i64>(&calendar, name, (at,));
    let wanted = field("day")?.eq(13) & field("weekday")?.is_in([1, 5]) & field("month")?.ne(2) & field("month")?.ne(3);
    net.post(wanted)?;
    net.minimize(at)?;
    let answer = net.solve_with(&tenon::Options::new().time_limit(std::time::Duration::from_secs(20)))?;
    assert_eq!((answer.status(), answer.objective()), (Status::Optimal, Some(102 * 86_400_000)), "Monday 1970-04-13");
    Ok(())
}

/// Compiles `source` into a shared library.
fn compile(name: &str, source: &str) -> PathBuf {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.rs"));
    let library = file.with_file_name(format!("{name}{DLL_SUFFIX}"));
    std::fs::write(&file, source).unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    assert!(rustc.args(["--crate-type=cdylib", "-o"]).arg(&library).arg(&file).status().unwrap().success());
    library
}

fn refusal(path: impl AsRef<Path>) -> PluginError {
    match Network::new().load_plugin(&path) {
        Err(Error::Plugin(error)) => {
            assert!(error.to_string().contains(path.as_ref().file_name().unwrap().to_str().unwrap()), "{error}");
            error
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_missing_library_is_not_looked_for_elsewhere() {
    assert!(matches!(refusal("no/such/library.so"), PluginError::Missing { .. }));
    assert!(matches!(refusal("libc.so.6"), PluginError::Missing { .. }));
}

#[test]
fn what_is_no_plugin_is_refused() {
    let cases = [
        ("tests".into(), "not a file"),
        ("Cargo.toml".into(), "cannot be loaded as a shared library"),
        (compile("plain", "#[no_mangle] pub static OTHER: u8 = 0;"), "does not export"),
        (compile("impostor", "#[no_mangle] pub static TENON_LIBRARY: [u8; 24] = [7; 24];"), "magic number"),
    ];
    for (path, expected) in cases {
        let error = refusal(path);
        assert!(matches!(&error, PluginError::NotAPlugin { cause, .. } if cause.contains(expected)), "{error}");
    }
}

#[test]
fn another_abi_is_refused() {
    let source = "#[repr(C)] pub struct Header([u8; 8], u32);
        #[no_mangle] pub static TENON_LIBRARY: Header = Header(*b\"TenonABI\", 2);";
    assert!(matches!(refusal(compile("future", source)), PluginError::OtherAbi { found: 2, expected: 1, .. }));
}

#[test]
fn the_manual_shows_the_example_plugin() {
    let source = include_str!("../../examples/shipping/src/lib.rs");
    assert!(include_str!("../../docs/plugins.md").contains(&source[source.find("#[tenon_sdk::plugin]").unwrap()..]));
}

#[test]
fn the_manuals_program_runs() -> tenon::Result<()> {
    let (mut net, path) = (Network::new(), built_library("tenon_shipping").unwrap());
    let shipping = net.load_plugin(path)?;
    let weight = net.int("weight", 1..=500)?;
    let fee = net.call::<i64>(&shipping, "fee", (weight,))?;
    let cap = net.post(fee.le(40))?;
    assert_eq!(net.domain(weight)?, IntSet::from(1..=359));
    net.retract(cap)?;

    let program = include_str!("../../docs/plugins.md").split("```rust\n").nth(2).unwrap().split("```").next().unwrap();
    program.lines().for_each(|line| assert!(include_str!("loading.rs").contains(line), "{line}"));
    Ok(())
}
