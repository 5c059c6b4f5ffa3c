//! The shape of a file, as serde reads and writes it.
//!
//! Every name in a file is spelled out here, so that renaming an identifier changes no file. None of them may ever
//! change its meaning or go away. An addition raises [`VERSION`].

mod expression;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

pub use self::expression::{Argument, Call, CallSort, Expression, Operation, Polynomial, RealFunction};

/// The value of the key `format`.
pub const MARKER: &str = "tenon-network";
/// The latest version of the format.
pub const VERSION: u64 = 1;

/// A whole file. Its entries stay text until their turn comes, so that each has a place for its errors.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a saved network")]
pub struct File<'a> {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    #[serde(rename = "order", borrow, default)]
    pub order: Vec<&'a RawValue>,
    #[serde(rename = "plugins", borrow, default)]
    pub plugins: Vec<&'a RawValue>,
    #[serde(rename = "languages", borrow, default)]
    pub languages: Vec<&'a RawValue>,
    #[serde(rename = "variables", borrow)]
    pub variables: Vec<&'a RawValue>,
    #[serde(rename = "components", borrow, default)]
    pub components: Vec<&'a RawValue>,
    #[serde(rename = "shared", borrow, default)]
    pub shared: Vec<&'a RawValue>,
    #[serde(rename = "constraints", borrow)]
    pub constraints: Vec<&'a RawValue>,
    #[serde(rename = "objective", borrow)]
    pub objective: Option<&'a RawValue>,
    #[serde(rename = "comparator", default)]
    pub comparator: Option<Comparator>,
    #[serde(rename = "monomial_order", default)]
    pub monomial_order: Option<Order>,
    #[serde(rename = "session", borrow)]
    pub session: Option<&'a RawValue>,
}

/// Least and greatest values, both included.
pub type Ranges = Vec<(i64, i64)>;

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a symbol or a row")]
pub enum Listed {
    Symbol(String),
    Row(Vec<Cell>),
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected an integer or a symbol")]
pub enum Cell {
    Int(i64),
    Symbol(String),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a variable")]
pub struct Variable {
    #[serde(rename = "name", default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(rename = "domain")]
    pub domain: Domain,
}

/// A sort, and values in the notation of that sort.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Domain {
    #[serde(rename = "bool")]
    Bool(Vec<bool>),
    #[serde(rename = "int")]
    Int(Ranges),
    #[serde(rename = "symbol")]
    Symbol(Vec<String>),
    #[serde(rename = "tuple")]
    Tuple {
        #[serde(rename = "slots")]
        slots: Vec<SlotSort>,
        #[serde(rename = "rows")]
        rows: Vec<Vec<Cell>>,
    },
    #[serde(rename = "event")]
    Event {
        #[serde(rename = "earliest_start")]
        earliest_start: i64,
        #[serde(rename = "latest_end")]
        latest_end: i64,
        #[serde(rename = "duration")]
        duration: i64,
        #[serde(rename = "step")]
        step: i64,
    },
    /// A position in `languages`.
    #[serde(rename = "string")]
    Text(usize),
    /// Intervals. An end that is absent is infinite.
    #[serde(rename = "real")]
    Real(Vec<[Option<End>; 2]>),
    #[serde(rename = "algebraic")]
    Algebraic,
    #[serde(rename = "algebraic_bool")]
    AlgebraicBool,
    #[serde(rename = "object")]
    Object {
        #[serde(rename = "plugin")]
        plugin: String,
        #[serde(rename = "type")]
        kind: String,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a component type")]
pub struct ComponentEntry {
    #[serde(rename = "name", default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(rename = "limit")]
    pub limit: u64,
    #[serde(rename = "fields")]
    pub fields: Vec<FieldEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an attribute or a port")]
pub struct FieldEntry {
    #[serde(rename = "name", default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(rename = "domain")]
    pub domain: FieldValues,
}

#[derive(Serialize, Deserialize)]
pub enum FieldValues {
    #[serde(rename = "bool")]
    Bool(Vec<bool>),
    #[serde(rename = "int")]
    Int(Ranges),
    #[serde(rename = "symbol")]
    Symbol(Vec<String>),
    /// A position in `components`.
    #[serde(rename = "port")]
    Port(usize),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a plugin")]
pub struct PluginEntry {
    #[serde(rename = "label")]
    pub label: String,
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "settings")]
    pub settings: Vec<(String, String)>,
    #[serde(rename = "folder")]
    pub folder: std::path::PathBuf,
}

/// An end of an interval, as a decimal or a fraction.
#[derive(Serialize, Deserialize)]
pub enum End {
    #[serde(rename = "closed")]
    Closed(String),
    #[serde(rename = "open")]
    Open(String),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Order {
    #[serde(rename = "lex")]
    Lex,
    #[serde(rename = "grlex")]
    GradedLex,
    #[serde(rename = "grevlex")]
    GradedReverseLex,
}

/// Numbers are positions of earlier entries, except for the counts of a `repeat`.
#[derive(Serialize, Deserialize)]
pub enum LanguageEntry {
    #[serde(rename = "pattern")]
    Pattern(String),
    #[serde(rename = "literal")]
    Literal(String),
    #[serde(rename = "class")]
    Class(Vec<(char, char)>),
    #[serde(rename = "concat")]
    Concat(Vec<usize>),
    #[serde(rename = "repeat")]
    Repeat(usize, u64, Option<u64>),
    #[serde(rename = "union")]
    Union(Vec<usize>),
    #[serde(rename = "intersection")]
    Intersection(Vec<usize>),
    #[serde(rename = "complement")]
    Complement(usize),
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum SlotSort {
    #[serde(rename = "int")]
    Int,
    #[serde(rename = "symbol")]
    Symbol,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a constraint")]
pub struct Constraint {
    #[serde(rename = "name", default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    #[serde(rename = "condition")]
    pub condition: Expression,
    /// The level and the weight, if it is a preference.
    #[serde(rename = "prefer", default, skip_serializing_if = "Option::is_none")]
    pub strength: Option<(u32, u64)>,
}

/// The default has no name.
#[derive(Deserialize)]
pub enum Comparator {
    #[serde(rename = "weighted")]
    Weighted,
}

#[derive(Serialize, Deserialize)]
pub enum Objective {
    #[serde(rename = "minimize")]
    Minimize(Expression),
    #[serde(rename = "maximize")]
    Maximize(Expression),
}
