//! Walks through small trees that each test makes.

use std::fs;
use std::time::{Duration, UNIX_EPOCH};

use fastrand::Rng;
use tempfile::TempDir;
use tenon_sdk::Language;

use crate::root::Root;

/// A folder whose subfolder `root` is the root, and whose files hold their own paths.
struct Fixture(TempDir);

impl Fixture {
    fn with(paths: &[&str]) -> Self {
        let fixture = Self(TempDir::new().unwrap());
        fs::create_dir(fixture.place("")).unwrap();
        for path in paths {
            fs::create_dir_all(fixture.place(path).parent().unwrap()).unwrap();
            fs::write(fixture.place(path), path).unwrap();
        }
        fixture
    }

    fn place(&self, path: &str) -> std::path::PathBuf {
        self.0.path().join("root").join(path)
    }

    fn root(&self) -> Root {
        Root::open(&self.place("")).unwrap()
    }

    fn walk(&self, pattern: &str, prefix: &str) -> Result<Vec<String>, String> {
        let files = self.root().walk(&Language::all_of(vec![pattern.to_owned()], prefix))?;
        Ok(files.into_iter().map(|file| file.path).collect())
    }
}

#[test]
fn a_walk_finds_the_files_that_match_one_by_one() {
    let mut rng = Rng::with_seed(1);
    let folders = ["", "a/", "a/a/", "a/é/", "ab/", "é/b/"];
    let mut paths: Vec<String> =
        folders.iter().flat_map(|at| ["x", "ax", "a.y"].map(|name| format!("{at}{name}"))).collect();
    paths.sort();
    let fixture = Fixture::with(&paths.iter().map(String::as_str).collect::<Vec<_>>());
    let pieces = ["a", "/", "a/", ".*", "[^/]*", "[^/]+/", "(a|ab|é)/", "x", r"\.y", "(a/)*", "."];
    let mut found = 0;
    for _ in 0..300 {
        let prefix = ["", "", "a", "a/", "a/é/", "é/b", "none/"][rng.usize(..7)];
        let pattern = prefix.to_owned() + &(0..rng.usize(1..4)).map(|_| pieces[rng.usize(..11)]).collect::<String>();
        let language = Language::new(&pattern);
        let expected: Vec<_> = paths.iter().filter(|path| language.matches(path)).collect();
        let files = fixture.root().walk(&Language::all_of(vec![pattern.clone()], prefix)).unwrap();
        let one_by_one: Vec<_> = expected.iter().map(|path| fixture.root().file(path).unwrap().unwrap()).collect();
        assert_eq!(files, one_by_one, "{pattern}");
        found += files.len();
    }
    assert!(found > 100);
}

#[test]
fn sizes_are_bytes_and_times_are_milliseconds_rounded_down() {
    let fixture = Fixture::with(&["a/é"]);
    let moment = Duration::from_micros(1_500_700);
    for (time, millis) in [(UNIX_EPOCH + moment, 1500), (UNIX_EPOCH - moment, -1501)] {
        fs::File::options().write(true).open(fixture.place("a/é")).unwrap().set_modified(time).unwrap();
        let file = fixture.root().file("a/é").unwrap().unwrap();
        assert_eq!((file.size, file.modified), (4, millis));
    }
}

#[test]
fn a_file_has_one_spelling_and_none_leads_out() {
    let fixture = Fixture::with(&["a/x", "../outside"]);
    let (absolute, long) = (fixture.place("a/x"), "x".repeat(5000));
    let others = ["../outside", "a/../a/x", "./a/x", "a//x", "a/x/", "/a/x", "a", "", "A/X", r"a\x", "a/x\0", &long];
    for path in others.into_iter().chain(absolute.to_str()) {
        assert_eq!(fixture.root().file(path), Ok(None), "{path}");
        assert_eq!(fixture.walk(&Language::escape(path), path), Ok(vec![]), "{path}");
    }
}

