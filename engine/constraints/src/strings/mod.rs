//! Strings, whose domains are regular languages.
//!
//! A string is two passive integers: its length, and a *code* that a table gives to each text when it is first named.
//! A code past the table's end stands for any text that has no name yet. The language of a string is stored nowhere.
//! It is worked out on demand from the constraints that are in force, so backtracking and retraction have nothing to
//! undo, and hash-consing makes asking again a look-up.
//!
//! | Module | Job |
//! | --- | --- |
//! | `theory` | The strings of one solver, and the rules that are posted on them |
//! | `premises` | What is in force around one string, each piece with the atoms that it rests on |
//! | `deduction` | From premises to a language for each string; and back, to the premises that a conclusion needs |
//! | `words` | What languages cannot see: that a string is the same wherever it occurs |
//! | `evaluation` | Rules whose strings are fixed |
//! | `narrowing`, `numbers` | From languages to lengths, codes, conditions and integers |
//! | `branching` | Lengths from the shortest up, then texts |
//! | `classes` | Refuting many texts at once, where a string occurs more than once |
//! | `periods` | From arithmetic on lengths to memberships |
//! | `patience` | Noticing a search that may never end |
//! | `report` | The language of a string, for those outside |
//! | `attached` | Strings that code outside the theory reads or computes, and the order of choices that they need |
//! | `description`, `patterns` | What such code is told of a string |
//! | `oracle` | Queries on languages, with budgets and a memory |
//!
//! Propagation leaves lengths out of languages, so that what it learns holds for every length. They enter once search
//! has fixed them all. A search that could go on for ever is counted, and ends as stuck rather than with an answer.

mod attached;
mod branching;
mod classes;
mod deduction;
mod description;
mod evaluation;
mod functions;
mod narrowing;
mod numbers;
mod oracle;
mod patience;
mod patterns;
mod periods;
mod premises;
mod propagators;
mod relation;
mod report;
mod texts;
mod theory;
mod words;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tenon_domains::language::{Language, Store};
use tenon_domains::{IntSet, MAX_INT};
use tenon_kernel::{Domains, Lit, Solver, View};

use crate::clause::post_all;
use crate::equal;
use crate::linear::{self, Sum};
pub use description::Description;
use propagators::{RuleWatcher, ShortestFirst, StringWatcher};
use relation::{Occurrence, Place, Relation};
use theory::{Node, Role, Rule, Theory};

/// A handle to the strings of one solver. All that it makes belongs to the open group.
#[derive(Clone)]
pub struct Strings(Arc<Mutex<Theory>>);

/// A statement about strings, each given by its code.
#[derive(Clone, Debug)]
pub enum Test {
    /// The string is in the language.
    Member(View, Language),
    /// The strings are the same.
    Equal(View, View),
    /// One string starts with another.
    Prefix {
        /// The longer one.
        whole: View,
        /// What it starts with.
        part: View,
    },
    /// One string ends with another.
    Suffix {
        /// The longer one.
        whole: View,
        /// What it ends with.
        part: View,
    },
    /// One string occurs in another.
    Contains {
        /// The longer one.
        whole: View,
        /// What occurs in it.
        part: View,
    },
}

impl Strings {
    /// The strings of `solver`.
    pub fn of(solver: &mut Solver) -> Self {
        Self(solver.shared())
    }

    fn lock(&self) -> MutexGuard<'_, Theory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Builds or queries languages. Those that `f` makes last as long as the solver. It must not use this handle.
    pub fn with_store<R>(&self, f: impl FnOnce(&mut Store) -> R) -> R {
        self.lock().oracle.lasting(|oracle| f(oracle.store()))
    }

    /// An estimate of the bytes of texts and languages that no retraction gives back.
    pub fn memory(&self) -> usize {
        let theory = self.lock();
        theory.texts.memory() + theory.oracle.lasting_memory() + theory.found_bytes
    }

    /// A new string in the language `declared`.
    pub fn variable(&self, solver: &mut Solver, declared: Language) -> View {
        let string = self.new_string(solver, Role::Variable);
        self.post_member(solver, Lit::TRUE, string, declared, true);
        string
    }

    /// The string that is always `text`.
    pub fn constant(&self, text: &str) -> View {
        View::constant(self.code(text))
    }

    /// The code of `text`, which is given one if it has none.
    pub fn code(&self, text: &str) -> i64 {
        self.lock().texts.intern(text)
    }

    /// The text that has this code, if one has.
    pub fn text(&self, code: i64) -> Option<Arc<str>> {
        self.lock().texts.get(code).map(|text| text.content.clone())
    }

    /// The number of characters of `s`.
    pub fn length(&self, solver: &mut Solver, s: View) -> View {
        let s = self.operand(solver, s);
        if let Some(node) = self.lock().nodes.get_mut(&s) {
            node.is_measured = true;
        }
        self.length_of(solver, s)
    }

    /// A language that has every text that `s` may still be.
    pub fn language(&self, domains: &Domains, s: View) -> Language {
        self.lock().language(domains, s)
    }

