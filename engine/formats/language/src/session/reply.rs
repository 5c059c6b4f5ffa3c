//! What a statement answers, before it is written as text or as JSON.

use std::fmt;
use std::sync::Arc;

use tenon_network::{Allen, Consistency, IntSet, Language, RealSet, Status, Value};

use crate::syntax::string_literal;

/// The answer to one statement.
#[derive(Debug)]
pub enum Reply {
    /// The edit was made.
    Done,
    /// To `propagate`.
    Propagated(Consistency),
    /// To `changed`: the names of the variables whose domains changed since it was last asked.
    Changed(Consistency, Vec<String>),
    /// To `show` and `options`.
    Domain {
        /// The variable or the array.
        name: String,
        /// Its values.
        domain: Tree<Domain>,
        /// For `options`: whether no limit cut the list short.
        complete: Option<bool>,
    },
    /// To `relations`.
    Relations {
        /// The names of the two events.
        events: [String; 2],
        /// Those that the first has to the second in some solution.
        relations: Allen,
        /// Whether no limit cut the list short.
        complete: bool,
    },
    /// To `why`.
    Why(Verdict),
    /// To `solve` and `count`.
    Answer(Solved),
    /// To `compromises`.
    Compromises {
        /// The best sets of preferences that can be kept together, by name.
        sets: Vec<Vec<String>>,
        /// Whether no limit cut the list short.
        complete: bool,
    },
    /// To `query`.
    Derived(Derived),
    /// To `help`.
    Help(String),
}

/// What became of a query.
#[derive(Debug)]
pub enum Derived {
    /// The network now holds a derivation with a solution. These are the query's own variables, with their terms.
    Found(Vec<(String, String)>),
    /// There is none, and the network is now unsatisfiable.
    Impossible,
    /// It was stopped, for this cause, and nothing has changed.
    Unknown(String),
}

/// Whether the network forces a claim.
#[derive(Debug)]
pub enum Verdict {
    /// It does.
    Forced(Because),
    /// It does not, as this solution shows.
    Refuted(Bindings),
    /// A limit came first.
    Unknown,
}

/// Constraints that cannot hold together, or that force a claim.
#[derive(Debug)]
pub struct Because {
    /// Their names, oldest first.
    pub constraints: Vec<String>,
    /// The assumptions that take part, as they were written.
    pub assumptions: Vec<String>,
    /// Whether it is known that none can be left out.
    pub minimal: bool,
}

/// The result of a search.
#[derive(Debug)]
pub struct Solved {
    /// What was found.
    pub status: Status,
    /// Whether the search was exhausted.
    pub complete: bool,
    /// How many solutions were found. With an objective, only the best count.
    pub count: u64,
    /// The best value of the objective.
    pub objective: Option<Value>,
    /// For a real objective, how far from the optimum that is at most.
    pub gap: Option<f64>,
    /// Why the answer is unknown or not complete, unless a time limit is why.
    pub cause: Option<String>,
    /// Whether all optimal solutions, or several, were asked for, and not just one.
    pub lists_optima: bool,
    /// Left out by `count`.
    pub solutions: Option<Vec<Bindings>>,
    /// The reduced basis of each of `solutions`, over its algebraic variables.
    pub bases: Vec<Vec<String>>,
    /// Under preferences: the names of those that the first solution gives up.
    pub violated: Option<Vec<String>>,
    /// Why there is no solution.
    pub conflict: Option<Because>,
}

/// The outputs of one solution, by name.
pub type Bindings = Vec<(Arc<str>, Tree<Value>)>;

/// The values that a variable has left.
#[derive(Debug)]
pub enum Domain {
    /// Of an integer variable.
    Ints(IntSet),
    /// Of a real variable.
    Reals(RealSet),
    /// Of a string variable, unless they are listed.
    Strings(Language),
    /// Of an object: the keys of those that it can be, or `None` while no plugin has named them.
    Objects(Option<Vec<String>>),
    /// Of an event.
    Event {
        /// The first and the last start of each run.
        starts: Vec<(i64, i64)>,
        /// From one start in a run to the next.
        step: i64,
        /// How long it lasts.
        duration: i64,
    },
    /// Of an algebraic variable with no unique value: the members of the basis that mention it.
    Equations(Vec<String>),
    /// Of any other.
    Values(Vec<Value>),
}

