//! Seeds, taken from the project's examples, its manual and `tests/fuzz/samples`.

use std::fs;
use std::path::{Path, PathBuf};

use tenon_language::Session;

use super::readers::replies;

fn project() -> &'static Path {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    folders.find(|folder| folder.join("examples").is_dir()).expect("this runs in a checkout")
}

/// The files at or below `path`, in the same order on every system.
fn below(path: PathBuf) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(&path) else { return vec![path] };
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().filter(|path| !path.ends_with("target")).flat_map(below).collect()
}

fn files_in(folders: &[&str], extension: &str) -> Vec<Vec<u8>> {
    let paths = folders.iter().flat_map(|folder| below(project().join(folder)));
    let has_extension = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name != "Cargo.toml" && name.split_once('.').is_some_and(|(_, own)| own == extension)
    };
    paths.filter(has_extension).map(|path| fs::read(path).unwrap()).collect()
}

pub fn files(extension: &str) -> Vec<Vec<u8>> {
    files_in(&["examples", "tests/fuzz/samples"], extension)
}

/// The manual's examples in `language`.
pub fn blocks(language: &str) -> Vec<Vec<u8>> {
    let mut found = Vec::new();
    for page in files_in(&["docs"], "md") {
        for block in String::from_utf8_lossy(&page).split("```").skip(1).step_by(2) {
            let (heading, text) = block.split_once('\n').unwrap_or_default();
            found.extend((heading.split_whitespace().next() == Some(language)).then(|| Vec::from(text)));
        }
    }
    found
}

/// What the manual types into the shell.
pub fn dialogues() -> Vec<Vec<u8>> {
    let typed = |block: Vec<u8>| {
        block
            .split_inclusive(|&byte| byte == b'\n')
            .filter_map(|line| line.strip_prefix(b"> "))
            .flatten()
            .copied()
            .collect()
    };
    blocks("shell").into_iter().map(typed).collect()
}

/// The manual's saved networks, and its models as the shell saves them.
pub fn saved() -> Vec<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.json");
    let save = |model: Vec<u8>| {
        let (session, model) = (&mut Session::new(), String::from_utf8(model).unwrap());
        let is_saved = replies(session, &format!("{model}\nsave {path:?};")).iter().all(Result::is_ok);
        is_saved.then(|| fs::read(&path).unwrap()).filter(|file| file.len() < 8000)
    };
    [files("tenon"), blocks("tenon")].concat().into_iter().filter_map(save).chain(blocks("json")).collect()
}

/// One text in several encodings.
pub fn encoded() -> Vec<Vec<u8>> {
    let text = "\u{FEFF}<a>\r\nZu\u{308}rich\u{A0}東京 𝄞\r</a>\n";
    let wide = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![text.into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes), b"<?xml encoding='latin1'?>Z\xFCrich\n".into()]
}

/// For a target that gives every sequence of bytes a meaning.
pub fn noise() -> Vec<Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(0);
    (0..16).map(|_| (0..120).map(|_| rng.u8(..)).collect()).collect()
}
