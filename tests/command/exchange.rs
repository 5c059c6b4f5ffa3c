//! Schedules and CCL problems in models: saved, drawn, imported and exported.

use crate::*;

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
