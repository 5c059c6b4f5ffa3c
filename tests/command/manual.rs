//! The examples in the manual.

use crate::*;

const ALGEBRA: &str = include_str!("../../docs/algebra.md");
const COMPONENTS: &str = include_str!("../../docs/components.md");
const LANGUAGE: &str = include_str!("../../docs/language.md");

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

#[test]
fn each_command_prints_what_the_page_shows() {
    let pages = [include_str!("../../docs/command.md"), include_str!("../../docs/minizinc.md"), LANGUAGE, ALGEBRA];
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

#[test]
fn each_model_has_the_solutions_that_its_last_line_says() {
    assert!(blocks(LANGUAGE, "tenon\n").count() > 0);
    for model in [LANGUAGE, COMPONENTS].into_iter().flat_map(|page| blocks(page, "tenon\n")) {
        let answer = run("solve - --count --json", model).json();
        assert!(model.ends_with(&format!("// {} solutions\n", answer["count"])), "{model}{answer}");
    }
}

#[test]
fn the_faulty_model_gets_the_errors_that_the_page_shows() {
    let shown = run("check -", blocks(LANGUAGE, "tenon-fault\n").next().unwrap()).err;
    assert_eq!(Some(&*shown), blocks(LANGUAGE, "text\n").next());
}

#[test]
fn each_conversation_with_the_shell_goes_as_the_page_shows() {
    let conversations: Vec<&str> = [include_str!("../../docs/shell.md"), ALGEBRA, COMPONENTS]
        .into_iter()
        .flat_map(|page| blocks(page, "shell"))
        .collect();
    assert!(!conversations.is_empty());
    for conversation in conversations {
        let (args, lines) = conversation.split_once('\n').unwrap();
        let (typed, shown): (Vec<&str>, Vec<&str>) =
            lines.split_inclusive('\n').partition(|line| line.starts_with("> "));
        let input: String = typed.iter().map(|line| &line[2..]).collect();
        assert_eq!(run(&format!("shell {args}"), &input).out, shown.concat());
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
