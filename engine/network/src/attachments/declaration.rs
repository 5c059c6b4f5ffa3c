//! What a plugin declares, and what its methods take and give, in safe and owned form.
//!
//! `boundary` makes these from the tables of the ABI, and nothing else in the engine sees those.

#![expect(missing_docs, reason = "only front ends see these, and most fields say all in their names")]

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

use tenon_domains::IntSet;

pub use super::plugin::{declaration_of, plugin_source, saved_folder, settings_of};

/// A plugin that has not been opened yet.
pub trait Source: Send + Sync {
    fn name(&self) -> &str;

    fn doc(&self) -> &str;

    /// The settings that it takes.
    fn settings(&self) -> Vec<Setting>;

    /// Opens it. A setting that is a path is relative to `folder`. An error is the cause, for people.
    fn open(&self, settings: &[(String, String)], folder: &Path) -> Result<Declaration, String>;
}

/// A setting that a plugin takes.
#[derive(Clone, Debug)]
pub struct Setting {
    pub name: String,
    pub doc: String,
    pub is_required: bool,
}

/// An opened plugin. All its indices are in range, and its forms suit their kinds.
pub struct Declaration {
    pub relations: Vec<Relation>,
    pub types: Vec<ObjectType>,
    /// Tells it to forget what it knows of the world.
    pub refresh: Box<dyn Fn() -> Result<(), String> + Send + Sync>,
}

/// A function, seen as a relation between its arguments and its value.
pub struct Relation {
    /// A member's name does not include its type's.
    pub name: String,
    pub doc: String,
    /// The type that it is an attribute or a member function of. Its first argument is then `this`.
    pub owner: Option<usize>,
    /// The arguments in order, and then the value.
    pub variables: Vec<(String, Kind)>,
    pub methods: Vec<Method>,
}

pub struct ObjectType {
    pub name: String,
    pub doc: String,
    /// Positions of relations whose one argument is `this`. Each has a method that gives the value from the object.
    pub attributes: Vec<usize>,
    /// The position in `attributes` of the one that is the key, if one is.
    pub key: Option<usize>,
    /// What holds for every variable of the type, which is their variable 0: methods that find objects from
    /// attributes, and methods that narrow attributes.
    pub methods: Vec<Method>,
}

/// Computes what one variable can be from the domains of some variables.
pub struct Method {
    pub name: String,
    pub reads: Vec<Port>,
    pub gives: Port,
    /// It never says "no value" or "cannot tell".
    pub always_answers: bool,
    /// Gets one input for each port that it reads. An error says what happened: "failed: …", "panicked: …" or "broke
    /// the interface: …". A verdict suits the form and the kind of `gives`.
    pub code: Box<Code>,
}

pub type Code = dyn Fn(&[Input]) -> Result<Verdict, String> + Send + Sync;

/// One place in a method's signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Port {
    pub variable: usize,
    /// If so, the port is this attribute of the variable, by its position in the type's `attributes`.
    pub attribute: Option<usize>,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Int,
    Real,
    Text,
    /// By the position of its type.
    Object(usize),
}

/// The shape in which a domain is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    One,
    Set,
    /// Of Booleans, integers or reals.
    Interval,
    /// A result only.
    Lower,
    /// A result only.
    Upper,
    /// Of strings.
    Language,
    /// An argument only: the method never waits for it, and gets [`Input::Known`].
    Known,
}

/// One value.
#[derive(Clone, Debug)]
pub enum Datum {
    Bool(bool),
    Int(i64),
    /// Never NaN.
    Real(f64),
    Text(Arc<str>),
    Object(Object),
}

/// An argument of a method.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    One(Datum),
    Set(Arc<[Datum]>),
    /// Both ends are included. Those of reals may be infinite.
    Interval(Datum, Datum),
    Language(Arc<Pattern>),
    Known(Arc<Known>),
}

/// A superset of the strings that a variable has left.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    /// Patterns in the syntax of the `regex` crate, at least one. Each string matches each of them as a whole.
    pub all_of: Vec<String>,
    /// Each string begins with this.
    pub prefix: String,
}

/// Whatever is known of a variable. If anything is, a variable that has no value is ruled out.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Known {
    pub min: Option<Datum>,
    pub max: Option<Datum>,
    /// Its values, if they are few.
    pub values: Option<Vec<Datum>>,
    pub pattern: Option<Pattern>,
}

/// What a method says of the variable that it gives.
#[derive(Clone, Debug)]
pub enum Verdict {
    One(Datum),
    /// Not empty, in any order, and maybe with repeats. Integers come as [`Integers`](Self::Integers).
    Set(Vec<Datum>),
    Integers(IntSet),
    /// Ends that are included and not crossed. An end that is absent is no bound.
    Within(Option<Datum>, Option<Datum>),
    /// A pattern, which may be malformed.
    Language(String),
    NoValue,
    CannotTell,
}

/// An object of a plugin. Two of one type are the same if their keys are.
#[derive(Clone)]
pub struct Object(pub(crate) Arc<Held>);

pub(crate) struct Held {
    pub key: Box<str>,
    /// Dropping it hands the object back to the code that made it.
    pub handle: Box<dyn Any + Send + Sync>,
}

impl Object {
    /// What identifies it within its type.
    pub fn key(&self) -> &str {
        &self.0.key
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Object {}

impl Ord for Object {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.key().cmp(other.key())
    }
}

impl PartialOrd for Object {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Object {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// Shows its key.
impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(f)
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(f)
    }
}

impl PartialEq for Datum {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Real(a), Self::Real(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Datum {}

impl Hash for Datum {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Bool(value) => value.hash(state),
            Self::Int(value) => value.hash(state),
            // Adding zero gives both zeros one sign.
            Self::Real(value) => (value + 0.0).to_bits().hash(state),
            Self::Text(text) => text.hash(state),
            Self::Object(object) => object.hash(state),
        }
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Real(value) => write!(f, "{value:?}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Object(object) => f.write_str(object.key()),
        }
    }
}
