//! Where the command finds plugins, and `tenon plugin list`, `show` and `check`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::{env, fs};

use serde_json::json;

use crate::*;

/// The shared library that Cargo built of a crate that these tests depend on.
fn library(name: &str) -> PathBuf {
    env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}tenon_{name}{DLL_SUFFIX}"))
}

pub fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("plugin folders").join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

/// A file that begins as a shared library does, and so is found out only by loading it.
fn broken_library(folder: &Path) -> PathBuf {
    let path = folder.join(format!("broken{DLL_SUFFIX}"));
    fs::write(&path, b"\x7fELF and no more").unwrap();
    path
}

fn with(args: &str, libraries: &[&Path], search_path: &[&Path], input: &str) -> Run {
    let mut command = command(args);
    command.args(libraries.iter().flat_map(|path| [Path::new("--plugin"), path]));
    let mut child = command.env("TENON_PLUGIN_PATH", env::join_paths(search_path).unwrap()).spawn().unwrap();
    // It may end without reading.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    Run::of(child)
}

const YEAR: &str = "use calendar; var y: 0..9999; constraint y == calendar.year(1041379200000);";

#[test]
fn the_standard_plugins_give_the_same_linked_and_loaded() {
    let tiles = r#"use tiles; var t: tiles.Tile;
        constraint t.product == "MOD09GA" and t.year == 2003 and t.day == 123 and t.covers(-115.0, 36.0);"#;
    let files = r#"use files(root = "examples"); var f: files.File; constraint f.name == "map.ccl";"#;
    let table = scratch_file("bolts.csv", b"name,length\nshort,10\nlong,80\n");
    let catalog = format!("use catalog(file = {table:?}); var r: catalog.Row; constraint r.length > 50;");
    for (name, model) in [("calendar", YEAR), ("tiles", tiles), ("files", files), ("catalog", &catalog)] {
        let linked = run("solve - --all --json", model).json();
        assert_eq!(linked["count"], 1, "{linked}");
        assert_eq!(with("solve - --all --json", &[&library(name)], &[], model).json(), linked);
        let shown = with(&format!("plugin show {name} --json"), &[&library(name)], &[], "").json();
        assert_eq!(shown["library"], json!(library(name)));
    }
}

#[test]
fn each_command_takes_a_library() {
    for args in ["solve -", "check -", "draw - -o -", "shell --json"] {
        let model = "use shipping; var x: 1..2;";
        let is_known = |run: Run| run.status == 0 && !run.out.contains("\"ok\": false");
        assert!(!is_known(run(args, model)), "{args}");
        assert!(is_known(with(args, &[&library("hotel"), &library("shipping")], &[], model)), "{args}");
        assert!(is_known(with(args, &[], &[&library("shipping")], model)), "{args}");
    }
}

#[test]
fn the_first_plugin_of_a_name_hides_the_others() {
    let (folder, named) = (empty_folder("order"), library("calendar"));
    let [first, second] = ["a", "b"].map(|name| folder.join(format!("{name}{DLL_SUFFIX}")));
    for copy in [&first, &second] {
        fs::copy(&named, copy).unwrap();
    }
    fs::write(folder.join("notes.txt"), "no library").unwrap();
    let listed = with("plugin list --json", &[&named, &named], &[Path::new(""), &folder, &first], "");
    let plugins = listed.json()["plugins"].take();
    let calendars = plugins.as_array().unwrap().iter().filter(|plugin| plugin["name"] == "calendar");
    assert_eq!(
        calendars.map(|plugin| json!([plugin["origin"], plugin["library"], plugin["hidden"]])).collect::<Value>(),
        json!([["argument", named, false], ["path", first, true], ["path", second, true], ["standard", null, true]])
    );
    assert_eq!(listed.err, "");
    let (first, second) = (first.display(), second.display());
    let warning = format!("warning: the plugin `calendar` of {first} hides that of {second}\n");
    assert_eq!(with("solve -", &[], &[&folder], YEAR).err, warning);
}

#[test]
fn a_broken_library_is_an_error_if_named_and_a_warning_on_the_path() {
    let folder = empty_folder("broken");
    let (broken, missing) = (broken_library(&folder), folder.join("missing"));
    for path in [&*broken, &missing, &folder, Path::new("README.md")] {
        let refused = with("solve - --json", &[path], &[], YEAR);
        assert_eq!((refused.status, &refused.json()["ok"]), (2, &json!(false)));
        assert!(refused.err.contains(path.file_name().unwrap().to_str().unwrap()), "{}", refused.err);
    }
    let warned = with("solve -", &[], &[&folder, &missing], YEAR);
    assert!(warned.status == 0 && warned.out.contains("y = 2003"));
    let lines: Vec<&str> = warned.err.lines().collect();
    assert!(lines.len() == 2 && lines.iter().all(|line| line.starts_with("warning: TENON_PLUGIN_PATH: ")), "{lines:?}");
    assert!(lines[0].contains(&format!("broken{DLL_SUFFIX}")) && lines[1].contains("missing"));
}

#[test]
fn a_model_without_plugins_loads_none() {
    let folder = empty_folder("unused");
    let solved = with("solve -", &[&broken_library(&folder)], &[&folder], "var x: 1..2;");
    assert_eq!((solved.status, &*solved.err), (0, ""));
    assert_eq!(with("solve -", &[&folder.join("missing")], &[], "var x: 1..2;").status, 2);
}

#[test]
fn list_and_show_describe_plugins() {
    let listed = run("plugin list", "").out;
    let names: Vec<_> = listed.lines().map(|line| line.split_whitespace().next().unwrap()).collect();
    assert_eq!(names, ["calendar", "catalog", "files", "tiles"]);
    let shown = run("plugin show tiles", "").out;
    for line in ["var this: tiles.Tile;", "this.id: string (the key)", "this.covers(lon: real, lat: real): bool"] {
        assert!(shown.contains(line), "{shown}");
    }
    assert!(shown.contains("{this}([lon], [lat], this.product?, this.year?, this.day?, value) = covering"));
    assert!(run("plugin show files", "").out.contains("add --set root=…"));
    assert_eq!(run("plugin show files --set root=examples --json", "").json()["types"][0]["key"], "path");
    let by_library = Run::of(command("plugin show --json").arg(library("shipping")).spawn().unwrap());
    assert_eq!(by_library.json()["name"], "shipping");
}

#[test]
fn a_wrong_name_or_setting_is_bad_input() {
    for (args, cause) in [
        ("show tyles", "did you mean `tiles`"),
        ("show tiles --set colour=red", "colour"),
        ("show files --set root", "root=data"),
        ("check files", "add --set root=…"),
        ("check tiles --samples 0", "--samples"),
        ("check no/library", "is missing"),
    ] {
        let refused = run(&format!("plugin {args}"), "");
        assert!(refused.status == 2 && refused.err.contains(cause), "{args}: {}", refused.err);
    }
}

#[test]
fn the_standard_plugins_pass_their_check() {
    let table = scratch_file("nuts.csv", b"name,size,price\nhex,8,0.1\nwing,,0.25\ncap,12,\n");
    let table = format!("--set=file={}", table.display());
    for args in [&["calendar"][..], &["tiles"], &["files", "--set=root=examples"], &["catalog", &table]] {
        let checked = Run::of(command("plugin check --json --samples 60").args(args).spawn().unwrap());
        let report = checked.json();
        assert_eq!((checked.status, &report["faults"]), (0, &json!([])), "{args:?}");
        assert!(report["methods"].as_array().unwrap().iter().all(|method| method["samples"] != 0), "{report}");
    }
}
