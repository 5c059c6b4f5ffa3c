//! Types with an order, and ranges with names.

use std::ops::ControlFlow;

use tenon_ccl::{Lowered, Ontology};
use tenon_network::{Options, Plugin};

use crate::writing::written;
use crate::*;

#[tenon_sdk::plugin]
mod rail {
    use tenon_sdk::{Answer, Interval, Set};

    #[attachment]
    fn stops(line: &str) -> Answer<Set<String>> {
        match line {
            "Lac, Est" => Answer::Value(vec!["Vevey".to_owned(), "St. Saphorin".to_owned()].into()),
            "closed" => Answer::NoValue,
            _ => Answer::CannotTell,
        }
    }

    #[attachment]
    fn seats(coaches: i64) -> Interval<i64> {
        Interval::new(1, coaches.saturating_mul(2))
    }
}

const ONTOLOGY: &str = r#"
types.size.order = ["S", "M", "L", "XL"]
types.version.order = [1.1, 1.9, 1.10]
types.place.order = [3, 2, 1]
types."qualité".order = ["médiocre", "bon"]

[ranges]
airports.values = ["GVA", "New York, JFK"]
"shoe size" = { from = 3, to = 5 }
shoe.values = ["boot"]
hours = { parameters = ["start", "end"], from = "start", to = "end" }
every = { parameters = ["n"], from = 0, to = 10, step = "n" }
morning = { from = "08:30", to = "10:00", step = 45 }
up-to = { parameters = ["largest"], type = "size", from = "S", to = "largest" }
stops.function = "rail.stops"
seats.function = "rail.seats"
"#;

fn ontology(bytes: &[u8]) -> Result<Ontology, String> {
    Ontology::read_with(Input::new("o.toml", bytes), &Plugin::linked()).map_err(|error| error.to_string())
}

fn read_with(ontology: &Ontology, text: &str) -> Result<Problem, String> {
    let read = tenon_ccl::read_with(Input::new("t.ccl", text.as_bytes()), ontology);
    read.map(|document| document.into_problem().unwrap()).map_err(|error| error.to_string())
}

fn stated(body: &str) -> Result<Problem, String> {
    read_with(&ontology(ONTOLOGY.as_bytes()).unwrap(), &format!("<CSP>{body}</CSP>"))
}

fn typed(name: &str, of_type: &str, domain: &str) -> String {
    variable(name, 1, domain).replace("Type=\"t\"", &format!("Type=\"{of_type}\""))
}

/// Sorted, with `|` between solutions and `/` between terms.
fn solutions(problem: &Problem) -> String {
    let mut found = Vec::new();
    let each = |terms: &[_]| {
        found.push(terms.iter().map(|&term| problem.terms.text(term)).collect::<Vec<_>>().join("/"));
        ControlFlow::Continue(())
    };
    Lowered::new(problem).unwrap().for_each_solution(Options::default().solutions(u64::MAX), each).unwrap();
    found.sort();
    found.join("|")
}

#[test]
fn named_ranges_hold_their_values_and_keep_their_names() {
    for (arity, text, expected) in [
        (1, "airports", "GVA|New York, JFK"),
        (1, "size", "L|M|S|XL"),
        (1, "shoe size", "3|4|5"),
        (1, "hours (8, 9)", "8|9"),
        (1, "every(4)", "0|4|8"),
        (1, "morning", "08:30|09:15|10:00"),
        (1, "hours(11:59am, 12pm)", "11:59|12:00"),
        (1, "up-to(M)", "M|S"),
        (1, "stops('Lac, Est')", "St. Saphorin|Vevey"),
        (1, "seats(1)", "1|2"),
        (2, "(shoe, 1..2)", "boot/1|boot/2"),
        (2, "hours(1,2) seats(1)", "1/1|1/2|2/1|2/2"),
    ] {
        let problem = stated(&variable("x", arity, &ranges(text, "T"))).unwrap();
        assert_eq!(solutions(&problem), expected, "{text}");
        let document = written(&problem.clone().into());
        assert_eq!(solutions(&read_with(&problem.ontology, &document).unwrap()), expected, "{document}");
        assert!(read(&document).is_err(), "{document}");
    }
    assert_eq!(solutions(&stated(&variable("x", 1, &ranges("stops(closed)", ""))).unwrap()), "");
}

#[test]
fn wide_named_ranges_stay_ranges() {
    let problem = stated(&variable("x", 2, &ranges("hours(1,1000000000), seats(1000000000)", ""))).unwrap();
    let values = &problem.variables[0].offers[0].values;
    assert!(matches!(values, tenon_ccl::Values::Ranges(ranges) if ranges == &[(1, 1_000_000_000), (1, 2_000_000_000)]));
}

