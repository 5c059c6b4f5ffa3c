//! The examples in the manual.

use crate::*;

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let pages = [include_str!("../../docs/command.md"), include_str!("../../docs/minizinc.md")];
    let consoles = pages.into_iter().flat_map(|page| blocks(page, "console"));
    let examples: Vec<&str> = consoles.flat_map(|block| block.split("$ tenon ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (args, shown) = example.split_once('\n').unwrap();
        assert_eq!(run(args, "").out, shown);
    }
}

#[test]
fn the_ccl_example_has_the_solutions_that_the_page_says() {
    let page = include_str!("../../docs/ccl.md");
    let answer = run("solve - --count --json", blocks(page, "xml").next().unwrap()).json();
    assert!(page.contains(&format!("leaves {} solutions", answer["count"])), "{answer}");
}
