//! The manual lists the library as it is registered. `TENON_BLESS=1` rewrites the list.

use tenon_constraints::{Definition, Kind};

fn row(definition: &Definition) -> String {
    let kind = |kind| match kind {
        Kind::Int => "var int",
        Kind::Bool => "var bool",
        Kind::Ints => "[var int]",
        Kind::Bools => "[var bool]",
        Kind::Constant => "int",
        Kind::Constants => "[int]",
        Kind::Set => "set",
        Kind::Rows => "[[int]]",
    };
    let parameters: Vec<String> =
        definition.parameters.iter().map(|each| format!("{}: {}", each.name, kind(each.kind))).collect();
    format!("| `{}({})` | {} |\n", definition.name, parameters.join(", "), definition.summary.replace('|', "\\|"))
}

#[test]
fn the_manual_lists_every_constraint() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/constraints.md");
    let page = std::fs::read_to_string(path).unwrap();
    let rule = "| --- | --- |\n";
    let expected =
        format!("{}{rule}{}", page.split_once(rule).unwrap().0, Definition::all().map(row).collect::<String>());
    if std::env::var_os("TENON_BLESS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
}
