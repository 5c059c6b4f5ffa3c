//! Problems whose answers are known: pruning, order, long strings, and those that cannot be decided.

use std::ops::ControlFlow;

use tenon_constraints::linear::{self, Relation, Sum};
use tenon_constraints::strings::{Strings, Test};
use tenon_domains::{IntSet, MAX_INT};
use tenon_kernel::{Ending, Goal, Limits, Lit, Search, Solver, View};

struct Model {
    solver: Solver,
    strings: Strings,
}

impl Model {
    fn new() -> Self {
        let mut solver = Solver::editable();
        Self { strings: Strings::of(&mut solver), solver }
    }

    fn string(&mut self, pattern: &str) -> View {
        let declared = self.strings.with_store(|store| store.parse(pattern).unwrap());
        self.strings.variable(&mut self.solver, declared)
    }

    fn text(&self, text: &str) -> View {
        self.strings.constant(text)
    }

    fn concat(&mut self, parts: &[View]) -> View {
        self.strings.concat(&mut self.solver, parts)
    }

    fn length(&mut self, string: View) -> View {
        self.strings.length(&mut self.solver, string)
    }

    fn require(&mut self, test: Test, holds: bool) {
        self.strings.post(&mut self.solver, Lit::TRUE, test, holds);
    }

    /// A literal that requires the string to match.
    fn case(&mut self, string: View, pattern: &str) -> Lit {
        let (case, language) = (self.solver.new_bool(), self.strings.with_store(|store| store.parse(pattern).unwrap()));
        self.strings.post(&mut self.solver, case, Test::Member(string, language), true);
        case
    }

    fn either(&mut self, string: View, patterns: &[&str]) {
        let cases: Vec<_> = patterns.iter().map(|pattern| self.case(string, pattern)).collect();
        self.solver.add_clause(cases);
    }

    fn bounds(&mut self, x: View) -> (i64, i64) {
        self.solver.propagate(&Limits::default()).unwrap();
        (self.solver.domains().min(x), self.solver.domains().max(x))
    }

