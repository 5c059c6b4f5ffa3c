//! Real shared libraries, good and bad.

use std::env::consts::DLL_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use tenon::{Error, IntSet, MAX_INT, MIN_INT, Network, Plugin, PluginError, Status};
use tenon_calendar as _;
use tenon_sdk::Builder;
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

/// The plugin of the crate `tenon_NAME`: loaded, linked and built.
pub fn three_ways(name: &str, builder: Builder) -> tenon::Result<[Plugin; 3]> {
    let (mut net, path) = (Network::new(), built_library(&format!("tenon_{name}")).unwrap());
    Ok([net.load_plugin(path)?, net.linked_plugin(name)?, Plugin::build(builder)?])
}

/// Compiles `source` into a shared library.
fn compile(name: &str, source: &str) -> PathBuf {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.rs"));
    std::fs::write(&file, source).unwrap();
    compile_file(name, &file)
}

/// Compiles the crate at `root` into a shared library.
pub fn compile_file(name: &str, root: &Path) -> PathBuf {
    // Another process of these tests may have the library open, so it is replaced and never written over.
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}{DLL_SUFFIX}"));
    let fresh = library.with_file_name(format!("{name}-{}{DLL_SUFFIX}", std::process::id()));
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    assert!(
        rustc.args(["--edition=2024", "--crate-type=cdylib", "-o"]).arg(&fresh).arg(root).status().unwrap().success()
    );
    std::fs::rename(fresh, &library).unwrap();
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
        (compile("plain", "#[unsafe(no_mangle)] pub static OTHER: u8 = 0;"), "does not export"),
        (compile("impostor", "#[unsafe(no_mangle)] pub static TENON_LIBRARY: [u8; 24] = [7; 24];"), "magic number"),
    ];
    for (path, expected) in cases {
        let error = refusal(path);
        assert!(matches!(&error, PluginError::NotAPlugin { cause, .. } if cause.contains(expected)), "{error}");
    }
}

#[test]
fn another_abi_is_refused() {
    let source = "#[repr(C)] pub struct Header([u8; 8], u32);
        #[unsafe(no_mangle)] pub static TENON_LIBRARY: Header = Header(*b\"TenonABI\", 2);";
    assert!(matches!(refusal(compile("future", source)), PluginError::OtherAbi { found: 2, expected: 1, .. }));
}

#[test]
#[ignore = "needs valgrind"]
fn objects_cross_the_boundary_cleanly_under_valgrind() {
    let output = Command::new("valgrind")
        .args(["--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite,indirect"])
        .arg(std::env::current_exe().unwrap())
        .args(["--test-threads=1", "first_abi::", "manual::one_source", "failures::objects", "failures::hooks"])
        .output()
        .unwrap();
    let [tests, report] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && tests.contains("ok. 8 passed"), "{tests}{report}");
}
