//! What describes the command line: its help, the synopses of the manual, the completions and the manual page.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::manual::pages::{BLOCKS, Block};
use crate::*;

/// Each command that has none below it, such as `ccl fuse`, with its help.
static COMMANDS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| commands_from(""));

fn commands_from(name: &str) -> Vec<(String, String)> {
    let help = run(&format!("{name} -h"), "").out;
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let below = rows.filter_map(|row| row.split_whitespace().next()).filter(|word| *word != "help");
    let commands: Vec<_> = below.flat_map(|word| commands_from(format!("{name} {word}").trim())).collect();
    if commands.is_empty() { vec![(name.into(), help)] } else { commands }
}

/// The long flags in `text`, without their dashes.
fn flags(text: &str) -> BTreeSet<&str> {
    let words = text.split(|character: char| !character.is_alphanumeric() && character != '-');
    words.filter_map(|word| word.strip_prefix("--")).collect()
}

/// The long flags that a help has rows for, and not those that it only mentions.
fn declared(help: &str) -> BTreeSet<&str> {
    let rows = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
    rows.flat_map(|row| flags(row.split("  ").next().unwrap())).collect()
}

#[test]
fn the_synopses_have_every_command_and_only_flags_that_exist() {
    let mut listed = BTreeSet::new();
    for block in BLOCKS.iter().filter(|block| block.kind == "synopsis") {
        let Block { page, text, .. } = block;
        for usage in text.split("tenon ").skip(1) {
            let command = COMMANDS.iter().find(|(name, _)| usage.replace('\n', " ").starts_with(&format!("{name} ")));
            let (name, help) = command.unwrap_or_else(|| panic!("{block}: there is no command for {usage}"));
            assert!(flags(usage).is_subset(&declared(help)), "{block}: {usage}");
            if *page == "docs/command.md" {
                listed.insert(name);
            }
        }
    }
    assert_eq!(listed, COMMANDS.iter().map(|(name, _)| name).collect());
}

#[test]
fn the_completions_have_every_flag() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = run(&format!("completions {shell}"), "").out.replace(" -l ", " --");
        let known = flags(&script);
        for (name, help) in &*COMMANDS {
            assert!(declared(help).is_subset(&known), "{shell}: {name}");
        }
    }
    assert_eq!(run("completions csh", "").status, 2);
}

#[test]
fn the_manual_page_has_every_command_and_flag() {
    let page = run("manpage", "").out.replace("\\-", "-");
    let known = flags(&page);
    for (name, help) in &*COMMANDS {
        let usage = help.lines().find_map(|line| line.strip_prefix("Usage: ")).unwrap();
        let usage = usage.replace(&format!("tenon{} ", std::env::consts::EXE_SUFFIX), "tenon ");
        assert!(page.contains(&format!(".SS {usage}\n")) && declared(help).is_subset(&known), "{name}");
    }
}

fn output_of(program: &mut Command) -> Run {
    Run::of(program.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
}

#[test]
#[ignore = "needs bash"]
fn bash_completes_commands_flags_and_values() {
    let script = scratch_file("tenon.bash", run("completions bash", "").out.as_bytes());
    let complete = r#"source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _tenon tenon "${COMP_WORDS[COMP_CWORD]}" "${COMP_WORDS[COMP_CWORD - 1]}"; echo "${COMPREPLY[@]}""#;
    for (typed, offered) in [("so", "solve\n"), ("ccl fuse --an", "--and\n"), ("solve --conflict q", "quick\n")] {
        let done =
            output_of(Command::new("bash").args(["-c", complete]).arg(&script).arg("tenon").args(typed.split(' ')));
        assert_eq!(done.out, offered, "{}", done.err);
    }
}

#[test]
#[ignore = "needs groff"]
fn groff_sets_the_manual_page_without_a_warning() {
    let page = scratch_file("tenon.1", run("manpage", "").out.as_bytes());
    let set = output_of(Command::new("groff").args(["-man", "-ww", "-Tutf8", "-P-cbou"]).arg(page));
    assert_eq!((set.status, &*set.err), (0, ""));
    assert!(set.out.contains("-a, --all") && set.out.contains("TENON_PLUGIN_PATH"), "{}", set.out);
}
