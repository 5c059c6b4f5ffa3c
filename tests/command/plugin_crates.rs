//! `tenon plugin new`, and the tutorial that starts with it.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::{env, fs, process};

use crate::plugins::empty_folder;
use crate::*;

/// Runs a line of `tenon` or `cargo` in `folder`. Cargo must succeed without a warning.
fn step(folder: &Path, line: &str) -> Run {
    let (program, args) = line.split_once(' ').unwrap();
    if program == "tenon" {
        return Run::of(command(args).current_dir(folder).spawn().unwrap());
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(args.split(' ')).current_dir(folder).env("CARGO_TARGET_DIR", "target");
    let run = Run::of(cargo.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    assert!(run.status == 0 && !run.err.contains("warning"), "{line}: {}{}", run.out, run.err);
    run
}

/// A folder outside the checkout, which is removed again.
struct Outside(PathBuf);

impl Outside {
    fn new(name: &str) -> Self {
        let folder = env::temp_dir().join(format!("tenon-{name}-{}", process::id()));
        fs::create_dir(&folder).unwrap();
        Self(folder)
    }
}

impl Drop for Outside {
    fn drop(&mut self) {
        _ = fs::remove_dir_all(&self.0);
    }
}

#[test]
fn new_overwrites_nothing_and_refuses_a_name_that_would_not_build() {
    let folder = empty_folder("new");
    assert_eq!(step(&folder, "tenon plugin new deep/My-Boxes").status, 0);
    let source = folder.join("deep/My-Boxes/src/lib.rs");
    assert!(fs::read_to_string(&source).unwrap().contains("pub mod my_boxes {"));
    assert!(folder.join("deep/My-Boxes/sdk/attachments-sdk/abi/src/lib.rs").is_file());
    fs::write(&source, "mine").unwrap();
    for name in ["deep/My-Boxes", "deep/My-Boxes/src/lib.rs", ".", "3d", "match", "forall", "größe"] {
        assert_eq!(step(&folder, &format!("tenon plugin new {name}")).status, 2, "{name}");
    }
    assert_eq!(fs::read_to_string(&source).unwrap(), "mine");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
#[ignore = "runs Cargo, which fetches the SDK's dependencies"]
fn a_new_crate_builds_passes_its_test_and_loads() {
    let outside = Outside::new("new");
    let advice = step(&outside.0, "tenon plugin new egg-boxes").out;
    let folder = outside.0.join("egg-boxes");
    let runs: Vec<Run> = advice.lines().skip(1).map(|line| step(&folder, line.trim())).collect();
    assert!(runs.iter().all(|run| run.status == 0));
    assert!(runs[1].out.contains("item_count = 60") && runs[2].out.starts_with("egg_boxes: no fault"));
    assert!(step(&folder, "cargo test").out.contains("1 passed"));
}

#[test]
#[ignore = "runs Cargo, which fetches the SDK's dependencies"]
fn the_tutorial_goes_as_it_says() {
    let page = include_str!("../../docs/plugin-tutorial.md");
    let page = page.replace("libparking.so", &format!("{DLL_PREFIX}parking{DLL_SUFFIX}"));
    let outside = Outside::new("tutorial");
    // The module without its closing brace, and then each addition to it.
    let (mut folder, mut module) = (outside.0.clone(), Vec::new());
    for block in page.split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        let (heading, body) = text.split_once('\n').unwrap();
        match (language, heading.trim_start_matches("// ")) {
            ("console", _) => {
                for (line, shown) in text.split("$ ").skip(1).map(|example| example.split_once('\n').unwrap()) {
                    if let Some(inner) = line.strip_prefix("cd ") {
                        folder.push(inner);
                        continue;
                    }
                    let run = step(&folder, line);
                    assert_eq!((&*run.out, run.status), (shown, shown.starts_with("fault").into()), "{}", run.err);
                }
            }
            ("tenon", name) => fs::write(folder.join(name), body).unwrap(),
            ("rust", "src/lib.rs") => module = vec![body.strip_suffix("}\n").unwrap()],
            ("rust", "at the end of the module") => module.push(body),
            ("rust", "in place of the last addition") => *module.last_mut().unwrap() = body,
            other => panic!("no step is written as {other:?}"),
        }
        if language == "rust" {
            fs::write(folder.join("src/lib.rs"), module.concat() + "}\n").unwrap();
        }
    }
    assert_eq!(module.len(), 3);
}
