//! The shape of a file, as serde reads and writes it.
//!
//! Every name in a file is spelled out here, so that renaming an identifier changes no file. None of them may ever
//! change its meaning or go away. An addition raises [`VERSION`].

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::Item;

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
pub enum RealFunction {
    #[serde(rename = "add")]
    Add,
    #[serde(rename = "neg")]
    Negate,
    #[serde(rename = "mul")]
    Product,
    #[serde(rename = "div")]
    Quotient,
    #[serde(rename = "pow")]
    Power,
    #[serde(rename = "powi")]
    WholePower(i32),
    #[serde(rename = "sqrt")]
    Sqrt,
    #[serde(rename = "exp")]
    Exp,
    #[serde(rename = "log")]
    Ln,
    #[serde(rename = "sin")]
    Sin,
    #[serde(rename = "cos")]
    Cos,
    #[serde(rename = "tan")]
    Tan,
    #[serde(rename = "abs")]
    Abs,
    #[serde(rename = "min")]
    Min,
    #[serde(rename = "max")]
    Max,
    #[serde(rename = "floor")]
    Floor,
    #[serde(rename = "ceil")]
    Ceil,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Polynomial {
    #[serde(rename = "add")]
    Add,
    #[serde(rename = "neg")]
    Negate,
    #[serde(rename = "mul")]
    Multiply,
    #[serde(rename = "pow")]
    Power(u32),
    #[serde(rename = "and")]
    And,
    #[serde(rename = "or")]
    Or,
    #[serde(rename = "xor")]
    Xor,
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

/// What a plugin's function takes or gives.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum CallSort {
    #[serde(rename = "int")]
    Int,
    #[serde(rename = "bool")]
    Bool,
    #[serde(rename = "real")]
    Real,
    #[serde(rename = "string")]
    Text,
    #[serde(rename = "object")]
    Object,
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

pub type Expression = Item<Operation>;
type Pair = [Expression; 2];

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Operation {
    #[serde(rename = "var")]
    Variable(usize),
    #[serde(rename = "shared")]
    Shared(usize),
    #[serde(rename = "symbol")]
    Symbol(String),
    #[serde(rename = "slot")]
    Slot {
        #[serde(rename = "var")]
        variable: usize,
        #[serde(rename = "index")]
        index: u32,
    },
    #[serde(rename = "add")]
    Add(Vec<Expression>),
    #[serde(rename = "neg")]
    Negate(Expression),
    #[serde(rename = "linear")]
    Weighted(Vec<(i64, Expression)>),
    #[serde(rename = "mul")]
    Product(Pair),
    #[serde(rename = "div")]
    Quotient(Pair),
    #[serde(rename = "rem")]
    Remainder(Pair),
    #[serde(rename = "pow")]
    Power(Pair),
    #[serde(rename = "abs")]
    Magnitude(Expression),
    #[serde(rename = "min")]
    Minimum(Vec<Expression>),
    #[serde(rename = "max")]
    Maximum(Vec<Expression>),
    #[serde(rename = "element")]
    Element(Expression, Vec<Expression>),
    #[serde(rename = "if")]
    If([Expression; 3]),
    #[serde(rename = "eq")]
    Eq(Pair),
    #[serde(rename = "ne")]
    Ne(Pair),
    #[serde(rename = "lt")]
    Lt(Pair),
    #[serde(rename = "le")]
    Le(Pair),
    #[serde(rename = "gt")]
    Gt(Pair),
    #[serde(rename = "ge")]
    Ge(Pair),
    #[serde(rename = "in")]
    In(Expression, Ranges),
    /// The numbers are positions in `variables`.
    #[serde(rename = "allen")]
    Allen(usize, String, usize),
    #[serde(rename = "not")]
    Not(Expression),
    #[serde(rename = "and")]
    And(Vec<Expression>),
    #[serde(rename = "or")]
    Or(Vec<Expression>),
    #[serde(rename = "library")]
    Library {
        #[serde(rename = "name")]
        name: String,
        #[serde(rename = "arguments")]
        arguments: Vec<Argument>,
    },
    #[serde(rename = "call")]
    Call(Box<Call>),
    #[serde(rename = "string")]
    Text(String),
    #[serde(rename = "concat")]
    Concat(Vec<Expression>),
    #[serde(rename = "substring")]
    Substring([Expression; 3]),
    #[serde(rename = "to_string")]
    Decimal(Expression, usize),
    #[serde(rename = "len")]
    Length(Expression),
    #[serde(rename = "matches")]
    Matches(Expression, usize),
    #[serde(rename = "starts_with")]
    Prefix(Pair),
    #[serde(rename = "ends_with")]
    Suffix(Pair),
    #[serde(rename = "contains")]
    Contains(Pair),
    #[serde(rename = "real")]
    Real(String),
    /// The ends are doubles, as text that reads back exactly.
    #[serde(rename = "between")]
    Enclosed([String; 2]),
    #[serde(rename = "to_real")]
    ToReal(Expression),
    #[serde(rename = "math")]
    Math(RealFunction, Vec<Expression>),
    #[serde(rename = "rational")]
    Rational(String),
    #[serde(rename = "truth")]
    Truth(bool),
    #[serde(rename = "algebra")]
    Algebra(Polynomial, Vec<Expression>),
    /// Here and below, a `usize` that comes first is a position in `components`, and a `u64` tells binders apart.
    #[serde(rename = "count")]
    Count(usize),
    #[serde(rename = "bound")]
    Bound(usize, u64),
    #[serde(rename = "at")]
    At(usize, Expression),
    /// The number is a position among the fields of the instance's type.
    #[serde(rename = "get")]
    Get(Expression, usize),
    #[serde(rename = "index")]
    Index(Expression),
    #[serde(rename = "forall")]
    ForAll(usize, u64, Expression),
    #[serde(rename = "exists")]
    Exists(usize, u64, Expression),
    #[serde(rename = "sum_over")]
    SumOver(usize, u64, Expression, Expression),
    #[serde(rename = "min_over")]
    MinOver(usize, u64, Expression, Expression),
    #[serde(rename = "max_over")]
    MaxOver(usize, u64, Expression, Expression),
}

/// An argument of a library constraint.
#[derive(Serialize, Deserialize)]
pub enum Argument {
    #[serde(rename = "int")]
    Int(Expression),
    #[serde(rename = "bool")]
    Bool(Expression),
    #[serde(rename = "ints")]
    Ints(Vec<Expression>),
    #[serde(rename = "bools")]
    Bools(Vec<Expression>),
    #[serde(rename = "constants")]
    Constants(Vec<i64>),
    #[serde(rename = "set")]
    Set(Ranges),
    #[serde(rename = "real")]
    Real(Expression),
    #[serde(rename = "string")]
    Text(Expression),
    #[serde(rename = "object")]
    Object(Expression),
}

/// A call carries its signature, so that a plugin that has changed it since is noticed.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a call")]
pub struct Call {
    #[serde(rename = "plugin")]
    pub plugin: String,
    #[serde(rename = "function")]
    pub function: String,
    #[serde(rename = "arguments")]
    pub arguments: Vec<Argument>,
    #[serde(rename = "gives")]
    pub gives: CallSort,
}
