//! Which test answers for each block of the manual.

use super::pages::{BLOCKS, Block, read};

/// A page, kinds of block on it, and the file whose tests read them.
const TESTED_APART: &[(&str, &[&str], &str)] = &[
    ("docs/catalog.md", &["configurator", "csv", "tenon"], "tests/catalog/manual.rs"),
    ("docs/ccl-agents.md", &["trip"], "tests/command/agents.rs"),
    ("docs/ccl.md", &["toml", "xml"], "tests/command/ontologies.rs"),
    ("docs/language.md", &["tenon-fault", "text"], "tests/command/manual.rs"),
    ("docs/machines.md", &["text"], "tests/nats/agents.rs"),
    ("docs/plugin-tutorial.md", &["console", "rust", "tenon"], "tests/command/plugin_crates.rs"),
    ("docs/plugins.md", &["rust"], "tests/plugins/manual.rs"),
    ("docs/preferences.md", &["text"], "tests/command/preferences.rs"),
    ("docs/rules.md", &["text"], "engine/formats/language/tests/language/rules.rs"),
    ("docs/saved.md", &["json"], "tests/command/saved.rs"),
    ("docs/smtlib.md", &["smt2", "text"], "tests/command/smtlib.rs"),
    ("docs/standard-plugins.md", &["tenon", "text"], "tests/plugins/standard.rs"),
];

#[derive(PartialEq)]
pub enum Check {
    /// Lines of `$ tenon …`, each with what it prints. The tests of MiniZinc run those of `$ minizinc …`.
    Commands,
    /// Lines of `> …` for `tenon shell` with the block's argument, each with its reply.
    Conversation,
    /// A model whose last line gives its number of solutions.
    Count,
    /// A part of the file that the block's argument names.
    Excerpt,
    /// The tests in this file read the page.
    File(&'static str),
    /// Commands and their flags, which `reference.rs` compares with the help.
    Synopsis,
    /// Commands that install, build or measure, and show no output.
    NotRun,
}

fn check_of(block: &Block) -> Option<Check> {
    let apart = TESTED_APART.iter().find(|(page, kinds, _)| *page == block.page && kinds.contains(&block.kind));
    Some(match (block.kind, apart) {
        ("shell", _) => Check::Conversation,
        _ if !block.argument.is_empty() => Check::Excerpt,
        (_, Some((.., file))) => Check::File(file),
        ("console", _) => Check::Commands,
        ("tenon", _) => Check::Count,
        ("rust", _) => Check::File("src/lib.rs"),
        ("synopsis", _) => Check::Synopsis,
        ("sh", _) => Check::NotRun,
        _ => return None,
    })
}

/// There is at least one.
pub fn blocks_for(check: Check) -> Vec<&'static Block> {
    let blocks: Vec<_> = BLOCKS.iter().filter(|block| check_of(block).as_ref() == Some(&check)).collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn no_example_is_left_out() {
    let is_left_out = |block: &&Block| match check_of(block) {
        Some(Check::File(file)) => !read(file).contains(&format!("{}\")", block.page)),
        check => check.is_none(),
    };
    let left_out: Vec<_> = BLOCKS.iter().filter(is_left_out).map(Block::to_string).collect();
    assert!(left_out.is_empty(), "no test reads {left_out:#?}");
}
