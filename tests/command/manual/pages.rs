//! The README and every page under `docs`, taken apart.

use std::path::Path;
use std::sync::LazyLock;
use std::{fmt, fs};

/// The path of each page from the project's folder, and its text.
pub static PAGES: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let files = fs::read_dir(project().join("docs")).unwrap().map(|file| file.unwrap().file_name());
    let paths = files.map(|name| format!("docs/{}", name.display())).filter(|path| path.ends_with(".md"));
    paths.chain(["README.md".into()]).map(|path| (path.clone(), read(&path))).collect()
});

pub static BLOCKS: LazyLock<Vec<Block>> = LazyLock::new(|| {
    let blocks = PAGES.iter().flat_map(|(page, text)| {
        text.split("```").skip(1).step_by(2).map(move |block| {
            let (heading, text) = block.split_once('\n').unwrap();
            let (kind, argument) = heading.split_once(' ').unwrap_or((heading, ""));
            Block { page, kind, argument, text }
        })
    });
    blocks.collect()
});

/// A fenced block, whose opening fence has its kind and perhaps an argument.
pub struct Block {
    pub page: &'static str,
    pub kind: &'static str,
    pub argument: &'static str,
    pub text: &'static str,
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, the `{}` block that starts with {:?}",
            self.page,
            self.kind,
            self.text.lines().next().unwrap_or("")
        )
    }
}

pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: &str) -> String {
    fs::read_to_string(project().join(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

/// The lines of a page that are in no fenced block.
pub fn prose(page: &str) -> impl Iterator<Item = &str> {
    page.split("```").step_by(2).flat_map(str::lines)
}
