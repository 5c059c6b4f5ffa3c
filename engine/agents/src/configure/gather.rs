//! Detecting that search has ended, and collecting the solution.
//!
//! One token travels among the agents with a version of each shared value. An agent holds it until its own constraints
//! are met by values that are at least as new, writes those in, and consents. A newer value cancels the consent of all
//! who read the older one. Once everyone consents, they have all accepted the same values, whatever is still in flight.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Deserialize, Serialize};
use tenon_network::Value;

use super::assignment::{Assignment, Datum, View};

/// How the values of an [`Output`] are arranged.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// The variable or the type with this name.
    Name(String),
    /// The entries or the rows of an array.
    List(Vec<Self>),
    /// An entry that is not there.
    Missing,
}

/// Something that an agent wants the solution to show.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Output {
    /// What it is shown as.
    pub label: String,
    /// What it consists of.
    pub layout: Layout,
}

impl Layout {
    pub(super) fn names(&self) -> Vec<&String> {
        match self {
            Self::Name(name) => vec![name],
            Self::List(items) => items.iter().flat_map(Self::names).collect(),
            Self::Missing => Vec::new(),
        }
    }
}

/// An agent's word that its constraints hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Consent {
    /// The shared names that it declares.
    pub reads: Vec<String>,
    pub outputs: Vec<Output>,
    /// The values of those of its outputs that are not shared.
    pub private: BTreeMap<String, Assignment>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gathering {
    pub shared: View,
    /// By position.
    pub consents: Vec<Option<Consent>>,
}

impl Gathering {
    pub fn new(roster: usize) -> Self {
        Self { shared: View::new(), consents: vec![None; roster] }
    }

    /// Whether it has a value for one of `names` that `view` has yet to hear of.
    pub fn is_ahead_of(&self, view: &View, names: &[String]) -> bool {
        let version = |view: &View, name| view.get(name).map(|proposal| proposal.version);
        names.iter().any(|name| version(&self.shared, name) > version(view, name))
    }

    pub fn sign(&mut self, position: usize, consent: Consent, view: &View) {
        let mut renewed = BTreeSet::new();
        for (name, proposal) in consent.reads.iter().filter_map(|name| view.get_key_value(name)) {
            if self.shared.get(name) != Some(proposal) {
                self.shared.insert(name.clone(), proposal.clone());
                renewed.insert(name);
            }
        }
        for other in &mut self.consents {
            other.take_if(|other| other.reads.iter().any(|name| renewed.contains(name)));
        }
        self.consents[position] = Some(consent);
    }

    /// The first agent whose consent is missing.
    pub fn next(&self) -> Option<usize> {
        self.consents.iter().position(Option::is_none)
    }

    /// None unless everyone has consented, and every output has its values.
    pub fn into_configuration(self) -> Option<Configuration> {
        let mut values: BTreeMap<_, _> = self.shared.into_iter().map(|(name, it)| (name, it.assignment)).collect();
        let (mut outputs, mut labels) = (Vec::new(), BTreeSet::new());
        for consent in self.consents {
            let consent = consent?;
            consent.private.into_iter().for_each(|(name, value)| _ = values.entry(name).or_insert(value));
            outputs.extend(consent.outputs.into_iter().filter(|output| labels.insert(output.label.clone())));
        }
        let is_whole = outputs.iter().flat_map(|output| output.layout.names()).all(|name| values.contains_key(name));
        is_whole.then_some(Configuration { outputs, values })
    }
}

impl fmt::Display for Gathering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {} consent", self.consents.iter().flatten().count(), self.consents.len())
    }
}

/// The solution of all agents together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    outputs: Vec<Output>,
    pub(super) values: BTreeMap<String, Assignment>,
}

impl Configuration {
    /// What the agents want shown, in their order, and each label once.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// The value of a variable that is shared or an output. An object is given by its key, as a string.
    pub fn value(&self, variable: &str) -> Option<Value> {
        if let Assignment::Value(value) = self.values.get(variable)? { value.value() } else { None }
    }

    /// The names of a type's attributes, and their values in each instance. A port has the index of its target.
    pub fn instances(&self, component: &str) -> Option<(&[String], Vec<Vec<Value>>)> {
        let Assignment::Instances(instances) = self.values.get(component)? else { return None };
        let rows = instances.rows.iter().map(|row| row.iter().map(Datum::value).collect());
        Some((&instances.attributes, rows.collect::<Option<_>>()?))
    }
}
