//! Ontologies: the orders of types, and ranges that have names.

mod file;
mod function;
mod range;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tenon_network::Plugin;
use tenon_text::{Input, ReadError};

pub(crate) use self::range::{Definition, Members};

/// What the words of a domain mean: which types have an order, and what named ranges hold. The default has none.
///
/// ```
/// # use tenon_ccl::{Ontology, read_with};
/// # use tenon_text::Input;
/// let ontology = Ontology::read(Input::new("shop.toml", &b"types.size.order = ['S', 'M', 'L']"[..]))?;
/// let text = r#"<CSP><CSP-variable Name="shirt" Type="size">
///     <Domain><CSP-range Range="size"/></Domain>
/// </CSP-variable></CSP>"#;
/// read_with(Input::new("shirt.ccl", text.as_bytes()), &ontology)?;
/// # Ok::<(), tenon_text::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Ontology(Arc<Content>);

#[derive(Debug, Default)]
struct Content {
    orders: BTreeMap<String, Arc<Order>>,
    ranges: BTreeMap<String, Definition>,
}

impl Ontology {
    /// Reads an ontology in TOML.
    pub fn read(input: Input) -> Result<Self, ReadError> {
        Self::read_with(input, &[])
    }

    /// Reads an ontology in TOML, whose ranges may be functions of `plugins`.
    ///
    /// Paths among the settings of a plugin are relative to the folder in the input's name.
    pub fn read_with(input: Input, plugins: &[Plugin]) -> Result<Self, ReadError> {
        let name = input.name().to_owned();
        Ok(Self(Arc::new(file::read(&name, &input.into_string()?, plugins)?)))
    }

    pub(crate) fn order(&self, type_name: &str) -> Option<&Arc<Order>> {
        self.0.orders.get(type_name)
    }

    pub(crate) fn ranges(&self) -> &BTreeMap<String, Definition> {
        &self.0.ranges
    }
}

/// All terms of a type, from the least to the greatest.
#[derive(Debug)]
pub(crate) struct Order {
    /// The type's.
    pub name: String,
    terms: Vec<String>,
    ranks: FxHashMap<String, i64>,
}

impl Order {
    /// How many terms come before `term`, if the type has it.
    pub fn rank(&self, term: &str) -> Option<i64> {
        self.ranks.get(term).copied()
    }
}

/// Names for a message; only the first of very many.
pub(crate) fn listing<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 30;
    let mut names = names.into_iter();
    let shown = names.by_ref().take(SHOWN).map(tenon_text::quoted).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
