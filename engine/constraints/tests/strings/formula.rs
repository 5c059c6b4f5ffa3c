//! Random formulas over strings and integers, which can be both evaluated and posted.

use fastrand::Rng;
use regex_automata::meta::Regex;
use tenon_constraints::linear::{self, Relation, Sum};
use tenon_constraints::strings::{Strings, Test};
use tenon_kernel::{Lit, Solver, View};

const PATTERNS: &[&str] = &[
    "a*", "(ab)*", ".*a", ".*b.", "a|bb|1", "[ab]+", "..?", ".*1.*", "-?[0-9]+", "(..)*", "", "b.*", ".*a.*b.*",
    "0.|-1",
];
const TEXTS: &[&str] = &["", "a", "b", "ab", "ba", "1", "a1", "aab", "01", "-1", "abab"];

/// A value for each string variable and each integer variable.
pub struct Point<S, I> {
    pub strings: Vec<S>,
    pub integers: Vec<I>,
}

pub type Values = Point<String, i64>;
pub type Views = Point<View, View>;

#[derive(Debug)]
pub enum Text {
    Variable(usize),
    Constant(&'static str),
    Concat(Vec<Text>),
    Substring(Box<(Text, Number, Number)>),
    Decimal(Box<Number>, usize),
}

#[derive(Debug)]
pub enum Number {
    Variable(usize),
    Constant(i64),
    Length(Text),
}

#[derive(Debug)]
pub enum Formula {
    Member(Text, usize),
    Equal(Text, Text),
    Prefix(Text, Text),
    Suffix(Text, Text),
    Contains(Text, Text),
    AtMost(Number, Number),
    Not(Box<Formula>),
    Any(Vec<Formula>),
}

/// Draws formulas over so many variables.
pub struct Generator {
    pub rng: Rng,
    pub strings: usize,
    pub integers: usize,
}

impl Generator {
    fn text(&mut self, depth: u32) -> Text {
        match self.rng.u32(..if depth == 0 { 6 } else { 11 }) {
            0..4 => Text::Variable(self.rng.usize(..self.strings)),
            4..6 => Text::Constant(TEXTS[self.rng.usize(..TEXTS.len())]),
            6..9 => Text::Concat((0..self.rng.u32(2..=3)).map(|_| self.text(depth - 1)).collect()),
            9 => Text::Substring(Box::new((self.text(depth - 1), self.number(depth - 1), self.number(depth - 1)))),
            _ => Text::Decimal(Box::new(self.number(depth - 1)), self.rng.usize(..3)),
        }
    }

    fn number(&mut self, depth: u32) -> Number {
        match self.rng.u32(..3) {
            0 if self.integers > 0 => Number::Variable(self.rng.usize(..self.integers)),
            1 => Number::Length(self.text(depth)),
            _ => Number::Constant(self.rng.i64(-1..4)),
        }
    }

    pub fn formula(&mut self, depth: u32) -> Formula {
        let size = self.rng.u32(..3);
        match self.rng.u32(..if depth == 0 { 9 } else { 16 }) {
            0..3 => Formula::Member(self.text(size), self.rng.usize(..PATTERNS.len())),
            3..5 => Formula::Equal(self.text(size), self.text(1)),
            5 => Formula::Prefix(self.text(size), self.text(1)),
            6 => Formula::Suffix(self.text(size), self.text(1)),
            7 => Formula::Contains(self.text(size), self.text(1)),
            8 => Formula::AtMost(self.number(size), self.number(1)),
            9..13 => Formula::Not(Box::new(self.formula(depth - 1))),
            _ => Formula::Any((0..2).map(|_| self.formula(depth - 1)).collect()),
        }
    }
}

impl Text {
    fn value(&self, at: &Values) -> String {
        match self {
            Self::Variable(index) => at.strings[*index].clone(),
            Self::Constant(text) => (*text).into(),
            Self::Concat(parts) => parts.iter().map(|part| part.value(at)).collect(),
            Self::Substring(of) => match (usize::try_from(of.1.value(at)), usize::try_from(of.2.value(at))) {
                (Ok(start), Ok(count)) => of.0.value(at).chars().skip(start).take(count).collect(),
                _ => String::new(),
            },
            Self::Decimal(number, width) => format!("{:0width$}", number.value(at)),
        }
    }

