//! The tiles, files and calendar plugins in a network, and the planner that uses them.

use std::fs;

use tenon::{Expr, Language, Network, Object, Options, Plugin, Result, Status, Var};

use crate::imagebot::{Condition, Goal, NEVADA, archive, plan};
use crate::planner::built_library;

const PAGE: &str = include_str!("../../docs/standard-plugins.md");

fn all(net: &mut Network, var: Var<Object>) -> Result<Vec<String>> {
    let answer = net.solve_with(&Options::new().all().outputs([var]))?;
    assert!(answer.is_complete(), "{:?}", answer.cause());
    let values = answer.solutions().iter().map(|solution| Ok(solution.get(var)?.key().to_owned()));
    let mut values = values.collect::<Result<Vec<_>>>()?;
    values.sort();
    Ok(values)
}

/// A network with one tile, from the shared library.
fn tile() -> Result<(Network, Var<Object>)> {
    let mut net = Network::new();
    let tiles = net.load_plugin(built_library("tenon_tiles").unwrap())?;
    let tile = net.object("t", &tiles, "Tile")?;
    Ok((net, tile))
}

fn has(net: &Network, tile: Var<Object>, values: &[(&str, i64)]) -> Result<Expr<bool>> {
    let each = values.iter().map(|&(name, value)| Ok(net.attribute::<i64>(tile, name)?.eq(value)));
    Ok(net.attribute::<String>(tile, "product")?.eq("P") & Expr::all(each.collect::<Result<Vec<_>>>()?))
}

#[test]
fn a_tile_is_open_until_its_product_and_years_are_known() -> Result<()> {
    let (mut net, tile) = tile()?;
    net.post(net.attribute::<i64>(tile, "year")?.is_in(2000..=2200))?;
    assert_eq!(net.solve()?.status(), Status::Unknown);
    net.post(has(&net, tile, &[])?)?;
    assert_eq!(net.solve()?.status(), Status::Satisfiable);
    net.post(has(&net, tile, &[("day", 366), ("h", 8), ("v", 5)])?)?;
    net.post(net.attribute::<i64>(tile, "year")?.is_in(2095..=2105))?;
    assert_eq!(all(&mut net, tile)?, ["P.A2096366.h08v05", "P.A2104366.h08v05"]);
    Ok(())
}

#[test]
fn a_pattern_of_ids_closes_a_tile() -> Result<()> {
    let (mut net, tile) = tile()?;
    net.post(net.attribute::<String>(tile, "id")?.matches(&Language::pattern(r"P\.A2003123\.h3[45]v0.*")?))?;
    assert_eq!(all(&mut net, tile)?.len(), 2 * 10);
    Ok(())
}

#[test]
fn a_tile_bounds_its_points_and_others_do_not_cover_them() -> Result<()> {
    let (mut net, tile) = tile()?;
    let (lon, lat) = (net.real("lon", ..)?, net.real("lat", ..)?);
    let covers = net.call_member::<bool>(tile, "covers", (lon, lat))?;
    net.post(has(&net, tile, &[("year", 2003), ("day", 1), ("h", 19), ("v", 3)])?)?;
    let inside = net.post(&covers)?;
    for (beyond, status) in [(lon.gt(39.9), Status::Satisfiable), (lon.gt(40.1), Status::Unsatisfiable)] {
        let beyond = net.post(beyond)?;
        assert_eq!(net.solve()?.status(), status);
        net.retract(beyond)?;
    }
    net.retract(inside)?;
    net.post(!covers & lon.ge(21.0) & lon.le(25.0) & lat.ge(51.0))?;
    assert_eq!(net.solve()?.status(), Status::Satisfiable);
    net.post(lat.le(60.0))?;
    assert_eq!(net.solve()?.status(), Status::Unsatisfiable);
    Ok(())
}