#[test]
fn the_root_must_be_a_folder() {
    let fixture = Fixture::with(&["x"]);
    let error = |path| Root::open(&fixture.place(path)).err().unwrap();
    assert!(error("missing").starts_with("cannot open the root") && error("missing").contains("missing"));
    assert!(error("x").ends_with("is not a folder"));
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn links_are_followed_within_the_root_and_not_in_circles() {
        let fixture = Fixture::with(&["a/x", "../root2/outside"]);
        let inward = [("b", "a"), ("y", "a/x"), ("a/up", ".."), ("a/here", "."), ("loop", "loop"), ("lost", "none")];
        for (link, target) in inward.into_iter().chain([("out", "../root2"), ("z", "../root2/outside"), ("top", "..")])
        {
            symlink(target, fixture.place(link)).unwrap();
        }
        assert_eq!(fixture.walk(".*", "").unwrap(), ["a/x", "b/x", "y"]);
        assert_eq!(fixture.root().file("y").unwrap().unwrap().size, 3);
        for path in ["out/outside", "z", "top/root/a/x", "a/up/a/x", "a/here/x", "loop", "lost"] {
            assert_eq!(fixture.root().file(path), Ok(None), "{path}");
            assert_eq!(fixture.walk(path, path), Ok(vec![]), "{path}");
        }
    }

    #[test]
    fn a_maze_of_links_is_an_error() {
        let fixture = Fixture::with(&[]);
        for from in 0..12 {
            fs::create_dir(fixture.place(&from.to_string())).unwrap();
            (0..12).for_each(|to| symlink(format!("../{to}"), fixture.place(&format!("{from}/{to}"))).unwrap());
        }
        assert!(fixture.walk(".*", "").unwrap_err().ends_with("by more than 1000 paths"));
    }

    #[test]
    fn an_unreadable_folder_is_an_error_if_it_is_needed() {
        let fixture = Fixture::with(&["open/x", "shut/x"]);
        let set_mode = |mode| fs::set_permissions(fixture.place("shut"), fs::Permissions::from_mode(mode)).unwrap();
        set_mode(0o000);
        let (all, some) = (fixture.walk(".*", ""), fixture.walk("o.*", ""));
        let is_superuser = fs::read_dir(fixture.place("shut")).is_ok();
        set_mode(0o700);
        assert_eq!(some.unwrap(), ["open/x"]);
        match all {
            Ok(paths) => assert!(is_superuser && paths.len() == 2),
            Err(error) => assert!(error.starts_with("cannot read") && error.contains("shut"), "{error}"),
        }
    }

    /// Listing a folder sets the time of its last access, if that is before its last change.
    #[cfg(target_os = "linux")]
    #[test]
    fn other_folders_are_not_listed() {
        let fixture = Fixture::with(&["2003/a/x", "2003/x", "2004/x", "2013/x"]);
        let folders = ["", "2003", "2003/a", "2004", "2013"];
        let listed = |pattern, prefix| -> Vec<&str> {
            let forget = fs::FileTimes::new().set_accessed(UNIX_EPOCH);
            folders.iter().for_each(|at| fs::File::open(fixture.place(at)).unwrap().set_times(forget).unwrap());
            fixture.walk(pattern, prefix).unwrap();
            let is_listed = |at: &&str| fixture.place(at).metadata().unwrap().accessed().unwrap() != UNIX_EPOCH;
            folders.into_iter().filter(is_listed).collect()
        };
        // A file system that records no access shows nothing either way.
        let is_recorded = listed(".*", "") == folders;
        let seen = |folders: &[&'static str]| if is_recorded { folders.to_vec() } else { Vec::new() };
        assert_eq!(listed("2003/[^/]*", "2003/"), seen(&["2003"]));
        assert_eq!(listed("20.3/[^/]*", "20"), seen(&["", "2003", "2013"]));
        assert_eq!(listed("[^/]*", ""), seen(&[""]));
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_name_that_is_not_utf8_is_an_error_if_it_may_be_wanted() {
        use std::os::unix::ffi::OsStrExt;
        let fixture = Fixture::with(&["a/x.hdf", "b/x.hdf"]);
        fs::write(fixture.place("b").join(std::ffi::OsStr::from_bytes(b"caf\xe9.txt")), "").unwrap();
        assert_eq!(fixture.walk(r".*\.hdf", "").unwrap().len(), 2);
        assert_eq!(fixture.walk("a.*", "").unwrap(), ["a/x.hdf"]);
        assert!(fixture.walk(r".*\.txt", "").unwrap_err().contains(r#"caf\xE9.txt" is not UTF-8"#));
    }
}
