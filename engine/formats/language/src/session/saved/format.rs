//! The shape of a file's `session`, as `docs/saved.md` specifies it.
//!
//! Every name in a file is spelled out here, so that renaming an identifier changes no file. None of them may ever
//! change its meaning or go away. An addition raises the version of the file.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use tenon_network::saved::Item;

/// Opening leaves the entries as text, so that each has a place for its errors.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a session")]
pub struct Section<Names, Outputs> {
    #[serde(rename = "attachments", default, skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<Attachment>,
    #[serde(rename = "names")]
    pub names: Names,
    #[serde(rename = "outputs")]
    pub outputs: Outputs,
    #[serde(rename = "rules", default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
}

/// The statement of one clause, and the place where that stood.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a rule")]
pub struct Rule {
    #[serde(rename = "text")]
    pub text: String,
    #[serde(rename = "file")]
    pub file: String,
    #[serde(rename = "line")]
    pub line: u32,
    #[serde(rename = "column")]
    pub column: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a name and its meaning")]
pub struct Name {
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "is")]
    pub meaning: Meaning,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Meaning {
    #[serde(rename = "constant")]
    Constant(Constant),
    #[serde(rename = "type")]
    Type {
        #[serde(rename = "values")]
        values: Values,
        #[serde(rename = "where")]
        conditions: Vec<String>,
    },
    #[serde(rename = "variables")]
    Variables {
        #[serde(rename = "axes")]
        axes: Vec<Axis>,
        #[serde(rename = "sort")]
        sort: Sort,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a name and its plugin or function")]
pub struct Attachment {
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "is")]
    pub code: Code,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Code {
    #[serde(rename = "plugin")]
    Plugin {
        #[serde(rename = "name")]
        name: String,
        #[serde(rename = "settings")]
        settings: Vec<(String, String)>,
        /// Relative to the folder of the file, unless it lies outside that.
        #[serde(rename = "folder")]
        folder: PathBuf,
    },
    /// The statement that declares it, the place where that stood, and the constants that its scripts name.
    #[serde(rename = "function")]
    Function {
        #[serde(rename = "text")]
        text: String,
        #[serde(rename = "file")]
        file: String,
        #[serde(rename = "line")]
        line: u32,
        #[serde(rename = "column")]
        column: u32,
        #[serde(rename = "constants")]
        constants: Vec<(String, Constant)>,
    },
}

pub type Constant = Item<Compound>;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Compound {
    #[serde(rename = "symbol")]
    Symbol(String),
    #[serde(rename = "string")]
    String(String),
    /// An expression of the language that names nothing but functions.
    #[serde(rename = "real")]
    Real(String),
    #[serde(rename = "set")]
    Set(Values),
    #[serde(rename = "array")]
    Array {
        #[serde(rename = "axis")]
        axis: Axis,
        #[serde(rename = "items")]
        items: Vec<Constant>,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Values {
    /// Only a type has these.
    #[serde(rename = "bool")]
    Bool,
    /// Likewise.
    #[serde(rename = "algebraic")]
    Algebraic,
    /// Likewise.
    #[serde(rename = "algebraic_bool")]
    AlgebraicBool,
    /// Likewise. They are given by the session's name for a plugin, and the name of one of its types.
    #[serde(rename = "object")]
    Object(String, String),
    #[serde(rename = "int")]
    Int(Vec<(i64, i64)>),
    #[serde(rename = "symbol")]
    Symbol(Vec<String>),
    /// An expression of the language that names nothing but functions, as is the next.
    #[serde(rename = "string")]
    String(String),
    #[serde(rename = "real")]
    Real(String),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Axis {
    #[serde(rename = "int")]
    Int {
        #[serde(rename = "first")]
        first: i64,
        #[serde(rename = "length")]
        length: u32,
    },
    #[serde(rename = "symbol")]
    Symbol(Vec<String>),
}

#[derive(Serialize, Deserialize)]
pub enum Sort {
    #[serde(rename = "bool")]
    Bool,
    #[serde(rename = "int")]
    Int,
    #[serde(rename = "symbol")]
    Symbol,
    #[serde(rename = "string")]
    String,
    #[serde(rename = "real")]
    Real,
    #[serde(rename = "object")]
    Object,
    #[serde(rename = "algebraic")]
    Algebraic,
    #[serde(rename = "algebraic_bool")]
    AlgebraicBool,
    #[serde(rename = "event")]
    Event,
    /// The slots of a tuple, each of its own sort.
    #[serde(rename = "slots")]
    Slots,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an output")]
pub struct Output {
    #[serde(rename = "name")]
    pub name: String,
    #[serde(rename = "indices")]
    pub indices: Vec<Constant>,
    #[serde(rename = "attributes", default, skip_serializing_if = "Vec::is_empty")]
    pub attributes: Vec<String>,
}
