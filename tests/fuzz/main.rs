//! The targets of `fuzz/` on seeded mutations. `TENON_CASES=n` sets the number of cases for each.

mod mutation;
mod targets;

use std::panic::catch_unwind;
use std::path::Path;

use fastrand::Rng;
use targets::{TARGETS, Target};

/// A case starts from a seed, or from an earlier case that was accepted.
fn survives(name: &str, usual_cases: u64) {
    let target = Target::named(name);
    let cases = std::env::var("TENON_CASES").map_or(usual_cases, |count| count.parse().unwrap());
    let (mut parents, words, mut accepted) = ((target.seeds)(), target.dictionary(), 0);
    let (seeds, path) = (parents.len(), Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("last-case-of-{name}")));
    for case in 0..cases {
        let rng = &mut Rng::with_seed(case);
        let pool = if rng.bool() { &parents[..seeds] } else { &parents[..] };
        let bytes = mutation::of(pool, &words, rng);
        // Written first, so that it is also there after a hang or an overflow of the stack.
        std::fs::write(&path, &bytes).unwrap();
        let is_accepted = catch_unwind(|| (target.run)(&bytes))
            .unwrap_or_else(|_| panic!("case {case} fails: see {}", path.display()));
        accepted += u64::from(is_accepted);
        parents.extend((is_accepted && bytes.len() < 8000).then_some(bytes));
    }
    assert!(accepted * 25 >= cases, "only {accepted} of {cases} cases get past the reader");
}

macro_rules! tests {
    ($($name:ident: $cases:literal),*) => {
        $(#[test]
        fn $name() {
            survives(stringify!($name), $cases);
        })*

        #[test]
        fn every_target_is_tested() {
            assert_eq!(TARGETS.iter().map(|target| target.name).collect::<Vec<_>>(), [$(stringify!($name)),*]);
        }
    };
}

tests!(text: 500, ccl: 500, acl: 300, ontology: 300, model: 300, data: 300, flatzinc: 500, smtlib: 300, csv: 300, saved: 300, edits: 60);

#[test]
fn every_target_has_its_program_for_libfuzzer() {
    let read =
        |file: &str| std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz").join(file)).unwrap();
    for Target { name, .. } in TARGETS {
        let file = format!("fuzz_targets/{name}.rs");
        assert!(read("Cargo.toml").contains(&format!("name = {name:?}, path = {file:?}")), "{name}");
        assert!(read(&file).contains(&format!("tenon_fuzz::program!({name:?});")), "{name}");
    }
}
