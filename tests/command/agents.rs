//! `tenon ccl fuse` and `tenon ccl answer`.

use std::fs;
use std::path::Path;

use crate::*;

fn request(function: &str, subject: &str) -> String {
    format!("<Action Name='{function}'><{function}>{subject}</{function}></Action>")
}

#[test]
fn the_trip_goes_as_the_page_shows() {
    let folder = tempfile::tempdir().unwrap();
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/trip")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let block = include_str!("../../docs/ccl-agents.md").split("```").find_map(|block| block.strip_prefix("trip\n"));
    for step in block.unwrap().split("$ tenon ").skip(1) {
        let (line, shown) = step.split_once('\n').unwrap();
        let (args, target) = line.split_once(" > ").map_or((line, None), |(args, target)| (args, Some(target)));
        let done = Run::of(command(args).current_dir(&folder).spawn().unwrap());
        assert_eq!((done.status, &*done.err), (0, ""), "{line}");
        match target {
            Some(target) => fs::write(folder.path().join(target), done.out).unwrap(),
            None => assert_eq!(done.out, shown),
        }
    }
}

#[test]
fn bad_input_is_named() {
    let month = "<CSP><CSP-variable Name='Leave' Type='month'/></CSP>";
    for (args, input, words) in [
        ("ccl fuse --or examples/trip/trip.ccl -", month, &["`Leave`", "`month`", "trip.ccl:4:", "<stdin>:1:"][..]),
        ("ccl fuse --and examples/map.ccl --limit listing=3", "", &["size limit of 3", "--limit listing="]),
        ("ccl fuse examples/map.ccl", "", &["--and"]),
        ("ccl fuse --or - -", "", &["only one"]),
        ("ccl answer examples/map.ccl", "", &["map.ccl: the document asks for nothing"]),
        ("ccl answer nowhere.acl", "", &["nowhere.acl: no such file"]),
        ("ccl answer -", "(request :content \"", &["1:19", "never closed"]),
    ] {
        let done = run(args, input);
        assert!(done.status == 2 && words.iter().all(|word| done.err.contains(word)), "{args}: {}", done.err);
    }
}

#[test]
fn a_limit_ends_a_list() {
    let done = run("ccl answer - --limit listing=6", &request("CSP-solve-list", &ordered_pair(1_000_000_000)));
    assert_eq!((done.status, done.out.matches("<CSP-solution ").count()), (0, 3));
    assert!(done.err.contains("may lack solutions"));
}

#[test]
#[ignore = "needs xmllint"]
fn fusions_and_replies_are_valid() {
    let dtd = Path::new(env!("CARGO_MANIFEST_DIR")).join("engine/formats/ccl/ccl.dtd");
    let known = "ccl answer - --knowledge examples/trip/airline.ccl --knowledge examples/trip/hotel.ccl";
    let by_name = |name: &str| format!("<CSP-identifier href='{name}'/>");
    let subjects = [by_name("timetable"), by_name("rooms"), by_name("nothing"), ordered_pair(1), "<CSP/>".into()];
    let functions = ["CSP-solve", "CSP-solve-list", "CSP-give-values", "CSP-give-constraints"];
    let replies =
        functions.iter().flat_map(|function| subjects.iter().map(|subject| run(known, &request(function, subject))));
    let fusions = ["and", "or"]
        .map(|how| run(&format!("ccl fuse --{how} examples/map.ccl examples/lunch.ccl -"), &ordered_pair(9)));
    for (number, done) in replies.chain(fusions).enumerate() {
        assert_eq!(done.status, 0, "{}", done.err);
        let file = scratch_file(&format!("reply-{number}.ccl"), done.out.as_bytes());
        let verdict =
            Command::new("xmllint").args(["--noout", "--nonet", "--dtdvalid"]).args([&dtd, &file]).output().unwrap();
        assert!(verdict.status.success(), "{}{}", done.out, String::from_utf8_lossy(&verdict.stderr));
    }
}
