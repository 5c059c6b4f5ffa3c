//! Quantifying over strings.

use tenon_domains::language::{GreatestLength, Store};
use tenon_domains::{IntSet, MAX_INT};

use super::bounds::Bound;
use super::cases::{Analysis, Case, Cases, Theory, all, any, either, not};
use super::integers::{Integers, meet};
use crate::expr::{Node, Op, Term};
use crate::strings::TextOp;
use crate::{Expr, Language};

pub(super) struct Strings;

/// Its expression is defined.
#[derive(Clone)]
pub(super) enum Test {
    Is(Expr<String>),
    IsNot(Expr<String>),
    Length(Bound),
}

impl Theory for Strings {
    type Set = Language;
    type Test = Test;

    fn intersection(left: Language, right: &Language) -> Language {
        Language::intersection([left, right.clone()])
    }

    fn union(sets: Vec<Language>) -> Language {
        Language::union(sets)
    }

    fn atom(analysis: &mut Analysis, node: &Node, holds: bool) -> Option<Cases<Self>> {
        let Op::Text(op) = &node.op else {
            return Some(either([Integers::atom(analysis, node, holds)?.into_iter().map(of_length).collect()]));
        };
        let (comes_first, other) = match &node.arguments[..] {
            [only] if analysis.is_bound(only) => (true, None),
            [first, other] if analysis.is_bound(first) => (true, Some(other)),
            [other, second] if analysis.is_bound(second) => (false, Some(other)),
            _ => return None,
        };
        let language = match (op, other.and_then(literal)) {
            (TextOp::Matches(language), _) => language.check_depth().ok().map(|()| language.clone())?,
            (&TextOp::Equal(is_equal), None) => return equality(analysis, other?, is_equal, holds),
            (TextOp::Equal(true), Some(text)) => Language::literal(text),
            (TextOp::Equal(false), Some(text)) => Language::literal(text).complement(),
            (TextOp::Prefix | TextOp::Suffix | TextOp::Contains, Some(text)) => {
                let free_ends = [!matches!(op, TextOp::Prefix), !matches!(op, TextOp::Suffix)];
                if comes_first { around(text, free_ends) } else { parts_of(analysis, text, free_ends)? }
            }
            _ => return None,
        };
        Some(Case::within(if holds { language } else { language.complement() }))
    }

    fn exists(set: &Language, tests: &[Test]) -> Option<Term> {
        set.check_depth().ok()?;
        let passes = |text: &Expr<String>| all(tests.iter().map(|test| test.on(text)));
        if let Some(Test::Is(text)) = tests.iter().find(|test| matches!(test, Test::Is(_))) {
            return Some(all([text.matches(set).term, passes(text)]));
        }
        if set.is_empty().ok()? {
            return Some(Term::Constant(0));
        }
        if tests.iter().all(|test| matches!(test, Test::IsNot(_))) {
            // Each test rules out one string at most.
            let few = if tests.is_empty() { None } else { set.strings(tests.len()).ok()? };
            return Some(few.map_or(Term::Constant(1), |few| any(few.into_iter().map(|text| passes(&text.into())))));
        }
        let all_are = |lower| tests.iter().all(|test| matches!(test, Test::Length(bound) if bound.is_lower == lower));
        let length = match (all_are(true), all_are(false)) {
            (true, _) => match set.explore(Store::greatest_length).ok()? {
                GreatestLength::Finite(length) => length,
                GreatestLength::Infinite => return Some(Term::Constant(1)),
                GreatestLength::NoString => return Some(Term::Constant(0)),
            },
            (_, true) => set.explore(Store::least_length).ok()??,
            _ => return None,
        };
        let length = Term::Constant(length.try_into().ok()?);
        let bounds = tests.iter().filter_map(|test| if let Test::Length(bound) = test { Some(bound) } else { None });
        Some(all(bounds.map(|bound| keeps(length.clone(), bound))))
    }

    fn member(x: Term, set: &Language) -> Term {
        Expr::<String>::new(x).matches(set).term
    }

    fn members(set: &Language, limit: usize) -> Option<Vec<Term>> {
        set.check_depth().ok()?;
        Some(set.strings(limit).ok()??.into_iter().map(|text| Expr::<String>::from(text).term).collect())
    }
}

impl Test {
    fn on(&self, text: &Expr<String>) -> Term {
        match self {
            Self::Is(other) => text.eq(other).term,
            Self::IsNot(other) => text.ne(other).term,
            Self::Length(bound) => keeps(text.len().term, bound),
        }
    }
}

fn keeps(length: Term, bound: &Bound) -> Term {
    let point = Bound { slope: Term::Constant(1), limit: length, is_lower: !bound.is_lower, is_strict: false };
    if bound.is_lower { meet(bound, &point) } else { meet(&point, bound) }
}

fn literal(term: &Term) -> Option<&str> {
    if let Term::Node(node) = term
        && let Op::Text(TextOp::Literal(text)) = &node.op
    {
        Some(text)
    } else {
        None
    }
}

fn equality(analysis: &mut Analysis, other: &Term, is_equal: bool, holds: bool) -> Option<Cases<Strings>> {
    let (uses, other) = (analysis.uses(other), Expr::<String>::new(other.clone()));
    (!uses.bound).then_some(())?;
    let defined = if uses.is_partial { other.len().ge(0).term } else { Term::Constant(1) };
    let undefined = if holds { Vec::new() } else { Case::when(not(defined.clone())) };
    let test = Case::passing(if is_equal == holds { Test::Is(other) } else { Test::IsNot(other) });
    Some(either([undefined, analysis.both(test, &Case::when(defined))?]))
}

/// What a case says of an integer, said of the length.
fn of_length(case: Case<Integers>) -> Case<Strings> {
    let lengths = |set: IntSet| {
        let ranges = set.ranges().iter().filter(|range| range.1 >= 0).map(|&(first, last)| {
            let most = if last >= MAX_INT { u64::MAX } else { last.unsigned_abs() };
            Language::any_character().repeat(first.max(0).unsigned_abs()..=most)
        });
        Language::union(ranges)
    };
    let tests = case.tests.into_iter().map(Test::Length).collect();
    Case { conditions: case.conditions, set: case.set.map(lengths), tests, opaque: case.opaque }
}

/// The strings that hold `text`, with more only at the ends that are free.
fn around(text: &str, free_ends: [bool; 2]) -> Language {
    let [before, after] = free_ends.map(|is_free| is_free.then(Language::all));
    Language::concat([before, Some(Language::literal(text)), after].into_iter().flatten())
}

/// The strings that `text` holds, with more only at the ends that are free.
fn parts_of(analysis: &mut Analysis, text: &str, [before, after]: [bool; 2]) -> Option<Language> {
    let places: Vec<usize> = text.char_indices().map(|(place, _)| place).chain([text.len()]).collect();
    let mut parts = Vec::new();
    for (index, &start) in places.iter().enumerate().take(if before { places.len() } else { 1 }) {
        for &end in &places[if after { index } else { places.len() - 1 }..] {
            analysis.spend(1 + (end - start) / 8)?;
            parts.push(&text[start..end]);
        }
    }
    Some(Language::one_of(parts))
}
