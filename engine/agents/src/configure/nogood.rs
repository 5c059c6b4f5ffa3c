//! Nogoods: facts about shared values that cannot all be true in a solution.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::assignment::{Assignment, Datum, View, instances, ranges};
use super::declaration::Directory;
use super::joined;

/// The kind of nogood that an agent infers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Nogoods {
    /// About any instances of a type, where that can be proved, and otherwise ground.
    #[default]
    Generic,
    /// About the instances with given indices. It is there to be compared with.
    Ground,
}

/// Stands for something that may be relaxed, and tells nothing of what a constraint says.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reference {
    /// A constraint of one agent.
    Constraint {
        /// The agent's position.
        agent: usize,
        /// The constraint's place among the agent's own, from 1.
        number: usize,
    },
    /// That a type has no more instances than its owner has announced.
    NoMore {
        /// The type.
        component: String,
        /// How many were announced.
        made: i64,
    },
}

/// Facts that no solution has all of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nogood {
    pub(super) facts: Vec<Fact>,
    pub(super) references: BTreeSet<Reference>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Bound {
    AtLeast(i64),
    AtMost(i64),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    /// For integers. Both ends are included.
    Between(i64, i64),
    /// For Booleans, symbols, and the index of a port's target.
    Is(Datum),
}

/// Something that may be true of one instance. A list of them is a pattern, and matches where all are true.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Test {
    Attribute {
        name: String,
        condition: Condition,
    },
    /// The instance that `port` points at matches `pattern`.
    Target {
        port: String,
        pattern: Vec<Test>,
    },
    /// The number of instances of `component` that match `pattern`, and whose `port` points at this one.
    Sources {
        component: String,
        port: String,
        pattern: Vec<Test>,
        bound: Bound,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fact {
    Variable {
        name: String,
        condition: Condition,
    },
    /// The number of instances that match. With an empty pattern it is the type's counter.
    Count {
        component: String,
        pattern: Vec<Test>,
        bound: Bound,
    },
    Sum {
        component: String,
        attribute: String,
        bound: Bound,
    },
    /// The instance with `index` exists, and its attribute meets the condition. It is the only ground fact.
    Instance {
        component: String,
        index: i64,
        attribute: String,
        condition: Condition,
    },
}

impl Nogood {
    /// What it rests on.
    pub fn references(&self) -> impl Iterator<Item = &Reference> {
        self.references.iter()
    }

    /// Whether it names no instance by its index.
    pub fn is_generic(&self) -> bool {
        !self.facts.iter().any(|fact| matches!(fact, Fact::Instance { .. }))
    }

    /// The variables and types that it speaks of, but for those that it reaches only as the target of a port.
    pub(super) fn names(&self) -> BTreeSet<&str> {
        let (mut names, mut pending) = (BTreeSet::new(), Vec::new());
        for fact in &self.facts {
            names.insert(fact.subject());
            if let Fact::Count { pattern, .. } = fact {
                pending.extend(pattern);
            }
        }
        while let Some(test) = pending.pop() {
            match test {
                Test::Attribute { .. } => {}
                Test::Target { pattern, .. } => pending.extend(pattern),
                Test::Sources { component, pattern, .. } => {
                    names.insert(component);
                    pending.extend(pattern);
                }
            }
        }
        names
    }
}

impl Fact {
    pub fn counter(component: &str, bound: Bound) -> Self {
        Self::Count { component: component.into(), pattern: Vec::new(), bound }
    }

    pub fn subject(&self) -> &str {
        let (Self::Variable { name, .. }
        | Self::Count { component: name, .. }
        | Self::Sum { component: name, .. }
        | Self::Instance { component: name, .. }) = self;
        name
    }

    /// The attribute that a ground fact is about.
    pub fn attribute(&self) -> Option<&str> {
        if let Self::Instance { attribute, .. } = self { Some(attribute) } else { None }
    }
}

impl Bound {
    fn admits(self, value: i128) -> bool {
        match self {
            Self::AtLeast(min) => value >= min.into(),
            Self::AtMost(max) => value <= max.into(),
        }
    }
}

impl Condition {
    pub fn admits(&self, datum: &Datum) -> bool {
        match self {
            Self::Between(min, max) => datum.int().is_some_and(|value| (*min..=*max).contains(&value)),
            Self::Is(value) => value == datum,
        }
    }
}

/// Values, with the declarations by which facts about them are read.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub directory: &'a Directory,
    pub view: &'a View,
}

