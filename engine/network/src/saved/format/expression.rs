//! The shape of an expression in a file.

use serde::{Deserialize, Serialize};

use super::Ranges;
use crate::saved::Item;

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