#[test]
fn files_are_kept_until_a_refresh() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let write = |path| fs::write(folder.path().join(path), "data").unwrap();
    let files = Plugin::build(tenon_files::files::builder())?;
    let missing = files.with_settings([("root", "none")], folder.path()).err().unwrap();
    assert!(missing.to_string().contains("cannot open the root"), "{missing}");

    let files = files.with_settings([("root", ".")], folder.path())?;
    ["a.hdf", "b.txt"].into_iter().for_each(write);
    let mut net = Network::new();
    let file = net.object("f", &files, "File")?;
    net.post(net.attribute::<String>(file, "name")?.ends_with(".hdf"))?;
    assert_eq!(all(&mut net, file)?.len(), 1);
    write("c.hdf");
    assert_eq!(all(&mut net, file)?.len(), 1);
    net.refresh(&files)?;
    assert_eq!(all(&mut net, file)?, ["a.hdf", "c.hdf"]);
    Ok(())
}

#[cfg(target_os = "linux")]
#[test]
fn a_pattern_keeps_the_walk_out_of_other_folders() -> Result<()> {
    use std::os::unix::ffi::OsStrExt;
    let folder = tempfile::tempdir().unwrap();
    for path in [&b"2003/a.hdf"[..], b"2004/not UTF-8 \xff.hdf"] {
        let place = folder.path().join(std::ffi::OsStr::from_bytes(path));
        fs::create_dir(place.parent().unwrap()).and_then(|()| fs::write(place, "")).unwrap();
    }
    let files = Plugin::build(tenon_files::files::builder())?.with_settings([("root", ".")], folder.path())?;
    let mut net = Network::new();
    let file = net.object("f", &files, "File")?;
    let pattern = net.post(net.attribute::<String>(file, "path")?.matches(&Language::pattern(r".*3/[^/]*\.hdf")?))?;
    let first = net.post(net.attribute::<String>(file, "path")?.matches(&Language::pattern("...3.*")?))?;
    assert_eq!(all(&mut net, file)?, ["2003/a.hdf"]);
    [pattern, first].into_iter().try_for_each(|constraint| net.retract(constraint))?;
    assert!(net.solve().err().unwrap().to_string().contains("is not UTF-8"));
    Ok(())
}

#[test]
fn a_local_hour_is_skipped_in_spring_and_repeated_in_autumn() -> Result<()> {
    let calendar = Plugin::build(tenon_calendar::calendar::builder())?;
    for (day, count) in [("2024-03-31", 0), ("2024-06-01", 1), ("2024-10-27", 2)] {
        let mut net = Network::new();
        let at = net.int("at", tenon::MIN_INT..=tenon::MAX_INT)?;
        let local = net.call::<i64>(&calendar, "local", (at, "Europe/Paris"))?;
        net.post(net.call::<String>(&calendar, "format", (&local, "%F"))?.eq(day))?;
        net.post(net.call::<i64>(&calendar, "hour", (&local,))?.eq(2) & (at % 3_600_000).eq(0))?;
        let answer = net.count(&Options::new())?;
        assert!(answer.is_complete() && answer.count() == count, "{day}");
    }
    Ok(())
}

#[test]
fn the_imagebot_prints_what_the_page_shows() {
    let mut out = Vec::new();
    plan(&NEVADA, archive, &mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    assert!(PAGE.contains(&format!("```text\n{out}```")), "{out}");
}

#[test]
fn the_imagebot_says_when_it_has_no_plan() {
    let failure = |goal, archive: fn(&str) -> Condition| plan(&goal, archive, Vec::new()).unwrap_err().to_string();
    assert_eq!(failure(NEVADA, |_| Condition::Missing), "no day will do");
    assert!(failure(Goal { lat: 91.0..=92.0, ..NEVADA }, archive).starts_with("there is no tile"));
}

#[cfg(feature = "cli")]
#[test]
fn each_model_on_the_page_has_the_solutions_that_its_last_line_says() {
    let folder = tempfile::tempdir().unwrap();
    let models: Vec<&str> = PAGE.split("```").filter_map(|block| block.strip_prefix("tenon\n")).collect();
    assert!(!models.is_empty());
    for model in models {
        let path = folder.path().join("model.tenon");
        fs::write(&path, model).unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_tenon"));
        command.args(["solve", "-", "--count", "--json"]).stdin(fs::File::open(path).unwrap());
        let output = command.output().unwrap();
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(
            answer["complete"] == true && model.ends_with(&format!("// {} solutions\n", answer["count"])),
            "{answer}"
        );
    }
}
