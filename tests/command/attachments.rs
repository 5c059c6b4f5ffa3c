//! Plugins and functions in models.

use serde_json::json;

use crate::*;

const DAY: &str =
    r#"use tiles; var t: tiles.Tile; constraint t.product == "MOD09GA" and t.year == 2003 and t.day == 123;"#;
const FEE: &str = "function fee(weight: int): int { value(weight) = $ 100 / weight $; }";

#[test]
fn objects_print_as_their_keys() {
    let model = format!("{DAY} constraint t.covers(149.053418, -25.439538); output t, t.h;");
    assert_eq!(
        run("solve - --all --json", &model).json()["solutions"],
        json!([{"t": "MOD09GA.A2003123.h31v11", "t.h": 31}])
    );
    assert!(run("solve -", &model).out.starts_with("t = MOD09GA.A2003123.h31v11\nt.h = 31\n"));
}

#[test]
fn a_path_in_a_setting_is_relative_to_the_model_also_once_it_is_saved() {
    let model =
        br#"use files(root = "."); var f: files.File; constraint matches(f.path, r"sample-.\.hdf") and f.size > 3;"#;
    scratch_file("sample-a.hdf", b"large");
    scratch_file("sample-b.hdf", b"s");
    let (model, saved) = (scratch_file("files.tenon", model), scratch_file("files.json", b""));
    assert_eq!(run("shell", &format!("include {model:?}; save {saved:?};")).out, "ok\nok\n");
    for file in [model, saved] {
        let answer = Run::of(command("solve --all --json").arg(file).spawn().unwrap()).json();
        assert_eq!(answer["solutions"], json!([{"f": "sample-a.hdf"}]));
    }
}

#[test]
fn an_unknown_plugin_is_bad_input_and_a_failing_one_a_failure() {
    let unknown = run("solve -", "use tyles;");
    assert!(unknown.status == 2 && unknown.err.contains("did you mean `tiles`"), "{}", unknown.err);
    let model = format!("{FEE} var w: 0..0; constraint c: fee(w) > 1;");
    let failed = run("solve - --json", &model);
    assert_eq!((failed.status, &failed.json()["ok"]), (1, &json!(false)));
    let shell = run("shell --json", &(model + "show w; retract c; show w;"));
    let replies: Vec<Value> = shell.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((shell.status, &replies[3]["ok"], &replies[5]["domain"]), (0, &json!(false), &json!([[0, 0]])));
}

#[test]
fn an_open_domain_is_shown_as_such_and_has_no_answer() {
    assert!(
        run("shell --json", "use tiles; var t: tiles.Tile; show t;").out.ends_with("\"domain\": {\"open\": true}}\n")
    );
    let open = run("solve - --json", "use tiles; var spot: tiles.Tile;");
    assert_eq!((open.status, &open.json()["status"]), (3, &json!("unknown")));
    assert!(open.json()["cause"].as_str().unwrap().contains("spot"));
}

#[test]
fn statistics_count_the_calls_of_each_method() {
    let model = format!("{FEE} var w: 5..5; constraint fee(w) > 1;");
    let work = &run("solve - --stats --json", &model).json()["statistics"]["attachments"][0];
    assert_eq!(json!([work["plugin"], work["method"]]), json!(["fee", "value"]));
    assert!(work["calls"].as_u64() > Some(0) && work["cache_hits"].is_u64() && work["seconds"].is_f64(), "{work}");
    assert!(run("solve - --stats", &model).err.contains("attachment fee.value: "));
}
