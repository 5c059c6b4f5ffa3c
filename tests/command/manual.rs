//! The examples in the manual.

mod coverage;
mod links;
pub mod pages;

use coverage::{Check, blocks_for};

use crate::*;

const LANGUAGE: &str = include_str!("../../docs/language.md");

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

#[test]
fn each_command_prints_what_the_page_shows() {
    for block in blocks_for(Check::Commands) {
        for example in format!("\n{}", block.text.trim_end()).split("\n$ ").skip(1) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            match line.split_once(' ') {
                Some(("tenon", args)) => {
                    let run = run(args, "");
                    assert_eq!((run.err + &run.out).trim_end(), shown, "{block}");
                }
                Some(("minizinc", _)) if block.page == "docs/minizinc.md" => {}
                _ => panic!("{block}: no test runs {line}"),
            }
        }
    }
}

#[test]
fn each_excerpt_is_in_its_file() {
    for block in blocks_for(Check::Excerpt) {
        assert!(pages::read(block.argument).contains(block.text), "{block}");
    }
}

#[test]
fn the_ccl_example_has_the_solutions_that_the_page_says() {
    let page = include_str!("../../docs/ccl.md");
    let answer = run("solve - --count --json", blocks(page, "xml").next().unwrap()).json();
    assert!(page.contains(&format!("leaves {} solutions", answer["count"])), "{answer}");
}

#[test]
fn each_model_has_the_solutions_that_its_last_line_says() {
    for block in blocks_for(Check::Count) {
        let answer = run("solve - --count --json", block.text).json();
        assert!(block.text.ends_with(&format!("// {} solutions\n", answer["count"])), "{block}: {answer}");
    }
}

#[test]
fn the_faulty_model_gets_the_errors_that_the_page_shows() {
    let shown = run("check -", blocks(LANGUAGE, "tenon-fault\n").next().unwrap()).err;
    assert_eq!(Some(&*shown), blocks(LANGUAGE, "text\n").next());
}

#[test]
fn each_conversation_with_the_shell_goes_as_the_page_shows() {
    for block in blocks_for(Check::Conversation) {
        let (typed, shown): (Vec<&str>, Vec<&str>) =
            block.text.split_inclusive('\n').partition(|line| line.starts_with("> "));
        let input: String = typed.iter().map(|line| &line[2..]).collect();
        assert_eq!(run(&format!("shell {}", block.argument), &input).out, shown.concat(), "{block}");
    }
}

#[test]
fn the_help_of_each_command_starts_with_its_summary() {
    let help = run("--help", "").out;
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let commands: Vec<_> = rows.filter_map(|row| row.trim().split_once(' ')).filter(|row| row.0 != "help").collect();
    assert!(commands.len() > 9, "{help}");
    for (name, summary) in commands {
        assert_eq!(run(&format!("{name} --help"), "").out.lines().next(), Some(summary.trim()));
    }
}