    /// Up to `limit` solutions, each with the texts of `outputs` joined by commas.
    fn solve(&mut self, outputs: &[View], limit: usize) -> (Vec<String>, Ending) {
        let views = outputs.iter().flat_map(|&string| [string, self.length(string)]).collect();
        let mut all = Vec::new();
        let ending = self.solver.solve(&Search { goal: Goal::Enumerate(views), ..Search::default() }, &mut |domains| {
            let texts: Vec<_> = outputs.iter().map(|&string| self.strings.text(domains.min(string)).unwrap()).collect();
            all.push(texts.join(","));
            if all.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (all, ending.unwrap())
    }

    fn is_refuted(&mut self) -> bool {
        matches!(self.solve(&[], 1), (found, Ending::Exhausted { .. }) if found.is_empty())
    }

    fn is_undecided(&mut self) -> bool {
        matches!(self.solve(&[], 1).1, Ending::Undecided(_))
    }
}

#[test]
fn a_numeral_narrows_its_integer() {
    let mut model = Model::new();
    let day = model.solver.new_int(&IntSet::from(-MAX_INT..=MAX_INT));
    let digits = model.strings.decimal(&mut model.solver, day, 0);
    let name = model.concat(&[model.text("day"), digits]);
    model.either(name, &["day36."]);
    assert_eq!(model.bounds(day), (360, 369));
}

#[test]
fn a_constant_is_taken_apart_by_propagation() {
    let mut model = Model::new();
    let [year, day] = [9999, 366].map(|max| model.solver.new_int(&IntSet::from(1..=max)));
    let parts = [(year, 4), (day, 3)].map(|(number, width)| model.strings.decimal(&mut model.solver, number, width));
    let id = model.concat(&[model.text("A"), parts[0], parts[1]]);
    model.require(Test::Equal(id, model.text("A2003045")), true);
    assert_eq!([model.bounds(year), model.bounds(day)], [(2003, 2003), (45, 45)]);

    let (folder, name) = (model.string(".*"), model.string("[^/]+"));
    let path = model.concat(&[folder, model.text("/"), name]);
    model.require(Test::Equal(path, model.text("/data/2003/année.hdf")), true);
    let length = model.length(name);
    assert_eq!(model.bounds(length), (9, 9));
    assert_eq!(model.solve(&[folder, name], 9).0, ["/data/2003,année.hdf"]);
}

#[test]
fn lengths_have_gaps_and_periods() {
    for (length, is_possible) in [(5000, false), (5001, true), (1_000_000_000_000, false)] {
        let mut model = Model::new();
        let string = model.string("(abc)*");
        let measured = model.length(string);
        model.solver.add_clause([measured.eq(length)]);
        match is_possible {
            true => assert_eq!(model.solve(&[string], 2).0, ["abc".repeat(1667)]),
            false => assert!(model.is_refuted()),
        }
    }
}

#[test]
fn an_odd_length_of_pairs_is_not_chased_for_ever() {
    for (most, is_decided) in [(500, true), (MAX_INT / 4, false)] {
        let mut model = Model::new();
        let (string, half) = (model.string("(ab)*"), model.solver.new_int(&IntSet::from(0..=most)));
        let excess = Sum::from(model.length(string)).plus(-2, half).offset(-1);
        linear::post(&mut model.solver, Lit::TRUE, excess, Relation::Eq);
        assert!(if is_decided { model.is_refuted() } else { model.is_undecided() });
    }
}

#[test]
fn a_witness_too_long_to_build_is_undecided() {
    let mut model = Model::new();
    let string = model.string("a*");
    let length = model.length(string);
    model.solver.add_clause([length.ge(1 << 40)]);
    assert!(model.is_undecided());
}

#[test]
fn short_strings_come_first_across_a_disjunction() {
    let mut model = Model::new();
    let string = model.string(".*");
    model.either(string, &["aaa", "c{900}", "b", "(xy)+"]);
    assert_eq!(model.solve(&[string], 5).0, ["b", "xy", "aaa", "xyxy", "xyxyxy"]);
}

#[test]
fn disjoint_infinite_cases_are_refuted() {
    let mut model = Model::new();
    let string = model.string(".*");
    model.either(string, &["(aa)+", "(bbb)+", ".*a.{100}c"]);
    model.either(string, &["a(aa)+", "b(bbb)+", ".*b.{100}c"]);
    assert!(model.is_refuted());
}

#[test]
fn a_large_finite_language_is_listed_once() {
    let mut model = Model::new();
    let string = model.string("[ab][0-9]{4}|x");
    let (mut all, ending) = model.solve(&[string], usize::MAX);
    assert!(matches!(ending, Ending::Exhausted { .. }));
    assert_eq!((all.len(), &all[..3]), (20_001, &["x", "a0000", "a0001"].map(String::from)[..]));
    all.sort();
    all.dedup();
    assert_eq!(all.len(), 20_001);
}

#[test]
fn words_that_commute() {
    let commuting = |patterns: [&str; 2], holds| {
        let mut model = Model::new();
        let [x, y] = patterns.map(|pattern| model.string(pattern));
        let (left, right) = (model.concat(&[x, y]), model.concat(&[y, x]));
        model.require(Test::Equal(left, right), holds);
        model.solve(&[x, y], 1)
    };
    assert_eq!(commuting([".*", ".*"], false).0, ["a,b"]);
    assert_eq!(commuting(["ab.+", ".{6,}"], true).0, ["aba,abaaba"]);
    assert!(matches!(commuting(["a+", "b+"], true).1, Ending::Exhausted { .. }));
    assert!(matches!(commuting(["a+", "a+"], false).1, Ending::Undecided(_)));
}

#[test]
fn a_repeated_string_is_not_tried_with_every_character() {
    for (pattern, length) in [(".*a.*b.*", 2), (".*c.*b.*a.*", 3), ("[^x]*[0-9].*é.*", 2)] {
        let mut model = Model::new();
        let s = model.string(".*");
        let thrice = model.concat(&[s, s, s]);
        model.either(thrice, &[pattern]);
        let measured = model.length(s);
        assert_eq!(model.solve(&[s], 1).0[0].chars().count(), length);
        model.solver.add_clause([measured.le(length as i64 - 1)]);
        assert!(model.is_refuted());
    }
}

#[test]
fn letters_are_counted() {
    let mut model = Model::new();
    let x = model.string(".*");
    let (left, right) = (model.concat(&[x, model.text("a")]), model.concat(&[model.text("b"), x]));
    model.require(Test::Equal(left, right), true);
    assert!(model.is_refuted());
}

#[test]
fn infinite_languages_can_differ_but_not_from_themselves() {
    let mut model = Model::new();
    let [x, y, z] = ["a*"; 3].map(|pattern| model.string(pattern));
    [(x, y), (y, z), (x, z)].into_iter().for_each(|(x, y)| model.require(Test::Equal(x, y), false));
    assert_eq!(model.solve(&[x, y, z], 1).0, [",a,aa"]);
    let copy = model.string(".*");
    [x, y].into_iter().for_each(|other| model.require(Test::Equal(copy, other), true));
    assert!(model.is_refuted());
}

#[test]
fn the_empty_language_has_no_solution() {
    let mut model = Model::new();
    model.string("[a&&b]");
    assert!(model.is_refuted());
}

#[test]
fn adding_and_removing_keeps_nothing() {
    let mut model = Model::new();
    let (x, strings) = (model.string("[a-z]+"), model.strings.clone());
    let mut sizes = Vec::new();
    for _ in 0..50 {
        let (group, ()) = model.solver.group(|solver| {
            let whole = strings.concat(solver, &[x, strings.constant(".hdf")]);
            strings.post(solver, Lit::TRUE, Test::Prefix { whole, part: strings.constant("mod") }, true);
        });
        assert_eq!(model.solve(&[x], 1).0, ["mod"]);
        model.solver.retract(group);
        sizes.push(strings.memory());
    }
    assert_eq!(sizes[9], sizes[49]);
}
