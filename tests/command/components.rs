//! Models with component types.

use serde_json::json;

use crate::*;

const MODEL: &str = "component Card limit 100000 { var rack: Rack; var kind: {analog, digital}; }
    component Rack limit 100000 { var fan[1..2]: bool; }
    var spare: 0..1;
    constraint cards: count(Card) == 2 + spare and forall c in Card: c.kind == analog and forall(c.rack.fan);
    minimize count(Card) + count(Rack);";

#[test]
fn a_type_is_the_list_of_its_instances() {
    let card = json!({"rack": 1, "kind": "analog"});
    let expected = json!([{"spare": 0, "Card": [card, card], "Rack": [{"fan": [true, true]}]}]);
    assert_eq!(run("solve - --all --json", MODEL).json()["solutions"], expected);
    let lines = "spare = 0\nCard[1] = {rack: 1, kind: analog}\nCard[2] = {rack: 1, kind: analog}\nRack[1] = {fan: [true, true]}\n";
    assert_eq!(run("solve -", MODEL).out, format!("{lines}\noptimal: the objective is 3\n"));
}

#[test]
fn a_saved_network_keeps_its_types_symbols_and_outputs() {
    let file = scratch_file("components.json", b"");
    run("shell", &format!("{MODEL} output Rack; save {};", json!(file)));
    let mut shell = command("shell").arg(file).spawn().unwrap();
    let edits =
        "constraint forall r in Rack: count(c for c in Card where c.rack == r and c.kind == analog) < 2; solve;";
    shell.stdin.take().unwrap().write_all(edits.as_bytes()).unwrap();
    let expected = "ok\nRack = [{fan: [true, true]}, {fan: [true, true]}]\noptimal: the objective is 4\n";
    assert_eq!(Run::of(shell).out, expected);
}

#[test]
fn other_commands_take_types_or_say_why_not() {
    assert!(run("check -", MODEL).out.contains("2 component types, 1 variable, 1 constraint"));
    let picture = run("draw - -o -", MODEL).out;
    assert!([">Card<", ">Rack<", ">.rack<"].iter().all(|label| picture.contains(label)), "{picture}");
    let refused = run("ccl export -", "component Rack limit 2;");
    assert!(refused.status == 2 && refused.err.contains("`Rack` is a component type"), "{}", refused.err);
}

/// Three small racks hold six analog cards only if two of the digital ones are narrow.
#[test]
fn the_example_finds_the_cheapest_cabinet() {
    let answer = run("solve examples/cabinet.tenon --json", "").json();
    assert_eq!(
        (&answer["status"], &answer["objective"]),
        (&json!("optimal"), &json!(6 * 210 + 4 * 150 + 2 * 90 + 3 * 260))
    );
}