    /// Requires `test` to be as `holds` says, if `condition` is true.
    pub fn post(&self, solver: &mut Solver, condition: Lit, test: Test, holds: bool) {
        let (whole, part, place) = match test {
            Test::Member(s, language) => {
                let s = self.operand(solver, s);
                return self.post_member(solver, condition, s, language, holds);
            }
            Test::Equal(x, y) => return self.post_equal(solver, condition, [x, y], holds),
            Test::Prefix { whole, part } => (whole, part, Place::Start),
            Test::Suffix { whole, part } => (whole, part, Place::End),
            Test::Contains { whole, part } => (whole, part, Place::Anywhere),
        };
        let (whole, part) = (self.operand(solver, whole), self.operand(solver, part));
        self.post_occurrence(solver, condition, Occurrence { whole, part, place }, holds);
    }

    fn post_member(&self, solver: &mut Solver, condition: Lit, s: View, language: Language, holds: bool) {
        let language = if holds { language } else { self.with_store(|store| store.complement(language)) };
        if language != Language::ALL {
            self.add_rule(solver, condition, Relation::Member(s, language));
        }
    }

    fn post_equal(&self, solver: &mut Solver, condition: Lit, sides: [View; 2], holds: bool) {
        let [x, y] = sides.map(|side| self.operand(solver, side));
        if x == y {
            return post_all(solver, condition, [Lit::from(holds)]);
        }
        for (string, other) in [(x, y), (y, x)] {
            if let (Some(code), Some(text)) = (solver.constant(other), self.lasting_text(solver, other)) {
                post_all(solver, condition, [if holds { string.eq(code) } else { string.ne(code) }]);
                if text.len() <= texts::MAX_SPELLED {
                    let literal = self.with_store(|store| store.literal(&text));
                    self.post_member(solver, condition, string, literal, holds);
                }
                return;
            }
        }
        if holds {
            equal::post(solver, condition, x, y);
            self.compare_lengths(solver, condition, x, linear::Relation::Eq, y);
            self.add_rule(solver, condition, Relation::Equal(x, y));
        } else {
            // The disequality of integers would not do: it orders them, and codes without a text have no order.
            self.add_rule(solver, condition, Relation::Differ(x, y));
        }
    }

    fn post_occurrence(&self, solver: &mut Solver, condition: Lit, occurrence: Occurrence, holds: bool) {
        let Occurrence { whole, part, place } = occurrence;
        if whole == part {
            return post_all(solver, condition, [Lit::from(holds)]);
        }
        let spelled = |s| self.lasting_text(solver, s).filter(|text| text.len() <= texts::MAX_SPELLED);
        match (spelled(whole), spelled(part)) {
            (None, Some(text)) => {
                let wholes = self.with_store(|store| place.wholes_with(store, &text));
                self.post_member(solver, condition, whole, wholes, holds);
            }
            (Some(text), None) => {
                let parts = self.with_store(|store| place.parts_of(store, &text));
                self.post_member(solver, condition, part, parts, holds);
            }
            _ if holds => {
                self.compare_lengths(solver, condition, part, linear::Relation::Le, whole);
                self.add_rule(solver, condition, Relation::Has(occurrence));
            }
            _ => {
                let length = self.length_of(solver, part);
                post_all(solver, condition, [length.ge(1)]);
                self.add_rule(solver, condition, Relation::Lacks(occurrence));
            }
        }
    }

    fn compare_lengths(&self, solver: &mut Solver, condition: Lit, x: View, relation: linear::Relation, y: View) {
        let difference = Sum::from(self.length_of(solver, x)).plus(-1, self.length_of(solver, y));
        linear::post(solver, condition, difference, relation);
    }

    /// The text of `s`, if it is fixed for good.
    fn lasting_text(&self, solver: &Solver, s: View) -> Option<Arc<str>> {
        self.text(solver.constant(s)?)
    }

    /// A constant or a string of the theory that equals `code`, which may be any integer over codes.
    fn operand(&self, solver: &mut Solver, code: View) -> View {
        if let Some(value) = solver.constant(code) {
            return View::constant(value);
        }
        if self.lock().nodes.contains_key(&code) {
            return code;
        }
        let string = self.new_string(solver, Role::Function);
        equal::post(solver, Lit::TRUE, string, code);
        string
    }

    fn length_of(&self, solver: &Solver, operand: View) -> View {
        self.lock().length(solver.domains(), operand)
    }

    fn new_string(&self, solver: &mut Solver, role: Role) -> View {
        let naturals = IntSet::from(0..=MAX_INT);
        let (code, length, alive) = (solver.new_passive(&naturals), solver.new_passive(&naturals), alive(solver));
        self.lock().add_node(code, Node::new(length, alive, role));
        solver.post(StringWatcher { strings: self.clone(), code, length });
        if role == Role::Variable {
            solver.post(ShortestFirst { strings: self.clone(), code });
        }
        code
    }

    fn add_rule(&self, solver: &mut Solver, condition: Lit, relation: Relation) {
        if solver.truth(condition) != Some(false) {
            let alive = alive(solver);
            let id = self.lock().add_rule(Rule { alive, condition, relation: relation.clone() });
            let count = match relation {
                Relation::Has(Occurrence { part, place: Place::At(_), .. }) => Some(self.length_of(solver, part)),
                _ => None,
            };
            solver.post(RuleWatcher { strings: self.clone(), id, condition, relation, count });
        }
    }
}

/// A literal that is true as long as the open group lasts. A reason that has it is taken back with the group.
fn alive(solver: &mut Solver) -> Lit {
    if !solver.is_editable() {
        return Lit::TRUE;
    }
    let lit = solver.new_bool();
    solver.add_clause([lit]);
    lit
}
