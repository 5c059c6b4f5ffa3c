//! The Python client among the examples.

use crate::*;

#[test]
#[ignore = "needs Python 3.11"]
fn the_planning_example_runs_through_the_client() {
    let mut python = Command::new("python3");
    python.args(["-B", "examples/python/plan.py", env!("CARGO_BIN_EXE_tenon")]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let done = Run::of(python.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
    assert_eq!((done.status, &*done.err), (0, ""));
    let expected = [
        "fitting starts on day 9, because of ['strip_wire', 'wire_plaster', 'plaster_fit']",
        "by day 7: ['strip_wire', 'wire_plaster', 'plaster_fit', 'deadline'] cannot hold together",
        "wiring on the surface lets it start on day 4",
        "the plumber can come on days [[2, 7]]",
    ];
    assert_eq!(done.out.lines().collect::<Vec<_>>(), expected);
}
