const PAGE: &str = include_str!("../../docs/catalog.md");

fn blocks(language: &str) -> Vec<&'static str> {
    let blocks: Vec<_> =
        PAGE.split("```").skip(1).step_by(2).filter_map(|block| block.strip_prefix(language)).collect();
    assert!(!blocks.is_empty());
    blocks
}

#[test]
fn the_configurator_answers_as_the_page_shows() {
    let lines = blocks("configurator\n")[0].split_inclusive('\n');
    let (typed, shown): (Vec<&str>, Vec<&str>) = lines.partition(|line| line.starts_with("> "));
    let input: String = typed.iter().map(|line| &line[2..]).collect();
    let mut out = Vec::new();
    crate::dialogue::run(input.as_bytes(), &mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), shown.concat());
}

#[test]
fn each_model_has_the_solutions_that_its_last_line_says() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("lamps.csv"), blocks("csv\n")[0]).unwrap();
    let database = rusqlite::Connection::open(folder.path().join("parts.db")).unwrap();
    database.execute_batch(include_str!("../../examples/configurator/parts.sql")).unwrap();
    for model in blocks("tenon\n") {
        let path = folder.path().join("model.tenon");
        std::fs::write(&path, model).unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_tenon"));
        let output = command.args(["solve", "--count", "--json"]).arg(path).output().unwrap();
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(model.ends_with(&format!("// {} solutions\n", answer["count"])), "{model}{answer}");
    }
}