impl Scene<'_> {
    pub fn holds(self, fact: &Fact) -> bool {
        match fact {
            Fact::Variable { name, condition } => {
                let assignment = self.view.get(name).map(|proposal| &proposal.assignment);
                matches!(assignment, Some(Assignment::Value(value)) if condition.admits(value))
            }
            Fact::Count { component, pattern, bound } => {
                bound.admits(self.indices(component).filter(|&at| self.matches(component, at, pattern)).count() as i128)
            }
            Fact::Sum { component, attribute, bound } => bound.admits(self.sum(component, attribute)),
            Fact::Instance { component, index, attribute, condition } => {
                self.get(component, *index, attribute).is_some_and(|value| condition.admits(value))
            }
        }
    }

    pub fn count(self, component: &str) -> i64 {
        instances(self.view, component).map_or(0, |instances| instances.count())
    }

    pub fn indices(self, component: &str) -> std::ops::RangeInclusive<i64> {
        1..=self.count(component)
    }

    pub fn get(&self, component: &str, index: i64, attribute: &str) -> Option<&Datum> {
        instances(self.view, component)?.get(index, attribute)
    }

    pub fn sum(self, component: &str, attribute: &str) -> i128 {
        self.indices(component).filter_map(|at| self.get(component, at, attribute)?.int()).map(i128::from).sum()
    }

    /// The instances of `component` whose `port` points at `target`.
    pub fn sources(self, component: &str, port: &str, target: i64) -> Vec<i64> {
        self.indices(component).filter(|&at| self.get(component, at, port) == Some(&Datum::Int(target))).collect()
    }

    fn matches(self, component: &str, index: i64, pattern: &[Test]) -> bool {
        pattern.iter().all(|test| match test {
            Test::Attribute { name, condition } => {
                self.get(component, index, name).is_some_and(|value| condition.admits(value))
            }
            Test::Target { port, pattern } => {
                let target = self.directory.target(component, port);
                let at = self.get(component, index, port).and_then(Datum::int);
                target.zip(at).is_some_and(|(target, at)| self.matches(target, at, pattern))
            }
            Test::Sources { component, port, pattern, bound } => {
                let sources = self.sources(component, port, index).into_iter();
                bound.admits(sources.filter(|&at| self.matches(component, at, pattern)).count() as i128)
            }
        })
    }
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constraint { agent, number } => write!(f, "#{}.{number}", agent.saturating_add(1)),
            Self::NoMore { component, made } => write!(f, "#{component}:{made}"),
        }
    }
}

impl fmt::Display for Nogood {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}) by [{}]", joined(&self.facts, " and "), joined(&self.references, " "))
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(min) => write!(f, "at least {min}"),
            Self::AtMost(0) => f.write_str("no"),
            Self::AtMost(max) => write!(f, "at most {max}"),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Between(min, max) if min == max => write!(f, "= {min}"),
            Self::Between(min, max) => write!(f, "in {}", ranges(&[(*min, *max)])),
            Self::Is(value) => write!(f, "= {value}"),
        }
    }
}

/// A space and the tests in braces, or nothing if there are none.
fn braced(pattern: &[Test]) -> String {
    if pattern.is_empty() { String::new() } else { format!(" {{{}}}", joined(pattern, ", ")) }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Attribute { name, condition } => write!(f, "{name} {condition}"),
            Self::Target { port, pattern } => write!(f, "{port}{}", braced(pattern)),
            Self::Sources { component, port, pattern, bound } => {
                write!(f, "{port} of {bound} {component}{}", braced(pattern))
            }
        }
    }
}

impl fmt::Display for Fact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable { name, condition } => write!(f, "{name} {condition}"),
            Self::Count { component, pattern, bound } => write!(f, "{bound} {component}{}", braced(pattern)),
            Self::Sum { component, attribute, bound: Bound::AtMost(max) } => {
                write!(f, "{component}.{attribute} adds up to at most {max}")
            }
            Self::Sum { component, attribute, bound } => write!(f, "{component}.{attribute} adds up to {bound}"),
            Self::Instance { component, index, attribute, condition } => {
                write!(f, "{component}[{index}].{attribute} {condition}")
            }
        }
    }
}