/// Something for one variable, or for each of an array. It displays as the language writes an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree<T> {
    /// For a variable.
    Leaf(T),
    /// For an array: its entries, or its rows.
    List(Vec<Self>),
    /// For an instance of a component type: its attributes and ports, by name.
    Record(Vec<(Arc<str>, Self)>),
    /// For an entry that was retracted, or an attribute that has no value.
    Missing,
}

impl<T> Tree<T> {
    pub(crate) fn try_map<U, E>(&self, convert: &mut impl FnMut(&T) -> Result<U, E>) -> Result<Tree<U>, E> {
        Ok(match self {
            Self::Leaf(leaf) => Tree::Leaf(convert(leaf)?),
            Self::List(items) => Tree::List(items.iter().map(|item| item.try_map(convert)).collect::<Result<_, E>>()?),
            Self::Record(fields) => {
                let converted = fields.iter().map(|(name, field)| Ok((name.clone(), field.try_map(convert)?)));
                Tree::Record(converted.collect::<Result<_, E>>()?)
            }
            Self::Missing => Tree::Missing,
        })
    }

    pub(crate) fn filter_map<U>(&self, convert: &impl Fn(&T) -> Option<U>) -> Tree<U> {
        match self {
            Self::Leaf(leaf) => convert(leaf).map_or(Tree::Missing, Tree::Leaf),
            Self::List(items) => Tree::List(items.iter().map(|item| item.filter_map(convert)).collect()),
            Self::Record(fields) => {
                Tree::Record(fields.iter().map(|(name, field)| (name.clone(), field.filter_map(convert))).collect())
            }
            Self::Missing => Tree::Missing,
        }
    }

    /// What there is for each variable, row after row.
    pub fn leaves(&self) -> impl Iterator<Item = &T> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Leaf(leaf) => return Some(leaf),
                    Self::List(items) => pending.extend(items.iter().rev()),
                    Self::Record(fields) => pending.extend(fields.iter().rev().map(|(_, field)| field)),
                    Self::Missing => {}
                }
            }
        })
    }
}

/// What displays as the language writes it.
struct Written<'a>(&'a Value);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::String(text) => f.write_str(&string_literal(text)),
            other => other.fmt(f),
        }
    }
}

impl fmt::Display for Tree<Value> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(leaf) => Written(leaf).fmt(f),
            Self::Record(fields) => record(f, fields),
            Self::List(items) => listed(f, ["[", "]"], items),
            Self::Missing => f.write_str("_"),
        }
    }
}

impl fmt::Display for Tree<Domain> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(leaf) => leaf.fmt(f),
            Self::Record(fields) => record(f, fields),
            Self::List(items) => listed(f, ["[", "]"], items),
            Self::Missing => f.write_str("_"),
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ints(set) => set.fmt(f),
            Self::Reals(set) => set.fmt(f),
            // It is no literal, as it may use `&` and `~`, which patterns in a model do not have.
            Self::Strings(language) => write!(f, "/{language}/"),
            Self::Objects(None) => f.write_str("open"),
            Self::Objects(Some(keys)) => listed(f, ["{", "}"], keys),
            Self::Event { starts, step, duration } => {
                let run = |&(first, last): &(i64, i64)| match step {
                    _ if first == last => first.to_string(),
                    1 => format!("{first}..{last}"),
                    _ => format!("{first}..{last} step {step}"),
                };
                listed(f, ["starts in {", "}"], starts.iter().map(run))?;
                write!(f, " and lasts {duration}")
            }
            Self::Equations(equations) if equations.is_empty() => f.write_str("free"),
            Self::Equations(equations) => listed(f, ["{", "}"], equations),
            Self::Values(values) => listed(f, ["{", "}"], values.iter().map(Written)),
        }
    }
}

fn record(f: &mut fmt::Formatter<'_>, fields: &[(Arc<str>, impl fmt::Display)]) -> fmt::Result {
    listed(f, ["{", "}"], fields.iter().map(|(name, field)| format!("{name}: {field}")))
}

fn listed(
    f: &mut fmt::Formatter<'_>,
    [open, close]: [&str; 2],
    items: impl IntoIterator<Item: fmt::Display>,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.into_iter().enumerate() {
        write!(f, "{}{item}", if index == 0 { "" } else { ", " })?;
    }
    f.write_str(close)
}
