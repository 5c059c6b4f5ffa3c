//! Lowering string expressions. A string is a view of its code.

use std::rc::Rc;

use tenon_constraints::linear::{self, Relation, Sum};
use tenon_constraints::strings::{Strings, Test};
use tenon_constraints::{clause, element};
use tenon_domains::language;
use tenon_kernel::{Lit, Solver, View};

use super::Lowering;
use super::boolean::Plan;
use crate::Language;
use crate::expr::{Arithmetic, Op, Term};
use crate::strings::TextOp;

impl Lowering<'_> {
    /// A view of a string, or of its length.
    pub(super) fn string_view(&mut self, op: &TextOp, arguments: &[Term]) -> View {
        let strings = Strings::of(self.solver);
        if let TextOp::Element = op {
            return self.chosen_string(&strings, &arguments[0], &arguments[1..]);
        }
        let views: Vec<View> = arguments.iter().map(|argument| self.view(argument)).collect();
        match op {
            TextOp::Literal(text) => strings.constant(text),
            TextOp::Concat => strings.concat(self.solver, &views),
            TextOp::Substring => strings.substring(self.solver, views[0], views[1], views[2]),
            &TextOp::Decimal(width) => strings.decimal(self.solver, views[0], width),
            TextOp::Length => {
                let length = strings.length(self.solver, views[0]);
                self.measured.insert(length, views[0]);
                length
            }
            _ => unreachable!("a test has a plan"),
        }
    }

    /// An entry that is undefined or overflows counts only where it is chosen.
    fn chosen_string(&mut self, strings: &Strings, index: &Term, entries: &[Term]) -> View {
        let index = self.clamped_view(index);
        if let Some(texts) = entries.iter().map(literal).collect::<Option<Vec<_>>>().filter(|texts| !texts.is_empty()) {
            return self.chosen_text(strings, index, &texts);
        }
        let chosen = strings.variable(self.solver, language::Language::ALL);
        for (position, entry) in (1..).zip(entries) {
            let (defined, overflows) = (self.defined.len(), self.overflows.len());
            let entry = self.view(entry);
            self.count_where_chosen(index, position, defined, overflows);
            let is_chosen = self.solver.literal(index.eq(position));
            strings.post(self.solver, is_chosen, Test::Equal(chosen, entry), true);
        }
        let is_in_range = clause::all(self.solver, [index.ge(1), index.le(entries.len() as i64)]);
        strings.post(self.solver, !is_in_range, Test::Equal(chosen, strings.constant("")), true);
        self.note_defined(is_in_range);
        chosen
    }

    /// Among constants the choice is one among codes, which costs the theory no rule for each entry.
    fn chosen_text(&mut self, strings: &Strings, index: View, texts: &[&str]) -> View {
        let codes: Vec<View> = texts.iter().map(|text| strings.constant(text)).collect();
        let (code, is_in_range) = element::define(self.solver, index, &codes);
        let chosen = strings.variable(self.solver, strings.with_store(|store| Language::one_of(texts).build(store)));
        for (condition, code) in [(is_in_range, code), (!is_in_range, codes[0])] {
            linear::post(self.solver, condition, Sum::from(chosen).plus(-1, code), Relation::Eq);
        }
        self.note_defined(is_in_range);
        chosen
    }

    pub(super) fn string_plan<'t>(&mut self, op: &TextOp, arguments: &[Term]) -> Plan<'t> {
        let strings = Strings::of(self.solver);
        let views: Vec<View> = arguments.iter().map(|argument| self.view(argument)).collect();
        let test = match op {
            TextOp::Matches(language) => Test::Member(views[0], strings.with_store(|store| language.build(store))),
            TextOp::Equal(_) => Test::Equal(views[0], views[1]),
            TextOp::Prefix => Test::Prefix { whole: views[0], part: views[1] },
            TextOp::Suffix => Test::Suffix { whole: views[0], part: views[1] },
            TextOp::Contains => Test::Contains { whole: views[0], part: views[1] },
            _ => unreachable!("only a test has a plan"),
        };
        plan(strings, test).is(!matches!(op, TextOp::Equal(false)))
    }

    /// Tells the strings of a linear constraint that may fix the remainders of their lengths.
    pub(super) fn note_lengths(&mut self, condition: Lit, sum: &Sum, relation: Relation) {
        if relation == Relation::Eq && !self.measured.is_empty() {
            Strings::of(self.solver).note_equation(self.solver, condition, sum, |x| self.measured.get(&x).copied());
        }
    }

    /// The string and the divisor, if this is the remainder of a length by a constant.
    pub(super) fn period_of(&self, function: Arithmetic, arguments: &[View]) -> Option<(View, i64)> {
        let (Arithmetic::Remainder, &[length, divisor]) = (function, arguments) else {
            return None;
        };
        self.measured.get(&length).copied().zip(self.solver.constant(divisor))
    }

    /// Ties such a `remainder` to its string.
    pub(super) fn note_remainder(&mut self, period: Option<(View, i64)>, remainder: View) {
        if let Some((string, period)) = period {
            Strings::of(self.solver).note_remainder(self.solver, string, period, remainder);
        }
    }

    /// `len(s) % m = r` as a membership. That can refute what a search through all lengths never would.
    pub(super) fn prepare_period<'t>(&mut self, left: &Term, relation: Relation, right: &Term) -> Option<Plan<'t>> {
        let (Term::Node(node), Relation::Eq | Relation::Ne, &Term::Constant(rest @ 0..)) = (left, relation, right)
        else {
            return None;
        };
        let (Op::Arithmetic(Arithmetic::Remainder), [Term::Node(length), Term::Constant(period)]) =
            (&node.op, &node.arguments[..])
        else {
            return None;
        };
        if !matches!(length.op, Op::Text(TextOp::Length)) || rest >= *period {
            return None;
        }
        let [period, rest] = [*period, rest].map(|count| Language::any_character().repeat(count as u64..=count as u64));
        let lengths = TextOp::Matches(Language::concat([period.repeat(0..), rest]));
        Some(self.string_plan(&lengths, &length.arguments).is(relation == Relation::Eq))
    }
}

fn literal(term: &Term) -> Option<&str> {
    let Term::Node(node) = term else { return None };
    if let Op::Text(TextOp::Literal(text)) = &node.op { Some(text) } else { None }
}

fn plan<'t>(strings: Strings, test: Test) -> Plan<'t> {
    Plan::Theory(Rc::new(move |solver, condition, holds| strings.post(solver, condition, test.clone(), holds)), true)
}

/// A new string variable.
pub(crate) fn declare(solver: &mut Solver, language: &Language) -> View {
    let strings = Strings::of(solver);
    strings.variable(solver, strings.with_store(|store| language.build(store)))
}

/// What the string `s` may still be.
pub(crate) fn report(solver: &mut Solver, s: View) -> Language {
    let strings = Strings::of(solver);
    let language = strings.language(solver.domains(), s);
    strings.with_store(|store| Language::export(store, language))
}

/// The views by which enumeration tells the values of the string `s` apart.
pub(crate) fn outputs(solver: &mut Solver, s: View) -> [View; 2] {
    [Strings::of(solver).length(solver, s), s]
}

/// What turns the codes of a solution into strings.
pub(crate) fn reader(solver: &mut Solver) -> impl Fn(i64) -> Option<String> + use<> {
    let strings = Strings::of(solver);
    move |code| strings.text(code).map(|text| (*text).into())
}

/// The bytes of strings and languages that `solver` keeps for as long as it lives.
pub(crate) fn memory(solver: &mut Solver) -> usize {
    Strings::of(solver).memory()
}