#[test]
fn relations_follow_the_order_of_the_type() {
    type Holds = fn(&usize, &usize) -> bool;
    let kinds: [(&str, Holds); 6] = [
        ("Equality", usize::eq),
        ("Inequality", usize::ne),
        ("LessThan", usize::lt),
        ("LessThanEqual", usize::le),
        ("GreaterThan", usize::gt),
        ("GreaterThanEqual", usize::ge),
    ];
    let orders = [("size", ["S", "M", "L"]), ("version", ["1.1", "1.9", "1.10"]), ("place", ["3", "2", "1"])];
    for (name, terms) in orders {
        for ((kind, holds), other_type) in kinds.into_iter().flat_map(|kind| [(kind, name), (kind, "t")]) {
            let listed = list(1, &terms.join(" "), "");
            let x = typed("x", other_type, &if name == "place" { ranges("1..3", "") } else { listed.clone() });
            let body = x + &typed("y", name, &(listed + &list(1, "*", ""))) + &relation("x y", kind, "", "");
            let pairs = (0..3).flat_map(|i| (0..4).map(move |j| (i, j))).filter(|(i, j)| *j == 3 || holds(i, j));
            let mut expected: Vec<_> =
                pairs.map(|(i, j)| format!("{}/{}", terms[i], terms.get(j).unwrap_or(&"*"))).collect();
            expected.sort();
            assert_eq!(solutions(&stated(&body).unwrap()), expected.join("|"), "{body}");
        }
    }
    let versions = typed("x", "version", &ranges("version", "")) + &exclusion("x", &["1.1"], "");
    assert_eq!(solutions(&stated(&versions).unwrap()), "1.10|1.9");
    let none = typed("x", "size", "") + &typed("y", "size", &ranges("size", "")) + &relation("x y", "LessThan", "", "");
    assert_eq!(solutions(&stated(&none).unwrap()), "");
}

#[test]
fn the_file_is_read_in_any_encoding() {
    let decomposed = ONTOLOGY.replace('é', "e\u{301}").replace(" = ", "\u{A0}= ");
    let wide =
        format!("\u{FEFF}{}", ONTOLOGY.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let text = format!("<CSP>{}</CSP>", variable("x", 1, &ranges("qualité", "")));
    for bytes in [wide, format!("\u{FEFF}{decomposed}").into_bytes(), ONTOLOGY.replace('\n', "\r").into_bytes()] {
        assert_eq!(solutions(&read_with(&ontology(&bytes).unwrap(), &text).unwrap()), "bon|médiocre");
    }
}

#[test]
fn faults_of_the_file_have_a_place_and_a_cause() {
    for (text, place, cause) in [
        ("\n[types", "2:7", "not TOML"),
        ("[type.size]", "1:2", "no key `type`"),
        ("types = 3", "1:9", "expected a table"),
        ("types.'é'.order = ['a', 'a']", "1:25", "`a` is given twice"),
        ("types.t.order = 'a'", "1:17", "expected a list"),
        ("ranges.r = { from = 1 }", "1:8", "exactly one way"),
        ("ranges.r = { from = 2, to = 1 }", "1:8", "backwards"),
        ("ranges.r = { from = 1, to = '9:00' }", "1:8", "mixes"),
        ("ranges.r = { from = 1, to = 2, step = 0 }", "1:39", "step"),
        ("ranges.r = { from = 1, to = 9000000000, step = 2 }", "1:8", "limit"),
        ("ranges.r = { from = 'strat', to = 2, parameters = ['start'] }", "1:21", "`start`"),
        ("ranges.r = { from = 1, to = 2, type = 't' }", "1:39", "has no order"),
        ("ranges.'r(a)'.values = []", "1:8", "cannot be the name"),
        ("ranges.r.function = 'road.stops'", "1:21", "`rail`"),
        ("ranges.r.function = 'rail.halts'", "1:21", "`stops`"),
        ("plugins.rail.gauge = 1435", "1:9", "gauge"),
    ] {
        let error = ontology(text.as_bytes()).unwrap_err();
        assert!(error.contains(&format!("o.toml:{place}:")) && error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn misuses_name_their_cause() {
    let range = |arity, text| variable("x", arity, &ranges(text, ""));
    let below_a_size = |x: String| x + &typed("y", "size", &ranges("size", "")) + &relation("x y", "LessThan", "", "");
    for (body, cause) in [
        (range(1, "days(1,2)"), "`days(1,2)` is not a range"),
        (range(1, "days"), "`airports`, `every(n)`, `hours(start,end)`"),
        (range(1, "hours(8)"), "defined as `hours(start,end)`"),
        (range(1, "hours(8,17"), "never closed"),
        (range(1, "hours(17,8)"), "backwards"),
        (range(1, "up-to(XXL)"), "`XXL` is not in the order of `size`"),
        (range(1, "seats(many)"), "`many` is not a whole number"),
        (range(1, "seats(4000000000000000000)"), "limit"),
        (range(1, "stops(Nord)"), "cannot tell"),
        (range(2, "airports, 1..1000000000"), "limit"),
        (below_a_size(typed("x", "size", &list(1, "S XXL", ""))), "`XXL` in slot 1 of `x`"),
        (below_a_size(range(1, "1..1000000000")), "`1` in slot 1 of `x`"),
        (below_a_size(typed("x", "place", "")), "not that of `place`"),
    ] {
        let error = stated(&body).unwrap_err();
        assert!(error.contains(cause), "{body}: {error}");
    }
}
