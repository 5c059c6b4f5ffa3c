//! Embeds the sources of the SDK, which `tenon plugin new` writes beside a new plugin.
//!
//! `sdk/` holds links to them, which `cargo package` replaces with copies. A manifest is linked as `Cargo.toml.in`,
//! because Cargo leaves out any folder that has a `Cargo.toml`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut files = Vec::new();
    collect(Path::new("sdk"), "", &mut files)?;
    files.sort();
    let root = files.iter().position(|(name, _)| name == "Cargo.toml").expect("sdk/ links the workspace's manifest");
    let members = files.iter().filter(|(name, _)| name.ends_with("/Cargo.toml")).map(|(_, text)| &**text);
    files[root].1 = workspace(&files[root].1, &members.collect::<String>());
    let folder = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("sdk.rs"), format!("&{files:?}"))
}

/// Adds the name and the text of each file at or below `path`.
fn collect(path: &Path, name: &str, files: &mut Vec<(String, String)>) -> io::Result<()> {
    let path = followed(path);
    println!("cargo::rerun-if-changed={}", path.display());
    if path.is_file() {
        files.push((name.trim_start_matches('/').trim_end_matches(".in").into(), fs::read_to_string(path)?));
        return Ok(());
    }
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let own = entry.file_name().to_string_lossy().into_owned();
        if !own.starts_with('.') {
            collect(&entry.path(), &format!("{name}/{own}"), files)?;
        }
    }
    Ok(())
}

/// Where links are not available, Git checks one out as a file that holds its target.
fn followed(path: &Path) -> PathBuf {
    match fs::read_to_string(path) {
        Ok(target) if target.starts_with("../") => path.with_file_name(target),
        _ => path.into(),
    }
}

/// The manifest of a workspace of the SDK alone: what the manifests in `members` inherit from `whole`.
fn workspace(whole: &str, members: &str) -> String {
    let key = |line: &str| line.split([' ', '.']).next().unwrap_or_default().to_owned();
    let mut manifest = String::from("[workspace]\nresolver = \"3\"\nmembers = [\"attachments-sdk\"]\n");
    let mut table = "";
    for line in whole.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let is_heading = line.starts_with('[');
        if is_heading {
            table = line;
        }
        let is_used = table != "[workspace.dependencies]" || members.lines().any(|own| key(own) == key(line));
        if table.starts_with("[workspace.") && (is_heading || is_used) {
            manifest += &format!("{}{line}\n", if is_heading { "\n" } else { "" });
        }
    }
    manifest
}
