//! Schedules and CCL problems in models: saved, drawn, imported and exported.

use crate::*;

const PAGE: &str = include_str!("../../docs/ccl-networks.md");

fn block(language: &str) -> &'static str {
    PAGE.split("```").skip(1).step_by(2).find_map(|block| block.strip_prefix(language)).unwrap()
}

#[test]
fn an_imported_problem_exports_with_the_same_solutions() {
    let model = "import \"examples/lunch.ccl\";";
    let count = run("solve examples/lunch.ccl --count --json", "").json()["count"].clone();
    assert_eq!(run("solve - --count --json", model).json()["count"], count);
    assert_eq!(run("solve - --count --json", &run("ccl export -", model).out).json()["count"], count);
}

#[test]
fn the_model_on_the_page_exports_as_the_page_says() {
    let exported = run("ccl export -", block("tenon\n")).out;
    let count = &run("solve - --count --json", &exported).json()["count"];
    assert!(block("tenon\n").ends_with(&format!("// {count} solutions\n")), "{count}");
}

#[test]
fn names_orders_and_events_survive_saving() {
    let ontology = scratch_file("sizes.toml", b"[types.size]\norder = [\"small\", \"large\"]\n");
    let problem = r#"<CSP>
        <CSP-variable Name="T-shirt" Type="size, n"><Domain>
          <CSP-value-list Npart="2"><List-values Values="(small, 9) (large, 12)"/></CSP-value-list></Domain></CSP-variable>
        <CSP-variable Name="in" Type="size"><Domain>
          <CSP-value-list Npart="1"><List-values Values="small large"/></CSP-value-list></Domain></CSP-variable>
        <CSP-relation Variables="T-shirt in" Relation-type="Intensional-LessThan" Indices="(1,1)"/></CSP>"#;
    let (problem, saved) = (scratch_file("shirt.ccl", problem.as_bytes()), scratch_file("shirt.json", b""));
    let edits = format!(
        "import {problem:?} with {ontology:?}; event e[i in 1..2]: window(9, 11, i);
         constraint e[1].start == T_shirt[2]; save {saved:?};"
    );
    assert_eq!(run("shell", &edits).out, "ok\n".repeat(4));
    let answer = Run::of(command("solve --all --json").arg(saved).spawn().unwrap()).json();
    let events = serde_json::json!([{"start": 9, "end": 10}, {"start": 9, "end": 11}]);
    assert_eq!(answer["solutions"], serde_json::json!([{"T_shirt": ["small", 9], "_in": "large", "e": events}]));
}

#[test]
fn a_solved_schedule_is_drawn_as_a_chart() {
    let model = "event op[1..2, k in 1..2]: window(0, 20, k); var last: 0..20; output last; minimize last;
        constraint forall j in 1..2: allen(op[j, 1], {m}, op[j, 2]);
        constraint op[2, 1].start >= op[1, 2].end and last == op[2, 2].end;";
    let svg = run("draw - -o -", model).out;
    let mut reader = quick_xml::Reader::from_str(&svg);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}
    for text in [">op[2]</text>", "<title>op[2,2]: 4 to 6</title>", "optimal, with the objective 6"] {
        assert!(svg.contains(text), "{text} is not in {svg}");
    }
    assert!(run("draw - -o -", &format!("{model} constraint last < 6;")).out.contains("constraint conflict"));
}

#[test]
fn a_long_list_of_words_is_written_in_strings_too() {
    let words: Vec<String> = (1000..1300).map(|number| format!("gate {number}")).collect();
    let values = format!(r#"<CSP-value-list Npart="1"><List-values Values="{}"/></CSP-value-list>"#, words.join(","));
    let variable = |name| format!(r#"<CSP-variable Name="{name}" Type="t"><Domain>{values}</Domain></CSP-variable>"#);
    let relation = r#"<CSP-relation Variables="x y" Relation-type="Intensional-LessThan" Indices="(1,1)"/>"#;
    let file = scratch_file("gates.ccl", format!("<CSP>{}{}{relation}</CSP>", variable("x"), variable("y")).as_bytes());
    let model = format!("import {file:?}; retract x, y; import {file:?}; constraint y == \"gate 1003\";");
    assert_eq!(run("solve - --count --json", &model).json()["count"], 3);
    assert!(
        run("check -", &format!("{model} constraint x != \"gate 7\";")).err.contains("there is no symbol `gate 7`")
    );
}

#[test]
fn the_conversation_goes_as_the_page_shows() {
    let lines = block("shell\n").split_inclusive('\n');
    let (typed, shown): (Vec<&str>, Vec<&str>) = lines.partition(|line| line.starts_with("> "));
    assert_eq!(run("shell", &typed.iter().map(|line| &line[2..]).collect::<String>()).out, shown.concat());
}
