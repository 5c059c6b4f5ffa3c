//! Strings and reals in a file of version 1, which must mean the same for ever.

use tenon_network::{Language, Real, Status};

use super::{open, save};

const FILE: &str = include_str!("version-1-domains.json");

#[test]
fn strings_and_reals_keep_their_meaning() {
    let mut net = open(FILE).unwrap();
    assert_eq!(save(&net).unwrap(), FILE);
    let (s, r) = (net.variable::<String>("s").unwrap(), net.variable::<f64>("r").unwrap());
    let declared: Language = net.declared(s).unwrap();
    assert_eq!(declared.strings(9).unwrap().unwrap(), ["a", "b", "aa", "ab"]);
    assert!(net.declared(r).unwrap().contains(&Real::ratio(1, 3).unwrap()));
    assert!(!net.declared(r).unwrap().contains(&Real::from(-1)));

    let answer = net.solve().unwrap();
    assert_eq!(answer.status(), Status::Optimal);
    assert_eq!(answer.solutions()[0].get(s).unwrap(), "ab");
    assert_eq!(answer.real_objective(), Some("2.25".parse().unwrap()));
}

#[test]
fn faults_in_strings_and_reals_are_named() {
    for (good, bad, cause) in [
        (r#"{"complement":4}"#, r#"{"complement":5}"#, "languages[5]"),
        ("[a-c]+", "[c-a]+", "invalid character class range"),
        (r#""4.75""#, r#""NaN""#, "NaN"),
        (r#"["sqrt",[{"var":2}]]"#, r#"["sqrt",[]]"#, "takes 1"),
        (r#"["sqrt",[{"var":2}]]"#, r#"["sqrt",[{"var":0}]]"#, "expected a real, and found a string"),
        (r#"{"ne":["#, r#"{"lt":["#, "expected an integer, and found a string"),
    ] {
        let error = open(FILE.replace(good, bad)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