    fn view(&self, solver: &mut Solver, at: &Views) -> View {
        let strings = Strings::of(solver);
        match self {
            Self::Variable(index) => at.strings[*index],
            Self::Constant(text) => strings.constant(text),
            Self::Concat(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| part.view(solver, at)).collect();
                strings.concat(solver, &parts)
            }
            Self::Substring(of) => {
                let (whole, start, count) = (of.0.view(solver, at), of.1.view(solver, at), of.2.view(solver, at));
                strings.substring(solver, whole, start, count)
            }
            Self::Decimal(number, width) => {
                let number = number.view(solver, at);
                strings.decimal(solver, number, *width)
            }
        }
    }
}

impl Number {
    fn value(&self, at: &Values) -> i64 {
        match self {
            Self::Variable(index) => at.integers[*index],
            Self::Constant(value) => *value,
            Self::Length(text) => text.value(at).chars().count() as i64,
        }
    }

    fn view(&self, solver: &mut Solver, at: &Views) -> View {
        match self {
            Self::Variable(index) => at.integers[*index],
            Self::Constant(value) => View::constant(*value),
            Self::Length(text) => {
                let text = text.view(solver, at);
                Strings::of(solver).length(solver, text)
            }
        }
    }
}

thread_local! {
    static MATCHERS: Vec<Regex> = PATTERNS.iter().map(|pattern| Regex::new(&format!("^(?s:{pattern})$")).unwrap()).collect();
}

impl Formula {
    pub fn holds(&self, at: &Values) -> bool {
        match self {
            Self::Member(text, pattern) => MATCHERS.with(|matchers| matchers[*pattern].is_match(&text.value(at))),
            Self::Equal(x, y) => x.value(at) == y.value(at),
            Self::Prefix(whole, part) => whole.value(at).starts_with(&part.value(at)),
            Self::Suffix(whole, part) => whole.value(at).ends_with(&part.value(at)),
            Self::Contains(whole, part) => whole.value(at).contains(&part.value(at)),
            Self::AtMost(x, y) => x.value(at) <= y.value(at),
            Self::Not(inner) => !inner.holds(at),
            Self::Any(all) => all.iter().any(|one| one.holds(at)),
        }
    }

    /// Requires the formula to be as `holds` says, if `condition` is true.
    pub fn post(&self, solver: &mut Solver, at: &Views, condition: Lit, holds: bool) {
        let strings = Strings::of(solver);
        let mut view = |text: &Text| text.view(solver, at);
        let test = match self {
            Self::Member(text, pattern) => {
                Test::Member(view(text), strings.with_store(|store| store.parse(PATTERNS[*pattern]).unwrap()))
            }
            Self::Equal(x, y) => Test::Equal(view(x), view(y)),
            Self::Prefix(whole, part) => Test::Prefix { whole: view(whole), part: view(part) },
            Self::Suffix(whole, part) => Test::Suffix { whole: view(whole), part: view(part) },
            Self::Contains(whole, part) => Test::Contains { whole: view(whole), part: view(part) },
            Self::AtMost(x, y) => {
                let excess = Sum::from(x.view(solver, at)).plus(-1, y.view(solver, at));
                return linear::post(solver, condition, excess, if holds { Relation::Le } else { Relation::Gt });
            }
            Self::Not(inner) => return inner.post(solver, at, condition, !holds),
            Self::Any(all) if holds => {
                let cases: Vec<_> = all.iter().map(|_| solver.new_bool()).collect();
                all.iter().zip(&cases).for_each(|(one, &case)| one.post(solver, at, case, true));
                return solver.add_clause(cases.into_iter().chain([!condition]));
            }
            Self::Any(all) => return all.iter().for_each(|one| one.post(solver, at, condition, false)),
        };
        strings.post(solver, condition, test, holds);
    }
}
